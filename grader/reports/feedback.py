"""What a student is told: the entry in results.json, and the feedback page."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from generator.compose.amounts import amount, last_place, points_text, usual_digits
from generator.compose.composer import Composer
from grader.marking.points import ScoredPart, ScoredProblem, Script, grade_for
from grader.marking.verdicts import Mark
from grader.reports.reasons import reasons
from grader.results import MoodleResult, PartResult, ProblemResult, StudentResult
from reference.answers.accepted import Accepted
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.model import Exam
from reference.exam.parts import CalculatedPart, IndependentPart, Part
from reference.family.model import Step
from reference.staging import file_stem
from templates.model.document import Statement, Text, WorkedSolution
from templates.model.maths import Amount
from templates.writers.dialects import PLAIN
from templates.writers.environment import environment

FEEDBACK_FOLDER = "feedback"
_DECIMALS = 6  # enough for any sum of thirds to come out right, and free of a float's noise
_SHOWN = 300  # characters of an answer; the longest that is read has 200


class PartView(NamedTuple):
    """All that a student is shown about one part."""

    result: PartResult
    label: Text
    symbol: Text
    typed: str
    status: str  # the verdict, or what the lecturer did
    reasons: list[Text]
    right: Text
    accepted: Text  # the ranges, of a number that has any
    is_plainly_right: bool


@dataclass(frozen=True, slots=True)
class ProblemView:
    """All that a student is shown about one problem."""

    result: ProblemResult
    title: str
    parts: list[PartView]
    notes: list[Text]
    statement: Statement | None
    solution: WorkedSolution | None


class Feedback:
    """Makes the feedback for one exam. Use one for the whole class, since it remembers what all pages share."""

    def __init__(self, exam: Exam) -> None:
        self._exam = exam
        self._composer = cache(Composer)
        self._template = environment("html").get_template("feedback.html.j2")

    def on(self, script: Script, moodle: MoodleResult | None) -> tuple[StudentResult, str]:
        """A student's result, and the HTML of their feedback page."""
        exam, (result, problems) = self._exam, self.told(script, moodle)
        page = self._template.render(
            lang=exam.language.code,
            title=f"{exam.title}: {result.name or result.id}",
            exam=exam.settings,
            words=exam.language.tables,
            phrase=exam.language.phrase,
            number=lambda points: points_text(points, exam.language.decimal),
            student=result,
            problems=problems,
        )
        return result, page

    def told(self, script: Script, moodle: MoodleResult | None) -> tuple[StudentResult, list[ProblemView]]:
        """A student's result, and all that they are shown about each problem, for any format."""
        exam, student = self._exam, script.submission
        problems = [self._problem(problem) for problem in script.problems]
        result = StudentResult(
            id=student.id,
            name=student.name,
            email=student.email,
            variant=student.variant,
            points=round(script.points, _DECIMALS),
            max_points=round(script.max_points, _DECIMALS),
            percent=script.percent,
            grade=grade_for(script.percent, exam.settings.grades),
            page=f"{FEEDBACK_FOLDER}/{file_stem(student.id)}.html",
            problems=tuple(problem.result for problem in problems),
            moodle=moodle,
        )
        return result, problems

    def _problem(self, problem: ScoredProblem) -> ProblemView:
        marked, issued = problem.marked, problem.work.issued
        question = marked.question
        composer = self._composer(question)
        solved = marked.solved
        parts = [part_view(part, problem, composer, solved) for part in problem.parts]
        result = ProblemResult(
            number=problem.number,
            family=issued.family,
            code=issued.code,
            method=marked.method,
            mixes_methods=marked.mixes_methods,
            points=round(problem.points, _DECIMALS),
            max_points=round(problem.max_points, _DECIMALS),
            parts=tuple(part.result for part in parts),
        )
        phrase = question.wording.language.phrase
        notes = []
        if marked.method and _tells_methods_apart(problem):
            notes.append(phrase("feedback", "method", method=question.wording.method(marked.method)))
        if marked.mixes_methods:
            notes.append(phrase("feedback", "mixed"))
        worked = _worked(composer, solved, problem)
        return ProblemView(result, question.title, parts, [composer.text(note, solved) for note in notes], *worked)


def _tells_methods_apart(problem: ScoredProblem) -> bool:
    telling = (mark for mark in problem.marked.marks if mark.fits and not mark.shortcut)
    return any(len({right.value for right in mark.right.values()}) > 1 for mark in telling)


