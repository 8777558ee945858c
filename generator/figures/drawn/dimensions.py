"""Dimensions: lengths in rows outside the drawing, diameters and angles."""

import math
from collections.abc import Sequence

from generator.figures.drawn.evaluation import EvaluatedItem
from generator.figures.drawn.layout import FigureLayout, along
from generator.figures.drawn.members import NEAR
from generator.figures.kit.canvas import DIMENSION_HEAD, GAP, OVERSHOOT, THIN, reach
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, arc, heading, unit
from generator.figures.kit.placing import LabelSpot, around
from templates.model.figure import Lettering, Point

_TAIL = DIMENSION_HEAD.real + 1.2
_ROW_GAP = 2.4
_CLEARANCE = 6.4  # between a member and a sloping dimension: room for the letter of a point
_ANGLE_ARC = 6.0  # an angle is drawn further from its vertex until its arc is this long
_ANGLE_RADII = range(7, 33)
_OPEN_ANGLE_RADIUS = 18  # far enough, unless members narrow it

_Measured = tuple[EvaluatedItem, Point, Point]  # a dimension, with its two points on paper


def lengths(layout: FigureLayout, items: Sequence[EvaluatedItem]) -> None:
    """Draw all the figure's `dimension` items: by hand, between their points, parallel to them, or in rows outside."""
    automatic = []
    for item in items:
        if item.settings.offset:
            (a, b), share = layout.points(item), item.settings.label_at
            label_at = None if share == "beyond" else share
            layout.canvas.dimension(item.caption, a, b, item.offset, side=item.side(0), along=label_at)
        else:
            automatic.append(item)
    if automatic:
        _automatic(layout, automatic)


def _automatic(layout: FigureLayout, items: Sequence[EvaluatedItem]) -> None:
    _parallel(layout, [item for item in items if item.settings.side != "on" and "turn" in item.numbers])
    low, high = layout.extent()
    by_side: dict[Point, list[_Measured]] = {}
    for item in items:
        a, b = layout.points(item)
        if item.settings.side == "on":
            _measure(layout, item.caption, a, b)
        elif "turn" not in item.numbers:
            side = item.side(DOWN if abs((b - a).real) >= abs((b - a).imag) else LEFT)
            by_side.setdefault(side, []).append((item, a, b))
    for side, listed in by_side.items():
        _in_rows(layout, listed, side, max(along(low, side), along(high, side)))


def _in_rows(layout: FigureLayout, listed: Sequence[_Measured], side: Point, level: float) -> None:
    """Draw the dimension lines that stand on one `side` of a figure, in rows outwards from the coordinate `level`.

    Short dimensions lie nearest to the figure, and those that don't overlap share a row.
    """
    run = RIGHT if side.imag else UP
    for row in _rows(listed, run):
        room = max(reach(item.caption, side) for item, _, _ in row) + _ROW_GAP
        # A label stands above its line or to the left of it, unless the row is at the right.
        level += room if side == DOWN else _ROW_GAP + 1.6
        for item, a, b in row:
            start, end = (at + side * (level - along(at, side)) for at in (a, b))
            for at, foot in ((a, start), (b, end)):
                _extend(layout, _clear_of_symbols(layout, at, side), foot + side * OVERSHOOT)
            others = [along(at, run) for other, *ends in row if other is not item for at in ends]
            _measure(layout, item.caption, start, end, RIGHT if side == RIGHT else 0, others)
        level += 0 if side == DOWN else room - _ROW_GAP - 1.2


