"""The one result in a line of working. Values that differ are a hedge, unless a size is rounded to the last of them."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from reference.typed import words
from reference.typed.direction import signs_of, without_direction
from reference.typed.label import has_unknown_unit, is_sum, is_symbol, unit_of
from reference.typed.limit import split_limit
from reference.typed.number import Reading
from reference.typed.read import SEVERAL, Numbers, Unreadable, WrongDimension, converted
from reference.typed.tension import without_sense
from reference.typed.value import Box, Value, read_value
from reference.units import Unit, base_unit, convert

_SIGNS = {"->": "→", "=>": "→", ">=": "≥", "<=": "≤", "=<": "≤", "≙": "=", "∴": "→"}
_SIGN = re.compile(r"-{1,3}>|={1,2}>|>=|<=|=<|[≙∴]")
_RELATION = re.compile("([=≈≥≤<>→])")
_NO_DECIMALS = re.compile(r"(?<=[0-9])[.,]-{1,2}(?=$| ?[^\W\d]| \()")
_FULL_STOP = re.compile(r"(?<![.,;]) ?[.,;]$")
_THEN_CHOSEN = re.compile(rf"(?i)[ ,;(]++(?:(?:i|we|ich) )?(?={words.CHOSEN}|{words.THEREFORE})")
_THEN_THE_SIZE = re.compile(r"[,;] (?=[^\W\d] ?=)")
_LEAST_SIZE = re.compile("(?i)[≥≤<>]|min|max|erf|req|potr|мин")
_SAME_AGAIN = re.compile(r"\( ?[=≈] ?")
_AGAIN = re.compile(rf"(?i) ?[(\[]|[,;] | / |{words.OR}\.?")
_BOUND = re.compile(rf"(?i)[≥≤<>]|{words.BOUND}")
_MOST_JOINTS = 3  # that are tried, so that a line of brackets is soon given up
_ENOUGH_FIGURES = 3
_ROUGH_PI = math.pi / 3.14 - 1
_ROUGH_ZERO = 0.15  # 273 for 273.15


class _Stated(NamedTuple):
    """A value with the unit that it is in, and the signs between it and the value before."""

    readings: Sequence[Reading]
    unit: Unit
    figures: int
    has_unit: bool
    after: str


def read_result(text: str, box: Box) -> Unreadable | WrongDimension | Numbers:
    """The value of a plain text that is not blank."""
    text = _FULL_STOP.sub("", _NO_DECIMALS.sub("", text.removeprefix("'")))
    text = _SIGN.sub(lambda sign: _SIGNS[sign[0][-2:]], text)
    text = _SAME_AGAIN.sub("(", text)
    text, directions = (text, set()) if box.size or box.unit.dimension.temperature else without_direction(text)
    text, senses = without_sense(text, box.unit)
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
        if isinstance(signs := signs_of(directions, box.positive), Unreadable):
            return signs
        senses |= signs
    return _with_sense(result, senses, text, box) if senses else result


def _without_limit(text: str, box: Box) -> str:
    """In 0.024 < 0.026 rad/m the limit stays, since the first number may be in its unit or in the box's."""
    if not (check := split_limit(text, box)):
        return text
    before, limit = check
    stated = _stated(_with_arrow(before) if box.size else before, box)
    if isinstance(stated, Unreadable):
        return text
    unit = limit.unit or box.bare
    is_as_bare = unit.dimension == box.bare.dimension and math.isclose(unit.factor, box.bare.factor)
    return (
        before if stated[-1].has_unit or (is_as_bare and (unit == box.bare or not unit.dimension.temperature)) else text
    )


def _with_arrow(text: str) -> str:
    """Words for choosing say what an arrow does: 71.4, chosen 72. So does a size after its bound."""
    if (then := _THEN_THE_SIZE.search(text)) and _LEAST_SIZE.search(text[: then.start()]):
        return f"{text[: then.start()]}→{text[then.end() :]}"
    for then in _THEN_CHOSEN.finditer(text):
        before, after = text[: then.start()], text[then.end() :]
        if re.search("[0-9]", before) and re.search(r"(?<![\w^])[0-9]", after):
            return f"{before}→{after.removesuffix(')') if '(' in then[0] else after}"
    return text


