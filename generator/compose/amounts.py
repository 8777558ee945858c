"""Numbers as a paper prints them."""

import math
import re
from functools import lru_cache

from reference.digits import tipped
from templates.model.maths import Amount

EXACT = 12  # figures that print a given as it was written
_LEAST = 4
_SCIENTIFIC = "%.*e"
_AMERICAN = re.compile(
    r"\b(?:mil|in|ft|yd|lbf?|kip|[pk]lf|[pkM]si|[pk]sf|hp)(?![A-Za-z])|°F"
)  # whose books write 29 × 10⁶ psi


def usual_figures(value: float) -> int:
    """Four, or all the digits before the decimal mark of a number below a million."""
    size = abs(value)
    return _LEAST if not 9_999.5 <= size < 999_999.5 else 5 if size < 99_999.5 else 6


def last_place(value: float, figures: int) -> float:
    return 10.0 ** (math.floor(math.log10(abs(value))) + 1 - figures) if value else math.inf


def printed_place(value: float, figures: int) -> float:
    """An exact number such as 72 000 is written out, and so claims its units however few its figures."""
    place = last_place(value, figures)
    is_written_out = place > 1 and 0 < abs(value) < 1e6 and math.isclose(value, round(value / place) * place)
    return 1.0 if is_written_out else place


@lru_cache(maxsize=1024)
def scientific(size: float, figures: int) -> str:
    """A number that is not negative, rounded as it is printed, such as 3.827e+02."""
    return _SCIENTIFIC % (figures - 1, tipped(size))


@lru_cache(maxsize=8192)
def amount(value: float, figures: int, unit: str, decimal: str) -> Amount:
    """`value` to so many figures. Zeros at the end are printed only where they come from rounding."""
    mantissa, _, power = (rounded := scientific(abs(value), figures)).partition("e")
    digits, size = mantissa.replace(".", ""), int(power)
    is_exact = math.isclose(float(rounded), abs(value), rel_tol=1e-11)
    if is_exact:
        digits = digits.rstrip("0") or "0"
    # Padding a rounded number with zeros, as in 316 200, would claim figures that it doesn't have.
    exponent = 0 if -4 <= size < 6 and (is_exact or size < len(digits)) else size // 3 * 3
    whole_digits = size - exponent + 1
    if whole_digits > 0:
        whole, fraction = digits[:whole_digits].ljust(whole_digits, "0"), digits[whole_digits:]
    else:
        whole, fraction = "0", "0" * -whole_digits + digits
    if len(whole) > 4:
        whole = f"{whole[:-3]}\u202f{whole[-3:]}"
    return Amount(
        ("−" if value < 0 else "") + whole + (decimal + fraction if fraction else ""),
        exponent,
        unit.replace(".", decimal),
        False,
        "×" if exponent and _AMERICAN.search(unit) else "·",
    )


def points_text(points: float, decimal: str) -> str:
    return f"{tipped(points):.2f}".rstrip("0").rstrip(".").replace(".", decimal)
