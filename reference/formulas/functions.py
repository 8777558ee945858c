"""The mathematical functions that a formula may call."""

import math
from collections.abc import Callable
from typing import NamedTuple

# Keeps 125.00000000000001 from being rounded up to 126.
_FLOAT_NOISE = 1e-9


class Function(NamedTuple):
    """A function that formulas may call, with the fewest and the most arguments that it takes."""

    call: Callable[..., float]
    fewest: int
    most: int
    power: float | None  # the result has the arguments' dimension to this power; None if they must be pure numbers


def _ceil(value: float, step: float = 1.0) -> float:
    return math.ceil(value / step - _FLOAT_NOISE) * step


def _floor(value: float, step: float = 1.0) -> float:
    return math.floor(value / step + _FLOAT_NOISE) * step


def _round(value: float, step: float = 1.0) -> float:
    return _floor(value + step / 2, step)


def _atan2(y: float, x: float) -> float:
    """Return the angle of a point, from −π to π.

    Adding zero turns −0 into 0, which would otherwise give −180° for 180°.
    """
    return math.atan2(y + 0.0, x + 0.0)


def _sign(value: float) -> float:
    return float((value > 0) - (value < 0))


def _macaulay(value: float, power: float) -> float:
    return math.pow(value, power) if value >= 0 else 0.0


def _zero_if_cancelled(value: float, size: float) -> float:
    return 0.0 if abs(value) < abs(size) * 1e-12 else value


FUNCTIONS = {
    "sqrt": Function(math.sqrt, 1, 1, 1 / 2),
    "cbrt": Function(math.cbrt, 1, 1, 1 / 3),
    "abs": Function(abs, 1, 1, 1),
    "max": Function(max, 2, 8, 1),
    "min": Function(min, 2, 8, 1),
    "ceil": Function(_ceil, 1, 2, 1),
    "floor": Function(_floor, 1, 2, 1),
    "round": Function(_round, 1, 2, 1),
    "hypot": Function(math.hypot, 2, 8, 1),
    "atan2": Function(_atan2, 2, 2, 0),
    "sign": Function(_sign, 1, 1, 0),
    "macaulay": Function(_macaulay, 2, 2, 1),  # its dimension is that of a power
    "ln": Function(math.log, 1, 1, None),
    **{
        name: Function(getattr(math, name), 1, 1, None)
        for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log10")
    },
}
# No author can call these. They replace +, −, sin and cos in a step whose result may be exactly zero.
CANCELLING = {
    "cancelling +": Function(lambda a, b: _zero_if_cancelled(a + b, a), 2, 2, 1),
    "cancelling -": Function(lambda a, b: _zero_if_cancelled(a - b, a), 2, 2, 1),
    "cancelling sin": Function(lambda angle: _zero_if_cancelled(math.sin(angle), angle), 1, 1, None),
    "cancelling cos": Function(lambda angle: _zero_if_cancelled(math.cos(angle), angle), 1, 1, None),
}
ROUNDINGS = ("ceil", "floor", "round")
