"""How the class did on each part and problem."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from grader.marking.overrides import part_label
from grader.marking.verdicts import Verdict
from grader.results import PartResult, StudentResult

FEWEST_TO_CORRELATE = 3  # two points always lie on a line


@dataclass(frozen=True, slots=True)
class PartStatistics:
    """The statistics of one part."""

    number: int  # of the problem
    family: str
    name: str
    students: int
    difficulty: float  # the mean share of the part that was earned, so that 1 is easy
    discrimination: float | None  # the correlation of that share with the points for everything else
    verdicts: Counter[Verdict]
    dropped: bool

    @property
    def label(self) -> str:
        """The part's number and name, such as 1.tau_max."""
        return part_label(self.number, self.name)


@dataclass(frozen=True, slots=True)
class MistakeStatistics:
    """How many students made one mistake."""

    number: int  # of the problem
    family: str
    name: str
    parts: tuple[str, ...]  # at which it was charged
    students: int


def took_part(student: StudentResult) -> bool:
    """Return whether a student answered any part, or has a manual mark.

    An empty row is more likely an absence than a result, and would inflate every correlation.
    """
    return any(part.verdict != "blank" or part.overridden for problem in student.problems for part in problem.parts)


def part_statistics(students: Sequence[StudentResult]) -> list[PartStatistics]:
    """Return the statistics of each part, in the exam's order. Each family of a problem has its own."""
    columns: dict[tuple[int, str, str], list[tuple[PartResult, float]]] = defaultdict(list)
    for student in students:
        for problem in student.problems:
            for part in problem.parts:
                columns[problem.number, problem.family, part.name].append((part, student.points - part.points))
    found = []
    for (number, family, _), column in sorted(columns.items(), key=lambda item: item[0][:2]):
        parts = [part for part, _ in column]
        fractions = [part.fraction for part in parts]
        found.append(
            PartStatistics(
                number,
                family,
                parts[0].name,
                len(parts),
                statistics.fmean(fractions),
                _correlation(fractions, [round(rest, 4) for _, rest in column]),
                Counter(part.verdict for part in parts),
                parts[0].dropped,
            )
        )
    return found


def methods_used(students: Sequence[StudentResult]) -> dict[tuple[int, str], Counter[str | None]]:
    """Return how many students used each method, by (problem number, family)."""
    used: dict[tuple[int, str], Counter[str | None]] = defaultdict(Counter)
    for student in students:
        for problem in student.problems:
            used[problem.number, problem.family][problem.method] += 1
    return dict(sorted(used.items()))


def mistakes_made(students: Sequence[StudentResult]) -> list[MistakeStatistics]:
    """Return the mistakes that students made, the commonest first. A student counts once for each mistake that fits."""
    made: dict[tuple[int, str, str], list[tuple[str, str]]] = defaultdict(list)
    for student in students:
        for problem in student.problems:
            for part in (part for part in problem.parts if part.verdict == "mistake"):
                for name in part.mistakes:
                    made[problem.number, problem.family, name].append((student.id, part.name))
    found = [
        MistakeStatistics(*mistake, tuple(dict.fromkeys(part for _, part in cases)), len(dict(cases)))
        for mistake, cases in sorted(made.items())
    ]
    return sorted(found, key=lambda mistake: -mistake.students)


def _correlation(fractions: Sequence[float], rest: Sequence[float]) -> float | None:
    if len(fractions) < FEWEST_TO_CORRELATE or len(set(fractions)) == 1 or len(set(rest)) == 1:
        return None
    return statistics.correlation(fractions, rest)
