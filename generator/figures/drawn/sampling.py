"""A formula along an axis: its smooth pieces, and the values that are worth writing in."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice, pairwise
from typing import NamedTuple

from reference.errors import Refusal
from reference.formulas.formula import Formula, Values, formula
from reference.formulas.tree import Apply, Node

SAMPLES = 64
MAX_BREAKS = 24
MAX_KEY_VALUES = 24
_MAX_SWITCHES = 60
_SMOOTH = ("+", "-", "*", "/", "**", "neg", "if", "and", "or", "not", "sin", "cos", "exp", "sqrt")
_BESIDE = 1e-9  # of the whole length: how far from a break its two values are read
_PROBE = 1e-4
_NOISE = 1e-6  # of the largest value

FunctionOfPlace = Callable[[float], float]
Piece = list[tuple[float, float]]


class KeyValue(NamedTuple):
    """A value that a diagram writes in, with its place along the axis."""

    at: float
    value: float
    lean: int  # -1 if it holds just before `at`, 1 just after, and 0 on both sides


class Plot(NamedTuple):
    """A formula's samples, in smooth pieces, and its key values."""

    pieces: list[Piece]
    keys: list[KeyValue]

    @property
    def samples(self) -> Piece:
        """All the calculated points of the plotted curve, as pairs (x, value), in order of x."""
        return [sample for piece in self.pieces for sample in piece]


def plot(plotted: Formula, variable: str, values: Values, start: float, end: float, marks: Iterable[float]) -> Plot:
    """Return a formula's curve as `variable` runs from `start` to a larger `end`: its points and the values to label.

    The exact positions of jumps and corners are found from the formula's conditions. The curve is also split at
    `marks`.
    """
    function, length = _function(plotted, variable, values), end - start
    marked = [mark for mark in marks if start <= mark <= end]
    switches = islice(dict.fromkeys(_switches(plotted.tree, variable)), _MAX_SWITCHES)
    found = (
        at for switch in switches for at in _sign_changes(_function(formula(switch), variable, values), start, end)
    )
    breaks = list(islice(found, _MAX_SWITCHES * MAX_BREAKS // 4))
    is_cut_short = next(found, None) is not None
    stations = [start]
    for at in sorted([*breaks, *marked]):
        if min(at - stations[-1], end - at) > 100 * _BESIDE * length:
            stations.append(at)
    if is_cut_short or len(stations) > MAX_BREAKS + 1:
        raise Refusal(f"the formula has more than {MAX_BREAKS} jumps and corners. Draw a shorter stretch of it.")
    pieces = [_piece(function, a, b, length) for a, b in pairwise([*stations, end])]
    noise = _NOISE * max(abs(value) for piece in pieces for _, value in piece)
    pieces = _joined(pieces, noise, length, marked)
    keys = [key for key in _keys(function, pieces, noise) if abs(key.value) > 100 * noise]
    return Plot(pieces, keys)


def _function(plotted: Formula, variable: str, values: Values) -> FunctionOfPlace:
    known = dict(values)

    def at(place: float) -> float:
        known[variable] = place
        return float(plotted(known))

    return at


def _switches(node: Node, variable: str) -> Iterator[Node]:
    """Yield formulas in `variable` whose changes of sign show where the curve of `node` may have a jump or a corner.

    For example, the condition x < a gives x − a, among others. Macaulay brackets, abs, min and max give such formulas
    too.
    """
    if isinstance(node, Apply):
        if node.operator not in _SMOOTH:
            differences = (Apply("-", pair) for pair in combinations(node.operands, 2))
            yield from (switch for switch in (*differences, *node.operands) if variable in formula(switch).names)
        for operand in node.operands:
            yield from _switches(operand, variable)


def _sign_changes(function: FunctionOfPlace, start: float, end: float) -> Iterator[float]:
    def is_positive(at: float) -> bool | None:
        try:
            return function(at) > 0
        except (Refusal, KeyError, TypeError, ValueError):  # it lies in a branch that isn't taken here, or is no number
            return None

    places = [start + (end - start) * step / SAMPLES for step in range(SAMPLES + 1)]
    for (low, before), (high, after) in pairwise(zip(places, map(is_positive, places), strict=True)):
        if before != after:
            for _ in range(36):
                middle = (low + high) / 2
                low, high = (middle, high) if is_positive(middle) == before else (low, middle)
            yield (low + high) / 2


def _piece(function: FunctionOfPlace, a: float, b: float, length: float) -> Piece:
    """Return the samples, as (place, value) pairs, of one smooth piece of a function from `a` to `b`.

    A sample close to each end gives the slope there, and catches a peak near that end.
    """
    count, beside = max(4, math.ceil(SAMPLES * (b - a) / length)), _BESIDE * length
    probe = min(_PROBE * length, (b - a) / 8)
    inner = [a + probe, *(a + (b - a) * step / count for step in range(1, count)), b - probe]
    return [(a, function(a + beside)), *((at, function(at)) for at in inner), (b, function(b - beside))]


def _joined(pieces: Sequence[Piece], noise: float, length: float, marked: Sequence[float]) -> list[Piece]:
    """Return the pieces of a plotted curve, with neighbours merged where the curve runs smoothly from one to the next.

    That happens, for example, under a load of zero. Pieces that meet at a position in `marked` stay apart.
    """
    joined = [pieces[0]]
    for piece in pieces[1:]:
        (x0, y0), (x1, y1), (x2, y2), (x3, y3) = *joined[-1][-2:], *piece[:2]
        bend = abs((y1 - y0) / (x1 - x0) - (y3 - y2) / (x3 - x2)) * length
        is_marked = any(abs(mark - x1) <= 100 * _BESIDE * length for mark in marked)
        if abs(y2 - y1) > noise or bend > 0.03 * noise / _NOISE or is_marked:
            joined.append(piece)
        else:
            joined[-1] = joined[-1] + piece[1:]
    return joined


def _keys(function: FunctionOfPlace, pieces: Sequence[Piece], noise: float) -> list[KeyValue]:
    """Return the values to label on a plotted curve, with their positions: the ends and peaks of each smooth piece.

    A piece with a constant value gets one label, in its middle.
    """
    keys: list[KeyValue] = []
    was_level = False
    for piece in pieces:
        (a, first), (b, last) = piece[0], piece[-1]
        carries_on = bool(keys) and abs(keys[-1].value - first) <= noise
        is_level = all(abs(value - first) <= noise for _, value in piece)
        if carries_on and not was_level:
            keys.pop()
        if is_level:
            keys.append(KeyValue((a + b) / 2, first, 0))
        else:
            if not (carries_on and was_level):
                keys.append(KeyValue(a, first, 0 if carries_on else 1))
            peaks = [
                peak for peak in _peaks(function, piece) if min(abs(peak.value - end) for end in (first, last)) > noise
            ]
            keys += [*peaks, KeyValue(b, last, -1)]
        was_level = is_level
    return keys


def _peaks(function: FunctionOfPlace, piece: Piece) -> Iterator[KeyValue]:
    for (low, before), (_, value), (high, after) in zip(piece, piece[1:], piece[2:], strict=False):
        if before < value >= after or before > value <= after:
            way = 1 if value > before else -1
            for _ in range(36):
                one, other = low + (high - low) / 3, high - (high - low) / 3
                low, high = (one, high) if way * function(one) < way * function(other) else (low, other)
            yield KeyValue(middle := (low + high) / 2, function(middle), 0)
