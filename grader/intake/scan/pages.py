"""Reading one picture: an answer page with its boxes, a page of working, or something else.

Each field must be whole and in position, since a cut-off, covered or displaced field would read as blank.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import cv2
import numpy as np

from grader.intake.scan.codes import Seen, hidden_codes, quick_codes, with_other_corners
from grader.intake.scan.decoding import Grey
from grader.intake.scan.handwriting.boxes import read_page
from grader.intake.scan.landmarks import ID, Landmark, bounds, combs_of, landmarks
from grader.intake.scan.lighting import evened, is_blank, shrunk
from grader.intake.scan.readings import PIXELS_PER_MM, BoxReading, PageReading, ScanFault
from grader.intake.scan.straightening import Straightened, straightened
from reference.exam.answer_page import CORNERS, LEFT, NO_CORNER, RIGHT, AnswerPages, Comb, Field, PageCode, Rect

_SHOWN = 1700  # pixels along the longer side of a page that is only looked at
_BY_A_PERSON = "it is a text or a work area, which only a person can read"

_CUT_OFF = "its box is cut off by the edge of the scan"
_HIDDEN = "its box is covered, cut off or out of place on the scan"

_MOST_OFFSET_MM = 0.6
_STRETCH_MM = 2
_FAINTEST_LINE = 5  # grey levels below the paper beside it
_DARK = 110


def page_in(picture: Grey, number: int, layouts: Mapping[str, AnswerPages]) -> tuple[PageReading, Grey | None]:
    """Return a pair: the reading of the page in a picture, and the picture to store (None for a blank page)."""
    seen = quick_codes(picture)
    if seen and all(qr.is_mirrored and _is_black(picture, qr) for qr in seen):  # by a phone's front camera
        picture = np.ascontiguousarray(picture[:, ::-1])
        seen = quick_codes(picture)
    # A mirrored code that is faint shows through from the other side.
    if not (seen := [qr for qr in seen if not qr.is_mirrored]):
        if is_blank(picture):
            return PageReading(number=number, kind="blank"), None
        seen = [qr for qr in hidden_codes(picture) if not qr.is_mirrored]
    if not seen:
        return _unknown(picture, number, ScanFault("page-has-no-code"))
    own = max(_by_page(seen), key=len)
    if own[0].code.corner != NO_CORNER and own[0].code.layout in layouts:
        seen = [*with_other_corners(picture, own), *(qr for qr in seen if all(qr is not it for it in own))]
    own, *others = sorted(_by_page(seen), key=len, reverse=True)
    code = own[0].code._replace(corner=min(qr.code.corner for qr in own))
    if len({qr.code for qr in own}) < len(own) or not all(_lies_beside(other, own) for other in others):
        return _unknown(picture, number, ScanFault("several-pages", _named(seen)))
    if code.layout not in layouts or (code.corner != NO_CORNER and not 0 < code.page <= layouts[code.layout].count):
        return PageReading(number=number, kind="foreign", code=code), _shown(picture, own[0])
    if code.corner == NO_CORNER:
        return PageReading(number=number, kind="working", code=code), _shown(picture, own[0])
    try:
        return _answer_page(picture, number, code._replace(corner=0), own, layouts[code.layout])
    except (np.linalg.LinAlgError, cv2.error):
        return _unknown(picture, number, ScanFault("page-distorted"))


def _unknown(picture: Grey, number: int, fault: ScanFault) -> tuple[PageReading, Grey]:
    return PageReading(number=number, kind="unknown", fault=fault), _shown(picture)


def _answer_page(
    picture: Grey, number: int, code: PageCode, seen: Sequence[Seen], layout: AnswerPages
) -> tuple[PageReading, Grey]:
    fields = [field for field in layout.fields if field.page == code.page]
    id_comb = layout.id_comb if code.page == 1 else None
    areas = {field.label: BoxReading((), _BY_A_PERSON) for field in fields if field.area}
    fields = [field for field in fields if not field.area]
    marks = list(landmarks(fields, id_comb))
    found = straightened(picture, seen, marks)
    faults = unplaced(found, picture.shape, len(seen), marks, fields, id_comb)
    placed = [field for field in fields if field.label not in faults]
    boxes, student = read_page(found.page, placed, None if ID in faults else id_comb)
    unread = {label: BoxReading((), fault) for label, fault in faults.items()}
    student = unread.pop(ID, student)
    fault = ScanFault("boxes-not-found" if placed else "no-box-found", ", ".join(unread)) if unread else None
    reading = PageReading(
        number=number, kind="answers", code=code, fault=fault, boxes=boxes | unread | areas, student_id=student
    )
    return reading, found.page


def _by_page(seen: Sequence[Seen]) -> list[list[Seen]]:
    pages = defaultdict(list)
    for qr in seen:
        pages[qr.code[:3], qr.code.corner == NO_CORNER].append(qr)
    return list(pages.values())


def _lies_beside(other: Sequence[Seen], own: Sequence[Seen]) -> bool:
    """Return whether the QR codes `other` are on a second sheet that shows beside or under a whole answer page.

    `own` are the QR codes of that answer page, in the same picture.
    """
    if len(own) < len(CORNERS) or len(other) > 2 or other[0].code.corner == NO_CORNER == own[0].code.corner:
        return False
    to_paper, _ = cv2.findHomography(np.vstack([qr.corners for qr in own]), np.vstack([qr.on_paper for qr in own]))
    if to_paper is None:
        return False
    x, y = cv2.perspectiveTransform(np.array([[qr.corners.mean(axis=0) for qr in other]]), to_paper)[0].T
    return not ((x > LEFT - 5) & (x < RIGHT + 5) & (y > CORNERS[0][1] - 5) & (y < CORNERS[-1][1] + 17)).any()


def _named(seen: Sequence[Seen]) -> str:
    return " and ".join(sorted({f"page {qr.code.page} of paper {qr.code.paper}" for qr in seen})[:4])


def _is_black(picture: Grey, code: Seen) -> bool:
    x, y, width, height = cv2.boundingRect(code.corners.clip(0).astype(np.float32))
    dark, light = np.percentile(picture[y : y + height, x : x + width], (15, 85))
    return bool(dark < light / 2)


def _shown(picture: Grey, code: Seen | None = None) -> Grey:
    """Return the picture to store: smaller, and turned upright if a code shows the page's direction."""
    if max(picture.shape) > _SHOWN * 1.2:
        picture = shrunk(picture, max(2, round(max(picture.shape) / _SHOWN)) if max(picture.shape) > 3000 else 1.4)
    if code is None:
        return picture
    across, down = code.corners[1] - code.corners[0]
    return np.ascontiguousarray(np.rot90(evened(picture), round(np.arctan2(down, across) / (np.pi / 2))))


