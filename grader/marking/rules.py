"""Marking one student's answers to one problem, part by part."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from grader.marking.effort import shows_work
from grader.marking.explanations import Explanations, MarkingState, lost_decimal_separator, other_dimension
from grader.marking.follow_through import Earlier
from grader.marking.verdicts import Mark, MarkedProblem, Slip, Verdict
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking
from reference.exam.parts import CalculatedPart, IndependentPart
from reference.formulas.table_calls import names_offered
from reference.typed.answer import Answer
from reference.typed.number import Reading
from reference.typed.read import Blank, Chosen, Numbers, Unreadable, WrongDimension

_DATE_SERIALS = range(43_831, 54_789)  # 2020 to 2049
_BEST_FIRST: tuple[Verdict, ...] = ("correct", "follow-through", "mistake", "wrong")


def mark_problem(solved: Solved, answers: Mapping[str, Answer], marking: Marking) -> MarkedProblem:
    """Return the automatic marks of one student's answers to one problem."""
    question = solved.question
    marks = _Examiner(solved, marking, has_worked=True).mark_all(answers)
    # The work may show in a later part, so it is taken for granted until all are marked.
    if any(mark.is_effortless for mark in marks) and not shows_work(solved, marks):
        marks = _Examiner(solved, marking, has_worked=False).mark_all(answers)
    fitted = [set(mark.fits) for mark in marks if mark.verdict == "correct"]
    marks += [_mark_independent(part, answers.get(part.name, Answer("")), solved) for part in question.independent]
    return MarkedProblem(
        question,
        solved,
        tuple(sorted(marks, key=lambda mark: question.ask.index(mark.part.name))),
        _best_method(question.methods, marks),
        mixes_methods=bool(fitted) and not set.intersection(*fitted),
    )


def _mark_independent(part: IndependentPart, answer: Answer, solved: Solved) -> Mark:
    if answer.damaged:
        return Mark(part, answer.text, "unreadable", 0.0, {}, unreadable=answer.damaged)
    if answer.is_blank and part.input.kind != "work-area":  # a sketch is there though nothing is typed
        return Mark(part, answer.text, "blank", 0.0, {})
    verdict, fraction, reason = part.mark(answer, solved)
    if verdict == "unreadable":
        return Mark(part, answer.text, verdict, 0.0, {}, unreadable=reason or "a person must mark it")
    return Mark(part, answer.text, verdict, fraction, {}, reason=reason)


class _Examiner:
    """The marker of a problem's calculated parts. It remembers the earlier answers and the mistakes already charged."""

    def __init__(self, solved: Solved, marking: Marking, *, has_worked: bool) -> None:
        self.solved = solved
        self.charged: set[Slip] = set()
        self.state = MarkingState(solved, marking, Earlier(solved), self.charged, has_worked)

    def mark_all(self, answers: Mapping[str, Answer]) -> list[Mark]:
        """Return the marks of one problem's calculated parts, in the order in which the problem is solved.

        In that order, each part can earn follow-through from the answers before it.
        """
        question = self.solved.question
        order = [step.name for step in self.solved.route(question.methods[0]).steps]
        parts = sorted(question.calculated, key=lambda part: order.index(part.name))
        return [self._mark(part, answers.get(part.name, Answer(""))) for part in parts]

    def _mark(self, part: CalculatedPart, answer: Answer) -> Mark:
        right = {method: ranges[part.name] for method, ranges in self.solved.right.items()}
        wrong = Mark(part, answer.text, "wrong", 0.0, right)
        options = {name: [label] for name, label in part.options(self.solved).items()}
        match part.step.kind.read(answer, self.solved.question.wording.language.decimal, options):
            case Blank():
                return replace(wrong, verdict="blank")
            case Unreadable(reason):
                return replace(wrong, verdict="unreadable", unreadable=reason)
            case WrongDimension(unit, readings):
                # The student went on with the digits, whatever they wrote after them.
                values = [reading.value * part.step.unit.factor for reading in readings]
                self.state.earlier.add(part.step, values, "wrong")
                doubt = other_dimension(part, values, unit.printed, self.solved.accepted(part.name))
                return replace(wrong, typed_unit=unit, doubt=doubt)
            case Chosen(names):
                mark = Explanations(self.state, part, replace(wrong, value=names), names).best()
                if mark.verdict == "wrong" and any(
                    accepted.covers(name) for accepted in right.values() for name in names
                ):
                    return replace(mark, verdict="unreadable", unreadable="it lists both right and wrong choices")
                self.state.earlier.add_row(part.step, names, mark.verdict)
                self.charged.update(mark.slips if names_offered(part.step.formula.tree) else ())
                return mark
            case Numbers(readings):
                return self._number(part, wrong, readings)

    def _number(self, part: CalculatedPart, wrong: Mark, readings: Sequence[Reading]) -> Mark:
        values = [reading.value * part.step.unit.factor for reading in readings]
        marks = [
            Explanations(
                self.state, part, replace(wrong, value=value, unusual_separator=not reading.customary), value
            ).best()
            for value, reading in zip(values, readings, strict=True)
        ]
        mark = min(marks, key=lambda mark: (-mark.fraction, _BEST_FIRST.index(mark.verdict)))
        if mark.verdict == "wrong" and _may_be_a_date(mark):
            reason = "it may be a date that a spreadsheet made of it"
            return replace(mark, verdict="unreadable", unreadable=reason, doubt=None)
        # Where neither reading of 150,000 is explained, a later part may show which one was meant.
        meant = values if mark.verdict == "wrong" else [values[marks.index(mark)]]
        self.state.earlier.add(part.step, meant, mark.verdict)
        self.charged.update(mark.slips)
        if mark.verdict in ("correct", "follow-through"):
            return mark
        doubts = (
            lost_decimal_separator(part, mark.typed, self.solved.accepted(part.name)),
            *(tried.doubt for tried in (mark, *marks)),
        )
        return replace(mark, doubt=next(filter(None, doubts), None))


def _may_be_a_date(mark: Mark) -> bool:
    """Return whether an answer may be a date's serial number.

    A spreadsheet turns 22.5 into 22 May, and that into 46164.
    """
    day_and_month = (1 < accepted.high / mark.part.input.unit.factor < 32 for accepted in mark.right.values())
    return len(mark.typed) == 5 and mark.typed.isdecimal() and int(mark.typed) in _DATE_SERIALS and any(day_and_month)


def _best_method(methods: Sequence[str], marks: Iterable[Mark]) -> str | None:
    """Return the name of the method that the most of a student's answers to a problem fit, or None if none fits.

    Of several such methods, the one whose values are closest to the answers is taken.
    """
    counts: Counter[str] = Counter()
    misses = dict.fromkeys(methods, 0.0)
    for mark in marks:
        for method, miss in mark.fits.items():
            counts[method] += 1
            misses[method] += miss
    return min(methods, key=lambda method: (-counts[method], misses[method])) if counts else None
