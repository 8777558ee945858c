"""Reading a Moodle assignment's grading worksheet. Its headings are in any language, but their order is fixed:

participant, [name, [ID number, email and so on]], status, [three dates], [group], [marker], grade,
[maximum or scale], [workflow], can be changed, [submitted, [online text]], last modified, [comments]
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reference.errors import Refusal, located
from reference.exam.headings import EMAIL, role_of, skeleton, tidy
from reference.files.spreadsheet import read_spreadsheet
from reference.files.table import TITLE_ROWS, Row, Table

_HEADINGS = {
    skeleton(heading): role
    for role, headings in {
        "status": "status, stanje, статус, състояние",
        "group": "group, gruppe, skupina, група",
        "marker": "marker, bewerter/in, ocenjevalec, оценител",
        "grade": "grade, bewertung, ocena, оценка",
        "maximum": "maximum grade, bestwertung, najvišja ocena, максимална оценка",
        "scale": "scale, skala, lestvica, скала",
    }.items()
    for heading in headings.split(",")
}
_YES, _NO = {"yes", "ja", "da", "да", "oui", "sí", "sì", "tak", "ano"}, {"no", "nein", "ne", "не", "non", "nie"}
_PARTICIPANT = re.compile(r"([^\W\d][^\d@]{0,40})([0-9]{1,18})")
_MAXIMUM = re.compile(r"([1-9][0-9]{0,8})(?:[.,]0{1,5})?")  # Moodle allows only whole numbers
_GRADE = re.compile(r"([0-9]{1,9}(?:[.,][0-9]+)?)?")
_DATE = re.compile(r"-?|(?=.*\d:\d\d|\d{4}-\d\d-\d\d$).{8,80}")
_STATUS = re.compile(r"(.*-\s{1,9})?-")  # in Moodle 4.5, a status ends with a dash
_BETWEEN_LEVELS = re.compile(r"\s{2,}|\n")
_DOWNLOAD = "In the assignment's Submissions, choose Actions → Download grading worksheet, and name that file."


@dataclass(frozen=True, slots=True)
class Participant:
    """One student's row of the worksheet."""

    number: int  # Moodle's number for this student in this assignment
    line: int
    cells: tuple[str, ...]  # as many as there are headings
    name: str
    email: str
    is_locked: bool


@dataclass(frozen=True)
class Worksheet:
    """A grading worksheet's rows, and the indexes of its columns."""

    headings: tuple[str, ...]
    participants: tuple[Participant, ...]
    id_number: int | None
    other_ids: tuple[int, ...]  # the other columns that identify a user
    grade: int
    maximum: int | None
    scale: tuple[str, ...]
    modified: int
    comments: int | None
    groups: str | None  # the heading of a column that may name groups
    notes: tuple[str, ...]


def read_worksheet(path: Path) -> Worksheet:
    """Return the grading worksheet in a file. Any other file is refused."""
    read = read_spreadsheet(path, lambda text: bool(_role(text)))
    with located(str(path)):
        for table in read.tables:
            if found := _participants_in(table):
                return _worksheet(table, *found, [*read.notes], path.name)
        raise _not_a_worksheet('it has no column of numbers such as "Participant 12" under a heading')


def _participants_in(table: Table) -> tuple[int, list[Row]] | None:
    """Return a pair: the index of the column with cells such as "Participant 12", and the rows that have one.

    The result is None if the table has no such column.
    """
    for column in range(max((len(row.cells) for row in table.rows[:TITLE_ROWS]), default=0)):
        found = [(row, match[1]) for row in table.rows if (match := _PARTICIPANT.fullmatch(row.cell(column).text))]
        if found:
            word = Counter(skeleton(word) for _, word in found).most_common(1)[0][0]
            rows = [row for row, own in found if skeleton(own) == word and _width(row) > column + 2]
            if rows and rows[0] is not table.rows[0]:
                return column, rows
    return None


