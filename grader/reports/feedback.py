"""What a student is told: the entry in results.json, the reason for each mark, and the feedback page."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from generator.compose.amounts import amount, last_place, points_text, usual_digits
from generator.compose.composer import Composer
from generator.compose.route_texts import right_by_shortcuts, wrong_by
from grader.marking.points import ScoredPart, ScoredProblem, Script, grade_for
from grader.marking.verdicts import Mark, MarkedProblem, Slip
from grader.results import MoodleResult, PartResult, ProblemResult, StudentResult
from reference.answers.accepted import Accepted
from reference.digits import raised
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.model import Exam
from reference.exam.parts import CalculatedPart, IndependentPart, Part
from reference.family.model import Step
from reference.family.wording import Wording
from reference.language import Language
from reference.staging import file_stem
from reference.units import Unit, parse_unit
from templates.model.document import Statement, Text, WorkedSolution
from templates.model.maths import Amount
from templates.writers.dialects import PLAIN
from templates.writers.environment import environment

FEEDBACK_FOLDER = "feedback"
_DECIMALS = 6  # enough for any sum of thirds to come out right, and free of a float's noise
_SHOWN = 300  # characters of an answer; the longest that is read has 200

_WRONG = {"number": "unexplained", "choice": "wrong-choice", "text": "wrong-answer", "work-area": "wrong-answer"}
_KINDS = {
    parse_unit(unit).dimension: kind
    for kind, unit in {
        "number": "",
        "length": "mm",
        "area": "mm^2",
        "length-3": "mm^3",
        "length-4": "mm^4",
        "force": "N",
        "moment": "N*m",
        "stress": "MPa",
        "angle": "rad",
        "twist": "rad/m",
        "temperature": "K",
    }.items()
}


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
        """Return a pair: a student's result, and the HTML of their feedback page."""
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
        """Return a pair: a student's entry in results.json, and the feedback on each problem, for HTML or PDF."""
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
    """Return a pair: a problem's statement and its worked solution.

    Both are None if a damaged key's givens can't be drawn or looked up.
    """
    if solved is None:
        return None, None
    try:
        statement = composer.statement(solved, problem.number, problem.work.issued.code)
        return statement, composer.solution(solved, problem.marked.method)
    except Refusal:
        return None, None


def part_view(part: ScoredPart, problem: ScoredProblem, composer: Composer, solved: Solved | None) -> PartView:
    """Return all that a student is shown about one marked part."""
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
    """Return the accepted ranges as text, joined where they overlap.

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
    """Return a pair: a part's label and its symbol. Only a number has a symbol, and a number need not have a label."""
    label = composer.text(part.label, solved if isinstance(part, IndependentPart) else None)
    return label, Text((composer.symbol(part.name),) if part.input.kind == "number" else ())


def status_of(part: PartResult) -> str:
    """Return the key, in the language's [verdicts] table, of what the student is told about a part."""
    if part.not_accepted:
        return "not-accepted"
    return "dropped" if part.dropped else "overridden" if part.overridden else part.verdict


def _own_method(mark: Mark, problem: ScoredProblem) -> str | None:
    """Return the name of the method whose value is shown as the right one, or None if there is none.

    A right answer must not stand beside another method's value.
    """
    fits: Mapping[str, object] = mark.fits or mark.right
    best = problem.marked.method
    return best if best in fits else min(mark.fits, key=mark.fits.__getitem__, default=next(iter(mark.right), None))


def reasons(part: ScoredPart, problem: MarkedProblem) -> list[str]:
    """Return the sentences that tell a student why a part got its mark.

    They may hold a family's placeholders. Nothing that a student typed is in them.
    """
    phrase, mark = problem.question.wording.language.phrase, part.mark
    if not (part.dropped or part.overridden):
        return _automatic(mark, problem, "-final" if part.is_decided else "")
    # The automatic reason of such an answer says that the lecturer has yet to look at it.
    found = [] if mark.verdict == "unreadable" or _is_withheld(mark) else _automatic(mark, problem)
    change = "overridden" if not part.dropped else "given-to-all" if part.max_points else "dropped"
    return [*found, phrase("feedback", change)]


def _automatic(mark: Mark, problem: MarkedProblem, ending: str = "") -> list[str]:
    """Return the sentences that explain the automatic mark.

    `ending` is "-final" once a marker has left that mark as it is.
    """
    wording = problem.question.wording
    phrase, slips = wording.language.phrase, [_slip(slip, wording) for slip in mark.slips]
    match mark.verdict:
        case _ if mark.reason:
            return [mark.reason]
        case "correct":
            return [_why_correct(mark, problem)]
        case "follow-through":
            return [phrase("feedback", "already-charged" if slips else "follows"), *slips]
        case "mistake" if mark.despite:
            later = [wording.get("mistakes", slip.name, "later") for slip in mark.slips]
            return later if all(later) else [phrase("feedback", "later", part=f"{{{mark.despite}}}"), *slips]
        case "mistake":
            return [phrase("feedback", "several"), *slips] if len(slips) > 1 else slips
        case "wrong" if mark.typed_unit:
            typed, asked = (_described(unit, wording.language) for unit in (mark.typed_unit, mark.part.input.unit))
            return [phrase("feedback", "dimension", typed=typed, asked=asked)]
        case "wrong":
            return [phrase("feedback", f"withheld{ending}" if _is_withheld(mark) else _WRONG[mark.part.input.kind])]
        case "blank":
            return [phrase("feedback", "no-answer")]
        case _:
            return [phrase("feedback", ("not-read" if mark.right else "not-solved") + ending)]


def _why_correct(mark: Mark, problem: MarkedProblem) -> str:
    wording = problem.question.wording
    if mark.shortcut and problem.solved:
        return right_by_shortcuts(problem.solved, mark.part.name, mark.shortcut)
    if mark.from_own_size:
        return wording.language.phrase("feedback", "own-values")
    if len(mark.fits) < len(mark.right):
        method = problem.method if problem.method in mark.fits else min(mark.fits, key=mark.fits.__getitem__)
        return wording.language.phrase("slips", "right-by", method=wording.method(str(method)))
    return wording.language.phrase("slips", "right")


def _is_withheld(mark: Mark) -> bool:
    return mark.doubt is not None and mark.doubt.kind == "withheld"


def _slip(slip: Slip, wording: Wording) -> str:
    if slip.kind != "power-of-ten":
        return wrong_by(wording, slip.kind, slip.name)
    power = abs(slip.power)
    factor = str(10**power) if power <= 3 else "10" + raised(str(power))
    return wording.language.phrase("feedback", "too-large" if slip.power > 0 else "too-small", factor=factor)


def _described(unit: Unit, language: Language) -> str:
    if unit.dimension not in _KINDS:
        return unit.printed
    kind = language.phrase("dimensions", _KINDS[unit.dimension])
    return f"{kind} ({unit.printed})" if unit.printed else kind
