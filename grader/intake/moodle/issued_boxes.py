"""Which part each box of a Moodle question asked for, and in what unit. The exam may have been edited since.

A question prints the code of its edition, and the key records that edition's boxes. A question from an earlier release,
or from a lecturer's own template, has no such code. Then the labels, symbols and units in its text are compared with
the boxes of every edition. What the text doesn't show counts neither for nor against an edition.
"""

import re
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import msgspec

from generator.editions import boxes_of
from grader.intake.moodle.boxes import BOX, boxes_answered, split_response
from grader.intake.submission import Shares
from reference.errors import Refusal
from reference.exam.editions import Edition, IssuedBox
from reference.exam.model import Question
from reference.typed.answer import Answer
from reference.units import Unit, parse_unit

_Boxes = tuple[IssuedBox, ...]
_NEAR = 45  # characters between a label and its box, for "(magnitude)" and a symbol
_MARKUP = str.maketrans("", "", "_*\\{}")
_UNKNOWN_EDITION = (
    "the question's text doesn't show which of the exam's builds it is from, so look at the attempt in Moodle"
)


@dataclass(frozen=True, slots=True)
class _Shown:
    """One box in a question's text."""

    before: str  # without markup
    unit: Unit | None  # that follows it
    is_choice: bool


@dataclass(frozen=True, slots=True)
class Filled:
    """The answers in one Moodle response, by part."""

    answers: dict[str, Answer]
    shares: Shares | None
    lost: tuple[str, ...] = ()  # parts that had a box, and that the family no longer has
    editions: tuple[int, ...] | None = None  # as in `Work`


class IssuedBoxes:
    """The boxes that one problem had with one family, in each edition."""

    def __init__(self, question: Question, editions: Sequence[Edition], problem: int, family: str) -> None:
        self._question = question
        self._steps = boxes_of(question)
        self._by_edition = [edition.boxes_of(problem, family) for edition in editions]
        self._codes = {edition.code: index for index, edition in enumerate(editions) if self._by_edition[index]}
        today = tuple(self._steps[name] for name in question.ask)
        self._sets = list(dict.fromkeys([today, *filter(None, self._by_edition)]))
        self._found: dict[object, list[_Boxes]] = {}

    def fill(self, text: str, response: str) -> Filled:
        """Return the student's answers by part, from Moodle's text of a question and its summary of what was typed.

        The parts are those that the question with this `text` asked for.
        """
        edition = next((index for code, index in self._codes.items() if code and _has_code(text, code)), None)
        shown, answered = self._shown_in(text), boxes_answered(response)
        if (case := (edition, shown, answered)) not in self._found:
            sets = self._sets if edition is None else [self._by_edition[edition]]
            self._found[case] = self._possible(sets, shown, answered)
        filled = self._agreed(self._found[case], text, response)
        return filled if edition is None else replace(filled, editions=(edition,))

    def _agreed(self, possible: Sequence[_Boxes], text: str, response: str) -> Filled:
        """Return the answers in Moodle's `response` to one question, by part name.

        Each item of `possible` is a set of boxes that the question may have had. An answer is flagged as damaged if
        these sets give it different meanings.
        """
        typed = split_response(response, len(possible[0]), text)
        readings = [self._by_part(boxes, typed) for boxes in possible]
        first = readings[0]
        if any(other.answers.keys() != first.answers.keys() for other in readings) or not first.answers:
            doubt = Answer(response, damaged=_UNKNOWN_EDITION) if any(answer.text for answer in typed) else Answer("")
            return Filled(dict.fromkeys(self._question.ask, doubt), None)
        answers = {
            name: answer
            if all(other.answers[name] == answer for other in readings)
            else replace(answer, damaged=_UNKNOWN_EDITION)
            for name, answer in first.answers.items()
        }
        return replace(first, answers=answers)

    def _shown_in(self, text: str) -> tuple[_Shown, ...]:
        pieces = BOX.split(text)
        return tuple(
            _Shown(_plain(before[-2 * self._reach :])[-self._reach :], _unit_at(after), box.startswith("{"))
            for before, box, after in zip(pieces[::2], pieces[1::2], pieces[2::2], strict=False)
        )

    @cached_property
    def _reach(self) -> int:
        return _NEAR + max(len(box.label) for boxes in (self._steps.values(), *self._sets) for box in boxes)

    def _possible(self, known: Sequence[_Boxes], shown: Sequence[_Shown], answered: int) -> list[_Boxes]:
        """Return the sets of boxes that a Moodle question may have had, judged by the boxes `shown` in its text.

        `known` has each edition's set, and `answered` is the number of boxes in the student's response. The result has
        one set, unless the text is cut short or shows too little.
        """
        sets = [boxes for boxes in known if len(boxes) == len(shown)]
        # A key that was written anew, or rebuilt by a release that kept no boxes, knows nothing of the earlier ones.
        if (sets or answered <= len(shown)) and (named := self._named_in(shown)):
            sets.append(named)
        if not sets:
            sets = [boxes for boxes in known if len(boxes) == answered] or [known[0]]
            if len(shown) < len(sets[0]):
                return sets
            shown = shown[-len(sets[0]) :]  # the statement has something that looks like a box
        sets = _best(sets, lambda boxes: all(map(_is_same_kind, boxes, shown)))
        sets = _best(sets, lambda boxes: _naming(boxes, shown))
        sets = _best(sets, lambda boxes: all(map(_has_its_unit, boxes, shown)))
        return [tuple(map(_in_shown_unit, boxes, shown)) for boxes in sets]

    def _named_in(self, shown: Sequence[_Shown]) -> _Boxes | None:
        """Return, for each box `shown` in a Moodle question's text, the box of the part that it asks for.

        The result is None unless each box has the symbol of just one step or the label of just one choice.
        """
        boxes = []
        for seen in shown:
            steps = [box for box in self._steps.values() if (_has_symbol if box.symbol else _has_label)(box, seen)]
            steps = [box for box in steps if _is_same_kind(box, seen)]
            best = max((_naming([box], [seen]) for box in steps), default=None)
            steps = [box for box in steps if _naming([box], [seen]) == best]
            if len(steps) != 1 or steps[0] in boxes:
                return None
            boxes += steps
        return tuple(boxes) or None

    def _by_part(self, boxes: _Boxes, typed: Sequence[Answer]) -> Filled:
        answers, points, lost = {}, {}, []
        for box, answer in zip(boxes, typed, strict=True):
            if now := self._steps.get(box.part) or self._renamed(box, boxes):
                answers[now.part], points[now.part] = _converted(answer, box, now), box.points
            else:
                lost.append(box.part)
        ask = self._question.ask
        if answers.keys() == set(ask) or not answers:
            return Filled({name: answers[name] for name in ask if answers}, None, tuple(lost))
        usual = statistics.fmean(part.points for part in self._question.parts)
        return Filled(answers, tuple((name, share or usual) for name, share in points.items()), tuple(lost))

    def _renamed(self, box: IssuedBox, boxes: _Boxes) -> IssuedBox | None:
        free = [step for step in self._steps.values() if all(step.part != other.part for other in boxes)]
        alike = [step for step in free if box.label and step.label == box.label]
        return alike[0] if len(alike) == 1 and sum(other.label == box.label for other in boxes) == 1 else None


