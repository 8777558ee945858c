"""A family's own tables as a statement prints them, and the solution's reasons for the rows that it reads."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from generator.compose.amounts import EXACT, amount, usual_digits
from generator.compose.equations import branch_taken
from reference.digits import raised
from reference.errors import Refusal
from reference.family.model import Step
from reference.family.wording import Wording
from reference.formulas.formula import Values, formula
from reference.formulas.table_calls import reading_of
from reference.formulas.tree import Apply, Node, walk
from reference.tables.own import CellOf, CellValue, FirstRow, Interpolated, OwnTable, TableColumn
from templates.model.document import Text
from templates.model.maths import Amount, Symbol

Pieces = Sequence[str | Symbol | Amount]
_LINE = 88  # characters across a page, counting three for each cell's margins
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}


def sentence(phrase: str, **fields: Pieces) -> Text:
    """Return the phrase as a text, with each {field} replaced by the symbols and amounts given for it."""
    parts = re.split(r"\{(\w+)\}", phrase)
    return Text(piece for index, part in enumerate(parts) for piece in (fields[part] if index % 2 else [part]) if piece)


def one_after_another(sentences: Sequence[Text]) -> Text:
    """Return the sentences joined into one text. A label that stands for a sentence gets a full stop."""
    if len(sentences) < 2:
        return sentences[0] if sentences else Text()
    pieces: list[str | Symbol | Amount] = []
    for text in filter(None, sentences):
        if pieces:
            is_ended = isinstance(pieces[-1], str) and pieces[-1].rstrip().endswith((".", ":", "?", "!"))
            pieces.append(" " if is_ended else ". ")
        pieces += text
    return Text(pieces)


@lru_cache(maxsize=1024)
def _reads_a_table(step: Step) -> bool:
    return any(map(reading_of, walk(step.formula.tree)))


class TableWriter:
    """Composes a family's own tables, and the sentences that say which rows a solution reads."""

    def __init__(self, wording: Wording, symbol: Callable[[str], Symbol]) -> None:
        self._wording, self._symbol = wording, symbol
        self._phrases = wording.language.tables["solution"]
        self._decimal = wording.language.decimal

    def rows(self, table: OwnTable) -> list[list[Text]]:
        """Return the rows of a table, each a list of cells, as the statement prints them.

        The table is turned on its side if that saves height, and cut into bands if it is wider than the page. An empty
        row separates two bands.
        """
        headings = [self._heading(column) for column in table.columns]
        lines = [
            [Text((self._entry(column, cell, with_unit=False),)) for cell in column.cells] for column in table.columns
        ]
        widest = max(_width(cell) for line in lines for cell in line)
        count = len(table.key.cells)
        bands = -(-count // max(1, (_LINE - max(map(_width, headings))) // widest))
        across = -(-count // bands)
        upright = [headings, *map(list, zip(*lines, strict=True))]
        across_all = sum(
            max(_width(heading), *map(_width, line)) for heading, line in zip(headings, lines, strict=True)
        )
        if across_all <= _LINE and len(upright) <= bands * len(lines):
            return upright
        rows: list[list[Text]] = []
        for start in range(0, count, across):
            rows.append([Text()] * (across + 1))
            for heading, line in zip(headings, lines, strict=True):
                rows.append([heading, *(line + [Text()] * across)[start : start + across]])
        return rows[1:]

    def reasons(self, steps: Sequence[Step], values: Values) -> list[list[Text]]:
        """Return, for each step, the sentences before its equation that explain which table rows it uses.

        No row is explained twice.
        """
        explained: set[Node] = set()
        reasons: list[list[Text]] = [[] for _ in steps]
        for step, own in zip(steps, reasons, strict=True):
            if _reads_a_table(step):
                taken = branch_taken(step.formula.tree, values)
                for node in _inner_first(taken):
                    if node is taken or node not in explained:
                        with suppress(Refusal):  # in a branch that is not taken
                            own += self._reason(node, values, is_result=node is taken)
                        explained.add(node)
        return reasons

    def _reason(self, node: Apply, values: Values, *, is_result: bool) -> list[Text]:
        """Return a list of one sentence that says which table rows the formula `node` reads, or [] if it reads none.

        With `is_result`, the value found is the step's result. The sentence then omits it, since the equation shows it.
        """
        if (reading := reading_of(node)) is None:
            return []
        table, asked = reading.table, [formula(operand)(values) for operand in node.operands]
        if isinstance(reading, FirstRow):
            return [self._first(reading, asked)]
        rows = (table.row(asked[0]),) if isinstance(reading, CellOf) else reading.rows(asked[0])
        found = [self._cells([reading.column], row) for row in rows]
        if not (isinstance(reading, Interpolated) and len(rows) == 2):
            phrase = self._phrases["table-row-gives" if is_result else "table-row"]
            return [sentence(phrase, row=self._row(table, rows[0]), found=found[0])]
        ends = [[*self._row(table, row), " (", *cells, ")"] for row, cells in zip(rows, found, strict=True)]
        place = self._stated(table.key, "==", asked[0], exact=False)
        result = self._stated(reading.column, "==", reading(asked[0]), exact=False)
        phrase = self._phrases["table-between-gives" if is_result else "table-between"]
        return [sentence(phrase, low=ends[0], high=ends[1], place=place, found=result)]

    def _first(self, pick: FirstRow, demands: Sequence[CellValue]) -> Text:
        table, row = pick.table, pick.row(demands)
        tests = zip(pick.tests, demands, strict=True)
        wanted = _listed(self._stated(column, sign, demand, exact=False) for (column, sign), demand in tests)

        def described(index: int, columns: Iterable[TableColumn]) -> Pieces:
            cells = self._cells([column for column in dict.fromkeys(columns) if column != table.key], index)
            return [*self._row(table, index), *([" (", *cells, ")"] if cells else [])]

        found = described(row, (column for column, _ in pick.tests))
        reason = sentence(self._phrases["table-first"], wanted=wanted, row=found)
        if not row:
            return reason
        before = described(row - 1, pick.failing(row - 1, demands))
        return Text((*reason, " ", *sentence(self._phrases["table-before"], row=before)))

    def _row(self, table: OwnTable, row: int) -> Pieces:
        return self._cells([table.key], row) if table.key.unit else [self._entry(table.key, table.key.cells[row])]

    def _cells(self, columns: Iterable[TableColumn], row: int) -> Pieces:
        return _listed(self._stated(column, "==", column.cells[row]) for column in columns)

    def _stated(self, column: TableColumn, sign: str, entry: CellValue, *, exact: bool = True) -> Pieces:
        return [self._name(column), f"\u00a0{_SIGNS.get(sign, sign)}\u00a0", self._entry(column, entry, exact=exact)]

    def _entry(
        self, column: TableColumn, entry: CellValue, *, exact: bool = True, with_unit: bool = True
    ) -> str | Amount:
        if isinstance(entry, str) or column.unit is None:
            return self._wording.choice(str(entry))
        shown = entry / column.unit.factor / (1 if with_unit else 10.0**column.power)
        digits = EXACT if exact else usual_digits(shown)
        return amount(shown, digits, column.unit.printed if with_unit else "", self._decimal)

    def _name(self, column: TableColumn) -> str | Symbol:
        return self._symbol(column.name) if column.unit else self._wording.choice(column.name)

    def _heading(self, column: TableColumn) -> Text:
        unit = column.unit.printed if column.unit else ""
        if column.power:
            unit = f"10{raised(str(column.power))}\u00a0{unit}".replace("\u00a01/", "/").strip()
        return Text((self._name(column), *([f"\u00a0[{unit}]"] if unit else [])))


def _inner_first(node: Node) -> Iterator[Apply]:
    if isinstance(node, Apply):
        for operand in node.operands:
            yield from _inner_first(operand)
        yield node


def _listed(items: Iterable[Pieces]) -> Pieces:
    return [piece for item in items for piece in ("; ", *item)][1:]


def _width(cell: Text) -> int:
    return 3 + sum(
        len(piece.digits) + 4 * bool(piece.exponent) if isinstance(piece, Amount) else len("".join(piece))
        for piece in cell
    )
