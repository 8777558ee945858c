"""A number at the start of an answer, in any country's style."""

import re
import unicodedata
from typing import NamedTuple

from reference.digits import SUPERSCRIPTS, lowered

_SAME = str.maketrans(
    dict.fromkeys("−–—‒‐‑―﹣－˗", "-")
    | dict.fromkeys("’‘ʼ´`′", "'")
    | dict.fromkeys("·⋅∙•×✕⨯∗", "*")
    | dict.fromkeys("º˚∘", "°")
    | dict.fromkeys("≅≃∼≐", "≈")
    | dict.fromkeys("≧⩾", "≥")
    | dict.fromkeys("≦⩽", "≤")
    | dict.fromkeys("⇒⟶⟹➔➜➝➞➡⇨↦⇾", "→")
    | {"″": '"', "‚": ",", "٫": ",", "∕": "/", "ˆ": "^"}
)

# Each way of grouping a whole number, with the decimal separators that can follow it.
_MANTISSA = r"""
    (?: [1-9][0-9]{0,2} (?:[ '][0-9]{3})+ | [0-9]+ ) [.,] (?:[0-9]{3}[ '])+ (?!1[ ]?/) [0-9]{1,3}  # not the 1 of 1/m
  | [1-9][0-9]{0,2} (?:[ '][0-9]{3})+ (?![0-9]) (?:[.,][0-9]*)?
  | [1-9][0-9]{0,2} (?:,[0-9]{3})+ \.[0-9]+ | [1-9][0-9]{0,2} (?:,[0-9]{3}){2,}
  | [1-9][0-9]{0,2} (?:\.[0-9]{3})+ ,[0-9]+ | [1-9][0-9]{0,2} (?:\.[0-9]{3}){2,}
  | [0-9]+ (?:[.,][0-9]*)? | [.,][0-9]+
"""
_POWER_OF_TEN = r"10 [ ]? (?:\^|\*\*) [ ]? [({]? (?P<power>[-+]?[0-9]+) [)}]?"
_SIGN = r"(?P<sign>[-+]?) [ ]?"
_FORMS = tuple(
    re.compile(_SIGN + form + "(?![0-9.,])", re.VERBOSE)
    for form in (
        # Hibbeler's 465(10^3), and 4.65(10)^5.
        rf"(?P<digits>{_MANTISSA}) [ ]?[*xX]?[ ]? \( [ ]? 10 [ ]? \^"
        r"(?P<inner>\()? (?P<power>[-+]?[0-9]+) (?(inner)\)) [ ]? \)",
        rf"(?P<digits>{_MANTISSA}) [ ]?[*xX]?[ ]? \(10\) [ ]? \^ [({{]? (?P<power>[-+]?[0-9]+) [)}}]?",
        # Bulgarian multiplies with a full stop: 2,07.10^5.
        rf"(?: (?P<digits>{_MANTISSA}) (?: [ ]?[*xXхХ.][ ]? | [ ] ) )? {_POWER_OF_TEN}",
        rf"(?P<digits>{_MANTISSA}) [ ]? [eEеЕ] [ ]? (?P<power>[-+]?[0-9]+)",
        rf"(?P<digits>{_MANTISSA}) (?P<power>)",
    )
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


class Reading(NamedTuple):
    """One value that a typed number may have. 207,191 has two: 207.191 and 207191."""

    value: float
    customary: bool = True  # False for the reading that doesn't follow the exam's language


def plain(text: str) -> str:
    """Return the text with one spelling for each sign, space and digit, and with `^2` for a raised 2."""
    if not text.isascii():
        text = re.sub(f"[{SUPERSCRIPTS}]+", lambda raised: "^" + lowered(raised[0]), text)
        text = "".join(map(_plain_character, unicodedata.normalize("NFC", text).translate(_SAME)))
    return " ".join(text.replace("~", "≈").split())


def _plain_character(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Cf":
        return ""
    if category == "Nd":
        return str(unicodedata.digit(character))
    # A lowered digit or ½ must not join the number before it.
    return character if category == "No" else unicodedata.normalize("NFKC", character)


def split_number(text: str, decimal: str) -> tuple[tuple[Reading, ...], str] | None:
    """Return a pair: the possible values of the number that starts a plain text, and the rest of the text.

    The customary value comes first. Return None if the text doesn't start with a readable number.
    """
    match = _match(text)
    if not match:
        return None
    digits, rest = match["digits"] or "1", text[match.end() :].strip()
    value = float(f"{match['sign']}{_with_point(digits)}e{match['power'] or 0}")
    if value == 0 and re.search("[1-9]", digits):
        return None
    if match["power"] or not (separator := _EITHER_WAY.fullmatch(digits)):
        return (Reading(value),), rest
    whole = float(match["sign"] + digits.replace(separator[1], ""))
    customary, foreign = (value, whole) if separator[1] == decimal else (whole, value)
    return (Reading(customary), Reading(foreign, customary=False)), rest


def significant_digits(text: str) -> int:
    """Return how many significant digits the number at the start of a plain text has.

    207000 and 400 both have three.
    """
    match = _match(text)
    whole, _, fraction = _with_point(match["digits"] or "1" if match else "1").partition(".")
    digits = (whole + fraction).lstrip("0")
    return len(digits) if fraction else max(len(digits.rstrip("0")), min(len(digits), 3))


def _match(text: str) -> re.Match[str] | None:
    return next(filter(None, (form.match(text) for form in _FORMS)), None)


def _with_point(digits: str) -> str:
    """Return the digits with a decimal point and no grouping.

    The last point or comma is the decimal separator, unless it occurs twice.
    """
    separators = re.findall("[.,]", digits)
    whole, fraction = digits, ""
    if separators and separators.count(separators[-1]) == 1:
        whole, _, fraction = digits.rpartition(separators[-1])
    return re.sub(r"\D", "", whole) + "." + re.sub(r"\D", "", fraction)