def _has_code(text: str, code: str) -> bool:
    return code in text and bool(re.search(rf"(?<![0-9A-Z]){code}(?![0-9A-Z])", text))


def _best(sets: Sequence[_Boxes], score: Callable[[_Boxes], bool | tuple[int, ...]]) -> list[_Boxes]:
    scores = [(score(boxes),) for boxes in sets]
    return [boxes for boxes, found in zip(sets, scores, strict=True) if found == max(scores)]


def _naming(boxes: Sequence[IssuedBox], shown: Sequence[_Shown]) -> tuple[int, ...]:
    """Return a sort key that is higher the better the labels and symbols of `boxes` match those `shown` in Moodle.

    The key is an empty tuple unless each box's label or symbol is shown. Moodle's download has bold text in upper case.
    """
    labels, symbols = list(map(_has_label, boxes, shown)), list(map(_has_symbol, boxes, shown))
    if not all(map(max, labels, symbols)):
        return ()
    in_case = sum(_has_symbol(box, seen, re.NOFLAG) for box, seen in zip(boxes, shown, strict=True))
    # "Shear stress" is found in "Largest shear stress" too.
    length = sum(len(box.label) for box, found in zip(boxes, labels, strict=True) if found)
    return sum(labels) + sum(symbols), in_case, length


def _has_label(box: IssuedBox, shown: _Shown) -> bool:
    label = _plain(box.label).casefold()
    return bool(label) and label in shown.before.casefold()[-len(label) - _NEAR :]


def _has_symbol(box: IssuedBox, shown: _Shown, flags: re.RegexFlag = re.IGNORECASE) -> bool:
    return bool(box.symbol and re.search(rf"(?<![\w,]){re.escape(_plain(box.symbol))} ?[=:]$", shown.before, flags))


def _is_same_kind(box: IssuedBox, shown: _Shown) -> bool:
    return shown.is_choice != bool(box.symbol or box.is_area)


def _has_its_unit(box: IssuedBox, shown: _Shown) -> bool:
    unit = parse_unit(box.unit)
    if shown.unit or not unit.printed:
        return shown.unit == (unit if unit.printed else None)
    return unit.printed in re.split(r"[ \[\]():,=]+", shown.before[-_NEAR:])


def _in_shown_unit(box: IssuedBox, shown: _Shown) -> IssuedBox:
    """Return `box` with the unit that is `shown` after it in a Moodle question's text, if one is shown.

    A box with no unit is returned unchanged: a word after it that looks like a unit is only text.
    """
    return msgspec.structs.replace(box, unit=shown.unit.name) if shown.unit and box.unit else box


def _converted(answer: Answer, then: IssuedBox, now: IssuedBox) -> Answer:
    old, new = parse_unit(then.unit), parse_unit(now.unit)
    if answer.text and (old.dimension != new.dimension or bool(then.symbol) != bool(now.symbol)):
        return replace(answer, damaged=f"its box asked for another quantity than {now.part} now is")
    # K and °C are one size, and a step has the same value in both.
    return answer if old.factor == new.factor or not answer.text else replace(answer, bare=old)


def _unit_at(text: str) -> Unit | None:
    """Return the unit that a text starts with, or None unless it is written just as we print it."""
    word = next(iter(text[:60].split()), "")
    try:
        unit = parse_unit(word)
    except Refusal:
        return None
    is_a_symbol = text.lstrip()[len(word) :].lstrip().startswith("=")
    return unit if word and unit.printed == word and not is_a_symbol else None


def _plain(text: str) -> str:
    return " ".join(text.translate(_MARKUP).split())
