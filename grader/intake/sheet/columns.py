"""The columns of an answer spreadsheet: which one holds which part, in what unit, and whether a row fits them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from grader.intake.answer_file import HEADING, LIKE_A_PART, VARIANT_RANKS
from grader.notices import Notice, notice
from reference.errors import Refusal
from reference.exam.headings import Identity, find_identity, is_identity_heading, skeleton, tidy
from reference.exam.model import Column, Exam
from reference.files.table import TITLE_ROWS, Row, Table
from reference.typed.unit import read_unit
from reference.units import Unit

_UNIT_WITHOUT_BRACKETS = re.compile(r"([0-9]{1,2}\. ?\w+)(?: in | ?[/,] ?| )([^\[\]]+)")
# One number, when two cells are joined by a comma: 382,7 MPa or 207.191,35 or 207,191.35.
_ONE_NUMBER = re.compile(r"(?:[^.,]*[0-9]|[0-9]{1,3}(?:\.[0-9]{3})+),[0-9]++(?![.,][0-9])|[0-9]{1,3},[0-9]{3}\.")


@dataclass(frozen=True, slots=True)
class PartColumn:
    """The column that holds one part's answers."""

    column: int
    bare: Unit | None  # the heading's unit, where it is not the exam's


@dataclass(frozen=True, slots=True)
class SheetColumns:
    """The columns of one worksheet, as indexes from 0."""

    header: Row
    identity: Identity
    variant: int | None
    parts: Mapping[Column, PartColumn]
    notices: tuple[Notice, ...]  # about the header, as yet without its place
    missing: tuple[str, ...]  # the headings of the parts that have no column
    unasked: Mapping[int, int]  # by column, the problem's index, where a heading names a part that isn't asked


def find_header(table: Table, exam: Exam) -> Row | None:
    """Return the row that names the most parts of the exam, or None if no row names a part."""
    rows = [
        (row, claims) for row in table.rows[:TITLE_ROWS] if (claims := _claims(row, exam)) and _is_header(row, claims)
    ]
    return max(rows, key=lambda found: len(found[1]))[0] if rows else None


def read_layout(header: Row, exam: Exam) -> SheetColumns:
    """Return which columns hold the ids, the variant code and each part, by the header.

    A header without an id column and without a variant column is refused.
    """
    identity = find_identity(header)
    ranks = [(VARIANT_RANKS.get(skeleton(cell.text)), column) for column, cell in enumerate(header.cells)]
    _, variant = min((found for found in ranks if found[0] is not None), default=(None, None))
    if not identity.ids and variant is None:
        raise Refusal('there is no "id" column and no "variant" column. Add at least one of these headings.')
    parts: dict[Column, PartColumn] = {}
    notices: list[Notice] = []
    for same_name, claims in _claims(header, exam).items():
        for column, claim in _match(same_name, claims, notices):
            parts[column] = PartColumn(claim.column, _bare(claim, column))
    if variant is None:
        notices.append(notice("no-variant-column"))
    missing = [f'"{column.header}"' for column in exam.columns if column not in parts]
    known = {variant, *identity.ids, *identity.names, *(place.column for place in parts.values())}
    notices += [
        notice("column-not-read", heading=cell.text[:50])
        for column, cell in enumerate(header.cells)
        if cell.text and column not in known and (missing or LIKE_A_PART.match(cell.text))
    ]
    unasked = {
        column: int(cell.text.partition(".")[0]) - 1
        for column, cell in enumerate(header.cells)
        if column not in known and LIKE_A_PART.match(cell.text)
    }
    return SheetColumns(header, identity, variant, parts, tuple(notices), tuple(missing), unasked)


@dataclass(frozen=True, slots=True)
class _Claim:
    """A heading that names a part."""

    column: int
    heading: str
    part: str
    unit: str
    numbered: bool


