"""What a made-up student writes into the boxes. Seven answers in ten are right."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import NamedTuple

from mechexam.commands.demo.filling_in import Entry
from reference.exam.answer_key import Solved
from reference.solver.steps import work

_RIGHT = 0.7
_THE_REST = {"blank": 6, "far off": 5, "one digit off": 6, "slip of ten": 5, "slip of sign": 3}
_CARRIED_ON = 12  # the weight of a follow-through among the rest, if an earlier wrong answer allows one
_CORRECTED, _SQUEEZED, _INDENTED = 0.07, 0.15, 0.15
_CELLS = 9


class Written(NamedTuple):
    """What is written in one box, and its kind, such as "right" or "slip of sign"."""

    kind: str
    entry: Entry


class Student:
    """A made-up student, whose habits and errors follow from the seed."""

    def __init__(self, seed: int) -> None:
        self._chance = Random(seed)
        self._decimal_separator = self._chance.choice(".,")
        self._stray = self._chance.uniform(0.25, 0.8)
        self.pencil = self._chance.random() < 0.2

    def answers(self, solved: Solved) -> Iterator[tuple[str, Written]]:
        """Each part's name, with what the student writes into its box."""
        chance = self._chance
        method = chance.choice(list(solved.values))
        own: dict[str, float] = {}
        for part in solved.question.calculated:
            right = solved.values[method][part.name]
            if not isinstance(right, float):
                yield part.name, self._ticked(part.step.kind.type_out(right), solved.options(part.step))
                continue
            carried = work(solved.route(method), solved.inputs | own)[0].get(part.name, right)
            assert isinstance(carried, float)
            kinds = _THE_REST | {"carried on": _CARRIED_ON * (abs(carried - right) > 0.03 * abs(right))}
            kind = "right" if chance.random() < _RIGHT else chance.choices(list(kinds), list(kinds.values()))[0]
            if kind == "blank":
                yield part.name, Written(kind, Entry(""))
                continue
            unit = part.step.unit.factor
            value = self._value(kind, (carried if kind == "carried on" else right) / unit)
            if kind != "right":
                own[part.name] = value * unit
            yield part.name, Written(kind, self._entry(value))

    def _value(self, kind: str, value: float) -> float:
        chance = self._chance
        match kind:
            case "far off":
                return value * chance.uniform(1.2, 4) ** chance.choice((-1, 1))
            case "one digit off":
                text, place = f"{abs(value):.4e}", chance.choice((0, 2, 3))
                digit = chance.choice([other for other in "0123456789"[place == 0 :] if other != text[place]])
                return float(text[:place] + digit + text[place + 1 :]) * (1 if value > 0 else -1)
            case "slip of ten":
                return value * chance.choice((0.01, 0.1, 0.1, 10, 10, 100))
            case "slip of sign":
                return -value
        return value

    def _entry(self, value: float) -> Entry:
        chance = self._chance
        text = self._text(value)
        first_try = self._text(self._value("far off", value)) if chance.random() < _CORRECTED else ""
        spare = _CELLS - max(len(written.partition("e")[0]) for written in (text, first_try))
        squeezed = self._decimal_separator in text and chance.random() < _SQUEEZED
        indent = chance.randint(0, spare) if chance.random() < _INDENTED else 0
        return Entry(text, first_try, squeezed, indent, self._stray)

    def _text(self, value: float) -> str:
        mantissa, _, power = f"{value:.{self._chance.randint(2, 4)}e}".partition("e")
        text = f"{Decimal(mantissa).scaleb(int(power)):f}"
        share = 0.4 if abs(int(power)) >= 4 else 0.03 if int(power) else 0
        if len(text) > _CELLS or self._chance.random() < share:
            text = f"{mantissa}e{int(power)}"
        return text.replace(".", self._decimal_separator)

    def _ticked(self, right: str, options: tuple[str, ...]) -> Written:
        chance = self._chance
        kind = "right" if chance.random() < _RIGHT else chance.choice(("blank", "wrong tick", "wrong tick"))
        if kind == "blank":
            return Written(kind, Entry(""))
        ticked = right if kind == "right" else chance.choice([option for option in options if option != right])
        taken_back = (
            chance.choice([option for option in options if option != ticked]) if chance.random() < _CORRECTED else ""
        )
        return Written(kind, Entry(ticked, taken_back, stray=self._stray))
