"""Saint-Venant's coefficients for a twisted solid rectangle, for any ratio h/b ≥ 1 of its long to its short side.

J_t = β h b³ and W_t = α h b². The stress at the middle of a short side is γ times that at the middle of a long one.

>>> [round(coefficient, 4) for coefficient in (series_alpha(2), series_beta(2), series_gamma(2))]
[0.2459, 0.2287, 0.795]
"""

import math
from bisect import bisect_right
from functools import cache, lru_cache
from typing import NamedTuple

from reference.errors import Refusal
from reference.tables.lookup import TABLE, PrintedTable, lookup

_RATIOS = (1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0)
# Each slow series is summed as its value for a thin strip less a remainder, whose terms fall as exp(−k π/2) or faster.
_ODD = range(1, 22, 2)
_ODD_ZETA_5 = 1.0045237627951396  # Σ 1/k⁵ over odd k
_CATALAN = 0.915965594177219  # Σ ±1/k² over odd k


class _Coefficients(NamedTuple):
    alpha: float
    beta: float
    gamma: float


@lookup("", gives="")
def series_alpha(ratio: float) -> float:
    """Return the coefficient α for the ratio h/b, from the series."""
    return _series(ratio).alpha


@lookup("", gives="")
def series_beta(ratio: float) -> float:
    """Return the coefficient β for the ratio h/b, from the series."""
    return _series(ratio).beta


@lookup("", gives="")
def series_gamma(ratio: float) -> float:
    """Return the coefficient γ for the ratio h/b, from the series."""
    return _series(ratio).gamma


@lookup("", "", gives="")
@lru_cache(maxsize=256)
def series_side_stress(ratio: float, share: float) -> float:
    """Return the shear stress at a point on a rectangle's side, divided by G θ b (b is the short side).

    The point is `share` of the way from the side's middle to a corner.

    `ratio` is the length of this side over that of its neighbour, so it may be below 1. The series is cut after 20
    terms, which leaves an error of up to 1 % of the peak near a corner: enough for a drawing.
    """
    odd = range(1, 40, 2)
    if ratio < 1:
        terms = (math.tanh(n * math.pi / (2 * ratio)) * math.sin(n * math.pi * (1 - share) / 2) / n**2 for n in odd)
        return 8 / math.pi**2 * sum(terms)
    # A ratio of two cosh, written so that a slender bar cannot overflow it.
    near, far, both = (math.exp(-math.pi * ratio / 2 * distance) for distance in (1 - share, 1 + share, 2))
    return 1 - 8 / math.pi**2 * sum((near**n + far**n) / (1 + both**n) / n**2 for n in odd)


@lookup("", gives="")
def table_alpha(ratio: float) -> float:
    """Return the coefficient α for the ratio h/b, interpolated in the three-digit table."""
    return _interpolated(ratio).alpha


@lookup("", gives="")
def table_beta(ratio: float) -> float:
    """Return the coefficient β for the ratio h/b, interpolated in the three-digit table."""
    return _interpolated(ratio).beta


@lookup("", gives="")
def table_gamma(ratio: float) -> float:
    """Return the coefficient γ for the ratio h/b, interpolated in the three-digit table."""
    return _interpolated(ratio).gamma


@lookup(gives=TABLE)
def rectangle_table() -> PrintedTable:
    """Return the three-digit table for a statement to print, with a column for each ratio."""
    rows = zip(_Coefficients._fields, *map(_column, _RATIOS), strict=True)
    return (("{h}/{b}", *_RATIOS), *((f"{{{name}}}", *cells) for name, *cells in rows))


@lru_cache(maxsize=4096)
def _series(ratio: float) -> _Coefficients:
    _check(ratio)
    stiffness, long_side, short_side = _ODD_ZETA_5, math.pi**2 / 8, _CATALAN
    for k in _ODD:
        decay = math.exp(-k * math.pi * ratio / 2)
        sech = 2 * decay / (1 + decay**2)
        tanh_shortfall = decay * sech
        stiffness -= tanh_shortfall / k**5
        long_side -= sech / k**2
        short_side -= (-1) ** (k // 2) * tanh_shortfall / k**2
    beta = (1 - 192 / math.pi**5 * stiffness / ratio) / 3
    return _Coefficients(beta * math.pi**2 / (8 * long_side), beta, short_side / long_side)


@cache
def _column(ratio: float) -> _Coefficients:
    return _Coefficients(*(round(coefficient, 3) for coefficient in _series(ratio)))


@lru_cache(maxsize=4096)
def _interpolated(ratio: float) -> _Coefficients:
    """Return the coefficients α, β and γ, interpolated linearly in h/b within the table.

    Beyond the table they are linear in b/h, as the series is, up to the thin strip.
    """
    _check(ratio)
    index = bisect_right(_RATIOS, ratio, lo=1)
    left, right = (*_RATIOS, math.inf)[index - 1 : index + 1]
    share = (ratio - left) / (right - left) if right < math.inf else 1 - left / ratio
    return _Coefficients(*(a + (b - a) * share for a, b in zip(_column(left), _column(right), strict=True)))


def _check(ratio: float) -> None:
    # The sides of a square, given in different units, may differ in their last bit.
    if ratio < 1 - 1e-9:
        raise Refusal(f"a rectangle's long side can't be {ratio:.4g} times its short side. Swap the two sides.")
