"""The values that a student may have for a quantity after rounding, and the answers that are accepted."""

import math
from dataclasses import dataclass
from math import log10
from typing import Any

import msgspec

from reference.formulas.formula import Value
from reference.units import Unit

DEFAULT_TOLERANCE = 0.01
_NOISE = 1e-9
LEAST_DIGITS = 3
ROUGH_PI = 3.14
_DEGREE = math.pi / 180
_TIE = 1e-9  # an exact half may go either way


@dataclass(eq=False, slots=True)
class Spread:
    """The values that a student may have for one quantity. Equal inputs give the same object, for cheap caching."""

    value: Any  # the true one
    written: tuple[Any, ...]  # the extremes after rounding, in order, or every choice
    worked: tuple[float, float] | None = None  # the extremes before rounding, for a number that can be rounded
    unit: Unit | None = None  # in which it is rounded
    terms: float = 0.0  # the largest of those that may cancel in it, for a kind that asks


class Accepted(msgspec.Struct, frozen=True, gc=False):
    """The answers that one route accepts for one step. Numbers are in base units."""

    value: Value
    low: float
    high: float
    exactly: tuple[float | str, ...] = ()  # for a rounded size or a choice, in place of the range
    scale: float = 0.0  # what the range is measured against while the value is smaller

    def between(self, low: float, high: float) -> "Accepted":
        """Return a copy of this accepted range with the same calculated value, but the limits `low` and `high`."""
        return Accepted(self.value, low, high, self.exactly, self.scale)

    def covers(self, answer: float | str) -> bool:
        """Return whether `answer` lies in this accepted range, or is one of the exact sizes or options accepted.

        `answer` is a number in base units (N, mm, MPa), or the name of an option.
        """
        if isinstance(answer, str):
            return answer in self.exactly
        if self.exactly:
            return any(not isinstance(size, str) and math.isclose(size, answer) for size in self.exactly)
        noise = abs(answer) * _NOISE
        return self.low - noise <= answer <= self.high + noise

    @property
    def size(self) -> float:
        """The number that counts as 100 % when the width of this accepted range is measured, or 0 for a choice.

        It is the absolute calculated value, or `scale` if that is larger.
        """
        return max(abs(self.value), self.scale) if isinstance(self.value, float) else 0.0

    @property
    def width(self) -> float:
        """The distance from the calculated value to the farther limit of the accepted range, divided by `size`.

        The range 99 to 102 around 100 gives 0.02. A choice or a rounded size gives 0.
        """
        if self.exactly or not isinstance(self.value, float) or self.low == self.high:
            return 0.0
        size = self.size
        return max(self.value - self.low, self.high - self.value) / size if size else math.inf


def rounded(low: float, high: float, unit: Unit, *, keep_a_decimal: bool = False) -> tuple[float, float]:
    """Return the lowest and highest result of rounding a value from `low` to `high` to three or more digits in `unit`.

    An angle may be rounded in radians as well as in degrees, and be converted either way with π = 3.14.
    """
    if unit.dimension.angle:
        return _outwards(*_converted(*_outwards(*_converted(*_outwards(low, high)), _DEGREE)))
    return _lowest(low, unit.factor, keep_a_decimal), -_lowest(-high, unit.factor, keep_a_decimal)


def unrounded(value: float, unit: Unit) -> tuple[float, float]:
    """Return the least and the greatest value that a student who wrote down `value` may have kept in the calculator."""
    shown = value / unit.factor
    digits = max(LEAST_DIGITS, len(f"{abs(shown):.9e}".partition("e")[0].replace(".", "").rstrip("0")))
    half = 10.0 ** (math.floor(log10(abs(shown))) + 1 - digits) / 2 * unit.factor if value else 0.0
    return value - half, value + half


def in_radians(value: float) -> tuple[float, float]:
    """Return the lowest and the highest value in radians that a student may get by converting an angle from degrees."""
    low, high = sorted((value, value * ROUGH_PI / math.pi))
    return _outwards(low, high)


def _converted(low: float, high: float) -> tuple[float, float]:
    slack = math.pi / ROUGH_PI - 1
    return low - abs(low) * slack, high + abs(high) * slack


def _outwards(low: float, high: float, size: float = 1.0) -> tuple[float, float]:
    return _lowest(low, size, False), -_lowest(-high, size, False)


def _lowest(value: float, size: float, keep_a_decimal: bool) -> float:
    if not 1e-250 < abs(value) < 1e250:
        return value
    place = 10.0 ** (log10(abs(value) / size) // 1.0 - (LEAST_DIGITS - 1))
    place = (0.1 if keep_a_decimal and place > 0.1 else place) * size
    # The coarsest rounding that goes down goes furthest down. Past seven digits it no longer shows.
    for _ in (3, 4, 5, 6, 7):
        rest = value / place % 1.0
        if rest < 0.5 + _TIE:
            return value - rest * place if rest > _TIE else value
        if rest > 1.0 - _TIE:
            break
        place /= 10.0
    return value
