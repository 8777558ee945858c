"""Beams and bars on paper: where their faces are, and how they meet a wall."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from generator.figures.kit.outlines import anticlockwise, polygon, unit
from templates.model.figure import Path, Point

NEAR = 0.02  # points this close on paper are the same
_FLATTEST = 0.17  # the sine of the least angle at which a member is cut to a wall


def _cross(one: Point, other: Point) -> float:
    return (one.conjugate() * other).imag


def _within(corners: Path, start: Point, way: Point) -> tuple[float, float] | None:
    """Return the two distances from `start`, along the unit vector `way`, where a line enters and leaves a shape.

    The shape is convex. Return None if the line misses it. A line along an edge is inside.
    """
    enters, leaves = -float("inf"), float("inf")
    for a, b in pairwise(anticlockwise(polygon(*corners))):
        depth, rate = _cross(unit(b - a), start - a), _cross(unit(b - a), way)
        if rate > 1e-6:
            enters = max(enters, -depth / rate)
        elif rate < -1e-6:
            leaves = min(leaves, -depth / rate)
        elif depth < -NEAR:
            return None
    return (enters, leaves) if 0 < leaves - enters < float("inf") else None


class Members:
    """A figure's beams and bars on paper. Each is four corners in order."""

    def __init__(self, outlines: Sequence[Path]) -> None:
        self._outlines = outlines

    def _crossed(self, start: Point, way: Point) -> list[tuple[float, float]]:
        return sorted(filter(None, (_within(corners, start, way) for corners in self._outlines)))

    def ways_out(self, at: Point) -> list[Point]:
        """Return the outward unit normal of each edge of every beam or bar that contains the point `at`."""
        ways = []
        for corners in self._outlines:
            if (span := _within(corners, at, 1)) and span[0] - NEAR <= 0 <= span[1] + NEAR:
                ways += [unit(b - a) * -1j for a, b in pairwise(anticlockwise(polygon(*corners)))]
        return ways

    def face(self, at: Point, way: Point) -> Point:
        """Return the first point outside all the figure's beams and bars, going from `at` in the direction `way`."""
        gone = 0.0
        for enters, leaves in self._crossed(at, way):
            if enters - NEAR <= gone:
                gone = max(gone, leaves)
        return at + way * gone

    def outside(self, a: Point, b: Point) -> Iterator[Path]:
        """Yield the pieces of the straight line from `a` to `b` that lie outside all the figure's beams and bars."""
        way, length, gone = unit(b - a), abs(b - a), 0.0
        for enters, leaves in [*self._crossed(a, way), (length, length)]:
            if (until := min(enters, length)) > gone + NEAR:
                yield a + way * gone, a + way * until
            gone = max(gone, leaves)


def end_at(corners: Path, at: Point) -> Path | None:
    """Return the corners, reordered to start with the two whose middle is `at`, or None if there are no such two."""
    turns = (corners[first:] + corners[:first] for first in range(4))
    return next((turned for turned in turns if abs((turned[0] + turned[1]) / 2 - at) < NEAR), None)


def behind(corners: Path) -> Point:
    """Return the unit vector that points out of a polygon, at right angles to the edge between corners 0 and 1."""
    normal = unit(corners[1] - corners[0]) * 1j
    return normal if _cross(corners[1] - corners[0], corners[2] - corners[1]) < 0 else -normal


def cut_to(corners: Path, a: Point, b: Point) -> Path:
    """Return a member's corners, with an end cut flush with the wall from a to b if its middle is on the wall."""
    run = unit(b - a)
    for first in range(4):
        one, other, *rest = corners[first:] + corners[:first]
        local, edge = ((one + other) / 2 - a) / run, rest[0] - other
        if abs(local.imag) < NEAR and -NEAR < local.real < abs(b - a) + NEAR:
            rate = _cross(run, edge)
            if abs(rate) > max(_FLATTEST * abs(edge), abs(_cross(run, other - one)) / 2):
                return (*(corner - edge * _cross(run, corner - a) / rate for corner in (one, other)), *rest)
    return corners
