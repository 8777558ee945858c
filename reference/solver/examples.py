"""Reproducing a family's own worked examples."""

import math
from collections.abc import Iterator

from reference.errors import Refusal
from reference.family.givens import Quantity
from reference.family.model import Example, Family
from reference.solver.steps import constants, derive, derived_givens, solve
from reference.units import parse_unit

_CURE = "Correct the formula or the example."


def mismatches(family: Family, example: Example) -> Iterator[str]:
    """A sentence for each expected result of an example that the family doesn't reproduce."""
    try:
        start = derive(derived_givens(family.givens), constants(family.givens) | dict(example.given))
        values = solve(family, family.methods[example.method], start)
    except Refusal as refusal:
        yield f"it can't be solved: {refusal}"
        return
    for name, expected in example.expect.items():
        value = values.get(name)
        if value is None:
            yield f"{name} can't be calculated from its givens. Add those that are missing."
        elif isinstance(value, float) and isinstance(expected, Quantity):
            wanted = float(expected.base)
            if not math.isclose(family.steps[name].kind.beside(value, wanted), wanted, rel_tol=example.tolerance):
                found = f"{value / parse_unit(expected.unit).factor:.6g} {expected.unit}".strip()
                yield f"{name} comes out as {found}, not {expected}. {_CURE}"
        else:
            chosen = sorted(value) if isinstance(value, tuple) else [str(value)]
            listed = sorted(expected) if isinstance(expected, tuple) else [str(expected)]
            if chosen != listed:
                yield f"{name} comes out as {', '.join(chosen)}, not {', '.join(listed)}. {_CURE}"
