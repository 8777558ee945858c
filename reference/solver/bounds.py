"""A quick proof that rounding can't move any step by more than the tolerance.

Most ranges are the tolerance and no more. Where the formulas are products, powers and sums of positive terms, adding up
relative errors shows that at a third of the cost of carrying the extremes through every step.
"""

import math
from functools import lru_cache
from math import log1p, log10, remainder

from reference.answers.accepted import LEAST_DIGITS
from reference.answers.number import NumberAnswer
from reference.family.model import Route, Step
from reference.formulas.formula import picker
from reference.formulas.functions import FUNCTIONS
from reference.formulas.parser import constant
from reference.formulas.tree import Apply, Name, Node, walk

_DECIMALS = LEAST_DIGITS - 1.0  # of a number between 1 and 10
_SIGN_KEEPING = {"*", "/", "**", "+", "sqrt", "cbrt", "max", "min", "abs"}


class Link:
    """A step together with everything that leads to it.

    Routes share a link as far as they agree, so it is calculated once.
    """

    def __init__(self, step: Step, sources: tuple["Origin", ...]) -> None:
        self.function = step.formula.function
        self.read = picker(sources)
        self.factor = step.unit.factor
        by_name = dict(zip(step.formula.names, sources, strict=True))
        self.gains = [(by_name[name], gain) for name, gain in _gain(step.formula.tree).items()]


Origin = Link | str  # a link, or the name of a value that routes start from
_link = lru_cache(maxsize=4096)(Link)


def values_within(
    route: Route, names: tuple[str, ...], values: dict[Origin, float], errors: dict[Origin, float], tolerance: float
) -> list[tuple[str, Origin]] | None:
    """Try to prove quickly that a student's rounding changes no step of `route` by more than `tolerance`.

    On success, return a pair (name, its key in `values`) for each of the steps `names`. Otherwise return None.
    `values` holds the exact values of givens and steps, all positive. `errors` holds, for each value, a bound on the
    logarithm of its error factor. This function adds to both, so other routes with the same tolerance can reuse them.
    """
    chain = _chain(route, names)
    if chain is None:
        return None
    links, wanted = chain
    most, over, under = log1p(tolerance), 1.0 + tolerance, 1.0 - tolerance
    try:
        for link in links:
            if link in values:
                continue
            value = link.function(*link.read(values))
            error = 0.0
            for source, gain in link.gains:
                if source in errors:
                    error += gain * errors[source]
            # A value just under a power of ten may be rounded to just over it, where three digits are least precise.
            shown = value / link.factor
            places = shown / 10.0 ** (log10(shown * over) // 1.0 - _DECIMALS)
            # Rounding moves it by half a place at most, and from exact inputs only as far as the nearest whole one.
            moved = 0.5 if error else abs(remainder(places, 1.0))
            if moved >= 1e-9:
                error = errors[link] = error + moved / (places * under - 0.5)
                if not error < most:
                    return None
            values[link] = value
    except (KeyError, ArithmeticError, ValueError):  # an input that is not a positive number, or a step that isn't
        return None
    return wanted


@lru_cache(maxsize=1024)
def _chain(route: Route, names: tuple[str, ...]) -> tuple[list[Link], list[tuple[str, Origin]]] | None:
    links: dict[str, Link] = {}
    for step in route.steps:
        operators = {node.operator for node in walk(step.formula.tree) if isinstance(node, Apply)}
        is_plain = type(step.kind) is NumberAnswer and not (step.unit.dimension.angle or step.same_as)
        if not (is_plain and operators <= {*_SIGN_KEEPING, "-"}):
            return None
        links[step.name] = _link(step, tuple(links.get(name, name) for name in step.formula.names))
    return list(links.values()), [(name, links.get(name, name)) for name in names]


def _gain(node: Node) -> dict[str, float]:
    """Return, by name, the largest factor by which a formula multiplies the relative error of each name in it."""
    if not isinstance(node, Apply):
        return {node.name: 1.0} if isinstance(node, Name) else {}
    gains = [_gain(operand) for operand in node.operands]
    names = {name: [gain.get(name, 0.0) for gain in gains] for gain in gains for name in gain}
    if node.operator in ("*", "/"):
        return {name: sum(each) for name, each in names.items()}
    power = constant(node.operands[1]) if node.operator == "**" else 1
    if node.operator in FUNCTIONS:
        power = FUNCTIONS[node.operator].power
    # Terms that may have opposite signs can cancel, and then there is no bound.
    if power is None or (node.operator in ("+", "-") and any(_is_difference(part) for part in walk(node))):
        return dict.fromkeys(names, math.inf)
    return {name: abs(power) * max(each) if power else 0.0 for name, each in names.items()}


def _is_difference(node: Node) -> bool:
    return isinstance(node, Apply) and node.operator == "-"
