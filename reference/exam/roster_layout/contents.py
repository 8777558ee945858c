"""What a column holds, judged by its cells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from reference.exam.headings import EMAIL, skeleton, tidy
from reference.exam.roster_layout.campus_headings import campus_role
from reference.files.table import Row

SAMPLE = 300  # rows
_CODE = re.compile(r"[#']?(?=\D*\d)\w+(?:[-/.]\w+){0,4}|[1-9]\d{0,2}(?:[ ,']\d{3})+")
_DECIMAL_OR_DATE = re.compile(r"\d{1,3}\.\d\d?|\d\d?([-/.])\w{1,3}\1(?:\d\d){1,2}|\d{4}([-/.])\d\d?\2\d\d?(?:T.*)?")
_NAME = re.compile(r"[^\W\d_](?:[^\W\d_]|[-'’.,() \u0300-\u036f\u0900-\u0e7f])*")
_NOT_NAMES = frozenset(
    {"herr", "frau", "mr", "ms", "mrs", "male", "female", "yes", "no", "nein", "true", "false", "student", "active"}
)


def is_code(text: str) -> bool:
    """Return whether a text looks like an id, and not like a date or a mark.

    Examples of ids are 410001, 410 001, S21B0001P and 19990101-1234.
    """
    return len(text) <= 40 and bool(_CODE.fullmatch(text)) and not _DECIMAL_OR_DATE.fullmatch(text)


def is_name(text: str) -> bool:
    """Return whether a text looks like a person's name."""
    if not _NAME.fullmatch(text) or skeleton(text) in _NOT_NAMES:
        return False
    caseless = text.upper() == text.lower()
    return caseless or (len(text) > 1 and (text != text.lower() or " " in text))


@dataclass(frozen=True)
class RosterColumn:
    """A column of a class list, with a sample of its values."""

    index: int
    heading: str
    values: tuple[str, ...]  # without the empty ones
    rows: int

    @cached_property
    def role(self) -> str | None:
        """What this roster column holds according to its heading, such as "id" or "email"; None if that is unknown."""
        return campus_role(self.heading)

    @property
    def label(self) -> str:
        """The column's name in a message: its heading, or else its number."""
        return f'"{self.heading[:50]}"' if self.heading else f"column {self.index + 1}"

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Return whether `test` is true for more than half of the non-empty cells sampled from this roster column."""
        return 2 * sum(bool(test(value)) for value in self.values) > len(self.values)

    @property
    def filled(self) -> bool:
        """Whether this roster column has a non-empty cell in at least half of the sampled rows."""
        return bool(self.values) and 2 * len(self.values) >= self.rows

    @property
    def distinct(self) -> bool:
        """Whether the number of different texts in this roster column is more than half that of its non-empty cells.

        A few repeats are allowed here, because they are errors that are refused later, with their line numbers.
        """
        return 2 * len(set(self.values)) > len(self.values)

    @property
    def length(self) -> int:
        """The median number of characters in this roster column's non-empty cells, or 0 if all are empty."""
        return sorted(map(len, self.values))[len(self.values) // 2] if self.values else 0

    @cached_property
    def counts_rows(self) -> bool:
        """Whether this roster column holds row numbers (1, 2, 3), even if rows were later sorted or deleted."""
        numbers = [int(number[1]) for value in self.values if (number := re.fullmatch(r"([0-9]{1,3})(?:\.0?)?", value))]
        return 2 * len(numbers) > len(self.values) and max(numbers) <= 2 * len(numbers) + 10

    @cached_property
    def holds_codes(self) -> bool:
        """Whether most cells of this roster column differ and look like ids, such as 410001, and not row numbers."""
        return self.distinct and self.mostly(is_code) and not self.counts_rows

    @cached_property
    def holds_addresses(self) -> bool:
        """Whether most non-empty cells of this roster column are email addresses, and most of them differ."""
        return self.distinct and self.mostly(EMAIL.fullmatch)

    @cached_property
    def holds_names(self) -> bool:
        """Whether this roster column is half full or more, with varied cells that mostly look like personal names."""
        varied = len(self.values) == 1 or len(set(self.values)) ** 2 > len(self.values)
        return self.filled and varied and self.mostly(is_name)


def columns_of(header: Row | None, rows: Sequence[Row]) -> list[RosterColumn]:
    """Return a `RosterColumn` for each column of a roster, with its heading and a sample of its non-empty cells.

    The sample comes from the first `SAMPLE` rows.
    """
    sample = rows[:SAMPLE]
    width = max((len(row.cells) for row in (header, *sample) if row), default=0)
    return [
        RosterColumn(
            index,
            tidy(header.cell(index).text) if header else "",
            tuple(text for row in sample if (text := tidy(row.cell(index).text[:300])) not in ("", "-", "#")),
            len(sample),
        )
        for index in range(width)
    ]
