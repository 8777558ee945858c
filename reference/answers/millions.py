"""A count in millions, such as a bearing's life, which students also write out or follow with a word."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from reference.answers.accepted import Accepted
from reference.answers.kind import Definition
from reference.answers.number import NumberAnswer
from reference.errors import Refusal
from reference.typed.words import with_words
from reference.units import Dimension

if TYPE_CHECKING:
    from reference.typed.answer import Answer, Read

_MILLION = 1e6
_LEAST = 1e5  # that may be a count written out
_COUNTED = r"(?<=[0-9)}⁶]) ?[(\[]?(?:{million}\.? ?)?(?:(?:{of} )?{turns}\.?)?[)\]]?$"


class MillionsAnswer(NumberAnswer):
    settings = ("in_millions",)

    @classmethod
    def claim(cls, step: Definition) -> Self | None:
        if (setting := step.settings.get("in_millions", False)) is False:
            return None
        if setting is not True or step.unit.dimension != Dimension() or step.unit.factor != 1:
            raise Refusal("write true, without quotes, on a step that has no unit.", "in_millions")
        return cls(step.unit, step.sign)

    def read(self, answer: Answer, decimal: str, options: Mapping[str, Sequence[str]]) -> Read:
        from reference.typed.answer import Numbers, Reading

        text = with_words(_COUNTED).sub(
            lambda end: "" if re.search(r"[^\W\d]", end[0]) else end[0], answer.text.strip()
        )
        read = super().read(replace(answer, text=text), decimal, options)
        if not isinstance(read, Numbers) or with_words("{million}").search(answer.text):
            return read
        written_out = [Reading(one.value / _MILLION, one.customary) for one in read.readings if one.value >= _LEAST]
        return Numbers((*written_out, *read.readings))

    def equivalents(self, accepted: Accepted) -> Sequence[Accepted]:
        value, low, high = accepted.value, accepted.low, accepted.high
        assert isinstance(value, float)
        written_out = Accepted(value * _MILLION, low * _MILLION, high * _MILLION)
        return [*super().equivalents(accepted), *([written_out] if written_out.low >= _LEAST else [])]
