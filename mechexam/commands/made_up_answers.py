"""Answers as a student would type them, for the demo and for a family's check of its own marking."""

from reference.exam.answer_key import Solved
from reference.family.model import Route
from reference.solver.steps import work


def answers_along(solved: Solved, route: Route) -> dict[str, str]:
    """What a student who follows `route` types for each part. An independent part gets its model answer."""
    values, _ = work(route, solved.inputs)
    calculated = (part for part in solved.question.calculated if part.name in values)
    return {part.name: part.step.kind.type_out(values[part.name]) for part in calculated} | {
        part.name: part.model_answer(solved) for part in solved.question.independent
    }
