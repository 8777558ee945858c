"""The shafts of ISO 286 beside the window of allowed interference.

This is the one flat drawing in Python. It has a column for each shaft that the table holds at the given size, and a
figure in data can't loop over a table's rows.
"""

from generator.figures.drawers import CodedDrawing, Scene
from generator.figures.drawn.worked import number
from generator.figures.kit.board import (
    DIMENSION_HEAD,
    HIDDEN,
    LIGHT,
    MEDIUM,
    OUTLINE,
    SMALL_HEAD,
    THIN,
    Board,
    wall_edge,
)
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, rectangle
from reference.tables.iso286 import lower_deviations, right_fits, tolerance
from templates.model.figure import Figure, Style

_LINE_HEIGHT = 4.5
_COLUMN = 6.8
_CHOSEN = 0.35
_DOTTED = Style(THIN.width, (0.3, 0.7))


def _limits(board: Board, scene: Scene, floor: float, ceiling: float, scale: float, length: float) -> None:
    """The two ends of the window. Their labels part where they would meet each other or the zero."""
    symbol = scene.symbol
    limits = [(floor, (symbol("ES"), " + ", symbol("U_min"))), (ceiling, (symbol("U_max"),))]
    limits.sort(key=lambda limit: limit[0])
    middle = max(scale * (floor + ceiling) / 2, 1.5 * _LINE_HEIGHT)
    if floor < ceiling:
        board.body(rectangle(0, scale * floor, length, scale * ceiling), fill=LIGHT, edge=Style(0))
    for (deviation, caption), side in zip(limits, (-1, 1), strict=True):
        level = scale * deviation
        beside = max(middle + side * max(side * (level - middle), _LINE_HEIGHT / 2), _LINE_HEIGHT)
        board.draw(HIDDEN, (level * UP, complex(length, level)))
        board.label(number(1000 * deviation, scene.decimal, signed=True), beside * UP, LEFT, gap=1.2)
        board.label(caption, complex(length, beside), RIGHT)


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
    board, scale = Board(), height / top
    _limits(board, scene, floor, ceiling, scale, length)
    board.section(rectangle(1.8, 0, _COLUMN, scale * hole_zone), spacing=1.2, edge=wall_edge(scale * hole_zone))
    board.label(hole, (1.8 + _COLUMN) / 2 - 0.8j, DOWN)
    for column, (letter, lower) in enumerate(shafts.items()):
        x, low, high = _COLUMN * (column + 1.7), scale * lower, scale * (lower + shaft_zone)
        name = f"{letter}{grade:g}"
        if lower > top:
            board.draw(_DOTTED, (x, complex(x, height - 2)))
            board.arrow((complex(x, height - 2), complex(x, height + 2)), THIN, SMALL_HEAD)
        else:
            board.draw(_DOTTED, (x, complex(x, low)))
            zone = rectangle(x - 2.3, low, x + 2.3, high)
            if f"{hole}/{name}" in suitable:
                board.body(zone, fill=_CHOSEN)
                board.draw(OUTLINE, (x - 2.6 - 5.7j, x + 2.6 - 5.7j))
            else:
                board.body(zone, edge=THIN)
        board.label(name, x - 0.8j, DOWN)
    board.draw(OUTLINE, (0, length))
    board.arrow((0, (height + 2) * UP), MEDIUM, DIMENSION_HEAD)
    board.label("µm", (height + 2) * UP, UP)
    board.label("0", 0, LEFT, gap=1.2)
    return board.figure()


DRAWINGS = {
    "fit-window": CodedDrawing(("D_F", "hole", "shaft_grade", "U_min", "U_max"), _fit_window, choices=("hole",)),
}
