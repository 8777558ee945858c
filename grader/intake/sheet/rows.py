"""The rows of an answer spreadsheet: the student of each row, and the paper that the row answers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from grader.intake.answer_file import AnswerFile
from grader.intake.class_list import ClassList, matched_id_notices, who, words_of
from grader.intake.dates import is_date
from grader.intake.sheet.columns import SheetColumns, beyond_the_header, find_header, is_shifted, read_layout
from grader.intake.submission import Answers, Submission, Work
from grader.notices import Notice, Origin, fingerprint, with_remark
from reference.errors import Refusal, located
from reference.exam.codes import is_well_formed
from reference.exam.headings import tidy
from reference.exam.key import Key, Variant
from reference.exam.model import Exam
from reference.exam.roster import MAX_ID_LENGTH
from reference.files.table import Cell, Row, Table, inert
from reference.typed.answer import Answer
from reference.typed.unit import LOOK_ALIKES

_BLANK = Answer("")


@dataclass(frozen=True, slots=True)
class _TypedRow:
    """One row of the spreadsheet, as it was filled in."""

    place: str
    row: Row
    layout: SheetColumns
    id: str
    name: str
    code: str
    shifted: bool

    @property
    def has_answers(self) -> bool:
        """Whether any cell under a part's heading is filled."""
        return any(self.row.cell(place.column).text for place in self.layout.parts.values())

    @property
    def origin(self) -> Origin:
        """What a notice about this spreadsheet row needs: its place, and a digest of its cells without the ids."""
        cells = [cell.text for column, cell in enumerate(self.row.cells) if column not in self.layout.identity.ids]
        return Origin(self.place, fingerprint(cells))


class _NotMarked(Exception):
    """A row can't be marked. The code and the values are those of the notice that says why."""

    def __init__(self, code: str, /, **values: object) -> None:
        self.code, self.values = code, values


def read_answer_sheet(file: AnswerFile, key: Key, exam: Exam) -> Answers | None:
    """Return the answers in all visible worksheets of the file, or None if no worksheet has a column of this exam."""
    sheets = [(table, header) for table in file.tables if (header := find_header(table, exam))]
    if not sheets:
        return None
    reader = _RowReader(key, exam)
    scripts: list[_TypedRow] = []
    gaps = []
    for table, header in sheets:
        place = f'{file.name}, worksheet "{table.name}"' if len(sheets) > 1 else file.name
        with located(place, f"line {header.line}"):
            layout = read_layout(header, exam)
        rows = list(_scripts(place, table, layout))
        origin = Origin(f"{place}, line {header.line}", _fingerprint_of(rows))
        reader.review += map(origin.locate, layout.notices)
        if layout.missing:
            gaps.append(origin.notice("columns-missing", headings=", ".join(layout.missing)))
        scripts += rows
    with located(file.name):
        reader.check_exam(scripts)
    origin = Origin(file.name, _fingerprint_of(scripts))
    if not any(script.has_answers for script in scripts):
        reader.review.append(origin.notice("file-has-no-answers"))
    submissions = tuple(reader.submissions(scripts))
    review = reader.review + reader.students.absent(reader.seen, f"row in {file.name}")
    review += [*matched_id_notices(origin, reader.matched_ids), *file.notices(origin, [table for table, _ in sheets])]
    return Answers(submissions, tuple(review), from_moodle=False, gaps=tuple(gaps))


def _fingerprint_of(scripts: Sequence[_TypedRow]) -> str:
    """Return a digest that identifies a worksheet or file in notices: that of its first row with answers.

    Editing the other rows then doesn't change it.
    """
    first = max(scripts, key=lambda script: script.has_answers, default=None)
    return first.origin.fingerprint if first else ""


def _scripts(place: str, table: Table, layout: SheetColumns) -> Iterator[_TypedRow]:
    rows = [row for row in table.rows if row.line > layout.header.line and row.cells != layout.header.cells]
    narrowest = min((len(row.cells) for row in rows), default=0)
    for row in rows:
        student = next(filter(None, (tidy(row.cell(column).text) for column in layout.identity.ids)), "")
        code = _plain_code(row.cell(layout.variant).text)
        shifted = is_shifted(row, layout, table.separator, narrowest)
        name = _as_issued(layout.identity.name_in(row))
        yield _TypedRow(f"{place}, line {row.line}", row, layout, _as_issued(student), name, code, shifted)


def _as_issued(text: str) -> str:
    """Return the text without the apostrophe that `build` adds so that a cell does not become a formula."""
    return text[1:] if text and inert(text[1:]) == text else text


def _plain_code(code: str) -> str:
    return re.sub(r"[\W_]", "", code[:50].lower().translate(LOOK_ALIKES)).upper()


