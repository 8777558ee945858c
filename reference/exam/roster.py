"""The list of students, from a spreadsheet as a registry, a lecturer or a campus system saved it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import get_args

from reference.errors import Refusal, first_few, located
from reference.exam.headings import EMAIL, id_after_excel, skeleton, tidy
from reference.exam.roster_layout.campus_headings import campus_role
from reference.exam.roster_layout.columns import Layout, find_layout
from reference.exam.roster_layout.contents import RosterColumn
from reference.exam.roster_layout.header import Evidence, Listing, find_listing
from reference.exam.roster_layout.other_rows import OtherRows
from reference.exam.student import Student
from reference.files.spreadsheet import read_spreadsheet
from reference.files.table import Row

MAX_ID_LENGTH = 100
MAX_NAME_LENGTH = 200


@dataclass(frozen=True, slots=True)
class Roster:
    """The students of a class, with notes on how their list was read."""

    students: tuple[Student, ...]
    notes: tuple[str, ...] = ()  # whatever was guessed or left out
    taken: str = field(default="", compare=False)  # which columns were read


def read_roster(path: Path | str, id_column: str | None = None, name_columns: Sequence[str] = ()) -> Roster:
    """Return the roster in a spreadsheet: its students, and notes on how it was read.

    Columns are named by heading, number or letter, or else found automatically.
    """
    named = [*name_columns, *([id_column] if id_column else [])]
    wanted = {skeleton(name) for name in named if not name.isdecimal()} - {""}
    spreadsheet = read_spreadsheet(path, lambda text: campus_role(text) is not None or skeleton(text) in wanted)
    listing = min((find_listing(table, named) for table in spreadsheet.tables), key=_doubt)
    table = listing.table
    with located(str(path), *([f'worksheet "{table.name}"'] if len(spreadsheet.tables) > 1 else [])):
        layout = find_layout(listing, id_column, name_columns)
        students, ids, notes = _students(listing, layout)
    notes += [
        f'only the worksheet "{table.name}" was read. If "{other.name}" lists more students, copy them into it.'
        for other in spreadsheet.tables
        if other is not table
    ]
    names = f", and names from {' + '.join(column.label for column in layout.names)}" if layout.names else ""
    taken = f"Roster: {len(students)} student(s), with ids from {ids.label}{names}."
    if not named:
        taken += " To take other columns, use --id-column and --name-column."
    return Roster(tuple(students), (*spreadsheet.notes, *(f"{path}: {note}" for note in notes)), taken)


def _doubt(listing: Listing) -> tuple[bool, bool, int]:
    """Return a sort key that is lowest for the worksheet that most likely holds the roster.

    A worksheet with headings but no students comes before one with only numbers.
    """
    headed = listing.evidence not in ("contents", "none")
    return not headed, not listing.rows, get_args(Evidence).index(listing.evidence)


def _students(listing: Listing, layout: Layout) -> tuple[list[Student], RosterColumn, list[str]]:
    """Return a triple: the students, the column of their ids, and notes on the rows."""
    filled = (column for column in layout.ids if any(layout.id_in(row, column) for row in listing.rows))
    ids = next(filled, layout.ids[0])
    other_rows = OtherRows(layout)
    students: dict[int, Student] = {}
    first_seen: dict[str, int] = {}
    remarks: dict[str, list[int]] = {}
    if listing.header is None:
        for row in listing.table.rows[: -len(listing.rows)]:
            remarks.setdefault("there is no header, and a row above the first id was left out", []).append(row.line)
    for row in listing.rows:
        column = next((column for column in layout.ids if layout.id_in(row, column)), ids)
        with located(f"line {row.line}"):
            remark = other_rows.reason(row, layout.id_in(row, column), layout.name_in(row), at_top=not students)
            if remark is None or any("\n" in cell.text for cell in row.cells):
                _check_split(row, listing, layout)
            if remark is None:
                student, remark = _student(row, layout, column, ids)
                if (first := first_seen.setdefault(student.id.casefold(), row.line)) != row.line:
                    cure = "Give each student one row, or name another column with --id-column."
                    raise Refusal(f'the id "{student.id}" is already on line {first}. {cure}')
                students[row.line] = student
        if remark:
            remarks.setdefault(remark, []).append(row.line)
    if not students:
        top = listing.header or listing.rows[0]
        raise Refusal("there are no students below the header. Add a row for each.", f"line {top.line}")
    notes = [f"{remark} ({_lines(lines)})." for remark, lines in remarks.items()]
    return list(students.values()), ids, [*notes, *_guesses(listing, layout, ids), *_look_alikes(students)]


def _guesses(listing: Listing, layout: Layout, ids: RosterColumn) -> Iterator[str]:
    """Yield a warning for the lecturer for each doubt about how a roster was read.

    The first row may be a header, another column may hold the ids, or there may be no column of names.
    """
    if listing.header is None and listing.evidence == "none":
        yield f"line {listing.rows[0].line} was taken for a student. If it is a header, name its columns by heading."
    if layout.rival:
        yield f"{layout.rival.label} looks like ids too. To use it and not {ids.label}, name it with --id-column."
    if not layout.names:
        yield 'there is no "name" column, so the papers will show ids only.'


def _check_split(row: Row, listing: Listing, layout: Layout) -> None:
    """Refuse a row of a CSV file that a stray separator or quote has split wrongly."""
    separator = listing.table.separator
    if separator is None:
        return
    width = len((listing.header or listing.rows[0]).cells)
    if any(cell.text for cell in row.cells[width:]):
        cure = f'Put quotes around a name that contains "{separator}", or give every column a heading.'
        raise Refusal(f"the row has more cells than the {'header' if listing.header else 'first row'}. {cure}")
    swallows = any("\n" in cell.text and cell.text.count(separator) >= max(1, width - 1) for cell in row.cells)
    if swallows and any("\n" in row.cell(column.index).text for column in (*layout.ids, *layout.names)):
        raise Refusal("a quote opens here and takes in the rows below. Close it, or delete it.")


def _student(row: Row, layout: Layout, column: RosterColumn, ids: RosterColumn) -> tuple[Student, str | None]:
    """Return a pair: the student whose id is in `column`, and a note for the lecturer about the row, or None."""
    student, name = layout.id_in(row, column), layout.name_in(row)
    if not student:
        raise Refusal(f'"{name[:50]}" has no id in {ids.label}. Fill it in, or delete the row.')
    if row.cell(column.index).kind == "date" or re.fullmatch(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+", student):
        cure = "Format the column as text, and enter the ids again."
        raise Refusal(f'a spreadsheet has turned this id into "{student}". {cure}')
    if len(student) > MAX_ID_LENGTH or len(name) > MAX_NAME_LENGTH:
        raise Refusal(f"an id may have {MAX_ID_LENGTH} characters, and a name {MAX_NAME_LENGTH}. Shorten it.")
    remark = None
    if column is not ids:
        remark = f"where {ids.label} is empty, {column.label} is the id"
    elif whole := re.fullmatch(r"([0-9]+)[.,]0", student):
        student, remark = whole[1], 'the ".0" that a spreadsheet adds to an id was removed'
    elif layout.names and not name:
        remark = "a student has no name"
    email = tidy(row.cell(layout.email.index).text) if layout.email else ""
    return Student(student, name, email or (student if EMAIL.fullmatch(student) else ""), row.line), remark


def _look_alikes(students: dict[int, Student]) -> Iterator[str]:
    """Yield a note for each two ids that a spreadsheet would make equal, such as 0429 and 429."""
    first_seen: dict[str, int] = {}
    for line, student in students.items():
        if (first := first_seen.setdefault(id_after_excel(student.id), line)) != line:
            yield (
                f'a spreadsheet can\'t tell the ids "{students[first].id}" and "{student.id}" apart '
                f"({_lines([first, line])}). If they are two students, keep the answer spreadsheet's id column as text."
            )


def _lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {first_few(lines, 10)}"
