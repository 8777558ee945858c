"""Bars, walls and torques seen at an angle. Draw from the clamp to the free end, so that near parts hide far ones."""

import math
from graphlib import TopologicalSorter
from itertools import pairwise, permutations
from typing import NamedTuple

from generator.figures.kit.canvas import DARK, LIGHT, MEDIUM, MID, OUTLINE, THIN, WHITE, Canvas
from generator.figures.kit.outlines import anticlockwise, arc, rectangle, unit
from templates.model.figure import Path, Point, Style

# An outline that turns by less than this many radians is a curve there, and has no edge.
_SMOOTH = 0.2


class Projection(NamedTuple):
    """A mapping from points of a bar to points on paper. x runs along the bar, and the far end is at x = 0.

    `along`, `across` and `up` are the vectors on paper for one millimetre in each direction. A point of a section is a
    complex number, as seen from the near end.
    """

    along: Point
    across: Point
    up: Point
    origin: Point = 0

    def at(self, x: float, point: Point = 0) -> Point:
        """Return the position on paper of `point`, which lies in the cross-section at the distance x along the bar."""
        return self.origin + x * self.along + point.real * self.across + point.imag * self.up

    def path(self, x: float, path: Path) -> Path:
        """Return the points on paper of `path`, which lies in the cross-section at the distance x along the bar."""
        return tuple(self.at(x, point) for point in path)

    def crosswise(self, x: float) -> "Projection":
        """Return the mapping from 3D to paper for a horizontal arm at right angles to this bar.

        The arm crosses the bar at the distance x along it, and runs towards the reader.
        """
        return Projection(-self.across, self.along, self.up, self.at(x))

    def towards_reader(self) -> Point:
        """Return the unit vector, in the plane of a section, that points towards the reader."""
        sight = complex(_cross(self.up, self.along), _cross(self.along, self.across))
        return unit(sight / _cross(self.across, self.up))


def axonometric(turn: float, tilt: float) -> Projection:
    """Return the projection of a level bar, turned and seen from above by these degrees.

    The bar's near end is at the right.
    """
    cos, sin, rise = math.cos(math.radians(turn)), math.sin(math.radians(turn)), math.sin(math.radians(tilt))
    return Projection(complex(cos, -sin * rise), complex(sin, cos * rise), 1j * math.cos(math.radians(tilt)))


def _cross(a: Point, b: Point) -> float:
    return (a.conjugate() * b).imag


def wall(canvas: Canvas, view: Projection, half_width: float, half_height: float) -> None:
    """Draw a piece of wall, with its face at x = 0 and its cut edges hatched."""
    face = rectangle(-half_width, -half_height, half_width, half_height)
    for side in _visible_sides(view, face):
        canvas.section(_swept(view, side, -3.5, 0), degrees=55, spacing=1.1, edge=MEDIUM)
    canvas.body(view.path(0, face), fill=LIGHT, edge=MEDIUM)


def bar(
    canvas: Canvas, view: Projection, outline: Path, start: float, end: float, *, bore: Path = (), root: Style = OUTLINE
) -> None:
    """Draw a straight bar of any section, with a convex bore if it has one. `root` is its edge's style at `start`."""
    for side in _visible_sides(view, outline):
        facing_up = unit(side[-1] - side[0]).real < -0.8
        canvas.body(_swept(view, side, start, end), fill=WHITE if facing_up or len(side) > 2 else MID, edge=Style(0))
        if len(side) > 2:
            _shade_round(canvas, view, side, start, end)
        canvas.draw(root, view.path(start, side))
        canvas.draw(OUTLINE, *[(view.at(start, corner), view.at(end, corner)) for corner in (side[0], side[-1])])
    canvas.body(view.path(end, outline))
    if bore:
        mouth = view.path(end, bore)
        canvas.body(mouth, fill=DARK)
        canvas.draw(MEDIUM, *_inner_edges(bore, mouth, -view.along))


def phantom_bar(canvas: Canvas, view: Projection, outline: Path, start: float, end: float) -> None:
    """Draw a bar in thin lines that hides nothing, so that what acts at `start` shows through it."""
    corners = dict.fromkeys(corner for side in _visible_sides(view, outline) for corner in (side[0], side[-1]))
    canvas.draw(THIN, view.path(end, outline), *[(view.at(start, corner), view.at(end, corner)) for corner in corners])


def torque(canvas: Canvas, view: Projection, x: float, radius: float, start: float, end: float) -> None:
    """Draw a torque as a curved arrow round a bar's axis, at the distance x along the bar.

    The arrow runs from the angle `start` to `end`, in degrees. Angles rise anticlockwise, seen from the bar's near end.
    """
    canvas.arrow(view.path(x, arc(0, radius, start, end)))


def _swept(view: Projection, side: Path, start: float, end: float) -> Path:
    return (*view.path(start, side), *view.path(end, side[::-1]), view.at(start, side[0]))


def _shade_round(canvas: Canvas, view: Projection, side: Path, start: float, end: float) -> None:
    for share, grey in ((0.42, LIGHT), (0.62, MID)):
        canvas.body(_swept(view, side[round(share * len(side)) :], start, end), fill=grey, edge=Style(0))


def _visible_sides(view: Projection, outline: Path) -> list[Path]:
    """Return the parts of a cross-section's outline that make the visible side faces of a bar in a 3D view.

    Each part runs from one sharp corner to the next, and is listed after the parts that it hides.
    """
    reader = view.towards_reader()
    facing = [(a, b) for a, b in pairwise(anticlockwise(outline)) if _cross(reader, b - a) > 1e-9]
    facing.sort(key=lambda edge: _cross(reader, edge[0]))
    sides: list[Path] = []
    for a, b in facing:
        for index, side in enumerate(sides):
            if side[-1] == a and abs(unit(b - a) - unit(a - side[-2])) < _SMOOTH:
                sides[index] = (*side, b)
                break
        else:
            sides.append((a, b))
    hidden: dict[Path, list[Path]] = {side: [] for side in sides}
    for near, far in permutations(sides, 2):
        if _hides(near[0] / reader, near[-1] / reader, far[0] / reader, far[-1] / reader):
            hidden[near].append(far)
    return list(TopologicalSorter(hidden).static_order())


def _hides(a: Point, b: Point, c: Point, d: Point) -> bool:
    """Return whether the line from a to b hides some of the line from c to d, seen from far to the right.

    Both lines must run upwards.
    """
    low, high = max(a.imag, c.imag), min(b.imag, d.imag)
    level = (low + high) / 2

    def depth(start: Point, end: Point) -> float:
        return start.real + (end - start).real * (level - start.imag) / (end - start).imag

    return high - low > 1e-9 and depth(a, b) > depth(c, d)


def _inner_edges(bore: Path, mouth: Path, inwards: Point) -> list[Path]:
    """Return the lines on paper for the lengthwise edges inside a hollow bar, as far as they show through its open end.

    `bore` is the outline of the hole, and `mouth` is that outline on paper. An edge starts at each sharp corner.
    """
    edges: list[Path] = []
    for index, corner in enumerate(mouth[:-1]):
        before, here, after = bore[:-1][index - 1], bore[index], bore[index + 1]
        if abs(unit(after - here) - unit(here - before)) < _SMOOTH:
            continue
        for a, b in pairwise(mouth):
            slant = _cross(inwards, b - a)
            if slant and corner not in (a, b) and 0 < _cross(a - corner, inwards) / slant < 1:
                depth = _cross(a - corner, b - a) / slant
                if depth > 0:
                    edges.append((corner, corner + depth * inwards))
    return edges
