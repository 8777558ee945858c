"""A figure as SVG. It has no ids or classes, so any number of them can be in one page."""

import re
from functools import cache, lru_cache
from html import escape
from math import trunc

from templates.model.figure import FONT_SIZE, SUBSCRIPT_SCALE, Figure, Lettering, Point, Style
from templates.model.maths import marks

# Whole hundredths of a millimetre are quicker to write than decimals, and shorter.
_UNITS = 100.0
_PIXELS_PER_MM = 5
_ANCHORS = {"left": "", "center": ' text-anchor="middle"', "right": ' text-anchor="end"'}
# The adjustment brings a large fallback font, such as DejaVu Serif, down to the size of Times.
_FONT = (
    'font-family="Times New Roman,Liberation Serif,Times,serif" '
    f'font-size="{FONT_SIZE * _UNITS:.0f}" style="font-size-adjust:0.46"'
)
_SUBSCRIPT_DROP = round(0.2 * FONT_SIZE * _UNITS)
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def svg(figure: Figure) -> str:
    """Return a figure as a whole SVG document with a white background, a third larger on screen than on paper."""
    left, top = figure.corner.real, figure.corner.imag + figure.height
    labels = "".join(
        [
            f'<text x="{round((at.real - left) * _UNITS)}" y="{round((top - at.imag) * _UNITS)}"{_ANCHORS[align]}>'
            f"{_spans(text)}</text>"
            for text, at, align in figure.labels
        ]
    )
    ground = '<rect width="100%" height="100%" fill="#fff"/>'
    return _document(figure, f'{ground}{_shapes(figure)}<g fill="#000" {_FONT}>{labels}</g>')


def unlabelled_svg(figure: Figure) -> str:
    """Return a figure as SVG without its labels, for a typesetter that sets the labels in the document's font."""
    return _document(figure, _shapes(figure))


def _document(figure: Figure, content: str) -> str:
    width, height = figure.width, figure.height
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {round(width * _UNITS)} {round(height * _UNITS)}" '
        f'width="{width * _PIXELS_PER_MM:.1f}" height="{height * _PIXELS_PER_MM:.1f}">{content}</svg>'
    )


def _shapes(figure: Figure) -> str:
    pattern = []
    points: list[Point] = []
    for style, paths in figure.shapes:
        pattern.append(_opening(style))
        for path in paths:
            if path[0] == path[-1]:
                pattern.append(_moves(len(path) - 1) + "z")
                points += path[:-1]
            else:
                pattern.append(_moves(len(path)))
                points += path
        pattern.append('"/>')
    left, top = figure.corner.real, figure.corner.imag + figure.height
    numbers = [0.0] * (2 * len(points))
    numbers[::2] = [(point.real - left) * _UNITS for point in points]
    numbers[1::2] = [(top - point.imag) * _UNITS for point in points]
    return f'<g fill="none" stroke="#000" stroke-linejoin="round">{"".join(pattern) % tuple(map(trunc, numbers))}</g>'


@cache
def _moves(points: int) -> str:
    return "M%d %d" + " %d %d" * (points - 1)


@lru_cache(maxsize=64)
def _opening(style: Style) -> str:
    line = f'stroke-width="{style.width * _UNITS:.0f}"'
    if style.dashes:
        line += f' stroke-dasharray="{" ".join(f"{dash * _UNITS:.0f}" for dash in style.dashes)}"'
    else:
        line += ' stroke-linecap="round"'
    fill = "" if style.fill is None else f' fill="#{f"{round(style.fill * 255):02x}" * 3}"'
    return "<path " + (line if style.width else 'stroke="none"') + fill + ' d="'


@lru_cache(maxsize=1024)
def _spans(text: Lettering) -> str:
    spans = []
    back = ""
    for part in text:
        base, subscript = (part, "") if isinstance(part, str) else part
        slant = ' font-style="italic"' if not isinstance(part, str) and len(marks(base).letters) == 1 else ""
        if slant and base in "fjp":
            # In italics these letters overlap the character before them.
            base = "\N{HAIR SPACE}" + base
        spans.append(f"<tspan{back}{slant}>{_escaped(base)}</tspan>")
        back = f' dy="-{_SUBSCRIPT_DROP}"' if subscript else ""
        if subscript:
            spans.append(
                f'<tspan dy="{_SUBSCRIPT_DROP}" font-size="{SUBSCRIPT_SCALE:.0%}">{_escaped(subscript)}</tspan>'
            )
    return "".join(spans)


def _escaped(letters: str) -> str:
    return escape(_NOT_XML.sub(" ", letters))