def _stated(text: str, box: Box) -> list[_Stated] | Unreadable:
    """The values of a line, in order. Symbols and sums may lead to them."""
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
            for readings, unit, figures in values:
                stated.append(_Stated(readings, unit or named or box.bare, figures, bool(unit or named), signs))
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
    """Each sign with what follows it. A colon after a symbol is an equals sign, and after a number it divides."""
    parts = _RELATION.split(text)
    for sign, piece in zip(("", *parts[1::2]), parts[::2], strict=True):
        while ":" in piece and is_symbol(symbol := piece.partition(":")[0].strip()):
            yield sign, symbol
            sign, piece = "=", piece.partition(":")[2]
        yield sign, piece.strip()


def _values(text: str, box: Box) -> list[Value] | Unreadable:
    """A value, or a value and the same again in another unit: 2.63° (0.0459 rad)."""
    value = read_value(text, box)
    if isinstance(value, Value):
        return [value]
    for joint in islice(_AGAIN.finditer(text), _MOST_JOINTS):
        first, second = text[: joint.start()].strip(), text[joint.end() :].strip()
        if joint[0][-1] in "([":
            second = second.removesuffix(")").removesuffix("]").strip()
        one, other = read_value(first, box), read_value(second, box)
        if isinstance(one, Value) and isinstance(other, Value) and _are_two_units(one, other, box):
            return [one, other]
    return value


def _are_two_units(one: Value, other: Value, box: Box) -> bool:
    first, second = one.unit or box.bare, other.unit
    return bool(second and first != second and first.dimension == second.dimension)


def _last_step(stated: list[_Stated], box: Box) -> list[_Stated]:
    """The values from the last one on that is a new quantity, or a size that was rounded."""
    for place in range(len(stated) - 1, 0, -1):
        before, value = stated[place - 1], stated[place]
        if "→" in value.after and (box.size or before.unit.dimension != box.unit.dimension):
            return stated[place:]
        is_rounded = value.unit == before.unit and _half_place(value) > _half_place(before)
        if box.size and is_rounded and value.after in ("=", "≈"):
            return stated[place:]
    return stated


def _one_of(stated: Sequence[_Stated], box: Box) -> Unreadable | WrongDimension | Numbers:
    """The value on which all agree: the last in the box's unit, unless it is rough, and then the finest."""
    if len(stated) == 1:
        return converted(stated[0].readings, stated[0].unit, box.unit)
    if len({value.unit.dimension for value in stated}) > 1:
        return SEVERAL
    for value in stated:
        if isinstance(read := converted(value.readings, value.unit, box.unit), Unreadable):
            return read
    stated = [_in_base_units(one, stated[-1], box) for one in stated]
    fine = [one for one in stated if one.unit == box.unit and (box.size or one.figures >= _ENOUGH_FIGURES)]
    best = fine[-1] if fine else max(reversed(stated), key=lambda one: one.figures)
    agreed = [one.readings[0] for one in _each(best) if all(_agrees(one, other, box) for other in stated)]
    if not agreed:
        return SEVERAL
    return converted(agreed if len(agreed) > 1 else [Reading(agreed[0].value)], best.unit, box.unit)


def _in_base_units(value: _Stated, last: _Stated, box: Box) -> _Stated:
    """Before a value with a unit, a number alone may still be in N, mm or radians: 0.0459 = 2.63°."""
    if value.has_unit or not last.has_unit or _agrees(value, last, box):
        return value
    return value._replace(unit=base_unit(value.unit.dimension))


def _agrees(one: _Stated, other: _Stated, box: Box) -> bool:
    """Whether two values, in some reading, differ by no more than their rounding."""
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
    return [value._replace(readings=[reading]) for reading in value.readings]


def _half_place(value: _Stated) -> float:
    size = abs(value.readings[0].value)
    return 10.0 ** (math.floor(math.log10(size)) + 1 - value.figures) / 2 if 0 < size < 1e300 else 0.0


def _with_sense(result: Numbers, senses: set[int], text: str, box: Box) -> Unreadable | Numbers:
    has_plus = re.search(r"(?:^|[=≈:] ?)\+", text)
    if len(senses) > 1 or (senses == {1} and result.readings[0].value < 0) or (senses == {-1} and has_plus):
        return Unreadable("its sign and its words disagree")
    if senses == {-1} and box.signed:
        return Numbers(tuple(Reading(-abs(value), customary) for value, customary in result.readings))
    return result
