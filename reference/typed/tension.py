"""Tension and compression, inward and outward, where a word or a letter stands for the sign."""

import re

from reference.typed import words
from reference.typed.unit import read_unit
from reference.units import Dimension, Unit

_STRESS, _FORCE = Dimension(force=1, length=-2), Dimension(force=1)
_WORD = re.compile(
    rf"(?i)(?<!_)(?:\b(?:in|under|auf|unter|v|na|на) )?(?:(?P<tension>{words.TENSION})|{words.COMPRESSION})\.?"
    r"(?: (?:stress|force|napetost|sila|напрежение|сила))?"
)
# Before an equals sign, "elongation" names the quantity, which may be negative.
_DIRECTION = re.compile(rf"(?i)(?<!_)(?:(?P<tension>{words.OUTWARD})(?! ?[=:≈])|{words.INWARD})")
_NEGATED = re.compile(
    rf"(?i){words.NOT}(?: \w+){{0,2}} (?:{words.TENSION}|{words.COMPRESSION}|{words.INWARD}|{words.OUTWARD})"
)
# Compression and Druck, tension and Zug. Alone after a force, T may be tonnes.
_LETTER = re.compile(r"(?<=\w) ?[(\[] ?([CDTZcdtz]) ?[)\]]$|(?<![0-9])(?<=\w),? ([CDTZ])$")
_LETTER_AFTER_A_STRESS = re.compile(r"(?<=[0-9]) ?([CDTZ])$|(?<=\^2) ([CDTZ])$")
_LEFT_EMPTY = re.compile(r"[(\[][ ,]*[)\]]|^[ ,:;]+|(?<![0-9.,])[ ,:;-]+$|[ ,:;]+$")


def without_sense(text: str, box: Unit) -> tuple[str, set[int]]:
    """The text without such words, and the signs that they stand for."""
    if box.dimension.temperature:
        return text, set()
    if _NEGATED.search(text):
        return text, set()
    signs: set[int] = set()
    for sense in (_WORD, _DIRECTION) if box.dimension in (Dimension(length=1), Dimension()) else (_WORD,):
        signs |= {1 if word["tension"] else -1 for word in sense.finditer(text)}
        text = " ".join(sense.sub(" ", text).split())
    if signs:
        text = _LEFT_EMPTY.sub("", _LEFT_EMPTY.sub("", text)).strip()
    letter = _LETTER.search(text) if box.dimension in (_STRESS, _FORCE) else None
    if not letter and box.dimension == _STRESS:
        letter = _LETTER_AFTER_A_STRESS.search(text)
    if letter and not _is_celsius(text, box):
        signs.add(1 if (letter[1] or letter[2]) in "TZtz" else -1)
        text = text[: letter.start()]
    return text, signs


def _is_celsius(text: str, box: Unit) -> bool:
    degrees = re.search(r"[^\W\d]++ C$", text)
    unit = read_unit(degrees[0], box) if degrees else None
    return bool(unit and unit.zero_offset)
