"""What is printed on a paper's answer pages: the boxes, their captions, the codes and the drawn instructions."""

import textwrap
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

from reference.exam.answer_page import (
    BOX_LEFT,
    COMB_PEN,
    CORNERS,
    LAST_PAGE,
    LEFT,
    MARGIN_CODE,
    NO_CORNER,
    RIGHT,
    TICK_PEN,
    AnswerPages,
    Comb,
    Field,
    PageCode,
    Rect,
)
from reference.language import Language
from templates.model.answer_sheet import AnswerSheets, Caption, Cells, Code, Drawing, Modules, PageInk, Side, Stroke
from templates.model.document import Box, Heading, Paper, Statement, Text
from templates.model.figure import extent
from templates.model.maths import Amount, Symbol
from templates.writers.notation import amount_text

_INNER_LEFT, _INNER_RIGHT = 27.0, 183.0  # between the corner codes
_CLEAR = 1.5  # between print and a comb or a square
_SMALLEST = 4.5  # points, by a generous estimate of the width: text that would have to shrink further is cut
_BASELINE = 5.8  # below the top of a comb
_FOOT = 264.0
MASK = 2  # any one is valid; trying all eight for the most even would take most of the time

_TOP, _ROW, _BOTTOM = 42.5, 55.0, 72.5
_CELL, _RAISED, _TICK = 4.6 + 6.4j, 3.4 + 5j, 4.0  # smaller than the real ones, so that nobody writes here
_PEN = 0.35
_LETTER = 1.42  # mm, on average, in the notes
# Each sign's strokes in a cell of 10 by 14, with y downwards. A stroke is rounded off at its inner points.
_SIGNS: dict[str, tuple[tuple[complex, ...], ...]] = {
    "0": ((5.4 + 2.6j, 2.8 + 3j, 2 + 10j, 4.6 + 12.2j, 7.4 + 10j, 7.9 + 3j, 5 + 2.5j),),
    "2": ((2.6 + 4.6j, 4 + 2.2j, 7.8 + 2.8j, 7.2 + 6.6j, 2.4 + 11.4j), (2.4 + 11.4j, 5 + 11.1j, 7.8 + 11.3j)),
    "3": ((2.8 + 3.4j, 6 + 1.9j, 8.2 + 4.6j, 4.6 + 6.7j), (4.6 + 6.7j, 8 + 7.2j, 7.4 + 11.2j, 4 + 12j, 2.3 + 10.5j)),
    "5": ((7.8 + 2.6j, 3.6 + 2.8j), (3.6 + 2.8j, 3 + 6.6j), (3 + 6.6j, 7.6 + 5.6j, 7.8 + 11j, 4 + 12j, 2.3 + 10.6j)),
    "6": ((7 + 2.5j, 3.6 + 3.6j, 2 + 10j, 4.8 + 12.2j, 8 + 10j, 6.6 + 6.4j, 2.8 + 8.2j),),
    "-": ((2.4 + 7.3j, 7.6 + 7j),),
    ".": ((4.8 + 11j, 5.4 + 10.8j, 5.4 + 11.6j, 4.6 + 11.5j, 4.9 + 10.9j),),
    ",": ((5.4 + 10.2j, 5.4 + 11.6j, 4.2 + 13j),),
}


def imprint(tag: str, paper: str, page: int) -> str:
    """Return the text on an answer page that lets a person read the page's code."""
    return f"{tag}/{paper}/{page}"


