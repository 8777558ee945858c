"""Finding ink without reading it, as a check on the networks and to spare them empty combs."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.intake.scan.handwriting.strips import Grey, cut
from grader.intake.scan.readings import PIXELS_PER_MM
from reference.exam.answer_page import Rect

Mask = NDArray[np.bool_]

_FAINTEST = 14  # grey levels below the paper
_MOST_NOISE = 8
_OFF_THE_LINES = 1.0  # mm
_JOINED = np.ones((5, 5), np.uint8)


def darkness(part: Grey) -> NDArray[np.float32]:
    """How far below the paper each pixel is, less what noise would explain."""
    smooth = cv2.blur(part, (3, 3))
    levels = np.sort(smooth[::2, ::2], axis=None).astype(np.float32)
    middle, paper, lightest = (levels[len(levels) * eighths // 8] for eighths in (4, 5, 7))
    return np.asarray(paper - 3 * min(lightest - middle, _MOST_NOISE) - smooth, np.float32)


def inside(page: Grey, cells: Sequence[Rect]) -> Mask:
    """The ink in a row of cells, clear of their lines."""
    x, y, width, height = cells[0]
    dark = darkness(cut(page, (x, y, width * len(cells), height)))
    across = (np.arange(dark.shape[1]) + 0.5) / PIXELS_PER_MM % width
    edge = round(_OFF_THE_LINES * PIXELS_PER_MM)
    ink: Mask = (dark[edge:-edge] > _FAINTEST) & (across > _OFF_THE_LINES) & (across < width - _OFF_THE_LINES)
    return ink


def anywhere(page: Grey, rect: Rect) -> Mask:
    return darkness(cut(page, rect)) > _FAINTEST


def longest_stroke(ink: Mask) -> float:
    """In millimetres. Pencil breaks up, so bits that nearly touch count as one."""
    if not ink.any():
        return 0.0
    _, _, blots, _ = cv2.connectedComponentsWithStats(cv2.dilate(ink.astype(np.uint8), _JOINED))
    longest = blots[1:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]].max()
    return float(longest - len(_JOINED) + 1) / PIXELS_PER_MM
