"""Units, and the base units in which formulas are calculated: N, mm, s, rad and °C."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct

from reference.digits import lowered, raised
from reference.errors import Refusal

BASE_ATOMS = ("N", "mm", "s", "K", "rad")
_INCH = 25.4
_KILOPOND = 9.80665
_POUND = 0.45359237 * _KILOPOND
_PSI = _POUND / _INCH**2

# A unit listed here gives a temperature, and its zero is this many kelvin. K and degF alone give a difference.
_ZERO_OFFSETS = {"degC": 273.15}
# Where a temperature is expected, K and degF give one too. These are their readings at 0 °C.
_FREEZING_POINTS = {"K": 273.15, "degC": 0.0, "degF": 32.0}
_SPELLINGS = {"°C": "degC", "°F": "degF", "°": "deg", "µm": "um", "μm": "um", "%": "percent"}
_PRINTED = {"degC": "°C", "degF": "°F", "deg": "°", "um": "µm", "percent": "%"}
_FACTOR = re.compile(
    r"\s*([*·⋅./]?|-)\s*(1|°[CF]|°|%|[A-Za-zµμ]+)"
    r"(?:\^(-?[0-9]\.[0-9]{0,2}[1-9])|(?:\^|\*\*)?(-?[1-9]))?"
)
_ROOT = re.compile(r"(?:√|sqrt) ?(?:\(([^\W\d_]+)\)|([^\W\d_]+)(?:\^?([1-9]))?)")
_FRACTIONAL_POWER = re.compile(r"(?:\^|\*\*) ?[({]?(-?)(?:([1-9])[/⁄]([24])|([0-9]?)[.,]([0-9]+))[)}]?")
_FORCE_AND_LENGTH = re.compile(r"(daN|kN|MN|N)(mm|cm|m)")
_QUANTITY = re.compile(r"\s*([-+−]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)\s*(.*?)\s*", re.DOTALL)


class Dimension(NamedTuple):
    """The exponents of the base quantities.

    The angle is one of them, so that degrees are never taken for a pure number.
    """

    force: float = 0
    length: float = 0
    time: float = 0
    temperature: float = 0
    angle: float = 0


# The size of each simple unit, in base units. This table replaces pint, whose import would add a third of a second to
# every command. The tests check each entry against pint.
_SIZES = {
    Dimension(): {"percent": 0.01, "rev": 1.0},  # turns are counted, as in rpm
    Dimension(length=1): {"um": 1e-3, "mm": 1.0, "cm": 10.0, "dm": 100.0, "m": 1e3, "km": 1e6},
    Dimension(force=1): {"N": 1.0, "daN": 10.0, "kN": 1e3, "MN": 1e6},
    Dimension(force=1, length=-2): {"Pa": 1e-6, "kPa": 1e-3, "bar": 0.1, "MPa": 1.0, "GPa": 1e3},
    Dimension(angle=1): {"mrad": 1e-3, "rad": 1.0, "deg": math.pi / 180},
    Dimension(temperature=1): {"K": 1.0, "degC": 1.0},
    Dimension(time=1): {"s": 1.0, "min": 60.0, "h": 3600.0},
    Dimension(time=-1): {"Hz": 1.0, "rpm": 1 / 60},
    Dimension(force=1, length=-1, time=2): {"g": 1e-6, "kg": 1e-3},
    Dimension(force=1, length=1): {"J": 1e3, "kJ": 1e6},
    Dimension(force=1, length=1, time=-1): {"W": 1e3, "kW": 1e6, "MW": 1e9},
}
# US and technical units. lb is a force, as in American books on strength of materials.
_CUSTOMARY_SIZES = {
    Dimension(length=1): {"mil": _INCH / 1000, "in": _INCH, "ft": 304.8, "yd": 914.4},
    Dimension(force=1): {"lbf": _POUND, "lb": _POUND, "kip": 1e3 * _POUND, "kgf": _KILOPOND, "kp": _KILOPOND},
    Dimension(force=1, length=-1): {"plf": _POUND / 304.8, "klf": 1e3 * _POUND / 304.8},
    Dimension(force=1, length=-2): {
        "psi": _PSI,
        "ksi": 1e3 * _PSI,
        "Msi": 1e6 * _PSI,
        "psf": _PSI / 144,
        "ksf": 1e3 * _PSI / 144,
    },
    Dimension(temperature=1): {"degF": 5 / 9},
    Dimension(force=1, length=1, time=-1): {"hp": 550 * 304.8 * _POUND, "PS": 75e3 * _KILOPOND},
}
ATOMS = {
    atom: (size, dimension)
    for dimension, sizes in (*_SIZES.items(), *_CUSTOMARY_SIZES.items())
    for atom, size in sizes.items()
}


class Unit(Struct, frozen=True):
    """A unit of measurement, such as kN·m."""

    name: str  # ASCII, as in JSON and in the answer spreadsheet: kN*m
    printed: str  # as on a paper: kN·m
    factor: float  # its size in base units
    dimension: Dimension

    @property
    def zero_offset(self) -> float:
        """How far the unit's zero is above the true zero: 273.15 for °C, and 0 for every other unit."""
        return _ZERO_OFFSETS.get(self.name, 0.0)

    @property
    def lowest(self) -> float:
        """The lowest value that is physically possible: absolute zero for a temperature, and otherwise no limit."""
        return -self.zero_offset if self.zero_offset else -math.inf

    @property
    def difference(self) -> "Unit":
        """The unit of a difference between two values: K for °C, and otherwise this unit."""
        return base_unit(self.dimension) if self.zero_offset else self

    @property
    def is_fahrenheit(self) -> bool:
        """Whether this is °F, which formulas use only for differences, although papers print temperatures in it."""
        return self.name == "degF"


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """Return the unit that a text such as `kN*m`, `kNm`, `N/mm²` or `1/K` names. The empty text is a pure number."""
    factors = _factors(text)
    factor = math.prod(ATOMS[atom][0] ** power for atom, power in factors)
    exponents = (sum(ATOMS[atom][1][i] * power for atom, power in factors) for i in range(len(Dimension())))
    return Unit(_ascii(factors), _printed(factors), float(factor), Dimension(*(round(power, 9) for power in exponents)))


