"""The result in a line of working, such as "τ = T/W = 382.7 MPa".

A line whose values differ is unreadable, unless the last value is a size that the others are rounded to.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from reference.typed.label import has_unknown_unit, is_sum, is_symbol, unit_of
from reference.typed.number import Reading
from reference.typed.read import SEVERAL, Numbers, Unreadable, WrongDimension, converted
from reference.typed.signs import signs_of, without_direction, without_tension
from reference.typed.value import BoxFormat, TypedValue, read_value
from reference.typed.words import with_words
from reference.units import Unit, base_unit, convert

_SIGNS = {"->": "→", "=>": "→", ">=": "≥", "<=": "≤", "=<": "≤", "≙": "=", "∴": "→"}
_SIGN = re.compile(r"-{1,3}>|={1,2}>|>=|<=|=<|[≙∴]")
_RELATION = re.compile("([=≈≥≤<>→])")
_NO_DECIMALS = re.compile(r"(?<=[0-9])[.,]-{1,2}(?=$| ?[^\W\d]| \()")
_FULL_STOP = re.compile(r"(?<![.,;]) ?[.,;]$")
_THEN_CHOSEN = with_words(r"[ ,;(]++(?:(?:{i}|{we}) )?(?={chosen}|{therefore})")
_THEN_THE_SIZE = re.compile(r"[,;] (?=[^\W\d] ?=)")
_LEAST_SIZE = with_words("[≥≤<>]|{fragments.least_size}")
_SAME_AGAIN = re.compile(r"\( ?[=≈] ?")
_AGAIN = with_words(r" ?[(\[]|[,;] | / |{or}\.?")
_BOUND = with_words("[≥≤<>]|{bound}")
# A value and then a second number that is no answer: its limit, or the number that it was rounded from.
_VALUE_AND_LIMIT = with_words(
    r"(?P<value>[^<>≤≥]*?[0-9][^<>≤≥]*?)(?:[ ,;(\[]*+(?:{verdict}[ ,:]*+)?[<>≤≥]{1,2}+ ?"
    r"(?:(?:[^\W\d]|[ ,.])*?{fragments.limit}(?:[^\W\d]|[ .])*+[=:]? ?)?"
    r"|[ ,;(\[]++(?:{rounded}(?: {up}| {down}| {off})? {from}|{limit})[.:]? )(?P<limit>[-+]?[0-9][^<>≤≥=]*)"
)
_VERDICT = with_words("(?:{not} )?{verdict}|[✓✔✗✘!]")
_MOST_JOINTS = 3  # places at which a text is cut in two; the limit keeps a line of many brackets quick
_ENOUGH_DIGITS = 3
_ROUGH_PI = math.pi / 3.14 - 1
_ROUGH_ZERO = 0.15  # 273 for 273.15


class _Stated(NamedTuple):
    """One value in a line of working, with the unit that applies to it."""

    readings: Sequence[Reading]
    unit: Unit
    digits: int
    has_unit: bool
    after: str  # the relations, such as "=" or "→", between the previous value and this one


def read_result(text: str, box: BoxFormat) -> Unreadable | WrongDimension | Numbers:
    """Return the result that a plain text states, in the box's unit, or why it can't be used.

    The text must not be blank.
    """
    text = _FULL_STOP.sub("", _NO_DECIMALS.sub("", text.removeprefix("'")))
    text = _SIGN.sub(lambda sign: _SIGNS[sign[0][-2:]], text)
    text = _SAME_AGAIN.sub("(", text)
    text, directions = (text, set()) if box.size or box.unit.dimension.temperature else without_direction(text)
    text, signs = without_tension(text, box.unit)
    text = _without_limit(text, box)
    stated = _stated(_with_arrow(text) if box.size else text, box)
    if isinstance(stated, Unreadable):
        return stated
    result = _one_of(_last_step(stated, box), box)
    if not isinstance(result, Numbers):
        return result
    if not result.readings[0].value and _BOUND.search(re.split("[=≈:]", text)[-1]):
        return Unreadable("it gives a sign and no value")
    if directions and box.signed and result.readings[0].value:
        if isinstance(directed := signs_of(directions, box.positive), Unreadable):
            return directed
        signs |= directed
    return _with_sign(result, signs, text, box) if signs else result


def _without_limit(text: str, box: BoxFormat) -> str:
    """Return the text before the limit in "72.4 MPa (< 85 MPa, OK)", or the whole text if it has no limit.

    In "0.024 < 0.026 rad/m" the limit stays, because the first number may be in the limit's unit or in the box's.
    """
    found = _VALUE_AND_LIMIT.fullmatch(text)
    if not found or with_words("{chosen}").search(found["limit"]):
        return text
    before = found["value"].strip()
    limit = read_value(_VERDICT.sub("", found["limit"]).replace("→", ";").rstrip(" ,;.()[]-"), box)
    stated = _stated(_with_arrow(before) if box.size else before, box)
    if isinstance(limit, Unreadable) or isinstance(stated, Unreadable):
        return text
    unit = limit.unit or box.bare
    is_same_size = unit.dimension == box.bare.dimension and math.isclose(unit.factor, box.bare.factor)
    is_as_bare = is_same_size and (unit == box.bare or not unit.dimension.temperature)
    return before if stated[-1].has_unit or is_as_bare else text


def _with_arrow(text: str) -> str:
    """Return the text with an arrow before the chosen size, in "71.4, chosen 72" or "d ≥ 71.4, d = 72"."""
    if (then := _THEN_THE_SIZE.search(text)) and _LEAST_SIZE.search(text[: then.start()]):
        return f"{text[: then.start()]}→{text[then.end() :]}"
    for then in _THEN_CHOSEN.finditer(text):
        before, after = text[: then.start()], text[then.end() :]
        if re.search("[0-9]", before) and re.search(r"(?<![\w^])[0-9]", after):
            return f"{before}→{after.removesuffix(')') if '(' in then[0] else after}"
    return text


def _stated(text: str, box: BoxFormat) -> list[_Stated] | Unreadable:
    """Return the values that a typed line states, in order, or why the line is unreadable.

    Symbols and arithmetic may come before them.
    """
    stated: list[_Stated] = []
    symbol, named, signs = "", None, ""
    unread: Unreadable | None = Unreadable("it is not a number")
    for sign, piece in _pieces(text):
        signs += sign
        if not piece:
            continue
        values = _values(piece, box)
        if not isinstance(values, Unreadable):
            if not stated and signs in ("<", ">") and not symbol and not values[0].unit:
                return Unreadable("it is a bound on nothing that is named")
            for readings, unit, digits in values:
                stated.append(_Stated(readings, unit or named or box.bare, digits, bool(unit or named), signs))
                signs = ""
            unread = None
        elif is_symbol(piece):
            is_formula = bool(symbol) and sign == "="
            unit = unit_of(piece, box.unit, may_be_a_formula=is_formula)
            if not is_formula and has_unknown_unit(piece, box.unit):
                return Unreadable(f'"{piece}" has no known unit')
            symbol, named = symbol or piece, unit or named
            if stated and (unit or (box.signed and sign == "→")):  # which may change the value before it
                unread = values
        elif is_sum(piece) and not (symbol and piece.endswith(f" {symbol}")):
            unread = values
        else:
            return SEVERAL if re.search("[0-9].*[=≈≥≤<>→].*[0-9]", text) and piece[0].isdigit() else values
    return unread or (stated if piece else Unreadable("it has no result"))


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    """Yield pairs of a relation sign, such as = or ≈, and the text that follows it. The first sign is "".

    A colon after a symbol is an equals sign, and after a number it divides.
    """
    parts = _RELATION.split(text)
    for sign, piece in zip(("", *parts[1::2]), parts[::2], strict=True):
        while ":" in piece and is_symbol(symbol := piece.partition(":")[0].strip()):
            yield sign, symbol
            sign, piece = "=", piece.partition(":")[2]
        yield sign, piece.strip()


def _values(text: str, box: BoxFormat) -> list[TypedValue] | Unreadable:
    """Return the one or two values in a text, as in 2.63° (0.0459 rad), or why the text is unreadable.

    A second value is the first again in another unit.
    """
    value = read_value(text, box)
    if isinstance(value, TypedValue):
        return [value]
    for joint in islice(_AGAIN.finditer(text), _MOST_JOINTS):
        first, second = text[: joint.start()].strip(), text[joint.end() :].strip()
        if joint[0][-1] in "([":
            second = second.removesuffix(")").removesuffix("]").strip()
        one, other = read_value(first, box), read_value(second, box)
        if isinstance(one, TypedValue) and isinstance(other, TypedValue) and _are_two_units(one, other, box):
            return [one, other]
    return value


def _are_two_units(one: TypedValue, other: TypedValue, box: BoxFormat) -> bool:
    first, second = one.unit or box.bare, other.unit
    return bool(second and first != second and first.dimension == second.dimension)


def _last_step(stated: list[_Stated], box: BoxFormat) -> list[_Stated]:
    """Return the numbers of the last calculation in a typed line, such as only 72 from "71.4 → 72".

    `stated` holds all the line's numbers. A new calculation begins with another quantity, or with a rounded size.
    """
    for place in range(len(stated) - 1, 0, -1):
        before, value = stated[place - 1], stated[place]
        if "→" in value.after and (box.size or before.unit.dimension != box.unit.dimension):
            return stated[place:]
        is_rounded = value.unit == before.unit and _half_place(value) > _half_place(before)
        if box.size and is_rounded and value.after in ("=", "≈"):
            return stated[place:]
    return stated


def _one_of(stated: Sequence[_Stated], box: BoxFormat) -> Unreadable | WrongDimension | Numbers:
    """Return one answer, in the box's unit, for a result typed in several forms, as in "0.0459 rad = 2.63°".

    It is the last number in the box's unit that has enough digits, or else the most precise number. If the numbers
    disagree or can't be converted, the result says why there is no answer.
    """
    if len(stated) == 1:
        return converted(stated[0].readings, stated[0].unit, box.unit)
    if len({value.unit.dimension for value in stated}) > 1:
        return SEVERAL
    for value in stated:
        if isinstance(read := converted(value.readings, value.unit, box.unit), Unreadable):
            return read
    stated = [_in_base_units(value, stated[-1], box) for value in stated]
    fine = [value for value in stated if value.unit == box.unit and (box.size or value.digits >= _ENOUGH_DIGITS)]
    best = fine[-1] if fine else max(reversed(stated), key=lambda value: value.digits)
    agreed = [value.readings[0] for value in _each(best) if all(_agrees(value, other, box) for other in stated)]
    if not agreed:
        return SEVERAL
    return converted(agreed if len(agreed) > 1 else [Reading(agreed[0].value)], best.unit, box.unit)


def _in_base_units(value: _Stated, last: _Stated, box: BoxFormat) -> _Stated:
    """Return a typed number with N, mm or radians as its unit, if it has none and differs from the line's `last` one.

    In "0.0459 = 2.63°", 0.0459 is taken to be in radians. Any other number is returned unchanged.
    """
    if value.has_unit or not last.has_unit or _agrees(value, last, box):
        return value
    return value._replace(unit=base_unit(value.unit.dimension))


def _agrees(one: _Stated, other: _Stated, box: BoxFormat) -> bool:
    """Return whether two numbers that a student typed are equal but for rounding, as 0.0459 rad and 2.63° are.

    If a number can be read in several ways, as 1,234 can, one way that agrees is enough.
    """
    scale = box.unit if box.unit.dimension == one.unit.dimension else one.unit
    is_alike = one.unit == other.unit or (one.unit.factor == other.unit.factor and not scale.zero_offset)
    for pair in product(_each(one), _each(other)):
        first, second = (convert(value.readings[0].value, value.unit, scale) for value in pair)
        halves = [_half_place(value) * value.unit.factor / scale.factor for value in pair]
        rough = _ROUGH_ZERO * bool(scale.zero_offset) + _ROUGH_PI * abs(first) * bool(scale.dimension.angle)
        if abs(first - second) <= (max(halves) * (1 + 1e-9) if is_alike else sum(halves) + rough):
            return True
    return False


def _each(value: _Stated) -> list[_Stated]:
    """Return one copy of a typed number for each way to read it: 1,234 may mean 1.234 or 1234."""
    return [value._replace(readings=[reading]) for reading in value.readings]


def _half_place(value: _Stated) -> float:
    """Return half a unit of the value's last significant digit: 0.05 for 382.7."""
    size = abs(value.readings[0].value)
    return 10.0 ** (math.floor(math.log10(size)) + 1 - value.digits) / 2 if 0 < size < 1e300 else 0.0


def _with_sign(result: Numbers, signs: set[int], text: str, box: BoxFormat) -> Unreadable | Numbers:
    """Return the result with the sign that the answer's words give it, or `Unreadable` if the signs disagree."""
    has_plus = re.search(r"(?:^|[=≈:] ?)\+", text)
    if len(signs) > 1 or (signs == {1} and result.readings[0].value < 0) or (signs == {-1} and has_plus):
        return Unreadable("its sign and its words disagree")
    if signs == {-1} and box.signed:
        return Numbers(tuple(Reading(-abs(value), customary) for value, customary in result.readings))
    return result
