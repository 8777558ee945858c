"""A family's own table, and the three ways to read it. Arguments and results are in base units."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from reference.digits import tipped
from reference.errors import Refusal, check_known, suggest
from reference.units import Unit

CellValue = float | str
_NOISE = 1e-9  # keeps 56.00000000000001 mm from needing the row after 56 mm
_SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass(frozen=True)
class TableColumn:
    """One column of a family's own table."""

    name: str
    unit: Unit | None  # None for names
    cells: tuple[CellValue, ...]
    power: int = 0  # the power of ten by which its heading scales the unit: 3 for S [10³ mm³]

    def written(self, entry: CellValue) -> str:
        """Return a value of this table column as text for a message, in the column's unit and scale: "58e3 mm^3"."""
        if isinstance(entry, str) or self.unit is None:
            return str(entry)
        scale = f"e{self.power}" if self.power else ""
        return f"{tipped(entry / self.unit.factor / 10.0**self.power):.6g}{scale} {self.unit.name}".strip()


@dataclass(frozen=True)
class OwnTable:
    """A table whose rows a family gives itself."""

    name: str
    columns: tuple[TableColumn, ...]

    @property
    def key(self) -> TableColumn:
        """The first column of this table, whose cells identify the rows, such as the thread sizes M10 and M12."""
        return self.columns[0]

    def column(self, name: str) -> TableColumn:
        """Return the column with this name. An unknown name is refused."""
        columns = {column.name: column for column in self.columns}
        check_known(name, columns, f"the table {self.name} has no column")
        return columns[name]

    def row(self, key: CellValue) -> int:
        """Return the index of the row with this key. An unknown key is refused."""
        for index, cell in enumerate(self.key.cells):
            if compares(cell, "==", key):
                return index
        cure = suggest(key, map(str, self.key.cells)) if isinstance(key, str) else "Give one of its rows."
        raise Refusal(f'the table {self.name} has no row "{self.key.written(key)}". {cure}')


@dataclass(frozen=True)
class CellOf:
    """A function that gives a column's value in the row with a given key."""

    table: OwnTable
    column: TableColumn

    def __call__(self, key: CellValue) -> CellValue:
        return self.column.cells[self.table.row(key)]


@dataclass(frozen=True)
class Interpolated:
    """A function that interpolates a column linearly between the rows. A place outside the table is refused."""

    table: OwnTable
    column: TableColumn

    def __call__(self, place: float) -> float:
        rows = self.rows(place)
        keys, cells = ([float(column.cells[row]) for row in rows] for column in (self.table.key, self.column))
        if len(rows) == 1:
            return cells[0]
        return cells[0] + (cells[1] - cells[0]) * (place - keys[0]) / (keys[1] - keys[0])

    def rows(self, place: float) -> tuple[int, ...]:
        """Return the indices of the table rows to interpolate between, for the value `place` of the first column.

        The tuple has one index if a row has that value, and otherwise the indices of the two rows on either side.
        """
        key = self.table.key
        for index, cell in enumerate(key.cells):
            if compares(cell, "==", place):
                return (index,)
        for index, ends in enumerate(pairwise(map(float, key.cells))):
            if min(ends) < place < max(ends):
                return index, index + 1
        raise Refusal(
            f"{key.name} = {key.written(place)} is outside the table {self.table.name}, which goes from "
            f"{key.written(key.cells[0])} to {key.written(key.cells[-1])}. Change the givens, or add rows."
        )


@dataclass(frozen=True)
class FirstRow:
    """A function that gives the key of the first row whose columns meet every demand."""

    table: OwnTable
    tests: tuple[tuple[TableColumn, str], ...]  # a column and a comparison, for each demand

    def __call__(self, *demands: CellValue) -> CellValue:
        return self.table.key.cells[self.row(demands)]

    def row(self, demands: Sequence[CellValue]) -> int:
        """Return the index of the first table row that passes every comparison of a `first(…)` call, such as A_s >= 50.

        `demands` are the values to compare with, here 50. A Refusal is raised if no row passes.
        """
        for index in range(len(self.table.key.cells)):
            if not self.failing(index, demands):
                return index
        wanted = " and ".join(
            f"{column.name} {sign} {column.written(demand)}"
            for (column, sign), demand in zip(self.tests, demands, strict=True)
        )
        nearest = self._nearest(demands)
        raise Refusal(f"no row of the table {self.table.name} has {wanted}. {nearest}Change the givens, or add rows.")

    def _nearest(self, demands: Sequence[CellValue]) -> str:
        """Return a sentence that names the row nearest to a failed demand, among the rows that meet the most demands.

        Return "" if no row can be called the nearest.
        """
        key, rows = self.table.key, range(len(self.table.key.cells))
        fewest = min(len(self.failing(row, demands)) for row in rows)
        best = [row for row in rows if len(self.failing(row, demands)) == fewest]
        for (column, sign), demand in zip(self.tests, demands, strict=True):
            short = [row for row in best if not compares(column.cells[row], sign, demand)]
            if short and sign in _SIGNS:
                word, pick = ("largest", max) if sign[0] == ">" else ("smallest", min)
                _, row = pick((float(column.cells[row]), row) for row in short)
                others = dict.fromkeys(tested for tested, _ in self.tests if tested != key)
                cells = " and ".join(f"{other.name} = {other.written(other.cells[row])}" for other in others)
                which = f"The {word} row" if len(self.tests) == 1 else "The nearest row"
                return f"{which} is {key.written(key.cells[row])}{f', with {cells}' if cells else ''}. "
        return ""

    def failing(self, row: int, demands: Sequence[CellValue]) -> list[TableColumn]:
        """Return the columns in which the table row with index `row` fails a comparison, such as A_s >= 50.

        `demands` holds the value to compare with, here 50, for each comparison in `tests`.
        """
        tests = zip(self.tests, demands, strict=True)
        return [column for (column, sign), demand in tests if not compares(column.cells[row], sign, demand)]


def compares(cell: CellValue, sign: str, demand: CellValue) -> bool:
    """Return whether `cell sign demand` is true, as in 58 >= 50.

    Numbers that differ only by rounding noise are equal.
    """
    if isinstance(cell, str) or isinstance(demand, str):
        return (cell == demand) == (sign == "==")
    if math.isclose(cell, demand, rel_tol=_NOISE):
        return sign in ("==", "<=", ">=")
    return bool(_SIGNS[sign](cell, demand)) if sign in _SIGNS else sign == "!="
