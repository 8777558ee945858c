"""Why a student's mark differs from Moodle's grade.

The download has no marks for single boxes, so Moodle's marking is simulated.
"""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from grader.intake.class_list import who
from grader.intake.submission import Submission
from grader.marking.overrides import Overrides
from grader.marking.points import ScoredPart, ScoredProblem, Script, mark_work, score_attempts
from grader.marking.rules import mark_problem
from grader.marking.verdicts import POWER_OF_TEN, Mark
from grader.notices import Notice, notice, sentence
from grader.results import Cause, Difference, MoodleResult
from reference.exam.model import Exam
from reference.typed.answer import Answer
from reference.typed.number import plain, split_number
from reference.units import Unit

_LAST_DIGIT = 0.00501  # Moodle writes a grade with two decimals


def moodle_number(text: str, decimal: str) -> float | None:
    """Return the number that Moodle reads in a Cloze box, or None if it reads none.

    `decimal` is the decimal separator of the student's Moodle.
    """
    text = re.sub(r"(?:[eE]|[x*×]10(?:\^|\*\*))([-+]?[0-9]+)", r"e\1", text.replace(" ", ""))
    is_decimal = decimal == "," and "." not in text and text.count(",") == 1
    number = re.match(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?", text.replace(",", "." * is_decimal))
    return float(number[0]) if number else None


@dataclass(frozen=True, slots=True)
class _MoodleBox:
    problem: ScoredProblem
    part: ScoredPart
    mark: Mark  # by the rules as they stood when the bank was built
    number: float | None  # as Moodle read it
    unit: Unit  # beside the box
    fraction: float  # that Moodle gave


def compare_with_moodle(script: Script, attempts: int, issued: Exam) -> MoodleResult | None:
    """Return Moodle's grade for a script and the causes of any difference, or None if the script is not from Moodle.

    `issued` is the exam that the question bank was built from, before any override.
    """
    moodle = script.submission.moodle
    if moodle is None:
        return None
    percent = None
    differences: tuple[Difference, ...] = ()
    if moodle.comparable and moodle.grade is not None and moodle.max_grade:
        share, slack = moodle.grade / moodle.max_grade, _LAST_DIGIT / moodle.max_grade
        percent = round(100 * share, 2)
        if abs(share * script.max_points - script.points) > slack * script.max_points:
            differences = tuple(_differences(script, issued, share, slack))
    return MoodleResult(
        attempt=moodle.order,
        attempts=attempts,
        grade=moodle.grade,
        max_grade=moodle.max_grade,
        percent=percent,
        differences=differences,
    )


def below_moodle(
    counted: Script, attempts: Sequence[Submission], overrides: Overrides, issued: Exam, held: Collection[int]
) -> Iterator[Notice]:
    """Yield a notice for each attempt that Moodle graded higher than the student's mark, for no known cause.

    Only the attempt that counts is checked, unless the best attempt counts.
    """
    for attempt in attempts if overrides.attempt == "best" else [counted.submission]:
        moodle = attempt.moodle
        if not (moodle and moodle.comparable and moodle.grade and moodle.max_grade):
            continue
        if (moodle.grade - _LAST_DIGIT) / moodle.max_grade * counted.max_points <= counted.points:
            continue
        script = counted if attempt is counted.submission else score_attempts([attempt], overrides, held)[0]
        compared = compare_with_moodle(script, len(attempts), issued)
        if compared and any(difference.cause == "unknown" for difference in compared.differences):
            yield notice(
                "attempt-below-moodle" if len(attempts) > 1 else "below-moodle",
                attempt.id,
                who=who(attempt.id, attempt.name),
                percent=f"{counted.percent:g}",
                moodle_percent=f"{compared.percent:g}",
                attempt=moodle.order,
            )


def parts_by_reason(moodle: MoodleResult) -> dict[str, str]:
    """Return the joined labels of the parts that differ from Moodle's marking, keyed by the sentence with the cause."""
    parts: dict[str, list[str]] = defaultdict(list)
    for difference in moodle.differences:
        parts[difference.message] += filter(None, [difference.part])
    return {message: ", ".join(labels) for message, labels in parts.items()}


def _differences(script: Script, issued: Exam, share: float, slack: float) -> list[Difference]:
    """Return the causes of the difference between a script's marks and Moodle's grade, `share`, from 0 to 1.

    Moodle's marking is repeated with each decimal separator and each weighting of the problems, until it gives `share`
    within `slack`. If it never does, the last cause is "unknown".
    """
    for decimal in ".,":
        boxes = [box for problem in script.problems for box in _boxes(problem, issued, decimal)]
        by_points, by_problem = _shares(boxes, issued)
        if abs(by_points - share) <= slack:
            return _explained(boxes) or [_difference("unknown")]
        if abs(by_problem - share) <= slack:
            return [*_explained(boxes), _difference("weights")]
        if decimal == ".":
            likeliest = boxes
    return [*_explained(likeliest), _difference("unknown")]


def _shares(boxes: Sequence[_MoodleBox], issued: Exam) -> tuple[float, float]:
    """Return a pair of Moodle's grades from 0 to 1: with the exam's points, and with equal points for each problem.

    A random question has 1 point in a quiz until the lecturer changes that, so equal points are common.
    """
    earned = [(box.fraction * box.mark.part.points, issued.problems[box.problem.work.problem]) for box in boxes]
    by_problem = sum(points / problem.points for points, problem in earned) / len(issued.problems)
    return sum(points for points, _ in earned) / issued.points, by_problem


def _boxes(problem: ScoredProblem, issued: Exam, decimal: str) -> Iterator[_MoodleBox]:
    work = replace(problem.work, answers={name: problem.work.as_handed_in(name) for name in problem.work.answers})
    as_issued, _ = mark_work(work, work.question(issued), issued.marking)
    for index, (part, mark) in enumerate(zip(problem.parts, as_issued.marks, strict=True)):
        number, bare = moodle_number(mark.typed, decimal), work.answers[mark.part.name].bare
        unit = bare or mark.part.input.unit
        if mark.part.input.kind != "number" or (mark.verdict == "correct" and _is_read_alike(mark, number, unit)):
            fraction = float(mark.verdict == "correct")
        elif number is None or as_issued.solved is None:
            fraction = 0.0
        else:
            answers = {mark.part.name: Answer(mark.typed, number, bare)}
            alone = mark_problem(as_issued.solved, answers, issued.marking).marks[index]
            fraction = 0.0 if _is_power_of_ten(alone) else alone.fraction
        yield _MoodleBox(problem, part, mark, number, unit, fraction)


def _explained(boxes: Sequence[_MoodleBox]) -> list[Difference]:
    return [_difference(cause, box) for box in boxes for cause in _causes(box)]


def _difference(cause: Cause, box: _MoodleBox | None = None) -> Difference:
    return Difference(part=box.part.label if box else None, cause=cause, message=sentence(f"moodle-{cause}", {}))


def _causes(box: _MoodleBox) -> Iterator[Cause]:
    part, mark = box.part, box.mark
    if part.dropped:
        yield "dropped"
    elif math.isclose(part.fraction, box.fraction):
        return
    elif part.overridden or (_is_reread(box.problem) and not math.isclose(part.fraction, mark.fraction)):
        yield "override"
    elif not math.isclose(part.fraction, mark.fraction):
        yield "settings"
    elif mark.verdict == "unreadable":
        yield "unreadable"
    else:
        misread = mark.part.input.kind == "number" and not _is_read_alike(mark, box.number, box.unit)
        if misread:
            yield from list(_misreadings(box)) or ["number-style"]
        if mark.verdict == "follow-through":
            yield "follow-through"
        elif mark.verdict == "mistake" and mark.fraction > box.fraction and _is_power_of_ten(mark):
            yield "power-of-ten"
        elif mark.verdict == "mistake" and not misread:
            yield "carried-mistake"


def _is_reread(problem: ScoredProblem) -> bool:
    return any(answer != problem.work.as_handed_in(name) for name, answer in problem.work.answers.items())


def _misreadings(box: _MoodleBox) -> Iterator[Cause]:
    mark = box.mark
    if re.search("[−–—‒]", mark.typed):
        yield "unicode-minus"
    if box.number != moodle_number(mark.typed, ","):
        yield "decimal-comma"
    readings, rest = split_number(plain(mark.typed), ".") or ((), "")
    if mark.typed_unit or (rest and not any(_is_read_alike(mark, reading.value, box.unit) for reading in readings)):
        yield "unit-converted" if mark.fraction > box.fraction else "unit-ignored"


def _is_read_alike(mark: Mark, number: float | None, unit: Unit) -> bool:
    if number is None or not isinstance(mark.value, float):
        return False
    return math.isclose(mark.value, number * unit.factor)


def _is_power_of_ten(mark: Mark) -> bool:
    return bool(mark.slips) and all(slip.kind == POWER_OF_TEN for slip in mark.slips)
