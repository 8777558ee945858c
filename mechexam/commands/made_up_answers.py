"""Answers as a student would type them, for the demo and for a family's check of its own marking."""

from reference.exam.answer_key import Solved
from reference.family.model import Route
from reference.formulas.formula import Values
from reference.solver.steps import work


def answers_along(solved: Solved, route: Route, pinned: Values | None = None) -> dict[str, str]:
    """What a student types for each part, if they follow `route` and take the `pinned` values for some steps."""
    values, _ = work(route, solved.inputs | dict(pinned or {}))
    parts = (part for part in solved.question.calculated if part.name in values)
    return {part.name: part.step.kind.type_out(values[part.name]) for part in parts} | model_answers(solved)


def model_answers(solved: Solved) -> dict[str, str]:
    """The model answer of each independent part that has one."""
    return {part.name: answer for part in solved.question.independent if (answer := part.model_answer(solved))}
