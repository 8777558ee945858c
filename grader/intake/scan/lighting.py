"""Correcting uneven light, so that paper becomes white and pencil keeps its contrast."""

import cv2
import numpy as np

from grader.intake.scan.decoding import Grey

_WIDEST_INK_MM = 11  # anything dark that is wider both ways is a shadow
_DEEPEST_SHADOW = 0.2  # of the brightest paper
_PAGE_MM = 297
_MARGIN = 0.08  # of the shorter side: it has the paper's edge, staples and punched holes
_INK = 200  # fainter marks show through from the other side
_SPECK_MM, _LEAST_WRITING_MM = 1.5, 8


def evened(picture: Grey, pixels_per_mm: float | None = None) -> Grey:
    """Return the picture with white paper everywhere.

    Without `pixels_per_mm`, the picture is assumed to show one page.
    """
    height, width = picture.shape
    scale = pixels_per_mm or max(height, width) / _PAGE_MM
    step = max(1, round(scale / 2))
    small = shrunk(picture, step)
    reach = round(_WIDEST_INK_MM * scale / step) | 1
    # Closing, unlike a blur, keeps the edge of a shadow where it is.
    light = cv2.blur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8)), (3, 3))
    light = np.maximum(light, max(1, int(light.max() * _DEEPEST_SHADOW)))
    # It follows the brightest grain, so the paper is a little darker.
    paper = float(np.median(small[::5, ::5] / light[::5, ::5]))
    light = cv2.resize(light, (width, height), interpolation=cv2.INTER_LINEAR)
    return np.asarray(cv2.divide(picture, light, scale=255 / max(paper, 0.8)), np.uint8)


def shrunk(picture: Grey, factor: float) -> Grey:
    """Return the picture with its width and height divided by `factor`."""
    height, width = picture.shape
    size = max(1, round(width / factor)), max(1, round(height / factor))
    return np.asarray(cv2.resize(picture, size, interpolation=cv2.INTER_AREA), np.uint8)


def is_blank(picture: Grey) -> bool:
    """Return whether the picture shows an empty page. Dust and streaks do not count as writing."""
    small = shrunk(picture, max(1, round(max(picture.shape) / _PAGE_MM / 4)))
    if np.median(small[::4, ::4]) < 100:
        return False
    scale, margin = max(small.shape) / _PAGE_MM, round(min(small.shape) * _MARGIN)
    ink = (evened(small) < _INK)[margin : -margin or None, margin : -margin or None]
    _, _, marks, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8))
    sides = np.sort(marks[1:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]] / scale, axis=1)
    is_streak = (sides[:, 0] < _SPECK_MM) & (sides[:, 1] > _PAGE_MM / 2)
    return bool(sides[(sides[:, 1] > _SPECK_MM) & ~is_streak, 1].sum() < _LEAST_WRITING_MM)
