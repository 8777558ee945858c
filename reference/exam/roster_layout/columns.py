"""The columns to read: those that the lecturer names, or else those that the headings and the contents indicate."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from reference.errors import Refusal, located, suggest
from reference.exam.headings import skeleton, tidy
from reference.exam.roster_layout.contents import RosterColumn, columns_of, is_name
from reference.exam.roster_layout.header import Listing
from reference.exam.roster_layout.ids import email_column, id_columns, stand_ins
from reference.exam.roster_layout.names import name_columns
from reference.files.table import Row

_BRIGHTSPACE = frozenset({"orgdefinedid", "endoflineindicator"})


@dataclass(frozen=True, slots=True)
class Layout:
    """The columns of a class list that hold the ids, the names and the email addresses."""

    columns: Sequence[RosterColumn]
    ids: Sequence[RosterColumn]  # the columns in which to look for an id, in order
    names: Sequence[RosterColumn]
    email: RosterColumn | None
    rival: RosterColumn | None  # another column that may hold the ids
    guarded: bool  # whether ids start with #, which Brightspace adds so that Excel keeps their zeros

    def id_in(self, row: Row, column: RosterColumn) -> str:
        """The id in this row and column."""
        text = tidy(row.cell(column.index).text)
        return text.removeprefix("#") if self.guarded else text

    def name_in(self, row: Row) -> str:
        """The student's full name in this row."""
        return tidy(" ".join(row.cell(column.index).text for column in self.names))


def find_layout(listing: Listing, id_column: str | None, named: Sequence[str]) -> Layout:
    """The columns to read from a class list.

    `id_column` and `named` are the id and name columns that the lecturer gave.
    """
    columns = columns_of(listing.header, listing.rows)
    with located("--name-column"):
        names = list(dict.fromkeys(_named(name, columns) for name in named))
    if id_column is None:
        ids, rival = id_columns(columns)
    else:
        with located("--id-column"):
            ids, rival = [_named(id_column, columns), *stand_ins(columns)], None
            if listing.rows and not any(row.cell(ids[0].index).text for row in listing.rows):
                raise Refusal(f"{ids[0].label} is empty. Name the column that holds the ids.")
    if not ids:
        raise _no_ids(listing, columns)
    guarded = any(skeleton(column.heading) in _BRIGHTSPACE for column in columns)
    email = email_column(columns)
    names = names or name_columns(columns, {ids[0].index})
    ids = list(dict.fromkeys(ids))
    if id_column is None and names and _swapped(ids[0], names[0]):
        cure = "Correct the headings, or name the columns with --id-column and --name-column."
        raise Refusal(f"{ids[0].label} holds names, and {names[0].label} numbers. {cure}")
    return Layout(columns, ids, names, email, rival, guarded)


def _named(name: str, columns: Sequence[RosterColumn]) -> RosterColumn:
    """The column with this heading, number or letter."""
    name = tidy(name)
    same = [column for column in columns if name and column.heading == name] or [
        column for column in columns if skeleton(name) and skeleton(column.heading) == skeleton(name)
    ]
    if len(same) > 1:
        numbers = " or ".join(str(column.index + 1) for column in same)
        raise Refusal(f'several columns are headed "{name[:50]}". Give the number of one: {numbers}.')
    if same:
        return same[0]
    if re.fullmatch(r"[0-9]{1,4}|[A-Z]", name):
        number = int(name) if name.isdecimal() else ord(name) - ord("A") + 1
        if 1 <= number <= len(columns):
            return columns[number - 1]
    headings = [column.heading[:50] for column in columns if column.heading]
    by_number = f"Give a number from 1 to {len(columns)}."
    cure = suggest(name, headings) if headings and not name.isdecimal() else by_number
    raise Refusal(f'there is no column "{name[:50]}". {cure}')


def _swapped(ids: RosterColumn, names: RosterColumn) -> bool:
    return ids.mostly(is_name) and names.mostly(lambda text: text.isdecimal() and len(text) > 3)


def _no_ids(listing: Listing, columns: Sequence[RosterColumn]) -> Refusal:
    first = listing.header or listing.rows[0]
    seen = ", ".join(f'"{tidy(cell.text)[:30]}"' for cell in first.cells[:8])
    counter = next((column for column in columns if column.counts_rows), None)
    counts = f" ({counter.label} only counts the rows)" if counter else ""
    cure = 'Put "id" above the students\' ids, or name their column with --id-column, by its heading or its number.'
    return Refusal(f"there is no id column among {seen}{counts}. {cure}", f"line {first.line}")
