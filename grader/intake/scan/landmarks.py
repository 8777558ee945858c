"""How far the printed combs and squares on a straightened page are from their correct positions."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.intake.scan.decoding import Grey
from grader.intake.scan.lighting import shrunk
from grader.intake.scan.readings import PIXELS_PER_MM
from reference.exam.answer_page import Comb, Field, Rect

ID = ""  # stands for the comb of the student's id among the fields' labels

_SCALE = 4  # pixels per mm, which is enough to place a line within 0.1 mm
_BORDER_MM = 1
_REACH_MM = 3  # less than half a cell, so that no comb is taken to lie a cell or a row away
_LINE_INK = 45  # handwriting counts for no more than a printed line
_LEAST_FIT = 0.38  # a correlation
_TEN = (2.25, 3.8, 2.75, 2.0)  # its ink, from the top right of its comb


class Landmark(NamedTuple):
    """A printed shape whose position is measured: half a comb, a square, or the "10" before an exponent."""

    label: str  # of its field
    cells: tuple[Rect, ...]
    is_ten: bool = False  # the "10" before an exponent, which is black and so outlasts the light lines

    @property
    def middle(self) -> tuple[float, float]:
        """The centre of the shape on the page, in mm."""
        left, top, right, bottom = bounds(self.cells)
        return (left + right) / 2, (top + bottom) / 2


def combs_of(field: Field) -> list[Comb]:
    """Return the box's rows of cells, for the answer and for a correction, as far as it has them."""
    return [comb for comb in (field.comb, field.correction) if comb]


def landmarks(fields: Sequence[Field], id_comb: Comb | None) -> Iterator[Landmark]:
    """Yield the printed shapes by which a page is aligned.

    Each half of a row of cells is one shape, so that a bend along the row can be measured.
    """
    combs = [(field.label, comb) for field in fields for comb in combs_of(field)]
    for label, comb in [*combs, (ID, id_comb)] if id_comb else combs:
        half = (len(comb.cells) + len(comb.exponent)) // 2
        yield Landmark(label, comb.cells[:half])
        yield Landmark(label, (*comb.cells[half:], *comb.exponent))
        if comb.exponent:
            x, y, width, _ = comb.cells[-1]
            yield Landmark(label, ((x + width + _TEN[0], y + _TEN[1], *_TEN[2:]),), is_ten=True)
    for field in fields:
        yield from (Landmark(field.label, (square,)) for square in (field.choices or {}).values())


def offsets(page: Grey, marks: Sequence[Landmark]) -> NDArray[np.float64]:
    """Return an array of how far right and down each landmark is from its position, in mm.

    A landmark that is not found or not needed has NaN.
    """
    ink = np.minimum(255 - shrunk(page, PIXELS_PER_MM / _SCALE), _LINE_INK).astype(np.uint8)
    found = np.array([(np.nan, np.nan) if mark.is_ten else _offset(ink, mark) for mark in marks]).reshape(-1, 2)
    combs = np.array([len(mark.cells) > 1 for mark in marks])
    tens = [index for index, mark in enumerate(marks) if mark.is_ten]
    if tens and (share := np.isfinite(found[combs, 0]).mean()) < 0.5:
        instead = np.array([_offset_of_ten(page, marks[index]) for index in tens])
        if np.isfinite(instead[:, 0]).mean() > 1.5 * share:
            found[combs], found[tens] = np.nan, instead
    return found


def bounds(cells: Sequence[Rect]) -> Rect:
    """Return the left, top, right and bottom edges of the rectangle around the cells."""
    lefts, tops, rights, bottoms = zip(*((x, y, x + w, y + h) for x, y, w, h in cells), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def _offset(ink: Grey, mark: Landmark) -> tuple[float, float]:
    left, top = (round((edge - _BORDER_MM) * _SCALE) for edge in bounds(mark.cells)[:2])
    lines = _drawn(tuple((x - left / _SCALE, y - top / _SCALE, w, h) for x, y, w, h in mark.cells))
    reach, (height, width) = _REACH_MM * _SCALE, lines.shape
    around = ink[top - reach : top + height + reach, left - reach : left + width + reach]
    fit = cv2.matchTemplate(around, lines, cv2.TM_CCOEFF_NORMED)
    _, best, _, (x, y) = cv2.minMaxLoc(fit)
    if best < _LEAST_FIT or not (0 < x < 2 * reach and 0 < y < 2 * reach):
        return np.nan, np.nan
    across, down = _peak(*fit[y, x - 1 : x + 2]), _peak(*fit[y - 1 : y + 2, x])
    # The long lines fit wherever a comb slides, so the short ones must stand out too.
    if best - np.median(fit[y]) < 0.06 or best - np.median(fit[:, x]) < 0.06:
        return np.nan, np.nan
    return (x + across - reach) / _SCALE, (y + down - reach) / _SCALE


def _offset_of_ten(page: Grey, mark: Landmark) -> tuple[float, float]:
    """Return how far right and down a printed "10" is from its position, in mm, or two NaNs if it is not found.

    It is found as a dark spot of its size, since its shape depends on the font.
    """
    left, top, right, bottom = (round(edge * PIXELS_PER_MM) for edge in bounds(mark.cells))
    border, reach = round(0.75 * PIXELS_PER_MM), _REACH_MM * PIXELS_PER_MM
    spot = np.pad(np.ones((bottom - top, right - left), np.float32), border)
    around = page[top - border - reach : bottom + border + reach, left - border - reach : right + border + reach]
    ink = cv2.GaussianBlur((around < 170).astype(np.float32), (0, 0), 0.3 * PIXELS_PER_MM)
    if ink.max() < 0.1:
        return np.nan, np.nan
    fit = cv2.matchTemplate(ink + _grain(ink.shape), spot, cv2.TM_CCOEFF_NORMED)
    _, best, _, (x, y) = cv2.minMaxLoc(fit)
    if best < 0.6 or not (0 < x < 2 * reach and 0 < y < 2 * reach):
        return np.nan, np.nan
    return (x - reach) / PIXELS_PER_MM, (y - reach) / PIXELS_PER_MM


def _grain(shape: tuple[int, ...]) -> NDArray[np.float32]:
    """Return a fine chequered pattern. Without it, the faintest speck on bare paper would correlate as well as ink."""
    return np.asarray(np.indices(shape).sum(axis=0) % 2 * 0.06, np.float32)


def _peak(before: float, at: float, after: float) -> float:
    """Return the position of the top of the parabola through three neighbouring values, relative to the middle one."""
    return float((after - before) / max(2 * (2 * at - before - after), 1e-9))


@lru_cache(maxsize=64)
def _drawn(cells: tuple[Rect, ...]) -> Grey:
    fine = 10
    *_, right, bottom = bounds(cells)
    size = [round((edge + _BORDER_MM) * _SCALE) * fine for edge in (bottom, right)]
    lines = np.zeros(size, np.uint8)
    for x, y, width, height in cells:
        left, top, right, bottom = (round(edge * _SCALE * fine) for edge in (x, y, x + width, y + height))
        cv2.rectangle(lines, (left, top), (right, bottom), 255, round(1.4 * fine))
    return shrunk(lines, fine)
