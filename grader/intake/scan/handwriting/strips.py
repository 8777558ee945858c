"""The pixels in a row of cells: the strip that the networks read, and the ink that is found without reading it.

Training cuts its strips with the same code. The ink is a check on the networks, and lets them skip empty combs.
"""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.intake.scan.readings import PIXELS_PER_MM
from reference.exam.answer_page import Rect

Grey = NDArray[np.uint8]
Mask = NDArray[np.bool_]

# What a cell may hold, in the order of the networks' outputs. "?" is a letter, a crossing-out or two signs in one cell.
SIGNS = (*"0123456789", "", ".", "-", "?")
CELL, HEIGHT = 32, 56  # in pixels; a strip has half a cell more at each end
_ABOVE, _BELOW = 0.12, 0.18  # of a cell's height, since a comma hangs low
_BEYOND = 5  # pixels seen past each end, where print begins
_LEAST_CONTRAST = 60
_FAINTEST_INK = 14  # grey levels below the paper
_MOST_NOISE = 8
_OFF_THE_LINES = 1.0  # mm
_JOINED = np.ones((5, 5), np.uint8)


def cut(page: Grey, rect: Rect, margin: float = 0.0) -> Grey:
    """Return the part of the page inside a rectangle and a margin around it, both in mm."""
    x, y, width, height = rect
    left, top, right, bottom = (
        max(0, round(mm * PIXELS_PER_MM)) for mm in (x - margin, y - margin, x + width + margin, y + height + margin)
    )
    return page[top:bottom, left:right]


def cut_strip(page: Grey, cells: Sequence[Rect]) -> Grey:
    """Return the picture of a row of cells for the networks: ink is bright on black, and pencil is as bright as pen."""
    x, y, width, height = cells[0]
    count = len(cells)
    seen = cut(page, (x - width / 2, y - _ABOVE * height, (count + 1) * width, (1 + _ABOVE + _BELOW) * height))
    small = cv2.resize(seen, ((count + 1) * CELL, HEIGHT), interpolation=cv2.INTER_AREA)
    insides = small[10:44, CELL // 2 : -CELL // 2].reshape(-1, count, CELL)[:, :, 5:-5]
    paper = float(np.median(insides[::3, :, ::3]))
    darkest = max(paper - float(insides.min()), _LEAST_CONTRAST)
    strip: Grey = np.clip((paper - small.astype(np.float32)) * (255 / darkest), 0, 255).astype(np.uint8)
    strip[:, : CELL // 2 - _BEYOND] = strip[:, _BEYOND - CELL // 2 :] = 0
    return strip


def _darkness(part: Grey) -> NDArray[np.float32]:
    """Return how many grey levels each pixel is darker than the paper, minus an allowance for noise."""
    smooth = cv2.blur(part, (3, 3))
    levels = np.sort(smooth[::2, ::2], axis=None).astype(np.float32)
    middle, paper, lightest = (levels[len(levels) * eighths // 8] for eighths in (4, 5, 7))
    return np.asarray(paper - 3 * min(lightest - middle, _MOST_NOISE) - smooth, np.float32)


def ink_in_cells(page: Grey, cells: Sequence[Rect]) -> Mask:
    """Return a mask of the pixels with ink in a row of cells, without the cells' printed lines."""
    x, y, width, height = cells[0]
    dark = _darkness(cut(page, (x, y, width * len(cells), height)))
    across = (np.arange(dark.shape[1]) + 0.5) / PIXELS_PER_MM % width
    edge = round(_OFF_THE_LINES * PIXELS_PER_MM)
    ink: Mask = (dark[edge:-edge] > _FAINTEST_INK) & (across > _OFF_THE_LINES) & (across < width - _OFF_THE_LINES)
    return ink


def ink_in(page: Grey, rect: Rect) -> Mask:
    """Return a mask of the pixels with ink in a rectangle."""
    return _darkness(cut(page, rect)) > _FAINTEST_INK


def longest_stroke(ink: Mask) -> float:
    """Return the length of the longest stroke, in mm.

    A pencil line has gaps, so pieces that nearly touch count as one.
    """
    if not ink.any():
        return 0.0
    _, _, blots, _ = cv2.connectedComponentsWithStats(cv2.dilate(ink.astype(np.uint8), _JOINED))
    longest = blots[1:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]].max()
    return float(longest - len(_JOINED) + 1) / PIXELS_PER_MM
