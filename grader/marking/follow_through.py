"""Carrying on from a student's own earlier answers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

from grader.marking.effort import FARTHEST, is_plausible, is_possible
from grader.marking.verdicts import Verdict
from reference.answers.accepted import Accepted, Spread, unrounded
from reference.answers.size import SizeAnswer
from reference.exam.answer_key import Solved
from reference.family.model import Route, Step
from reference.formulas.table_calls import names_offered
from reference.solver.ranges import WIDEST, Start, written_down
from reference.solver.steps import first_broken, work

_MOST_COMBINATIONS = 128
_FARTHEST_ROW = 2  # from the right one, for an unexplained choice to pass as a slip
# Two answers typed to three digits can leave their difference wide open, and that must not accept anything at all.
_WIDEST_CARRIED = 2 * WIDEST


class Pin(NamedTuple):
    """An earlier answer, as later steps are worked from it."""

    value: float | str  # a number, or the name of a table's row
    spread: Spread
    verdict: Verdict
    is_credible: bool  # right, explained, or near enough to the truth to be a slip

    @property
    def is_right(self) -> bool:
        """Whether the earlier answer was marked correct."""
        return self.verdict == "correct"


Pins = Mapping[str, Pin]


class Carried(NamedTuple):
    """What a route gives from some of the student's answers, or from the true values if there are no `pins`."""

    accepted: Accepted
    pins: Pins
    objection: str | None = None  # why it earns nothing unless a person says so

    @property
    def is_from_wrong(self) -> bool:
        """Whether this range was calculated from at least one earlier answer that was not marked correct."""
        return not all(pin.is_right for pin in self.pins.values())


