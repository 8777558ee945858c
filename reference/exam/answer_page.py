"""Where everything lies on an answer page, in millimetres from its top left, and what its codes say.

We place it ourselves, inside what A4 and Letter have in common, so that it is the same from Typst and from LaTeX.
"""

import base64
import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Self

import msgspec

from reference.errors import Refusal
from reference.exam.parts import Part

Rect = tuple[float, float, float, float]  # x, y, width, height

CODE_SIZE = 12.0
# The top left, top right, bottom left and bottom right ones, which is how the codes number them.
CORNERS: tuple[Rect, ...] = tuple((x, y, CODE_SIZE, CODE_SIZE) for y in (10.0, 257.0) for x in (11.0, 187.0))
MARGIN_CODE: Rect = (6.0, 257.0, CODE_SIZE, CODE_SIZE)  # the one code of every other page, left of its text
LEAST_PAGE = (210.0, 279.0)
MOST_PAGES = 49  # with their backs, as many as a code can number
LEFT, RIGHT = 11.0, 199.0
BOX_LEFT = 35.0  # where a field's comb, squares or area start
FIRST_ROW, LATER_FIRST_ROW, LAST_LINE = 76.0, 40.0, 254.0  # above the first page's rows are the name and the example
CELL_WIDTH, CELL_HEIGHT = 6.5, 9.0
HEADING_HEIGHT = 7.0
COMB_PEN, TICK_PEN = (0.2, 0.6), (0.3, 0.0)  # a line's width, and its grey, where 1 is white

_CELLS, _ID_CELLS = 9, 14
_CORRECTION = 125.0
_TIMES_TEN = 6.0
_EXPONENT = (4.75, 7.0)
_ROW = 12.5
_TICK, _TICK_ROW = 5.0, 8.0
_LETTER = 2.1  # a generous width, since each typesetter has its own font

NO_CORNER = 9  # the one code of a page that is not an answer page
LAST_PAGE = 99
_FORM = re.compile(r"([A-Z2-7]{4})([A-Z0-9]{6})([0-9]{2})([0-39])")


class Comb(msgspec.Struct, frozen=True):
    """A row of cells for a number. One sign goes in each cell."""

    cells: tuple[Rect, ...]
    exponent: tuple[Rect, ...] = ()


class Field(msgspec.Struct, frozen=True, omit_defaults=True):
    """Where one part is answered: two combs for a number, a square for each option of a choice, or else an area."""

    problem: int  # its number in the exam, from 1
    part: str
    page: int  # among the paper's answer pages, from 1
    top: float
    unit: str = ""  # as it is printed beside the comb, in ASCII
    comb: Comb | None = None
    correction: Comb | None = None
    choices: dict[str, Rect] | None = None
    area: Rect | None = None  # for a text or a work area, which only a person reads

    @property
    def label(self) -> str:
        """The part's number and name, such as 1.tau_max."""
        return f"{self.problem}.{self.part}"

    @property
    def outline(self) -> Rect:
        """The rectangle (x, y, width, height), in mm, around the row of the answer page where one part is answered.

        It includes the printed symbol and unit.
        """
        rects = self.comb.cells if self.comb else [self.area] if self.area else (self.choices or {}).values()
        bottom = max(y + height for _, y, _, height in rects)
        return LEFT, self.top - 2, RIGHT - LEFT, bottom - self.top + 4


class AnswerPages(msgspec.Struct, frozen=True, omit_defaults=True):
    """The fields on all of one paper's answer pages. Papers that ask the same share them."""

    fields: tuple[Field, ...]
    id_comb: Comb | None = None  # on the first page of a nameless paper

    @property
    def count(self) -> int:
        """The number of answer pages."""
        return self.fields[-1].page


class Asked(NamedTuple):
    """What an answer page must hold for one part."""

    part: str
    unit: str
    options: Mapping[str, str]  # each choice's label, by its name; none for a number
    area: float = 0.0  # the height of the area for a text or a work area

    @classmethod
    def of(cls, part: Part, options: Mapping[str, str]) -> Self:
        """Return a description of what the answer page must hold for a part with these options."""
        return cls(part.name, part.input.unit.name, options, part.input.area)


