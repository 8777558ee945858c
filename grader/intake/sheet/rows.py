"""The filled-in answer sheet: whose row is whose, and which paper it answers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from generator.variants.codes import is_well_formed
from grader.intake.answer_file import AnswerFile
from grader.intake.class_list import ClassList, respelt, who, words_of
from grader.intake.sheet.columns import SheetColumns, find_header, read_layout
from grader.intake.sheet.damage import beyond_the_header, is_date, is_shifted
from grader.intake.submission import Answers, Submission, Work
from grader.notices import Notice, NoticeKind, to_review
from reference.errors import Refusal, located
from reference.exam.headings import tidy
from reference.exam.key import Key, Variant
from reference.exam.model import Exam
from reference.exam.roster import MAX_ID_LENGTH
from reference.files.cells import inert
from reference.files.table import Cell, Row, Table
from reference.typed.answer import Answer
from reference.typed.unit import LOOK_ALIKES

_BLANK = Answer("")


@dataclass(frozen=True, slots=True)
class _Entry:
    """A row, as it was filled in."""

    place: str
    row: Row
    layout: SheetColumns
    id: str
    name: str
    code: str
    shifted: bool

    @property
    def has_answers(self) -> bool:
        return any(self.row.cell(place.column).text for place in self.layout.parts.values())


class _NotMarked(Exception):
    """Why a row can't be marked, and the cure."""


def read_answer_sheet(file: AnswerFile, key: Key, exam: Exam) -> Answers | None:
    sheets = [(table, header) for table in file.tables if (header := find_header(table, exam))]
    return file.with_notes(_read(file.name, sheets, key, exam), [table for table, _ in sheets]) if sheets else None


def _read(file: str, sheets: Sequence[tuple[Table, Row]], key: Key, exam: Exam) -> Answers:
    """Read the worksheets of one file, each given with its header."""
    reader = _Reader(key, exam)
    entries: list[_Entry] = []
    gaps = []
    for table, header in sheets:
        place = f'{file}, worksheet "{table.name}"' if len(sheets) > 1 else file
        with located(place, f"line {header.line}"):
            layout = read_layout(header, exam)
        reader.review += [to_review("file", None, f"{place}, line {header.line}: {note}") for note in layout.notes]
        if layout.missing:
            lack = f"there is no column {', '.join(layout.missing)}. Those answers count as blank until it is put back."
            gaps.append(to_review("file", None, f"{place}, line {header.line}: {lack}"))
        entries += _entries(place, table, layout)
    with located(file):
        reader.check_exam(entries)
    if not any(entry.has_answers for entry in entries):
        reader.review.append(
            to_review("file", None, f"{file} holds no answers. Check that it is the file that was filled in.")
        )
    submissions = tuple(reader.submissions(entries))
    absent = reader.students.absent(reader.seen, f"has no row in {file}, and so no mark.")
    return Answers(
        submissions, (*reader.review, *absent, *respelt(file, reader.respelt)), from_moodle=False, gaps=tuple(gaps)
    )


def _entries(place: str, table: Table, layout: SheetColumns) -> Iterator[_Entry]:
    rows = [row for row in table.rows if row.line > layout.header.line and row.cells != layout.header.cells]
    narrowest = min((len(row.cells) for row in rows), default=0)
    for row in rows:
        student = next(filter(None, (tidy(row.cell(column).text) for column in layout.identity.ids)), "")
        code = _plain_code(row.cell(layout.variant).text)
        shifted = is_shifted(row, layout, table.separator, narrowest)
        name = _as_issued(layout.identity.name_in(row))
        yield _Entry(f"{place}, line {row.line}", row, layout, _as_issued(student), name, code, shifted)


def _as_issued(text: str) -> str:
    """Without the apostrophe that keeps the blank sheet's cells from becoming formulas."""
    return text[1:] if text and inert(text[1:]) == text else text


def _plain_code(code: str) -> str:
    return re.sub(r"[\W_]", "", code[:50].lower().translate(LOOK_ALIKES)).upper()


def _is_one_slip_from(typed: str, code: str) -> bool:
    """One character wrong, missing or added, or two that changed places."""
    same = next((i for i, (a, b) in enumerate(zip(typed, code, strict=False)) if a != b), min(len(typed), len(code)))
    a, b = typed[same:], code[same:]
    return a[1:] in (b[1:], b) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


