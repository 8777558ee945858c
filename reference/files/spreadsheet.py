"""Any CSV, xlsx, xls or ods file as tables of cells. The content decides how it is read, not the name."""

import csv
import datetime
import io
import pickle
import re
import subprocess
import sys
import tempfile
import threading
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from unicodedata import normalize

from reference.errors import Refusal, located
from reference.files.decoding import decode, read_bytes
from reference.files.table import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_FILE_SIZE,
    MAX_ROW_LENGTH,
    MAX_ROWS,
    MAX_UNPACKED_SIZE,
    Cell,
    Row,
    Table,
    too_large,
)

_OTHER_FORMATS = {"%PDF": "a PDF", "<": "a web page or XML", "[[": "JSON", "[{": "JSON", '{"': "JSON"}

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # xls, and any Office file with a password

_SECONDS = 30
_DAMAGED = "the file is damaged, or is not a spreadsheet. Open it, and save it again as xlsx, ods or CSV."

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # exports write this so that Excel keeps leading zeros
_MAX_LINES = 20 * MAX_ROWS  # a cell may hold line ends, and lines after a stray quote are read twice
_READING = threading.Lock()


@dataclass(frozen=True, slots=True)
class Spreadsheet:
    """The tables in a file, and notes on how the file was read."""

    tables: tuple[Table, ...]  # at least one, none of them empty; hidden worksheets come last
    notes: tuple[str, ...]
    guessed_encoding: str | None = None


def read_spreadsheet(path: Path | str, is_heading: Callable[[str], bool]) -> Spreadsheet:
    """Return the tables in a file.

    `is_heading` recognises the expected headings, which helps to tell a separator from a decimal comma.
    """
    content = read_bytes(path, MAX_FILE_SIZE)
    with located(str(path)):
        if content.startswith((_ZIP, _COMPOUND_FILE)):
            tables, notes, guessed = sorted(_read_workbook(content), key=lambda table: table.hidden), [], None
        else:
            _refuse_other_formats(content)
            decoded = decode(content)
            tables, notes = [read_delimited(decoded.text, is_heading)], decoded.notes(str(path))
            guessed = decoded.guessed
        if not any(table.rows for table in tables):
            raise Refusal("the file is empty. Check that it is the right one, and that it was saved.")
    return Spreadsheet(tuple(tables), tuple(notes), guessed)


def _refuse_other_formats(data: bytes) -> None:
    start = data[:100].decode("utf-8-sig", "ignore").lstrip()
    for mark, kind in _OTHER_FORMATS.items():
        if start.startswith(mark) and (mark != "<" or start.lower().startswith(("<!", "<?", "<html", "<table"))):
            raise Refusal(f"this is {kind}, not a spreadsheet. Save or download the table as xlsx, ods or CSV.")


def _read_workbook(data: bytes) -> list[Table]:
    """Return the worksheets of a workbook that are not empty.

    A separate process reads them, with limits on time and memory.
    """
    if data.startswith(_ZIP) and _unpacked_size(data) > MAX_UNPACKED_SIZE:
        raise too_large()
    output = io.BytesIO(_run_reader(data))
    sheets: list[tuple[str, bool, list[Row]]] = []
    # Equal values share one cell: a Moodle download repeats each question's text many times.
    cell = lru_cache(maxsize=50_000, typed=True)(_workbook_cell)
    while output.read(1):
        output.seek(-1, io.SEEK_CUR)
        match pickle.load(output):
            case ("sheet", name, hidden):
                sheets.append((name, hidden, []))
            case ("row", line, values):
                cells = tuple(map(cell, values))
                if any(text for text, _ in cells):
                    sheets[-1][2].append(Row(line, cells))
            case ("fault", "size"):
                raise too_large()
            case ("fault", "password"):
                raise Refusal("the workbook has a password. Save a copy without one.")
            case _:
                raise Refusal(_DAMAGED)
    return [Table(tuple(rows), name, hidden) for name, hidden, rows in sheets if rows]


def _unpacked_size(data: bytes) -> int:
    # zipfile makes an object of each entry, and a workbook has a few dozen.
    if data.count(b"PK\x01\x02") > 20_000:
        raise too_large()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return sum(entry.file_size for entry in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise Refusal(_DAMAGED) from None


def _run_reader(data: bytes) -> bytes:
    program = Path(__file__).with_name("workbook_process.py")
    limits = (MAX_ROWS, MAX_COLUMNS, MAX_CELLS, MAX_UNPACKED_SIZE)
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            command = [sys.executable, "-P", str(program), folder, *map(str, limits)]
            reader = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise too_large() from None
    if reader.returncode == 0:
        return reader.stdout
    if any(sign in reader.stderr for sign in (b"memory allocation", b"capacity overflow", b"MemoryError")):
        raise too_large()
    raise Refusal(_DAMAGED)


def _workbook_cell(value: object) -> Cell:
    match value:
        case bool():
            return Cell("TRUE" if value else "FALSE")
        case int() | float():
            # Fifteen digits are what a spreadsheet shows; the rest is binary noise.
            return Cell(f"{value:.15g}", "number")
        case datetime.date() | datetime.time() | datetime.timedelta():
            return Cell(str(value), "date")
        case _:
            return Cell(normalize("NFC", str(value)).strip())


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
    """Return the table in a CSV text.

    `is_heading` recognises the expected headings, which helps to find the separator.
    """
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
    cell = lru_cache(maxsize=50_000)(_text_cell)
    kept = (Row(line, tuple(map(cell, texts[:MAX_COLUMNS]))) for line, texts in filled())
    return Table(tuple(kept), separator=separator)


def _fit(text: str, separator: str, is_heading: Callable[[str], bool]) -> tuple[int, int, int]:
    """Return a score for a possible separator: (headings found, rows of the commonest width, that width).

    The right separator gives the most headings, or else the most rows of one width.
    """
    headings = 0
    widths: Counter[int] = Counter()
    for _, texts in islice(_records(text[:500_000], separator), 100):
        whole = (cell for cell in texts[:MAX_COLUMNS] if cell and is_heading(cell.strip()))
        headings = max(headings, sum(1 for _ in whole))
        if len(texts) > 1:
            widths[len(texts)] += 1
    return headings, *max(((count, width) for width, count in widths.items()), default=(0, 0))


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield a pair for each CSV record: the number of its first line, and its cells.

    A stray quote spoils only its own line.
    """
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
    """Return the cells of a CSV line. Only quotes that enclose a whole cell count as quotes."""
    mark = re.escape(separator)
    cells = re.finditer(rf'(?: *+"((?:[^"]|"")*+)" *|([^{mark}]*)){mark}', line + separator)
    return [cell[2] if cell[1] is None else cell[1].replace('""', '"') for cell in cells]


def _text_cell(text: str) -> Cell:
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return Cell((kept[1] if kept else text).strip())
