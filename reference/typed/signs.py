"""Words, letters and arrows that give a value's sign: up and down, clockwise, tension and compression, and so on."""

import re

from reference.typed.read import Unreadable
from reference.typed.unit import read_unit
from reference.typed.words import OPPOSITE, listed, with_words
from reference.units import Dimension, Unit

_STRESS, _FORCE = Dimension(force=1, length=-2), Dimension(force=1)

# "Anticlockwise" comes first, because some of its spellings contain "clockwise". Left and right count only at the end
# of the answer, because elsewhere they may name a place.
_DIRECTION = with_words(
    r"(?P<rounding>{rounded} (?:{it} )?)?(?<!_)(?:{pointing} )?(?:"
    r"(?P<anticlockwise>{anticlockwise}|[↺⟲↶])|(?P<clockwise>{clockwise}|[↻⟳↷])"
    r"|(?P<up>{up}(?! {to})|[↑⇑⬆])|(?P<down>{down}(?! {to})|[↓⇓⬇])"
    r"|(?:(?P<right>{right}|→)|(?P<left>{left}|←|<-+))(?=[ )\].]*$)"
    r"|(?P<sagging>{sagging})|(?P<hogging>{hogging}))"
)
_LEFT_BY_A_DIRECTION = re.compile(r" ?[(\[] *[)\]]|[ ,;]+$")

_TENSION = with_words(
    r"(?<!_)(?:\b{under} )?(?:(?P<positive>{tension})|{compression})\.?(?: {fragments.stress_or_force})?"
)
# Before an equals sign, "elongation" names the quantity, which may be negative.
_OUTWARD = with_words(r"(?<!_)(?:(?P<positive>{outward})(?! ?[=:≈])|{inward})")
_NEGATED = with_words(r"{not}(?: \w+){0,2} (?:{tension}|{compression}|{inward}|{outward})")
_LETTERS = "".join(listed("tension_letter") + listed("compression_letter")).upper()
# A letter directly after a number counts only for a stress, because after a force T may mean tonnes.
_LETTER = re.compile(rf"(?<=\w) ?[(\[] ?((?i:[{_LETTERS}])) ?[)\]]$|(?<![0-9])(?<=\w),? ([{_LETTERS}])$")
_LETTER_AFTER_A_STRESS = re.compile(rf"(?<=[0-9]) ?([{_LETTERS}])$|(?<=\^2) ([{_LETTERS}])$")
_LEFT_BY_A_WORD = re.compile(r"[(\[][ ,]*[)\]]|^[ ,:;]+|(?<![0-9.,])[ ,:;-]+$|[ ,:;]+$")


def without_direction(text: str) -> tuple[str, set[str]]:
    """Return a pair: the text without its words and arrows for directions, and the set of directions, such as "up"."""
    named: set[str] = set()

    def take(found: re.Match[str]) -> str:
        if found["rounding"]:
            return found[0]
        named.add(str(found.lastgroup))
        return " "

    rest = _DIRECTION.sub(take, text)
    if not named or with_words("{not}|{or}").search(rest):
        return text, set()
    return _LEFT_BY_A_DIRECTION.sub("", _LEFT_BY_A_DIRECTION.sub("", " ".join(rest.split()))), named


def signs_of(directions: set[str], positive: str | None) -> set[int] | Unreadable:
    """Return the set of the signs (1 and -1) of these directions, where the direction `positive` has the sign 1.

    Return `Unreadable` if a direction is neither `positive` nor its opposite.
    """
    for direction in sorted(directions):
        if positive not in (direction, OPPOSITE[direction]):
            return Unreadable(f'it gives a direction, and the family doesn\'t say which sign "{direction}" has')
    return {1 if direction == positive else -1 for direction in directions}


def without_tension(text: str, box: Unit) -> tuple[str, set[int]]:
    """Return a pair: the text without its words for a sign, and the set of their signs (1 and -1).

    These are the words for tension and compression, or for outward and inward.
    """
    if box.dimension.temperature or _NEGATED.search(text):
        return text, set()
    signs: set[int] = set()
    for words in (_TENSION, _OUTWARD) if box.dimension in (Dimension(length=1), Dimension()) else (_TENSION,):
        signs |= {1 if word["positive"] else -1 for word in words.finditer(text)}
        text = " ".join(words.sub(" ", text).split())
    if signs:
        text = _LEFT_BY_A_WORD.sub("", _LEFT_BY_A_WORD.sub("", text)).strip()
    letter = _LETTER.search(text) if box.dimension in (_STRESS, _FORCE) else None
    if not letter and box.dimension == _STRESS:
        letter = _LETTER_AFTER_A_STRESS.search(text)
    if letter and not _is_celsius(text, box):
        signs.add(1 if (letter[1] or letter[2]).lower() in listed("tension_letter") else -1)
        text = text[: letter.start()]
    return text, signs


def _is_celsius(text: str, box: Unit) -> bool:
    degrees = re.search(r"[^\W\d]++ C$", text)
    unit = read_unit(degrees[0], box) if degrees else None
    return bool(unit and unit.zero_offset)
