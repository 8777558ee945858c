"""The tables and cells of any kind of spreadsheet file, the limits on their size, and writing text that stays text."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from reference.errors import Refusal
from reference.files.decoding import MEGABYTE

MAX_FILE_SIZE = 80 * MEGABYTE  # as text in memory it can take four times as much
MAX_UNPACKED_SIZE = 150 * MEGABYTE
MAX_ROWS = 100_000
MAX_COLUMNS = 1_000
MAX_CELLS = 2_000_000
TITLE_ROWS = 50  # the header is looked for among so many rows
MAX_ROW_LENGTH = 2_000_000  # characters in one row of a CSV file
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Cell(NamedTuple):
    """One cell of a spreadsheet."""

    text: str = ""  # with no space around it; a number as 429 or 382.7; a date as 2026-05-22
    kind: Literal["text", "number", "date"] = "text"  # how a workbook stored it; every cell of a CSV file is text

    @property
    def number(self) -> float | None:
        """The cell's value if the workbook stored it as a number, or else None."""
        return float(self.text) if self.kind == "number" else None


EMPTY = Cell()


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a spreadsheet, with its line number."""

    line: int  # from 1, as an editor or a spreadsheet program shows it
    cells: tuple[Cell, ...]  # in a CSV file, as many as the line has, the empty ones at its end included

    def cell(self, column: int | None) -> Cell:
        """Return the cell in a column, or an empty cell if the row has no such column."""
        return self.cells[column] if column is not None and column < len(self.cells) else EMPTY


@dataclass(frozen=True, slots=True)
class Table:
    """One worksheet, or the content of a CSV file."""

    rows: tuple[Row, ...]  # without the empty ones
    name: str = ""  # of the worksheet
    hidden: bool = False
    separator: str | None = None  # of a CSV file


def too_large() -> Refusal:
    """Return the refusal for a table that exceeds one of the size limits."""
    return Refusal(
        f"the table is too large. The limits are {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns, {MAX_CELLS:,} cells and "
        f"{MAX_UNPACKED_SIZE // MEGABYTE} MB unpacked. Look for a stray cell far below or beside the table, or copy "
        "the table alone into a new file."
    )


def csv_file(rows: Iterable[Iterable[object]]) -> bytes:
    """Return the contents of a CSV file with these rows.

    It starts with a byte order mark, without which Excel would read it in the system's code page.
    """
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def inert(text: str) -> str:
    """Return the text for a CSV cell, with an apostrophe in front if a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def literal(text: str) -> str:
    """Return the text, with a space added if it starts with <r>, so that XlsxWriter escapes it.

    XlsxWriter takes text between <r> and </r> for its own XML.
    """
    return text + " " * text.startswith("<r>")
