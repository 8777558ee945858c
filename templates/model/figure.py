"""A figure as plain geometry, in millimetres on paper with y upwards. Every writer draws it the same."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from templates.model.maths import Symbol, marks

# x + iy, so that adding, scaling and turning (by multiplying) need no vector class.
Point = complex
# Straight pieces from point to point. A path that ends where it starts is closed.
Path = tuple[Point, ...]
# Upright text and symbols on one line, such as ("2", Symbol("M", "0")).
Lettering = tuple[str | Symbol, ...]
Align = Literal["left", "center", "right"]

FONT_POINTS = 10
FONT_SIZE = FONT_POINTS * 25.4 / 72
SUBSCRIPT_SCALE = 0.7


class Style(NamedTuple):
    """How a shape is drawn: the width of its black line (0 for no line), its dashes and its fill.

    `dashes` are the lengths of the dashes and the gaps in turn. `fill` is a grey from 0 (black) to 1 (white).
    """

    width: float
    dashes: tuple[float, ...] = ()
    fill: float | None = None


class Shape(NamedTuple):
    """Paths drawn in one stroke. A filled path that runs against the one around it is a hole."""

    style: Style
    paths: tuple[Path, ...]


class Label(NamedTuple):
    """Level text whose baseline starts, is centred or ends at a point."""

    text: Lettering
    at: Point
    align: Align

    def corners(self) -> tuple[Point, Point]:
        """Return the lower left and upper right corners of a box that holds the text."""
        width, above, below = extent(self.text)
        left = self.at - width * {"left": 0.0, "center": 0.5, "right": 1.0}[self.align]
        return left - below * 1j, left + complex(width, above)


@dataclass(frozen=True, slots=True, eq=False)
class Figure:
    """A drawing of shapes and labels. Later shapes cover earlier ones, and labels lie on top.

    `corner` is the lower left one.
    """

    corner: Point
    width: float
    height: float
    shapes: tuple[Shape, ...]
    labels: tuple[Label, ...]


@lru_cache(maxsize=1024)
def extent(text: Lettering) -> tuple[float, float, float]:
    """Return a text's width, its height above the baseline and its depth below it, in millimetres.

    The sizes are generous, because each writer has its own font.
    """
    width, above, below = 0.0, 0.76, 0.25
    for part in text:
        if isinstance(part, str):
            width += _ems(part)
        else:
            # Italic letters lean out of their cell, and small type is cut wider.
            width += _ems(part.base) + 0.08 + 1.12 * SUBSCRIPT_SCALE * _ems(part.subscript)
            if marks(part.base).accent:
                above = 0.95
            if part.subscript:
                below = 0.4
    return width * FONT_SIZE, above * FONT_SIZE, below * FONT_SIZE


def _ems(letters: str) -> float:
    return sum(_em(letter) for letter in letters)


def _em(letter: str) -> float:
    if letter in " .,:;'il·":
        return 0.34
    if letter in "()[]Ijrt":
        return 0.45
    if letter in "MWЖМШЩЫЮ%—":
        return 1.08
    if letter.isupper() or letter in "mwжмфшщыю+−=<>≤≥×±":
        return 0.86
    return 0.57
