"""Finding and straightening a page. Dots drawn at known places on the paper show where it ended up."""

from itertools import combinations

import cv2
import numpy as np
import pytest
import segno

from grader.intake.scan.codes import quick_codes
from grader.intake.scan.lighting import evened
from grader.intake.scan.pages import page_in
from grader.intake.scan.readings import PIXELS_PER_MM
from mechexam.commands.demo.filling_in import PER_MM
from mechexam.commands.demo.scanner import Scanner
from reference.exam.answer_page import CORNERS


def fields(sat):
    (layout,) = sat.key.answer_pages.values()
    return layout.fields


def dots(sat):
    cells = (comb.cells[7] for one in fields(sat) if one.comb for comb in (one.comb, one.correction))
    return [(x + width / 2, y + height / 2) for x, y, width, height in cells]


@pytest.fixture
def page(sat):
    dotted = sat.pages[0].copy()
    for x, y in dots(sat):
        cv2.circle(dotted, (round((x * PER_MM - 0.5) * 16), round((y * PER_MM - 0.5) * 16)), 80, 0, -1, cv2.LINE_AA, 4)
    return dotted


def scanned(page, **how):
    return np.asarray(Scanner(specks=0, **how).scan(page).convert("L"))


def photographed(page):
    """Curled by 2 mm, seen at an angle on a dark desk, half in shadow and out of focus."""
    height, width = page.shape
    ys, xs = np.mgrid[:height, :width].astype(np.float32)
    bend = 2 * PER_MM * np.sin(xs / width * np.pi) * (0.4 + 0.6 * ys / height)
    curled = cv2.remap(page, xs, (ys + bend).astype(np.float32), cv2.INTER_LINEAR, borderValue=255)
    corners = np.float32([[0, 0], [width, 0], [width, height], [0, height]])
    view = cv2.getPerspectiveTransform(corners, np.float32([[330, 260], [1750, 170], [1930, 2480], [110, 2380]]))
    photo = cv2.warpPerspective(curled, view, (2000, 2600), borderValue=70) * np.float32(0.85)
    photo[:, :800] *= 0.55
    return (cv2.GaussianBlur(photo, (0, 0), 1.4) + 15).astype(np.uint8)


def whitened(page, left, top, right, bottom):
    page = page.copy()
    page[round(top * PER_MM) : round(bottom * PER_MM), round(left * PER_MM) : round(right * PER_MM)] = 255
    return page


def spoiled(page, corners):
    for x, y, width, height in (CORNERS[corner] for corner in corners):
        page = whitened(page, x + 2, y, x + width - 2, y + height)
    return page


def read(sat, picture):
    return page_in(np.ascontiguousarray(picture), 1, sat.key.answer_pages)


def assert_found(sat, picture, within=0.3):
    reading, straight = read(sat, picture)
    assert (reading.kind, reading.code.paper, reading.fault) == ("answers", sat.codes["017"], None)
    for x, y in dots(sat):
        left, top = round((x - 2) * PIXELS_PER_MM), round((y - 2) * PIXELS_PER_MM)
        rows, columns = np.nonzero(straight[top : top + 32, left : left + 32] < 128)
        found = (np.array([left + columns.mean(), top + rows.mean()]) + 0.5) / PIXELS_PER_MM
        assert np.linalg.norm(found - (x, y)) < within


def unfound(reading):
    return [label for label, box in reading.boxes.items() if box.doubt and not box.candidates]


@pytest.mark.parametrize(
    "how",
    [{"skew": 3}, {"upside_down": True, "scale": 0.96}, {"dpi": 150}, {"dpi": 300, "black_and_white": True}],
    ids=str,
)
def test_an_office_scan(sat, page, how):
    assert_found(sat, scanned(page, **how))


def test_sideways_mirrored_and_on_letter_paper(sat, page):
    assert_found(sat, np.rot90(scanned(page)))
    assert_found(sat, scanned(page)[:, ::-1])
    assert_found(sat, scanned(np.pad(page[: round(279.4 * PER_MM)], ((0, 0), (0, 47)), constant_values=255)))


@pytest.mark.parametrize("corners", [(0,), (3,), *combinations(range(4), 2)], ids=str)
def test_spoiled_codes(sat, page, corners):
    assert_found(sat, scanned(spoiled(page, corners)))


@pytest.mark.parametrize("corners", [(), (1,), (0, 1), (1, 3)], ids=str)
def test_a_photo(sat, page, corners):
    assert_found(sat, photographed(spoiled(page, corners)))


def test_a_photo_that_an_app_made_black_and_white(sat, page):
    assert_found(sat, np.where(evened(photographed(page)) > 190, 255, 0).astype(np.uint8), within=0.5)


