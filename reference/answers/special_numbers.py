"""Numbers with a rule of their own: angles that repeat, values that may be zero, and counts in millions."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from reference.answers.accepted import Accepted, Spread
from reference.answers.kind import Definition
from reference.answers.number import NumberAnswer, positive_direction
from reference.errors import Refusal, located
from reference.formulas.formula import Value, Values, formula, stretch_of
from reference.formulas.stretches import at
from reference.formulas.tree import Apply, Name, Node
from reference.typed.words import with_words
from reference.units import Dimension, parse_quantity, parse_unit

if TYPE_CHECKING:
    from reference.typed.answer import Answer
    from reference.typed.read import Read

_PERIODS = (90, 180, 360)
_FARTHEST = 2 * math.tau  # beyond which a number is no angle that anyone means, and Moodle's list has to end
_HALF_A_DEGREE = math.radians(0.5)  # −5.3° may be written as 174.7°, and that to three digits
_SCALE = 1.0  # a radian, since how large the angle is depends only on where one counts from
_MILLION = 1e6
_LEAST = 1e5  # that may be a count written out
_COUNTED = r"(?<=[0-9)}⁶]) ?[(\[]?(?:{million}\.? ?)?(?:(?:{of} )?{turns}\.?)?[)\]]?$"


@dataclass(frozen=True)
class AngleAnswer(NumberAnswer):
    """A direction, which is the same after a quarter, a half or a whole turn."""

    period: float = math.tau

    settings = ("modulo", "positive")

    @classmethod
    def claim(cls, step: Definition) -> Self | None:
        if "modulo" not in step.settings:
            return None
        positive = positive_direction(step.settings, "signed")
        with located("modulo"):
            if step.unit.dimension != parse_unit("deg").dimension:
                raise Refusal('only an angle has it. Give the step unit = "deg", or remove it.')
            if step.sign == "magnitude":
                raise Refusal('a direction has a sign. Remove sign = "magnitude".')
            value, unit = parse_quantity(str(step.settings["modulo"]))
            for degrees in _PERIODS:
                if unit.dimension == step.unit.dimension and math.isclose(value * unit.factor, math.radians(degrees)):
                    return cls(step.unit, "signed", math.radians(degrees), positive=positive)
            raise Refusal('write "90 deg", "180 deg" or "360 deg".')

    def beside(self, answer: float, value: float) -> float:
        return answer - round((answer - value) / self.period) * self.period if math.isfinite(answer) else answer

    def held(self, value: Value, outcomes: Sequence[Any]) -> Spread:
        """Return the `Spread` of an angle: its exact `value`, and the angles that a student may get by rounding.

        `outcomes` are the formula's results for rounded inputs. Each is replaced by the equivalent angle nearest to
        `value`, because rounding may turn 180° into −180°, which counts as the same angle.
        """
        assert isinstance(value, float)
        return super().held(value, [self.beside(outcome, value) for outcome in outcomes])

    def accepted(self, spread: Spread, tolerance: float) -> Accepted:
        value, least = spread.value, _SCALE * tolerance
        low, high = spread.worked or (spread.written[0], spread.written[-1])
        ends = (*spread.written, value - least, value + least, low - _HALF_A_DEGREE, high + _HALF_A_DEGREE)
        return Accepted(value, min(ends), max(ends), scale=_SCALE)

    def fits(self, answer: Value, accepted: Accepted) -> bool:
        return isinstance(answer, float) and any(
            turned.covers(answer) for turned in (accepted, *self.repeats(accepted))
        )

    def repeats(self, accepted: Accepted) -> Sequence[Accepted]:
        value, low, high = accepted.value, accepted.low, accepted.high
        assert isinstance(value, float)
        turns = range(math.ceil((-_FARTHEST - value) / self.period), math.floor((_FARTHEST - value) / self.period) + 1)
        shifts = [turn * self.period for turn in turns if turn]
        return [Accepted(value + shift, low + shift, high + shift, scale=accepted.scale) for shift in shifts]

    def equivalents(self, accepted: Accepted) -> Sequence[Accepted]:
        return self.repeats(accepted)

    @property
    def repetition(self) -> str:
        return f" + n·{math.degrees(self.period):.0f}°"


class BalanceAnswer(NumberAnswer):
    """A number whose terms may cancel, so that zero or nearly zero can be right."""

    settings = ("may_be_zero", "positive")
    may_cancel = True

    @classmethod
    def claim(cls, step: Definition) -> Self | None:
        setting = step.settings.get("may_be_zero", False)
        if not isinstance(setting, bool):
            raise Refusal("write true or false, without quotes.", "may_be_zero")
        return super().claim(step) if setting else None

    def accepted(self, spread: Spread, tolerance: float) -> Accepted:
        value, least = spread.value, max(abs(spread.value), spread.terms) * tolerance
        low, high = min(spread.written[0], value - least), max(spread.written[-1], value + least)
        return Accepted(value, low, high, scale=spread.terms)


def largest_term(node: Node, values: Values, terms: Mapping[str, float]) -> float:
    """Return the absolute value of the largest term in the formula `node`: 100 for a − b with a = 100 and b = 99.

    This is how large the result would be if no terms cancelled. `terms` gives the same number for the steps that the
    formula reads.
    """

    def size(part: Node) -> float:
        return largest_term(part, values, terms)

    match node:
        case Name(name) if name in terms:
            return terms[name]
        case Apply("+" | "-" | "neg" | "abs" | "hypot", operands):
            return max(map(size, operands))
        case Apply("max" | "min", operands):
            return size(next(operand for operand in operands if formula(operand)(values) == formula(node)(values)))
        case Apply("*", (left, right)):
            return size(left) * size(right)
        case Apply("/", (above, below)):
            return size(above) / abs(float(formula(below)(values)))
        case Apply("if", (condition, then, otherwise)):
            return size(then if formula(condition)(values) else otherwise)
        case Apply("sin" | "cos"):  # a component is as uncertain as the whole, once its angle is rounded
            return 1.0
        case Apply("largest" | "smallest"):
            stretch, place = stretch_of(node, values)
            return largest_term(at(stretch, Name("@")), {**values, "@": place}, terms)
    return abs(float(formula(node)(values)))


class MillionsAnswer(NumberAnswer):
    """A count in millions, such as a bearing's life, which students also write out or follow with a word."""

    settings = ("in_millions",)

    @classmethod
    def claim(cls, step: Definition) -> Self | None:
        if (setting := step.settings.get("in_millions", False)) is False:
            return None
        if setting is not True or step.unit.dimension != Dimension() or step.unit.factor != 1:
            raise Refusal("write true, without quotes, on a step that has no unit.", "in_millions")
        return cls(step.unit, step.sign)

    def read(self, answer: Answer, decimal: str, options: Mapping[str, Sequence[str]]) -> Read:
        from reference.typed.number import Reading
        from reference.typed.read import Numbers

        text = with_words(_COUNTED).sub(
            lambda end: "" if re.search(r"[^\W\d]", end[0]) else end[0], answer.text.strip()
        )
        read = super().read(replace(answer, text=text), decimal, options)
        if not isinstance(read, Numbers) or with_words("{million}").search(answer.text):
            return read
        written_out = [
            Reading(reading.value / _MILLION, reading.customary) for reading in read.readings if reading.value >= _LEAST
        ]
        return Numbers((*written_out, *read.readings))

    def equivalents(self, accepted: Accepted) -> Sequence[Accepted]:
        value, low, high = accepted.value, accepted.low, accepted.high
        assert isinstance(value, float)
        written_out = Accepted(value * _MILLION, low * _MILLION, high * _MILLION)
        return [*super().equivalents(accepted), *([written_out] if written_out.low >= _LEAST else [])]
