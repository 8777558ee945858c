"""The finished attempts in Moodle's Responses download."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from grader.intake.answer_file import AnswerFile
from grader.intake.class_list import ClassList, matched_id_notices, who
from grader.intake.dates import Calendar
from grader.intake.moodle.boxes import NOTHING, asks_certainty, without_certainty
from grader.intake.moodle.columns import TICK, Columns, Questions, find_moodle_header, read_columns, shows_a_question
from grader.intake.moodle.issued_boxes import IssuedBoxes
from grader.intake.submission import Answers, MoodleAttempt, Submission, Work
from grader.notices import Notice, Origin, fingerprint, notice, with_remark
from reference.errors import Refusal, located
from reference.exam.answer_key import Solved
from reference.exam.headings import tidy
from reference.exam.key import Key
from reference.exam.model import Exam
from reference.files.table import Row, Table
from reference.typed.read import Numbers

_GRADE = re.compile(r"'?(-?[0-9]{1,9}(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)")


def read_evident_download(file: AnswerFile, key: Key, exam: Exam) -> Answers | None:
    """Return the attempts in a file that clearly shows Moodle's questions, or None for any other file.

    Such a file must not be tried as an answer spreadsheet, because one of its names or headings may look like a part.
    """
    return read_download(file, key, exam) if any(map(shows_a_question, file.tables)) else None


def read_download(file: AnswerFile, key: Key, exam: Exam) -> Answers | None:
    """Return the finished attempts in Moodle's Responses download, or None if the file is not such a download."""
    for table in file.tables:
        if header := find_moodle_header(table):
            return _read(file, table, header, key, exam)
    return None


def _read(file: AnswerFile, table: Table, header: Row, key: Key, exam: Exam) -> Answers:
    rows = [row for row in table.rows if row.line > header.line and row.cells != header.cells]
    questions, students = Questions(key), ClassList(key)
    with located(file.name):
        columns = read_columns(header, rows, questions, students, exam.title)
        reader = _AttemptReader(file.name, key, exam, columns, questions, students)
        responses = (row.cell(slot.response).text for row in rows for slot in columns.slots)
        reader.has_certainty = asks_certainty([text for text in responses if text not in NOTHING])
        for row in _last_tries(rows, columns):
            reader.read(row, shifted=any(text for text, _ in row.cells[len(header.cells) :]))
        submissions = tuple(reader.submissions())
        _refuse_right_answers(submissions, columns, exam)
    origin = reader.origin(rows[0])._replace(place=file.name)
    review = reader.review + [origin.notice("foreign-question", heading=heading) for heading in columns.foreign]
    review += [*_other_parts(origin, submissions), *students.absent(reader.seen, f"attempt in {file.name}")]
    review += [*matched_id_notices(origin, list(reader.matched_ids.values())), *file.notices(origin, [table])]
    return Answers(submissions, tuple(review), from_moodle=True, gaps=tuple(reader.gaps(origin)))


def _last_tries(rows: Sequence[Row], columns: Columns) -> Iterator[Row]:
    """Yield one row for each attempt: that of its last try.

    A download with "all tries" has several rows for an attempt. Only the first has the email address, and only the last
    has the grade.
    """

    def attempt(row: Row) -> tuple[object, ...]:
        return columns.identity.name_in(row), row.cell(columns.identity.id), row.cell(columns.started)

    first, email = None, columns.identity.email
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        first = first or row
        ungraded = columns.grade is not None and not row.cell(columns.grade).text
        is_continued = following and attempt(following) == attempt(row) and not following.cell(email).text
        if ungraded and is_continued:
            continue
        if first is not row and email is not None:
            row = replace(row, cells=(*row.cells[:email], first.cell(email), *row.cells[email + 1 :]))
        yield row
        first = None


