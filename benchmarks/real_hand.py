"""Real digits, from sheets with a row of 64-pixel cells for each digit from 0 to 9, dark on white."""

from functools import cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from mechexam.commands.demo.filling_in import PER_MM, DrawnHand, Ink, Points

_CELL = 64


class RealHand:
    """One real writer's digits, with a size and a pressure from the seed. Other signs are drawn by the program."""

    def __init__(self, sheet: Path, seed: int, *, pencil: bool) -> None:
        self._digits, usual_height = _digits(sheet)
        self._chance, self._pencil = np.random.default_rng([seed, 1]), pencil
        self._drawn = DrawnHand(seed, pencil=pencil)
        self._drawn.height = self._chance.uniform(4.5, 6.8)
        self._drawn.nib = 0.07 * self._drawn.height
        self._scale = self._drawn.height * PER_MM / usual_height

    def glyph(self, sign: str) -> Ink:
        if not sign.isdigit():
            return self._grainy(self._drawn.glyph(sign))
        samples = self._digits[int(sign)]
        ink = cv2.resize(samples[self._chance.integers(len(samples))], None, fx=self._scale, fy=self._scale)
        return self._grainy(np.asarray(ink * self._drawn.pressure, np.float32))

    def line(self, points: Points) -> Ink:
        return self._grainy(self._drawn.line(points))

    def _grainy(self, ink: Ink) -> Ink:
        return (ink * self._chance.uniform(0.7, 1.2, ink.shape)).astype(np.float32) if self._pencil else ink


@cache
def _digits(sheet: Path) -> tuple[list[list[Ink]], float]:
    """All the samples of each digit on a sheet, however badly written, and their median height."""
    ink = 1 - np.asarray(Image.open(sheet).convert("L"), np.float32) / 255
    ink = (ink / np.percentile(ink[ink > 0.15], 90)).clip(0, 1).astype(np.float32)
    rows = ink.reshape(10, _CELL, -1, _CELL).swapaxes(1, 2)
    digits = [[_cut(cell) for cell in row if (cell > 0.3).sum() > 15] for row in rows]
    return digits, float(np.median([len(sample) for row in digits for sample in row]))


def _cut(cell: Ink) -> Ink:
    """The cell cropped to its digit. Dust is ignored, since it would put the digit off centre."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats((cell > 0.15).astype(np.uint8))
    areas = stats[1:, cv2.CC_STAT_AREA]
    rows, columns = np.nonzero(np.isin(labels, 1 + np.flatnonzero(areas >= 0.08 * areas.max())))
    return cell[max(rows.min() - 1, 0) : rows.max() + 2, max(columns.min() - 1, 0) : columns.max() + 2]
