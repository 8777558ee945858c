"""One value: a number with its unit, and the words that may come before and after it."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from reference.typed.number import Reading, significant_digits, split_number
from reference.typed.read import SEVERAL, Unreadable
from reference.typed.unit import is_like_a_unit, read_unit
from reference.typed.words import listed, with_words
from reference.units import Dimension, Unit, parse_unit

_KNOWN = "(?:{chosen}|{bound}|{about}|{therefore}|{remark})"
_DIAMETER = "(?:[ø⌀∅φфϕ]|{diameter})"
_SYMBOL = r"(?!{not})(?:[^\W\d]{1,3}|sigma|theta)(?:_\w++)?"
_LEAD = with_words(rf"(?:(?:{_SYMBOL} )?(?:{_KNOWN}[.,]? ?)++)?(?:{_DIAMETER} ?)?")
_KNOWN_REMARK = with_words(rf"(?:[ ,;.!()\[\]✓✔-]|{_KNOWN}|{_DIAMETER})++")
_COMMA_BEFORE_WORDS = re.compile(r"(?<=[0-9)]), (?=[^\W\d])")
_AGAINST_THE_SIGN = {"-": with_words("{outward}|{not}|{fragments.positive}"), "+": with_words("{inward}|{not}")}
_WORDS_ONLY = re.compile(r"""(?:[^\W\d]|[ ,;:.!()\[\]'"„“”✓✔✗✘-]|(?<=[^\W\d]{4})/(?=[^\W\d]{4}))++""")
_SET_APART = re.compile(r" ?[,;(\[-]")
_MAY_CHANGE_IT = with_words(r"{or}|{doubt}|{if}|{arithmetic}|{not}(?! [^\W\d])|{unit_like}")
_NO_UNIT = with_words(r"{bound}|{remark}|{about}|\b{in}(?= [^\W\d])")
_REMARK_STARTS = re.compile(r"^|[ ,;(\[!✓✔]")
_MOST_WORDS_IN_A_UNIT = 8
_MINUTES = re.compile(r"""(-?)([0-9]{1,3}) ?° ?([0-5]?[0-9](?:[.,][0-9]+)?) ?'(?: ?([0-5]?[0-9]) ?(?:"|''))?""")


class BoxFormat(NamedTuple):
    """What a box asks for, as far as that decides how its text is read."""

    unit: Unit
    decimal: str  # the decimal separator of the exam's language
    bare: Unit  # the unit of a number that is typed with none
    signed: bool  # whether the sign is asked
    size: bool  # whether the answer is rounded to a size
    positive: str | None = None  # the positive direction, such as "up"


class TypedValue(NamedTuple):
    """A number and its unit, as a student typed them."""

    readings: Sequence[Reading]
    unit: Unit | None  # None for a number alone
    digits: int  # how many are significant


def read_value(text: str, box: BoxFormat) -> TypedValue | Unreadable:
    """Return the one number that a plain text states, with its unit, or why the text is unreadable.

    Words that don't change it are ignored.
    """
    lead = _LEAD.match(text)
    text = text[lead.end() :] if lead else text
    typed_digits = None
    if angle := _MINUTES.fullmatch(text):
        degrees = int(angle[2]) + float(angle[3].replace(",", ".")) / 60 + int(angle[4] or 0) / 3600
        text, typed_digits = f"{angle[1]}{degrees:e}°", len(angle[2].lstrip("0")) + 1
    if (comma := _COMMA_BEFORE_WORDS.search(text)) and not read_unit(text[comma.end() :], box.unit):
        text = f"{text[: comma.start()]}; {text[comma.end() :]}"
    number = split_number(text, box.decimal)
    if not number:
        return Unreadable("it is not a number")
    readings, rest = number
    value = TypedValue(readings, None, typed_digits or significant_digits(text))
    if rest.startswith(":") and box.unit.dimension == Dimension():
        return _ratio(value, rest[1:].strip(), box.decimal)
    return _with_unit(value, rest, text[0], box) if rest else value


def _with_unit(value: TypedValue, rest: str, sign: str, box: BoxFormat) -> TypedValue | Unreadable:
    """Return a typed number with the unit that the student wrote after it, or `Unreadable` with the cause.

    `rest` is the text after the number: a unit, a remark, or a unit and then a remark.
    """
    unit = read_unit(rest, box.unit)
    if unit and unit.dimension == box.unit.dimension:
        return value._replace(unit=unit)
    for start in islice(_REMARK_STARTS.finditer(rest), _MOST_WORDS_IN_A_UNIT):
        before, remark = rest[: start.start()].strip(), rest[start.start() :]
        own = read_unit(before, box.unit) if before else None
        if before and not own:
            continue
        if _is_known(remark, box) or (not unit and _changes_nothing(remark, own, sign, box)):
            return value._replace(unit=own)
    if unit:
        return value._replace(unit=unit)
    return SEVERAL if re.search(r"(?<![\w^])[0-9]", rest) else Unreadable(f'"{rest}" is not a known unit')


def _is_known(remark: str, box: BoxFormat) -> bool:
    """Return whether a remark consists only of words that the languages list as harmless."""
    may_be_minutes = remark.strip(" .").lower() == "min" and (box.unit.dimension.angle or box.unit.dimension.time)
    return bool(_KNOWN_REMARK.fullmatch(remark) and re.search(r"[\w!✓✔]", remark) and not may_be_minutes)


def _changes_nothing(remark: str, unit: Unit | None, sign: str, box: BoxFormat) -> bool:
    """Return whether unknown words that a student typed after a number (`remark`) can't change what the number means.

    `unit` is the unit that was typed before the remark, if there is one.
    """
    # If the sign is asked and none is typed, an unknown word might be a direction that gives the sign.
    if box.signed and (sign not in _AGAINST_THE_SIGN or _AGAINST_THE_SIGN[sign].search(remark)):
        return False
    if not (unit.dimension == box.unit.dimension if unit else _SET_APART.match(remark)):
        return False
    if not _WORDS_ONLY.fullmatch(remark) or not re.search(r"[^\W\d_]{3}", remark) or _MAY_CHANGE_IT.search(remark):
        return False
    return not any(_may_be_a_unit(word, unit, box.unit) for word in re.findall(r"[^\W\d_]+", _NO_UNIT.sub(" ", remark)))


def _may_be_a_unit(word: str, typed: Unit | None, box: Unit) -> bool:
    if typed and len(word) == 1:  # the name of a point
        return False
    if unit := read_unit(word, box):
        return unit.dimension == box.dimension or (len(word) > 2 and word.lower() not in listed("also_nouns"))
    return not typed and (word in ("k", "к") or is_like_a_unit(word, box))


def _ratio(left: TypedValue, text: str, decimal: str) -> TypedValue | Unreadable:
    """Return the value of a ratio such as 3.25:1 or 1:3.25, or `Unreadable`. `text` is what follows the colon.

    With no 1 on either side the ratio is unreadable, because it could be a time or two answers.
    """
    right, rest = split_number(text, decimal) or ((), "")
    one = (Reading(1.0),)
    if not rest and right == one:
        return left._replace(unit=parse_unit(""))
    if not rest and right and left.readings == one and right[0].value:
        return TypedValue(
            [Reading(1 / value, customary) for value, customary in right], parse_unit(""), significant_digits(text)
        )
    return SEVERAL