class SheetComposer:
    """Composes the answer pages of one exam's papers."""

    def __init__(self, heading: Heading, language: Language) -> None:
        self._heading = heading
        self._language = language
        self._words = {**language.tables["paper"], **language.tables["scan"]}

    @cached_property
    def example(self) -> Drawing:
        """The drawn instructions on the first answer page."""
        return writing_example(self._language)

    def sheets(self, paper: Paper, tag: str, pages: AnswerPages, edition: str) -> AnswerSheets:
        """Return the answer pages of one paper, with the QR codes for its other pages.

        Each answer page has a blank back, so that it can be torn off and scanned on one side, and no ink shows through.
        """
        sides = []
        for page in range(1, pages.count + 1):
            sides += [self._front(paper, tag, pages, page, edition), self._back(paper)]
        likely = min(len(sides) + 2 * len(paper.statements) + 2, LAST_PAGE)
        codes = [_code(MARGIN_CODE, PageCode(tag, paper.code, page, NO_CORNER)) for page in range(likely + 1)]
        return AnswerSheets(sides, codes)

    def _front(self, paper: Paper, tag: str, pages: AnswerPages, page: int, edition: str) -> Side:
        fields = [field for field in pages.fields if field.page == page]
        title = self._words["title"] + (f" {page}/{pages.count}" if pages.count > 1 else "")
        about = " · ".join(filter(None, (self._heading.course, *self._heading.facts)))
        id_comb = pages.id_comb if page == 1 else None
        captions = [
            Caption(Text((self._heading.title,)), _INNER_LEFT, 15, 112, 14, style="bold"),
            Caption(Text((about,)), _INNER_LEFT, 21, 112, 9),
            Caption(Text((title,)), 143, 15, _INNER_RIGHT - 143, 14, "right", "bold"),
            Caption(Text((f"{self._words['variant']} {paper.code}",)), 143, 21, _INNER_RIGHT - 143, 10, "right"),
            Caption(Text((f"{self._words['edition']} {edition}",)), 143, 24.6, _INNER_RIGHT - 143, 7, "right", "quiet"),
            *self._student(paper, id_comb),
            Caption(Text((imprint(tag, paper.code, page),)), _INNER_LEFT, _FOOT, 40, 8, style="quiet"),
            Caption(Text((self._words["keep-clear"],)), 69, _FOOT, 78, 8, "center", "quiet"),
        ]
        cells = [*(_comb_cells(id_comb) if id_comb else ())]
        strokes = [_rule(40 if id_comb else 37.5, id_comb.cells[0][0] - 5 if id_comb else RIGHT, 0.0)]
        for number in dict.fromkeys(field.problem for field in fields):
            statement, own = paper.statements[number - 1], [field for field in fields if field.problem == number]
            captions += self._problem_heading(statement, own)
            if own[0] is not fields[0]:
                strokes.append(_rule(own[0].top - 8, RIGHT, 0.35))
            for field, box in zip(
                (own_field for own_field in pages.fields if own_field.problem == number), statement.boxes, strict=True
            ):
                if field.page == page:
                    captions += (_number if field.comb else _label if field.area else _choice)(field, box)
                    cells += _field_cells(field)
                    strokes += [times_ten(_right(comb.cells[-1]), field.top + _BASELINE)[0] for comb in _combs(field)]
        corners = [_code(place, PageCode(tag, paper.code, page, corner)) for corner, place in enumerate(CORNERS)]
        drawing = Drawing(PageInk(tuple(cells), tuple(strokes)), list(map(_cut, captions)))
        return Side(drawing, Caption(Text(), 149, _FOOT, _INNER_RIGHT - 149, 8.5, "right"), corners, page == 1)

    def _back(self, paper: Paper) -> Side:
        """Return the reverse side of an answer page, with the student's name, the variant's code and a short note.

        This text lies behind the heading of the front side, where no answer is read from a scan.
        """
        who = " · ".join(filter(None, (paper.who, f"{self._words['variant']} {paper.code}")))
        captions = [
            Caption(Text((who,)), _INNER_LEFT, 15, 118, 8.5),
            Caption(Text((self._words["back"],)), _INNER_LEFT, 23, _INNER_RIGHT - _INNER_LEFT, 11, "center", "quiet"),
        ]
        return Side(Drawing(PageInk(), list(map(_cut, captions))), Caption(Text(), 149, 15, 34, 8.5, "right"))

    def _student(self, paper: Paper, id_comb: Comb | None) -> Iterator[Caption]:
        left = id_comb.cells[0][0] if id_comb else 143
        yield Caption(Text((self._words["name"],)), LEFT, 28.8, 80, 8, style="quiet")
        yield Caption(Text((self._words["id"],)), left, 28.8, RIGHT - left, 8, style="quiet")
        if paper.who:
            yield Caption(Text((paper.name,)), LEFT, 35, left - LEFT - 4, 13)
            yield Caption(Text((paper.student,)), left, 35, RIGHT - left, 13)

    def _problem_heading(self, statement: Statement, fields: Sequence[Field]) -> Iterator[Caption]:
        y = fields[0].top - 3.4
        yield Caption(Text((statement.heading,)), LEFT, y, 22, style="bold")
        yield Caption(Text((statement.title,)), 35, y, 87)
        if correction := next((field.correction for field in fields if field.correction), None):
            left = correction.cells[0][0]
            yield Caption(Text((self._words["correction"],)), left, y, RIGHT - left, 8.5, style="quiet")


