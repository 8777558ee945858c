"""The writing here is the demo's, which shares no strokes with the networks' training."""

import cv2
import numpy as np
import pytest

from grader.intake.scan.handwriting.boxes import read_page
from grader.intake.scan.readings import PIXELS_PER_MM, BoxReading
from mechexam.commands.demo.filling_in import DrawnHand, Entry, Pen
from reference.exam.answer_page import Asked, place_fields

PAGES = place_fields([[Asked("x", "mm", {}), Asked("holds", "", {"yes": "yes", "no": "no"})]], nameless=True)
NUMBER, CHOICE = PAGES.fields
YES, NO = CHOICE.choices.values()
LEFT, TOP, WIDTH, HEIGHT = NUMBER.comb.cells[0]


class Sheet:
    """Drawn at the demo's 200 dpi."""

    def __init__(self, seed=1, lines=153):
        self.page = np.full((1100, 1654), 255, np.uint8)
        self.pen = Pen(self.page, DrawnHand(seed), seed)
        combs = (NUMBER.comb, NUMBER.correction, PAGES.id_comb)
        for rect in [YES, NO, *(cell for comb in combs for cell in comb.cells + comb.exponent)]:
            x, y, width, height = rect
            corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]
            self.line(corners, 0 if rect in (YES, NO) else lines, 1)

    def line(self, points, grey=40, pen=2):
        cv2.polylines(self.page, [np.int32(np.array(points) * 200 / 25.4 * 16)], False, grey, pen, cv2.LINE_AA, 4)
        return self

    def write(self, text, comb=NUMBER.comb, **how):
        self.pen.write({"cells": comb.cells, "exponent": comb.exponent}, Entry(text, **how))
        return self

    def over(self, square, points, **how):
        return self.line(np.array(points) + square[:2], **how)

    def read(self, shift=0.0):
        scale, moved = PIXELS_PER_MM * 25.4 / 200, shift * PIXELS_PER_MM
        page = cv2.warpAffine(self.page, np.array([[scale, 0, moved], [0, scale, moved]]), (1680, 1100))
        noise = np.random.default_rng(0).integers(0, 7, page.shape, np.uint8)
        boxes, student = read_page(cv2.subtract(page, noise), PAGES.fields, PAGES.id_comb)
        return {**boxes, "id": student}


def sure(reading):
    text, chance = reading.candidates[0]
    return text if chance > 0.7 and not reading.doubt else None


@pytest.mark.parametrize(("lines", "shift"), [(153, 0), (0, 0.5), (255, -0.5)])
@pytest.mark.parametrize(
    ("written", "how", "text"),
    [
        ("382.7", {}, "382.7"),
        ("-0,9156", {}, "-0.9156"),
        ("2.07e5", {}, "2.07e5"),
        ("4,8e-3", {}, "4.8e-3"),
        ("61,35", {"squeezed": True}, "61.35"),
        ("8460", {"first_cell": 5}, "8460"),
    ],
)
def test_a_number_is_read_whatever_became_of_the_combs_lines(written, how, text, lines, shift):
    assert sure(Sheet(lines=lines).write(written, **how).read(shift)["1.x"]) == text


@pytest.mark.parametrize(("lines", "shift"), [(153, 0), (0, 0.5), (0, -0.5), (255, 0)])
def test_an_empty_page_is_blank(lines, shift):
    assert [sure(reading) for reading in Sheet(lines=lines).read(shift).values()] == ["", "", ""]


@pytest.mark.parametrize("strength", [0.3, 0.2, 0.12])
def test_faint_writing_never_passes_for_blank(strength):
    sheet, faint = Sheet(), Sheet(lines=255).write("47")
    sheet.page = np.minimum(sheet.page, 255 - ((255 - faint.page) * strength).astype(np.uint8))
    assert sure(sheet.read()["1.x"]) in ("47", None)


CROSSINGS = {
    "line": [(0, 4.5), (19, 4)],
    "slant": [(0, 8), (19, 1)],
    "cross on one cell": [(7, 1), (12.5, 8), (12.5, 1), (7, 8)],
    "scribble": [(step, 2 + step % 2 * 5) for step in range(20)],
}


@pytest.mark.parametrize("crossing", CROSSINGS)
def test_a_crossed_out_number_needs_a_person_unless_it_is_corrected(crossing):
    sheet = Sheet().write("385").over((LEFT, TOP), CROSSINGS[crossing])
    assert "crossed out" in sheet.read()["1.x"].doubt
    assert sure(sheet.write("27.6", NUMBER.correction).read()["1.x"]) == "27.6"


def test_a_correction_replaces_a_number_that_is_not_crossed_out():
    assert sure(Sheet().write("385e2").write("27.6", NUMBER.correction).read()["1.x"]) == "27.6"


def test_a_letter_needs_a_person():
    e = [(1.5, 5.5), (5, 5), (4.5, 3.5), (3, 3.2), (1.6, 4.4), (1.5, 6.4), (3, 7.6), (5, 7)]
    assert Sheet().write("25").over(NUMBER.comb.cells[2], e).write("5", first_cell=3).read()["1.x"].doubt


@pytest.mark.parametrize(("inside", "x", "y"), [("123456789", LEFT + 9 * WIDTH + 1, TOP), ("", LEFT, TOP + HEIGHT - 1)])
def test_writing_outside_the_cells_needs_a_person(inside, x, y):
    sheet = Sheet().write(inside).over((x, y), [(0.5, 1.6), (3.5, 1.6), (1.5, 8)]).over((x, y), [(1, 2.2), (3, 2.2)])
    assert sheet.read()["1.x"].doubt == "there is writing outside its cells"


def test_a_plain_seven_may_still_be_a_one():
    assert dict(Sheet().write("375").read()["1.x"].candidates)["315"] > 1e-4


def test_a_gap_may_be_a_lost_decimal_mark():
    candidates = Sheet().write("38").write("7", first_cell=3).read()["1.x"].candidates
    assert [text for text, _ in candidates[:2]] == ["387", "38.7"]


def test_an_id_keeps_its_leading_zeros():
    assert sure(Sheet().write("0023856", PAGES.id_comb).read()["id"]) == "0023856"


CROSS = [[(0.5, 0.5), (4.5, 4.5)], [(4.5, 0.5), (0.5, 4.5)]]
TICK = [[(1, 2.5), (2.2, 4), (6, -1)]]
FILL = [[(step / 5, step % 2 * 5) for step in range(26)]]
BELOW = [[(1, 5.6), (2, 6.5), (4, 5.7)]]


@pytest.mark.parametrize(
    ("yes", "no", "grey", "text"),
    [
        (CROSS, [], 40, "yes"),
        ([], TICK, 40, "no"),
        ([], TICK, 200, "no"),
        (FILL, CROSS, 40, "no"),
        (CROSS, TICK, 40, None),
        (FILL, [], 40, None),
        (BELOW, [], 40, None),
    ],
)
def test_a_choice_is_one_tick_and_filling_takes_a_tick_back(yes, no, grey, text):
    sheet = Sheet()
    for square, strokes in ((YES, yes), (NO, no)):
        for stroke in strokes:
            sheet.over(square, stroke, grey=grey)
    reading = sheet.read(0.4)["1.holds"]
    assert reading == BoxReading(((text, 1.0),)) if text else reading.doubt