class Earlier:
    """A student's answers so far: the numbers, and the rows chosen from tables."""

    def __init__(self, solved: Solved) -> None:
        self._solved = solved
        self._widest = max(_WIDEST_CARRIED, solved.tolerance)
        self._answers: dict[str, list[Pin]] = {}  # more than one where the typing has two readings

    def add(self, step: Step, readings: Sequence[float], verdict: Verdict) -> None:
        """Remember the student's numerical answer to `step`, so that later steps can be calculated from it.

        `readings` are all the values that the answer can be read as.
        """
        true = self._solved.first[step.name]
        assert isinstance(true, float)
        pins = []
        for reading in readings:
            value = math.copysign(reading, true) if step.sign == "magnitude" else reading
            # Whoever keeps more digits of a right answer stays in the true range, which is tried anyway.
            spread = written_down(step, value, may_keep_more=verdict != "correct")
            pins.append(Pin(value, spread, verdict, verdict != "wrong" or is_plausible(self._solved, step, value)))
        self._answers[step.name] = sorted(pins, key=lambda pin: not pin.is_credible)

    def add_row(self, step: Step, names: Sequence[str], verdict: Verdict) -> None:
        """Remember the table row that the student chose in `step`, so that later steps can be calculated from it.

        Any other kind of choice is ignored, since no later step is calculated from it.
        """
        rows, true = names_offered(step.formula.tree), self._solved.first[step.name]
        if len(names) == 1 and names[0] in rows and isinstance(true, str) and true in rows:
            is_credible = verdict != "wrong" or abs(rows.index(names[0]) - rows.index(true)) <= _FARTHEST_ROW
            self._answers[step.name] = [Pin(names[0], Spread(names[0], (names[0],)), verdict, is_credible)]

    def before(self, route: Route, step: Step) -> dict[str, Pin]:
        """Return the student's answers to the steps that `step` depends on, by step name."""
        reads = route.reads([step.name])
        return {name: pins[0] for name, pins in self._answers.items() if name in reads}

    def from_any(self, route: Route, step: Step) -> Iterator[Carried]:
        """Yield the ranges of values for `step` that follow from each combination of the student's earlier answers.

        The combinations that use the most answers come first.
        """
        names = list(self.before(route, step))
        tried = set()
        for picks in islice(product(*[[*self._answers[name], None] for name in names]), _MOST_COMBINATIONS):
            pins = _used(route, step, {name: pick for name, pick in zip(names, picks, strict=True) if pick})
            if pins and (key := frozenset(pins.items())) not in tried:
                tried.add(key)
                yield from self.carry(route, step, pins)

    def starts(self, route: Route, step: Step) -> list[Pins]:
        """Return the sets of earlier answers to calculate a mistake's value from: none, the wrong ones, and all."""
        own = self.before(route, step)
        wrong = _used(route, step, {name: pin for name, pin in own.items() if not pin.is_right})
        every = _used(route, step, own)
        return [{}, *([wrong] if wrong else []), *([every] if every and every != wrong else [])]

    def is_out_of_reach(self, route: Route, step: Step, pins: Pins, response: object) -> bool:
        """Return whether `response` is too far from the value that `route` gives for `step` to lie in its range.

        The value is calculated from the student's earlier answers `pins`. This is much quicker than finding the range
        with `carry`.
        """
        if not (pins and isinstance(response, float)) or step.kind.is_exact:
            return False
        values = self._solved.inputs | {name: pin.value for name, pin in pins.items()}
        value = work(route.towards([step.name]), values)[0].get(step.name)
        if step.kind.may_cancel or step.kind.repetition:  # their ranges are no share of the value
            return not isinstance(value, float)
        return not isinstance(value, float) or abs(abs(response) - abs(value)) > abs(value) * self._widest

    def carry(self, route: Route, step: Step, pins: Pins, tolerance: float | None = None) -> list[Carried]:
        """Return the accepted ranges for `step`, calculated along `route` from the student's earlier answers `pins`.

        The list is empty if the step has no value, and usually has one range. If that range is too wide, the list has
        two: first its middle piece, which earns marks, and then all of it.
        """
        solved = self._solved
        if not pins:
            found = solved.along(route, tolerance).get(step.name)
            return [Carried(found, pins)] if found else []
        pins = _used(route, step, pins)
        spreads = {
            name: self._before_a_size(name, pin, step) if pin.is_right and step.kind.is_exact else pin.spread
            for name, pin in pins.items()
        }
        start = Start({**solved.start.spreads, **spreads})
        found = start.accepted(route, [step.name], tolerance or solved.tolerance).get(step.name)
        if not found:
            return []
        objection = self._objection(step, found, pins)
        if not isinstance(found.value, float) or found.width <= self._widest:
            return [Carried(found, pins, objection)]
        reach = found.size * self._widest
        near = found.between(max(found.low, found.value - reach), min(found.high, found.value + reach))
        loose = f"{listed(pins)} typed to so few digits could lead almost anywhere"
        return [Carried(near, pins, objection), Carried(found, pins, objection or loose)]

    def _before_a_size(self, name: str, pin: Pin, step: Step) -> Spread:
        """Return the values that the correct earlier answer `pin` may stand for when `step` rounds it to a size.

        It counts as it was written, or on the safe side of that: a least diameter of 77.0 may stand for 77.01.
        """
        written = self._solved.question.family.steps[name]
        is_exact = written.kind.is_exact
        if isinstance(pin.value, str) or is_exact or not (isinstance(step.kind, SizeAnswer) and step.kind.direction):
            return Spread(pin.value, (pin.value,))
        low, high = unrounded(pin.value, written.unit)
        return Spread(pin.value, (pin.value, high) if step.kind.direction > 0 else (low, pin.value))

    def _objection(self, step: Step, found: Accepted, pins: Pins) -> str | None:
        solved = self._solved
        if invented := {name: pin for name, pin in pins.items() if not pin.is_credible}:
            if all(isinstance(pin.value, str) for pin in invented.values()):
                return f"{listed(invented)} is more than {_FARTHEST_ROW} rows from the right one"
            return f"{listed(invented)} is 0, 1, impossible or out by more than a factor of {FARTHEST}"
        values = solved.inputs | {name: pin.value for name, pin in pins.items()}
        if broken := first_broken(solved.question.family.require, values):
            return f"with {listed(pins)} as typed, {broken.why or f'{broken.text} does not hold'}"
        true = solved.first[step.name]
        is_explained = all(pin.verdict != "wrong" for pin in pins.values())
        if isinstance(found.value, float) and isinstance(true, float) and not is_explained:
            return None if is_possible(step, found.value, true) else "the value is impossible"
        return None


def _used(route: Route, step: Step, pins: Pins) -> Pins:
    """Return the earlier answers among `pins` that `step` is calculated from, by step name.

    An answer is left out if `step` depends on it only through another of them.
    """
    reads = route.reads([step.name], known=pins)
    return {name: pin for name, pin in pins.items() if name in reads}


def listed(pins: Pins) -> str:
    """Return the names of the earlier answers `pins` as words for a sentence, such as "J_t and W_t"."""
    return " and ".join(pins)
