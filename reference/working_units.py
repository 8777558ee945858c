"""The units in which a worked solution puts numbers into its formulas.

They change what is printed, and never a value.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from reference.errors import Refusal
from reference.units import ATOMS, BASE_ATOMS, Dimension, Unit, atoms_of, parse_unit, unit_from

_STRESSES = {"N/mm^2": "MPa", "N/m^2": "Pa", "lbf/in^2": "psi", "lb/in^2": "psi", "kip/in^2": "ksi"}
_NAMEABLE = [ATOMS[atom][1] for atom in BASE_ATOMS[:-1]]  # no unit of angle can be named


@dataclass(frozen=True)
class WorkingUnits:
    """One unit for each base quantity, so that every formula is also true of the numbers without their units."""

    named: tuple[str, ...] = ()  # any other base quantity is in N, mm, s, K or rad
    stress: str = ""  # the unit for stresses, even if it doesn't follow from the named units

    def unit(self, dimension: Dimension) -> Unit:
        """Return the working unit of this dimension."""
        own = {ATOMS[atom][1]: atom for atom in self.named}
        unit = unit_from([own.get(ATOMS[atom][1], atom) for atom in BASE_ATOMS], dimension)
        return parse_unit(_STRESSES[unit.name]) if unit.name in _STRESSES else unit

    @property
    def printed(self) -> list[str]:
        """The names of the units that a worked solution calculates in, as printed, such as ["kN", "m"].

        The force comes first, then the length, and then any other unit in `named`.
        """
        dimensions = dict.fromkeys([*_NAMEABLE[:2], *(ATOMS[atom][1] for atom in self.named)])
        return [self.unit(dimension).printed for dimension in dimensions]

    def holds(self, unit: Unit) -> bool:
        """Return whether a unit is made only of the working units.

        kN/m is as large as N/mm, but its m would not cancel a mm.
        """
        return all(math.isclose(ATOMS[atom][0], self.unit(ATOMS[atom][1]).factor) for atom in atoms_of(unit))

    def in_place_of(self, unit: Unit) -> Unit:
        """Return the unit in which a worked solution puts a value in `unit` into a formula: mm for m if it works in mm.

        This is `unit` itself if it is made only of the solution's working units.
        """
        return unit if self.holds(unit) else self.unit(unit.dimension)

    def in_celsius(self) -> "WorkingUnits":
        """Return these working units without °F."""
        return replace(self, named=tuple(atom for atom in self.named if not parse_unit(atom).is_fahrenheit))

    @property
    def for_stresses(self) -> "WorkingUnits":
        """These working units, with the force and length changed to match the unit for stresses: N and mm for MPa."""
        systems = [atoms_of(parse_unit(name)) for name, stress in _STRESSES.items() if stress == self.stress]
        if not systems or self.holds(parse_unit(self.stress)):
            return self
        atoms = next((system for system in systems if system[0] in self.named), systems[0])
        return WorkingUnits((*atoms, *(atom for atom in self.named if ATOMS[atom][1] not in _NAMEABLE[:2])))

    def for_step(self, units: Sequence[Unit]) -> "WorkingUnits":
        """Return the units in which a worked solution calculates one step, whose numbers have these `units`.

        Usually they are these working units. They are `for_stresses`, such as N and mm, if the step has a stress, or if
        its numbers are all in those units already, as in I = b·h³/12.
        """
        if not self.stress or all(map(self.holds, units)):
            return self
        other, stress = self.for_stresses, parse_unit(self.stress).dimension
        return other if any(unit.dimension == stress for unit in units) or all(map(other.holds, units)) else self


BASE_UNITS = WorkingUnits()


def read_working_units(names: Sequence[str]) -> WorkingUnits:
    """Return the working units that a `working_units` setting names, such as ["kN", "m", "MPa"]."""
    atoms: dict[Dimension, str] = {}
    for unit in map(parse_unit, names):
        is_base = unit.name in ATOMS and unit.dimension in _NAMEABLE and not unit.zero_offset
        if not (is_base or unit.name in _STRESSES.values()):
            raise Refusal(
                f'"{unit.name}" can\'t be a working unit. Name a force and a length, as in ["kN", "m"], and optionally '
                "a time, K or degF, and one of MPa, Pa, psi and ksi for stresses. All other units follow from these."
            )
        if atoms.setdefault(unit.dimension, unit.name) != unit.name:
            raise Refusal(f"{atoms[unit.dimension]} and {unit.name} measure the same thing. Keep one of them.")
    stress = atoms.pop(ATOMS["MPa"][1], "")
    if stress and not atoms:
        raise Refusal(f'{stress} alone is not enough. Name a force and a length too, as in ["kN", "m", "MPa"].')
    return WorkingUnits(tuple(atoms.values()), stress)


def needs_converting(one: Unit, other: Unit) -> bool:
    """Return whether a solution must show a conversion between two units.

    Two names of one unit, such as MPa and N/mm², need none.
    """
    return one != other and (
        not math.isclose(one.factor, other.factor) or BASE_UNITS.holds(one) != BASE_UNITS.holds(other)
    )
