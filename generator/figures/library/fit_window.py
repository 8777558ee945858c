"""The shafts of ISO 286 beside the window of allowed interference.

This is the one flat drawing in Python. It has a column for each shaft that the table holds at the given size, and a
figure in data can't loop over a table's rows.
"""

from generator.figures.drawers import CodedDrawing, Scene
from generator.figures.drawn.evaluation import number
from generator.figures.kit.canvas import (
    DIMENSION_HEAD,
    HIDDEN,
    LIGHT,
    MEDIUM,
    OUTLINE,
    SMALL_HEAD,
    THIN,
    Canvas,
    wall_edge,
)
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, rectangle
from reference.tables.iso286 import lower_deviations, right_fits, tolerance
from templates.model.figure import Figure, Style

_LINE_HEIGHT = 4.5
_COLUMN = 6.8
_CHOSEN = 0.35
_DOTTED = Style(THIN.width, (0.3, 0.7))


def _limits(canvas: Canvas, scene: Scene, floor: float, ceiling: float, scale: float, length: float) -> None:
    """Draw the lowest and highest allowed deviation of a fit's shaft, ES + U_min and U_max, as labelled dashed lines.

    The band between them is shaded. The labels move apart where they would meet each other or the zero.
    """
    symbol = scene.symbol
    limits = [(floor, (symbol("ES"), " + ", symbol("U_min"))), (ceiling, (symbol("U_max"),))]
    limits.sort(key=lambda limit: limit[0])
    middle = max(scale * (floor + ceiling) / 2, 1.5 * _LINE_HEIGHT)
    if floor < ceiling:
        canvas.body(rectangle(0, scale * floor, length, scale * ceiling), fill=LIGHT, edge=Style(0))
    for (deviation, caption), side in zip(limits, (-1, 1), strict=True):
        level = scale * deviation
        beside = max(middle + side * max(side * (level - middle), _LINE_HEIGHT / 2), _LINE_HEIGHT)
        canvas.draw(HIDDEN, (level * UP, complex(length, level)))
        canvas.label(number(1000 * deviation, scene.decimal, signed=True), beside * UP, LEFT, gap=1.2)
        canvas.label(caption, complex(length, beside), RIGHT)


def _fit_window(scene: Scene) -> Figure:
    size, grade, hole = scene.number("D_F"), scene.number("shaft_grade"), str(scene.values["hole"])
    hole_zone, shaft_zone = tolerance(size, float(hole.removeprefix("H"))), tolerance(size, grade)
    floor, ceiling, shafts = hole_zone + scene.number("U_min"), scene.number("U_max"), lower_deviations(size)
    suitable = right_fits(size, hole, grade, scene.number("U_min"), ceiling)
    # The scale suits the window; shafts far above it only point off the top.
    height, length = 39.0, _COLUMN * (len(shafts) + 1.3)
    top = max(1.25 * floor, 1.25 * ceiling, min(shafts.values()) + shaft_zone)
    for lower in shafts.values():
        if lower <= top:
            top = max(top, lower + shaft_zone)
    canvas, scale = Canvas(), height / top
    _limits(canvas, scene, floor, ceiling, scale, length)
    canvas.section(rectangle(1.8, 0, _COLUMN, scale * hole_zone), spacing=1.2, edge=wall_edge(scale * hole_zone))
    canvas.label(hole, (1.8 + _COLUMN) / 2 - 0.8j, DOWN)
    for column, (letter, lower) in enumerate(shafts.items()):
        x, low, high = _COLUMN * (column + 1.7), scale * lower, scale * (lower + shaft_zone)
        name = f"{letter}{grade:g}"
        if lower > top:
            canvas.draw(_DOTTED, (x, complex(x, height - 2)))
            canvas.arrow((complex(x, height - 2), complex(x, height + 2)), THIN, SMALL_HEAD)
        else:
            canvas.draw(_DOTTED, (x, complex(x, low)))
            zone = rectangle(x - 2.3, low, x + 2.3, high)
            if f"{hole}/{name}" in suitable:
                canvas.body(zone, fill=_CHOSEN)
                canvas.draw(OUTLINE, (x - 2.6 - 5.7j, x + 2.6 - 5.7j))
            else:
                canvas.body(zone, edge=THIN)
        canvas.label(name, x - 0.8j, DOWN)
    canvas.draw(OUTLINE, (0, length))
    canvas.arrow((0, (height + 2) * UP), MEDIUM, DIMENSION_HEAD)
    canvas.label("µm", (height + 2) * UP, UP)
    canvas.label("0", 0, LEFT, gap=1.2)
    return canvas.figure()


DRAWINGS = {
    "fit-window": CodedDrawing(("D_F", "hole", "shaft_grade", "U_min", "U_max"), _fit_window, choices=("hole",)),
}