def _worksheet(table: Table, first: int, rows: Sequence[Row], notes: list[str], file: str) -> Worksheet:
    """Return Moodle's grading worksheet as read from `table`: its students, and which column holds what.

    `rows` are the students' rows, and `first` is the index of the column with cells such as "Participant 12".
    """
    above = table.rows[: table.rows.index(rows[0])]
    header = max(above, key=lambda row: (sum(bool(_role(cell.text)) for cell in row.cells), _width(row)))
    headings = tuple(cell.text for cell in header.cells[: _width(header)])
    for row in rows:
        if _width(row) > len(headings):
            raise Refusal(f"the row has more cells than there are headings. {_DOWNLOAD}", f"line {row.line}")
    taken = {header.line, *(row.line for row in rows)}
    strays = [row for row in table.rows if row.line > header.line and row.line not in taken]
    if lines := [str(row.line) for row in strays if row.cells != header.cells]:
        notes.append(f"{file}: these lines have no participant's number, and are left out: {', '.join(lines[:10])}.")
    columns = _Columns(headings, rows, first)
    grade = columns.grade()
    after = reversed(range(grade + 1, len(headings)))
    modified = next((index for index in after if columns.has_dates(index) and all(columns.cells[index])), None)
    if modified is None:
        raise _not_a_worksheet('it has no column "Last modified (grade)", which Moodle needs')
    status = columns.status(grade)
    identity = range(first + 1, grade - 1 if status is None else status)
    if not identity:
        raise Refusal(
            "it names nobody, since the assignment has anonymous submissions. Choose Actions → Reveal student "
            "identities there, and download the worksheet again."
        )
    email = next(filter(columns.has_emails, identity), None)
    unknown = identity[0] if identity[0] != email and not columns.roles[identity[0]] else None
    name = next((index for index in identity if columns.roles[index] == "name"), unknown)
    maximum, scale = columns.limit(grade)
    changeable = columns.changeable(grade)
    participants = tuple(
        Participant(
            int(_PARTICIPANT.sub(r"\2", row.cell(first).text)),
            row.line,
            tuple(row.cell(column).text for column in range(len(headings))),
            # A lecturer who may see the names of anonymous submissions gets "Participant 12 (Ana Kos)".
            re.sub(rf"^{re.escape(row.cell(first).text)}\s*\((.*)\)$", r"\1", tidy(row.cell(name).text)),
            tidy(row.cell(email).text),
            row.cell(changeable).text.casefold() in _NO,
        )
        for row in rows
    )
    id_number = next((index for index in identity if columns.roles[index] == "id"), None)
    others = tuple(index for index in identity if index not in (name, email, id_number))
    comments = modified + 1 if modified + 1 < len(headings) and not columns.roles[modified + 1] else None
    groups = columns.groups(grade, status, max(name or first, email or 0, id_number or 0))
    return Worksheet(
        headings, participants, id_number, others, grade, maximum, scale, modified, comments, groups, tuple(notes)
    )


