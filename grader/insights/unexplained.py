"""The answers that no rule explains, and groups of students whose answers are wrong by the same factor."""

import math
import statistics
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from grader.marking.points import Script
from grader.marking.verdicts import Mark

# The width of a cluster as a share of its ratio, and the fewest students in it. A wrong factor gives the same ratio in
# every variant, and another method gives one that shifts a little with the dimensions.
_WIDTHS = ((0.02, 3), (0.08, 5))
_SURROUNDINGS = 25  # times its width: a cluster must stand out from the answers that lie this near
_LEAST_SHARE = 0.1  # of a part's unexplained answers
_CHANCE = 0.02


class TypedNumber(NamedTuple):
    """One number that a student gave."""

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
    """Yield the problems of a script in which at least one number is unexplained."""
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


class Cluster(NamedTuple):
    """Students whose unexplained answers to one part are the same multiple of their own right values."""

    problem: int  # its index in the exam
    family: str
    part: str
    method: str  # whose right value the ratios are to
    ratio: float  # the median
    low: float
    high: float
    students: tuple[str, ...]
    unexplained: int  # answers to this part in all


def find_clusters(missed: Iterable[Missed]) -> list[Cluster]:
    """Return the groups of students who are wrong by the same factor, the largest first."""
    parts: dict[tuple[int, str, str], dict[str, Mapping[str, float]]] = defaultdict(dict)
    for problem in missed:
        for number in problem.numbers:
            if number.ratios:
                parts[problem.problem, problem.family, number.part][problem.student] = number.ratios
    clusters = []
    for place, left in parts.items():
        total = len(left)
        while found := min(_candidates(left, total), default=None):
            *_, method, students = found
            ratios = [left.pop(student)[method] for student in students]
            spread = statistics.median(ratios), min(ratios), max(ratios)
            clusters.append(Cluster(*place, method, *spread, tuple(sorted(students)), total))
    return sorted(clusters, key=lambda cluster: (-len(cluster.students), cluster.problem))


class _Candidate(NamedTuple):
    """A possible cluster. Of two candidates, the one that sorts first is the better."""

    log_chance: float
    width: float
    method: str
    students: list[str]


def _candidates(answers: Mapping[str, Mapping[str, float]], total: int) -> Iterator[_Candidate]:
    """Yield groups of students whose answers to one part are wrong by nearly the same factor.

    `answers` has each answer divided by the right value, by student and method. `total` is the number of
    students whose answer has no explanation. For each method and sign, the largest group is taken whose factors lie
    within 2 %, and the largest within 8 %. A group that chance could explain is left out.
    """
    lines: dict[tuple[str, bool], list[tuple[float, str]]] = defaultdict(list)
    for student, ratios in answers.items():
        for method, ratio in ratios.items():
            lines[method, ratio > 0].append((math.log(abs(ratio)), student))
    for (method, _), line in lines.items():
        line.sort()
        logs = [log for log, _ in line]
        for width, fewest in _WIDTHS:
            size, start = max((bisect_right(logs, log + width) - index, index) for index, log in enumerate(logs))
            middle, reach = logs[start] + width / 2, _SURROUNDINGS * width / 2
            near = bisect_right(logs, middle + reach) - bisect_left(logs, middle - reach)
            if size >= max(fewest, _LEAST_SHARE * total):
                chance = _log_chance(size, near) + math.log(total)
                if chance < math.log(_CHANCE):
                    students = [student for _, student in line[start : start + size]]
                    yield _Candidate(chance, logs[start + size - 1] - logs[start], method, students)


def _log_chance(size: int, near: int) -> float:
    """Return the logarithm of the chance that a window holds `size` of the `near` answers, if those were spread evenly.

    The window starts at one of the answers.
    """
    others, inside = near - 1, 1 / _SURROUNDINGS
    terms = [
        math.lgamma(others + 1)
        - math.lgamma(count + 1)
        - math.lgamma(others - count + 1)
        + count * math.log(inside)
        + (others - count) * math.log1p(-inside)
        for count in range(size - 1, near)
    ]
    largest = max(terms)
    return largest + math.log(sum(math.exp(term - largest) for term in terms))
