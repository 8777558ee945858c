"""A row of cells, cut from the page as the networks see it. Training cuts its rows with the same code."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.intake.scan.readings import PIXELS_PER_MM
from reference.exam.answer_page import Rect

Grey = NDArray[np.uint8]

# What a cell may hold, in the order of the networks' outputs. "?" is a letter, a crossing-out or two signs in one cell.
SIGNS = (*"0123456789", "", ".", "-", "?")
CELL, HEIGHT = 32, 56  # in pixels; a strip has half a cell more at each end
_ABOVE, _BELOW = 0.12, 0.18  # of a cell's height, since a comma hangs low
_BEYOND = 5  # pixels seen past each end, where print begins
_FAINTEST = 60


def cut(page: Grey, rect: Rect, margin: float = 0.0) -> Grey:
    x, y, width, height = rect
    left, top, right, bottom = (
        max(0, round(mm * PIXELS_PER_MM)) for mm in (x - margin, y - margin, x + width + margin, y + height + margin)
    )
    return page[top:bottom, left:right]


def cut_strip(page: Grey, cells: Sequence[Rect]) -> Grey:
    """Ink is bright on black, and pencil as bright as pen."""
    x, y, width, height = cells[0]
    count = len(cells)
    seen = cut(page, (x - width / 2, y - _ABOVE * height, (count + 1) * width, (1 + _ABOVE + _BELOW) * height))
    small = cv2.resize(seen, ((count + 1) * CELL, HEIGHT), interpolation=cv2.INTER_AREA)
    insides = small[10:44, CELL // 2 : -CELL // 2].reshape(-1, count, CELL)[:, :, 5:-5]
    paper = float(np.median(insides[::3, :, ::3]))
    darkest = max(paper - float(insides.min()), _FAINTEST)
    strip: Grey = np.clip((paper - small.astype(np.float32)) * (255 / darkest), 0, 255).astype(np.uint8)
    strip[:, : CELL // 2 - _BEYOND] = strip[:, _BEYOND - CELL // 2 :] = 0
    return strip
