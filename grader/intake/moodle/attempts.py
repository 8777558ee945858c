"""The finished attempts in Moodle's Responses download."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.intake.answer_file import AnswerFile
from grader.intake.class_list import ClassList, respelt, who
from grader.intake.dates import Calendar
from grader.intake.moodle.boxes import NOTHING
from grader.intake.moodle.certainty import asks_certainty, without_certainty
from grader.intake.moodle.columns import TICK, Columns, Questions, find_moodle_header, read_columns, shows_a_question
from grader.intake.moodle.issued_boxes import IssuedBoxes
from grader.intake.submission import Answers, MoodleAttempt, Submission, Work
from grader.notices import Notice, NoticeKind, to_review
from reference.errors import Refusal, located
from reference.exam.answer_key import Solved
from reference.exam.headings import tidy
from reference.exam.key import Key
from reference.exam.model import Exam
from reference.files.table import Row, Table
from reference.typed.answer import Numbers

_GRADE = re.compile(r"'?(-?[0-9]{1,9}(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)")


def read_evident_download(file: AnswerFile, key: Key, exam: Exam) -> Answers | None:
    """One that must not be tried as an answer sheet, though a name or a heading in it may be that of a part."""
    return read_download(file, key, exam) if any(map(shows_a_question, file.tables)) else None


def read_download(file: AnswerFile, key: Key, exam: Exam) -> Answers | None:
    for table in file.tables:
        if header := find_moodle_header(table):
            return file.with_notes(_read(file.name, table, header, key, exam), [table])
    return None


def _read(file: str, table: Table, header: Row, key: Key, exam: Exam) -> Answers:
    rows = [row for row in table.rows if row.line > header.line and row.cells != header.cells]
    questions, students = Questions(key), ClassList(key)
    with located(file):
        columns = read_columns(header, rows, questions, students, exam.title)
        reader = _Reader(file, key, exam, columns, questions, students)
        responses = (row.cell(slot.response).text for row in rows for slot in columns.slots)
        reader.has_certainty = asks_certainty([text for text in responses if text not in NOTHING])
        for row in _last_tries(rows, columns):
            reader.read(row, shifted=any(text for text, _ in row.cells[len(header.cells) :]))
        submissions = tuple(reader.submissions())
        _refuse_right_answers(submissions, columns, exam)
    foreign = (f'{file}: "{heading}" has no code of this exam, and was not marked.' for heading in columns.foreign)
    review = [*reader.review, *(to_review("file", None, note) for note in foreign), *_other_parts(file, submissions)]
    review += students.absent(reader.seen, f"has no attempt in {file}, and so no mark.")
    review += respelt(file, list(reader.respelt.values()))
    return Answers(submissions, tuple(review), from_moodle=True, gaps=tuple(reader.gaps(submissions)))


def _last_tries(rows: Sequence[Row], columns: Columns) -> Iterator[Row]:
    """With "all tries" an attempt has several rows. The first has the email address, and the last the grade."""

    def attempt(row: Row) -> tuple[object, ...]:
        return columns.identity.name_in(row), row.cell(columns.identity.id), row.cell(columns.started)

    first = None
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        first = first or row
        ungraded = columns.grade is not None and not row.cell(columns.grade).text
        if (
            ungraded
            and following
            and attempt(following) == attempt(row)
            and not following.cell(columns.identity.email).text
        ):
            continue
        email = columns.identity.email
        if first is not row and email is not None:
            row = replace(row, cells=(*row.cells[:email], first.cell(email), *row.cells[email + 1 :]))
        yield row
        first = None


class _Reader:
    def __init__(
        self, file: str, key: Key, exam: Exam, columns: Columns, questions: Questions, students: ClassList
    ) -> None:
        self.file, self.exam, self.columns, self.questions, self.students = file, exam, columns, questions, students
        self.has_certainty = False
        self.review: list[Notice] = []
        self.respelt: dict[str, tuple[str, str, str]] = {}
        self.seen: dict[str, str] = {}  # each student's email address, by id
        self.attempts: dict[str, list[tuple[Row, Submission]]] = defaultdict(list)
        self.boxes = {
            (index, family): IssuedBoxes(question, key.editions, problem.number, family)
            for index, problem in enumerate(exam.problems)
            for family, question in problem.questions.items()
        }

    def read(self, row: Row, shifted: bool) -> None:
        columns = self.columns
        asked = any(row.cell(slot.question).text not in NOTHING for slot in columns.slots)
        if not asked and row.cell(columns.started).text in NOTHING:  # the averages, or someone with no attempt
            return
        student = self._student(row)
        if student is None:
            self._note(None, row, "the attempt has no id, email address or name, and was not marked.")
            return
        person = who(student.id, student.name)
        is_ungraded = row.cell(columns.grade).text in NOTHING[1:]
        if shifted:
            self._note(
                student.id,
                row,
                f"the row has more cells than the header, so {person} was not marked. Download the report again.",
            )
        elif is_ungraded if columns.completed is None else row.cell(columns.completed).text in NOTHING:
            cure = "If it should count, submit it in Moodle and download the report again."
            self._note(student.id, row, f"an attempt by {person} is not finished, and was not marked. {cure}")
        elif is_ungraded and any(row.cell(slot.response).text in NOTHING for slot in columns.slots):
            # Moodle writes a question's response into the report only as it grades it.
            cure = "Download the report again once Moodle has graded it."
            self._note(student.id, row, f"an attempt by {person} doesn't show all its responses yet. {cure}")
        elif works := self._works(student.id, row):
            self.attempts[student.id].append((row, replace(student, works=works)))
        else:
            self._note(student.id, row, f"an attempt by {person} has no question of this exam, and was not marked.")

    def _note(self, student: str | None, row: Row, message: str, kind: NoticeKind = "not-marked") -> None:
        self.review.append(to_review(kind, student, f"{self.file}, line {row.line}: {message}"))

    def _student(self, row: Row) -> Submission | None:
        """Who made the attempt, as yet with no works."""
        identity = self.columns.identity
        name, email = identity.name_in(row), tidy(row.cell(identity.email).text)
        ids = [text for column in identity.ids if (text := tidy(row.cell(column).text)) not in NOTHING]
        if not (ids or name):
            return None
        student, remark = self._roster_id(ids, name, row)
        if email and self.seen.get(student, "").casefold() not in ("", email.casefold()):
            remark = (
                f"{who(email, name)} has the id of {self.seen[student]}, {student}, and is listed by email address."
            )
            student = email
        if remark and student not in self.seen:
            self._note(student, row, remark, "identity")
        self.seen[student] = self.seen.get(student) or email
        listed = (one.name for one in self.students.fitting(student) if one.student == student and one.name)
        return Submission(student, next(listed, name), email, None, (), row.line)

    def _roster_id(self, ids: Sequence[str], name: str, row: Row) -> tuple[str, str | None]:
        """The student's id, and what a person should know about how it was found."""
        if not ids:
            named = self.students.named(name)
            student = str(named[0].student) if len(named) == 1 else name
            return student, f"{who(student, name)} is known by name only. Check that no namesake took the quiz."
        for typed in ids:
            fitting = self.students.fitting(typed, name, tidy(row.cell(self.columns.identity.email).text))
            if len(fitting) == 1:
                student = str(fitting[0].student)
                if typed.casefold() not in (student.casefold(), fitting[0].email.casefold()):
                    self.respelt.setdefault(student, (f"{self.file}, line {row.line}", typed, student))
                return student, None
        if fitting := self.students.fitting(ids[0]):
            if (
                any(variant.student == ids[0] for variant in fitting)
                and row.cell(self.columns.identity.id).kind == "text"
                and not self.students.has_changed_hands(ids[0])
            ):
                return ids[0], None
            both = " and ".join(str(variant.student) for variant in fitting[:5])
            cure = "Use the download as Moodle wrote it."
            return ids[-1], f'the id "{ids[0]}" fits {both}, so {name} is listed as {ids[-1]}. {cure}'
        if not self.students.variants:
            return ids[0], None
        namesakes = self.students.named(name)
        hint = f" The roster's {namesakes[0].student} has the same name." if namesakes else ""
        return ids[0], f"{who(ids[0], name)} is not on the roster, and was marked by the questions' codes.{hint}"

    def _works(self, student: str, row: Row) -> tuple[Work, ...]:
        works: dict[int, Work] = {}
        for slot in self.columns.slots:
            question = row.cell(slot.question).text
            found = self.questions.named_in(question)
            if len(found) != 1:
                codes = "several codes" if found else "no code"
                self._note(student, row, f"question {slot.number} has {codes} of this exam, and was not marked.")
                continue
            index, issued = found[0]
            if index in works:
                counted = f"Only question {works[index].moodle} was marked."
                self._note(student, row, f"question {slot.number} is problem {index + 1} again. {counted}")
                continue
            response = row.cell(slot.response).text
            filled = self.boxes[index, issued.family].fill(
                question, without_certainty(response) if self.has_certainty else response
            )
            answers = filled.answers
            if slot.response >= len(row.cells):
                answers = {name: replace(one, damaged=f"line {row.line} is cut short") for name, one in answers.items()}
            for part in filled.lost:
                lost = f"{student} was asked for {index + 1}.{part}, which the family no longer has."
                cure = "The problem's points are shared among its other parts. Put the step back to have it marked."
                message = f"{self.file}, line {row.line}: {lost} {cure}"
                self.review.append(to_review("not-marked", student, message, index + 1, part))
            works[index] = Work(index, issued, answers, slot.number, filled.shares, editions=filled.editions)
        return tuple(works[index] for index in sorted(works))

    def submissions(self) -> Iterator[Submission]:
        columns = self.columns
        rows = [row for attempts in self.attempts.values() for row, _ in attempts]
        calendar = Calendar(row.cell(column).text for row in rows for column in (columns.started, columns.completed))
        for student, attempts in self.attempts.items():
            starts = [row.cell(columns.started).text for row, _ in attempts]
            order = calendar.by_time(starts) if len(attempts) > 1 else [0]
            if order is None:
                order = list(range(len(attempts)))
                self._note(
                    student,
                    attempts[0][0],
                    f"the dates of {student}'s attempts can't be read, so they were taken in the file's order.",
                    "file",
                )
            for number, (row, submission) in enumerate((attempts[index] for index in order), 1):
                grade = _GRADE.fullmatch(unicodedata.normalize("NFKC", row.cell(columns.grade).text[:50]))
                whole = not columns.foreign and len(columns.slots) == len(submission.works) == len(self.exam.problems)
                points = float(grade[1].replace(",", ".")) if grade else None
                # With certainty, Moodle's grade runs from -600 % to 300 %.
                comparable = whole and not self.has_certainty
                started, completed = row.cell(columns.started).text, row.cell(columns.completed).text
                attempt = MoodleAttempt(number, completed, points, columns.max_grade, comparable, started)
                yield replace(submission, moodle=attempt)

    def gaps(self, submissions: Sequence[Submission]) -> Iterator[Notice]:
        """Where the quiz and the exam don't hold the same problems."""
        for index in range(len(self.exam.problems)):
            lacking = [one for one in submissions if all(work.problem != index for work in one.works)]
            if lacking and len(lacking) == len(submissions):
                yield to_review(
                    "file", None, f"{self.file}: the quiz didn't ask problem {index + 1}, so nobody has points for it."
                )
                continue
            for one in lacking:
                yield to_review(
                    "file",
                    one.id,
                    f"{self.file}, line {one.line}: {who(one.id, one.name)} wasn't asked problem {index + 1}.",
                    index + 1,
                )


