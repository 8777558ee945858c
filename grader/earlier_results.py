"""The results that a folder already holds: whom they had, and what the lecturer's marks were set for."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import msgspec

from grader.intake.class_list import who
from grader.intake.submission import Answers
from grader.marking.mark_history import MarkHistory, MarkUse, entry_of
from grader.marking.overrides import Overrides, for_other_numbers, part_label
from grader.notices import Notice, to_review
from grader.results import StudentResult

_ALL_FILES = "To keep them, name all the answer files in one command."


class _Part(msgspec.Struct):
    name: str
    verdict: str
    overridden: bool


class _Problem(msgspec.Struct):
    number: int
    code: str
    parts: list[_Part]


class _Moodle(msgspec.Struct):
    attempt: int


class _Student(msgspec.Struct):
    id: str
    name: str
    problems: list[_Problem]
    variant: str | None = None
    moodle: _Moodle | None = None


class _Entry(msgspec.Struct):
    id: str | None
    message: str


class EarlierResults(msgspec.Struct):
    """As much of results.json as every release has written."""

    students: list[_Student] = []
    mark_uses: list[MarkUse] | None = None
    review: list[_Entry] = []

    def losses(self) -> list[Notice]:
        """What these results said that they had lost, which marking again would no longer find."""
        return [to_review("absent", one.id, one.message) for one in self.review if one.message.endswith(_ALL_FILES)]

    def history(self) -> MarkHistory:
        problems = [(student, problem) for student in self.students for problem in student.problems]
        unrecorded = {
            (student.id, part_label(problem.number, part.name)): student.moodle.attempt if student.moodle else 1
            for student, problem in (problems if self.mark_uses is None else ())
            for part in problem.parts
            if part.overridden
        }
        codes = {(student.id, str(problem.number)): problem.code for student, problem in problems}
        return MarkHistory({use.entry: use for use in self.mark_uses or ()}, codes, unrecorded)

    def uses_after(self, overrides: Overrides, students: Iterable[StudentResult]) -> tuple[MarkUse, ...]:
        """None is forgotten, since an entry or a student may be left out of one marking and be back in the next."""
        uses, counted = {use.entry: use for use in self.mark_uses or ()}, _counted(students)
        for mark, code in overrides.set_for:
            if mark.code is None and (code := code or counted.get((mark.student, mark.part))):
                uses.setdefault(entry_of(mark), MarkUse(mark.student, mark.part, entry_of(mark), code))
        return tuple(uses.values())

    def with_losses(self, answers: Answers) -> Iterator[Notice]:
        """The review of `answers`, and an entry for each student of whom these results held more."""
        works = {(one.id, work.issued.code): work for one in answers.submissions for work in one.works}
        answered = {
            (one.id, work.issued.code, name)
            for one in answers.submissions
            for work in one.works
            for name, answer in work.answers.items()
            if not answer.is_blank or name in work.decided
        }
        problems = {(student, work.problem + 1) for (student, _), work in works.items()}
        marked = {one.id for one in answers.submissions}
        # A paper stays with its student when their id is corrected.
        papers = {one.variant for one in answers.submissions} - {None}
        gone = {one.id: one for one in self.students if one.id not in marked and one.variant not in papers}
        for entry in answers.review:
            if entry.kind == "absent" and entry.id and gone.pop(entry.id, None):
                yield to_review("absent", entry.id, f"{entry.message} {_replaced('their marks')}")
            else:
                yield entry
        for one in gone.values():
            yield to_review("absent", one.id, f"{who(one.id, one.name)} has no mark now. {_replaced('their marks')}")
        for one in (one for one in self.students if one.id in marked):
            lost = [
                part_label(problem.number, part.name)
                for problem in one.problems
                for part in problem.parts
                if part.verdict != "blank" and (one.id, problem.code, part.name) not in answered
                if (one.id, problem.number) not in problems
                or ((work := works.get((one.id, problem.code))) and part.name in work.answers)
            ]
            if lost:
                lack = f"{who(one.id, one.name)} now has no answer to {', '.join(lost)}."
                yield to_review("absent", one.id, f"{lack} {_replaced('answers there')}")


def read_earlier_results(out: Path) -> EarlierResults:
    try:
        return msgspec.json.decode((out / "results.json").read_bytes(), type=EarlierResults)
    except (OSError, msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return EarlierResults()


def marks_for_other_attempts(overrides: Overrides, students: Sequence[StudentResult]) -> Iterator[Notice]:
    """Marks that were set for one of a student's attempts, where another now counts."""
    counted = _counted(students)
    for (student, attempt), marks in overrides.marks.items():
        for label, mark in marks.items() if attempt is None else ():
            if mark.code and (code := counted.get((student, label))) and not mark.is_for(code):
                yield for_other_numbers(student, label, mark.code, [code])


def _counted(students: Iterable[StudentResult]) -> dict[tuple[str, str], str]:
    return {
        (student.id, part_label(problem.number, part.name)): problem.code
        for student in students
        for problem in student.problems
        for part in problem.parts
    }


def _replaced(what: str) -> str:
    return f"The results that these replace had {what}. {_ALL_FILES}"
