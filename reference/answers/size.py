"""Sizes: numbers that are rounded up, down or to a row of a table, and are then exact."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

from reference.answers.accepted import Accepted, Spread, rounded
from reference.answers.kind import AnswerKind, Definition
from reference.answers.number import NumberAnswer
from reference.formulas.formula import Value
from reference.formulas.functions import ROUNDINGS
from reference.formulas.table_calls import reading_of
from reference.formulas.tree import Apply, Node, Number
from reference.tables.own import FirstRow
from reference.units import parse_unit

NOT_ROUNDED, OVERSIZED = "not-rounded", "oversized"
_ROUND_SIZE = Number(5.0, parse_unit("mm"))


@dataclass(frozen=True)
class SizeAnswer(NumberAnswer):
    """A size that is rounded up, down or to the nearest, and is then exact."""

    direction: int = 0  # 1 if it is rounded up, −1 if down, and 0 if to the nearest
    interval: float = 1.0  # between one size and the next, where that is a constant

    is_exact = True
    settings = ()
    edge_margin = 0.001  # a whole percent would flip every size of 100 mm and more

    @classmethod
    def claim(cls, step: Definition) -> Self | None:
        if not (isinstance(step.tree, Apply) and step.tree.operator in ROUNDINGS):
            return None
        last = step.tree.operands[-1]
        interval = last.value * last.unit.factor if isinstance(last, Number) else 1.0
        return cls(step.unit, step.sign, {"ceil": 1, "floor": -1}.get(step.tree.operator, 0), interval or 1.0)

    def is_a_size(self, value: float) -> bool:
        """Return whether a value is one of the sizes that the step can be rounded to."""
        return math.isclose(value, round(value / self.interval) * self.interval)

    def other_roundings(self, tree: Node) -> Mapping[str, Node]:
        if not (self.direction and isinstance(tree, Apply)):
            return {}
        others = {NOT_ROUNDED: tree.operands[0]}
        if self.direction > 0 and self.unit.dimension == _ROUND_SIZE.unit.dimension and self.interval < 5:
            others[OVERSIZED] = Apply("ceil", (tree.operands[0], _ROUND_SIZE))
        return others

    def takes(self, spread: Spread) -> tuple[Any, ...]:
        """Return the lowest and the highest value that a student may put into this size's formula for one input.

        `spread` holds the values that rounding can give to that input. The rounded input keeps a decimal, because
        cutting it to a whole number would round the size down.
        """
        if spread.worked and spread.unit:
            return rounded(*spread.worked, spread.unit, keep_a_decimal=True)
        return spread.written

    def held(self, value: Value, outcomes: Sequence[Any]) -> Spread:
        return AnswerKind.held(self, value, outcomes)

    def accepted(self, spread: Spread, tolerance: float) -> Accepted:
        return Accepted(spread.value, min(spread.written), max(spread.written), spread.written)


@dataclass(frozen=True)
class StandardSizeAnswer(SizeAnswer):
    """A size from a table of standard ones, such as a key's length."""

    sizes: tuple[float, ...] = ()

    @classmethod
    def claim(cls, step: Definition) -> Self | None:
        pick = reading_of(step.tree)
        if step.gives_names or not isinstance(pick, FirstRow):
            return None
        sizes = tuple(map(float, pick.table.key.cells))
        gaps = [b - a for a, b in pairwise(sizes)] or [1.0]
        signs = {sign[0] for column, sign in pick.tests if column.unit}
        direction = 1 if min(gaps) > 0 and signs == {">"} else -1 if max(gaps) < 0 and signs == {"<"} else 0
        return cls(step.unit, step.sign, direction, min(map(abs, gaps)), sizes)

    def is_a_size(self, value: float) -> bool:
        return any(math.isclose(value, size) for size in self.sizes)

    def other_roundings(self, tree: Node) -> Mapping[str, Node]:
        pick = reading_of(tree)
        if self.direction and isinstance(tree, Apply) and isinstance(pick, FirstRow):
            is_own_least = [column for column, _ in pick.tests] == [pick.table.key]
            return {NOT_ROUNDED: tree.operands[0]} if is_own_least else {}
        return {}
