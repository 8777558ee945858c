"""Finding where a formula is largest or smallest in an interval.

The interval is cut at every kink and jump. On each stretch a line or a parabola is solved, and any other curve is
sampled and then searched. SciPy has such searches, but takes longer to import than a class takes to mark.
"""

import math
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from reference.errors import Refusal
from reference.formulas.stretches import CURVED

MAX_TRIES = 2000
_SAMPLES = 24
_NOISE = 1e-11
_GOLDEN = (math.sqrt(5) - 1) / 2
_NARROWINGS = 36  # after so many, a float can't tell the points near the top apart

Along = Callable[[float, float], float]  # takes a place, and a second place that selects the stretch
Curve = tuple[Along, int]  # with its degree


class Extreme(NamedTuple):
    """The largest or smallest value of a formula, and its place."""

    value: float
    place: float
    inside: float  # a place inside the extreme's stretch; at a jump it tells the side


def find_extreme(
    sense: int, start: float, end: float, curve: Curve, lines: Sequence[Along], *switches: Curve
) -> Extreme:
    """Return the value and the place of a curve's maximum if `sense` is 1, or of its minimum if `sense` is −1.

    Of equal values, the one at the lowest place is returned.

    The curve's kinks and jumps are the zeros of `lines`, which are straight over the whole interval, and of the other
    `switches`.
    """
    start, end = sorted((start, end))
    search, cuts, least = _ExtremeSearch(), [start, end], (end - start) * _NOISE
    for line in lines:
        first, last = line(start, start), line(end, end)
        if first * last < 0:
            cut = start + (end - start) * first / (first - last)
            if cuts[after := bisect(cuts, cut, 1, len(cuts) - 1)] - least > cut > cuts[after - 1] + least:
                cuts.insert(after, cut)
    for switch in switches:
        cuts += [x for a, b in pairwise(cuts) for x in search.zeros(switch, a, b) if a + least < x < b - least]
        cuts.sort()
    found = [
        Extreme(search.value(curve[0], place, (a + b) / 2) + 0.0, place, (a + b) / 2)
        for a, b in pairwise(cuts)
        for place in (a, *search.peaks(curve, sense, a, b), b)
    ]
    if not all(math.isfinite(point.value) for point in found):
        raise OverflowError
    noise = _NOISE * max(abs(point.value) for point in found)
    best = max(sense * point.value for point in found)
    lowest = next(point for point in found if sense * point.value >= best - noise)
    return lowest if abs(lowest.value) > noise else lowest._replace(value=0.0)


class _ExtremeSearch:
    """Finds zeros and peaks on one stretch, and limits the total number of evaluations."""

    def __init__(self) -> None:
        self._tries = 0

    def value(self, along: Along, place: float, inside: float) -> float:
        self._tries += 1
        if self._tries > MAX_TRIES:
            raise Refusal(f"its extreme is not found in {MAX_TRIES} tries. Shorten the interval or the formula.")
        try:
            return along(place, inside)
        except ValueError:  # at the end of a stretch, what is under a root may be very slightly negative
            return along(place + (inside - place) * _NOISE, inside)

    def zeros(self, curve: Curve, a: float, b: float) -> Iterator[float]:
        (along, degree), inside = curve, (a + b) / 2
        # Between its turning points a curve crosses zero once at most.
        turns = sorted(x for sense in (1, -1) for x in self.peaks(curve, sense, a, b)) if degree > 1 else []
        points = [(x, self.value(along, x, inside)) for x in (a, *turns, b)]
        for (low, first), (high, last) in pairwise(points):
            if first == 0:
                yield low
            elif first * last < 0 and degree <= 1:
                yield low + (high - low) * first / (first - last)
            elif first * last < 0:
                while low < (middle := (low + high) / 2) < high and high - low > (b - a) * 1e-15:
                    low, high = (middle, high) if self.value(along, middle, inside) * first > 0 else (low, middle)
                yield middle

    def peaks(self, curve: Curve, sense: int, a: float, b: float) -> Sequence[float]:
        (along, degree), inside = curve, (a + b) / 2
        if degree <= 1:
            return ()

        def height(place: float) -> float:
            return sense * self.value(along, place, inside)

        if degree < CURVED:
            first, middle, last = height(a), height(inside), height(b)
            bend = first - 2 * middle + last
            top = inside + (b - a) / 4 * (first - last) / bend if bend < 0 else a
            return [top] if a < top < b else ()
        # A sample just inside each end shows a peak that lies between the end and the next sample.
        shares = (0, 1e-6, *(index / _SAMPLES for index in range(1, _SAMPLES)), 1 - 1e-6, 1)
        places = [a + (b - a) * share for share in shares]
        heights = [height(place) for place in places]
        flat = max(heights) - min(heights) <= _NOISE * max(map(abs, heights))
        return [
            _top(height, places[index - 1], places[index + 1])
            for index in range(1, len(places) - 1)
            if not flat and heights[index - 1] < heights[index] >= heights[index + 1]
        ]


def _top(height: Callable[[float], float], low: float, high: float) -> float:
    """Return the place of the highest point between `low` and `high`, by golden-section search."""
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = height(left), height(right)
    for _ in range(_NARROWINGS):
        if at_left >= at_right:
            high, right, at_right = right, left, at_left
            at_left = height(left := high - _GOLDEN * (high - low))
        else:
            low, left, at_left = left, right, at_right
            at_right = height(right := low + _GOLDEN * (high - low))
    return (low + high) / 2