def _is_one_typo_from(typed: str, code: str) -> bool:
    """Return whether `typed` is `code` with one character wrong, missing or added, or with two neighbours swapped."""
    same = next((i for i, (a, b) in enumerate(zip(typed, code, strict=False)) if a != b), min(len(typed), len(code)))
    a, b = typed[same:], code[same:]
    return a[1:] in (b[1:], b) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


class _RowReader:
    """Turns the rows of one file into submissions, and collects the notices about the rows."""

    def __init__(self, key: Key, exam: Exam) -> None:
        self.exam = exam
        self.students = ClassList(key)
        self.papers = {_plain_code(variant.code): variant for variant in key.variants}
        self.review: list[Notice] = []
        self.matched_ids: list[tuple[Origin, str, str]] = []
        self.seen: set[str] = set()

    def check_exam(self, scripts: Sequence[_TypedRow]) -> None:
        """Refuse a file that has no rows, or has another exam's variant codes. The columns and ids may be the same."""
        codes = [script.code for script in scripts if script.code]
        foreign = [code for code in codes if code not in self.papers and is_well_formed(code)]
        if 2 * len(foreign) > len(codes) and not any(code in self.papers for code in codes):
            raise Refusal(
                f'this spreadsheet is from another exam: "{self.exam.title}" has none of its variant codes, such as '
                f"{foreign[0]}. Name the build folder that the spreadsheet came from."
            )
        if not scripts:
            raise Refusal("there are no rows below the header. Fill in the spreadsheet and save it.")

    def submissions(self, scripts: Sequence[_TypedRow]) -> Iterator[Submission]:
        """Yield one submission for each student whose row can be marked."""
        rows: dict[str, list[tuple[str, _TypedRow, Variant | None]]] = defaultdict(list)
        for script in scripts:
            if not (script.id or script.name or script.has_answers):  # a spare paper that nobody took
                continue
            try:
                own = self._issued_to(script)
            except _NotMarked as reason:
                self._not_marked(script.id, script, reason)
            else:
                student = (own and own.student) or script.id or script.code
                rows[student.casefold()].append((student, script, own))
                self.seen.add(student)
        for repeated in rows.values():
            student, script, own = max(repeated, key=lambda row: row[1].has_answers)
            try:
                self._check_repeats(student, script, [other for _, other, _ in repeated])
                paper = self._paper(student, script, own) if own else self._spare_paper(student, script)
            except _NotMarked as reason:
                self._not_marked(student, script, reason)
                continue
            name, email = (own.name or script.name, own.email) if own else (script.name, "")
            yield Submission(student, name, email, paper.code, self._works(student, script, paper), script.row.line)

    def _note(self, code: str, student: str, script: _TypedRow, /, **values: Any) -> None:
        self.review.append(script.origin.notice(code, student[:100] or None, who_id=student, **values))

    def _not_marked(self, student: str, script: _TypedRow, reason: _NotMarked) -> None:
        self._note(reason.code, student, script, who=who(student, script.name) or "the row", **reason.values)
        if script.shifted:
            self.review[-1] = with_remark(self.review[-1], "cells-may-be-shifted")

    def _issued_to(self, script: _TypedRow) -> Variant | None:
        """Return the variant issued to the row's student, or None if they have a spare paper and no roster entry."""
        if len(script.id) > MAX_ID_LENGTH:
            raise _NotMarked("id-too-long", limit=MAX_ID_LENGTH)
        paper = self.papers.get(script.code)
        fitting = self.students.fitting(script.id, script.name, code=script.code)
        if len(fitting) > 1:
            if paper and paper.student == script.id:
                return paper
            ids = " and ".join(str(variant.student) for variant in fitting[:5])
            raise _NotMarked("id-reused" if self.students.is_former_id(script.id) else "id-ambiguous", who_else=ids)
        if not fitting:
            return self._issued_by_code(script, paper)
        if script.id.casefold() not in (str(fitting[0].student).casefold(), fitting[0].email.casefold()):
            self.matched_ids.append((script.origin, script.id, str(fitting[0].student)))
        return fitting[0]

    def _issued_by_code(self, script: _TypedRow, paper: Variant | None) -> Variant | None:
        """Return `paper`, the variant whose code a spreadsheet row has, if the row can be marked as its student's.

        The row's id is missing or is not on the roster. The result is None for a spare paper. `_NotMarked` is raised if
        the code is missing or unknown, or if the row has an id or another student's name.
        """
        if paper is None and script.code:
            raise _NotMarked("unknown-id-unknown-code" if script.id else "no-id-unknown-code", typed=script.code)
        if paper is None:
            raise _NotMarked("unknown-id-no-code" if script.id else "no-id-no-code")
        if paper.student is None:
            return None
        owner = who(paper.student, paper.name)
        if script.id or not words_of(script.name) <= words_of(paper.name):
            issued = {"paper": paper.code, "who_else": owner}
            raise _NotMarked("unknown-id-issued-paper" if script.id else "no-id-issued-paper", **issued)
        self._note("row-matched-by-code", paper.student, script, who=owner)
        return paper

    def _check_repeats(self, student: str, script: _TypedRow, scripts: Sequence[_TypedRow]) -> None:
        """Report a student who has several rows. Rows with different answers are not marked."""
        if len(scripts) == 1:
            return
        places = "; ".join(other.place for other in scripts[:10] if other is not script) or "other lines"
        answers = {
            (row.code, frozenset((part, row.row.cell(at.column), at.bare) for part, at in row.layout.parts.items()))
            for row in scripts
            if row.has_answers
        }
        if len(answers) > 1:
            raise _NotMarked("rows-differ", other_place=places)
        self._note("row-repeated", student, script, other_place=places)

    def _spare_paper(self, student: str, script: _TypedRow) -> Variant:
        """Return the spare paper of a student who is not on the roster."""
        paper = self.papers[script.code]
        if not script.id:
            self._note("row-listed-by-code", student, script, paper=paper.code)
        elif self.students.variants:
            self._note("row-not-on-roster", student, script, who=who(student, script.name), paper=paper.code)
        return paper

    def _paper(self, student: str, script: _TypedRow, own: Variant) -> Variant:
        """Return the paper that a student on the roster answered.

        The row's variant code counts for more than its id.
        """
        paper = self.papers.get(script.code)
        if paper is None:
            codes = {"typed": script.code, "own": own.code}
            if script.code and not _is_one_typo_from(script.code, _plain_code(own.code)):
                raise _NotMarked("unknown-code", **codes)
            if script.layout.variant is not None or own.code in self.students.redrawn:
                self._note("code-mistyped" if script.code else "code-missing", student, script, **codes)
            return own
        if paper is not own:
            codes = {"paper": paper.code, "own": own.code, "who_else": who(paper.student or "", paper.name)}
            self._note("marked-on-other-paper" if paper.student else "marked-on-spare-paper", student, script, **codes)
        elif script.name and own.name and not words_of(script.name) & words_of(own.name):
            self._note("name-differs", student, script, typed=script.name[:100], who=who(student, own.name))
        return paper

    def _works(self, student: str, script: _TypedRow, paper: Variant) -> tuple[Work, ...]:
        """Return the row's answers, as one work for each problem of the paper."""
        self._check_width(student, script)
        answers = [
            dict.fromkeys(problem.questions[issued.family].ask, _BLANK)
            for problem, issued in zip(self.exam.problems, paper.problems, strict=True)
        ]
        for part, place in script.layout.parts.items():
            cell = script.row.cell(place.column)
            if part.part in answers[part.problem]:
                answers[part.problem][part.part] = Answer(cell.text, cell.number, place.bare, _damage(cell, script))
            elif cell.text.strip("-/"):
                self._note(
                    "cell-not-asked", student, script, typed=cell.text[:50], paper=paper.code, heading=part.header
                )
        for column, index in script.layout.unasked.items():
            # In a spreadsheet from before an edit to `ask`, the answer that is missing may be in this column.
            text, heading = script.row.cell(column).text, script.layout.header.cell(column).text
            empty = [name for own in answers[index : index + 1] for name in own if not own[name].text]
            if empty and text.strip("-/"):
                self._note("cell-in-old-column", student, script, typed=text[:50], heading=heading[:50], blank=empty[0])
        return tuple(
            Work(index, issued, own, unplaced=tuple(name for name in own if own[name] is _BLANK))
            for index, (issued, own) in enumerate(zip(paper.problems, answers, strict=True))
        )

    def _check_width(self, student: str, script: _TypedRow) -> None:
        """Report a row whose cells do not line up with the header."""
        row, layout = script.row, script.layout
        if script.shifted:
            self._note("row-shifted", student, script)
        elif extra := beyond_the_header(row, layout.header):
            self._note("cell-without-heading", student, script, typed=extra[0][:50])
        elif script.has_answers and any(place.column >= len(row.cells) for place in layout.parts.values()):
            self._note("row-short", student, script)


def _damage(cell: Cell, script: _TypedRow) -> str | None:
    """Return the reason why the cell's text can't be trusted, or None."""
    if script.shifted:
        return f"the cells of line {script.row.line} may have shifted into the wrong columns"
    if is_date(cell):
        return f"a spreadsheet has turned it into a date or a time in line {script.row.line}"
    return None
