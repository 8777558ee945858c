"""Units as students type them: in any case, in Cyrillic or in words."""

import re
from difflib import get_close_matches
from itertools import product

from reference.errors import Refusal
from reference.typed.number import plain
from reference.typed.words import by_language, listed, with_words
from reference.units import ATOMS, Dimension, Unit, parse_unit, with_decimal_powers

# Cyrillic letters that look like Latin ones, in lower case: МРа for MPa.
LOOK_ALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")

_FORCES, _LENGTHS = ("N", "daN", "kN", "MN", "kgf", "kp"), ("mm", "cm", "m")
# Each spelling in small letters, with its unit. Where two entries have the same spelling, the later one counts.
_SPELLINGS = (
    {atom.lower(): atom for atom in ATOMS}
    | {
        force + length: f"{force_unit}*{length_unit}"
        for symbols in by_language("symbols")
        for force_unit, length_unit in product(_FORCES, _LENGTHS)
        for force, length in product(symbols.get(force_unit, ()), symbols.get(length_unit, ()))
    }
    | {
        spelling: f"{force.removesuffix('s')}*{length}"
        for force, length in product(("lb", "lbs", "lbf", "kip", "kips"), ("in", "ft"))
        for spelling in (force + length, length + force)
    }
    | {word: unit for table in by_language("symbols") + by_language("units") for unit in table for word in table[unit]}
)
_POWERED = (*_LENGTHS, "um", "dm", "s", "in", "ft", "yd")
_ROOTED = ("Pa", "MPa", "psi", "ksi")  # as in the elastic coefficient of gears
# H is more likely a Cyrillic newton than hours. A student who wrote mPa may not have meant mega. Before a number, "in"
# is Slovene for "and".
_UNCLEAR = re.compile(r"\bH\b|(?<![^\W\d])m(?:Pa|N|W)|(?i:\bin [0-9])")
_DEGREES = r"(?:{units.deg}|deg|o|о|\^o)\.?"
_SCALE = "({units.degC}|{units.degF}|{units.K}|с|k|к)"
_ON_A_SCALE = with_words(
    rf"(?<![^\W\d])(?:{_DEGREES} ?(?:{{fragments.on_the_scale}} )?{_SCALE}|{_SCALE} ?{_DEGREES})(?!\w)"
)
_BY_LENGTH_OR_TIME = re.compile(r"1/(?:[mcd]?m|in|ft|s)")
_FACTOR = with_words(
    r" ?(?P<joint>[*.-]|x |(?P<per>/|{per} )|)"
    r"[ (]*(?P<word>[°%]|[^\W\d_]+) ?(?:(?:\^|\*\*) ?)?[({]?(?P<power>(?<=\^)-?[0-9]\.[0-9]+|-?[1-9])?[)}]*"
)
_NO_UNIT = {"x", "*", "-", "1", "/", *listed("times")}
_INCH_SIGNS = ('"', "''", "”")
_TEMPERATURE = Dimension(temperature=1)


def read_unit(typed: str, box: Unit) -> Unit | None:
    """Return the unit that a text names, of any dimension, or None.

    The box's unit decides what °, k, kg and in mean.
    """
    text = plain(typed)
    if enclosed := re.fullmatch(r"[(\[] ?(.*?) ?[)\]]", text):
        text = enclosed[1]
    if text in (box.name, plain(box.printed)):
        return box
    text = _with_us_marks(text, box)
    if _is_unclear(text, box):
        return None
    if text[:3].lower() == "in " and (named := read_unit(text[3:], box)) and named.dimension == box.dimension:
        return named
    if box.dimension == Dimension(length=1) and text in _INCH_SIGNS:
        return parse_unit("in")
    text = _tidied(text)
    if box.dimension == Dimension() and text in _NO_UNIT:
        return parse_unit("")
    strict = _strictly(re.sub("^1 ?/", "/", text))
    if strict == "deg" and box.dimension == _TEMPERATURE:
        strict = "degC"
    try:
        return _as_meant(parse_unit(strict), box) if strict else None
    except Refusal:
        return None


