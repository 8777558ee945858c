"""A family with the units that an exam asks for in place of the family's own."""

import math
from collections.abc import Collection, Mapping, Sequence

import msgspec

from reference.errors import Refusal, located, suggest
from reference.family.loader import compile_family
from reference.family.model import Family, Step
from reference.units import Unit, parse_unit


def in_other_units(family: Family, ask: Collection[str], units: Mapping[str, str], working: Sequence[str]) -> Family:
    """The family compiled as if its file named these units, so that every step has its new unit everywhere."""
    steps = dict(family.source.definition["steps"])
    for name, text in units.items():
        if name not in ask:
            raise Refusal(f'"{name}" has a unit but is not asked for. {suggest(name, ask)}', "units")
        with located(f"unit of {name}"):
            _check(family.steps[name], unit := parse_unit(text))
        entry = steps[name]
        steps[name] = ({"formula": entry} if isinstance(entry, str) else entry) | {"unit": unit.name}
    definition = family.source.definition | {"steps": steps} | ({"working_units": list(working)} if working else {})
    return compile_family(msgspec.structs.replace(family.source, definition=definition))


def _check(step: Step, unit: Unit) -> None:
    own = step.unit.name or "a pure number"
    if not step.kind.is_numeric:
        raise Refusal("it is a choice, which has no unit. Leave it out.")
    if unit.dimension != step.unit.dimension:
        raise Refusal(f'"{unit.name}" has the wrong dimension. Give a unit that converts to {own}.')
    if unit.zero_offset != step.unit.zero_offset:
        raise Refusal(
            f"{own} and {unit.name} start from different zeros, so one can't be asked in place of the other. "
            "Leave it out: students may still type their answer with either unit."
        )
    decades = math.log10(unit.factor / step.unit.factor)
    if step.kind.is_exact and abs(decades - round(decades)) > 1e-9:
        raise Refusal(
            f"it is rounded to a size in {own}, which is no round number in {unit.name}. "
            "Leave it out, or ask for the step that it is rounded from."
        )
