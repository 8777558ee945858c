"""Answers that fit another variant and not the student's own.

In a large class almost any number fits somebody's variant, and an answer carried through correctly fits in its later
parts too. So the same answers are also tried on decoys, variants that nobody was given, and a fit is reported only if
the decoys show that chance would hardly give one as good anywhere in the class.
"""

import math
import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

from grader.insights.unexplained import Missed
from grader.intake.class_list import who
from grader.intake.submission import Answers
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.key import Issued, Key
from reference.exam.model import Exam, Question
from reference.family.givens import Quantity
from reference.solver.steps import derive, derived_givens, first_broken

_MOST_BY_CHANCE = 0.1
_CLOSE = 0.01
_CROWD = 50  # so many alike are a shared mistake, and leaving them out keeps the work linear
_DECOYS_AT_ONCE, _MOST_DECOYS = 2000, 20_000
_MOST_TRIES = 150_000
_Cell = tuple[int, ...]


class HeldProblem(NamedTuple):
    """A problem that answers may have come from."""

    holder: str  # who had it, in words
    problem: int  # its index in the exam
    issued: Issued


class Fit(NamedTuple):
    """How well a student's answers to one problem fit another variant."""

    problem: int
    parts: tuple[str, ...]
    miss: float  # the largest, as a share of the other variant's value


class OtherVariant(NamedTuple):
    """A student whose answers fit the variant that someone else had."""

    student: str
    holder: str
    fits: tuple[Fit, ...]
    by_chance: float  # how many fits as good as this a class like this one would show by coincidence


def held_problems(key: Key, answers: Answers) -> Iterator[HeldProblem]:
    """Yield each problem that a student answered, with its givens and who had it.

    For an exam on paper, also yield the problems of the papers that nobody handed in.
    """
    seen = set()
    for submission in answers.submissions:
        for work in submission.works:
            if (submission.id, work.issued.code) not in seen:
                seen.add((submission.id, work.issued.code))
                yield HeldProblem(who(submission.id, submission.name), work.problem, work.issued)
    taken = {submission.variant for submission in answers.submissions}
    for variant in () if answers.from_moodle else key.variants:
        if variant.code not in taken:
            holder = who(variant.student, variant.name) if variant.student else f"spare paper {variant.code}"
            yield from (HeldProblem(holder, index, issued) for index, issued in enumerate(variant.problems))


def find_other_variants(missed: Iterable[Missed], issued: Iterable[HeldProblem], exam: Exam) -> list[OtherVariant]:
    """Return the students whose unexplained answers fit another variant better than by chance, the clearest first."""
    suspects: dict[tuple[int, str], list[Missed]] = defaultdict(list)
    for suspect in missed:
        asked = sum(
            part.input.kind == "number" for part in exam.problems[suspect.problem].questions[suspect.family].calculated
        )
        # Two steps in a row often say no more than one, so three are wanted wherever three are asked.
        if len(suspect.numbers) >= (3 if asked > 2 else 2):
            suspects[suspect.problem, suspect.family].append(suspect)
    pools: dict[tuple[int, str], list[HeldProblem]] = defaultdict(list)
    for source in issued:
        pools[source.problem, source.issued.family].append(source)
    allowance = _MOST_BY_CHANCE / max(1, len(suspects))  # each problem is another chance of a coincidence
    found: dict[tuple[str, str], list[tuple[Fit, float, int]]] = defaultdict(list)
    for (problem, family), answers in suspects.items():
        pool = pools[problem, family]
        for pair, fit, by_chance in _fits(exam.problems[problem].questions[family], answers, pool, allowance):
            found[pair].append((fit, by_chance, len(pool)))
    hints = []
    for (student, holder), fits in found.items():
        # Each further problem must fit the same paper, which is one of the whole pool.
        by_chance = math.prod(min(1.0, each / pool) for _, each, pool in fits) * max(pool for _, _, pool in fits)
        if by_chance <= allowance:
            hints.append(
                OtherVariant(student, holder, tuple(sorted(fit for fit, _, _ in fits)), by_chance * len(suspects))
            )
    return sorted(hints, key=lambda hint: (hint.by_chance, hint.student))


