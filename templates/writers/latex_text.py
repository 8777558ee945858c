"""Text and symbols as LaTeX, and the declarations that a preamble needs for the characters that are not ASCII."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from templates.model.maths import ACCENTS, Symbol, marks

_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After \\ or \item these would be read as an option or a star.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\u00a0": "~",
    "\u202f": r"\,",
    **dict.fromkeys(map(chr, [*range(32), *range(127, 160)]), " "),
}
_TABLE = str.maketrans(_ESCAPES)
_MATHS_ACCENTS = dict(zip(ACCENTS, ("bar", "dot", "ddot", "hat", "tilde"), strict=True))
_LIGATURE = re.compile(r"([-,])(?=\1)")
_GREEK_CAPITALS = {"Γ", "Δ", "Θ", "Λ", "Ξ", "Π", "Σ", "Φ", "Ψ", "Ω"}
GREEK = {
    **{
        letter: "\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        for letter in "αβγδζηθικλμνξπρστυχψω"
    },
    **{
        letter: "\\" + unicodedata.name(letter).split()[-1].title().replace("Lamda", "Lambda")
        for letter in _GREEK_CAPITALS
    },
    "ε": r"\varepsilon",
    "φ": r"\varphi",
    "ϑ": r"\vartheta",
    "ς": r"\varsigma",
    "ℓ": r"\ell",
}
_LATIN = re.compile(r"(?![ĐĦħĸĿŀŉŦŧſ])[À-ÖØ-öø-ſȘ-ț]")  # the letters that the T1 encoding has
_CYRILLIC = re.compile("[Ѐ-џҐґ]")  # the letters that the T2A encoding has
_PUNCTUATION = re.compile("[\u00a0-¿×÷–—‘’‚“”„…‰€†•]")
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": ".",
    "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d", "\u0327": "c",
}  # fmt: skip
_MATHS = GREEK | {
    "−": "-", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "∞": r"\infty", "√": r"\surd", "⋅": r"\cdot",
    "→": r"\rightarrow", "⇒": r"\Rightarrow", "′": "'", "⌀": r"\emptyset", "⁻": "^{-}", "∆": r"\Delta",
    "″": "''", "‴": "'''", "⟨": r"\langle", "⟩": r"\rangle",
    **{raised: f"^{digit}" for raised, digit in zip("⁰⁴⁵⁶⁷⁸⁹", "0456789", strict=True)},
    **{lowered: f"_{digit}" for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **dict.fromkeys("\u2009\u200a\u202f", r"\,"),
}  # fmt: skip


def latex_text(text: str) -> str:
    """Return the text escaped for LaTeX, so that every character prints as itself."""
    return _LIGATURE.sub(r"\1\\kern0pt", text.translate(_TABLE))


def latex_symbol(symbol: Symbol) -> str:
    """Return the source text of a symbol in maths mode, for LaTeX with amsmath and for MathJax."""
    base, subscript = symbol
    if base[:1] == "Δ" and len(marks(base[1:]).letters) == 1:
        return rf"\Delta {latex_symbol(Symbol(base[1:], subscript))}"
    base, accent, primes = marks(base)
    letter = GREEK.get(base) or (base if len(base) == 1 and base.isascii() and base.isalpha() else _upright(base))
    letter = rf"\{_MATHS_ACCENTS[accent]}{{{letter}}}" if accent else letter
    letter += "^{" + r"\prime" * primes + "}" if primes else ""
    if primes and subscript:  # in a group, since a power would be a second superscript
        return f"{{{letter}_{{{_upright(subscript)}}}}}"
    return f"{letter}_{{{_upright(subscript)}}}" if subscript else f"{{{letter}}}"


def _upright(text: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9,]+", text):
        return rf"\mathrm{{{text}}}"
    return GREEK.get(text) or rf"\text{{{latex_text(text)}}}"


class Glyphs(NamedTuple):
    """What a LaTeX preamble must declare for its document's characters."""

    cyrillic_main: bool  # pdflatex sets the text in T2A, and not in T1
    other_encoding: list[str]  # letters that pdflatex finds in the other of the two
    needs_wide_font: bool
    stand_ins: list[tuple[str, str, str]]  # code, character, LaTeX


def declare(characters: Iterable[str], sample: str) -> Glyphs:
    """Return what a LaTeX preamble must declare to print these characters.

    `sample` is a phrase in the document's language.
    """
    foreign = sorted(character for character in set(characters) if not character.isascii())
    cyrillic_main = bool(_CYRILLIC.search(sample))
    return Glyphs(
        cyrillic_main,
        [letter for letter in foreign if (_LATIN if cyrillic_main else _CYRILLIC).match(letter)],
        any(_CYRILLIC.match(character) or not is_printable(character) for character in foreign),
        [
            (f"{ord(character):04X}", character, _stand_in(character) or f"[U+{ord(character):04X}]")
            for character in foreign
            if not _is_built_in(character)
        ],
    )


def is_printable(character: str) -> bool:
    """Return whether pdfLaTeX and LuaLaTeX can both print a character with the fonts of any TeX installation."""
    return _is_built_in(character) or _stand_in(character) is not None


def _is_built_in(character: str) -> bool:
    return character.isascii() or any(known.match(character) for known in (_LATIN, _CYRILLIC, _PUNCTUATION))


def _stand_in(character: str) -> str | None:
    if character in _MATHS:
        return rf"\ensuremath{{{{}}{_MATHS[character]}}}"
    if character == "Đ":  # T1 has one glyph for it and for Icelandic Ð, which is what a search would find
        return r"\readsas{0110}{{\fontencoding{T1}\selectfont\DJ}}"
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if not (accents and letter.isascii() and all(accent in _ACCENTS for accent in accents)):
        return None
    # TeX can put an accent on an accented letter, but not on one with a dot or a cedilla below.
    for accent in sorted(accents, key=lambda accent: _ACCENTS[accent] in "dc"):
        letter = f"\\{_ACCENTS[accent]}{{{letter}}}"
    return rf"\readsas{{{ord(character):04X}}}{{{letter}}}"