class _Reader:
    def __init__(self, key: Key, exam: Exam) -> None:
        self.exam = exam
        self.students = ClassList(key)
        self.papers = {_plain_code(variant.code): variant for variant in key.variants}
        self.review: list[Notice] = []
        self.respelt: list[tuple[str, str, str]] = []
        self.seen: set[str] = set()

    def check_exam(self, entries: Sequence[_Entry]) -> None:
        """Two exams can have the same columns and the same students, but not the same codes."""
        codes = [entry.code for entry in entries if entry.code]
        foreign = [code for code in codes if code not in self.papers and is_well_formed(code)]
        if 2 * len(foreign) > len(codes) and not any(code in self.papers for code in codes):
            raise Refusal(
                f'this sheet is from another exam: "{self.exam.title}" has none of its variant codes, such as '
                f"{foreign[0]}. Name the folder that the sheet was built into."
            )
        if not entries:
            raise Refusal("there are no rows below the header. Fill in the sheet and save it.")

    def submissions(self, entries: Sequence[_Entry]) -> Iterator[Submission]:
        rows: dict[str, list[tuple[_Entry, Variant | None]]] = defaultdict(list)
        for entry in entries:
            if not (entry.id or entry.name or entry.has_answers):  # a spare paper that nobody took
                continue
            try:
                own = self._issued_to(entry)
            except _NotMarked as reason:
                self._not_marked(entry.id, entry, reason)
            else:
                student = (own and own.student) or entry.id or entry.code
                rows[student.casefold()].append((entry, own))
                self.seen.add(student)
        for repeated in rows.values():
            entry, own = next((found for found in repeated if found[0].has_answers), repeated[0])
            student = (own and own.student) or entry.id or entry.code
            try:
                self._check_repeats(student, entry, [other for other, _ in repeated])
                paper = self._paper(student, entry, own)
            except _NotMarked as reason:
                self._not_marked(student, entry, reason)
                continue
            name, email = (own.name or entry.name, own.email) if own else (entry.name, "")
            yield Submission(student, name, email, paper.code, self._works(student, entry, paper), entry.row.line)

    def _note(self, student: str, entry: _Entry, message: str, kind: NoticeKind = "identity") -> None:
        self.review.append(to_review(kind, student[:100] or None, f"{entry.place}: {message}"))

    def _not_marked(self, student: str, entry: _Entry, reason: _NotMarked) -> None:
        split = " Its cells seem shifted: put quotes around any that holds the separator." if entry.shifted else ""
        self._note(
            student, entry, f"{who(student, entry.name) or 'the row'} was not marked. {reason}{split}", "not-marked"
        )

    def _issued_to(self, entry: _Entry) -> Variant | None:
        """The variant issued to the row's student, or None for someone unlisted who took a nameless paper."""
        if len(entry.id) > MAX_ID_LENGTH:
            raise _NotMarked(f"The id is longer than {MAX_ID_LENGTH} characters. Correct it.")
        paper = self.papers.get(entry.code)
        fitting = self.students.fitting(entry.id, entry.name, code=entry.code)
        if len(fitting) > 1:
            if paper and paper.student == entry.id:
                return paper
            ids = " and ".join(str(variant.student) for variant in fitting[:5])
            if self.students.has_changed_hands(entry.id):
                raise _NotMarked(f"The id has been used for {ids}. Add the name or the variant code from the paper.")
            raise _NotMarked(f"The id fits {ids}. Format the column as text, and type the id in full.")
        if fitting:
            if entry.id.casefold() not in (str(fitting[0].student).casefold(), fitting[0].email.casefold()):
                self.respelt.append((entry.place, entry.id, str(fitting[0].student)))
            return fitting[0]
        if paper is None:
            lack = "The id is not on the roster" if entry.id else "It has no id"
            code = f'"{entry.code}" is no variant code of this exam' if entry.code else "there is no variant code"
            raise _NotMarked(f"{lack}, and {code}. Copy both from the paper.")
        if paper.student is None:
            return None
        owner = who(paper.student, paper.name)
        if entry.id or not words_of(entry.name) <= words_of(paper.name):
            lack = "The id is not on the roster" if entry.id else "It has no id"
            cure = "Correct the id, or add the student to the roster and build again."
            raise _NotMarked(f"{lack}, and paper {paper.code} was issued to {owner}. {cure}")
        self._note(paper.student, entry, f"the row has no id. It was taken for {owner}, whose variant code it has.")
        return paper

    def _check_repeats(self, student: str, entry: _Entry, entries: Sequence[_Entry]) -> None:
        if len(entries) == 1:
            return
        places = "; ".join(other.place for other in entries[:10] if other is not entry) or "other lines"
        answers = {
            (
                other.code,
                frozenset((part, other.row.cell(at.column), at.bare) for part, at in other.layout.parts.items()),
            )
            for other in entries
            if other.has_answers
        }
        if len(answers) > 1:
            raise _NotMarked(f"The same id has other answers in {places}. Keep one row, or correct the id.")
        self._note(student, entry, f"{student} is also in {places}, with the same answers or none. This row counts.")

    def _paper(self, student: str, entry: _Entry, own: Variant | None) -> Variant:
        """The paper that was answered. Its code counts for more than the id."""
        paper = self.papers.get(entry.code)
        if own is None:
            paper = self.papers[entry.code]
            if not entry.id:
                self._note(student, entry, f"paper {paper.code} has no id, so it is listed under its code.")
            elif self.students.variants:
                unlisted = who(student, entry.name)
                self._note(
                    student, entry, f"{unlisted} is not on the roster, and was marked on spare paper {paper.code}."
                )
            return paper
        if paper is None:
            if entry.code and not _is_one_slip_from(entry.code, _plain_code(own.code)):
                cure = f"Copy it from the paper; the one issued to this student is {own.code}."
                raise _NotMarked(f'"{entry.code}" is no variant code of this exam. {cure}')
            if entry.layout.variant is not None or own.code in self.students.redrawn:
                fault = f'the variant code "{entry.code}" is mistyped' if entry.code else "there is no variant code"
                self._note(student, entry, f"{fault}. {student} was marked on the paper issued to them, {own.code}.")
            return own
        if paper is not own:
            whose = f"issued to {who(paper.student, paper.name)}" if paper.student else "a spare paper"
            self._note(student, entry, f"{student} was marked on paper {paper.code}, {whose}, and not on {own.code}.")
        elif entry.name and own.name and not words_of(entry.name) & words_of(own.name):
            self._note(
                student, entry, f'the row is named "{entry.name[:100]}", but was marked for {who(student, own.name)}.'
            )
        return paper

    def _works(self, student: str, entry: _Entry, paper: Variant) -> tuple[Work, ...]:
        self._note_shape(student, entry)
        answers = [
            dict.fromkeys(problem.questions[issued.family].ask, _BLANK)
            for problem, issued in zip(self.exam.problems, paper.problems, strict=True)
        ]
        for part, place in entry.layout.parts.items():
            cell = entry.row.cell(place.column)
            if part.part in answers[part.problem]:
                answers[part.problem][part.part] = Answer(cell.text, cell.number, place.bare, _damage(cell, entry))
            elif cell.text.strip("-/"):
                self._note(
                    student,
                    entry,
                    f'"{cell.text[:50]}" was not read: paper {paper.code} doesn\'t ask {part.header}.',
                    "file",
                )
        for column, index in entry.layout.unasked.items():
            # In a sheet from before an edit to `ask`, the answer that is missing may be this one.
            text, heading = entry.row.cell(column).text, entry.layout.header.cell(column).text
            empty = [name for own in answers[index : index + 1] for name in own if not own[name].text]
            if empty and text.strip("-/"):
                unread = f'"{text[:50]}" under "{heading[:50]}" was not read'
                cure = "Move it if it belongs there."
                self._note(
                    student, entry, f"{unread}, and {student} has no answer to {empty[0]}. {cure}", "earlier-paper"
                )
        return tuple(
            Work(index, issued, own, unplaced=tuple(name for name in own if own[name] is _BLANK))
            for index, (issued, own) in enumerate(zip(paper.problems, answers, strict=True))
        )

    def _note_shape(self, student: str, entry: _Entry) -> None:
        row, header = entry.row, entry.layout.header
        if entry.shifted:
            cure = 'Put quotes around any answer that holds the separator, as in "382,7", and keep one cell per column.'
            self._note(
                student, entry, f"the cells don't line up with the header, so no answer was read. {cure}", "unreadable"
            )
        elif stray := beyond_the_header(row, header):
            self._note(student, entry, f'"{stray[0][:50]}" is under no heading, and was not read.', "file")
        elif entry.has_answers and any(place.column >= len(row.cells) for place in entry.layout.parts.values()):
            self._note(
                student, entry, "the row has fewer cells than the header. The last answers count as blank.", "file"
            )


def _damage(cell: Cell, entry: _Entry) -> str | None:
    if entry.shifted:
        return f"the cells of line {entry.row.line} may have shifted into the wrong columns"
    if is_date(cell):
        return f"a spreadsheet has turned it into a date or a time in line {entry.row.line}"
    return None
