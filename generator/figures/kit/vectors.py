"""Coordinate axes, and moments as double-headed vectors."""

from generator.figures.kit.board import DIMENSION_HEAD, OUTLINE, THIN, Board, Caption
from generator.figures.kit.outlines import unit
from templates.model.figure import Point

_MOMENT_HEAD = 2.6 + 0.85j


def axis(board: Board, caption: Caption, start: Point, tip: Point, side: Point = 0) -> None:
    """The label stands beyond the tip, or on one `side` of it."""
    board.arrow((start, tip), THIN, DIMENSION_HEAD)
    board.label(caption, tip, side or tip - start, gap=1 if side else 0.6)


def moment(board: Board, start: Point, tip: Point) -> None:
    """A vector by the right-hand rule. Its heads shrink if it is short, and a zero moment is left out."""
    if length := abs(tip - start):
        head, direction = _MOMENT_HEAD * min(1, length / (2.2 * _MOMENT_HEAD.real)), unit(tip - start)
        board.arrow((start, tip), OUTLINE, head)
        board.arrowhead(tip - direction * 0.85 * head.real, direction, head)
