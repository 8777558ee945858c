"""Reading the boxes of one answer page: combs (printed rows of cells) for numbers and ids, and squares for choices.

A tick or a cross chooses an option, and filling the square cancels that choice.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Literal

import cv2
import numpy as np

from grader.intake.scan.handwriting.spelling import Meanings, Texts, as_exponent, as_id, as_number, read_cells, spell
from grader.intake.scan.handwriting.strips import Grey, cut, cut_strip, ink_in, ink_in_cells, longest_stroke
from grader.intake.scan.readings import PIXELS_PER_MM, BoxReading
from reference.exam.answer_page import Comb, Field, Rect

_LEAST, _MOST_CANDIDATES = 1e-6, 80
_DUST, _BIT_OF_A_SIGN, _STROKE = 1.2, 1.4, 2.0  # mm
_DUSTY = 100  # how many times likelier a comb with mere specks is to be empty than the networks say

_Square = Literal["empty", "ticked", "filled", "unclear"]

_SLACK = 0.75  # mm that a square may lie from its place
_INSET = 4  # pixels, clear of its blurred line
_AROUND = 11  # pixels in which a tick that missed it is looked for
_FAINTEST = 22  # grey levels below the paper
_SPECK, _TICK = 0.9, 1.6  # mm


def read_page(
    page: Grey, fields: Sequence[Field], id_comb: Comb | None
) -> tuple[dict[str, BoxReading], BoxReading | None]:
    """Return a pair: each box's reading by its label, and the reading of the student's id (None without `id_comb`).

    The page must be grey, straightened and evenly lit, at PIXELS_PER_MM.
    """
    boxes = {
        field.label: read_number(page, field.comb, field.correction)
        if field.comb
        else read_choice(page, field.choices or {})
        for field in fields
    }
    return boxes, read_id(page, id_comb) if id_comb else None


def read_number(page: Grey, comb: Comb, correction: Comb | None) -> BoxReading:
    """Return the reading of a number's box.

    Anything written in the `correction` row of cells replaces what is in the first row, `comb`.
    """
    texts = _with_exponent(page, correction) if correction else {"": 1.0}
    uncorrected = texts.pop("", 0.0)
    if uncorrected > _LEAST:
        for text, chance in _with_exponent(page, comb).items():
            texts[text] = texts.get(text, 0.0) + uncorrected * chance
    reading = _reading(texts, "it is crossed out, or is not one number with a sign to each cell")
    counting = filter(None, (correction, comb if uncorrected > 0.5 else None))
    is_blank = not reading.candidates[0][0]
    if not reading.doubt and any(_overflows(page, used) or (is_blank and _is_missed(page, used)) for used in counting):
        return BoxReading(reading.candidates, "there is writing outside its cells")
    return reading


def read_id(page: Grey, comb: Comb) -> BoxReading:
    """Return the reading of the row of cells for a student's id."""
    return _reading(_read(page, comb.cells, as_id), "it is crossed out, or has more than digits")


def _with_exponent(page: Grey, comb: Comb) -> Texts:
    numbers = _read(page, comb.cells, as_number)
    exponents = _read(page, comb.exponent, as_exponent) if comb.exponent else {"": 1.0}
    texts: Texts = defaultdict(float)
    for exponent, its_chance in exponents.items():
        for number, chance in numbers.items():
            if number or not exponent:
                texts[number + exponent] += chance * its_chance
    return texts


def _read(page: Grey, cells: Sequence[Rect], meanings: Callable[[str], Meanings]) -> Texts:
    found = ink_in_cells(page, cells)
    if not found.any():
        return {"": 1.0}
    texts = spell(read_cells(cut_strip(page, cells)), meanings)
    blank, longest = texts.get("", 0.0), longest_stroke(found)
    if longest > _STROKE:  # writing too faint for the networks must not be read as blank
        return texts | {"": blank * 0.1}
    if longest < _DUST:  # the networks learnt from combs that were seldom empty
        total = 1 + blank * (_DUSTY - 1)
        return {text: chance * (1 if text else _DUSTY) / total for text, chance in texts.items()}
    return texts


