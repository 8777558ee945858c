"""Which columns hold the students' names, in the order in which they are spoken."""

import re
from collections.abc import Collection, Sequence

from reference.exam.headings import EMAIL, role_of, skeleton
from reference.exam.roster_layout.campus_headings import hints_at_a_name, is_something_else
from reference.exam.roster_layout.contents import RosterColumn, is_code

_PARTS = ("first", "middle", "last", "second last")
_SLAVIC_SURNAME = re.compile(r"(?i).*(?:[ое]ва?|ск[иа]|ина?|вич|вна)")


def name_columns(columns: Sequence[RosterColumn], ids: Collection[int]) -> list[RosterColumn]:
    """The columns that hold the students' names, first name first. `ids` are the numbers of columns to leave out."""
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
    """The name columns, judged by their contents.

    If the first holds half of each name, the next holds the rest. A town may follow.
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
