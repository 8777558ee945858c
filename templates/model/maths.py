"""Mathematics as it is set on a page, in no particular typesetter's language."""

import unicodedata
from typing import NamedTuple

from msgspec import Struct

BAR, DOT, TWO_DOTS, HAT, TILDE = ACCENTS = "\u0304", "\u0307", "\u0308", "\u0302", "\u0303"


class Symbol(NamedTuple):
    """A quantity's symbol: τ_max is Symbol("τ", "max").

    One letter is italic. A longer base and every subscript are upright.
    """

    base: str
    subscript: str = ""


class Marked(NamedTuple):
    """A base taken apart: ȳ′ is Marked("y", BAR, 1). Only a lone Latin or Greek letter has an accent."""

    letters: str
    accent: str
    primes: int


def marks(base: str) -> Marked:
    """Return the base of a symbol taken apart: its letters, its accent and its number of primes."""
    letters = base.rstrip("′")
    letter, accent = (apart := unicodedata.normalize("NFD", letters))[:1], apart[1:]
    if accent in ACCENTS and (letter.isascii() or unicodedata.name(letter, "").startswith("GREEK")):
        return Marked(letter, accent, len(base) - len(letters))
    return Marked(letters, "", len(base) - len(letters))


class Amount(NamedTuple):
    """A number with its unit: 6.1·10⁶ N·mm is Amount("6.1", 6, "N·mm"). The digits hold the decimal separator."""

    digits: str
    exponent: int = 0
    unit: str = ""
    bracketed: bool = False
    times: str = "·"  # or ×, before the power of ten


class Slot(Struct, frozen=True):
    """Where an amount goes. Slots are filled from left to right, and from top to bottom in a fraction."""


class Operator(Struct, frozen=True):
    """A sign between two pieces of mathematics."""

    sign: str  # one of + − · = < ≤ > ≥ ≠ ⇒ / : , ; or " " between factors, or "-" for the sign of a number


OF = Operator("of")  # the gap in sin θ


class Upright(Struct, frozen=True):
    """A word or a function's name, which is not set in italics."""

    text: str


class MathsRow(Struct, frozen=True):
    """Pieces of mathematics side by side."""

    items: tuple["Maths", ...]


class Fraction(Struct, frozen=True):
    """One piece of mathematics over another."""

    above: "Maths"
    below: "Maths"


class Power(Struct, frozen=True):
    """A base with a raised exponent."""

    base: "Maths"
    exponent: "Maths"


class Root(Struct, frozen=True):
    """A square root, or a root of a higher degree."""

    degree: int
    body: "Maths"


class Fenced(Struct, frozen=True):
    """Mathematics between a pair of brackets or bars."""

    fences: str  # (), ||, ⟨⟩, ⌈⌉ or ⌊⌋
    body: "Maths"


class Bold(Struct, frozen=True):
    """A result that is set in bold."""

    body: Slot | Upright | Amount


Maths = Symbol | Amount | Slot | Operator | Upright | MathsRow | Fraction | Power | Root | Fenced | Bold


class Pattern:
    """Mathematics that is the same in every variant but for its slots, so that it is written out only once."""

    def __init__(self, maths: Maths) -> None:
        self.maths = maths
        self.written: dict[object, str] = {}  # by notation, with %s for each slot


class Stage(Struct, frozen=True):
    """A piece of an equation, such as "= 382.7 MPa". A line may break between stages."""

    pattern: Pattern
    amounts: tuple[Amount, ...] = ()


def row(*items: Maths) -> MathsRow:
    """Return a row that holds these pieces of mathematics side by side."""
    return MathsRow(items)
