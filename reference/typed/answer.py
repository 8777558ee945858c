"""One typed answer, read as a number or as a choice. Nothing here knows what the right answer is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from reference.typed.choice import read_option
from reference.typed.number import Reading, plain
from reference.typed.read import Blank, Chosen, Numbers, Unreadable, WrongDimension, converted
from reference.typed.value import BoxFormat
from reference.typed.working import read_result
from reference.units import Unit

MAX_ANSWER_LENGTH = 200

_BLANK = re.compile(r"'?[-/\\_ ]*")
_TOO_LONG = Unreadable(f"it is longer than {MAX_ANSWER_LENGTH} characters")


@dataclass(frozen=True, slots=True)
class Handwriting:
    """The place of an answer on a scanned page, and its possible readings."""

    place: str  # such as "pile.pdf, page 3"
    picture: str  # of the whole page, relative to the folder of marks
    outline: tuple[float, float, float, float]  # left, top, width and height, as shares of the picture's size
    candidates: tuple[tuple[str, float], ...] = ()  # the likeliest first, each with its probability
    is_confirmed: bool = False  # a person has read it


@dataclass(frozen=True, slots=True)
class Answer:
    """What a student put in one box, before it is read as a number or a choice."""

    text: str
    number: float | None = None  # of a numeric spreadsheet cell, which has one reading only
    bare: Unit | None = None  # the unit of a number typed alone, where the column's heading changed it
    damaged: str | None = None  # why it can't be trusted, such as a date or a shifted row
    handwriting: Handwriting | None = None
    is_unscanned: bool = False  # its answer page is not among the scans
    # If several pages or files hold this answer: the picture of each page ("" for typing), and the text there.
    sources: tuple[tuple[str, str | None], ...] = field(default=(), compare=False)

    @property
    def is_read_by_machine(self) -> bool:
        """Whether the answer is handwritten and no person has confirmed its reading."""
        return bool(self.handwriting and not self.handwriting.is_confirmed)

    @property
    def is_blank(self) -> bool:
        """Whether the box is empty, or has only a dash or a slash."""
        return not self.damaged and self.number is None and bool(_BLANK.fullmatch(self.text))

    def read_number(
        self, unit: Unit, decimal: str, *, signed: bool = False, size: bool = False, positive: str | None = None
    ) -> Blank | Unreadable | WrongDimension | Numbers:
        """Return the answer's readings in `unit`, or that it is blank, is unreadable or has the wrong dimension.

        `decimal` is the decimal separator of the exam's language.
        """
        if self.damaged:
            return Unreadable(self.damaged)
        if self.number is not None:
            return converted([Reading(self.number)], self.bare or unit, unit)
        return read_number(self.text, unit, decimal, self.bare, signed=signed, size=size, positive=positive)

    def read_choice(self, options: Mapping[str, Sequence[str]]) -> Blank | Unreadable | Chosen:
        """Return the chosen option, or that the answer is blank or unreadable.

        `options` gives each option's labels by name.
        """
        return Unreadable(self.damaged) if self.damaged else read_choice(self.text, options)


def read_number(
    text: str,
    unit: Unit,
    decimal: str,
    bare: Unit | None = None,
    *,
    signed: bool = False,
    size: bool = False,
    positive: str | None = None,
) -> Blank | Unreadable | WrongDimension | Numbers:
    """Return the number in `text`, converted to `unit`, or that it is blank, is unreadable or has the wrong dimension.

    `decimal` is the exam's decimal separator. A number with no unit is in `bare`, if that is given. In a `signed` box,
    compression is negative, and so is the direction opposite to `positive`. In the box of a `size`, the text may round
    one value to another: "71.4 → 72".
    """
    if len(text := text.strip()) > MAX_ANSWER_LENGTH:
        return _TOO_LONG
    text = plain(text)
    if _BLANK.fullmatch(text):
        return Blank()
    return read_result(text, BoxFormat(unit, decimal, bare or unit, signed, size, positive))


def read_choice(text: str, options: Mapping[str, Sequence[str]]) -> Blank | Unreadable | Chosen:
    """Return the option that `text` chooses, or that the text is blank or unreadable.

    `options` maps each option's name to its labels in the exam's language.
    """
    exact = [name for name, labels in options.items() if text.strip() == name or text.strip() in labels]
    if len(exact) == 1 and text.strip():
        return Chosen((exact[0],))
    if len(text.strip()) > MAX_ANSWER_LENGTH:
        return _TOO_LONG
    text = plain(text)
    if _BLANK.fullmatch(text):
        return Blank()
    return read_option(text, options)
