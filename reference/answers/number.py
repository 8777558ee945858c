"""A number, which is right within a range."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self

from reference.answers.accepted import Accepted, Spread, rounded
from reference.answers.kind import AnswerKind, Definition, Sign
from reference.errors import Refusal
from reference.formulas.formula import Value
from reference.typed.words import OPPOSITE

if TYPE_CHECKING:
    from reference.typed.answer import Answer
    from reference.typed.read import Read


@dataclass(frozen=True)
class NumberAnswer(AnswerKind):
    """A number that is right within a range. It claims any step that no other kind claims."""

    positive: str | None = field(default=None, kw_only=True)  # the direction that is, such as "up"

    is_numeric = True
    is_exact = False
    settings: ClassVar[tuple[str, ...]] = ("positive",)

    @classmethod
    def claim(cls, step: Definition) -> Self | None:
        return cls(step.unit, step.sign, positive=positive_direction(step.settings, step.sign))

    def held(self, value: Value, outcomes: Sequence[Any]) -> Spread:
        worked = min(outcomes), max(outcomes)
        written = rounded(*worked, self.unit)
        return Spread(value, (value,)) if written[0] == written[1] else Spread(value, written, worked, self.unit)

    def accepted(self, spread: Spread, tolerance: float) -> Accepted:
        value, least = spread.value, abs(spread.value) * tolerance
        return Accepted(value, min(spread.written[0], value - least), max(spread.written[-1], value + least))

    def fits(self, answer: Value, accepted: Accepted) -> bool:
        return isinstance(answer, float) and (
            accepted.covers(answer) or (self.sign == "magnitude" and accepted.covers(-answer))
        )

    def magnitudes(self, ranges: Sequence[Accepted]) -> tuple[float, float]:
        least = min([accepted.low for accepted in ranges], default=0.0)
        if type(self) is not NumberAnswer or least <= 0:  # a kind that is derived from this one may fit more
            return super().magnitudes(ranges)
        return least * 0.999, max([accepted.high for accepted in ranges]) * 1.001

    def equivalents(self, accepted: Accepted) -> Sequence[Accepted]:
        return [negative(accepted)] if self.sign == "magnitude" else []

    def read(self, answer: Answer, decimal: str, options: Mapping[str, Sequence[str]]) -> Read:
        signed = self.sign == "signed"
        return answer.read_number(self.unit, decimal, signed=signed, size=self.is_exact, positive=self.positive)

    def type_out(self, value: Value) -> str:
        assert isinstance(value, float)
        shown = value / self.unit.factor
        return f"{shown:.0f}" if 1e4 <= abs(shown) < 1e9 else f"{shown:.5g}"


def positive_direction(settings: Mapping[str, Any], sign: Sign) -> str | None:
    """Return the direction that a step's setting `positive` names, such as "up", or None if it has no such setting."""
    if (direction := settings.get("positive")) is None:
        return None
    if not isinstance(direction, str) or direction not in OPPOSITE:
        raise Refusal(f"write one of {', '.join(OPPOSITE)}, in quotes.", "positive")
    if sign != "signed":
        raise Refusal('only a step whose sign is asked has it. Add sign = "signed", or remove it.', "positive")
    return direction


def negative(accepted: Accepted) -> Accepted:
    """Return the accepted answers with the opposite sign."""
    assert isinstance(accepted.value, float)
    sizes = tuple([-float(size) for size in accepted.exactly]) if accepted.exactly else ()
    return Accepted(-accepted.value, -accepted.high, -accepted.low, sizes, accepted.scale)