def atoms_of(unit: Unit) -> list[str]:
    """Return the simple units of which a unit is made: kN and m for kN·m."""
    return re.findall("[A-Za-z]+", unit.name)


def is_customary(unit: Unit) -> bool:
    """Return whether a unit contains a US or a technical unit."""
    return any(atom in sizes for atom in atoms_of(unit) for sizes in _CUSTOMARY_SIZES.values())


def with_decimal_powers(text: str) -> str:
    """Return the text with roots and fractional powers as decimals.

    √m, sqrt(m), m^(1/2), m^½ and m^0,5 all become m^0.5.
    """

    def decimal(power: re.Match[str]) -> str:
        size = int(power[2]) / int(power[3]) if power[2] else float(f"0{power[4]}.{power[5]}")
        return f"^{power[1]}{size:g}"

    text = _FRACTIONAL_POWER.sub(decimal, re.sub(r"\^?(?:½|1⁄2)", "^0.5", text))
    return _ROOT.sub(lambda root: f" {root[1] or root[2]}^{int(root[3] or 1) / 2:g}", text).strip()


def parse_quantity(text: str) -> tuple[float, Unit]:
    """Return the pair (number, unit) of a quantity that a lecturer writes in a file or a command: `6.1 kN*m`."""
    match = _QUANTITY.fullmatch(text) if len(text) <= 100 else None
    if not match or abs(value := float(match[1].replace("−", "-"))) > 1e30:
        raise Refusal(f'"{text[:100]}" is not a quantity. Write a number and its unit, such as "6.1 kN*m".')
    if match[2].startswith(","):
        raise Refusal(f'"{text}" has a comma. Write numbers here with a decimal point and no thousands separator.')
    return value, parse_unit(match[2])


def convert(value: float, unit: Unit, target: Unit) -> float:
    """Return `value` converted from `unit` to `target`, which must have the same dimension.

    If the target is °C, a value in K or °F is a temperature. Otherwise it is a difference.
    """
    if target.zero_offset:
        value -= _FREEZING_POINTS.get(unit.name, 0.0)
    return value if unit.factor == target.factor else float(f"{value * unit.factor / target.factor:.14g}")


def base_unit(dimension: Dimension) -> Unit:
    """Return the unit in which formulas calculate a quantity of this dimension."""
    if dimension == Dimension(force=1, length=-2):
        return parse_unit("MPa")
    return unit_from(BASE_ATOMS, dimension)


def unit_from(atoms: Sequence[str], dimension: Dimension) -> Unit:
    """Return the unit of this dimension that is made of `atoms`, one for each base quantity."""
    factors = [(atom, power) for atom, power in zip(atoms, dimension, strict=True) if power]
    factor = math.prod(ATOMS[atom][0] ** power for atom, power in factors)
    return Unit(_ascii(factors), _printed(factors), float(factor), dimension)


def _factors(text: str) -> list[tuple[str, float]]:
    unknown = Refusal(f'"{text[:40]}" is not a unit that mechexam knows. Write it like mm^4, kN*m, MPa, deg/m or 1/K.')
    rest = lowered(text.strip()).replace("−", "-")
    if len(rest) > 30:
        raise unknown
    rest = with_decimal_powers(rest)
    factors: list[tuple[str, float]] = []
    divided = False
    while rest:
        match = _FACTOR.match(rest)
        # "W/m*K" means different things to different people, so a product can't follow a division.
        if not match or (divided and match[1] != "/") or (match[1] == "-" and not factors):
            raise unknown
        rest, divided = rest[match.end() :], match[1] == "/"
        word, sign = _SPELLINGS.get(match[2], match[2]), -1 if divided else 1
        if joined := _FORCE_AND_LENGTH.fullmatch(word):
            factors.append((joined[1], sign))
            word = joined[2]
        if word in ATOMS:
            factors.append((word, sign * (float(match[3]) if match[3] else int(match[4] or 1))))
        elif word != "1" or factors or not rest.lstrip().startswith("/"):
            raise unknown
    return factors


def _ascii(factors: list[tuple[str, float]]) -> str:
    return _fraction([(atom + (f"^{abs(power):g}" if abs(power) != 1 else ""), power) for atom, power in factors], "*")


def _printed(factors: list[tuple[str, float]]) -> str:
    def powered(atom: str, power: float) -> str:
        """Return the printed text of a simple unit with its power, such as mm².

        Unicode has no raised decimal point, so a half becomes a root, and the writers raise any other fraction after
        its ^.
        """
        if power % 1:
            return f"{atom}^{power:g}" if power % 0.5 else f"√{powered(atom, 2 * power)}"
        return atom + (raised(f"{power:g}") if power != 1 else "")

    return _fraction([(powered(_PRINTED.get(atom, atom), abs(power)), power) for atom, power in factors], "·")


def _fraction(factors: list[tuple[str, float]], times: str) -> str:
    above = times.join(text for text, power in factors if power > 0)
    below = [text for text, power in factors if power < 0]
    return "/".join([above or "1", *below]) if below else above
