"""Numbers as a paper prints them."""

import math
import re
from functools import lru_cache

from reference.digits import tipped
from templates.model.maths import Amount

EXACT = 12  # significant digits that print a given as it was written
_LEAST = 4
_SCIENTIFIC = "%.*e"
# US customary units. Books that use them write 29 × 10⁶ psi, with a cross in place of a dot.
_AMERICAN = re.compile(r"\b(?:mil|in|ft|yd|lbf?|kip|[pk]lf|[pkM]si|[pk]sf|hp)(?![A-Za-z])|°F")


def usual_digits(value: float) -> int:
    """Return how many significant digits a value is printed with: four, or all whole digits below a million."""
    size = abs(value)
    return _LEAST if not 9_999.5 <= size < 999_999.5 else 5 if size < 99_999.5 else 6


def last_place(value: float, count: int) -> float:
    """Return the place value of a number's last significant digit, such as 0.1 for 382.7."""
    return 10.0 ** (math.floor(math.log10(abs(value))) + 1 - count) if value else math.inf


def printed_place(value: float, count: int) -> float:
    """Return the place value of the last digit that is printed. For an exact number such as 72 000, that is 1."""
    place = last_place(value, count)
    is_written_out = place > 1 and 0 < abs(value) < 1e6 and math.isclose(value, round(value / place) * place)
    return 1.0 if is_written_out else place


@lru_cache(maxsize=1024)
def scientific(size: float, count: int) -> str:
    """Return a number that is not negative as text in the form 3.827e+02, rounded to `count` significant digits."""
    return _SCIENTIFIC % (count - 1, tipped(size))


@lru_cache(maxsize=8192)
def amount(value: float, count: int, unit: str, decimal: str) -> Amount:
    """Return a value with its unit, ready to print, rounded to `count` significant digits.

    Zeros at the end are printed only where they come from rounding.
    """
    mantissa, _, power = (rounded := scientific(abs(value), count)).partition("e")
    digits, size = mantissa.replace(".", ""), int(power)
    is_exact = math.isclose(float(rounded), abs(value), rel_tol=1e-11)
    if is_exact:
        digits = digits.rstrip("0") or "0"
    # Padding a rounded number with zeros, as in 316 200, would claim digits that it doesn't have.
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
    """Return a number of points as text, with at most two decimals and no zeros at the end."""
    return f"{tipped(points):.2f}".rstrip("0").rstrip(".").replace(".", decimal)
