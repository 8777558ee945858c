"""A file that was handed to `grade`, before its kind is known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from grader.intake.part_headings import is_sheet_heading
from grader.intake.submission import Answers
from grader.notices import to_review
from reference.exam.headings import find_identity
from reference.files.spreadsheet import Spreadsheet, read_spreadsheet
from reference.files.table import TITLE_ROWS, Table


@dataclass
class AnswerFile:
    path: Path
    name: str  # in messages

    @property
    def tables(self) -> Sequence[Table]:
        """Its worksheets, without hidden ones if there are others. A file that is no spreadsheet is refused."""
        return [table for table in self._spreadsheet.tables if not table.hidden] or self._spreadsheet.tables

    def with_notes(self, answers: Answers, read: Sequence[Table]) -> Answers:
        """`answers`, with notes on how the spreadsheet was decoded and on the worksheets that were not `read`."""
        unread = [
            f'{self.name}: the {"hidden " * table.hidden}worksheet "{table.name}" was not read.'
            for table in self._spreadsheet.tables
            if all(table is not one for one in read) and _lists_people(table)
        ]
        notes = (to_review("file", None, note) for note in (*self._spreadsheet.notes, *unread))
        return replace(answers, review=(*answers.review, *notes))

    @cached_property
    def _spreadsheet(self) -> Spreadsheet:
        return read_spreadsheet(self.path, is_sheet_heading)


def _lists_people(table: Table) -> bool:
    """A worksheet of instructions needs no mention."""
    return any(len(row.cells) > 2 or find_identity(row).ids for row in table.rows[:TITLE_ROWS])
