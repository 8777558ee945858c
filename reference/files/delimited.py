"""The rows of a CSV file, whatever separates its cells."""

import csv
import re
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice

from reference.errors import Refusal
from reference.files.table import MAX_CELLS, MAX_COLUMNS, MAX_ROW_LENGTH, MAX_ROWS, Cell, Row, Table, too_large

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # exports write this so that Excel keeps leading zeros
_MAX_LINES = 20 * MAX_ROWS  # a cell may hold line ends, and lines after a stray quote are read twice
_READING = threading.Lock()


@contextmanager
def _long_cells() -> Iterator[None]:
    """Allow long cells while one file is read.

    `csv` has one limit for the whole process, so the limit is restored afterwards.
    """
    with _READING:
        before = csv.field_size_limit()
        csv.field_size_limit(max(before, 2 * MAX_ROW_LENGTH))
        try:
            yield
        finally:
            csv.field_size_limit(before)


@_long_cells()
def read_delimited(text: str, is_heading: Callable[[str], bool]) -> Table:
    """The table in a CSV text. `is_heading` recognises the expected headings, which helps to find the separator."""
    declared = _DECLARED.match(text)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _fit(text, mark, is_heading))

    def filled() -> Iterator[tuple[int, list[str]]]:
        records = islice(_records(text, separator), 1 if declared else 0, None)
        return (record for record in records if any(map(str.strip, record[1])))

    # Counted before any cell is kept, so that a file past the limits takes no more memory than its text.
    width = 0
    for rows, (_, texts) in enumerate(filled(), 1):
        width = max(width, min(len(texts), MAX_COLUMNS))
        if rows > MAX_ROWS or rows * width > MAX_CELLS or any(texts[MAX_COLUMNS:]):
            raise too_large()
    # Equal texts share one cell: a Moodle download repeats each question's text many times.
    cell = lru_cache(maxsize=50_000)(_cell)
    kept = (Row(line, tuple(map(cell, texts[:MAX_COLUMNS]))) for line, texts in filled())
    return Table(tuple(kept), separator=separator)


def _fit(text: str, separator: str, is_heading: Callable[[str], bool]) -> tuple[int, int, int]:
    """A score for a possible separator. The right one gives the most headings, or else the most rows of one width."""
    headings = 0
    widths: Counter[int] = Counter()
    for _, texts in islice(_records(text[:500_000], separator), 100):
        whole = (cell for cell in texts[:MAX_COLUMNS] if cell and is_heading(cell.strip()))
        headings = max(headings, sum(1 for _ in whole))
        if len(texts) > 1:
            widths[len(texts)] += 1
    return headings, *max(((count, width) for width, count in widths.items()), default=(0, 0))


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the number of its first line. A stray quote spoils only its own line."""
    position = start = lines_read = 0

    def lines() -> Iterator[str]:
        nonlocal position, lines_read
        while position < len(text):
            end = text.find("\n", position) + 1 or len(text)
            lines_read += 1
            if lines_read > _MAX_LINES:
                raise too_large()
            if end - start > MAX_ROW_LENGTH:
                problem = f"the row is longer than the limit of {MAX_ROW_LENGTH:,} characters."
                raise Refusal(f"{problem} Shorten it, or close its quote.", f"line {line}")
            piece, position = text[position:end], end
            yield piece

    line = 1
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    while position < len(text):
        start = position
        try:
            record = next(reader)
        except csv.Error:
            position = text.find("\n", start) + 1 or len(text)
            record = _leniently(text[start:position].rstrip("\n"), separator)
            reader = csv.reader(lines(), reader.dialect)
        yield line, record
        line += text.count("\n", start, position)


def _leniently(line: str, separator: str) -> list[str]:
    """Split a line in which only quotes that enclose a whole cell count as quotes."""
    mark = re.escape(separator)
    cells = re.finditer(rf'(?: *+"((?:[^"]|"")*+)" *|([^{mark}]*)){mark}', line + separator)
    return [cell[2] if cell[1] is None else cell[1].replace('""', '"') for cell in cells]


def _cell(text: str) -> Cell:
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return Cell((kept[1] if kept else text).strip())