def _worked(
    composer: Composer, solved: Solved | None, problem: ScoredProblem
) -> tuple[Statement, WorkedSolution] | tuple[None, None]:
    """A problem's statement and solution, or None for both if a damaged key's givens can't be drawn or looked up."""
    if solved is None:
        return None, None
    try:
        statement = composer.statement(solved, problem.number, problem.work.issued.code)
        return statement, composer.solution(solved, problem.marked.method)
    except Refusal:
        return None, None


def part_view(part: ScoredPart, problem: ScoredProblem, composer: Composer, solved: Solved | None) -> PartView:
    """All that a student is shown about one marked part."""
    mark, asked = part.mark, part.mark.part
    sentences = [composer.text(sentence, solved) for sentence in reasons(part, problem.marked)]
    mistakes = tuple(dict.fromkeys(slip.name for slip in mark.slips))
    result = PartResult(
        name=asked.name,
        typed=mark.typed,
        verdict=mark.verdict,
        fraction=part.fraction,
        points=round(part.points, _DECIMALS),
        max_points=round(part.max_points, _DECIMALS),
        mistake=", ".join(mistakes) or None,
        mistakes=mistakes,
        feedback=" ".join([*map(PLAIN.write, sentences), part.comment]).strip(),
        overridden=part.overridden,
        dropped=part.dropped,
        comment=part.comment,
        shortcuts=mark.shortcut.shortcuts if mark.shortcut else (),
        marker=part.manual and part.manual.author,
        read_by="machine" if problem.work.answers[asked.name].is_read_by_machine else "person",
        not_accepted=mark.verdict == "unreadable" and part.is_decided and not (part.overridden or part.dropped),
    )
    right = accepted = Text()
    if isinstance(asked, IndependentPart) and solved:
        right = composer.model_answer(asked, solved)
    elif isinstance(asked, CalculatedPart) and solved and (method := _own_method(mark, problem)):
        right = composer.amount(asked.step, mark.right[method].value)
        accepted = Text() if asked.input.is_exact else _ranges(composer, asked.step, solved.accepted(asked.name))
    return PartView(
        result,
        *label_and_symbol(composer, asked, solved),
        mark.typed if len(mark.typed) <= _SHOWN else mark.typed[:_SHOWN] + "…",
        status_of(result),
        sentences,
        right,
        accepted,
        status_of(result) == "correct" and not (mark.shortcut or mark.from_own_size or problem.marked.mixes_methods),
    )


def _ranges(composer: Composer, step: Step, accepted: Iterable[Accepted]) -> Text:
    """The accepted ranges as text, joined where they overlap.

    The ends are rounded inwards, so that every value shown is accepted.
    """
    spans: list[list[float]] = []
    for low, high in sorted((span.low, span.high) for span in accepted):
        if spans and low <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], high)
        else:
            spans.append([low, high])

    def end(value: float, inwards: Callable[[float], int], unit: str) -> Amount:
        shown = value / step.unit.factor
        place = last_place(shown, digits := usual_digits(shown)) if shown else 1.0
        return amount(inwards(round(shown / place, 6)) * place, digits, unit, composer.language.decimal)

    pieces = (("; ", end(low, math.ceil, ""), " … ", end(high, math.floor, step.unit.printed)) for low, high in spans)
    return Text([*(piece for span in pieces for piece in span), *filter(None, [step.kind.repetition])][1:])


def label_and_symbol(composer: Composer, part: Part, solved: Solved | None = None) -> tuple[Text, Text]:
    """A part's label and its symbol. Only a number has a symbol, and a number need not have a label."""
    label = composer.text(part.label, solved if isinstance(part, IndependentPart) else None)
    return label, Text((composer.symbol(part.name),) if part.input.kind == "number" else ())


def status_of(part: PartResult) -> str:
    """What the student is told about a part, as a key of the language's [verdicts] table."""
    if part.not_accepted:
        return "not-accepted"
    return "dropped" if part.dropped else "overridden" if part.overridden else part.verdict


def _own_method(mark: Mark, problem: ScoredProblem) -> str | None:
    """The method to show the right value by. A right answer must not stand beside another method's value."""
    fits: Mapping[str, object] = mark.fits or mark.right
    best = problem.marked.method
    return best if best in fits else min(mark.fits, key=mark.fits.__getitem__, default=next(iter(mark.right), None))