def _number(field: Field, box: Box) -> Iterator[Caption]:
    assert field.comb and field.correction and box.symbol
    y = field.top + _BASELINE
    yield Caption(Text((f"{box.letter})",)), LEFT, y, 5)
    yield Caption(
        Text((Symbol(*map(_short, box.symbol)), " =")),
        LEFT + 5.5,
        y,
        field.comb.cells[0][0] - _CLEAR - LEFT - 5.5,
        11,
        "right",
    )
    for comb in (field.comb, field.correction):
        yield times_ten(_right(comb.cells[-1]), y)[1]
    if box.unit:
        left = _right(field.comb.exponent[-1]) + _CLEAR
        yield Caption(Text((box.unit,)), left, y, field.correction.cells[0][0] - _CLEAR - left)


def _label(field: Field, box: Box) -> Iterator[Caption]:
    yield Caption(Text((f"{box.letter})",)), LEFT, field.top + 2.2, 5)
    yield Caption(box.label, BOX_LEFT, field.top + 2.2, RIGHT - BOX_LEFT)


def _choice(field: Field, box: Box) -> Iterator[Caption]:
    yield from _label(field, box)
    squares = list((field.choices or {}).values())
    end = min((x for x, *_ in squares if x > BOX_LEFT), default=RIGHT + _CLEAR)
    for square, label in zip(squares, box.options, strict=True):
        yield Caption(Text((label,)), _right(square) + _CLEAR, square[1] + 3.7, end - _right(squares[0]) - 2 * _CLEAR)


def _combs(field: Field) -> list[Comb]:
    return [comb for comb in (field.comb, field.correction) if comb]


def _field_cells(field: Field) -> Iterator[Cells]:
    for comb in _combs(field):
        yield from _comb_cells(comb)
    for square in (field.choices or {}).values():
        yield Cells(*square, 1, *TICK_PEN)
    if field.area:
        yield Cells(*field.area, 1, *COMB_PEN)


def _comb_cells(comb: Comb) -> list[Cells]:
    return [Cells(*row[0], len(row), *COMB_PEN) for row in (comb.cells, comb.exponent) if row]


def _rule(y: float, right: float, grey: float) -> Stroke:
    return Stroke((complex(LEFT, y), complex(right, y)), 0.15, grey)


def _code(place: Rect, code: PageCode) -> Code:
    return Code(*place[:3], modules_of(code))


def _right(rect: Rect) -> float:
    return rect[0] + rect[2]


def _short(name: str) -> str:
    return name if len(name) <= 12 else name[:11] + "…"


def _cut(caption: Caption) -> Caption:
    """Return the caption, shortened if the typesetter would have to shrink it until nobody could read it."""
    room = caption.width * 10 / _SMALLEST
    kept: list[str | Symbol | Amount] = []
    for piece in caption.text:
        width = extent((amount_text(piece) if isinstance(piece, Amount) else piece,))[0]
        if width > room and (kept or isinstance(piece, str)) and piece != " =":
            start = piece[: int(len(piece) * room / width)].rstrip() if isinstance(piece, str) else ""
            return caption._replace(text=Text((*kept, start + "…")))
        kept.append(piece)
        room = max(room - width, 0)
    return caption


def modules_of(code: PageCode) -> Modules:
    """Return the QR code that identifies a page, as rows of modules (its small squares).

    Under one mask a QR code is linear in its bits, and the page and the corner share no bit with the rest. So each
    paper needs one encoding, and not one for each of its codes.
    """
    paper = _encoded(code._replace(page=0, corner=0))
    place, neither = _encoded(code._replace(layout="0000", paper="000000")), _encoded(PageCode("0000", "000000", 0, 0))
    return Modules(a ^ b ^ c for a, b, c in zip(paper, place, neither, strict=True))


@lru_cache(maxsize=1024)
def _encoded(code: PageCode) -> tuple[int, ...]:
    import segno

    symbol = segno.make_qr(str(code), version=1, error="Q", mode="alphanumeric", mask=MASK, boost_error=False)
    return tuple(sum(module << x for x, module in enumerate(row)) for row in symbol.matrix)


