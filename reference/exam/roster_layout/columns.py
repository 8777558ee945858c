"""The columns to read: those that the lecturer names, or else those that the headings and the contents indicate."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from reference.errors import Refusal, located, suggest
from reference.exam.headings import EMAIL, role_of, skeleton, tidy
from reference.exam.roster_layout.campus_headings import hints_at_a_name, is_something_else
from reference.exam.roster_layout.contents import RosterColumn, columns_of, is_code, is_name
from reference.exam.roster_layout.header import Listing
from reference.exam.roster_layout.ids import email_column, id_columns, stand_ins
from reference.files.table import Row

_BRIGHTSPACE = frozenset({"orgdefinedid", "endoflineindicator"})

_PARTS = ("first", "middle", "last", "second last")
_SLAVIC_SURNAME = re.compile(r"(?i).*(?:[ое]ва?|ск[иа]|ина?|вич|вна)")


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
        """Return the student id in one cell of a roster, tidied, and without the # that Brightspace puts before ids."""
        text = tidy(row.cell(column.index).text)
        return text.removeprefix("#") if self.guarded else text

    def name_in(self, row: Row) -> str:
        """Return the student's full name in this row."""
        return tidy(" ".join(row.cell(column.index).text for column in self.names))


def find_layout(listing: Listing, id_column: str | None, named: Sequence[str]) -> Layout:
    """Return which columns of a roster hold the ids, the names and the email addresses.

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
    """Return the column with this heading, number or letter."""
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


def name_columns(columns: Sequence[RosterColumn], ids: Collection[int]) -> list[RosterColumn]:
    """Return the columns that hold the students' names, first name first.

    `ids` are the numbers of columns to leave out.
    """
    free = [column for column in columns if column.index not in ids]
    unknown = {
        column.index: column
        for column in free
        if column.role is None and column.holds_names and not is_something_else(column.heading)
    }
    names = _by_headings(free)
    if not names:
        return _by_contents(unknown)
    if len(names) == 1 and not _holds_whole_names(names[0]):
        (known,) = names
        for index in (known.index + 1, known.index - 1):
            if (other := unknown.get(index)) and (known.role != "name" or hints_at_a_name(other.heading)):
                return [known, other] if known.role == "first" else [other, known]
    return names


def _by_headings(columns: Sequence[RosterColumn]) -> list[RosterColumn]:
    found: dict[str, RosterColumn] = {}
    for column in sorted(columns, key=_rank):
        if column.role in ("name", *_PARTS) and (_is_plain(column) or not column.mostly(_is_an_id)):
            found.setdefault(column.role, column)
    whole = found.get("name")
    parts = [found[role] for role in _PARTS if role in found]
    if whole is None or ("first" in found and "last" in found and (not whole.values or any(_values(parts)))):
        return parts
    words = {word for value in whole.values for word in value.replace(",", " ").split()}
    repeats = _holds_whole_names(whole) and all(part.mostly(lambda text: text.split()[0] in words) for part in parts)
    if repeats or not _is_plain(whole):
        return [whole]
    # Beside "Vorname" a plain "Name" is the surname, and beside "Surname" it is the first name.
    return [found[role] for role in ("first", "middle", "name", "last", "second last") if role in found]


def _by_contents(unknown: dict[int, RosterColumn]) -> list[RosterColumn]:
    """Return the one to three columns of a roster that hold the students' names, or [] if `unknown` is empty.

    `unknown` holds the columns whose cells look like names, by index. If the first column holds half of each name, the
    next holds the rest. A column that follows the names is not taken, because it may hold towns.
    """
    hinted = [column for column in unknown.values() if hints_at_a_name(column.heading)]
    first = next(iter(hinted or unknown.values()), None)
    if first is None:
        return []
    second, third = unknown.get(first.index + 1), unknown.get(first.index + 2)
    if second is None or (_holds_whole_names(first) and second not in hinted):
        return [first]
    if third and second.mostly(_SLAVIC_SURNAME.fullmatch) and third.mostly(_SLAVIC_SURNAME.fullmatch):
        return [first, second, third]
    return [first, second]


def _rank(column: RosterColumn) -> tuple[bool, bool, int]:
    known = role_of(column.heading)
    return not column.values, known is None, known[1] if known else 0


def _values(columns: Sequence[RosterColumn]) -> list[str]:
    return [value for column in columns for value in column.values]


def _is_plain(column: RosterColumn) -> bool:
    return skeleton(column.heading) == "name"


def _is_an_id(text: str) -> bool:
    return bool(EMAIL.fullmatch(text)) or (is_code(text) and sum(map(str.isdecimal, text)) > 2)


def _holds_whole_names(column: RosterColumn) -> bool:
    return column.mostly(lambda text: " " in text or "," in text)
