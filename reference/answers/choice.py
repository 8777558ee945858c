"""A choice among names, of which one or several are right."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Self

from reference.answers.accepted import Accepted, Spread
from reference.answers.kind import AnswerKind, Definition
from reference.formulas.formula import Value

if TYPE_CHECKING:
    from reference.typed.answer import Answer
    from reference.typed.read import Read


class ChoiceAnswer(AnswerKind):
    """A step whose formula gives one or several names."""

    is_numeric = False
    is_exact = True

    @classmethod
    def claim(cls, step: Definition) -> Self | None:
        return cls(step.unit, step.sign) if step.gives_names else None

    def accepted(self, spread: Spread, tolerance: float) -> Accepted:
        names = (name for outcome in spread.written for name in _names(outcome))
        return Accepted(spread.value, 0.0, 0.0, tuple(dict.fromkeys(names)))

    def fits(self, answer: Value, accepted: Accepted) -> bool:
        """Return whether every option that the answer names is right."""
        return all(map(accepted.covers, _names(answer)))

    def read(self, answer: Answer, decimal: str, options: Mapping[str, Sequence[str]]) -> Read:
        return answer.read_choice(options)

    def type_out(self, value: Value) -> str:
        return "".join(_names(value)[:1])


def _names(value: Value) -> tuple[str, ...]:
    return value if isinstance(value, tuple) else (str(value),)