class _Columns:
    """Finds a worksheet's columns by their headings, or else by what they and their neighbours hold."""

    def __init__(self, headings: Sequence[str], rows: Sequence[Row], first: int) -> None:
        self._headings, self._first = headings, first
        self.roles = [_role(heading) for heading in headings]
        self.cells = [[row.cell(column).text for row in rows] for column in range(len(headings))]

    def grade(self) -> int:
        """Return the index of the column of grades. A worksheet without one is refused."""
        if (named := self._named("grade")) is not None:
            return named
        for column in reversed(range(self._first + 2, len(self.cells) - 2)):
            are_grades = all(map(_GRADE.fullmatch, self.cells[column])) and not self.roles[column]
            if self._scale(column + 1) or (are_grades and self._maximum(column + 1)):
                return column
            if not any(self.cells[column]) and self._has_yes_or_no(column + 1):  # an assignment with no grade
                return column
        raise _not_a_worksheet("its column of grades can't be found")

    def limit(self, grade: int) -> tuple[int | None, tuple[str, ...]]:
        """Return a pair: the maximum grade (or None), and the levels of the scale (or an empty tuple).

        An assignment has one of the two, or none if it has no grade.
        """
        column = self._named("maximum") or self._named("scale") or grade + 1
        maximum, scale = self._maximum(column), self._scale(column)
        if self.roles[column] == "maximum" and not maximum:
            problem = f'"{self._headings[column]}" is not one whole number in every row, so a spreadsheet changed it.'
            raise Refusal(f"{problem} Download the worksheet again, and don't save it from another program.")
        return maximum, scale or ((self.cells[column][0],) if self.roles[column] == "scale" else ())

    def changeable(self, grade: int) -> int | None:
        """Return the index of the column that says whether the grade can be changed, or None."""
        return next(filter(self._has_yes_or_no, range(grade + 1, min(grade + 4, len(self.cells)))), None)

    def status(self, grade: int) -> int | None:
        """Return the index of the column of the submission's status, or None."""
        before = range(self._first + 1, grade)
        named = (column for column in before if self.roles[column] == "status")
        dashed = (column for column in before if all(map(_STATUS.fullmatch, self.cells[column])))
        return next(named, None) or next(dashed, None)

    def groups(self, grade: int, status: int | None, last_identity: int) -> str | None:
        """Return the heading of a column in Moodle's grading worksheet that may name groups of students, or None.

        A doubtful column counts, because with groups Moodle would read the participants' numbers in the zip of feedback
        files as the groups' numbers.
        """
        if "group" in self.roles:
            return self._headings[self.roles.index("group")]
        between = list(range((last_identity + 1 if status is None else status) + 1, grade))
        if len(between) >= 3 and all(map(self.has_dates, between[:3])):
            del between[:3]
        # A student in no group is in the default group, so a column of groups has no empty cells.
        suspects = [column for column in between if self.roles[column] != "marker" and all(self.cells[column])]
        return self._headings[suspects[-1]] if suspects else None

    def has_dates(self, column: int) -> bool:
        return all(map(_DATE.fullmatch, self.cells[column]))

    def has_emails(self, column: int) -> bool:
        filled = list(filter(None, self.cells[column]))
        fits = self.roles[column] is None and 2 * sum(bool(EMAIL.fullmatch(text)) for text in filled) > len(filled)
        return fits or self.roles[column] == "email"

    def _named(self, role: str) -> int | None:
        columns = range(self._first + 1, len(self.roles) - 1)
        return next((column for column in columns if self.roles[column] == role), None)

    def _maximum(self, column: int) -> int | None:
        values = {match and int(match[1]) for match in map(_MAXIMUM.fullmatch, self.cells[column])}
        return values.pop() if len(values) == 1 else None

    def _scale(self, column: int) -> tuple[str, ...]:
        """Return the levels of the grade scale in this column, or an empty tuple.

        Every row must list them, and the grades must be among them.
        """
        levels = tuple(_BETWEEN_LEVELS.split(self.cells[column][0]))
        is_scale = len(set(self.cells[column])) == 1 and len(levels) > 1 and "-" not in levels
        return levels if is_scale and set(self.cells[column - 1]) <= {"", *levels} else ()

    def _has_yes_or_no(self, column: int) -> bool:
        return {cell.casefold() for cell in self.cells[column]} <= _YES | _NO


def _role(heading: str) -> str | None:
    return _HEADINGS.get(skeleton(heading)) or (role_of(heading) or (None,))[0]


def _width(row: Row) -> int:
    return max((number for number, cell in enumerate(row.cells, 1) if cell.text), default=0)


def _not_a_worksheet(why: str) -> Refusal:
    return Refusal(
        f"this is not an assignment's grading worksheet with its columns as Moodle wrote them: {why}. {_DOWNLOAD}"
    )