def writing_example(language: Language) -> Drawing:
    """Return the instructions for the first answer page, with their drawn examples."""
    words, mark = language.tables["scan"], language.decimal
    rows = [(14.0, f"-26{mark}5 "), (56.0, f"3{mark}05"), (101.0, f"52{mark}3"), (127.0, f"25{mark}3")]
    raised = complex(80.4, _ROW - 0.8)
    cells = [Cells(x, _ROW, _CELL.real, _CELL.imag, len(signs), *COMB_PEN) for x, signs in rows]
    cells.append(Cells(raised.real, raised.imag, _RAISED.real, _RAISED.imag, 2, *COMB_PEN))
    strokes = [stroke for x, signs in rows for stroke in _written(signs, complex(x, _ROW), _CELL)]
    strokes += _written("6", raised, _RAISED)
    dot, ten = times_ten(74.4, _ROW + 4.8)
    strokes.append(dot)
    middle = (_ROW + _CELL.imag / 2) * 1j
    strokes += [Stroke((100.4 + middle + dy + 0.5j, 120 + middle + dy - 0.3j), _PEN) for dy in (-0.5j, 0.5j)]
    strokes += [Stroke(tuple(middle + point for point in line), 0.2) for line in _arrow(121.3, 125.3)]

    ticks = [complex(x, _ROW + 1.2) for x in (158.0, 177.0)]
    cells += [Cells(at.real, at.imag, _TICK, _TICK, 1, *TICK_PEN) for at in ticks]
    strokes += [
        Stroke((ticks[0] + a, ticks[0] + b), _PEN) for a, b in ((0.7 + 0.6j, 3.4 + 3.4j), (3.4 + 0.6j, 0.6 + 3.5j))
    ]
    strokes.append(Stroke(tuple(ticks[1] + complex(0.4 + 0.29 * n, 3.55 if n % 2 else 0.45) for n in range(12)), 0.65))
    frame = (complex(LEFT, _TOP), complex(RIGHT, _TOP), complex(RIGHT, _BOTTOM), complex(LEFT, _BOTTOM))
    strokes.append(Stroke((*frame, frame[0]), 0.2, 0.35))

    captions = [
        Caption(Text((words["only-here"],)), 14, _TOP + 4.8, 182, 9.5, style="bold"),
        Caption(Text((words["how"],)), 14, _TOP + 9.1, 182, 9),
        ten,
    ]
    for at, choice in zip(ticks, ("yes", "no"), strict=True):
        captions.append(Caption(Text((language.tables["choices"][choice],)), at.real + 5.5, at.imag + 3, 12, 9))
    for name, x, width in (("signs", 14, 39), ("power", 56, 42), ("correct", 101, 54), ("tick", 158, 39)):
        lines = _two_lines(words[name], round(width / _LETTER))
        captions += [Caption(Text((line,)), x, _ROW + 10.8 + 3.5 * n, width, 8) for n, line in enumerate(lines)]
    return Drawing(PageInk(tuple(cells), tuple(strokes)), captions)


def times_ten(left: float, baseline: float) -> tuple[Stroke, Caption]:
    """Return the sign ·10 as a pair: the stroke of its dot, and the caption "10".

    It fills the 6 mm after a comb (a row of cells for digits). The dot is drawn, since a font's would take half the
    room.
    """
    dot = complex(left + 1.4, baseline - 0.95)
    return Stroke((dot, dot + 0.02), 0.45), Caption(Text(("10",)), left + 1.9, baseline, 3.05, 9)


def _written(signs: str, corner: complex, cell: complex) -> Iterator[Stroke]:
    for index, sign in enumerate(signs):
        for points in _SIGNS.get(sign, ()):
            start = corner + index * cell.real
            yield Stroke(tuple(start + point * cell.real / 10 for point in _rounded(_rounded(_rounded(points)))), _PEN)


def _rounded(points: tuple[complex, ...]) -> tuple[complex, ...]:
    """Return the points of a stroke with every corner cut off, so that it looks rounder."""
    cuts = [point for a, b in pairwise(points) for point in (0.75 * a + 0.25 * b, 0.25 * a + 0.75 * b)]
    return points[0], *cuts[1:-1], points[-1]


def _arrow(start: float, end: float) -> tuple[tuple[complex, ...], ...]:
    return (start, end), (end - 1 - 0.7j, end, end - 1 + 0.7j)


def _two_lines(text: str, letters: int) -> list[str]:
    while len(lines := textwrap.wrap(text, letters)) > 2:
        letters += 1
    return lines