def place_fields(problems: Sequence[Sequence[Asked]], *, nameless: bool) -> AnswerPages:
    """Return the answer pages for the parts of each problem. Room is left for a problem's heading on each page."""
    fields: list[Field] = []
    page, top = 1, FIRST_ROW
    for number, parts in enumerate(problems, 1):
        for index, asked in enumerate(parts):
            field = _field(number, asked, page, top + HEADING_HEIGHT * (index == 0))
            if _bottom(field) > LAST_LINE and fields:
                page += 1
                field = _field(number, asked, page, LATER_FIRST_ROW + HEADING_HEIGHT)
            if (excess := _bottom(field) - LAST_LINE) > 0 and field.area:
                cure = f"Make it at most {asked.area - excess:g} mm high, or turn scan off."
                raise Refusal(f"the work area of {field.label} doesn't fit on an answer page. {cure}")
            if excess > 0:
                raise Refusal(
                    f"the {len(asked.options)} options of {field.label} don't fit on an answer page. Offer fewer, "
                    "shorten their labels, or turn scan off."
                )
            if page > MOST_PAGES:
                raise Refusal(
                    f"a paper can have at most {MOST_PAGES} answer pages. Ask for fewer parts, or turn scan off."
                )
            fields.append(field)
            top = _bottom(field) + _ROW - CELL_HEIGHT
    id_comb = Comb(_cells(RIGHT - _ID_CELLS * CELL_WIDTH, 31.0, _ID_CELLS)) if nameless else None
    return AnswerPages(tuple(fields), id_comb)


def _field(problem: int, asked: Asked, page: int, top: float) -> Field:
    if asked.area:
        return Field(problem, asked.part, page, top, area=(BOX_LEFT, top + 5, RIGHT - BOX_LEFT, asked.area))
    if asked.options:
        return Field(problem, asked.part, page, top, choices=dict(_ticks(asked.options, top + 5)))  # under the label
    return Field(problem, asked.part, page, top, asked.unit, _comb(BOX_LEFT, top), _comb(_CORRECTION, top))


def _comb(left: float, top: float) -> Comb:
    width, height = _EXPONENT
    start = left + _CELLS * CELL_WIDTH + _TIMES_TEN
    return Comb(_cells(left, top, _CELLS), tuple((start + i * width, top - 1, width, height) for i in range(2)))


def _cells(left: float, top: float, count: int) -> tuple[Rect, ...]:
    return tuple((left + index * CELL_WIDTH, top, CELL_WIDTH, CELL_HEIGHT) for index in range(count))


def _ticks(options: Mapping[str, str], top: float) -> Iterator[tuple[str, Rect]]:
    """Yield each option's name and the square to tick for it, laid out in columns of one width.

    So a label's length says nothing about the answer, and no label runs into a square.
    """
    width = min(round(_TICK + 8 + _LETTER * max(map(len, options.values()))), RIGHT - BOX_LEFT)
    columns = int((RIGHT - BOX_LEFT) // width)
    for index, name in enumerate(options):
        yield name, (BOX_LEFT + index % columns * width, top + index // columns * _TICK_ROW, _TICK, _TICK)


def _bottom(field: Field) -> float:
    _, top, _, height = field.outline
    return max(top + height - 2, field.top + CELL_HEIGHT)


class PageCode(NamedTuple):
    """The contents of one QR code. Thirteen characters fit the smallest QR code, which survives a blurred photo."""

    layout: str  # names the exam and what its answer pages ask, and so changes with an edit to either
    paper: str  # the variant's code
    page: int  # with a corner, among the answer pages from 1; without, as printed on the page, or 0 if unknown
    corner: int  # an index into CORNERS, or NO_CORNER

    def __str__(self) -> str:
        return f"{self.layout}{self.paper}{self.page:02}{self.corner}"


def read_page_code(text: str) -> PageCode | None:
    """Return the page code in the text of a QR code, or None if the text is not one of ours."""
    match = _FORM.fullmatch(text)
    return PageCode(match[1], match[2], int(match[3]), int(match[4])) if match else None


def layout_tag(seed: int | str, pages: AnswerPages) -> str:
    """Return the four characters that name an exam's answer pages in their QR codes."""
    return base64.b32encode(hashlib.sha256(msgspec.json.encode([seed, pages])).digest()).decode()[:4]
