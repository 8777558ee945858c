"""Reading a choice. A tick or a cross chooses an option, and filling the square cancels that choice."""

from collections.abc import Mapping
from typing import Literal

import cv2
import numpy as np

from grader.intake.scan.handwriting.strips import Grey, cut, ink_in, longest_stroke
from grader.intake.scan.readings import PIXELS_PER_MM, BoxReading
from reference.exam.answer_page import Rect

_Square = Literal["empty", "ticked", "filled", "unclear"]

_SLACK = 0.75  # mm that a square may lie from its place
_INSET = 4  # pixels, clear of its blurred line
_AROUND = 11  # pixels in which a tick that missed it is looked for
_FAINTEST = 22  # grey levels below the paper
_SPECK, _STROKE = 0.9, 1.6  # mm


def read_choice(page: Grey, choices: Mapping[str, Rect]) -> BoxReading:
    """The reading of a choice. `choices` has each option's square, by the option's name."""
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
    return "ticked" if length > _STROKE and inked.mean() < 0.55 and clear > 0.5 else "unclear"


def _is_ringed(page: Grey, rect: Rect) -> bool:
    """Whether a stroke runs below the square or the start of its label. The question is printed above."""
    x, y, width, height = rect
    return longest_stroke(ink_in(page, (x - 1, y + height + 0.8, width + 9, 1.2))) > _STROKE
