"""Answers as a student would type them, for the demo and for a family's check of its own marking."""

from reference.exam.answer_key import Solved
from reference.family.model import Route
from reference.solver.steps import work


def answers_along(solved: Solved, route: Route) -> dict[str, str]:
    values, _ = work(route, solved.inputs)
    return {
        part.name: part.step.kind.type_out(values[part.name]) for part in solved.question.parts if part.name in values
    }
