"""Printing digits: raising them, as in mm⁴ and 10⁻⁶, and rounding a half away from zero.

`templates` imports this module too, so it imports nothing.
"""

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_ON_THE_LINE = "0123456789-+"
_RAISE = str.maketrans(_ON_THE_LINE, SUPERSCRIPTS)
_LOWER = str.maketrans(SUPERSCRIPTS, _ON_THE_LINE)
_TWELVE_DIGITS = "%.12g"


def raised(text: str) -> str:
    """Return the text with its digits and signs as superscripts: "-6" becomes "⁻⁶"."""
    return text.translate(_RAISE)


def lowered(text: str) -> str:
    """Return the text with its superscript digits and signs as ordinary ones: "mm⁴" becomes "mm4"."""
    return text.translate(_LOWER)


def tipped(value: float) -> float:
    """Return the value, moved slightly away from zero so that formatting rounds a half as a pocket calculator does.

    This works for up to 12 significant digits. Without it, Python rounds a half up or down by its binary digits.

    >>> f"{tipped(0.125):.2f} {tipped(-2.675):.2f} {tipped(0.12499999):.2f}"
    '0.13 -2.68 0.12'
    """
    return float(_TWELVE_DIGITS % value) * (1 + 1e-14)
