"""The explanations of an answer to a calculated part, from the most generous to the least, and the doubts about it."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from grader.marking.effort import copies_a_given, is_close, takes_no_work
from grader.marking.follow_through import Carried, Earlier, Pins, listed
from grader.marking.verdicts import POWER_OF_TEN, SIGN, Doubt, Mark, Slip
from reference.answers.accepted import Accepted
from reference.answers.size import NOT_ROUNDED, OVERSIZED, SizeAnswer
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking
from reference.exam.parts import CalculatedPart
from reference.exam.ways import Way, WrongWay
from reference.formulas.table_calls import reading_of
from reference.tables.own import CellOf

MAX_POWER = 12  # an answer left in m⁴ where mm⁴ was asked for
_CLEARLY_NEARER = 4  # times, for a value in a method's range to be put down to a shortcut
_NO_WORK = "that takes no more than copying, rounding, comparing or adding, and no answer to the problem shows work"
_THREE_DIGITS = re.compile(r"[1-9](?:[.,' ]?[0-9]){2}")
_THREE_WITH_DECIMALS = re.compile(r"(?<![0-9])(?:[1-9][.,][0-9]0|[1-9][0-9][.,]00?|0[.,]0*[1-9][0-9]0+)(?![0-9])")

Response = float | tuple[str, ...]
_NEAR = 0.03


class MarkingState(NamedTuple):
    """How far the marking of a problem has got."""

    solved: Solved
    marking: Marking
    earlier: Earlier
    charged: Collection[Slip]
    shows_work: bool


class _Found(NamedTuple):
    slip: Slip
    credit: float
    fits: dict[str, float]  # the miss within its method
    carried: Carried
    despite: str | None = None


class Explanations:
    """Tries each explanation on one answer. `wrong` is the mark that the answer gets if none of them fits."""

    def __init__(self, state: MarkingState, part: CalculatedPart, wrong: Mark, response: Response) -> None:
        self.state, self.wrong, self.response = state, wrong, response
        self.solved, self.earlier = state.solved, state.earlier
        self.part, self.step = part, part.step
        self._doubts: list[Doubt] = []

    def best(self) -> Mark:
        """Return the answer's mark by the first explanation that fits, trying the most generous first.

        The explanations include a correct value, follow-through and a known mistake.
        """
        if self.response == 0:  # what a student types who has nothing, though some mistake may happen to give it
            return self._correct() or self._unearned_zero()
        return (
            self._correct()
            or self._from_own_size()
            or self._followed_through(from_wrong=True)
            or self._mistaken()
            # Last, or a right value typed near the end of its range could hide a small named mistake.
            or self._followed_through(from_wrong=False)
            or self._unexplained()
        )

    def _correct(self) -> Mark | None:
        fits = {name: self._miss(right) for name, right in self.wrong.right.items() if self._fits(right)}
        shortened = [
            (self._miss(right), way) for way, right in self.solved.by_shortcuts(self.part.name) if self._fits(right)
        ]
        right = replace(self.wrong, verdict="correct", fraction=1.0, fits=fits)
        if shortened and (fits or not self._is_below_own_size):
            miss, way = min(shortened, key=lambda found: found[0])
            if all(_CLEARLY_NEARER * miss < exact for exact in fits.values()):
                return replace(right, fits=fits | dict.fromkeys(way.methods, miss), shortcut=way)
        return right if fits else None

    def _from_own_size(self) -> Mark | None:
        """Return a `correct` mark if the answer is a size, such as a diameter, rounded from the student's right value.

        A value calculated from such a size is correct too. The result is None if the answer is neither.
        """
        steps = self.solved.question.family.steps
        if isinstance(self.step.kind, SizeAnswer):
            candidates = self._own_sizes
        else:
            candidates = [
                (way, carried) for way, carried in self._carried if any(steps[n].kind.is_exact for n in carried.pins)
            ]
        for way, carried in candidates:
            if not (carried.is_from_wrong or carried.objection) and self._fits(carried.accepted):
                fits = dict.fromkeys(way.methods, self._miss(carried.accepted))
                return replace(self.wrong, verdict="correct", fraction=1.0, fits=fits, from_own_size=True)
        return None

    def _followed_through(self, *, from_wrong: bool) -> Mark | None:
        fitting = [
            carried
            for _, carried in self._carried
            if carried.is_from_wrong == from_wrong and self._fits(carried.accepted)
        ]
        if not (earned := list(filter(self._is_earned, fitting))):
            return None
        # Whoever carries on from right answers has made no error to be charged for.
        fraction = self.state.marking.follow_through if from_wrong else 1.0
        return replace(
            self.wrong,
            verdict="follow-through",
            fraction=fraction,
            is_effortless=all(map(self._is_effortless, earned)),
            may_be_chance=not any(map(self._is_close, earned)),
        )

    def _mistaken(self) -> Mark | None:
        withheld = next(iter(self._doubts), None)  # follow-through, which may be worth more than the mistake
        found = list(self._named_mistakes())
        if not found:
            # One is enough: ten times the right value may also be a hundred times what follows from an earlier slip.
            slips = list(self._slips())
            found = [fit for fit in slips if fit.slip == slips[0].slip]
        # A slip of ten or of sign that follows from an earlier one was found above. Any other is a new one.
        waived = [fit for fit in found if fit.slip in self.state.charged and fit.slip.kind not in (POWER_OF_TEN, SIGN)]
        found = waived or [fit for fit in found if not fit.despite] or found
        mark = replace(
            self.wrong,
            slips=tuple(dict.fromkeys(fit.slip for fit in found)),
            is_effortless=all(self._is_effortless(fit.carried) for fit in found),
            may_be_chance=self._comes_after_unexplained() or not any(self._is_close(fit.carried) for fit in found),
        )
        if waived:
            return replace(mark, verdict="follow-through", fraction=self.state.marking.follow_through)
        # A wrong choice earns nothing of its own, since a guess would fit some mistake.
        if not found or isinstance(self.response, tuple):
            return None
        return replace(
            mark,
            verdict="mistake",
            fraction=max(fit.credit for fit in found),
            fits={method: miss for fit in found for method, miss in fit.fits.items() if method in mark.right},
            despite=found[0].despite,
            doubt=withheld,
        )

    def _unearned_zero(self) -> Mark:
        """Return the mark `wrong` for an answer of 0 that is not correct.

        The mark is flagged for review if 0 follows from the student's earlier wrong answer, since only their working
        shows whether it is honest.
        """
        for _, carried in self._carried:
            if carried.is_from_wrong and self._fits(carried.accepted):
                why = f"follows from the student's {listed(carried.pins)}, but 0 is also what is typed with no working"
                return replace(self.wrong, doubt=Doubt("withheld", why))
        return self.wrong

    def _unexplained(self) -> Mark:
        if self._doubts:
            return replace(self.wrong, doubt=self._doubts[0])
        if isinstance(self.response, tuple):
            return self.wrong
        accepted = self.solved.accepted(self.part.name)
        followed = [carried.accepted for _, carried in self._carried if carried.is_from_wrong and not carried.objection]
        return replace(self.wrong, doubt=near_miss(self.part, self.response, accepted, followed))

    def _named_mistakes(self) -> Iterator[_Found]:
        """Yield each known mistake of the family that leads to this answer, with the credit that it earns.

        Each mistake is calculated from the true values, and from the student's own earlier answers.
        """
        for way in self.solved.ways.wrong_at(self.part.name):
            slip = Slip(way.kind, way.name)
            is_new = slip not in self.state.charged
            for pins in self.earlier.starts(way.route, self.step):
                if self.earlier.is_out_of_reach(way.route, self.step, pins, self.response):
                    continue
                for carried in self.earlier.carry(way.route, self.step, pins, way.tolerance):
                    if not self._fits(carried.accepted) or (is_new and not self._shows(way, carried)):
                        continue
                    despite = self._contradicting(way, pins) if is_new else None
                    if despite and not self._can_be_made_later(way):
                        if isinstance(self.response, float) and not self.step.kind.is_exact:
                            why = f"fits the mistake {way.name}, which the student's right {despite} rules out"
                            self._doubts.append(Doubt("near-miss", why))
                    elif self._is_earned(carried):
                        credit = way.credit(self.state.marking.mistake_credit)
                        fits = {way.method: self._miss(carried.accepted)}
                        yield _Found(slip, credit, fits, carried, despite)

    def _slips(self) -> Iterator[_Found]:
        response, credit = self.response, self.state.marking.mistake_credit
        if isinstance(response, tuple):
            return
        for way in self.solved.ways.right_at(self.part.name):
            for pins in self.earlier.starts(way.route, self.step):
                for carried in self.earlier.carry(way.route, self.step, pins):
                    if not isinstance(value := carried.accepted.value, float) or value == 0:
                        continue
                    power = round(math.log10(abs(response)) - math.log10(abs(value)))
                    if self.part.fits(-response, carried.accepted) and not self._fits(carried.accepted):
                        slip, meant = Slip("sign", SIGN), -response
                    elif 0 < abs(power) <= MAX_POWER and self.part.fits(response / 10**power, carried.accepted):
                        slip, meant = Slip("power-of-ten", POWER_OF_TEN, power), response / 10**power
                    else:
                        continue
                    # A range that is wide for its value would take any digits at all, once they are shifted into it.
                    is_loose = carried.accepted.scale and abs(abs(meant / value) - 1) > carried.accepted.width
                    if slip.kind != SIGN and is_loose:
                        continue
                    if (slip.kind == SIGN or self._has_the_digits(meant, value)) and self._is_earned(carried):
                        fits = dict.fromkeys(way.methods, abs(abs(self.step.kind.beside(meant, value) / value) - 1))
                        yield _Found(slip, credit, fits, carried)

    def _has_the_digits(self, meant: float, value: float) -> bool:
        """Return whether an answer has enough of the right digits to be a slip of a power of ten.

        For example, 2 has the digits of 199 636 within one percent, but doesn't show that the student found that value.
        """
        typed, right = (abs(number) / self.step.unit.factor for number in (meant, value))
        if math.isclose(typed, right) or not math.isclose(float(f"{typed:.1e}"), typed):
            return True
        if _THREE_WITH_DECIMALS.search(self.wrong.typed):
            return True
        # The zeros at the end of a whole number are significant only if they are the right value's too.
        return bool(_THREE_DIGITS.search(self.wrong.typed)) and math.isclose(float(f"{right:.2e}"), typed)

    def _shows(self, way: WrongWay, carried: Carried) -> bool:
        """Return whether the mistake `way` really changes this part's value, whose range with it is `carried`.

        The result is False if that is only the right value rounded in another way.
        """
        kind, response = self.step.kind, self.response
        if way.name == NOT_ROUNDED and isinstance(kind, SizeAnswer) and isinstance(response, float):
            return not kind.is_a_size(response)
        if way.name == OVERSIZED and self._is_below_own_size:
            return False
        without = [right.accepted for right in self.earlier.carry(way.instead_of, self.step, carried.pins)[:1]]
        return self.part.is_spoiled(carried.accepted, [*self.wrong.right.values(), *without])

    def _contradicting(self, way: WrongWay, pins: Pins) -> str | None:
        """Return the name of the last earlier part that the student got right although the mistake `way` changes it.

        The result is None if there is none. The earlier answers in `pins` are not considered.
        """
        steps, reads = self.solved.question.family.steps, way.route.reads([self.step.name], known=pins)
        for name, pin in reversed(self.earlier.before(way.route, self.step).items()):
            if pin.is_right and name in reads and name not in pins:
                spoiled = self.earlier.carry(way.route, steps[name], {})
                if not any(steps[name].kind.fits(pin.value, carried.accepted) for carried in spoiled):
                    return name
        return None

    def _can_be_made_later(self, way: WrongWay) -> bool:
        """Return whether a student can make the mistake `way` in this step alone, after earlier parts that are right.

        A factor can be dropped, or another method taken up, in any formula. For a rounded size, such as a shaft's
        diameter, the result is False, since a size fits too easily by chance.
        """
        question = self.solved.question
        if self.step.kind.is_exact or way.kind == "size":
            return False
        if way.kind != "mistake" or question.wording.get("mistakes", way.name, "later"):
            return True
        return not question.givens.keys().isdisjoint(question.family.source.definition["mistakes"][way.name])

    @cached_property
    def _carried(self) -> list[tuple[Way, Carried]]:
        """The (valid route, range) pairs for this part, calculated from each combination of earlier answers."""
        ways = self.solved.ways.right_at(self.part.name)
        return [
            (way, carried)
            for way in ways
            if not (way.shortcuts and self._is_below_own_size)
            for step in (self.step, *(other for other in way.route.steps if other.same_as == self.step.name))
            for carried in self.earlier.from_any(way.route, step)
        ]

    @cached_property
    def _own_sizes(self) -> list[tuple[Way, Carried]]:
        """The (valid route, range) pairs for this rounded size, such as a diameter, from all the earlier answers."""
        return [
            (way, carried)
            for way in self.solved.ways.right_at(self.part.name)
            if (pins := self.earlier.before(way.route, self.step))
            for carried in self.earlier.carry(way.route, self.step, pins)
        ]

    @cached_property
    def _is_below_own_size(self) -> bool:
        """Whether the answer is a size on the unsafe side of every size that the student's earlier answers lead to.

        An example is a diameter of 40 mm after finding that 42 mm is needed. No shortcut excuses that.
        """
        kind, response = self.step.kind, self.response
        if not (isinstance(kind, SizeAnswer) and isinstance(response, float)):
            return False
        sizes = [float(size) for _, carried in self._own_sizes for size in carried.accepted.exactly]
        return bool(sizes) and all(kind.direction * (size - response) > kind.interval / 100 for size in sizes)

    def _is_earned(self, carried: Carried) -> bool:
        objection = carried.objection or (
            _NO_WORK if not self.state.shows_work and self._is_effortless(carried) else None
        )
        if objection:
            fit = f"follows from the student's {listed(carried.pins)}" if carried.pins else "fits a mistake"
            self._doubts.append(Doubt("withheld", f"{fit}, but {objection}"))
        return not objection

    def _is_effortless(self, carried: Carried) -> bool:
        boxes = {name: pin.value for name, pin in carried.pins.items() if isinstance(pin.value, float)}
        if carried.pins and isinstance(reading_of(self.step.formula.tree), CellOf):  # copied from the printed table
            return True
        if not boxes:  # a shaft that is sized with any mistake still ends up near the allowable stress
            return copies_a_given(self.solved, self.step, self.response)
        return takes_no_work(self.solved, self.step, carried.accepted, boxes)

    def _comes_after_unexplained(self) -> bool:
        """Return whether this part depends on an earlier answer with the verdict `wrong`, which no rule explains.

        A known mistake that fits this part's answer is then only a guess.
        """
        route = self.solved.route(self.solved.question.methods[0])
        return any(pin.verdict == "wrong" for pin in self.earlier.before(route, self.step).values())

    def _is_close(self, carried: Carried) -> bool:
        return is_close(self.step, self.response, carried.accepted)

    def _fits(self, accepted: Accepted) -> bool:
        return self.part.fits(self.response, accepted)

    def _miss(self, accepted: Accepted) -> float:
        if isinstance(self.response, float) and isinstance(accepted.value, float) and accepted.scale:
            either = (self.response, -self.response) if self.step.sign == "magnitude" else (self.response,)
            return (
                min(abs(self.step.kind.beside(signed, accepted.value) - accepted.value) for signed in either)
                / accepted.size
            )
        if isinstance(self.response, float) and isinstance(accepted.value, float) and accepted.value:
            return abs(abs(self.response / accepted.value) - 1)
        return 0.0


def near_miss(
    part: CalculatedPart, value: float, accepted: Sequence[Accepted], carried: Sequence[Accepted]
) -> Doubt | None:
    """Return a reason for review if a wrong value lies near an accepted range, or between two. Otherwise None.

    `carried` holds the ranges that would follow from the student's earlier answers.
    """
    if _is_near(part, value, accepted):
        return Doubt("near-miss", f"is within {_NEAR:.0%} of an accepted range")
    ends = [part.step.kind.beside(end, accepted[0].low) for right in accepted for end in (right.low, right.high)]
    span = Accepted(accepted[0].value, min(ends), max(ends), scale=accepted[0].scale)
    if part.fits(value, span):
        return Doubt("near-miss", "lies between two accepted methods")
    if _is_near(part, value, carried):
        return Doubt("near-miss", f"is within {_NEAR:.0%} of what follows from the student's earlier answers")
    return None


def other_dimension(
    part: CalculatedPart, values: Sequence[float], unit: str, accepted: Sequence[Accepted]
) -> Doubt | None:
    """Return a reason for review if an answer has the right digits and a unit of the wrong dimension, or else None."""
    if any(part.fits(value, right) for value in values for right in accepted):
        return Doubt("unit", f"has the right digits, but its unit was read as {unit or 'a pure number'}")
    return None


def lost_decimal_separator(part: CalculatedPart, typed: str, accepted: Sequence[Accepted]) -> Doubt | None:
    """Return a reason for review if an answer is 1000 times a right one, or else None.

    That happens when a German spreadsheet reads 5.234 as 5234.
    """
    if not re.fullmatch(r"-?[1-9][0-9]{3,5}", typed):
        return None
    meant = int(typed) / 1000
    if any(part.fits(meant * part.step.unit.factor, right) for right in accepted):
        return Doubt("thousands", f"is what a spreadsheet may make of {meant:.3f}, which is right")
    return None


def _is_near(part: CalculatedPart, value: float, ranges: Sequence[Accepted]) -> bool:
    return any(part.fits(value, _widened(accepted)) for accepted in ranges)


def _widened(accepted: Accepted) -> Accepted:
    below, above = (max(abs(end), accepted.scale) * _NEAR for end in (accepted.low, accepted.high))
    return Accepted(accepted.value, accepted.low - below, accepted.high + above)
