"""Accepted ranges, derived by carrying every reasonable rounding through a method's steps.

Each step is calculated at both extremes of everything that it reads, and its result is then rounded outwards. A student
may use the rounded value in one later step and the calculator's value in another. The extremes cover that too.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import product, starmap
from operator import attrgetter
from typing import Any

from reference.answers.accepted import ROUGH_PI, Accepted, Spread, in_radians, unrounded
from reference.answers.special_numbers import largest_term
from reference.errors import Refusal
from reference.family.givens import Quantity
from reference.family.model import Route, Step
from reference.formulas.formula import Value, formula
from reference.formulas.table_calls import reading_of, row_picks
from reference.formulas.tree import Apply, Name, Node
from reference.solver.bounds import Origin, values_within
from reference.units import parse_unit

WIDEST = 0.05
_SLICES = 8
_VALUE = attrgetter("value")


Spreads = Mapping[str, Spread]
_WORKED_OUT = 0.005  # a required value that is not a step of its own is also rounded to three digits


def given_spreads(inputs: Mapping[str, Quantity]) -> dict[str, Spread]:
    """Return the values that a student may use for each given and for π, by name.

    Givens are exact, except an angle that must be converted to radians.
    """
    return {"pi": _PI, **{name: _given_spread(quantity) for name, quantity in inputs.items()}}


def written_down(step: Step, value: float, *, may_keep_more: bool) -> Spread:
    """Return the values that a student may calculate on with after answering `value`, for follow-through.

    With `may_keep_more`, it allows for digits that the student didn't write.
    """
    return step.kind.held(value, unrounded(value, step.unit) if may_keep_more and not step.kind.is_exact else [value])


def carry(route: Route, start: Spreads) -> dict[str, Spread]:
    """Calculate the steps of `route` with rounding, and return each one's `Spread` by name, added to those in `start`.

    A spread is the set of values that a student's rounding can lead to. A step that has no value is left out. A step
    that is in `start` is not calculated again.
    """
    spreads = dict(start)
    for step in route.steps:
        if step.name not in spreads:
            try:
                spreads[step.name] = _spread(step, *step.formula.read(spreads))
            except (KeyError, Refusal):
                continue
            if step.same_as and step.same_as in spreads and step.same_as not in start:
                spreads[step.same_as] = _by_either_way(spreads[step.same_as], spreads[step.name])
    return spreads


class Start:
    """The values that routes start from: givens, and any pinned steps."""

    def __init__(self, spreads: Spreads) -> None:
        self.spreads = spreads
        numbers = {
            name: given for name, given in spreads.items() if isinstance(given.value, float) and given.written[0] > 0
        }
        self._values: dict[Origin, float] = {name: number.value for name, number in numbers.items()}
        self._errors: dict[Origin, float] = {
            name: math.log(max(number.written[-1] / number.value, number.value / number.written[0]))
            for name, number in numbers.items()
            if len(number.written) > 1
        }
        self._names = frozenset(spreads)
        self._proved: dict[float, tuple[dict[Origin, float], dict[Origin, float]]] = {}  # by tolerance

    def accepted(self, route: Route, names: Collection[str], tolerance: float) -> dict[str, Accepted]:
        """Return the accepted range of each of the steps `names`, by name, for a student who follows `route`.

        A step that can't be calculated on this route is left out.
        """
        names = tuple(names)
        route = route.towards(names)
        if tolerance not in self._proved:
            self._proved[tolerance] = self._values.copy(), self._errors.copy()
        values, errors = self._proved[tolerance]
        if wanted := route.names.isdisjoint(self._names) and values_within(route, names, values, errors, tolerance):
            found = {}
            for name, source in wanted:
                value = values[source]
                reach = value * tolerance
                found[name] = Accepted(value, value - reach, value + reach)
            return found
        spreads = carry(route, self.spreads)
        return {
            step.name: _accepted(route, step, self.spreads, spreads, tolerance)
            for step in route.steps
            if step.name in names and step.name in spreads
        }

    def narrowed(self, route: Route, name: str, found: Accepted, tolerance: float) -> Iterator[Accepted]:
        """Yield the accepted range `found` of the step `name`, cut down where rounding makes it too wide.

        This is for a route that was not checked when the variant's givens were chosen. There is one range for each
        rounded size that a student may get, and none is wider than ±`WIDEST` or the tolerance, whichever is larger.
        """
        if not isinstance(found.value, float) or found.width <= tolerance * (1 + 1e-9):
            yield found
            return
        route = route.towards([name])
        spreads = carry(route, self.spreads)
        sizes = [step.name for step in route.steps if step.kind.is_exact and step.name in spreads]
        for picks in product(*(spreads[size].written for size in sizes)):
            start = Start({**self.spreads, **dict(zip(sizes, map(_exact, picks), strict=True))})
            if (sized := start.accepted(route, [name], tolerance).get(name)) and isinstance(sized.value, float):
                reach = sized.size * max(WIDEST, tolerance)
                yield sized.between(max(sized.low, sized.value - reach), min(sized.high, sized.value + reach))


def knife_edges(route: Route, start: Spreads) -> Iterator[str]:
    """Yield the names of the steps whose outcome could jump if a student rounds a little differently.

    The outcome is a chosen option, a rounded size, a row of a table, or which of several values is the largest or the
    smallest.
    """
    deciding = _deciding(route)
    picking = _picking_rows(route)
    spreads = carry(route, start) if deciding or picking else {}
    for step in picking:
        # A step that is exact is read as it stands, so it may equal a row's limit.
        exact = {*start, *(other.name for other in route.steps if other.kind.is_exact)}
        margin = step.kind.edge_margin
        held = {name: _padded(spreads[name], 0 if name in exact else margin) for name in step.formula.names}
        if _could_change_row(step.formula.tree, held.__getitem__):
            yield step.name
    for step in deciding:
        criteria, margin = not step.kind.is_exact, step.kind.edge_margin
        ends = [_padded(spreads[name], 0 if name in start else margin) for name in step.formula.names]
        try:
            outcomes = {
                corner.index(step.formula.of(corner)) if criteria else step.formula.of(corner)
                for corner in product(*ends)
            }
        except Refusal:
            outcomes = set()
        if len(outcomes) != 1:
            yield step.name


def _exact(value: Value) -> Spread:
    return Spread(value, (value,))


_PI = Spread(math.pi, (ROUGH_PI, 3.142))


@lru_cache(maxsize=4096)
def _given_spread(quantity: Quantity) -> Spread:
    value = quantity.base
    if isinstance(value, float) and parse_unit(quantity.unit).dimension.angle and "deg" in quantity.unit:
        return Spread(value, in_radians(value))
    return _exact(value)


@lru_cache(maxsize=512)
def _spread(step: Step, *inputs: Spread) -> Spread:
    value = step.formula.of(map(_VALUE, inputs))
    ends = step.kind.takes
    try:
        outcomes = [value, *starmap(step.formula.function, product(*map(ends, inputs)))]
    except (ArithmeticError, ValueError, Refusal):
        outcomes = [value, *_outcomes_that_exist(step, product(*map(ends, inputs)))]
    return step.kind.held(value, outcomes)


def _outcomes_that_exist(step: Step, corners: Iterable[tuple[Value, ...]]) -> Iterator[Value]:
    """Yield the step's value for each combination of extreme inputs in `corners` for which it has a value.

    A student whose rounding leads to a division by zero has no answer.
    """
    for corner in corners:
        with suppress(Refusal):
            yield step.formula.of(corner)


def _by_either_way(first: Spread, second: Spread) -> Spread:
    """Return one `Spread` (the values that rounding can lead to) that covers two ways to calculate a quantity.

    It is `first` alone if the two exact values differ, because of a mistake or a step whose value was fixed.
    """
    if not (first.worked and second.worked and math.isclose(first.value, second.value)):
        return first
    written, worked = first.written + second.written, first.worked + second.worked
    return Spread(first.value, (min(written), max(written)), (min(worked), max(worked)), first.unit)


def _accepted(route: Route, step: Step, start: Spreads, spreads: Spreads, tolerance: float) -> Accepted:
    spread = spreads[step.name]
    if not step.kind.is_exact and _exceeds(spread, tolerance) and (fork := _last_fork(route, step.name)):
        ends = _sliced(route.towards([step.name]), fork, step.name, start, spreads)
        spread = Spread(spread.value, ends) if ends else spread
    if step.kind.may_cancel:
        spread = replace(spread, terms=_terms(route, step, start, spreads))
    return step.kind.accepted(spread, tolerance)


def _terms(route: Route, step: Step, start: Spreads, spreads: Spreads) -> float:
    """Return the absolute value of the largest term in a step whose terms may cancel: 100 for 100 − 99.

    Terms may also cancel in an earlier step that can be zero or negative, such as a force from which a stress is
    calculated.
    """
    values = {name: spread.value for name, spread in spreads.items()}
    terms: dict[str, float] = {}
    for earlier in route.towards([step.name]).steps:
        may_cancel = earlier.kind.may_cancel or (earlier.sign != "positive" and not earlier.kind.is_exact)
        if may_cancel and earlier.name in spreads and earlier.name not in start:
            terms[earlier.name] = largest_term(earlier.formula.tree, values, terms)
    return terms.get(step.name, 0.0)


def _exceeds(spread: Spread, tolerance: float) -> bool:
    least = abs(spread.value) * tolerance
    return bool(spread.written[0] < spread.value - least or spread.written[-1] > spread.value + least)


@lru_cache(maxsize=1024)
def _last_fork(route: Route, name: str) -> Step | None:
    """Return the last step that the step `name` depends on twice, as D² − d² depends on d if D is calculated from d.

    Return None if there is no such step, or if its value is exact, as a rounded size is.
    """
    steps = route.towards([name]).steps
    forks = [step for step in steps if sum(step.name in later.formula.names for later in steps) > 1]
    return forks[-1] if forks and not forks[-1].kind.is_exact else None


def _sliced(route: Route, fork: Step, name: str, start: Spreads, spreads: Spreads) -> tuple[float, float] | None:
    """Return a tighter range (low, high) of the values that rounding can give the step `name`, or None.

    `name` depends twice on the earlier step `fork`, which can't have its lowest value in one use and its highest in the
    other. So the range of `fork` is cut into slices, and `name` is calculated for each slice.
    """
    if fork.name not in spreads or not (worked := spreads[fork.name].worked):
        return None
    low, high = worked
    ends: list[float] = []
    for index in range(_SLICES if low < high else 1):
        first, last = (low + (high - low) * (index + offset) / _SLICES for offset in (0, 1))
        if piece := carry(route, {**start, fork.name: fork.kind.held(first, (first, last))}).get(name):
            ends += piece.written
    return (min(ends), max(ends)) if ends else None


@lru_cache(maxsize=1024)
def _picking_rows(route: Route) -> list[Step]:
    return [step for step in route.steps if any(row_picks(step.formula.tree))]


@lru_cache(maxsize=1024)
def _deciding(route: Route) -> list[Step]:
    """Return the steps that are choices or rounded sizes, or that pick the largest or the smallest of other steps."""
    steps = {Name(name) for name in route.names}
    return [
        step
        for step in route.steps
        if (step.kind.is_exact and not reading_of(step.formula.tree))
        or (
            isinstance(tree := step.formula.tree, Apply)
            and tree.operator in ("max", "min")
            and {*tree.operands} <= steps
        )
    ]


def _padded(spread: Spread, margin: float) -> Sequence[Any]:
    if not (margin and isinstance(spread.value, float)):
        return spread.written
    pad = abs(spread.value) * margin
    return min(*spread.written, spread.value - pad), max(*spread.written, spread.value + pad)


def _could_change_row(tree: Node, ends: Callable[[str], Sequence[Any]]) -> bool:
    """Return whether rounding could lead a student to another row of a table.

    `ends` gives the extreme values that a student may have for a name.
    """
    for node, pick in row_picks(tree):
        names, rows = formula(node).names, set[int | None]()
        for corner in product(*map(ends, names)):
            values = dict(zip(names, corner, strict=True))
            try:
                held = [_rounded_demand(demand, formula(demand)(values)) for demand in node.operands]
                rows.update(map(pick.row, product(*held)))
            except Refusal:  # at every corner, if it is in a branch that is not taken
                rows.add(None)
        if len(rows) > 1:
            return True
    return False


def _rounded_demand(demand: Node, value: Any) -> tuple[Any, ...]:
    if isinstance(demand, Apply) and isinstance(value, float) and float(f"{value:.3g}") != float(f"{value:.12g}"):
        return value * (1 - _WORKED_OUT), value * (1 + _WORKED_OUT)
    return (value,)
