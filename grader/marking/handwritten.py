"""Marking answers that the program read from handwriting. A box needs review only if another reading changes a mark.

The handwriting reader knows nothing of the exam, so each possible reading is weighted here by how often students write
such an answer. So a small chance that a wrong answer is really the right one counts for far more than the same chance
that a right answer is really some wrong one.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from grader.marking.follow_through import Earlier
from grader.marking.rules import mark_problem
from grader.marking.verdicts import Mark, MarkedProblem, Verdict
from reference.answers.accepted import LEAST_DIGITS, Accepted
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking
from reference.exam.parts import CalculatedPart
from reference.typed.answer import Answer
from reference.units import Unit

MOST_RISK = 0.01  # the odds that a mark which no person sees should be another
MOST_UNKNOWN = 0.2  # the chance that a box holds none of its candidates, as when it is crossed out
# How often a student writes one given text of each kind, against the right one. Each wrong number is rare.
_USUAL: Mapping[Verdict, float] = {
    "correct": 1.0,
    "follow-through": 0.5,
    "blank": 0.3,
    "mistake": 0.05,
    "wrong": 0.005,
    "unreadable": 0.005,
}
_LEAST_WEIGHT = 0.02  # so that a rival half as likely in the handwriting always counts
_MOST_FROM_LATER = 4  # how much further down the rivals are searched for one that explains a later answer
_ALL_BUT_EQUAL = 0.002
_NUMBER = re.compile(r"-?\d+([.,]\d+)?(e-?\d{1,2})?")


class _Rival(NamedTuple):
    text: str
    odds: float  # against the likeliest reading, by the handwriting alone
    most_usual: float  # the most that marking it can show it to be


def mark_handwritten(solved: Solved, answers: Mapping[str, Answer], marking: Marking) -> MarkedProblem:
    """Return the marks of one problem whose answers a machine may have read.

    They are those of `mark_problem`, except that a part is `unreadable` if a plausible reading of any box would change
    its mark.
    """
    marked = mark_problem(solved, answers, marking)
    doubts: dict[str, tuple[str, str | None]] = {}  # why each part needs review, and because of which other box
    for mark in marked.marks:
        if mark.part.name in answers and answers[mark.part.name].is_read_by_machine:
            for name, why in _doubts(mark, marked, solved, answers, marking):
                if name == mark.part.name or name not in doubts:
                    doubts[name] = why, None if name == mark.part.name else mark.part.name
    marks = (
        Mark(mark.part, mark.typed, "unreadable", 0.0, mark.right, unreadable=doubt[0], depends_on=doubt[1])
        if (doubt := doubts.get(mark.part.name)) and mark.verdict != "unreadable"
        else mark
        for mark in marked.marks
    )
    return replace(marked, marks=tuple(marks))


def _doubts(
    mark: Mark, marked: MarkedProblem, solved: Solved, answers: Mapping[str, Answer], marking: Marking
) -> Iterator[tuple[str, str]]:
    """Yield a (part name, reason) pair for each part that needs review because of one box's handwriting."""
    name, answer = mark.part.name, answers[mark.part.name]
    assert answer.handwriting
    chances = dict(answer.handwriting.candidates)
    depends = f"its mark depends on how {name} is read"
    dependants = [other for other in marked.marks if _may_depend_on(other, name, solved)]
    if mark.verdict == "unreadable" or _is_unclear(mark, chances) or _may_lack_its_power(mark):
        yield from ((other.part.name, depends) for other in dependants)
        yield (
            name,
            "its power of ten may be misread or lost" if _may_lack_its_power(mark) else "the handwriting is unclear",
        )
        return
    # Marking again is slow, so the rivals are taken by the most that each could weigh, until that is too little.
    gain = min(_MOST_FROM_LATER, 1 / math.prod(map(_usual_mark, dependants))) / _usual_mark(mark)
    rivals = _rivals(chances, answer.bare or mark.part.input.unit, mark, marked, solved, is_alone=not dependants)
    risk = 0.0
    for text, odds, most_usual in sorted(rivals, key=lambda rival: -rival.odds * rival.most_usual):
        if odds * most_usual * gain < (MOST_RISK - risk) / 2:
            return
        again = mark_problem(solved, {**answers, name: replace(answer, text=text)}, marking)
        if any(before.fraction != after.fraction for before, after in zip(marked.marks, again.marks, strict=True)):
            risk += odds * max(_usual(again) / _usual(marked), _LEAST_WEIGHT)
        if risk > MOST_RISK:
            yield from ((other.part.name, depends) for other in dependants)
            yield name, f"it may also {f'read {text}' if text else 'be blank'}, which would change a mark"
            return