def unplaced(
    found: Straightened,
    size: Sequence[int],
    codes: int,
    marks: Sequence[Landmark],
    fields: Sequence[Field],
    id_comb: Comb | None,
) -> dict[str, str]:
    """Return why each box that can't be read is unreadable, by the box's label.

    `size` is the picture's height and width, and `codes` is the number of QR codes that were found.
    """
    page = found.page
    combs = {field.label: combs_of(field) for field in fields} | ({ID: [id_comb]} if id_comb else {})
    lines = {comb: _lines(page, comb.cells) for own in combs.values() for comb in own}
    usual = float(np.median(np.concatenate([[0.0], *lines.values()])))
    least = max(_FAINTEST_LINE, usual / 4)
    is_whole = {comb: min(*own, *_lines(page, comb.exponent)) >= least for comb, own in lines.items()}
    # A scan in black and white loses the light lines, wholly or in stretches, and keeps the black "·10".
    tens = [comb for comb in lines if comb.exponent and _has_its_ten(page, comb)]
    has_lost_lines = 2 * sum(is_whole[comb] for comb in tens) < len(tens)
    squares = {field.label: tuple((field.choices or {}).values()) for field in fields}
    faults = {}
    for label, own in combs.items():
        distances = np.linalg.norm(found.offsets[[mark.label == label for mark in marks]], axis=1)
        distances = distances[~np.isnan(distances)]
        cells = [cell for comb in own for cell in (*comb.cells, *comb.exponent)] or squares[label]
        if own and has_lost_lines:
            is_placed = codes > 1 if label == ID else distances.size > 0 and all(comb in tens for comb in own)
        elif own:
            is_placed = distances.size > 0 and all(is_whole[comb] for comb in own)
        else:
            is_placed = (distances.size > 0 or codes > 2) and _lines(page, cells).min() >= max(least, usual / 2)
        if not _is_in_picture(found, size, cells):
            faults[label] = _CUT_OFF
        elif not is_placed or (distances.size and np.median(distances) > _MOST_OFFSET_MM):
            faults[label] = _HIDDEN
    # One row looks like the next. If the page had to be stretched to fit, and rows are still not found, then those
    # that are found may be the wrong ones.
    lost = [index for index, field in enumerate(fields) if faults.get(field.label) == _HIDDEN]
    if lost and not _is_rigid(found) and (len(lost) > 1 or lost[0] in (0, len(fields) - 1)):
        return dict.fromkeys(combs, _HIDDEN) | faults
    return faults


def _is_rigid(found: Straightened) -> bool:
    """Return whether the picture shows the paper only turned and scaled, with no bend and no perspective."""
    points = np.array([(x, y) for x in (LEFT, RIGHT) for y in range(20, 270, 40)], np.float64)
    paper, picture = (xy @ (1, 1j) for xy in (points, found.placement.in_picture(points)))
    paper, picture = paper - paper.mean(), picture - picture.mean()
    turn = np.vdot(paper, picture) / np.vdot(paper, paper)
    return bool(np.abs(picture / turn - paper).max() < _STRETCH_MM)


def _is_in_picture(found: Straightened, size: Sequence[int], cells: Sequence[Rect]) -> bool:
    left, top, right, bottom = bounds(cells)
    corners = found.placement.in_picture(np.array([(left, top), (right, top), (right, bottom), (left, bottom)]))
    return bool(((corners >= 0) & (corners < size[::-1])).all())


def _lines(page: Grey, cells: Sequence[Rect]) -> np.ndarray:
    """Return how much darker than the paper each cell's top and bottom lines are.

    Ink over a line counts as the line.
    """
    strengths = []
    for x, y, width, height in cells:
        for line in (y, y + height):
            profile = _part(page, x + 0.5, line - 1, x + width - 0.5, line + 1).mean(axis=1)
            darkest = profile[len(profile) // 4 : -len(profile) // 4].min()
            strengths.append(255 - darkest if darkest < _DARK else profile.max() - darkest)
    return np.array(strengths)


def _has_its_ten(page: Grey, comb: Comb) -> bool:
    _, top, left, bottom = bounds(comb.cells)
    ink = _part(page, left + 1, top + 2.5, comb.exponent[0][0] - 0.7, bottom - 2) < 170
    return bool(0.15 < ink.sum() / PIXELS_PER_MM**2 < 12)


def _part(page: Grey, *edges: float) -> Grey:
    left, top, right, bottom = (round(edge * PIXELS_PER_MM) for edge in edges)
    return page[top:bottom, left:right]