def _claims(header: Row, exam: Exam) -> dict[tuple[Column, ...], list[_Claim]]:
    """Return the headings of an answer spreadsheet that name parts, keyed by the tuple of parts they could name.

    Parts whose names differ only in case or spelling, such as `1.d` and `1.D`, are in one tuple.
    """
    same_name: dict[tuple[int | None, str], list[Column]] = defaultdict(list)
    for column in exam.columns:
        same_name[column.problem + 1, skeleton(column.part)].append(column)
        same_name[None, skeleton(column.part)].append(column)
    claims: dict[tuple[Column, ...], list[_Claim]] = defaultdict(list)
    for place, cell in enumerate(header.cells):
        heading = tidy(cell.text[:100])
        bracketed = _UNIT_WITHOUT_BRACKETS.fullmatch(heading)
        for match in filter(None, map(HEADING.fullmatch, (heading, bracketed.expand(r"\1 [\2]") if bracketed else ""))):
            columns = same_name.get((int(match["number"]) if match["number"] else None, skeleton(match["part"])), [])
            if len({column.problem for column in columns}) != 1 or is_identity_heading(heading):
                continue
            if match.string == heading or read_unit(match["unit"], columns[0].unit):
                claims[tuple(columns)].append(
                    _Claim(place, heading, match["part"], match["unit"] or "", bool(match["number"]))
                )
                break
    return claims


def _is_header(row: Row, claims: Mapping[tuple[Column, ...], Sequence[_Claim]]) -> bool:
    """Return whether a row that names parts is a header.

    A part's name alone is not enough: a student may be called Phi.
    """
    is_marked = any(claim.numbered or claim.unit for found in claims.values() for claim in found)
    return is_marked or bool(find_identity(row).ids) or any(skeleton(text) in VARIANT_RANKS for text, _ in row.cells)


def _match(parts: Sequence[Column], claims: Sequence[_Claim], notices: list[Notice]) -> Iterator[tuple[Column, _Claim]]:
    """Yield (part, heading) pairs that say which of the spreadsheet headings `claims` belongs to which of `parts`.

    The parts' names differ only in case or spelling, as d and D do. If the headings can't be paired, they are refused.
    """
    claims = [claim for claim in claims if claim.numbered] or claims
    by_name = {column.part: column for column in parts}
    headings = " and ".join(f'"{claim.heading}"' for claim in claims[:5])
    if len({claim.part for claim in claims} & by_name.keys()) == len(claims):
        yield from ((by_name[claim.part], claim) for claim in claims)
    elif len(claims) == len(parts):
        if len(parts) > 1:
            notices.append(notice("columns-taken-in-order", headings=headings, parts=" and ".join(by_name)))
        yield from zip(parts, claims, strict=True)
    else:
        wanted = " and ".join(f'"{column.header}"' for column in parts)
        raise Refusal(f"it isn't clear which answers are under {headings}. Keep only one column for {wanted}.")


def _bare(claim: _Claim, column: Column) -> Unit | None:
    """Return the unit in a spreadsheet heading, such as kPa in `1.tau_max [kPa]`, for numbers typed without one.

    The result is None if the heading has the exam's unit or no unit.
    """
    if claim.unit.strip() in ("", "-", column.unit.name):
        return None
    unit = read_unit(claim.unit, column.unit)
    if unit is None or unit.dimension != column.unit.dimension:
        raise Refusal(f'the unit in "{claim.heading}" does not fit {column.part}. Write it like "{column.header}".')
    return None if unit == column.unit else unit


def beyond_the_header(row: Row, header: Row) -> list[str]:
    """Return the texts that a row holds to the right of the last heading."""
    width = len(header.cells)
    while not header.cells[width - 1].text:
        width -= 1
    return [cell.text for cell in row.cells[width:] if cell.text]


def is_shifted(row: Row, layout: SheetColumns, separator: str | None, narrowest: int) -> bool:
    """Return whether a column separator inside an answer may have moved the row's later answers to the right.

    `narrowest` is the number of cells in the worksheet's shortest row.
    """
    extra = len(row.cells) - len(layout.header.cells)
    overflows = bool(beyond_the_header(row, layout.header))
    if extra > 0 and (overflows or len(row.cells) > narrowest):
        return True
    # A split row is as wide as the others once a spreadsheet has saved it, and may be narrower if it was cut short.
    return (overflows or (extra != 0 and separator == ",")) and _has_halves(row, layout)


def _has_halves(row: Row, layout: SheetColumns) -> bool:
    """Return whether two neighbouring cells could be the halves of 382,7."""
    first = min(place.column for place in layout.parts.values())
    pairs = ((left.text, right.text) for left, right in pairwise(row.cells[first:]))
    return any("," not in left and _ONE_NUMBER.match(f"{left},{right}") for left, right in pairs)
