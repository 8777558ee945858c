"""Paths of common shapes, and the hatching of any of them."""

import cmath
import math
from collections.abc import Iterable
from itertools import pairwise

from templates.model.figure import Path, Point

LEFT, RIGHT, UP, DOWN = -1 + 0j, 1 + 0j, 1j, -1j
_ARC_STEP = math.radians(4)


def unit(vector: Point) -> Point:
    """Return the vector of length 1 in the same direction. For a zero vector it points right."""
    return vector / abs(vector) if vector else RIGHT


def heading(degrees: float) -> Point:
    """Return the unit vector at this angle, anticlockwise from the right."""
    return cmath.rect(1, math.radians(degrees))


def polygon(*corners: Point) -> Path:
    """Return the closed path through these corners."""
    return (*corners, corners[0])


def rectangle(left: float, bottom: float, right: float, top: float) -> Path:
    """Return the closed path round a rectangle with level and upright sides."""
    first = complex(left, bottom)
    return first, complex(right, bottom), complex(right, top), complex(left, top), first


def arc(centre: Point, radius: float, start: float, end: float) -> Path:
    """Return the path of an arc between two angles in degrees. It runs clockwise if the second is the smaller."""
    first, sweep = math.radians(start), math.radians(end - start)
    pieces = max(2, math.ceil(abs(sweep) / _ARC_STEP))
    return tuple([centre + cmath.rect(radius, first + sweep * piece / pieces) for piece in range(pieces + 1)])


def circle(centre: Point, radius: float) -> Path:
    """Return the closed path round a circle."""
    return polygon(*arc(centre, radius, 0, 360)[:-1])


def anticlockwise(outline: Path) -> Path:
    """Return the same closed outline, reversed if it runs clockwise."""
    twice_area = sum((a.conjugate() * b).imag for a, b in pairwise(outline))
    return outline if twice_area >= 0 else outline[::-1]


def hatching(outlines: Iterable[Path], degrees: float, spacing: float) -> list[Path]:
    """Return the parallel lines that hatch closed outlines. An outline inside another is a hole."""
    turn = heading(degrees) * spacing
    # Turned and scaled so that the lines are level and lie at whole numbers.
    crossings: list[tuple[int, float]] = []
    for outline in outlines:
        for a, b in pairwise([point / turn for point in outline]):
            if a.imag > b.imag:
                a, b = b, a
            x, y = a.real, a.imag
            first, last = math.ceil(y), math.ceil(b.imag)
            if first < last:
                slope = (b.real - x) / (b.imag - y)
                for line in range(first, last):
                    crossings.append((line, x + slope * (line - y)))
    crossings.sort()
    ends = [complex(x, line) * turn for line, x in crossings]
    return [(a, b) for a, b in zip(ends[::2], ends[1::2], strict=True) if a != b]