class _AttemptReader:
    """Turns the rows of one download into submissions, and collects the notices about the rows."""

    def __init__(
        self, file: str, key: Key, exam: Exam, columns: Columns, questions: Questions, students: ClassList
    ) -> None:
        self.file, self.exam, self.columns, self.questions, self.students = file, exam, columns, questions, students
        self.has_certainty = False
        self.review: list[Notice] = []
        self.matched_ids: dict[str, tuple[Origin, str, str]] = {}
        self.seen: dict[str, str] = {}  # each student's email address, by id
        self.attempts: dict[str, list[tuple[Row, Submission]]] = defaultdict(list)
        self.boxes = {
            (index, family): IssuedBoxes(question, key.editions, problem.number, family)
            for index, problem in enumerate(exam.problems)
            for family, question in problem.questions.items()
        }

    def read(self, row: Row, shifted: bool) -> None:
        """Add the quiz attempt in one row of Moodle's download to `attempts`, or note why it is not marked.

        `shifted` says that the row has too many cells.
        """
        columns = self.columns
        asked = any(row.cell(slot.question).text not in NOTHING for slot in columns.slots)
        if not asked and row.cell(columns.started).text in NOTHING:  # the averages, or someone with no attempt
            return
        student = self._student(row)
        if student is None:
            self._note("attempt-without-student", None, row)
            return
        person = who(student.id, student.name)
        is_ungraded = row.cell(columns.grade).text in NOTHING[1:]
        if shifted:
            self._note("attempt-row-too-long", student.id, row, who=person)
        elif is_ungraded if columns.completed is None else row.cell(columns.completed).text in NOTHING:
            self._note("attempt-not-finished", student.id, row, who=person)
        elif is_ungraded and any(row.cell(slot.response).text in NOTHING for slot in columns.slots):
            # Moodle writes a question's response into the report only as it grades it.
            self._note("attempt-not-graded", student.id, row, who=person)
        elif works := self._works(student.id, row):
            self.attempts[student.id].append((row, replace(student, works=works)))
        else:
            self._note("attempt-of-other-quiz", student.id, row, who=person)

    def origin(self, row: Row) -> Origin:
        """Return the row's place, with a fingerprint of the cells that a later download of the attempt also has."""
        columns = [self.columns.started, *(slot.question for slot in self.columns.slots)]
        contents = self.columns.identity.name_in(row), [row.cell(column).text for column in columns]
        return Origin(f"{self.file}, line {row.line}", fingerprint(contents))

    def _note(self, code: str, student: str | None, row: Row, /, **values: Any) -> None:
        self.review.append(self.origin(row).notice(code, student, **values))

    def _student(self, row: Row) -> Submission | None:
        """Return a submission with the row's student and no answers yet, or None if the row names nobody."""
        identity = self.columns.identity
        name, email = identity.name_in(row), tidy(row.cell(identity.email).text)
        ids = [text for column in identity.ids if (text := tidy(row.cell(column).text)) not in NOTHING]
        if not (ids or name):
            return None
        student, doubt = self._roster_id(ids, name, row)
        if email and self.seen.get(student, "").casefold() not in ("", email.casefold()):
            people: dict[str, Any] = {"who": who(email, name), "who_else": self.seen[student], "who_id": student}
            student, doubt = email, notice("id-shared", email, **people)
        if doubt and student not in self.seen:
            self.review.append(self.origin(row).locate(doubt))
        self.seen[student] = self.seen.get(student) or email
        names = (variant.name for variant in self.students.fitting(student) if variant.student == student)
        return Submission(student, next(filter(None, names), name), email, None, (), row.line)

    def _roster_id(self, ids: Sequence[str], name: str, row: Row) -> tuple[str, Notice | None]:
        """Return a pair: the student's id, and a notice if the id was inferred or is not on the roster (else None)."""
        identity = self.columns.identity
        if not ids:
            named = self.students.named(name)
            student = str(named[0].student) if len(named) == 1 else name
            return student, notice("known-by-name-only", student, who=who(student, name))
        for typed in ids:
            fitting = self.students.fitting(typed, name, tidy(row.cell(identity.email).text))
            if len(fitting) == 1:
                student = str(fitting[0].student)
                if typed.casefold() not in (student.casefold(), fitting[0].email.casefold()):
                    self.matched_ids.setdefault(student, (self.origin(row), typed, student))
                return student, None
        if fitting := self.students.fitting(ids[0]):
            is_exact = any(variant.student == ids[0] for variant in fitting) and row.cell(identity.id).kind == "text"
            if is_exact and not self.students.is_former_id(ids[0]):
                return ids[0], None
            both = " and ".join(str(variant.student) for variant in fitting[:5])
            doubt = notice("attempt-id-ambiguous", ids[-1], typed=ids[0], who_else=both, who=name, who_id=ids[-1])
            return ids[-1], doubt
        if not self.students.variants:
            return ids[0], None
        namesake = next((variant.student for variant in self.students.named(name)), "")
        doubt = notice("attempt-not-on-roster", ids[0], who=who(ids[0], name), who_else=namesake)
        return ids[0], with_remark(doubt, "same-name-on-roster") if namesake else doubt

    def _works(self, student: str, row: Row) -> tuple[Work, ...]:
        works: dict[int, Work] = {}
        for slot in self.columns.slots:
            question = row.cell(slot.question).text
            found = self.questions.named_in(question)
            if len(found) != 1:
                self._note("question-has-codes" if found else "question-has-no-code", student, row, number=slot.number)
                continue
            index, issued = found[0]
            if index in works:
                numbers = {"number": slot.number, "repeated": index + 1, "counted": works[index].moodle}
                self._note("question-repeated", student, row, **numbers)
                continue
            response = row.cell(slot.response).text
            filled = self.boxes[index, issued.family].fill(
                question, without_certainty(response) if self.has_certainty else response
            )
            answers = filled.answers
            if slot.response >= len(row.cells):
                cut_short = f"line {row.line} is cut short"
                answers = {name: replace(answer, damaged=cut_short) for name, answer in answers.items()}
            for part in filled.lost:
                self._note("step-removed", student, row, problem=index + 1, part=part, who_id=student)
            works[index] = Work(index, issued, answers, slot.number, filled.shares, editions=filled.editions)
        return tuple(works[index] for index in sorted(works))

    def submissions(self) -> Iterator[Submission]:
        """Yield a submission for each attempt that was read, with each student's attempts in order of time."""
        columns = self.columns
        rows = [row for attempts in self.attempts.values() for row, _ in attempts]
        calendar = Calendar(row.cell(column).text for row in rows for column in (columns.started, columns.completed))
        for student, attempts in self.attempts.items():
            starts = [row.cell(columns.started).text for row, _ in attempts]
            order = calendar.by_time(starts) if len(attempts) > 1 else [0]
            if order is None:
                order = list(range(len(attempts)))
                self._note("dates-not-read", student, attempts[0][0], who_id=student)
            for number, (row, submission) in enumerate((attempts[index] for index in order), 1):
                grade = _GRADE.fullmatch(unicodedata.normalize("NFKC", row.cell(columns.grade).text[:50]))
                whole = not columns.foreign and len(columns.slots) == len(submission.works) == len(self.exam.problems)
                points = float(grade[1].replace(",", ".")) if grade else None
                # With certainty, Moodle's grade runs from -600 % to 300 %.
                comparable = whole and not self.has_certainty
                started, completed = row.cell(columns.started).text, row.cell(columns.completed).text
                attempt = MoodleAttempt(number, completed, points, columns.max_grade, comparable, started)
                yield replace(submission, moodle=attempt)

    def gaps(self, file: Origin) -> Iterator[Notice]:
        """Yield notices about the exam's problems that the whole quiz, or one attempt, does not have."""
        attempts = [attempt for own in self.attempts.values() for attempt in own]
        for index in range(len(self.exam.problems)):
            lacking = [(row, made) for row, made in attempts if all(work.problem != index for work in made.works)]
            if lacking and len(lacking) == len(attempts):
                yield file.notice("quiz-lacks-problem", number=index + 1)
                continue
            for row, submission in lacking:
                person = who(submission.id, submission.name)
                yield self.origin(row).notice("attempt-lacks-problem", submission.id, problem=index + 1, who=person)


