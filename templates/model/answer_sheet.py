"""The answer pages of a paper that is to be scanned, as things to print at millimetres from the page's top left."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from templates.model.document import Text


class Cells(NamedTuple):
    """A row of closed cells, each of this width and height."""

    x: float
    y: float
    width: float
    height: float
    number: int
    line: float
    grey: float  # 0 is black, and 1 white


class Stroke(NamedTuple):
    """A line through some points."""

    points: tuple[complex, ...]  # x + iy
    line: float
    grey: float = 0.0


class PageInk(NamedTuple):
    """All the cells and lines of a drawing."""

    cells: tuple[Cells, ...] = ()
    strokes: tuple[Stroke, ...] = ()


class Caption(NamedTuple):
    """One line of text on the baseline `y`, shrunk if it is wider than the `width` that starts at `x`."""

    text: Text
    x: float
    y: float
    width: float
    points: float = 10
    align: Literal["left", "center", "right"] = "left"
    style: Literal["plain", "bold", "quiet"] = "plain"


class Drawing(NamedTuple):
    """The cells, lines and captions of one side of a sheet."""

    ink: PageInk
    captions: Sequence[Caption]


class Modules(tuple[int, ...]):
    """A QR code's rows from the top. The lowest bit is the leftmost module, and a set bit is black."""

    __slots__ = ()


class Code(NamedTuple):
    """A QR code at its place on the page."""

    x: float
    y: float
    size: float
    modules: Modules


class Side(NamedTuple):
    """One side of a sheet."""

    drawing: Drawing
    page_number: Caption  # without its text, since only the typesetter knows how many pages the paper has
    corners: Sequence[Code] = ()  # a back has none
    has_example: bool = False


class AnswerSheets(NamedTuple):
    """What scanning adds to one paper."""

    sides: Sequence[Side]  # fronts and backs by turns
    page_codes: Sequence[Code]  # for each page without corners, by its number; the first serves any past the last
