"""Fills in a build's printed pages, knowing only exams.pdf and layout.json. It needs the extra `scan`.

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
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray
from pypdfium2 import PdfDocument

from generator.exports.typesetter import PDFIUM_LOCK
from mechexam.commands.demo.hand import DPI, PER_MM, Hand, Ink

Page = NDArray[np.uint8]  # grey, at DPI until it is scanned
Rect = Sequence[float]
_DECIMAL_SEPARATORS = ".,"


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
        """One blank page as it comes from the printer, counting through exams.pdf from 1."""
        with (
            PDFIUM_LOCK,
            closing(PdfDocument(self._pdf)) as document,
            closing(document[number - 1].render(scale=DPI / 72, grayscale=True)) as bitmap,
        ):
            return np.array(bitmap.to_numpy().squeeze())

    def filled_in(self, code: str, answers: Mapping[str, str | Entry], hand: Hand, student_id: str = "") -> list[Page]:
        """The answer pages of one paper. `student_id` is written on a nameless one."""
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
        """Write a number into a comb, and return the cells that it used, without the exponent's."""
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
