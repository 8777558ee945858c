"""A given: the values that it may take, in a family or as an exam sets it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal

import msgspec

from reference.errors import Refusal
from reference.files.schema import Strict, validate
from reference.formulas.formula import Formula, Values, formula
from reference.formulas.parser import parse
from reference.formulas.table_calls import Tables
from reference.units import Unit, base_unit, convert, is_customary, parse_quantity, parse_unit

MAX_VALUES = 100_000
# The units that outside programs are promised in JSON.
_STANDARD_UNITS = {
    "N", "kN", "mm", "m", "um", "mm^2", "mm^3", "mm^4", "N*m", "kN*m", "MPa", "GPa", "deg", "rad", "deg/m", "degC",
    "1/K",
}  # fmt: skip
_NUMERIC = re.compile(r"\s*[-+−]?\.?[0-9]")

Written = str | float
GivenSign = Literal["positive", "non-negative", "signed"]


class Quantity(msgspec.Struct, frozen=True, gc=False):
    """A value exactly as a paper prints it: a number in its unit, or a name such as H7/s6."""

    value: float | str
    unit: str = ""
    fahrenheit: float | msgspec.UnsetType = msgspec.UNSET  # for a temperature in °C that was written in °F

    @property
    def as_written(self) -> "Quantity":
        """The quantity as the lecturer wrote it.

        Use this only for printing, because a formula takes °F for a difference.
        """
        return self if self.fahrenheit is msgspec.UNSET else Quantity(self.fahrenheit, "degF")

    @property
    def base(self) -> float | str:
        """This quantity's number in base units (N, mm, MPa), such as 2000 for 2 kN.

        A name such as H7/s6 is unchanged.
        """
        return self.value if isinstance(self.value, str) else self.value * parse_unit(self.unit).factor

    @property
    def identity(self) -> float | str:
        """A value that is the same for equal quantities, whatever their units."""
        return self.value if isinstance(self.value, str) else _identity(self.value, self.unit)

    def __str__(self) -> str:
        if self.fahrenheit is not msgspec.UNSET:
            return str(self.as_written)
        return self.value if isinstance(self.value, str) else f"{self.value:.12g} {self.unit}".strip()


@lru_cache(maxsize=4096)
def _identity(value: float, unit: str) -> float:
    return float(f"{value * parse_unit(unit).factor:.12g}")


class _ValuesShape(Strict, frozen=True, kw_only=True):
    value: Written | None = None
    values: list[Written] | None = None
    min: Written | None = None
    max: Written | None = None
    step: Written | None = None


class _GivenShape(_ValuesShape, frozen=True, kw_only=True):
    formula: str | None = None
    unit: str | None = None
    sign: GivenSign | None = None
    hidden: bool = False
    label: str = ""
    symbol: str = ""
    shown: str = ""
    zero: str = ""


@dataclass(frozen=True)
class Given:
    """One given of a family, with its possible values or its formula."""

    name: str
    unit: Unit | None  # None for a name, such as a fit or a material
    values: tuple[Quantity, ...]  # the values to draw from; one that is listed twice is drawn twice as often
    formula: Formula | None  # in place of `values`, for a given that follows from other givens
    sign: GivenSign
    hidden: bool  # whether it only affects the draw, and is not printed

    def derive(self, values: Values) -> Quantity:
        """Return the value of the given's formula, rounded as the paper prints it.

        It is rounded because the problem is solved with the printed value.
        """
        assert self.formula
        value = self.formula(values)
        if self.unit is None:
            return Quantity(value)
        return self.checked(Quantity(float(f"{value / self.unit.factor:.6g}"), self.unit.name))

    def set_to(self, entry: Any) -> "Given":
        """Return a copy of this given with an exam's value, list or range in place of the family's."""
        values = _values(validate(_as_table(entry), _ValuesShape), self.unit, numeric=self.unit is not None)
        return replace(self, values=tuple(map(self.checked, values)), formula=None)

    def checked(self, quantity: Quantity) -> Quantity:
        """Return the quantity unchanged.

        Refuse it if it has the wrong sign for this given, or is below absolute zero.
        """
        if isinstance(quantity.value, str):
            return quantity
        if quantity.value < parse_unit(quantity.unit).lowest:
            raise Refusal(f"{quantity} is below absolute zero. Give a higher temperature.")
        if (self.sign == "positive" and quantity.value <= 0) or (self.sign == "non-negative" and quantity.value < 0):
            raise Refusal(f"{self.name} can't be {quantity}. Give a {self.sign} value.")
        return quantity


def read_given(name: str, entry: Any, tables: Tables | None = None) -> Given:
    """Return the given that an entry of a family's `[given]` table defines."""
    shape = validate(_as_table(entry), _GivenShape)
    unit = None if shape.unit is None else parse_unit(shape.unit)
    if shape.formula is not None:
        return Given(name, unit, (), formula(parse(shape.formula, tables)), shape.sign or _sign(unit, ()), shape.hidden)
    first = next((value for value in (shape.value, shape.min, *(shape.values or ())) if value is not None), 0)
    numeric = not isinstance(first, str) or bool(_NUMERIC.match(first))
    if numeric and unit is None:
        unit = parse_quantity(str(first))[1]
    values = _values(shape, unit, numeric)
    given = Given(name, unit if numeric else None, values, None, shape.sign or _sign(unit, values), shape.hidden)
    return replace(given, values=tuple(map(given.checked, values)))


