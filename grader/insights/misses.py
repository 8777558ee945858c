"""Problems with an unexplained answer, kept for comparing across the class."""

from collections.abc import Iterator
from typing import NamedTuple

from grader.marking.points import Script
from grader.marking.verdicts import Mark


class TypedNumber(NamedTuple):
    part: str
    value: float  # in base units, and never 0
    ratios: dict[str, float]  # to the right value by each accepted method; empty if a rule explains the answer


class Missed(NamedTuple):
    """A problem in which at least one number is unexplained, with all the numbers given in it."""

    student: str
    problem: int  # its index in the exam
    family: str
    code: str
    numbers: tuple[TypedNumber, ...]


def missed_in(script: Script) -> Iterator[Missed]:
    for problem in script.problems:
        numbers = tuple(
            TypedNumber(mark.part.name, mark.value, _ratios(mark.value, mark) if mark.verdict == "wrong" else {})
            for mark in problem.marked.marks
            if isinstance(mark.value, float) and mark.value
        )
        if any(number.ratios for number in numbers):
            work = problem.work
            yield Missed(script.submission.id, work.problem, work.issued.family, work.issued.code, numbers)


def _ratios(value: float, mark: Mark) -> dict[str, float]:
    either_sign = mark.part.input.sign == "magnitude"
    return {
        method: abs(value / right.value) if either_sign else value / right.value
        for method, right in mark.right.items()
        if isinstance(right.value, float) and right.value
    }
