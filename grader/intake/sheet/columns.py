"""The header of an answer sheet: which column holds which part, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from grader.intake.answer_file import HEADING, LIKE_A_PART, VARIANT_RANKS
from grader.notices import Notice, notice
from reference.errors import Refusal
from reference.exam.headings import Identity, find_identity, is_identity_heading, skeleton, tidy
from reference.exam.model import Column, Exam
from reference.files.table import TITLE_ROWS, Row, Table
from reference.typed.unit import read_unit
from reference.units import Unit

_UNIT_WITHOUT_BRACKETS = re.compile(r"([0-9]{1,2}\. ?\w+)(?: in | ?[/,] ?| )([^\[\]]+)")


@dataclass(frozen=True, slots=True)
class Place:
    column: int
    bare: Unit | None  # the heading's unit, where it is not the exam's


@dataclass(frozen=True, slots=True)
class SheetColumns:
    header: Row
    identity: Identity
    variant: int | None
    parts: Mapping[Column, Place]
    notices: tuple[Notice, ...]  # about the header, as yet without its place
    missing: tuple[str, ...]  # the headings of the parts that have no column
    unasked: Mapping[int, int]  # by column, the problem's index, where a heading names a part that isn't asked


def find_header(table: Table, exam: Exam) -> Row | None:
    """The row that names the most of the exam's parts, if any does."""
    rows = [
        (row, claims) for row in table.rows[:TITLE_ROWS] if (claims := _claims(row, exam)) and _is_header(row, claims)
    ]
    return max(rows, key=lambda found: len(found[1]))[0] if rows else None


def read_layout(header: Row, exam: Exam) -> SheetColumns:
    identity = find_identity(header)
    ranks = [(VARIANT_RANKS.get(skeleton(cell.text)), column) for column, cell in enumerate(header.cells)]
    _, variant = min((found for found in ranks if found[0] is not None), default=(None, None))
    if not identity.ids and variant is None:
        raise Refusal('there is no "id" column and no "variant" column. Put their headings back.')
    parts: dict[Column, Place] = {}
    notices: list[Notice] = []
    for namesakes, claims in _claims(header, exam).items():
        for column, claim in _match(namesakes, claims, notices):
            parts[column] = Place(claim.column, _bare(claim, column))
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
    """The headings, by the parts that they could name. Only their case tells 1.d from 1.D."""
    namesakes: dict[tuple[int | None, str], list[Column]] = defaultdict(list)
    for column in exam.columns:
        namesakes[column.problem + 1, skeleton(column.part)].append(column)
        namesakes[None, skeleton(column.part)].append(column)
    claims: dict[tuple[Column, ...], list[_Claim]] = defaultdict(list)
    for place, cell in enumerate(header.cells):
        heading = tidy(cell.text[:100])
        bracketed = _UNIT_WITHOUT_BRACKETS.fullmatch(heading)
        for match in filter(None, map(HEADING.fullmatch, (heading, bracketed.expand(r"\1 [\2]") if bracketed else ""))):
            columns = namesakes.get((int(match["number"]) if match["number"] else None, skeleton(match["part"])), [])
            if len({column.problem for column in columns}) != 1 or is_identity_heading(heading):
                continue
            if match.string == heading or read_unit(match["unit"], columns[0].unit):
                claims[tuple(columns)].append(
                    _Claim(place, heading, match["part"], match["unit"] or "", bool(match["number"]))
                )
                break
    return claims


def _is_header(row: Row, claims: Mapping[tuple[Column, ...], Sequence[_Claim]]) -> bool:
    """A bare name of a part is not enough, since a student may be called Phi."""
    is_marked = any(claim.numbered or claim.unit for found in claims.values() for claim in found)
    return is_marked or bool(find_identity(row).ids) or any(skeleton(text) in VARIANT_RANKS for text, _ in row.cells)


def _match(parts: Sequence[Column], claims: Sequence[_Claim], notices: list[Notice]) -> Iterator[tuple[Column, _Claim]]:
    """Each of the parts with its heading. The parts' names differ only in case or spelling, as d and D do."""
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
        raise Refusal(f"it isn't clear which answers are under {headings}. Keep just one column for {wanted}.")


def _bare(claim: _Claim, column: Column) -> Unit | None:
    if claim.unit.strip() in ("", "-", column.unit.name):
        return None
    unit = read_unit(claim.unit, column.unit)
    if unit is None or unit.dimension != column.unit.dimension:
        raise Refusal(f'"{claim.heading}" has no unit that {column.part} can be in. Write it like "{column.header}".')
    return None if unit == column.unit else unit
