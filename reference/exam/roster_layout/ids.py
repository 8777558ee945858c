"""Finding the column of the students' ids.

Variants are drawn by id, so a usual heading is overruled only for a good reason.
"""

import re
from collections.abc import Callable, Sequence

from reference.errors import Refusal
from reference.exam.headings import role_of, skeleton
from reference.exam.roster_layout.campus_headings import hints_at_an_id, is_from_the_registry, is_something_else
from reference.exam.roster_layout.contents import RosterColumn, is_code, is_name

_BARE = ("id", "ид")  # may be a database's own key, or count the rows
_UNIX_TIME = re.compile(r"[12][0-9]{9}")


def email_column(columns: Sequence[RosterColumn]) -> RosterColumn | None:
    """Return the column of email addresses, found by its heading or its contents, or None."""
    found = (column for column in columns if column.holds_addresses and not is_something_else(column.heading))
    return next(iter(_headed(columns, "email")), None) or next(found, None)


def stand_ins(columns: Sequence[RosterColumn]) -> list[RosterColumn]:
    """Return the columns that identify a student who has no id, in order: the email address, then the username."""
    email = email_column(columns)
    logins = [column for column in columns if column.role == "username" and column.distinct]
    return [*_headed(columns, "email")[:1], *_headed(columns, "username")[:1], *([email] if email else []), *logins]


def id_columns(columns: Sequence[RosterColumn]) -> tuple[list[RosterColumn], RosterColumn | None]:
    """Return a pair: the columns to search for an id, in order, and another column that may hold the ids, or None."""
    headed = _headed(columns, "id")
    campus = [column for column in columns if column.role == "id" and column not in headed and _bears_out(column)]
    others = stand_ins(columns)
    unknown = _unknown_codes(columns)
    if registry := _registry_id(columns):
        return [registry, *others, *headed], None
    usable = [column for column in headed if column.distinct] + campus
    if not usable and any(column.values for column in headed):
        return [headed[0], *others], None
    if not usable:
        best, rival = _by_contents(unknown, columns, others)
        return [*([best] if best else headed[:1]), *others], rival
    first = usable[0]
    rivals = [column for column in usable[1:] if column.filled and not column.counts_rows]
    hinted = [column for column in unknown if hints_at_an_id(column.heading) and column.length > 4]
    if first.counts_rows and (better := rivals or hinted):
        return [better[0], *others], None
    if skeleton(first.heading) in _BARE and rivals:
        return ([rivals[0], *others, first], None) if _is_own_key(first, rivals[0]) else ([first, *others], rivals[0])
    longer = (column for column in unknown if column.length > 4 and first.counts_rows)
    return [first, *others], next(longer, None)


def _headed(columns: Sequence[RosterColumn], role: str) -> list[RosterColumn]:
    """Return the roster columns whose headings are known to mean `role`, such as "id", the surest heading first."""
    ranks = {column.index: known[1] for column in columns if (known := role_of(column.heading)) and known[0] == role}
    return [columns[index] for index in sorted(ranks, key=ranks.__getitem__)]


def _bears_out(column: RosterColumn) -> bool:
    """Return whether a column really holds ids.

    A heading such as "Registration" may also be above dates, or above yes and no.
    """
    codes = column.mostly(lambda text: is_code(text.replace(" ", "")) or re.fullmatch(r"[A-Z]{6}|.*\d[eE]\+\d+", text))
    return column.distinct and codes


def _registry_id(columns: Sequence[RosterColumn]) -> RosterColumn | None:
    """Return the column of student numbers in a Canvas export, or None.

    It comes after Canvas's own "ID", and before the login.
    """
    found = [column for column in columns if is_from_the_registry(column.heading)]
    first = next((column for column in found if column.role == "id"), found[0] if found else None)
    if first is None or first.role == "username" or not (first.distinct and hints_at_an_id(first.heading)):
        return None
    others = [column for column in _headed(columns, "id") if column is not first and column.values]
    return first if all(skeleton(column.heading) in _BARE for column in others) else None


