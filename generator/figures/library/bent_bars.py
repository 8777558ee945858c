"""Clamped bars under bending and torsion. The axes are right-handed, with x running from the clamp to the free end."""

import math

from generator.figures.drawers import CodedDrawing, Scene
from generator.figures.kit.canvas import DARK, MEDIUM, THIN, Canvas
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, arc, circle, polygon, rectangle
from generator.figures.kit.pictorial import axonometric, bar, phantom_bar, wall
from generator.figures.kit.symbols import axis, moment
from templates.model.figure import Figure, Path, Point

_VIEW = axonometric(40, 19)
_STUB = 48.0


def _clamp_moments(canvas: Canvas, scene: Scene, outline: Path) -> None:
    """Draw the wall that clamps a bar, with the axes x, y, z and the moments T, M_y and M_z as vectors.

    The bar is transparent, so that they show through it. The y axis is horizontal and z points up.
    """
    wall(canvas, _VIEW, 13, 12)
    canvas.body(_VIEW.path(0, outline), fill=DARK)
    phantom_bar(canvas, _VIEW, outline, 0, _STUB)
    centre = _VIEW.at(0)
    for name, direction, length, beyond in (
        ("x", _VIEW.along, 26, 26),
        ("y", _VIEW.across, 32, 7),
        ("z", _VIEW.up, 24, 7),
    ):
        tip = centre + length * direction
        axis(canvas, scene.symbol(name), centre, tip + beyond * direction / abs(direction))
        moment(canvas, centre, tip)
    canvas.leader(scene.symbol("T"), _VIEW.at(18), _VIEW.at(18) - 3 + 14 * DOWN, dot=True)
    canvas.label(scene.symbol("M_y"), centre + 29.5 * _VIEW.across, UP, gap=2.2)
    canvas.label(scene.symbol("M_z"), centre + 21.5 * _VIEW.up, RIGHT, gap=2.2)


def _section(canvas: Canvas, scene: Scene, outline: Path, centre: Point, right: float, top: float) -> None:
    canvas.section(tuple(centre + point for point in outline), spacing=1.8)
    canvas.centre_lines(centre, right, top)
    for name, direction, half in (("y", RIGHT, right), ("z", UP, top)):
        axis(canvas, scene.symbol(name), centre + (half + 2) * direction, centre + (half + 7) * direction)


def _round_bar(scene: Scene) -> Figure:
    canvas, centre, radius = Canvas(), 80 + 3j, 12.0
    _clamp_moments(canvas, scene, circle(0, 6))
    _section(canvas, scene, circle(0, radius), centre, radius, radius)
    canvas.dimension(scene.symbol("D"), centre - radius, centre + radius, (radius + 8) * DOWN)
    return canvas.figure()


def _rectangular_bar(scene: Scene) -> Figure:
    longer = max(scene.number("n_b"), scene.number("n_h"))
    right, top = 15 * scene.number("n_b") / longer, 15 * scene.number("n_h") / longer
    outline = rectangle(-right, -top, right, top)
    canvas, symbol, centre = Canvas(), scene.symbol, complex(84 + right, 5)
    _clamp_moments(canvas, scene, tuple(point / 2 for point in outline))
    _section(canvas, scene, outline, centre, right, top)
    corner = centre - complex(right, top)
    width, height = [(symbol(side), " = ", symbol(f"n_{side}"), "·", symbol("a")) for side in "bh"]
    canvas.dimension(width, corner, corner + 2 * right, 8 * DOWN)
    canvas.dimension(height, corner, corner + 2 * top * UP, 6 * LEFT)
    return canvas.figure()


def _tube_with_arm(scene: Scene) -> Figure:
    """Return the figure of a clamped tube with an arm.

    Here y is along F_1 and z against F_2, so T, M_y and M_z are all positive.
    """
    length, arm, radius, boss, eye = 66.0, 33.0, 5.0, 7.0, 2.6
    canvas, symbol = Canvas(), scene.symbol
    wall(canvas, _VIEW, 13, 12)
    bar(canvas, _VIEW, circle(0, radius), 0, length - 2)
    tangent = math.degrees(math.acos((eye - boss) / arm))
    lever = polygon(*arc(0, boss, -tangent, tangent), *arc(-arm, eye, tangent, 360 - tangent))
    bar(canvas, _VIEW, lever, length - 2, length, bore=circle(0, 0.75 * radius))
    centre, tip = _VIEW.at(length), _VIEW.at(length, -arm)
    canvas.draw(MEDIUM, _VIEW.path(length, circle(0, radius)))
    canvas.dimension(symbol("L"), _VIEW.at(0, radius * UP), _VIEW.at(length, radius * UP), (18 - radius) * _VIEW.up)

    canvas.dot(tip, 0.6)
    canvas.arrow((tip, tip + 12 * DOWN))
    canvas.label(symbol("F_1"), tip + 10 * DOWN, LEFT, gap=1.8)
    canvas.arrow((_VIEW.at(length, boss + 21), _VIEW.at(length, boss)))
    canvas.label(symbol("F_2"), _VIEW.at(length, boss + 17), UP, gap=1.8)
    canvas.centre_line(tip, _VIEW.at(length, boss), beyond=0)

    line = length + 19
    canvas.centre_line(centre, _VIEW.at(line + 3), beyond=0)
    canvas.draw(THIN, (tip, _VIEW.at(line + 1.6, -arm)))
    canvas.dimension(symbol("a"), _VIEW.at(line), _VIEW.at(line, -arm), side=DOWN)
    origin = -7 - 22j
    for name, direction in (("x", 12 * _VIEW.along), ("y", -8 * _VIEW.up), ("z", 13 * _VIEW.across)):
        axis(canvas, symbol(name), origin, origin + direction, RIGHT)
    return canvas.figure()


DRAWINGS = {
    "clamp-moments-round": CodedDrawing((), _round_bar),
    "clamp-moments-rectangle": CodedDrawing(("n_b", "n_h"), _rectangular_bar),
    "tube-with-arm": CodedDrawing((), _tube_with_arm),
}
