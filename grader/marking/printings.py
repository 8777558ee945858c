"""Answers that fit an earlier printing of a problem better than today's. They change no mark, and go to review.

A code stays the same when `ask`, a unit, a formula or the methods are edited, so nothing tells which printing a
student had, and only the lecturer knows whether the earlier one was ever handed out.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

import msgspec

from grader.intake.class_list import who
from grader.intake.submission import Submission
from grader.marking.points import ScoredProblem, Script
from grader.marking.rules import mark_problem
from grader.notices import Notice, to_review
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking
from reference.exam.key import Key
from reference.exam.model import Part, Question
from reference.family.loader import compile_family
from reference.family.source import Source
from reference.typed.answer import Answer

_NOISE = 1e-9
_SET_MARKS = "If the student had that one, set the marks with `mechexam review` or in overrides.toml."


class Printings:
    def __init__(self, key: Key, marking: Marking, submissions: Iterable[Submission]) -> None:
        self._printings, self._marking = key.printings, marking
        self._posed: dict[tuple[int, Question], Question] = {}
        self._by_code: dict[str, list[int]] = defaultdict(list)
        for index, printing in enumerate(key.printings):
            for code in printing.codes:
                self._by_code[code].append(index)
        votes: Counter[int] = Counter()
        for work in (work for submission in submissions for work in submission.works):
            for index in self._by_code.get(work.issued.code, ()):
                votes[index] += -1 if _is_blank(work.answers, but=key.printings[index].ask) else 1
        # Most students answered something that these lack, so they were drafts, and a blank is only a blank.
        self._drafts = {index for index, balance in votes.items() if balance > 0}

    def review(self, script: Script) -> Iterator[Notice]:
        student = script.submission
        for problem in script.problems:
            waits = not all(part.is_settled or part.fraction == 1 for part in problem.parts)
            if waits and problem.work.issued.code in self._by_code and (doubts := list(self._doubts(problem))):
                is_routine, doubt = min(doubts, key=lambda one: one[0])
                message = f"{who(student.id, student.name)}, problem {problem.number}: {doubt}"
                entry = to_review("earlier-paper", student.id, message, problem.number)
                yield msgspec.structs.replace(entry, routine=is_routine)

    def _doubts(self, problem: ScoredProblem) -> Iterator[tuple[bool, str]]:
        """Each with whether it rests on a draft."""
        present, work = problem.marked.question, problem.work
        earned = fmean(part.fraction for part in problem.parts if not part.dropped)
        questions = []
        for index in self._by_code[work.issued.code]:
            if source := self._printings[index].family:
                questions.append((index in self._drafts, self._earlier(index, source, present)))
            elif _is_blank(work.answers):
                yield index in self._drafts, f"it is blank, and an earlier printing of the paper lacks it. {_SET_MARKS}"
        questions.append((False, present))
        # On paper, the sheet that was typed into may be of one printing and the paper of another.
        orders = [] if work.moodle else [question.ask for _, question in questions]
        for is_draft, question in questions:
            for answers in _readings(question, present, work.answers, orders):
                if self._share(question, problem, answers) > earned + _NOISE:
                    yield is_draft, _explained(question, present, answers, work.answers)
                    break

    def _earlier(self, index: int, source: Source, present: Question) -> Question:
        if (index, present) not in self._posed:
            printing, family = self._printings[index], compile_family(source)
            if not (set(printing.ask) <= family.steps.keys() and set(printing.methods) <= family.methods.keys()):
                raise Refusal("the key is damaged (an earlier printing is not its family's). Restore it from a copy.")
            parts = tuple(Part(family.steps[name], 1.0) for name in printing.ask)
            self._posed[index, present] = replace(present, family=family, parts=parts, methods=printing.methods)
        return self._posed[index, present]

    def _share(self, question: Question, problem: ScoredProblem, answers: Mapping[str, Answer]) -> float:
        """What the answers earn, of those parts of `question` that were handed in and still count."""
        dropped = {part.mark.part.name for part in problem.parts if part.dropped}
        parts = tuple(part for part in question.parts if part.name in answers and part.name not in dropped)
        if not parts:
            return float(_is_blank(problem.work.answers))
        if question.family.givens.keys() != problem.work.issued.given.keys():
            return 0.0
        try:
            solved = Solved(replace(question, parts=parts), problem.work.issued.given, self._marking.tolerance)
            marks = mark_problem(solved, {part.name: answers[part.name] for part in parts}, self._marking).marks
        except Refusal:
            return 0.0
        return sum(mark.verdict == "correct" for mark in marks) / len(marks)


def _is_blank(answers: Mapping[str, Answer], but: Collection[str] = ()) -> bool:
    return not any(answer.text.strip("-/ ") for name, answer in answers.items() if name not in but)


def _readings(
    question: Question, present: Question, answers: Mapping[str, Answer], orders: Sequence[Sequence[str]]
) -> Iterator[Mapping[str, Answer]]:
    """What the answers would mean if they came from a paper that put `question`."""
    if question is not present and _is_blank(answers, but=question.ask):
        steps = present.family.steps
        yield {name: replace(one, bare=one.bare or steps[name].unit) for name, one in answers.items()}
    # Or copied box by box, with no regard for the unit in the sheet's heading, or even for its name.
    for order in dict.fromkeys([question.ask, *map(tuple, orders)] if orders else []):
        cells = dict(zip(order, question.ask, strict=False))
        if _is_blank(answers, but=cells):
            copied = {part: replace(answers[name], bare=None) for name, part in cells.items() if name in answers}
            if question is not present:
                yield copied
            elif (whole := dict.fromkeys(answers, Answer("")) | copied) != answers:
                yield whole


def _explained(question: Question, present: Question, read: Mapping[str, Answer], typed: Mapping[str, Answer]) -> str:
    retype = "If so, type them again under the right headings, with their units."
    if moved := [
        f'"{answer.text[:50]}" as {name}'
        for name, answer in read.items()
        if answer.text and (name not in typed or answer.text != typed[name].text)
    ]:
        return f"the answers score more with {' and '.join(moved)}: the order of the boxes has changed. {retype}"
    steps, now = question.family.steps, present.family.steps
    if units := [
        f"{name} is in {steps[name].unit.printed}"
        for name in question.ask
        if name in read and (read[name].bare or steps[name].unit) != (typed[name].bare or now[name].unit)
    ]:
        return f"the answers score more if {' and '.join(units)}, as on one printing of the paper. {retype}"
    if added := [name for name in present.ask if name not in question.ask]:
        return (
            f"nothing is given for {', '.join(added)}, which an earlier printing of the paper didn't ask. {_SET_MARKS}"
        )
    return f"the answers score more by the formulas or methods of an earlier printing of the paper. {_SET_MARKS}"
