"""The instructions on the first answer page, with a drawn example of each."""

import textwrap
from collections.abc import Iterator
from itertools import pairwise

from reference.exam.answer_page import COMB_PEN, LEFT, RIGHT, TICK_PEN
from reference.language import Language
from templates.model.answer_sheet import Caption, Cells, Drawing, PageInk, Stroke
from templates.model.document import Text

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


def writing_example(language: Language) -> Drawing:
    """The instructions for the first answer page, with their drawn examples."""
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
    """The sign ·10, in the 6 mm after a comb. The dot is drawn, since a font's would take half the room."""
    dot = complex(left + 1.4, baseline - 0.95)
    return Stroke((dot, dot + 0.02), 0.45), Caption(Text(("10",)), left + 1.9, baseline, 3.05, 9)


def _written(signs: str, corner: complex, cell: complex) -> Iterator[Stroke]:
    for index, sign in enumerate(signs):
        for points in _SIGNS.get(sign, ()):
            start = corner + index * cell.real
            yield Stroke(tuple(start + point * cell.real / 10 for point in _rounded(_rounded(_rounded(points)))), _PEN)


def _rounded(points: tuple[complex, ...]) -> tuple[complex, ...]:
    """The points of a stroke with every corner cut off."""
    cuts = [point for a, b in pairwise(points) for point in (0.75 * a + 0.25 * b, 0.25 * a + 0.75 * b)]
    return points[0], *cuts[1:-1], points[-1]


def _arrow(start: float, end: float) -> tuple[tuple[complex, ...], ...]:
    return (start, end), (end - 1 - 0.7j, end, end - 1 + 0.7j)


def _two_lines(text: str, letters: int) -> list[str]:
    while len(lines := textwrap.wrap(text, letters)) > 2:
        letters += 1
    return lines
