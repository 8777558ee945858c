"""A family's own right and wrong answers, put through the real marking."""

from collections.abc import Mapping

from generator.variants.fairness import shows
from grader.marking.effort import copies_a_given
from grader.marking.rules import mark_problem
from grader.marking.verdicts import Mark
from mechexam.commands.made_up_answers import answers_along
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking
from reference.typed.answer import Answer

_BEYOND = 0.02  # past the end of the highest range


def mark_own_answers(solved: Solved, marking: Marking, turn: int) -> tuple[int, list[str]]:
    """How many answers were marked, and the faults. The methods and the mistakes take turns."""
    solved = Solved(solved.question, solved.given, marking.tolerance)

    without_answer = {part.name for part in solved.question.independent if not part.model_answer(solved)}

    def marks(typed: Mapping[str, str]) -> tuple[Mark, ...]:
        answers = {name: Answer(text, _number(text)) for name, text in typed.items()}
        return tuple(
            mark for mark in mark_problem(solved, answers, marking).marks if mark.part.name not in without_answer
        )

    method = list(solved.values)[turn % len(solved.values)]
    right = marks(answers_along(solved, solved.route(method)))
    faults = [
        f"The right {mark.part.name} by {method} is marked {mark.verdict}."
        for mark in right
        if mark.verdict != "correct"
    ]
    beyond = {}
    for part in solved.question.calculated:
        if part.input.kind == "number":
            end = max((end for one in solved.accepted(part.name) for end in (one.low, one.high)), key=abs)
            beyond[part.name] = part.step.kind.type_out(end * (1 + _BEYOND) or 1.0)
    faults += [
        f"A wrong {mark.part.name} is marked correct."
        for mark in marks(beyond)
        if mark.verdict == "correct" and not mark.from_own_size
    ]
    count = len(right) + len(beyond)
    if solved.wrong_ways:
        way = solved.wrong_ways[turn % len(solved.wrong_ways)]
        if shows(solved, way):
            mistaken = marks(answers_along(solved, way.route))
            count += len(mistaken)
            # Shortcuts take no part in drawing, so a mistake may happen to give what one of them does.
            is_hidden = all(mark.verdict == "correct" for mark in mistaken) and any(mark.shortcut for mark in mistaken)
            # Or what a given is, and then it goes to review.
            is_hidden |= any(
                mark.doubt
                and isinstance(mark.value, float)
                and copies_a_given(solved, solved.question.family.steps[mark.part.name], mark.value)
                for mark in mistaken
            )
            if not (is_hidden or any(slip.name == way.name for mark in mistaken for slip in mark.slips)):
                faults.append(f"A student who goes wrong by {way.name} is not told so.")
    return count, faults


def _number(text: str) -> float | None:
    """As a numeric cell, which has one reading only."""
    return float(text) if text.lstrip("-")[:1].isdigit() and text[-1].isdigit() and "/" not in text else None
