"""An answer page's lines and codes: as SVG for Typst, and as PDF operators for LaTeX, where TikZ would be slow."""

import re
from functools import lru_cache
from string import ascii_lowercase

from templates.model.answer_sheet import Cells, Modules, PageInk, Stroke

_WIDTH, _HEIGHT = 205, 275  # mm: it contains all that is drawn, and fits inside both A4 and Letter


@lru_cache(maxsize=64)
def typst_ink(ink: PageInk) -> str:
    """Return the Typst call that draws an answer page's lines."""
    paths = "".join([*map(_svg_cells, ink.cells), *map(_svg_stroke, ink.strokes)])
    return f'#sheet-picture(0,0,{_WIDTH},{_HEIGHT},"0 0 {_WIDTH} {_HEIGHT}","<g fill=\'none\'>{paths}</g>");'


def typst_modules(modules: Modules) -> str:
    """Return the SVG path of a QR code's black modules (its small squares).

    It is one path, because separate shapes that touch show a thin line between them.
    """
    return "".join([_svg_row(y, row) for y, row in enumerate(modules)])


@lru_cache(maxsize=64)
def latex_ink(ink: PageInk) -> str:
    """Return the LaTeX command that draws an answer page's lines."""
    cells = ["\\sheetcells" + "".join(f"{{{round(number, 2):g}}}" for number in comb) for comb in ink.cells]
    return "\\sheetink{" + "\n".join([*cells, *map(_pdf_stroke, ink.strokes)]) + "}"


def latex_modules(modules: Modules) -> str:
    """Return a QR code as text, with three letters for each run of black modules (its small squares).

    The letters give the run's column, its row and its length, with a for 0.
    """
    return "".join([_lettered_row(y, row) for y, row in enumerate(modules)])


def _svg_cells(cells: Cells) -> str:
    x, y, width, height, number, line, grey = cells
    walls = "".join(f"M{x + index * width:g} {y:g}v{height:g}" for index in range(1, number))
    return f"<path d='M{x:g} {y:g}h{number * width:g}v{height:g}H{x:g}z{walls}' {_svg_pen(line, grey)}/>"


def _svg_stroke(stroke: Stroke) -> str:
    points = " ".join(map(_point, stroke.points))
    return f"<path d='M{points}' {_svg_pen(stroke.line, stroke.grey)} stroke-linecap='round' stroke-linejoin='round'/>"


def _svg_pen(line: float, grey: float) -> str:
    return f"stroke-width='{line:g}' stroke='#{f'{round(255 * grey):02x}' * 3}'"


def _pdf_stroke(stroke: Stroke) -> str:
    first, *others = map(_point, stroke.points)
    return f"1 J 1 j {stroke.line:g} w {stroke.grey:g} G {first} m {' l '.join(others)} l S"


def _point(point: complex) -> str:
    return f"{round(point.real, 2):g} {round(point.imag, 2):g}"


@lru_cache(maxsize=8192)
def _svg_row(y: int, row: int) -> str:
    return "".join([f"M{x} {y}h{length}v1H{x}z" for x, length in _runs(row)])


@lru_cache(maxsize=8192)
def _lettered_row(y: int, row: int) -> str:
    return "".join([ascii_lowercase[x] + ascii_lowercase[y] + ascii_lowercase[length] for x, length in _runs(row)])


def _runs(row: int) -> list[tuple[int, int]]:
    return [(run.start(), len(run[0])) for run in re.finditer("1+", f"{row:b}"[::-1])]