def _other_parts(file: Origin, submissions: Sequence[Submission]) -> Iterator[Notice]:
    """Yield notices about problems for which the quiz asked other parts than the exam asks now."""
    works = (work for submission in submissions for work in submission.works if work.shares)
    for (number, parts), count in Counter((work.problem + 1, ", ".join(work.answers)) for work in works).items():
        yield file.notice("quiz-asked-other-parts", problem=number, parts=parts, how_many=count)


def _refuse_right_answers(submissions: Sequence[Submission], columns: Columns, exam: Exam) -> None:
    """Refuse a download that seems to hold the right answers in place of the responses.

    Under headings in an unknown language, only the values can tell the two columns apart.
    """
    unsure = {slot.number for slot in columns.slots if not slot.sure}
    works = [work for submission in submissions for work in submission.works if work.moodle in unsure]
    attempts = [submission.moodle for submission in submissions]
    full_marks = all(attempt and attempt.grade and attempt.grade == attempt.max_grade for attempt in attempts)
    if works and not full_marks and all(_is_the_key(work, exam) for work in works):
        ticks = TICK.format("“question text”, “response” and “right answer”")
        raise Refusal(f"the download seems to hold the right answers in place of the students' responses. {ticks}")


def _is_the_key(work: Work, exam: Exam) -> bool:
    """Return whether a problem's answers look like Moodle's own right answers and not like a student's.

    They do if every box is filled, and every number equals a right value as precisely as Moodle shows those.
    """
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
