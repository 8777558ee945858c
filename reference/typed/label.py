"""The text before an equals sign that is not a value: a symbol with its unit, a formula, or a sum."""

import re

from reference.typed.unit import read_unit
from reference.typed.words import with_words
from reference.units import Unit

# A digit may only be an index or an exponent, so "383 or τ" is not a symbol.
_SYMBOL = re.compile(
    r"[|\\(\[√∛]*+[^\W\d](?:[^\W\d]|[-+ ,.*/|(){}\[\]\\'^°%√∛⌀∅]|(?<=[\w{^])[0-9](?![0-9.])|1(?=/[^\W\d])"
    r"|(?<=[L_{])10(?![0-9.]))*+|[⌀∅]"
)
_BRACKETED = re.compile(r"\[([^\[\]]*)\]$|\(((?:[^()]|\([^()]*\))*+)\)$")
_BEFORE_A_UNIT = with_words(r"^|/|, ?| (?:(?-i:{in}) )?")

_SUM = re.compile(r"(?:[\w .,'°%()\[\]{}|\\√∛∜^*/:÷+-])++")
_OPERATOR = re.compile(r"[-+*/:÷^√∛∜]|(?<=[0-9) ])[xх](?=[0-9( ])|\) ?\(|(?<=[\w}])[({]")
_NUMBER = re.compile(r"(?<![\w.,])[0-9](?:[0-9]|[.,][0-9]|[ '][0-9]{3}(?![0-9]))*+")
_NO_SUM = with_words(r"{or}|{and}|{doubt}|{not}|, |\.\.|\+/?-")
_OF_A_UNIT = re.compile(r"(?<=[^\W\d])\^-?[0-9]|(?<=[^\W\d]|°)[*/](?=[^\W\d])|(?<=[0-9]e)[-+]|^[-+]| 1/(?=[^\W\d])")
_SCALED_UNIT = re.compile(r"[^\W\d][\w ]*+[(\[/] ?[*x]? ?10\^")


def is_symbol(text: str) -> bool:
    """Return whether the text is a symbol or a formula of symbols, such as τ_max, T/W or τ [MPa]."""
    return bool(_SYMBOL.fullmatch(text))


def is_sum(text: str) -> bool:
    """Return whether the text is arithmetic, with an operator between each number and the next.

    It is never calculated.
    """
    if not _SUM.fullmatch(text) or _NO_SUM.search(text) or _SCALED_UNIT.match(text):
        return False
    if text.lstrip("-+ ")[:1].isdigit():
        text = _OF_A_UNIT.sub("", text)
    operands = _OPERATOR.split(text)
    return len(operands) > 1 and all(len(_NUMBER.findall(operand)) < 2 for operand in operands)


def unit_of(symbol: str, box: Unit, *, may_be_a_formula: bool) -> Unit | None:
    """Return the unit that follows a symbol, as in "τ [MPa]", "τ/MPa" or "D in cm". T/W, σ(C) and D (min) give None."""
    if bracketed := _BRACKETED.search(symbol):
        text = bracketed[1] or bracketed[2] or ""
        unit = read_unit(text, box)
        if unit and unit.dimension == box.dimension and _is_no_symbol(text):
            return unit
        if unit and len(text) > 1 and unit.name != "min" and not may_be_a_formula:
            return unit
    if may_be_a_formula:
        return None
    for start in _BEFORE_A_UNIT.finditer(symbol):
        text = symbol[start.end() :]
        # Alone or after a space, a letter or "in" is a symbol or an index: m, T C, d in.
        if start[0] in ("", " ", ",") and (len(text) < 2 or text == "in"):
            continue
        if (unit := read_unit(text, box)) and unit.dimension == box.dimension and _is_no_symbol(text):
            return unit
    return None


def has_unknown_unit(symbol: str, box: Unit) -> bool:
    """Return whether the symbol ends with square brackets that contain no known unit."""
    bracketed = re.search(r"\[([^\[\]]*)\]$", symbol)
    return bool(bracketed and bracketed[1] != "-" and not read_unit(bracketed[1], box))


def _is_no_symbol(unit: str) -> bool:
    return len(unit) > 1 or unit in "mмNНKКCСF°%"
