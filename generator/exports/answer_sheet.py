"""The blank answer spreadsheet."""

import datetime
import io
from collections.abc import Sequence

from reference.exam.key import Key
from reference.exam.model import Exam
from reference.files.table import csv_file, inert, literal

Rows = Sequence[Sequence[str]]


def blank_sheets(exam: Exam, key: Key) -> dict[str, bytes]:
    """Return the contents of answers.csv and answers.xlsx, by file name."""
    rows = _rows(exam, key)
    padded = ([*map(inert, row), *[""] * (len(rows[0]) - len(row))] for row in rows)
    return {"answers.csv": csv_file(padded), "answers.xlsx": _xlsx(rows)}


def _rows(exam: Exam, key: Key) -> Rows:
    header = ["id", "name", "variant", *(column.header for column in exam.columns)]
    return [header, *([paper.student or "", paper.name, paper.code] for paper in key.variants if paper.listed)]


def _xlsx(rows: Rows) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        # A fixed date gives equal spreadsheets equal bytes, which is how an unedited one is recognised.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        sheet = book.add_worksheet("answers")
        # Text cells keep an id's leading zeros, and keep 22.5 from turning into 22 May.
        text = book.add_format({"num_format": "@"})
        heading = book.add_format({"num_format": "@", "bold": True, "bottom": 1})
        for column, name in enumerate(rows[0]):
            longest = max(len(row[column]) for row in rows) if column < len(rows[-1]) else len(name)
            sheet.set_column(column, column, min(max(longest + 3, 12), 45), text)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, column, literal(cell), text if number else heading)
        sheet.freeze_panes(1, 3)
    return data.getvalue()
