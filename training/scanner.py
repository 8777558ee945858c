"""What a printer, a pencil and a scanner do to a comb."""

import random

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.intake.scan.handwriting.strips import Grey

uniform, chance = random.uniform, random.random


def scan(ink: Grey, cells: list[tuple[int, int, int, int]], grain: NDArray[np.float32]) -> Grey:
    """A simulated scan of a comb with `ink` written in it.

    The cells are in pixels. `grain` is an array of standard normal noise, larger than the comb.
    """
    height, width = ink.shape

    def noise() -> NDArray[np.float32]:
        top, left = random.randrange(len(grain) - height), random.randrange(grain.shape[1] - width)
        return grain[top : top + height, left : left + width]

    is_black_and_white = chance() < 0.2
    darkness = uniform(0.75, 1.1) if is_black_and_white or chance() < 0.6 else uniform(0.2, 0.7)
    written = ink * np.float32(darkness / 255)
    if chance() < 0.35:
        written *= 1 + noise() * uniform(0.05, 0.3)
    page = cv2.multiply(1 - np.minimum(written, 1), _printed(ink.shape, cells), dtype=cv2.CV_32F)
    page = cv2.GaussianBlur(page, (7, 7), uniform(0.4, 1.1) if chance() < 0.8 else uniform(1.1, 1.8))
    page = cv2.convertScaleAbs(
        np.maximum(page + noise() * min(0.06, random.expovariate(55), darkness / 9), 0), alpha=255
    )
    scale = random.choice((0.74, 0.74, 0.98, 0.98, 1.2))
    page = cv2.resize(page, None, fx=scale, fy=scale)
    if is_black_and_white:
        # Writing that a scanner loses outright would teach the networks to guess.
        lightest = 255 - 0.5 * float(np.percentile(255 - page[::2, ::2], 99))
        page = cv2.threshold(page, max(uniform(130, 215), min(lightest + 15, 215)), 255, cv2.THRESH_BINARY)[1]
    elif chance() < 0.6:
        packed = cv2.imencode(".jpg", page, (cv2.IMWRITE_JPEG_QUALITY, random.randint(25, 90)))[1]
        page = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    return np.asarray(cv2.resize(page, (width, height)), np.uint8)


def _printed(shape: tuple[int, ...], cells: list[tuple[int, int, int, int]]) -> NDArray[np.float32]:
    """The share of light that the comb's lines, the print beside it and specks of dust let through."""
    printed = np.zeros(shape, np.uint8)
    darkness = random.choices((0, random.randint(40, 140), random.randint(140, 255)), (10, 70, 20))[0]
    thickness = random.choice((1, 2, 2, 2, 3))
    left, top, width, height = cells[0]
    right = left + len(cells) * width
    for x in range(left - thickness // 2, right + 1, width):
        printed[top : top + height, x : x + thickness] = darkness
    for y in (top - thickness // 2, top + height - thickness // 2):
        printed[y : y + thickness, left:right] = darkness
    if chance() < 0.15:  # a printer makes grey from dots
        printed[np.random.default_rng(random.getrandbits(32)).integers(0, 3, shape, np.uint8) == 0] = 0
    for x in (left - 46 - random.randint(0, 10), right + random.randint(2, 12)):
        if chance() < 0.5:
            text = random.choice(("10", "10", "=", ".1", "M", "kN"))
            cv2.putText(printed, text, (x, top + random.randint(40, 85)), cv2.FONT_HERSHEY_SIMPLEX, 1.1, 255, 2)
    for _ in range(random.choice((0, 0, 0, 1, 3, 8))):
        x, y = random.randrange(shape[1]), random.randrange(shape[0])
        size = random.choice((1, 1, 2, 2, 2, 3)) if y > top + height * 0.55 else random.randint(1, 4)
        printed[y : y + size, x : x + size] = random.randint(80, 255)
    return 1 - printed * np.float32(1 / 255)