def _overflows(page: Grey, comb: Comb) -> bool:
    """Return whether there is writing above or below the printed "·10"."""
    x, y, width, height = comb.cells[-1]
    spaces = ((x + width + 1.5, top, 3.2, 2.6) for top in (y, y + height - 1.9))
    return any(longest_stroke(ink_in(page, space)) > _BIT_OF_A_SIGN for space in spaces)


def _is_missed(page: Grey, comb: Comb) -> bool:
    """Return whether there is writing in the narrow gap under a row of cells."""
    x, y, width, height = comb.cells[0]
    gap = x, y + height + 0.8, width * len(comb.cells), 1.0
    return longest_stroke(ink_in(page, gap)) > _BIT_OF_A_SIGN


def _reading(texts: Texts, why: str) -> BoxReading:
    best, *others = sorted(texts.items(), key=lambda pair: -pair[1])[:_MOST_CANDIDATES] or [("", 0.0)]
    candidates = (best, *(pair for pair in others if pair[1] >= _LEAST))
    if sum(texts.values()) > 0.5:
        return BoxReading(candidates)
    return BoxReading(candidates, why if best[0] or best[1] < 0.05 else "it holds something faint or stray")


def read_choice(page: Grey, choices: Mapping[str, Rect]) -> BoxReading:
    """Return the reading of a choice. `choices` has each option's square, by the option's name."""
    squares = {name: _square(page, rect) for name, rect in choices.items()}
    ticked, unclear, filled = (
        [name for name, square in squares.items() if square == state] for state in ("ticked", "unclear", "filled")
    )
    names = ticked + unclear or filled or [""]
    candidates = tuple((name, 1 / len(names)) for name in names)
    if len(ticked) > 1:
        return BoxReading(candidates, "more than one square is ticked")
    if unclear:
        return BoxReading(candidates, "a square is neither plainly ticked, filled nor empty")
    if filled and not ticked:
        return BoxReading(candidates, "a square is filled, which may choose it or take it back")
    if not ticked and any(_is_ringed(page, rect) for rect in choices.values()):
        return BoxReading(candidates, "there is writing beside the squares")
    return BoxReading(candidates)


def _square(page: Grey, rect: Rect) -> _Square:
    around = cut(page, rect, _SLACK + _AROUND / PIXELS_PER_MM)
    side = round(rect[2] * PIXELS_PER_MM)
    outline = np.pad(np.zeros((side - 2, side - 2), np.uint8), 2, constant_values=1)
    fits = cv2.matchTemplate(around[_AROUND:-_AROUND, _AROUND:-_AROUND], outline, cv2.TM_CCORR)
    _, _, (left, top), _ = cv2.minMaxLoc(fits)
    # Its label stands close on the right.
    near = around[top + 1 :, left + 1 :][: side + 2 * _AROUND, : side + _AROUND + _INSET]
    darkness = np.percentile(around, 70) - cv2.blur(near, (2, 2))
    within, lined = (slice(_AROUND + by, _AROUND + side - by) for by in (_INSET, -_INSET))
    dark, outside = darkness[within, within], darkness > _FAINTEST
    outside[lined, lined] = False
    length = longest_stroke(dark > _FAINTEST)
    if length < _SPECK:
        return "unclear" if longest_stroke(outside) > _SPECK else "empty"
    inked = dark > max(_FAINTEST, 0.45 * np.percentile(dark, 98))
    # Even a thick cross leaves room between its arms, and a scribble leaves none.
    clear = cv2.distanceTransform(np.pad(~inked, 1).astype(np.uint8), cv2.DIST_L2, 3).max() / PIXELS_PER_MM
    if inked.mean() > 0.75 or (inked.mean() > 0.5 and clear < 0.4):
        return "filled"
    return "ticked" if length > _TICK and inked.mean() < 0.55 and clear > 0.5 else "unclear"


def _is_ringed(page: Grey, rect: Rect) -> bool:
    """Return whether a stroke runs below the square or the start of its label. The question is printed above."""
    x, y, width, height = rect
    return longest_stroke(ink_in(page, (x - 1, y + height + 0.8, width + 9, 1.2))) > _TICK
