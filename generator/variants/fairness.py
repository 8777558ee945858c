"""The rules that make a variant fit to hand out."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from reference.answers.accepted import DEFAULT_TOLERANCE
from reference.exam.answer_key import Solved
from reference.exam.ways import WrongWay
from reference.family.model import Condition, Route, Step
from reference.solver.ranges import WIDEST, knife_edges
from reference.solver.steps import holds, work


class Fault(NamedTuple):
    """A reason to reject a drawn variant."""

    kind: Literal["require", "realistic", "edge", "width", "mistake"]
    text: str  # the same for every variant with this fault, so that faults can be counted
    reads: tuple[str, ...] = ()  # the givens and steps that decide it


def realistic_fault(condition: Condition) -> Fault:
    """Return the fault of a variant that breaks one of the family's `realistic` conditions."""
    return Fault("realistic", f"realistic {condition.text} does not hold", condition.formula.names)


def unrealistic(solved: Solved) -> Iterator[Fault]:
    """Yield a fault for each `realistic` condition that the variant breaks by any accepted method."""
    for condition in solved.question.family.realistic:
        for values in solved.values.values():
            if holds(condition.formula, values) is False:
                yield realistic_fault(condition)
                break


def unfair(solved: Solved) -> Iterator[Fault]:
    """Yield the faults that would make a mark depend on luck, such as a size that rounding could change."""
    question = solved.question
    for method in solved.values:
        for step in knife_edges(solved.route(method).towards(question.asked_steps), solved.start.spreads):
            yield Fault("edge", f"rounding could flip {step}", (step,))
    for part in question.calculated:
        ranges = [right[part.name] for right in solved.right.values()]
        if not part.step.kind.is_numeric and len({frozenset(right.exactly) for right in ranges}) > 1:
            yield Fault("edge", f"the methods disagree on {part.name}", (part.name,))
        if any(right.width > WIDEST for right in ranges):
            yield Fault("width", f"rounding moves {part.name} by more than {WIDEST:.0%}", (part.name,))
    for way in solved.wrong_ways:
        if _must_show(solved, way) and shows(solved, way) is False:
            what = "method" if way.is_method else "mistake"
            yield Fault("mistake", f"the {what} {way.name} can't be told from a right answer", question.asked_steps)


def shows(solved: Solved, way: WrongWay) -> bool | None:
    """Return whether a wrong way of solving a variant can be noticed: it puts some answer outside every accepted range.

    Return None if that way changes no number that the problem asks for.
    """
    method = way.method if way.method in solved.values else next(iter(solved.values))
    true = solved.values[method]
    route = _departure(way.route, solved.route(method), solved.question.asked_steps)
    shared = true.copy()
    for name in route.names:
        shared.pop(name, None)
    values, _ = work(route, shared)
    changed = None
    for part in solved.question.calculated:
        value, right = values.get(part.name), true[part.name]
        if isinstance(value, float) and isinstance(right, float):
            if part.step.sign == "magnitude":
                value = math.copysign(value, right)
            value = part.step.kind.beside(value, right)
            if not math.isclose(value, right, abs_tol=1e-300):
                if _stands_clear(solved, way, part.step, value):
                    return True
                changed = False
    return changed


@lru_cache(maxsize=1024)
def _departure(route: Route, other: Route, parts: tuple[str, ...]) -> Route:
    """Return the steps of `route` that `parts` need and whose values may differ from those by the route `other`.

    These are the steps that `other` lacks, and the steps that depend on them. They are returned as a route.
    """
    differing: dict[str, Step] = {}
    for step in route.towards(parts).steps:
        if step not in other.steps or not differing.keys().isdisjoint(step.formula.names):
            differing[step.name] = step
    return Route(tuple(differing.values()))


def _must_show(solved: Solved, way: WrongWay) -> bool:
    # Methods that are right by default lie close together, even where an exam leaves one of them out.
    return not way.is_method or solved.question.family.methods[way.name].off


def _stands_clear(solved: Solved, way: WrongWay, step: Step, value: float) -> bool:
    """Return whether a wrong route's value lies outside every accepted range, even after the student rounds it."""
    margin = abs(value) * DEFAULT_TOLERANCE
    low, high = value - margin, value + margin
    if step.kind.may_cancel or step.kind.repetition:  # whose range is no share of its value
        found = solved.start.accepted(way.route, [step.name], solved.tolerance)[step.name]
        low, high = value - found.width * found.size, value + found.width * found.size
    elif way.route.rounds_a_size:  # which can jump by a whole millimetre, so a margin won't do
        found = solved.along(way.route)[step.name]
        low, high = found.low, found.high
    for by_part in solved.right.values():
        right = by_part[step.name]
        if not (high < right.low or right.high < low):
            return False
    return True
