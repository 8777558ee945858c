"""What every kind of answer can do: be recognised, be rounded, be accepted, be read and be typed."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self

from reference.answers.accepted import DEFAULT_TOLERANCE, Accepted, Spread
from reference.formulas.formula import Value
from reference.formulas.tree import Node
from reference.units import Unit

if TYPE_CHECKING:  # a build reads no answer, and the readers are slow to import
    from reference.typed.answer import Answer
    from reference.typed.read import Read

# positive: a negative value is impossible. magnitude: either sign is right. signed: the sign is asked for.
Sign = Literal["positive", "magnitude", "signed"]


class Definition(NamedTuple):
    """A step as its family defines it."""

    tree: Node
    gives_names: bool  # and not a number
    unit: Unit
    sign: Sign
    settings: Mapping[str, Any]  # those that only some kind of answer has


@dataclass(frozen=True)
class AnswerKind(ABC):
    """One step's kind of answer. Values are in base units."""

    unit: Unit
    sign: Sign

    is_numeric: ClassVar[bool]  # it is written beside a symbol and a unit, and not picked from options
    is_exact: ClassVar[bool]  # rounding can flip it but not blur it, so it has no range
    settings: ClassVar[tuple[str, ...]] = ()  # that a step of this kind may have beside the usual ones
    may_cancel: ClassVar[bool] = False  # zero can be right, and `accepted` is told the size of the terms
    edge_margin: ClassVar[float] = DEFAULT_TOLERANCE  # by which its inputs must be able to move without flipping it

    @classmethod
    @abstractmethod
    def claim(cls, step: Definition) -> Self | None:
        """Return the kind of answer for a step, or None if the step is not of this kind."""

    @abstractmethod
    def accepted(self, spread: Spread, tolerance: float) -> Accepted:
        """Return the range of numbers, or the options, that count as a right answer for this step.

        `spread` holds the values that a student can reach with correct rounding.
        """

    @abstractmethod
    def fits(self, answer: Value, accepted: Accepted) -> bool:
        """Return whether a student's number or chosen option counts as right, given the range or options `accepted`."""

    @abstractmethod
    def read(self, answer: Answer, decimal: str, options: Mapping[str, Sequence[str]]) -> Read:
        """Return the numbers or options that a typed answer states, or that it is blank, or why it can't be used.

        `decimal` is the exam's decimal separator, and `options` gives a choice's labels.
        """

    @abstractmethod
    def type_out(self, value: Value) -> str:
        """Return a value as the text that a student would type."""

    def magnitudes(self, ranges: Sequence[Accepted]) -> tuple[float, float]:
        """Return a pair of bounds (low, high) on the absolute value of an answer that any of `ranges` accepts.

        An answer outside these bounds can be rejected quickly, without calling `fits`.
        """
        return 0.0, math.inf

    def takes(self, spread: Spread) -> tuple[Any, ...]:
        """Return the lowest and the highest value that a student may put into this step's formula for one input.

        `spread` holds the values that rounding can give to that input, which is a given or an earlier step.
        """
        return spread.written

    def held(self, value: Value, outcomes: Sequence[Any]) -> Spread:
        """Return the `Spread` of this step: its exact `value`, and the values that a student may get by rounding.

        `outcomes` are the results of the step's formula for the lowest and highest rounded inputs.
        """
        return Spread(value, tuple(dict.fromkeys(outcomes)))

    def other_roundings(self, tree: Node) -> Mapping[str, Node]:
        """Return the formulas that round safely, but not as the formula `tree` asks, by the name of the rounding."""
        return {}

    def equivalents(self, accepted: Accepted) -> Sequence[Accepted]:
        """Return the other ranges that are right if the range `accepted` is, such as an angle plus a full turn.

        Moodle needs them listed, because it can only compare numbers and can't call `fits`.
        """
        return ()

    def repeats(self, accepted: Accepted) -> Sequence[Accepted]:
        """Return the ranges that mean the same as `accepted`, right or wrong, such as an angle plus a full turn."""
        return ()

    def beside(self, answer: float, value: float) -> float:
        """Return the number that is the same answer as `answer` and is nearest to `value`.

        For a direction, −179° becomes 181° if `value` is 180°. An ordinary number is returned unchanged.
        """
        return answer

    @property
    def repetition(self) -> str:
        """The text that is printed after a range that repeats, such as " + n·180°"."""
        return ""
