"""A family's own tables: reading their rows from a file, checking them, and the givens that are drawn from them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from reference.digits import SUPERSCRIPTS, lowered
from reference.errors import Refusal, located, suggest
from reference.family.givens import Given, Quantity, read_given
from reference.files.schema import Strict, validate
from reference.files.table import Cell, Row
from reference.formulas.table_calls import Tables
from reference.tables.own import OwnTable, TableColumn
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
MAX_ROWS = 500
MAX_COLUMNS = 16
NAMES = "name"  # in place of a unit, for names that look like numbers, as a bearing's 6205 does
HEADING = re.compile(r"([A-Za-z][A-Za-z0-9_]{0,39})\s*(?:\[([^\]]*)\]|\(([^)]*)\))?")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_GROUPED = re.compile(r"(?<=[0-9])[ \u00a0\u202f](?=[0-9]{3}\b)")
_BOTH_SEPARATORS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?!\1)[.,][0-9]+")
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


class OwnTableShape(Strict, frozen=True, kw_only=True):
    """The settings of a table whose rows the family gives itself."""

    columns: Annotated[list[str], Meta(min_length=1, max_length=MAX_COLUMNS)]
    rows: Annotated[list[float | str | list[float | str]], Meta(min_length=1, max_length=MAX_ROWS)]
    file: str = ""  # the file from which the columns and rows were read
    hidden: bool = False
    text: str = ""


def is_own(entry: Any) -> bool:
    """Return whether an entry of `[tables]` has rows of its own, and not a formula."""
    return isinstance(entry, dict) and not {"columns", "rows", "file"}.isdisjoint(entry)


def read_tables(entries: Mapping[str, Any]) -> tuple[dict[str, OwnTable], tuple[OwnTable, ...]]:
    """Return a pair: the family's own tables by name, and those among them that the statement prints."""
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
    """Return the given that an entry of `[given]` defines. With `row_of`, its values are the keys of a table's rows."""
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
        raise Refusal("a formula can't use this name. Use Latin letters, digits and _, as in key_lengths.")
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
            problem = f"an earlier row starts with {key.written(cell)} too. Put a column with unique values first."
            raise Refusal(problem, f"row {number}")
    return OwnTable(name, tuple(columns))


def _column(heading: str, cells: Sequence[float | str]) -> TableColumn:
    if not (match := HEADING.fullmatch(heading.strip())):
        raise Refusal('this is not a heading. Write a name, and any unit in brackets, as in "A_s [mm^2]".')
    written = (match[2] or match[3] or "").strip()
    if written == NAMES or (not written and isinstance(cells[0], str)):
        names = tuple(" ".join(cell.split()) if isinstance(cell, str) else f"{cell:.12g}" for cell in cells)
        for number, name in enumerate(names, 1):
            if not (0 < len(name) <= MAX_NAME and name.isprintable()):
                raise Refusal(f"write a name of 1 to {MAX_NAME} characters here.", f"row {number}")
        return TableColumn(match[1], None, names)
    power, written = _scale(written)
    unit = parse_unit("" if written in ("-", "–", "1") else written)
    if unit.is_fahrenheit:
        raise Refusal("degF is a difference in a formula. Give temperatures in degC, and differences in K.")
    for number, cell in enumerate(cells, 1):
        if isinstance(cell, str) or not abs(cell) <= 1e30:
            raise Refusal(f'"{str(cell)[:40]}" is not a number. Write one, with no quotes or unit.', f"row {number}")
    sizes = (float(Decimal(str(cell)).scaleb(power)) for cell in cells)
    return TableColumn(match[1], unit, tuple(size * unit.factor for size in sizes), power)


def _scale(written: str) -> tuple[int, str]:
    """Return a pair: the exponent of the power of ten in a heading's unit (0 if none), and the unit without it."""
    match = next(filter(None, (form.fullmatch(" ".join(written.split())) for form in _SCALED)), None)
    if not match:
        return 0, written
    power = lowered(match["power"]).replace("−", "-")
    if not re.fullmatch(r"[-+]?[0-9]+", power) or abs(int(power)) > _MOST_POWER:
        raise Refusal(f"this is not a valid scale. Write a power of ten from 10^-{_MOST_POWER} to 10^{_MOST_POWER}.")
    return int(power), re.sub("^/", "1/", match["unit"])