def _fits(
    question: Question, answers: Sequence[Missed], pool: Sequence[HeldProblem], allowance: float
) -> Iterator[tuple[tuple[str, str], Fit, float]]:
    grid = _Grid(answers)
    issued = [(source, solved) for source in pool if (solved := _solved(question, source.issued.given))]
    real = [
        ((suspect.student, source.holder), fit)
        for source, solved in issued
        for suspect, fit in grid.fitting(solved)
        if suspect.code != source.issued.code
    ]
    supply = _decoys(question, [solved for _, solved in issued])
    decoys, coincidences = 0, [1] * len(real)  # one is assumed, since no number of decoys shows that there are none

    def is_open(count: int) -> bool:
        """Return whether more made-up variants must be tried to tell if a fit to another variant is mere chance.

        `count` is one more than the number of equally close fits that the made-up variants have given so far.
        """
        return not decoys or allowance * decoys < count * len(pool) <= allowance * _MOST_DECOYS

    while any(map(is_open, coincidences)):
        batch = [grid.fitting(decoy) for decoy in islice(supply, _DECOYS_AT_ONCE)]
        if not batch:
            break
        decoys += len(batch)
        chance = [fit for fits in batch for _, fit in fits]
        misses = {size: sorted(found.miss for found in chance if len(found.parts) >= size) for size in grid.sizes}
        for index, (_, fit) in enumerate(real):
            coincidences[index] += bisect_right(misses[len(fit.parts)], fit.miss)
    for (pair, fit), count in zip(real, coincidences, strict=True):
        yield pair, fit, count * len(pool) / decoys if decoys else math.inf


class _Grid:
    """Answers filed by their first two numbers, so that a variant is compared only with those near its own."""

    def __init__(self, answers: Iterable[Missed]) -> None:
        self._cells: dict[tuple[str, ...], dict[_Cell, list[Missed]]] = defaultdict(lambda: defaultdict(list))
        for suspect in answers:
            cells = self._cells[tuple(number.part for number in suspect.numbers)]
            around = [(index - 1, index, index + 1) for index in _cell([number.value for number in suspect.numbers])]
            for cell in product(*around):
                cells[cell].append(suspect)
        self.sizes = set(map(len, self._cells))

    def fitting(self, solved: Solved) -> Iterable[tuple[Missed, Fit]]:
        """Return a pair for each student whose unexplained answers are near the right values of the variant `solved`.

        The pair holds those answers, and how near they are by the method that fits best.
        """
        best: dict[str, tuple[Missed, Fit]] = {}
        for values, (parts, cells) in product(solved.values.values(), self._cells.items()):
            right = [value for part in parts if isinstance(value := values[part], float) and value]
            near = cells.get(_cell(right), ()) if len(right) == len(parts) else ()
            for suspect in near if len(near) <= _CROWD else ():
                miss = max(
                    abs(abs(typed.value / value) - 1) for typed, value in zip(suspect.numbers, right, strict=True)
                )
                if miss <= (best[suspect.student][1].miss if suspect.student in best else _CLOSE):
                    best[suspect.student] = suspect, Fit(suspect.problem, parts, miss)
        return best.values()


def _cell(values: Sequence[float]) -> _Cell:
    return math.floor(math.log(abs(values[0])) / _CLOSE), math.floor(math.log(abs(values[1])) / _CLOSE)


def _solved(question: Question, given: Mapping[str, Quantity]) -> Solved | None:
    try:
        return Solved(question, given)
    except Refusal:
        return None


def _decoys(question: Question, issued: Sequence[Solved]) -> Iterator[Solved]:
    """Yield made-up variants that nobody got, as realistic as the issued ones.

    Each given comes from another issued variant.
    """
    rules = [
        rule for rule in question.family.realistic if not any(first_broken([rule], variant.first) for variant in issued)
    ]
    derived = derived_givens(question.givens)
    free = [name for name, given in question.givens.items() if not given.formula]
    pick = random.Random(0).choice
    for _ in range(_MOST_TRIES):
        given = {name: pick(issued).given[name] for name in free}
        try:
            if first_broken(rules, derive(derived, given)):
                continue
            solved = Solved(question, given)
        except Refusal:
            continue
        if not first_broken(rules, solved.first):
            yield solved