def _parallel(layout: FigureLayout, items: Sequence[EvaluatedItem]) -> None:
    """Draw each `dimension` item parallel to the line between its two points, with its label on the outside.

    Where two dimensions would overlap, the longer one lies further out.
    """
    taken: list[tuple[Point, float, float, float, float]] = []
    for item in sorted(items, key=lambda item: abs(item.points[1] - item.points[0])):
        a, b = layout.points(item)
        side = unit(b - a) * -1j
        side = side if along(item.side(side), side) > -1e-6 else -side
        first, last = sorted(along(at, side * 1j) for at in (a, b))
        depth = abs(layout.members.face(middle := (a + b) / 2, side) - middle)
        level, room = along(a, side) + depth + _CLEARANCE, reach(item.caption, side) + _ROW_GAP
        for other, begins, ends, near, far in sorted(taken, key=lambda placed: placed[3]):
            if abs(other - side) < 0.01 and min(last, ends) - max(first, begins) > 0.01 and near - room < level < far:
                level = far
        taken.append((side, first, last, level, level + room))
        offset = side * (level - along(a, side))
        for at in (a, b):
            _extend(layout, at, at + offset + side * OVERSHOOT)
        _measure(layout, item.caption, a + offset, b + offset, side)


def _extend(layout: FigureLayout, start: Point, end: Point) -> None:
    layout.canvas.draw(THIN, *layout.members.outside(start, end))


def _rows(listed: Sequence[_Measured], run: Point) -> list[list[_Measured]]:
    def span(measured: _Measured) -> list[float]:
        return sorted(along(at, run) for at in measured[1:])

    rows: list[list[_Measured]] = []
    for measured in sorted(listed, key=lambda measured: span(measured)[1] - span(measured)[0]):
        start, end = span(measured)
        if end - start > 1e-6:
            free = (row for row in rows if all(min(end, b) - max(start, a) < 0.01 for a, b in map(span, row)))
            if (row := next(free, None)) is None:
                rows.append(row := [])
            row.append(measured)
    return rows


def _clear_of_symbols(layout: FigureLayout, at: Point, side: Point) -> Point:
    at = layout.surface(at, side)
    for low, high in layout.symbols:
        if low.real - 0.1 <= at.real <= high.real + 0.1 and low.imag - 0.1 <= at.imag <= high.imag + 0.1:
            at += side * max(along(low - at, side), along(high - at, side))
    return at


def _measure(
    layout: FigureLayout, caption: Lettering, start: Point, end: Point, side: Point = 0, others: Sequence[float] = ()
) -> None:
    """Draw a dimension line from `start` to `end` with its arrowheads, and add its label for placing later.

    `others` are the coordinates at which the other dimensions of the row end. Next to one of them, a dot replaces an
    arrowhead that has no room.
    """
    canvas, span, way = layout.canvas, abs(end - start), unit(end - start)
    normal = way * (1j if along(way * 1j, side or UP + 0.01 * LEFT) > 0 else -1j)
    canvas.draw(THIN, (start, end))
    for at, outwards in ((start, -way), (end, way)):
        if span > 2 * DIMENSION_HEAD.real + 1:
            canvas.arrowhead(at, outwards)
        elif any(abs(along(at, RIGHT if abs(way.real) > 0.5 else UP) - other) < _TAIL for other in others):
            canvas.dot(at)
        else:
            canvas.arrowhead(at, -outwards)
            canvas.draw(THIN, (at, at + outwards * _TAIL))
    room, middle = reach(caption, way), (start + end) / 2
    shares = [share for share in (0.5, 0.35, 0.65, 0.2, 0.8) if min(share, 1 - share) * span > room / 2]
    spots = [LabelSpot(start + (end - start) * share, normal, gap) for gap in (GAP, 1.0) for share in shares]
    if abs(way.real * way.imag) > 1e-3:
        # Level text by a slope is centred on the normal, as far out as its nearest corner needs.
        out = reach(caption, normal) / 2
        places = [start + (end - start) * share for share in (0.5, 0.4, 0.6, 0.3, 0.7)]
        spots = [LabelSpot(at + by * (out + gap), 0) for at in places for by in (normal, -normal) for gap in (GAP, 2.0)]
    for at, outwards in ((end, way), (start, -way)):
        if not any(abs(along(at, RIGHT if abs(way.real) > 0.5 else UP) - other) < 0.01 for other in others):
            beyond = at + outwards * (1.5 + room / 2)
            spots.append(LabelSpot(beyond, normal, 1.0, (at, beyond + outwards * room / 2)))
    layout.note(caption, middle, -normal, [*spots, LabelSpot(middle, -normal, 1.0), LabelSpot(middle, -normal, 2.0)])


