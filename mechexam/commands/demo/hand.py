"""Made-up handwriting: pen strokes through a few points, a little different each time."""

from collections.abc import Sequence
from typing import Protocol

import cv2
import numpy as np
from numpy.typing import NDArray

DPI = 200
PER_MM = DPI / 25.4
Ink = NDArray[np.float32]  # 0 is bare paper and 1 is black, at DPI
Points = NDArray[np.float64]  # rows of x and y, in millimetres

# A stroke is a run of "x,y", in units of a digit's height. It bends smoothly, except where a point is repeated.
# Where a sign has several forms, each writer keeps to one.
_FORMS = {
    "0": [".33,0 .07,.2 .02,.65 .27,1 .55,.75 .58,.25 .3,.02"],
    "1": ["0,.38 .32,0 .32,0 .31,.5 .3,1", ".1,0 .09,.5 .08,1"],
    "2": [".04,.22 .28,0 .54,.2 .36,.6 0,1 0,1 .3,.98 .62,.99"],
    "3": [".05,.12 .3,0 .52,.2 .22,.46 .22,.46 .56,.68 .34,.99 .02,.88"],
    "4": [".2,0 .02,.62 .02,.62 .64,.61 | .47,.25 .45,1", ".46,0 0,.68 0,.68 .64,.67 | .46,0 .45,1"],
    "5": [".12,0 .07,.44 .07,.44 .35,.38 .57,.66 .34,.99 .02,.88 | .12,.01 .58,0"],
    "6": [".48,0 .16,.26 .03,.72 .27,1 .55,.76 .35,.5 .06,.68"],
    "7": ["0,.02 .58,0 .58,0 .37,.5 .2,1 | .14,.53 .6,.51", "0,.02 .58,0 .58,0 .37,.5 .2,1"],
    "8": [".5,.12 .28,0 .07,.2 .3,.47 .55,.77 .29,1 .03,.78 .3,.47 .51,.16"],
    "9": [".53,.14 .3,0 .03,.24 .24,.48 .54,.16 .54,.16 .52,.7 .32,1 .05,.9"],
    ".": ["0,0 .04,.02 .02,.05 0,.01"],
    ",": [".09,0 .08,.14 0,.3"],
    "-": ["0,.02 .25,.01 .52,0"],
    "?": [".03,.2 .27,0 .52,.2 .27,.52 .26,.72 | .25,.96 .27,1"],
    "x": ["0,0 .35,.36 .7,.7 | .7,0 .34,.34 0,.72", "0,.4 .24,.74 .24,.74 .48,.3 .8,-.1"],
    "/": [".4,0 .2,.55 0,1.1"],
    "=": ["0,0 .5,0 | 0,.25 .52,.24"],
}


class Hand(Protocol):
    """One student's writing."""

    def glyph(self, sign: str) -> Ink:
        """A digit, one of ".,-?/=", or the tick "x", at its natural size and cut close to its ink."""

    def line(self, points: Points) -> Ink:
        """A free stroke, such as a crossing-out, cut close to its ink."""


class DrawnHand:
    """Made-up handwriting. The seed decides its slant, size, pressure and forms of digits."""

    def __init__(self, seed: int, *, pencil: bool = False) -> None:
        self._chance = chance = np.random.default_rng(seed)
        self.height = chance.uniform(4.6, 6.2)
        self.nib = chance.uniform(0.35, 0.55)
        self.pressure = chance.uniform(0.4, 0.55) if pencil else chance.uniform(0.7, 0.95)
        self._slant = chance.uniform(-0.08, 0.25)
        self._width = chance.uniform(0.85, 1.1)
        self._forms = {sign: forms[chance.integers(len(forms))] for sign, forms in _FORMS.items()}

    def glyph(self, sign: str) -> Ink:
        chance = self._chance
        size = self.height * chance.uniform(0.92, 1.08)
        shape = size * np.array([[self._width, 0], [-self._slant - chance.normal(0, 0.04), 1]])
        shake = 0.005 if sign in ".,-" else 0.018
        strokes = []
        for stroke in self._forms[sign].split("|"):
            names = stroke.split()
            moved = {name: np.array(name.split(","), float) + chance.normal(0, shake, 2) for name in names}
            strokes.append(_smooth(np.array([moved[name] for name in names]) @ shape))
        return self._drawn(strokes)

    def line(self, points: Points) -> Ink:
        return self._drawn([_smooth(points)])

    def _drawn(self, strokes: Sequence[Points]) -> Ink:
        finer = 4
        every = np.concatenate(strokes)
        corner = every.min(axis=0) - self.nib
        width, height = np.ceil((every.max(axis=0) + self.nib - corner) * PER_MM).astype(int)
        canvas = np.zeros((height * finer, width * finer), np.uint8)
        lines = [np.round((stroke - corner) * PER_MM * finer).astype(np.int32) for stroke in strokes]
        cv2.polylines(canvas, lines, False, (255,), round(self.nib * PER_MM * finer))
        ink = cv2.resize(canvas, (width, height), interpolation=cv2.INTER_AREA) / 255
        force = cv2.resize(self._chance.uniform(0.8, 1.05, (3, 3)), (width, height))
        return np.asarray(ink * force * self.pressure, np.float32)


def _smooth(points: Points) -> Points:
    """A Catmull-Rom spline."""
    padded = np.concatenate([points[:1], points, points[-1:]])
    a, b, c, d = (padded[start : len(padded) - 3 + start, None] for start in range(4))
    t = np.linspace(0, 1, 8)[:, None]
    curve = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2
    return np.asarray(np.where((b == c).all(axis=2, keepdims=True), b, curve).reshape(-1, 2))