def _other_parts(file: str, submissions: Sequence[Submission]) -> Iterator[Notice]:
    asked = Counter(
        (work.problem + 1, ", ".join(work.answers)) for one in submissions for work in one.works if work.shares
    )
    for (number, parts), attempts in asked.items():
        yield to_review(
            "file",
            None,
            f"{file}: in {attempts} attempt(s), problem {number} asked for {parts}, which is not "
            "what the exam asks for now. They were marked on those parts. To take one out, add a [[drop]].",
            number,
        )


def _refuse_right_answers(submissions: Sequence[Submission], columns: Columns, exam: Exam) -> None:
    """Under headings in an unknown language, a column that holds only the key's values may be the right answers."""
    unsure = {slot.number for slot in columns.slots if not slot.sure}
    works = [work for one in submissions for work in one.works if work.moodle in unsure]
    full_marks = all(
        one.moodle and one.moodle.grade and one.moodle.grade == one.moodle.max_grade for one in submissions
    )
    if works and not full_marks and all(_is_the_key(work, exam) for work in works):
        ticks = TICK.format("“question text”, “response” and “right answer”")
        raise Refusal(f"the download seems to hold the right answers in place of the students' responses. {ticks}")


def _is_the_key(work: Work, exam: Exam) -> bool:
    """Whether every box is filled, and every number is as near a method's value as our bank's right answers are."""
    question = work.question(exam)
    methods = Solved(question, work.issued.given).values.values()
    for part in question.calculated:
        answer, unit = work.answers[part.name], part.input.unit
        if not answer.text:
            return False
        if part.input.kind == "number":
            typed = answer.read_number(unit, ".")
            right = [
                abs(value) / unit.factor for values in methods if isinstance(value := values[part.name], int | float)
            ]
            readings = typed.readings if isinstance(typed, Numbers) else ()
            if not any(math.isclose(abs(value), key, rel_tol=6e-4) for value, _ in readings for key in right):
                return False
    return True
