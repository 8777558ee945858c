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
        """Return the accepted range or options, given the values that correct rounding can lead to (`spread`)."""

    @abstractmethod
    def fits(self, answer: Value, accepted: Accepted) -> bool:
        """Return whether an answer is among the accepted ones."""

    @abstractmethod
    def read(self, answer: Answer, decimal: str, options: Mapping[str, Sequence[str]]) -> Read:
        """Return the numbers or options that a typed answer states, or that it is blank, or why it can't be used.

        `decimal` is the exam's decimal separator, and `options` gives a choice's labels.
        """

    @abstractmethod
    def type_out(self, value: Value) -> str:
        """Return a value as the text that a student would type."""

    def magnitudes(self, ranges: Sequence[Accepted]) -> tuple[float, float]:
        """Return the least and the greatest magnitude that can fit any of `ranges`.

        This is a quick test before `fits`.
        """
        return 0.0, math.inf

    def takes(self, spread: Spread) -> tuple[Any, ...]:
        """Return the lowest and the highest value of an input that a student may use when calculating this step."""
        return spread.written

    def held(self, value: Value, outcomes: Sequence[Any]) -> Spread:
        """Return the values that a student may have for this step, given the `outcomes` of its formula."""
        return Spread(value, tuple(dict.fromkeys(outcomes)))

    def other_roundings(self, tree: Node) -> Mapping[str, Node]:
        """Return the formulas that round safely, but not as the formula `tree` asks, by the name of the rounding."""
        return {}

    def equivalents(self, accepted: Accepted) -> Sequence[Accepted]:
        """Return the ranges besides `accepted` that `fits` accepts, for a program that can only compare (Moodle)."""
        return ()

    def repeats(self, accepted: Accepted) -> Sequence[Accepted]:
        """Return the ranges that mean the same as `accepted`, right or wrong, such as an angle plus a full turn."""
        return ()

    def beside(self, answer: float, value: float) -> float:
        """Return the number that means the same as `answer` and is nearest to `value`."""
        return answer

    @property
    def repetition(self) -> str:
        """The text that is printed after a range that repeats, such as " + n·180°"."""
        return ""