def _is_unclear(mark: Mark, chances: Mapping[str, float]) -> bool:
    unknown = 1 - sum(chances.values())
    if unknown > MOST_UNKNOWN or not chances.get(mark.typed):
        return True
    # Papers ask for three digits, and a black and white scan can drop most of an answer in pencil.
    is_short = len(re.findall("[0-9]", mark.typed)) < LEAST_DIGITS and not mark.part.input.is_exact
    if is_short and mark.value and mark.verdict == "wrong":
        return True
    # The list may have been cut just before the right answer.
    unlisted = min(unknown, *chances.values())
    return mark.fraction < 1 and unlisted / chances[mark.typed] / _usual_mark(mark) > MOST_RISK


def _may_lack_its_power(mark: Mark) -> bool:
    """Return whether an answer's exponent may have been lost.

    A scanner can drop so small a sign, and students seldom do.
    """
    is_a_mantissa = bool(re.fullmatch(r"-?[1-9][.,]\d+", mark.typed))
    powers = [slip.power for slip in mark.slips]
    return mark.verdict == "mistake" and any(abs(power) > 3 or (is_a_mantissa and power < -1) for power in powers)


def _rivals(
    chances: Mapping[str, float], unit: Unit, mark: Mark, marked: MarkedProblem, solved: Solved, *, is_alone: bool
) -> list[_Rival]:
    """Return the other readings of a box that may change a mark.

    Of nearly equal numbers, only the likeliest is listed.
    """
    is_right, part = _is_plainly_right(mark), mark.part
    ranges = list(mark.right.values())
    if isinstance(part, CalculatedPart) and len(chances) > 1 and not is_right:
        ranges += [*solved.accepted(mark.part.name), *_carried(part, marked, solved)]
        ranges += [other for accepted in ranges for other in part.step.kind.equivalents(accepted)]
    alike: dict[object, _Rival] = {}
    for text, chance in ({mark.typed: 0.0} | dict(chances)).items():
        key: object = text
        most_usual = 1.0
        if isinstance(part, CalculatedPart) and part.input.kind == "number" and _NUMBER.fullmatch(text):
            value = float(text.replace(",", ".")) * unit.factor
            fits = any(part.fits(value, accepted) for accepted in ranges)
            if fits and is_right and is_alone:
                continue
            most_usual = 1.0 if fits else _USUAL["mistake"]
            if value and not part.input.is_exact:
                key = fits, value > 0, round(math.log(abs(value)) / _ALL_BUT_EQUAL)
        first = alike.get(key, _Rival(text, 0.0, most_usual))
        alike[key] = first._replace(odds=first.odds + chance / chances[mark.typed])
    return [rival for rival in alike.values() if rival.text != mark.typed]


def _carried(part: CalculatedPart, marked: MarkedProblem, solved: Solved) -> Iterator[Accepted]:
    earlier = Earlier(solved)
    for other in marked.marks:
        if other.part is part or other.verdict == "unreadable" or not isinstance(other.part, CalculatedPart):
            continue
        if isinstance(other.value, float):
            earlier.add(other.part.step, [other.value], other.verdict)
        elif isinstance(other.value, tuple):
            earlier.add_row(other.part.step, other.value, other.verdict)
    for way in solved.ways.right_at(part.name):
        yield from (carried.accepted for carried in earlier.from_any(way.route, part.step) if not carried.objection)


def _usual(marked: MarkedProblem) -> float:
    """Return a weight for how often students give a set of answers that is marked like the problem `marked`.

    It is the product of a relative frequency for each part's mark. So a reading of handwriting that explains a later
    answer gets a higher weight.
    """
    return math.prod(map(_usual_mark, marked.marks))


def _usual_mark(mark: Mark) -> float:
    is_a_choice = isinstance(mark.value, tuple)  # which has few ways to be wrong
    return max(_USUAL[mark.verdict], _USUAL["blank"] * is_a_choice)


def _may_depend_on(other: Mark, name: str, solved: Solved) -> bool:
    if other.part.name == name or other.verdict in ("blank", "unreadable") or _is_plainly_right(other):
        return False
    if not {name, other.part.name} <= solved.question.family.steps.keys():  # an independent part
        return False
    # Any box may show the work that an effortless answer needs.
    if other.is_effortless or (other.doubt and other.doubt.kind == "withheld"):
        return True
    part = other.part.name
    routes = [way.route for way in solved.ways.right_at(part)] + [way.route for way in solved.ways.wrong_at(part)]
    # A mistake is charged once, in the first part that shows it.
    is_shared = any(way.name == slip.name for way in solved.ways.wrong_at(name) for slip in other.slips)
    return is_shared or any(name in route.reads([part]) for route in routes)


def _is_plainly_right(mark: Mark) -> bool:
    """Return whether an answer is right whatever the other boxes hold. A size that only a shortcut gives is not."""
    by_its_size = mark.from_own_size or (mark.shortcut and mark.part.input.is_exact)
    return mark.verdict == "correct" and not by_its_size