def test_pencil_in_a_shadow_stays():
    page = np.full((400, 800), 220.0)
    page[200:203] *= 0.7
    page[:, :400] *= 0.5
    even = evened(page.astype(np.uint8), 8)
    assert even[100, [200, 600]].tolist() == [255, 255]
    assert even[201, [200, 600]] == pytest.approx(0.7 * 255, abs=3)


@pytest.mark.parametrize("black_and_white", [False, True])
def test_what_is_cut_off_is_not_read_as_blank(sat, black_and_white):
    cut = fields(sat)[2].top + 4
    for half in (whitened(sat.pages[0], 0, cut, 210, 297), sat.pages[0][: round(cut * PER_MM)]):
        reading, _ = read(sat, scanned(half, skew=0.1, black_and_white=black_and_white))
        assert unfound(reading) == ["1.tau_max", "2.T_hub", "2.below_limit"]
        assert "1.tau_max, 2.T_hub, 2.below_limit" in reading.fault.detail


def test_a_covered_answer_is_not_read_as_blank(sat):
    top = fields(sat)[2].top
    reading, _ = read(sat, scanned(whitened(sat.pages[0], 33, top - 1, 70, top + 10)))
    assert unfound(reading) == ["1.tau_max"]


def test_a_page_that_slipped_in_the_feeder_is_not_read_a_row_off(sat):
    first, second = (round((one.top - 1.5) * PER_MM) for one in fields(sat)[:2])
    slipped = np.delete(sat.pages[0], slice(first, second), axis=0)
    reading, _ = read(sat, scanned(slipped))
    assert reading.kind == "unknown" or unfound(reading) == list(reading.boxes)


def test_two_papers_in_one_picture_go_to_nobody(sat):
    one, other = sat.pages
    middle = len(one) // 2
    corner = one.copy()
    corner[-400:, -300:] = other[-400:, -300:]
    for picture in (np.hstack([one, other]), np.vstack([one[:middle], other[middle:]]), corner, np.hstack([one, one])):
        reading, _ = read(sat, picture)
        assert (reading.kind, reading.code, reading.boxes) == ("unknown", None, {})
        assert reading.fault.code == "several-pages"


def test_the_edge_of_a_neighbour_does_no_harm(sat, page):
    assert_found(sat, np.hstack([page, sat.pages[1][:, :250]]))


def test_a_back_is_blank_though_the_front_shows_through(sat):
    back = (255 - (255 - sat.pages[0][:, ::-1]) * 0.12).astype(np.uint8)
    for y in (108, 188):
        cv2.circle(back, (round(12 * PER_MM), round(y * PER_MM)), round(3 * PER_MM), 0, -1)
    assert read(sat, np.asarray(Scanner(specks=80).scan(back)))[0].kind == "blank"


@pytest.mark.parametrize("mask", range(8))
@pytest.mark.parametrize("level", "LMQ")
def test_a_mirrored_code_is_told_from_a_plain_one(mask, level):
    modules = np.array(segno.make_qr("ABCDH5KCCP010", level, 1, mask=mask, boost_error=False).matrix)
    picture = np.pad(255 - 255 * modules.repeat(5, 0).repeat(5, 1), 30, constant_values=255).astype(np.uint8)
    assert [quick_codes(one)[0].is_mirrored for one in (picture, picture[::-1])] == [False, True]


def test_a_few_words_in_pencil_are_not_blank(sat):
    loose = cv2.putText(np.full_like(sat.pages[0], 255), "T = 383", (600, 900), cv2.FONT_HERSHEY_SIMPLEX, 2, 160, 3)
    reading, picture = read(sat, scanned(loose))
    assert reading.kind == "unknown" and reading.fault.code == "page-has-no-code" and picture is not None


@pytest.mark.parametrize("shape", [(1, 1), (1, 4000), (4000, 2), (7, 9), (300, 200)], ids=str)
def test_a_picture_of_any_shape_is_blank_or_unknown(sat, shape):
    noise = np.random.default_rng(1).integers(256, size=shape, dtype=np.uint8)
    assert read(sat, noise)[0].kind in ("blank", "unknown")
    assert [read(sat, np.full(shape, grey, np.uint8))[0].kind for grey in (0, 255)] == ["unknown", "blank"]


def test_a_corner_alone_has_no_answers(sat):
    reading, _ = read(sat, sat.pages[0][:250, :250])
    assert unfound(reading) == [one.label for one in fields(sat)]


def test_working_is_turned_upright(sat):
    _, upright = read(sat, sat.working)
    for turns in (1, 2, 3):
        reading, picture = read(sat, np.rot90(sat.working, turns))
        assert (reading.kind, reading.code.paper, reading.code.page) == ("working", sat.codes["017"], 2)
        assert np.abs(picture.astype(int) - upright).mean() < 1