def diameter(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `diameter` item across its body, with the label on the line's continuation."""
    a, b = layout.points(item)
    way, canvas = unit(b - a), layout.canvas
    # Heads that would lie across the wall of a ring point at it from outside.
    is_walled = any(-_TAIL < wall < 0 for wall in layout.ring_walls((a + b) / 2, abs(b - a) / 2))
    inward = 1 if abs(b - a) > 2 * DIMENSION_HEAD.real + 1 and not is_walled else -1
    canvas.arrowhead(a, -inward * way)
    canvas.arrowhead(b, inward * way)
    tail = way * (_TAIL if inward < 0 else 0)
    canvas.draw(THIN, (a - tail, b + tail))
    ends = [(at, out, far) for far in (_TAIL, 7, 11, 16) for at, out in ((b, way), (a, -way))]
    spots = [LabelSpot(at + out * far, out, GAP, (at, at + out * far)) for at, out, far in ends]
    layout.note(("Ø", *item.caption) if item.caption else (), b, way, spots)


def angle(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw an `angle` item: one arrow from the first direction to the second, or two from outside if it is narrow."""
    [vertex], (start, end), canvas = layout.points(item), item.sweep, layout.canvas
    if start == end:
        return
    for radius in [max(layout.radius(item), _TAIL)] if "radius" in item.numbers else _ANGLE_RADII:
        first, last = _open_part(layout, vertex, radius, start, end)
        length = math.radians(abs(last - first)) * radius
        if length >= _ANGLE_ARC or (radius >= _OPEN_ANGLE_RADIUS and (first, last) == (start, end)):
            break
    for leg in (start, end):
        _extend(layout, vertex, vertex + heading(leg) * (radius + OVERSHOOT))
    ways = [heading(first + (last - first) * share) for share in (0.5, 0.3, 0.7)]
    spots = [LabelSpot(vertex + way * radius, way, gap) for gap in (GAP, 2, 3.5) for way in ways]
    if length > 1.5 * DIMENSION_HEAD.real:
        canvas.arrow(arc(vertex, radius, first, last), THIN, DIMENSION_HEAD)
    else:
        tail = math.copysign(math.degrees((_TAIL + 1) / radius), end - start)
        canvas.draw(THIN, arc(vertex, radius, first, last))
        for tip, back in ((last, last + tail), (first, first - tail)):
            canvas.arrow(path := arc(vertex, radius, back, tip), THIN, DIMENSION_HEAD)
            spots += around(path[0], path[0] - path[1], (GAP,))[:3]
    middle = vertex + ways[0] * radius
    layout.note(item.caption, middle, ways[0], [*spots, *around(middle, ways[0], (1.0, 2.0, 3.2))])


def _open_part(layout: FigureLayout, vertex: Point, radius: float, start: float, end: float) -> tuple[float, float]:
    """Return the first and last angle, in degrees, of the part of an angle's arc that no beam or bar covers.

    The arc runs round `vertex` from `start` to `end`, and beams or bars may lie along those two directions. The two
    angles returned are equal if the whole arc is covered.
    """

    def face(leg: float, other: float) -> float:
        inwards = heading(leg) * (1j if other > leg else -1j)
        depth = abs(layout.members.face(at := vertex + heading(leg) * radius, inwards) - at)
        covered = math.degrees(math.asin(depth / radius)) if NEAR < depth < radius else 0
        return leg + math.copysign(covered, other - leg)

    first, last = face(start, end), face(end, start)
    return (first, last) if (last - first) * (end - start) > 0 else (middle := (start + end) / 2, middle)
