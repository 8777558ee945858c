"""The symbols of mechanics, which have a fixed size on paper: walls, supports, axes and moment vectors."""

from generator.figures.kit.canvas import DIMENSION_HEAD, MEDIUM, OUTLINE, THIN, Canvas, LabelText
from generator.figures.kit.outlines import circle, hatching, polygon, unit
from templates.model.figure import Point

WALL_DEPTH = 2.0
SUPPORT_DEPTH = 6.6
SUPPORT_HALF_WIDTH = 3.8
_MOMENT_HEAD = 2.6 + 0.85j


def wall(canvas: Canvas, a: Point, b: Point, side: Point) -> None:
    """Draw a wall from a to b. `side` is the unit vector towards its hatched side."""
    behind = side * WALL_DEPTH
    # Hatching must not run along a wall that stands at 45°.
    degrees = 45 if abs(side.real * side.imag) < 0.3 else 90
    canvas.draw(THIN, *hatching([polygon(a, b, b + behind, a + behind)], degrees, 1.1))
    canvas.draw(OUTLINE, (a, b))


def support(canvas: Canvas, at: Point, side: Point, *, rolls: bool) -> None:
    """Draw a pin or a roller. `side` is the unit vector from the held point towards the ground."""
    across, ground = side * 1j, at + side * (SUPPORT_DEPTH - WALL_DEPTH)
    base = ground - side * (1.3 if rolls else 0)
    canvas.body(polygon(at, base + 2.4 * across, base - 2.4 * across), edge=MEDIUM)
    if rolls:
        canvas.draw(THIN, *[circle((base + ground) / 2 + way * across, 0.55) for way in (-1.4, 1.4)])
    wall(canvas, ground - SUPPORT_HALF_WIDTH * across, ground + SUPPORT_HALF_WIDTH * across, side)
    canvas.body(circle(at, 0.7), edge=MEDIUM)


def axis(canvas: Canvas, caption: LabelText, start: Point, tip: Point, side: Point = 0) -> None:
    """Draw a coordinate axis. Its label stands beyond the tip, or on one `side` of the tip."""
    canvas.arrow((start, tip), THIN, DIMENSION_HEAD)
    canvas.label(caption, tip, side or tip - start, gap=1 if side else 0.6)


def moment(canvas: Canvas, start: Point, tip: Point) -> None:
    """Draw a moment as a double-headed vector. The heads shrink if it is short, and a zero moment is left out."""
    if length := abs(tip - start):
        head, direction = _MOMENT_HEAD * min(1, length / (2.2 * _MOMENT_HEAD.real)), unit(tip - start)
        canvas.arrow((start, tip), OUTLINE, head)
        canvas.arrowhead(tip - direction * 0.85 * head.real, direction, head)
