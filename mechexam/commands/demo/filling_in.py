"""Made-up handwriting on a build's printed pages, placed by exams.pdf and layout.json. It needs the extra `scan`.

printed = Printed(Path("build"))
answers = {"1.J_t": "1.53e5", "1.tau_max": Entry("382,7", crossed_out="38", squeezed=True), "3.below_limit": "yes"}
pages = printed.filled_in(printed.codes[0], answers, DrawnHand(1))
save_pile((Scanner(upside_down=True).scan(page) for page in pages), Path("pile.pdf"))
"""

import json
import zlib
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import cv2
import numpy as np
from numpy.typing import NDArray
from pypdfium2 import PdfDocument

from generator.exports.typesetter import PDFIUM_LOCK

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

Page = NDArray[np.uint8]  # grey, at DPI until it is scanned
Rect = Sequence[float]
_DECIMAL_SEPARATORS = ".,"


class Hand(Protocol):
    """One student's writing."""

    def glyph(self, sign: str) -> Ink:
        """Return the ink of one handwritten sign, at its natural size and with the margins cut off.

        The sign is a digit, one of ".,-?/=", or the tick "x".
        """

    def line(self, points: Points) -> Ink:
        """Return the ink of a free stroke through `points`, such as a crossing-out, with the margins cut off."""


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
    """Return the points of a smooth curve (a Catmull-Rom spline) through `points`."""
    padded = np.concatenate([points[:1], points, points[-1:]])
    a, b, c, d = (padded[start : len(padded) - 3 + start, None] for start in range(4))
    t = np.linspace(0, 1, 8)[:, None]
    curve = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2
    return np.asarray(np.where((b == c).all(axis=2, keepdims=True), b, curve).reshape(-1, 2))


class Entry(NamedTuple):
    """What a student writes for one part."""

    text: str  # "-382,7", "2.07e5" or an option's name
    crossed_out: str = ""  # a first try, which sends `text` to the correction comb; or a tick that is taken back
    squeezed: bool = False  # the decimal separator sits on the line between two cells
    first_cell: int = 0
    stray: float = 0.3  # how far signs lie from the middle of their cells: the standard deviation, in millimetres


class Printed:
    """The printed papers of a build folder."""

    def __init__(self, build: Path) -> None:
        self._pdf = (build / "exams.pdf").read_bytes()  # in memory, since Windows can't replace an open file
        layout = json.loads((build / "layout.json").read_bytes())
        self.papers: dict[str, Any] = {paper["code"]: paper for paper in layout["papers"]}
        self.codes = list(self.papers)

    def page(self, number: int) -> Page:
        """Return the picture of one page as it comes from the printer. `number` counts through exams.pdf from 1."""
        with (
            PDFIUM_LOCK,
            closing(PdfDocument(self._pdf)) as document,
            closing(document[number - 1].render(scale=DPI / 72, grayscale=True)) as bitmap,
        ):
            return np.array(bitmap.to_numpy().squeeze())

    def filled_in(self, code: str, answers: Mapping[str, str | Entry], hand: Hand, student_id: str = "") -> list[Page]:
        """Return the pictures of one paper's answer pages, with `answers` written in.

        `student_id` is written on a nameless paper.
        """
        paper = self.papers[code]
        boxes = {box["part"]: box for box in paper["boxes"]}
        numbers = sorted({box["page"] for box in boxes.values()})
        pens = {number: Pen(self.page(number), hand, zlib.crc32(f"{code}{number}".encode())) for number in numbers}
        for part, answer in answers.items():
            pens[boxes[part]["page"]].answer(boxes[part], Entry(answer) if isinstance(answer, str) else answer)
        if student_id:
            pens[numbers[0]].write(paper["id"], Entry(student_id))
        return [pen.page for pen in pens.values()]


class Pen:
    """Writes on a page, in place. Positions are in millimetres."""

    def __init__(self, page: Page, hand: Hand, seed: int = 0) -> None:
        self.page, self._hand, self._chance = page, hand, np.random.default_rng(seed)

    def answer(self, box: Mapping[str, Any], entry: Entry) -> None:
        """Write a number into a box, or tick one of its squares."""
        if "choices" in box:
            if entry.crossed_out:
                self._zigzag(box["choices"][entry.crossed_out], 0.2)
            if entry.text:
                x, y, width, height = box["choices"][entry.text]
                self._put(self._hand.glyph("x"), *self._chance.normal((x + width / 2, y + height / 2), entry.stray))
        elif entry.crossed_out:
            self.cross_out(self.write(box, entry._replace(text=entry.crossed_out)))
            self.write(box["correction"], entry)
        else:
            self.write(box, entry)

    def write(self, comb: Mapping[str, Any], entry: Entry) -> list[Rect]:
        """Write a number into a comb (a row of cells), and return the cells that it used, without the exponent's."""
        number, _, exponent = entry.text.partition("e")
        cells = comb["cells"][entry.first_cell :]
        used = 0
        for sign in number:
            if entry.squeezed and sign in _DECIMAL_SEPARATORS:
                x, y, _, height = cells[used]
                self._sign(sign, (x, y, 0, height), entry.stray / 2)
            else:
                self._sign(sign, cells[used], entry.stray)
                used += 1
        for index, sign in enumerate(exponent):
            self._sign(sign, comb["exponent"][index], entry.stray * 0.75, 0.75)
        return list(cells[:used])

    def cross_out(self, cells: Sequence[Rect]) -> None:
        """Cross out some cells with one line, with two, or with a scribble."""
        (left, top, _, height), (last, _, width, _) = cells[0], cells[-1]
        length = last + width - left
        lines = self._chance.integers(3)
        if not lines:
            self._zigzag((left, top + 2, length, height - 4), 1.6)
        for index in range(lines):
            points = np.column_stack([np.linspace(0, length, 4), self._chance.normal(0, 0.45, 4)])
            self._put(self._hand.line(points), left + length / 2, top + height * (index + 2) / (lines + 3))

    def jot(self, text: str, x: float, y: float) -> None:
        """Write a text outside any comb, as working is written."""
        for index, sign in enumerate(text):
            if sign != " ":
                self._sign(sign, (x + 3.6 * index, y, 3.6, 7), 0.15, 0.75)

    def _zigzag(self, over: Rect, step: float) -> None:
        x, y, width, height = over
        across = np.arange(0, width, step)
        points = np.column_stack([across, np.arange(len(across)) % 2 * height])
        self._put(self._hand.line(points + self._chance.normal(0, 0.2, points.shape)), x + width / 2, y + height / 2)

    def _sign(self, sign: str, cell: Rect, stray: float, scale: float = 1) -> None:
        x, y, width, height = cell
        ink = self._hand.glyph(sign)
        if scale != 1:
            ink = np.asarray(cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), np.float32)
        level = {".": 0.78, ",": 0.84}.get(sign, 0.5)
        self._put(ink, *self._chance.normal((x + width / 2, y + height * level), stray))

    def _put(self, ink: Ink, x: float, y: float) -> None:
        height, width = ink.shape
        top, left = round(y * PER_MM - height / 2), round(x * PER_MM - width / 2)
        paper = self.page[top : top + height, left : left + width]
        paper[:] = paper * (1 - ink.clip(0, 1))
