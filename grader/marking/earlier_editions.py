"""Answers that fit an earlier edition of a problem better than today's. They change no mark, and go to review.

A typed answer doesn't show its edition, and a scanned page shows only its layout. Only the lecturer knows whether an
earlier edition was ever handed out.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import msgspec

from grader.intake.class_list import who
from grader.intake.submission import Submission, Work
from grader.marking.points import ScoredProblem, Script
from grader.marking.rules import mark_problem
from grader.notices import Notice, notice
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.editions import Edition, diff
from reference.exam.exam_file import Marking
from reference.exam.key import Key
from reference.exam.model import Question
from reference.typed.answer import Answer

_NOISE = 1e-9
_Doubt = tuple[str, dict[str, str]]  # a notice's code and values


@dataclass(frozen=True, eq=False)
class _Earlier:
    """A problem as one earlier edition asked it, where other answers were asked for or were right."""

    index: int  # among the key's editions
    edition: Edition
    problem: int  # its index in the exam
    family: str | None  # None if the edition lacked the problem

    @property
    def question(self) -> Question | None:
        return self.edition.compiled.problems[self.problem].questions[self.family] if self.family else None


class EarlierEditions:
    """Finds the students who seem to have answered an earlier edition."""

    def __init__(self, key: Key, marking: Marking, submissions: Iterable[Submission]) -> None:
        self._marking = marking
        self._by_code: dict[str, list[_Earlier]] = {}
        for index, edition in enumerate(key.editions[1:], 1):
            codes, changes = set(edition.issued), diff(edition, key.editions[0])
            changed = {(change.problem, change.family) for change in changes if change.effect == "answers"}
            for number, family in changed:
                assert number
                earlier = _Earlier(index, edition, number - 1, family)
                for variant in key.variants:
                    issued = variant.problems[number - 1]
                    if (issued.family == family and issued.code in codes) or (not family and variant.code in codes):
                        self._by_code.setdefault(issued.code, []).append(earlier)
        votes: Counter[_Earlier] = Counter()
        for work in (work for submission in submissions for work in submission.works):
            for earlier in self._by_code.get(work.issued.code, ()):
                asked = question.ask if (question := earlier.question) else ()
                votes[earlier] += -1 if _is_blank(work.answers, but=asked) else 1
        # Most students answered something that these lack, so they were drafts, and a blank is only a blank.
        self._drafts = {earlier for earlier, balance in votes.items() if balance > 0}

    def review(self, script: Script) -> Iterator[Notice]:
        """Yield a notice for each problem of a script that would score more in an earlier edition."""
        student = script.submission
        for problem in script.problems:
            is_open = not all(part.is_settled or part.fraction == 1 for part in problem.parts)
            if is_open and (doubts := list(self._doubts(problem))):
                is_routine, (code, values), _ = min(doubts, key=lambda doubt: doubt[0])
                printed = dict.fromkeys(edition for _, doubt, edition in doubts if doubt == (code, values))
                values = values | {"editions": f" ({' or '.join(printed)})" if all(printed) else ""}
                entry = notice(code, student.id, problem=problem.number, who=who(student.id, student.name), **values)
                yield msgspec.structs.replace(entry, routine=is_routine)

    def _possible(self, work: Work) -> list[_Earlier]:
        """Return the earlier editions of a problem that differ from today's, and that `work` may be an answer to."""
        issued = self._by_code.get(work.issued.code, ())
        return [earlier for earlier in issued if work.editions is None or earlier.index in work.editions]

    def _doubts(self, problem: ScoredProblem) -> Iterator[tuple[bool, _Doubt, str]]:
        """Yield a triple for each edition that fits a student's answers to a problem better than today's does.

        The triple holds whether the edition seems to have been only a draft, the code and values of a notice that says
        why it fits, and the edition's code.
        """
        present, work = problem.marked.question, problem.work
        if not (possible := self._possible(work)):
            return
        earned = fmean(max(part.fraction, part.mark.verdict == "correct") for part in problem.parts if not part.dropped)
        questions = []
        for earlier in possible:
            is_draft = earlier in self._drafts and work.editions != (earlier.index,)
            if question := earlier.question:
                questions.append((is_draft, question, earlier.edition.code))
            elif _is_blank(work.answers):
                yield is_draft, ("edition-lacks-problem", {}), earlier.edition.code
        questions.append((False, present, ""))
        # The spreadsheet that the answers were typed into may be of one edition, and the paper of another.
        orders = [] if work.moodle else [question.ask for _, question, _ in questions]
        for is_draft, question, edition in questions:
            for answers in _readings(question, present, work.answers, orders):
                if self._share(question, problem, answers) > earned + _NOISE:
                    yield is_draft, _explained(question, present, answers, work.answers), edition
                    break

    def _share(self, question: Question, problem: ScoredProblem, answers: Mapping[str, Answer]) -> float:
        """Return the share, from 0 to 1, of the parts of `question` that `answers` get right with `problem`'s givens.

        Only the parts that were handed in and are not dropped count.
        """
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
    """Yield `answers` by part name, once for each way they could be meant if the paper asked `question`.

    `present` is today's edition of the question. The answers are either taken by name with today's units, or taken box
    by box in one of the `orders` of part names.
    """
    if question is not present and _is_blank(answers, but=question.ask):
        now = present.askable
        yield {name: replace(answer, bare=answer.bare or now[name].input.unit) for name, answer in answers.items()}
    # Or copied box by box, with no regard for the unit in the column's heading, or even for its name.
    for order in dict.fromkeys([question.ask, *map(tuple, orders)] if orders else []):
        cells = dict(zip(order, question.ask, strict=False))
        if _is_blank(answers, but=cells):
            copied = {part: replace(answers[name], bare=None) for name, part in cells.items() if name in answers}
            if question is not present:
                yield copied
            elif (whole := dict.fromkeys(answers, Answer("")) | copied) != answers:
                yield whole


def _explained(
    question: Question, present: Question, read: Mapping[str, Answer], typed: Mapping[str, Answer]
) -> _Doubt:
    """Return the code and values of a notice that says why answers score more for the edition `question`.

    The cause is another order of boxes, other units, fewer parts or other formulas than in today's edition, `present`.
    `typed` has the answers as handed in, and `read` has them as meant for `question`.
    """
    if moved := [
        f'"{answer.text[:50]}" as {name}'
        for name, answer in read.items()
        if answer.text and (name not in typed or answer.text != typed[name].text)
    ]:
        return "edition-order", {"moved": " and ".join(moved)}
    then, now = ({name: part.input.unit for name, part in asked.askable.items()} for asked in (question, present))
    if units := [
        f"{name} is in {then[name].printed}"
        for name in question.ask
        if name in read and (read[name].bare or then[name]) != (typed[name].bare or now[name])
    ]:
        return "edition-units", {"units": " and ".join(units)}
    if added := [name for name in present.ask if name not in question.ask]:
        return "edition-lacks-parts", {"parts": ", ".join(added)}
    return "edition-formulas", {}
