"""Raised digits and signs, as in mm⁴ and 10⁻⁶. `templates` imports this module too, so it imports nothing."""

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_ON_THE_LINE = "0123456789-+"
_RAISE = str.maketrans(_ON_THE_LINE, SUPERSCRIPTS)
_LOWER = str.maketrans(SUPERSCRIPTS, _ON_THE_LINE)
_TWELVE_FIGURES = "%.12g"


def raised(text: str) -> str:
    return text.translate(_RAISE)


def lowered(text: str) -> str:
    return text.translate(_LOWER)


def tipped(value: float) -> float:
    """For formatting to at most 12 figures. Python alone sends a half whichever way its binary digits fall.

    >>> f"{tipped(0.125):.2f} {tipped(-2.675):.2f} {tipped(0.12499999):.2f}"
    '0.13 -2.68 0.12'
    """
    return float(_TWELVE_FIGURES % value) * (1 + 1e-14)
