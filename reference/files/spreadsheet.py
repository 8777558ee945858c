"""Any CSV, xlsx, xls or ods file as tables of cells. The content decides how it is read, not the name."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from reference.errors import Refusal, located
from reference.files.decoding import decode, read_bytes
from reference.files.delimited import read_delimited
from reference.files.table import MAX_FILE_SIZE, Table
from reference.files.workbook import COMPOUND_FILE, ZIP, read_workbook

_OTHER_FORMATS = {"%PDF": "a PDF", "<": "a web page or XML", "[[": "JSON", "[{": "JSON", '{"': "JSON"}


@dataclass(frozen=True, slots=True)
class Spreadsheet:
    """The tables in a file, and notes on how the file was read."""

    tables: tuple[Table, ...]  # at least one, none of them empty; hidden worksheets come last
    notes: tuple[str, ...]
    guessed_encoding: str | None = None


def read_spreadsheet(path: Path | str, is_heading: Callable[[str], bool]) -> Spreadsheet:
    """The tables in a file.

    `is_heading` recognises the expected headings, which helps to tell a separator from a decimal comma.
    """
    content = read_bytes(path, MAX_FILE_SIZE)
    with located(str(path)):
        if content.startswith((ZIP, COMPOUND_FILE)):
            tables, notes, guessed = sorted(read_workbook(content), key=lambda table: table.hidden), [], None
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
