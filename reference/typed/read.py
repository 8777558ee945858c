"""What a typed answer can be read as."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reference.typed.number import Reading
from reference.units import Unit, convert

_LARGEST = 1e100  # far beyond any answer, and its cube is still a float


@dataclass(frozen=True, slots=True)
class Blank:
    """An empty box, or one with only a dash."""


@dataclass(frozen=True, slots=True)
class Unreadable:
    """An answer that states no single clear value or choice."""

    reason: str  # for the lecturer, to follow "is unreadable: "


@dataclass(frozen=True, slots=True)
class WrongDimension:
    """A number whose unit can't be converted to the box's unit, such as mm for a stress."""

    unit: Unit  # as typed
    readings: tuple[Reading, ...] = field(default=(), compare=False)  # as typed, not converted


@dataclass(frozen=True, slots=True)
class Numbers:
    """A number, converted to the box's unit."""

    readings: tuple[Reading, ...]  # two only for a number such as 207,191, with the customary one first


@dataclass(frozen=True, slots=True)
class Chosen:
    """The option that an answer chooses."""

    names: tuple[str, ...]  # several only for fits, which need not be among the options


Read = Blank | Unreadable | WrongDimension | Numbers | Chosen
SEVERAL = Unreadable("it holds more than one number")


def converted(readings: Sequence[Reading], typed: Unit, unit: Unit) -> Unreadable | WrongDimension | Numbers:
    """Return the readings converted from the unit `typed` to the box's `unit`, or why they can't be converted."""
    if not all(value == 0 or 1 / _LARGEST <= abs(value) <= _LARGEST for value, _ in readings):
        return Unreadable("the number is too large or too small to be meant")
    if typed.dimension != unit.dimension:
        return WrongDimension(typed, tuple(readings))
    return Numbers(tuple(Reading(convert(value, typed, unit), customary) for value, customary in readings))