def _is_unclear(text: str, box: Unit) -> bool:
    """Return whether the text looks like a unit but may well mean something else.

    For example, 207k is no temperature.
    """
    is_nanometres = text == "nm" and box.dimension == Dimension(length=1)
    is_thousands = text in ("k", "к") and box.dimension != _TEMPERATURE
    return is_nanometres or is_thousands or bool(_UNCLEAR.search(text))


def _tidied(text: str) -> str:
    """Return a unit's text in small letters and in a standard spelling.

    Temperature scales, powers, revolutions and abbreviations each get one spelling.
    """
    text = _ON_A_SCALE.sub(lambda scale: scale[1] or scale[2], text.lower())
    text = re.sub(r"^[ur] ?/ ?(?=min|s)", "rev/", with_decimal_powers(text))
    text = re.sub(r"\b(?:sq\.?|square) ?(in|inch|inches|ft|foot|feet)\b", r"\1^2", text)
    text = re.sub(r"\b(?:cu\.?|cubic) ?(in|inch|inches|ft|foot|feet)\b", r"\1^3", text)
    return re.sub(r"(?<=[^\W\d])\.(?=$|[-*/^0-9])", "", text)  # the full stop in in.-lb and st./m


def _with_us_marks(text: str, box: Unit) -> str:
    """Return the text with lb for #, kip for k and ft for ', if the box's unit has a US force.

    Examples of such texts are 1138#, 12 k-ft and 2 k/'.
    """
    if not re.search("lb|kip|[pk]lf", box.name):
        return text
    text = re.sub(r"(?i)(?<![^\W\d])k(?![^\W\d])", "kip", text.replace("#", "lb"))
    return re.sub(r"(?<=lb)([-*/]?)'$|(?<=kip)([-*/]?)'$", lambda foot: f"{foot[1] or foot[2] or '*'}ft", text)


def is_like_a_unit(word: str, box: Unit) -> bool:
    """Return whether a word may be a misspelt unit for this box: GPaa, kNn, radinas."""
    if len(word) <= 5 and re.search("[a-z][A-Z]|[A-Z]{2}[a-z]", word):
        return True
    close = get_close_matches(word.lower(), _SPELLINGS, n=10, cutoff=0.75)
    dimensions = (box.dimension, parse_unit("deg").dimension if box.dimension.angle else None)
    return any(
        spelling[0] == word[0].lower() and parse_unit(_SPELLINGS[spelling]).dimension in dimensions
        for spelling in close
    )


def _as_meant(unit: Unit, box: Unit) -> Unit | None:
    """Return the unit that was probably meant for this box, or None: 1/m may be rad/m, and kg/cm² may be kgf/cm²."""
    if unit.dimension == box.dimension:
        return unit
    if "rev" in unit.name and box.dimension.angle:  # here a turn is counted, and is not 2π
        return None
    name = "rad" + unit.name[1:] if _BY_LENGTH_OR_TIME.fullmatch(unit.name) else re.sub(r"\bkg\b", "kgf", unit.name)
    if (meant := parse_unit(name)).dimension == box.dimension:
        return meant
    # These could as well be a million, a farad, a force or a word of a remark.
    return None if re.search(r"\b(?:mil|degF|PS)\b|^in\*(?!lb|kip)|(?<!lb)(?<!lbf)(?<!kip)\*in$", unit.name) else unit


def _strictly(text: str) -> str | None:
    """Return the unit as an exam file spells it, or None if a word is not a unit."""
    strict = ""
    position = 0
    while position < len(text):
        factor = _FACTOR.match(text, position)
        if not factor:
            return None
        unit = _SPELLINGS.get(factor["word"]) or _SPELLINGS.get(factor["word"].translate(LOOK_ALIKES))
        joint = "/" if factor["per"] else "*"
        # A digit after anything but a length is more likely a second number: 1°5, 383 MPa 4.
        power = float(factor["power"] or 0)
        if not unit or (power > 0 and unit not in _POWERED and not (power == 0.5 and unit in _ROOTED)):
            return None
        if not strict and factor["joint"] == "-":
            return None
        strict += joint + unit + (f"^{factor['power']}" if factor["power"] else "")
        position = factor.end()
    return "1" + strict if strict.startswith("/") else strict.removeprefix("*")
