"""Checking the tables whose rows a family gives itself, and the givens that are drawn from them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any

from msgspec import Meta

from reference.errors import Refusal, located, suggest
from reference.family.givens import Given, Quantity, read_given
from reference.family.table_file import HEADING, MAX_COLUMNS, MAX_ROWS, NAMES
from reference.files.schema import Strict, validate
from reference.formulas.table_calls import Tables
from reference.superscripts import SUPERSCRIPTS, lowered
from reference.tables.own import Column, OwnTable
from reference.units import parse_unit

MAX_PRINTED_CELLS = 200
MAX_NAME = 30
_ROOM = 2000  # characters, with every cell as wide as the widest and three for its margins: about half a page
_MOST_POWER = 15
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_TEN = rf"(?:10 ?(?:\^|\*\*) ?[({{]?|1[eE]|10(?=[{SUPERSCRIPTS}]))"
_POWER = rf"{_TEN}(?P<power>[-+−]?[0-9]{{1,2}}|[{SUPERSCRIPTS}]{{1,3}})[)}}]?"
_SCALED = (  # 10^3 mm^3, and mm^3 × 10^3
    re.compile(rf"[x×*·]? ?{_POWER}(?![0-9.,]) ?[x×*·]? ?(?P<unit>.*)"),
    re.compile(rf"(?P<unit>.+?) ?[x×*·] ?{_POWER}"),
)


class OwnTableShape(Strict, frozen=True, kw_only=True):
    columns: Annotated[list[str], Meta(min_length=1, max_length=MAX_COLUMNS)]
    rows: Annotated[list[float | str | list[float | str]], Meta(min_length=1, max_length=MAX_ROWS)]
    file: str = ""  # that the columns and rows were read from
    hidden: bool = False
    text: str = ""


def is_own(entry: Any) -> bool:
    return isinstance(entry, dict) and not {"columns", "rows", "file"}.isdisjoint(entry)


def read_tables(entries: Mapping[str, Any]) -> tuple[dict[str, OwnTable], tuple[OwnTable, ...]]:
    """Every own table by name, and those that the statement prints."""
    tables, printed = {}, []
    for name, entry in entries.items():
        if is_own(entry):
            with located(f"table {name}"):
                shape = validate(entry, OwnTableShape)
                tables[name] = _table(name, shape)
                if not shape.hidden:
                    _check_printable(shape)
                    printed.append(tables[name])
    return tables, tuple(printed)


def given_of(name: str, entry: Any, tables: Tables) -> Given:
    """A given, which may be drawn from the rows of a table."""
    if not (isinstance(entry, dict) and "row_of" in entry):
        return read_given(name, entry, tables)
    if (source := str(entry["row_of"])) not in tables:
        raise Refusal(f'there is no table "{source}" with rows. {suggest(source, tables)}')
    if "formula" in entry:
        raise Refusal("it has both row_of and a formula. Remove one.")
    table, key = tables[source], tables[source].key
    limits = {word: entry[word] for word in ("value", "values", "min", "max", "step") if word in entry}
    settings = {word: entry[word] for word in entry if word != "row_of" and word not in limits}
    if key.unit:
        sizes = [f"{float(cell) / key.unit.factor:.12g} {key.unit.name}" for cell in key.cells]
        given = read_given(name, {**settings, "values": sizes})
    else:
        names = tuple(map(Quantity, key.cells))
        given = replace(read_given(name, {**settings, "value": "name"}), values=names)
    given = given.set_to(limits) if limits else given
    for value in given.values:
        table.row(value.base)
    return given


def _rows(shape: OwnTableShape) -> list[list[float | str]]:
    return [row if isinstance(row, list) else [row] for row in shape.rows]


def _table(name: str, shape: OwnTableShape) -> OwnTable:
    if not _NAME.fullmatch(name):
        raise Refusal("a formula couldn't name it. Use Latin letters, digits and _, as in key_lengths.")
    rows = _rows(shape)
    for number, row in enumerate(rows, 1):
        if len(row) != len(shape.columns):
            problem = f"it has {len(row)} cell(s) for {len(shape.columns)} column(s). Give one for each."
            raise Refusal(problem, f"row {number}")
    columns = []
    for heading, cells in zip(shape.columns, zip(*rows, strict=True), strict=True):
        with located(f'column "{heading[:50]}"'):
            columns.append(_column(heading, cells))
            if columns[-1].name in (column.name for column in columns[:-1]):
                raise Refusal("another column has this name. Rename one.")
    key = columns[0]
    for number, cell in enumerate(key.cells, 1):
        if key.cells.index(cell) < number - 1:
            problem = f"an earlier row starts with {key.written(cell)} too. Put first a column that tells rows apart."
            raise Refusal(problem, f"row {number}")
    return OwnTable(name, tuple(columns))


def _column(heading: str, cells: Sequence[float | str]) -> Column:
    if not (match := HEADING.fullmatch(heading.strip())):
        raise Refusal('this is not a heading. Write a name, and any unit in brackets, as in "A_s [mm^2]".')
    written = (match[2] or match[3] or "").strip()
    if written == NAMES or (not written and isinstance(cells[0], str)):
        names = tuple(" ".join(cell.split()) if isinstance(cell, str) else f"{cell:.12g}" for cell in cells)
        for number, name in enumerate(names, 1):
            if not (0 < len(name) <= MAX_NAME and name.isprintable()):
                raise Refusal(f"write a name of 1 to {MAX_NAME} characters here.", f"row {number}")
        return Column(match[1], None, names)
    power, written = _scale(written)
    unit = parse_unit("" if written in ("-", "–", "1") else written)
    if unit.is_fahrenheit:
        raise Refusal("degF is a difference in a formula. Give temperatures in degC, and differences in K.")
    for number, cell in enumerate(cells, 1):
        if isinstance(cell, str) or not abs(cell) <= 1e30:
            raise Refusal(f'"{str(cell)[:40]}" is not a number. Write one, with no quotes or unit.', f"row {number}")
    sizes = (float(Decimal(str(cell)).scaleb(power)) for cell in cells)
    return Column(match[1], unit, tuple(size * unit.factor for size in sizes), power)


def _scale(written: str) -> tuple[int, str]:
    """The power of ten in a heading's unit, and the unit without it."""
    match = next(filter(None, (form.fullmatch(" ".join(written.split())) for form in _SCALED)), None)
    if not match:
        return 0, written
    power = lowered(match["power"]).replace("−", "-")
    if not re.fullmatch(r"[-+]?[0-9]+", power) or abs(int(power)) > _MOST_POWER:
        raise Refusal(f"this is no scale. Write a power of ten from 10^-{_MOST_POWER} to 10^{_MOST_POWER}.")
    return int(power), re.sub("^/", "1/", match["unit"])


def _check_printable(shape: OwnTableShape) -> None:
    widest = max(len(f"{cell:g}" if isinstance(cell, float) else cell) for row in _rows(shape) for cell in row)
    most = min(MAX_PRINTED_CELLS, _ROOM // (widest + 3))
    if (cells := len(shape.rows) * len(shape.columns)) > most:
        raise Refusal(
            f"it has {cells} cells, and a paper has room for {most} of this width. "
            "Remove some, or set hidden = true if students bring the table."
        )
