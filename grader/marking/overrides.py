"""The lecturer's last word, checked against the exam and the class."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import msgspec

from grader.intake.submission import Submission
from grader.marking.mark_history import MarkHistory
from grader.marking.overrides_file import AcceptShape, Attempt, DropShape, MarkShape, OverridesShape
from grader.notices import Notice, to_review
from reference.errors import Refusal, located, suggest
from reference.exam.model import Exam
from reference.exam.parts import Part

_FEW = 20
_NOT_MARKED = "no answers of this student were marked"
_ROUNDING = 0.005  # a part worth 10/3 is shown as 3.33, and one worth 20/3 as 6.67


class SetMark(NamedTuple):
    fraction: float
    comment: str
    code: str | None = None  # of the numbers that it is for, once that is known

    def is_for(self, code: str) -> bool:
        return self.code is None or self.code.upper() == code.upper()


@dataclass(frozen=True)
class Overrides:
    exam: Exam  # with the lecturer's settings and methods
    attempt: Attempt
    dropped: Mapping[str, DropShape]  # by part, such as "1.tau_max"
    marks: Mapping[tuple[str, int | None], Mapping[str, SetMark]]  # by student and attempt (None: that which counts)
    review: tuple[Notice, ...]
    set_for: tuple[tuple[MarkShape, str | None], ...] = ()  # each entry's code; None: of the attempt that will count


def part_label(number: int, name: str) -> str:
    return f"{number}.{name}"


def unused_mark(student: str, label: str, why: str) -> Notice:
    number, _, name = label.partition(".")
    return to_review("unused-mark", student, f"Your mark for {label} was not used: {why}.", int(number), name)


def for_other_numbers(student: str, label: str, code: str, present: Sequence[str]) -> Notice:
    if not present:
        return unused_mark(
            student, label, f"it was set for {student}'s answers to {code}, and none of them were marked"
        )
    now = " or ".join(dict.fromkeys(present))
    cure = " or ".join(f'code = "{one}"' for one in dict.fromkeys(present))
    why = f"it was set when {student} had the numbers of {code}, and they are now those of {now}"
    return unused_mark(student, label, f"{why}. If it is meant for these, write {cure} in its entry. If not, delete it")


def apply_overrides(
    shape: OverridesShape,
    exam: Exam,
    attempts: Mapping[str, Sequence[Submission]],
    roster: Collection[str],
    history: MarkHistory | None = None,
) -> Overrides:
    """`attempts` holds what each student handed in, by id."""
    changed = {name: value for name, value in msgspec.structs.asdict(shape.marking).items() if value is not None}
    grades = exam.settings.grades if shape.grades is None else shape.grades
    if len(set(grades.values())) < len(grades) and shape.grades:
        raise Refusal("two grades have the same boundary. Give each its own least percentage.", "grades")
    marking = msgspec.structs.replace(exam.marking, **changed)
    exam = replace(exam, settings=msgspec.structs.replace(exam.settings, marking=marking, grades=grades))
    if shape.marking.shortcuts is not None:
        exam = _with_shortcuts(exam, shape.marking.shortcuts)
    for number, accept in enumerate(shape.accept, 1):
        with located(f"accept {number}"):
            exam = _accepting(exam, accept)
    labels = [part_label(column.problem + 1, column.part) for column in exam.columns]
    works = (work for made in attempts.values() for one in made for work in one.works if work.shares)
    labels = list(
        dict.fromkeys([*labels, *(part_label(one.problem + 1, name) for one in works for name in one.answers)])
    )
    dropped = _dropped(shape.drop, labels)
    marks: dict[tuple[str, int | None], dict[str, SetMark]] = defaultdict(dict)
    review, set_for = [], []
    for number, mark in enumerate(shape.mark, 1):
        made = attempts.get(mark.student, ())
        code = (history or MarkHistory()).code_for(mark, _codes(made, mark.part))
        present = _codes(made, mark.part, mark.attempt)
        if code or present:
            set_for.append((mark, code or (present[0] if mark.attempt else None)))
        with located(f"mark {number}"):
            # One from an earlier sitting may name a student or a part that this one lacks.
            if code and code.upper() not in map(str.upper, present) and (present or mark.code is None):
                review.append(for_other_numbers(mark.student, mark.part, code, present))
                continue
            _check_mark(mark, labels, attempts, roster)
            if rival := marks[mark.student, mark.attempt].get(mark.part):
                if code is None or rival.code is None or rival.is_for(code):
                    raise Refusal(f"{mark.part} of {mark.student} is set twice. Delete one.")
                raise Refusal(f"{mark.part} of {mark.student} is set for two attempts. Add attempt = 1, 2 and so on.")
            if mark.part in dropped or not made:
                why = "the part is dropped" if mark.part in dropped else _NOT_MARKED
                review.append(unused_mark(mark.student, mark.part, why))
            else:
                fraction = _fraction(mark, _answered_part(mark, exam, made))
                marks[mark.student, mark.attempt][mark.part] = SetMark(fraction, mark.comment.strip(), code)
    return Overrides(exam, shape.attempt or "best", dropped, dict(marks), tuple(review), tuple(set_for))


def _codes(attempts: Sequence[Submission], label: str, attempt: int | None = None) -> list[str]:
    """Of the problem that the part `label` is in."""
    return [
        work.issued.code
        for one in attempts
        if attempt in (None, one.attempt)
        for work in one.works
        if label.startswith(f"{work.problem + 1}.")
    ]


def _with_shortcuts(exam: Exam, accepted: bool) -> Exam:
    problems = (
        replace(problem, questions={name: replace(one, shortcuts=accepted) for name, one in problem.questions.items()})
        for problem in exam.problems
    )
    return replace(exam, problems=tuple(problems))


def _accepting(exam: Exam, accept: AcceptShape) -> Exam:
    if accept.problem > len(exam.problems):
        raise Refusal(f"there is no problem {accept.problem}. The exam has {len(exam.problems)}.")
    problem = exam.problems[accept.problem - 1]
    known = dict.fromkeys(name for question in problem.questions.values() for name in question.family.methods)
    if accept.method not in known:
        raise Refusal(f'problem {problem.number} has no method "{accept.method}". {suggest(accept.method, known)}')
    questions = {
        name: replace(
            question, methods=(*question.methods, accept.method), added_methods=question.added_methods | {accept.method}
        )
        for name, question in problem.questions.items()
        if accept.method in question.family.methods and accept.method not in question.methods
    }
    amended = replace(problem, questions={**problem.questions, **questions})
    return replace(exam, problems=tuple(amended if one is problem else one for one in exam.problems))


def _dropped(drops: Sequence[DropShape], labels: Sequence[str]) -> dict[str, DropShape]:
    dropped: dict[str, DropShape] = {}
    for number, drop in enumerate(drops, 1):
        with located(f"drop {number}"):
            _check_part(drop.part, labels)
            if dropped.setdefault(drop.part, drop) is not drop:
                raise Refusal(f"{drop.part} is dropped twice. Delete one.")
    if all(label in dropped and not dropped[label].full_marks for label in labels):
        raise Refusal("every part is dropped, which leaves nothing to mark. Keep at least one.")
    return dropped


def _check_part(label: str, labels: Sequence[str]) -> None:
    if label not in labels:
        raise Refusal(f'the exam has no part "{label}". {suggest(label, labels)}')


def _check_mark(mark: MarkShape, labels: Sequence[str], marked: Collection[str], roster: Collection[str]) -> None:
    if mark.student not in marked and mark.student not in roster:
        ids = dict.fromkeys([*marked, *roster])
        cure = suggest(mark.student, ids)
        if len(ids) > _FEW and not cure.endswith("?"):
            cure = "Copy the id from grades.csv."
        raise Refusal(f'there is no student "{mark.student}". {cure}')
    _check_part(mark.part, labels)
    if (mark.points is None) == (mark.fraction is None):
        raise Refusal("give either points or a fraction.")


def _answered_part(mark: MarkShape, exam: Exam, attempts: Sequence[Submission]) -> Part:
    if mark.attempt:
        attempts = [one for one in attempts if one.attempt == mark.attempt]
        if not attempts:
            raise Refusal(f"{mark.student} has no finished attempt {mark.attempt}. Correct it, or leave it out.")
    asked = [
        (part_label(work.problem + 1, part.name), part)
        for submission in attempts
        for work in submission.works
        for part in work.question(exam).parts
    ]
    parts = [part for label, part in asked if label == mark.part]
    if not parts:
        raise Refusal(f"{mark.student} was not asked for {mark.part}. {suggest(mark.part, dict(asked))}")
    if mark.points is not None and any(not math.isclose(part.points, parts[0].points) for part in parts):
        raise Refusal(
            f"{mark.part} has other points in each attempt of {mark.student}. Add attempt = 1, or 2, and so on."
        )
    return parts[0]


def _fraction(mark: MarkShape, part: Part) -> float:
    if mark.points is None:
        return mark.fraction or 0.0
    if mark.points > part.points + _ROUNDING:
        raise Refusal(f"{mark.part} is worth {round(part.points, 2):g} points, not {mark.points:g}. Give at most that.")
    return 1.0 if mark.points and mark.points >= part.points - _ROUNDING else mark.points / part.points
