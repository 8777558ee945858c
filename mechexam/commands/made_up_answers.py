"""Answers as students would type them, for a family's check of its own marking and for the demo's made-up class."""

from collections.abc import Callable
from pathlib import Path

from reference.exam.answer_key import Solved
from reference.exam.key import read_key
from reference.family.model import Route
from reference.files.table import csv_file
from reference.formulas.formula import Values
from reference.solver.steps import work

Habit = Callable[[Solved, int], dict[str, str]]


def answers_along(solved: Solved, route: Route, pinned: Values | None = None) -> dict[str, str]:
    """Return the text that a student who follows `route` types for each part, by part name.

    The student takes the `pinned` values for some steps.
    """
    values, _ = work(route, solved.inputs | dict(pinned or {}))
    parts = (part for part in solved.question.calculated if part.name in values)
    return {part.name: part.step.kind.type_out(values[part.name]) for part in parts} | model_answers(solved)


def model_answers(solved: Solved) -> dict[str, str]:
    """Return the model answer of each independent part that has one, by part name."""
    return {part.name: answer for part in solved.question.independent if (answer := part.model_answer(solved))}


def made_up_answers(folder: Path) -> bytes:
    """Return the answer spreadsheet of a made-up class for the build in `folder`, as CSV."""
    key, exam = read_key(folder)
    rows: list[list[str | None]] = [["id", "name", "variant", *(column.header for column in exam.columns)]]
    for row, variant in enumerate(key.variants):
        typed = []
        for index, (problem, issued) in enumerate(zip(exam.problems, variant.problems, strict=True)):
            habit = _HABITS[(row // 2 + row % 2 * (index + 2)) % len(_HABITS)] if row else _right
            typed.append(habit(Solved(problem.questions[issued.family], issued.given), row))
        cells = [typed[column.problem].get(column.part, "") for column in exam.columns]
        rows.append([variant.student, variant.name, variant.code, *cells])
    return csv_file(rows)


def _right(solved: Solved, row: int) -> dict[str, str]:
    return answers_along(solved, solved.route(list(solved.values)[row % len(solved.values)]))


def _with_commas_and_units(solved: Solved, row: int) -> dict[str, str]:
    steps = solved.question.family.steps
    return {
        name: f"{text.replace('.', ',')} {steps[name].unit.printed}".strip()
        for name, text in _right(solved, row).items()
    }


def _mistaken(solved: Solved, row: int) -> dict[str, str]:
    return answers_along(solved, solved.wrong_ways[0].route)


def _slip_carried_on(solved: Solved, row: int) -> dict[str, str]:
    first = solved.question.ask[0]
    slipped = solved.first[first]
    assert isinstance(slipped, float)
    return answers_along(solved, solved.route(next(iter(solved.values))), {first: 1.17 * slipped})


def _unfinished(solved: Solved, row: int) -> dict[str, str]:
    first, second, *_ = solved.question.ask
    right = _right(solved, row)
    return {first: right[first], second: f"{right[second]} or 120"}


_HABITS: list[Habit] = [_right, _with_commas_and_units, _mistaken, _right, _slip_carried_on, _unfinished]
