"""Made-up students whom `check` puts through the real marking: right ones, wrong ones and ones who work no formula."""

import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from generator.variants.fairness import shows
from grader.marking.effort import as_shown, copies_a_given, printed_givens
from grader.marking.rules import mark_problem
from grader.marking.verdicts import Mark
from mechexam.commands.check.findings import NonWorkerFindings
from mechexam.commands.made_up_answers import answers_along, model_answers
from reference.exam.answer_key import Solved
from reference.exam.codes import Chance
from reference.exam.exam_file import Marking
from reference.exam.parts import CalculatedPart
from reference.typed.answer import Answer

_BEYOND = 0.02  # past the end of the highest range
_PLAYED = 100  # variants for each of them, which puts a share within a few percent
_OFTEN = 0.5
_SCATTER = [10 ** (step / 100) for step in range(-15, 16)]  # of a typical size: ±40 %
_INVENTED = [float(f"{digits}e{power}") for digits in range(10, 100) for power in range(-2, 6)]

Habit = Callable[[Solved, CalculatedPart, Chance], float]


def mark_own_answers(solved: Solved, marking: Marking, turn: int) -> tuple[int, list[str]]:
    """Mark made-up answers to one variant, and return a pair: how many were marked, and the faults that the marks show.

    `turn` picks the method and the mistake that are tried, so that they take turns.
    """
    solved = Solved(solved.question, solved.given, marking.tolerance)
    answerable = {*solved.question.asked_steps, *model_answers(solved)}

    def marks(typed: Mapping[str, str]) -> list[Mark]:
        answers = {name: Answer(text, _as_cell(text)) for name, text in typed.items()}
        return [mark for mark in mark_problem(solved, answers, marking).marks if mark.part.name in answerable]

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
            end = max((end for span in solved.accepted(part.name) for end in (span.low, span.high)), key=abs)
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
            steps = solved.question.family.steps
            doubted = ((mark.part.name, mark.value) for mark in mistaken if mark.doubt)
            is_hidden |= any(copies_a_given(solved, steps[name], value) for name, value in doubted)
            if not (is_hidden or any(slip.name == way.name for mark in mistaken for slip in mark.slips)):
                faults.append(f"A student who goes wrong by {way.name} is not told so.")
    return count, faults


def _as_cell(text: str) -> float | None:
    """Return the number that a spreadsheet's cell would hold for `text`, or None if it would hold no number.

    `text` can be read in one way only.
    """
    return float(text) if text.lstrip("-")[:1].isdigit() and text[-1].isdigit() and "/" not in text else None


def play_non_workers(variants: Sequence[Solved], marking: Marking) -> list[NonWorkerFindings]:
    """Return the scores of three made-up students who do no work.

    One invents numbers, one copies givens, and one knows typical sizes.
    """
    typical = {
        part.name: statistics.median(_number(solved, part) for solved in variants)
        for part in variants[0].question.calculated
        if part.input.kind == "number"
    }

    def copy_a_given(solved: Solved, part: CalculatedPart, chance: Chance) -> float:
        return chance.pick([[value / unit.factor for value, unit in printed_givens(solved).values()] or [0.0]])[0]

    habits: dict[str, Habit] = {
        "invents-numbers": lambda solved, part, chance: chance.pick([_INVENTED])[0],
        "copies-givens": copy_a_given,
        "knows-typical-sizes": lambda solved, part, chance: typical[part.name] * chance.pick([_SCATTER])[0],
    }
    return [_play(name, habit, variants[:_PLAYED], marking) for name, habit in habits.items()]


def copyable(variants: Sequence[Solved]) -> Iterator[str]:
    """Yield a warning for each part whose answer, in most variants, equals a given or an earlier box."""
    question = variants[0].question
    order = [step.name for step in variants[0].route(next(iter(variants[0].values))).steps]
    numeric = sorted(
        (part for part in question.calculated if part.input.kind == "number"), key=lambda p: order.index(p.name)
    )
    for place, part in enumerate(numeric):
        sources: Counter[str] = Counter()
        copied = 0
        for solved in variants:
            boxes = {box.name: (_number(solved, box) * box.step.unit.factor, box.step.unit) for box in numeric[:place]}
            same = [
                name
                for name, number in (printed_givens(solved) | boxes).items()
                for shown in as_shown([number], part.step.unit)
                if part.fits(
                    math.copysign(shown, _number(solved, part)) * part.step.unit.factor, solved.accepted(part.name)[0]
                )
            ]
            sources.update(set(same))
            copied += bool(same)
        if copied > _OFTEN * len(variants):
            names = " or ".join(name for name, count in sources.most_common(3) if count > copied / 10)
            share = copied / len(variants)
            yield f"{part.name} can be copied from {names} in {share:.0%} of the variants. Give it a small weight."


def _play(name: str, habit: Habit, variants: Sequence[Solved], marking: Marking) -> NonWorkerFindings:
    chance = Chance(name)
    earned = followed = 0.0
    for solved in variants:
        parts = solved.question.parts
        answers = {part.name: _answer(habit, solved, part, chance) for part in solved.question.calculated}
        for mark in mark_problem(Solved(solved.question, solved.given, marking.tolerance), answers, marking).marks:
            share = mark.fraction * mark.part.points / sum(part.points for part in parts) / len(variants)
            earned += share
            followed += share * (mark.verdict == "follow-through")
    return NonWorkerFindings(name, earned, followed)


def _answer(habit: Habit, solved: Solved, part: CalculatedPart, chance: Chance) -> Answer:
    if part.input.kind == "choice":
        return Answer(chance.pick([solved.options(part.step) or [""]])[0])
    number = habit(solved, part, chance)
    text = f"{number:.0f}" if part.step.kind.is_exact and abs(number) >= 10 else f"{number:.3g}"
    return Answer(text, float(text))


def _number(solved: Solved, part: CalculatedPart) -> float:
    value = solved.first[part.name]
    assert isinstance(value, float)
    return value / part.step.unit.factor