def _is_own_key(bare: RosterColumn, rival: RosterColumn) -> bool:
    """Return whether the roster column `bare`, headed only "ID", is less likely to hold student numbers than `rival`.

    That is so if `rival` looks like ids, and the cells of `bare` are not numbers, or are very short or very long.
    """
    if not rival.mostly(is_code):
        return False
    return not _is_numeric(bare) or bare.length < min(5, rival.length) or bare.length > 20


def _is_numeric(column: RosterColumn) -> bool:
    return column.mostly(lambda text: 2 * sum(map(str.isdecimal, text)) > len(text))


def _unknown_codes(columns: Sequence[RosterColumn]) -> list[RosterColumn]:
    """Return the roster columns whose cells look like ids, such as 410001, and whose headings don't rule that out."""
    return [
        column
        for column in columns
        if (column.role is None or (column.role == "name" and _is_numeric(column)))
        # In Moodle the ID number follows the names, and many may lack one.
        and (column.filled or (column.index == 2 < len(columns) - 1 and hints_at_an_id(column.heading)))
        and column.holds_codes
        and not is_something_else(column.heading)
        # Moodle's gradebook ends with the time of the download.
        and not (column.index > 5 and column is columns[-1] and column.mostly(_UNIX_TIME.fullmatch))
    ]


def _by_contents(
    unknown: Sequence[RosterColumn], columns: Sequence[RosterColumn], others: Sequence[RosterColumn]
) -> tuple[RosterColumn | None, RosterColumn | None]:
    """Return a pair: the roster column whose cells look most like student ids, and such a column that was not chosen.

    Either may be None. The candidates are `unknown`. None of them is chosen if one of `others`, the columns of email
    addresses or logins, is the likelier id.
    """
    others = [column for column in others if column.values]
    email = email_column(columns)
    codes = _likeliest_codes(unknown, email, has_stand_in=bool(others))
    if not codes:
        return None, None
    # If we know the other headings, we would probably know a heading for ids in the same language too.
    understood = any(role_of(column.heading) for column in others) and any(
        role_of(column.heading) and column.mostly(is_name) for column in columns
    )
    if understood and not (len(codes) == 1 and _is_numeric(codes[0]) and hints_at_an_id(codes[0].heading)):
        return None, codes[0]
    if len(codes) > 1 and email and (before := [column for column in codes if column.index == 2 < email.index]):
        return before[0], None  # Moodle's order: two names, the ID number, and further on the address
    if len(codes) > 1:
        choices = " or ".join(f"{column.label} ({column.values[0]})" for column in codes[:5])
        raise Refusal(f"the ids could be in {choices}. Name one with --id-column, by its heading or its number.")
    return codes[0], None


def _likeliest_codes(
    unknown: Sequence[RosterColumn], email: RosterColumn | None, *, has_stand_in: bool
) -> list[RosterColumn]:
    """Return those of the roster columns `unknown` that most likely hold the student ids.

    A heading such as "number", numeric cells, and cells that occur in the email addresses count in a column's favour.
    `has_stand_in` says that the roster has email addresses or logins, which could serve as ids.
    """
    addresses = " ".join(email.values).casefold() if email else ""
    signs: list[Callable[[RosterColumn], bool]] = [
        lambda column: hints_at_an_id(column.heading),
        _is_numeric,
        lambda column: column.mostly(lambda text: text.casefold() in addresses),
    ]
    codes = [column for column in unknown if column.length > 3]
    if not codes and not has_stand_in:
        codes = [column for column in unknown if column.index == 0 or hints_at_an_id(column.heading)]
    if email:
        # "Lab01" and "2026A" after the address are groups.
        codes = [
            column
            for column in codes
            if hints_at_an_id(column.heading) or column.index < email.index or column.mostly(str.isdecimal)
        ]
    for sign in signs:
        codes = [column for column in codes if sign(column)] or codes
    return codes