def read_quantity(entry: Written, like: Unit) -> Quantity:
    """Return the quantity in `entry`, which must have the dimension of `like`.

    It keeps its own unit, unless that is an unusual spelling.
    """
    value, unit = parse_quantity(str(entry))
    if unit.dimension != like.dimension:
        if not like.name:
            raise Refusal(f'"{entry}" has a unit, but this is a pure number. Leave the unit out.')
        problem = "has a unit of the wrong dimension" if unit.name else "has no unit"
        raise Refusal(f'"{entry}" {problem}. Write it in {like.name} or a similar unit, as in "{value:g} {like.name}".')
    decades = math.log10(unit.factor / like.factor)
    if like.zero_offset:
        return Quantity(round(convert(value, unit, like), 9), like.name, value if unit.is_fahrenheit else msgspec.UNSET)
    is_usual = unit.name in _STANDARD_UNITS or is_customary(unit)
    if not is_usual and abs(decades - round(decades)) < 1e-9:
        return Quantity(round(convert(value, unit, like), 15), like.name)
    return Quantity(value, unit.name)


def from_base_units(value: float, unit: Unit) -> float:
    """Return a value in base units, converted to `unit`."""
    return convert(value, base_unit(unit.dimension), unit) if unit.factor != 1 else value


def _as_table(entry: Any) -> Any:
    return entry if isinstance(entry, dict) else {"values" if isinstance(entry, list) else "value": entry}


def _sign(unit: Unit | None, values: Sequence[Quantity]) -> GivenSign:
    """Return the allowed sign of a given that states none: "positive", "non-negative" or "signed".

    The given may be zero or negative only if one of its own values is, or if it is a temperature.
    """
    least = min((quantity.value for quantity in values if isinstance(quantity.value, float)), default=1)
    if least < 0 or (unit and unit.zero_offset):
        return "signed"
    return "positive" if least > 0 else "non-negative"


def _values(shape: _ValuesShape, unit: Unit | None, numeric: bool) -> tuple[Quantity, ...]:
    bounds = [bound for bound in (shape.min, shape.max, shape.step) if bound is not None]
    listed = [*([] if shape.value is None else [shape.value]), *(shape.values or ())]
    if listed and not bounds:
        if numeric and unit:
            return tuple(read_quantity(entry, unit) for entry in listed)
        return tuple(Quantity(" ".join(str(entry).split())) for entry in listed)
    if listed or len(bounds) != 3 or not (numeric and unit):
        raise Refusal('give one value, a [list] of values, or numbers as { min = "…", max = "…", step = "…" }.')
    low, high = (read_quantity(bound, unit) for bound in bounds[:2])
    if low.as_written != low:
        if high.as_written == high:
            raise Refusal("the min is in degF and the max is not. Write both in one unit.")
        degrees = _values(shape, parse_unit("degF"), numeric)
        return tuple(read_quantity(str(quantity), unit) for quantity in degrees)
    shown = parse_unit(low.unit)
    step = read_quantity(bounds[2], shown.difference)
    first, last, stride = (Decimal(f"{float(bound.base) / shown.factor:.12g}") for bound in (low, high, step))
    if stride <= 0 or last < first:
        raise Refusal("the range is empty. Give a positive step, and a max that is no less than the min.")
    if (last - first) / stride >= MAX_VALUES:
        raise Refusal(f"the range has more than {MAX_VALUES:,} values. Give a larger step.")
    return tuple(Quantity(float(first + i * stride), shown.name) for i in range(int((last - first) / stride) + 1))