def _check_printable(shape: OwnTableShape) -> None:
    widest = max(len(f"{cell:g}" if isinstance(cell, float) else cell) for row in _rows(shape) for cell in row)
    most = min(MAX_PRINTED_CELLS, _ROOM // (widest + 3))
    if (cells := len(shape.rows) * len(shape.columns)) > most:
        raise Refusal(
            f"it has {cells} cells, and a paper has room for {most} of this width. "
            "Remove some, or set hidden = true if students bring the table."
        )


def read_table_file(path: Path) -> tuple[dict[str, Any], list[str]]:
    """Return a pair: a file's `columns` and `rows`, as a family would list them, and notes on how the file was read."""
    from reference.files.spreadsheet import read_spreadsheet  # slow to import, and few families need it

    sheet = read_spreadsheet(path, lambda text: bool(HEADING.fullmatch(text)))
    table = sheet.tables[0]
    head, *body = _without_empty_columns(_without_title(table.rows))
    headings = [cell.text for cell in head.cells]
    while headings and not headings[-1]:
        headings.pop()
    if len(headings) == 1 and table.separator == ",":  # one column has no separator, so these are decimal commas
        body = [Row(row.line, (Cell(",".join(cell.text for cell in row.cells).rstrip(",")),)) for row in body]
    with located(str(path)):
        if len(body) > MAX_ROWS or len(headings) > MAX_COLUMNS:
            raise Refusal(f"a table has at most {MAX_ROWS} rows and {MAX_COLUMNS} columns. Keep those that are used.")
        for row in body:
            if any(cell.text for cell in row.cells[len(headings) :]):
                raise Refusal("it has more cells than there are headings. Add or remove one.", f"line {row.line}")
        columns = [_file_column(heading, index, body, table.separator) for index, heading in enumerate(headings)]
    return {"columns": headings, "rows": [list(row) for row in zip(*columns, strict=True)]}, list(sheet.notes)


def _without_title(rows: Sequence[Row]) -> Sequence[Row]:
    """Return the rows without any title, that is, without the lines of one cell above a row of several headings."""
    for place, row in enumerate(rows):
        if len(texts := [cell.text for cell in row.cells if cell.text]) > 1:
            return rows[place:] if all(map(HEADING.fullmatch, texts)) else rows
    return rows


def _without_empty_columns(rows: Sequence[Row]) -> list[Row]:
    used = sorted({index for row in rows for index, cell in enumerate(row.cells) if cell.text})
    return [Row(row.line, tuple(map(row.cell, used))) for row in rows]


def _bare(text: str, unit: str) -> str:
    """Return a cell's text without the column's unit, and without thousands separators that can't be anything else."""
    text = _GROUPED.sub("", text.removesuffix(unit).rstrip() if unit else text).replace("−", "-")
    return text.replace(both[1], "") if (both := _BOTH_SEPARATORS.fullmatch(text)) else text


def _file_column(heading: str, index: int, rows: list[Row], separator: str | None) -> list[Any]:
    match = HEADING.fullmatch(heading)
    unit = (match[2] or match[3] or "").strip() if match else ""
    texts = [_bare(row.cell(index).text, unit) for row in rows]
    if unit == NAMES or not (unit or any(map(_NUMBER.fullmatch, texts))):
        return [row.cell(index).text for row in rows]
    numbers = []
    for row, text in zip(rows, texts, strict=True):
        with located(f"line {row.line}", f"column {heading[:50]}"):
            numbers.append(_number(text, row.cell(index), texts, separator))
    return numbers


def _number(text: str, cell: Cell, column: list[str], separator: str | None) -> float:
    if cell.kind == "date" or not _NUMBER.fullmatch(text):
        raise Refusal(f'"{cell.text[:40]}" is not a number. Write one, or head a column of names with [{NAMES}].')
    doubtful = _MAY_BE_THOUSANDS.fullmatch(text)
    if doubtful and cell.kind != "number":
        # Semicolons go with decimal commas. Another cell of the column can show that the file uses the other sign.
        marks = {mark for other in column if not _MAY_BE_THOUSANDS.fullmatch(other) for mark in ".," if mark in other}
        if (marks or {"," if separator == ";" else "."}) != {doubtful[1]}:
            raise Refusal(f'"{text}" could have a decimal or a thousands separator. Remove it, or add a 0.')
    number = float(text.replace(",", "."))
    return int(number) if number.is_integer() and abs(number) < 1e15 else number
