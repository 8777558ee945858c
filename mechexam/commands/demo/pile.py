"""The made-up class's answers in handwriting, as they come out of the scanner."""

import csv
import io
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from PIL import Image

from mechexam.commands.demo.filling_in import DrawnHand, Entry, Page, Pen, Printed
from mechexam.commands.demo.scanner import Scanner
from mechexam.commands.made_up_answers import made_up_answers
from reference.progress import Progress

# By the student's place on the roster, and the part.
_CORRECTED = {(1, "2.d"): "46.2", (4, "1.W_t"): "3592", (6, "3.below_limit"): "no"}
_SQUEEZED = {(1, "2.D"), (8, "1.tau_max")}
_OVERWRITTEN = {(1, "1.tau_max"): "7", (9, "3.U_max"): "4"}  # the first digit, over another one
_GIVEN_UP = {(4, "2.mass_ratio")}  # crossed out, with no correction
_SHOWS_WORKING, _WRITES_IN_PENCIL, _USES_OWN_PAPER = 1, 6, 8


def scanned_pages(build: Path, progress: Progress) -> Iterator[Image.Image]:
    """Yield the pages that the made-up class hands in, each as a scanner would give it."""
    for number, page in enumerate(_handed_in(build, progress)):
        yield Scanner.any(number).scan(page)


def _handed_in(build: Path, progress: Progress) -> Iterator[Page]:
    printed = Printed(build)
    rows = list(csv.DictReader(io.StringIO(made_up_answers(build).decode("utf-8-sig"))))
    advance = progress("Making up scans", len(rows))
    for place, row in enumerate(rows):
        hand = DrawnHand(place, pencil=place == _WRITES_IN_PENCIL)
        # Units are printed on the page, and a comb has no room for a second number.
        answers = {heading.split()[0]: text.partition(" ")[0] for heading, text in row.items()}
        boxes = printed.papers[row["variant"]]["boxes"]
        pen = Pen(printed.page(boxes[0]["page"]), hand, place)
        for box in boxes:
            here, text = (place, box["part"]), answers[box["part"]]
            pen.answer(box, Entry(text, _CORRECTED.get(here, ""), here in _SQUEEZED))
            if here in _OVERWRITTEN:
                pen.write(box, Entry(_OVERWRITTEN[here]))
            if here in _GIVEN_UP:
                pen.cross_out(box["cells"][: len(text)])
        yield pen.page
        if place == _SHOWS_WORKING:
            yield _working(Pen(printed.page(boxes[0]["page"] + 2), hand), answers, top=180)
        if place == _USES_OWN_PAPER:  # it has no code, so only a person can tell whose it is
            loose = Pen(np.full_like(pen.page, 255), hand)
            loose.jot(row["id"], 150, 15)
            yield _working(loose, answers, top=35)
        advance(1)


def _working(pen: Pen, answers: Mapping[str, str], top: float) -> Page:
    """Write the working of problem 1 on the pen's page, and return the page.

    The working finds the modulus from the torsion constant, and the stress from the modulus.
    """
    constant, modulus, stress = (float(answers[f"1.{part}"]) for part in ("J_t", "W_t", "tau_max"))
    pen.jot(f"{constant:.0f} / {constant / modulus:.0f} = {modulus:.0f}", 35, top)
    pen.jot(f"{round(modulus * stress, -4):.0f} / {modulus:.0f} = {stress}", 35, top + 14)
    return pen.page
