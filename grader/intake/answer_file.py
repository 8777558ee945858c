"""A file that was given to `grade`, before its kind is known, and the headings that an answer spreadsheet can have."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from grader.notices import Notice, Origin
from reference.exam.headings import find_identity, is_identity_heading, skeleton
from reference.files.spreadsheet import Spreadsheet, read_spreadsheet
from reference.files.table import TITLE_ROWS, Table

_VARIANT = ("variant", "variant code", "code", "paper", "varianta", "različica", "koda", "variante", "вариант", "код")
VARIANT_RANKS = {skeleton(heading): rank for rank, heading in enumerate(_VARIANT)}
HEADING = re.compile(r"(?:(?P<number>[0-9]{1,2}) ?[._:)-]? ?)?(?P<part>[^\W\d][\w ]*?) ?(?:[\[(](?P<unit>.*)[\])])?")
LIKE_A_PART = re.compile(r"[0-9]{1,2}\. ?[^\W\d]")


@dataclass
class AnswerFile:
    """A file or folder of answers. It is opened as a spreadsheet only when its tables are asked for."""

    path: Path
    name: str  # in messages

    @property
    def tables(self) -> Sequence[Table]:
        """The visible worksheets, or all of them if all are hidden. A file that is no spreadsheet is refused."""
        return [table for table in self._spreadsheet.tables if not table.hidden] or self._spreadsheet.tables

    def notices(self, origin: Origin, read: Sequence[Table]) -> Iterator[Notice]:
        """Yield notices about an encoding that was guessed, and about worksheets that are not among those `read`."""
        if encoding := self._spreadsheet.guessed_encoding:
            yield origin._replace(place=str(self.path)).notice("encoding-guessed", encoding=encoding)
        for table in self._spreadsheet.tables:
            if all(table is not other for other in read) and _may_list_students(table):
                yield origin.notice("hidden-worksheet" if table.hidden else "worksheet-not-read", worksheet=table.name)

    @cached_property
    def _spreadsheet(self) -> Spreadsheet:
        return read_spreadsheet(self.path, _is_known_heading)


def is_like_a_part(heading: str) -> bool:
    """Return whether the heading has the form of a part's heading in any exam, such as `1.tau_max [MPa]`."""
    return bool(LIKE_A_PART.match(heading) and HEADING.fullmatch(heading[:100]))


def _is_known_heading(text: str) -> bool:
    return is_identity_heading(text) or skeleton(text) in VARIANT_RANKS or is_like_a_part(text)


def _may_list_students(table: Table) -> bool:
    """Return whether the worksheet has ids or several columns. A worksheet of instructions has neither."""
    return any(len(row.cells) > 2 or find_identity(row).ids for row in table.rows[:TITLE_ROWS])
