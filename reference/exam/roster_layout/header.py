"""Finding the first student's row: below known headings, below headings in any language, or with no header at all."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from reference.exam.headings import EMAIL, find_identity, skeleton, tidy
from reference.exam.roster_layout.campus_headings import campus_role
from reference.exam.roster_layout.contents import SAMPLE, RosterColumn, columns_of, is_code, is_name
from reference.files.table import TITLE_ROWS, Row, Table

# From the surest to the least sure.
Evidence = Literal["named", "id heading", "campus heading", "contents", "none"]


@dataclass(frozen=True, slots=True)
class Listing:
    """A table, divided into its header and the rows below."""

    table: Table
    header: Row | None
    rows: Sequence[Row]  # below the header
    evidence: Evidence


def find_listing(table: Table, named: Collection[str]) -> Listing:
    """Return a table's header row, if it has one, and the rows below it.

    `named` are the headings that the lecturer gave.
    """
    top = table.rows[:TITLE_ROWS]
    first = _first_student(table.rows)
    wanted = {skeleton(name) for name in named if not name.isdecimal() and len(name) > 1} - {""}

    def below(header: Row, evidence: Evidence) -> Listing:
        rows = [row for row in table.rows if row.line > header.line and row.cells != header.cells]
        return Listing(table, header, rows, evidence)

    def headings(row: Row) -> int:
        return sum(campus_role(cell.text) is not None or skeleton(cell.text) in wanted for cell in row.cells)

    if asked := [row for row in top if wanted & {skeleton(cell.text) for cell in row.cells}]:
        return below(max(asked, key=headings), "named")
    widest = max(reversed(table.rows[: first or 0]), key=_width, default=None)
    known = _known_header(table, widest, headings)
    with_ids = [row for row in top if any(campus_role(cell.text) in ("id", "username") for cell in row.cells)]
    campus = max((row for row in with_ids if headings(row) > 1 or _is_wordy(row)), key=headings, default=None)
    if known and not (campus and headings(campus) > headings(known) == 1):
        return below(known, "id heading")
    if campus:
        return below(campus, "campus heading")
    if first is None:
        header = max(top, key=lambda row: (headings(row), _width(row)))
        # If in doubt, the row is a student: an extra paper does less harm than a missing one.
        return below(header, "none") if headings(header) or not named else Listing(table, None, table.rows, "none")
    student = table.rows[first]
    if widest and _heads(widest, student):
        return below(widest, "contents")
    while first and _is_alike(table.rows[first - 1], student):
        first -= 1
    return Listing(table, None, table.rows[first:], "contents")


def _known_header(table: Table, widest: Row | None, headings: Callable[[Row], int]) -> Row | None:
    """Return a roster's header row, found by a known heading for ids such as "Student ID", or None.

    It is also None if the row with that heading is really a title or a student. `headings` counts the known headings in
    a row.
    """
    # Take the row with the most headings, because a title above it may contain one too, as in "ID; 4711".
    known = max((row for row in table.rows[:TITLE_ROWS] if find_identity(row).ids), key=headings, default=None)
    if not known or _is_wordy(known):
        return known
    if widest and widest.line > known.line and _is_wordy(widest) and headings(known) <= max(1, headings(widest)):
        return None
    return None if headings(known) == 1 and _is_a_student(known, table) else known


def _is_a_student(row: Row, table: Table) -> bool:
    """Return whether a row that seems to be a header is a student. For example, Sid is a name as well as a heading."""
    column = find_identity(row).ids[0]
    others = [text for other in table.rows[:SAMPLE] if other is not row and (text := other.cell(column).text)]
    has_id = any(len(cell.text) > 4 and _is_identifier(cell.text) for cell in row.cells)
    return has_id and 2 * sum(map(is_name, others)) > len(others)


def _first_student(rows: Sequence[Row]) -> int | None:
    """Return the index of the first row whose id or email address is like those in the rows below, or None."""
    columns = [
        replace(column, values=tuple(filter(_is_identifier, column.values)))
        for column in columns_of(None, rows[:SAMPLE])
    ]
    columns = [column for column in columns if column.distinct]
    most = max((len(column.values) for column in columns), default=0)
    keys = [column for column in columns if 2 * len(column.values) > most]
    keys = [column for column in keys if column.length > 3] or keys
    widths = sorted(_width(row) for row in rows[:SAMPLE] if any(_fits(row, key) for key in keys))
    least = min(2, widths[len(widths) // 2]) if widths else 0
    fitting = (
        place
        for place, row in enumerate(rows[: TITLE_ROWS + 1])
        if _width(row) >= least and any(_fits(row, key) for key in keys)
    )
    return next(fitting, None)


def _fits(row: Row, key: RosterColumn) -> bool:
    text = tidy(row.cell(key.index).text)
    if key.holds_addresses:
        return bool(EMAIL.fullmatch(text))
    if key.mostly(str.isdecimal):
        return text.isdecimal() and (abs(len(text) - key.length) < 2 or len(set(map(len, key.values))) > 2)
    # A Neptun code has six letters or digits, and may happen to have no digit.
    return is_code(text) or (len(text) == key.length == 6 and text.isupper() and _has_small_letters(row))


def _heads(row: Row, student: Row) -> bool:
    """Return whether `row` looks like a header: it has words where `student` has ids, and about as many cells."""
    above = [row.cell(index).text for index, cell in enumerate(student.cells) if _is_identifier(tidy(cell.text))]
    worded = any(text and not _is_identifier(text) and not any(map(str.isdecimal, text)) for text in above)
    return worded and 2 * _width(row) > _width(student) and not _is_alike(row, student)


def _is_alike(row: Row, student: Row) -> bool:
    """Return whether a roster's `row` has the same kinds of cells as the row `student`, and so is a student too.

    This finds a student whose id is shorter than the others, or is a login with no digit.
    """

    kinds = [_kind(cell.text) for cell in student.cells]
    return [_kind(cell.text) for cell in row.cells] == kinds and ("number" in kinds or {"login", "names"} <= {*kinds})


def _kind(text: str) -> str:
    if text.isdecimal():
        return "number"
    if " " in text and text.istitle():
        return "names"
    return "address" if "@" in text else "login" if text.islower() else "other"


def _is_identifier(text: str) -> bool:
    """Return whether a text is an id or an email address."""
    return is_code(text) or bool(EMAIL.fullmatch(text))


def _is_wordy(row: Row) -> bool:
    """Return whether a row has no number and no email address."""
    return not any(cell.text.isdecimal() or EMAIL.fullmatch(cell.text) for cell in row.cells)


def _has_small_letters(row: Row) -> bool:
    return any(cell.text != cell.text.upper() for cell in row.cells)


def _width(row: Row) -> int:
    return sum(bool(cell.text) for cell in row.cells)
