"""Makes the combs that the networks learn from: written in, crossed out, printed and scanned in many ways."""

import argparse
import random
from pathlib import Path

import cv2
import numpy as np

from grader.intake.scan.handwriting.strips import CELL, HEIGHT, SIGNS, Grey, cut_strip
from grader.intake.scan.readings import PIXELS_PER_MM
from reference.exam.answer_page import CELL_HEIGHT, CELL_WIDTH
from training import glyphs
from training.pen_strokes import curve, draw_line
from training.scanner import scan

CELLS = 8
UNJUDGED = -100  # a label that training ignores
WIDTH, TALL = int(CELL_WIDTH * PIXELS_PER_MM), int(CELL_HEIGHT * PIXELS_PER_MM)
LEFT, TOP = 40, 20
_SHAPE = (TALL + 2 * TOP, CELLS * WIDTH + 2 * LEFT)
_PENS = {size: cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (size, size)) for size in range(1, 6)}
_GRID = np.stack(np.meshgrid(np.arange(-48, 48), np.arange(-48, 48)), axis=-1).astype(np.float32)
uniform, gauss, chance = random.uniform, random.gauss, random.random


class Hand:
    """One made-up writer's comb. Lengths are in pixels of a straightened page."""

    def __init__(self, sets: list[glyphs.Glyphs], shares: list[float], wobbles: list[np.ndarray]) -> None:
        self.sets, self.shares, self.wobbles = sets, shares, wobbles
        self.ink = np.zeros(_SHAPE, np.uint8)
        self.size = uniform(0.42, 0.95) * TALL
        self.slant = gauss(0.03, 0.13)
        self.pen = random.choices((1, 2, 3, 4, 5), (35, 35, 20, 8, 2))[0]
        self.stray = uniform(1, 7)
        self.middle = TOP + TALL / 2 + gauss(0.1, 0.22) * (TALL - self.size)
        self.signs = random.choices(("digit", "", ".", "-", "?"), (73, 11, 8, 4, 4), k=CELLS)
        if chance() < 0.12:  # so that the networks know paper with little or nothing on it
            start = random.randrange(CELLS + 2)
            self.signs = [sign if start <= at < start + 2 else "" for at, sign in enumerate(self.signs)]
        self.signs = [random.choice("01234567891479") if sign == "digit" else sign for sign in self.signs]
        self.labels = np.array([(SIGNS.index(sign), 0) for sign in self.signs], np.int8)

    def write(self) -> None:
        """Write the comb's signs into `ink`, and sometimes cross some of them out."""
        last_end = LEFT - 6.0
        for at, sign in enumerate(self.signs):
            edge = LEFT + at * WIDTH
            x = edge + WIDTH / 2 + max(-14, min(14, gauss(0, self.stray)))
            if sign == ".":
                self._separator(x if chance() < 0.6 else edge + uniform(2, WIDTH - 6), is_alone=True)
            elif sign == "-":
                self._minus(x, uniform(14, 48))
            elif sign == "?" and chance() < 0.35:
                self._crowd(edge + WIDTH / 2)
            elif sign:
                half = self._glyph(sign, x, WIDTH * uniform(0.8, 1.25))
                before = self.signs[at - 1] if at else "0"
                if sign != "?" and before.isdigit() and chance() < 0.16:
                    low, high = sorted((last_end + 3, x - half - 3))
                    self._separator(edge + gauss(0, 3) if chance() < 0.5 else uniform(max(low, edge - 20), high), False)
                    self.labels[at, 1] = 1
                elif sign != "?" and before in ("", "-") and x - half > edge + 14 and chance() < 0.1:
                    self._separator(uniform(edge + 7, x - half - 4), False)
                    self.labels[at, 1] = 1
                last_end = x + half
        if chance() < 0.2:
            self._cross_out()

    def _glyph(self, sign: str, x: float, widest: float) -> float:
        """Write a sign with its centre at `x`, and return half its width."""
        source = self.sets[-random.randint(1, 2)] if sign == "?" else random.choices(self.sets, self.shares)[0]
        glyph = random.choice(source[sign])
        if self.pen > 1 and glyph.mean() < 55:
            glyph = np.asarray(cv2.dilate(glyph, _PENS[min(self.pen, max(2, glyph.shape[0] // 11))]), np.uint8)
        height, width = max(glyph.shape[0] - 6, 8), max(glyph.shape[1] - 6, 2)
        tall = self.size * uniform(0.85, 1.12)
        up = tall / height
        across = min(up * np.exp(gauss(0, 0.16)), widest / width)
        up = min(up, across * 1.7)
        turn, slant = gauss(0, 0.07), self.slant + gauss(0, 0.08)
        back = np.array([[1 / across, slant / across, glyph.shape[1] / 2], [turn / up, 1 / up, glyph.shape[0] / 2]])
        where = cv2.transform(cv2.scaleAdd(random.choice(self.wobbles), tall * uniform(0, 0.05), _GRID), back)
        self._paste(cv2.remap(glyph, where, None, cv2.INTER_LINEAR), x, self.middle + gauss(0, self.stray * 0.7))
        return float(across * width / 2)

    def _paste(self, patch: np.ndarray, x: float, y: float) -> None:
        left, top = round(x - patch.shape[1] / 2), round(y - patch.shape[0] / 2)
        patch = patch[max(0, -top) :, max(0, -left) :]
        under = self.ink[max(0, top) :, max(0, left) :][: patch.shape[0], : patch.shape[1]]
        np.maximum(under, (patch[: len(under), : under.shape[1]] * uniform(0.7, 1)).astype(np.uint8), out=under)

    def _symbol(self, sign: str, x: float, y: float, width: float, height: float) -> None:
        glyph = random.choice(self.sets[-2][sign])[3:-3, 3:-3]
        self._paste(cv2.resize(glyph, (round(width), round(height)), interpolation=cv2.INTER_AREA), x, y)

    def _line(self, points: list[tuple[float, float]], *, is_smooth: bool = True) -> None:
        path = curve(np.array(points)) if is_smooth else np.array(points)
        draw_line(self.ink, path, max(1, self.pen + random.randint(-1, 1)), random.randint(190, 255))

    def _separator(self, x: float, is_alone: bool) -> None:
        y = self.middle + self.size / 2 + gauss(-2, 4) if chance() < 0.6 else TOP + TALL * uniform(0.68, 0.93)
        y = TOP + TALL * uniform(0.45, 0.7) if is_alone and chance() < 0.08 else min(y, TOP + TALL - 2)
        if chance() < 0.5:
            size = max(3.4, self.pen + 1.5) + random.expovariate(0.45)
            self._symbol(".", x, y, min(size * uniform(0.9, 1.25), 16), min(size * uniform(0.9, 1.25), 16))
        else:
            long = uniform(7, max(16, self.size * 0.42))
            lean, y = long * uniform(-0.1, 0.7) / 2, y - long * uniform(0, 0.5)
            self._line([(x + lean, y), (x + uniform(-0.5, 3), y + long / 2), (x - lean, y + long)])
            if chance() < 0.25:
                self._symbol(".", x + lean, y, uniform(4, 7), uniform(4, 7))

    def _minus(self, x: float, long: float) -> None:
        y, rise = self.middle + gauss(0, 6), gauss(0, 0.06) * long
        if chance() < 0.35:
            self._symbol("-", x, y, long, uniform(2.6, 7))
        else:
            self._line([(x - long / 2, y + rise), (x, y + gauss(0, 0.8)), (x + long / 2, y - rise)])

    def _crowd(self, x: float) -> None:
        self._glyph(random.choice("023456789"), x + 12, WIDTH * 0.45)
        if chance() < 0.4:
            self._minus(x - 16, uniform(12, 18))
        else:
            self._glyph(random.choice("0123456789"), x - 13, WIDTH * 0.45)

    def _cross_out(self) -> None:
        count = random.choice((1, 1, 1, 2, 3, 4, 6))
        first = random.randrange(CELLS - count + 1)
        left, right = LEFT + first * WIDTH + uniform(-8, 8), LEFT + (first + count) * WIDTH + uniform(-8, 8)
        reach = self.size * uniform(0.3, 0.6)
        top, bottom = self.middle - reach, self.middle + reach
        style = random.choice(("line", "line", "lines", "slant", "x", "each", "zigzag", "loops", "to and fro"))
        if style in ("line", "lines"):
            for _ in range(1 if style == "line" else random.randint(2, 4)):
                y = self.middle + gauss(0, self.size * 0.13)
                self._line([(x, y + gauss(0, 3)) for x in np.linspace(left, right, 3)])
        elif style in ("slant", "x"):
            for start, end in random.sample([(top, bottom), (bottom, top)], 1 + (style == "x")):
                self._line([(left, start), ((left + right) / 2, self.middle + gauss(0, 3)), (right, end)])
        elif style == "each":
            strokes = random.sample([(top, bottom), (bottom, top)], random.randint(1, 2))
            for x in LEFT + WIDTH * np.arange(first, first + count):
                for start, end in strokes:
                    self._line([(x + uniform(0, 9), start), (x + WIDTH - uniform(0, 9), end)])
        elif style == "to and fro":
            heights = np.linspace(top, bottom, random.randint(4, 14))
            self._line([((left, right)[at % 2], y + gauss(0, 3)) for at, y in enumerate(heights)], is_smooth=False)
        else:
            turns = np.arange(left, right + 6, uniform(3, 22))
            points = [(x + gauss(0, 4), (top, bottom)[at % 2] + gauss(0, 4)) for at, x in enumerate(turns)]
            self._line(points, is_smooth=style == "loops")
        for at in range(first, first + count):
            is_plain = self.signs[at] in ("", ".", "-") and count == 1 and style in ("line", "slant", "each")
            self.labels[at] = UNJUDGED if is_plain else SIGNS.index("?"), UNJUDGED
        self.labels[first + count : first + count + 1, 1] = UNJUDGED


def write_combs(sets: list[glyphs.Glyphs], shares: list[float], count: int, seed: int) -> tuple[Grey, np.ndarray]:
    """The strips and the labels of `count` made-up combs.

    The last two `sets` must be the symbols and the pen strokes, since only those have signs other than digits.
    """
    random.seed(seed)
    noise = np.random.default_rng(seed)
    coarse = (noise.normal(size=(size, size, 2)).astype(np.float32) for size in (3, 4, 5, 6) * 150)
    wobbles = [cv2.resize(field, _GRID.shape[:2], interpolation=cv2.INTER_CUBIC) for field in coarse]
    grain = noise.normal(size=(1000, 1500)).astype(np.float32)
    strips, labels = np.empty((count, HEIGHT, (CELLS + 1) * CELL), np.uint8), np.empty((count, CELLS, 2), np.int8)
    for index in range(count):
        hand = Hand(sets, shares, wobbles)
        hand.write()
        page = scan(hand.ink, [(LEFT + at * WIDTH, TOP, WIDTH, TALL) for at in range(CELLS)], grain)
        x, y = (at / PIXELS_PER_MM + max(-0.8, min(0.8, gauss(0, 0.28))) for at in (LEFT, TOP))
        strips[index] = cut_strip(page, [(x + at * CELL_WIDTH, y, CELL_WIDTH, CELL_HEIGHT) for at in range(CELLS)])
        labels[index] = hand.labels
    return strips, labels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("writers", "mnist", "symbols", "out"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--count", type=int, default=50_000)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    cv2.setNumThreads(1)
    sets = [
        glyphs.from_writers(given.writers),
        glyphs.from_mnist(given.mnist),
        glyphs.from_symbols(given.symbols),
        glyphs.from_strokes(np.random.default_rng(given.seed)),
    ]
    strips, labels = write_combs(sets, [33, 34, 13, 20], given.count, given.seed)
    np.savez(given.out, strips=strips, labels=labels)


if __name__ == "__main__":
    main()
