"""The name of a quantity as it is printed."""

import unicodedata
from typing import NamedTuple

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
    """The base of a symbol, taken apart into its letters, its accent and its primes."""
    letters = base.rstrip("′")
    letter, accent = (apart := unicodedata.normalize("NFD", letters))[:1], apart[1:]
    if accent in ACCENTS and (letter.isascii() or unicodedata.name(letter, "").startswith("GREEK")):
        return Marked(letter, accent, len(base) - len(letters))
    return Marked(letters, "", len(base) - len(letters))
