"""Reading one picture: an answer page with its boxes, a page of working, or something else."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import cv2
import numpy as np

from grader.intake.scan.codes import Seen, hidden_codes, quick_codes, with_other_corners
from grader.intake.scan.decoding import Grey
from grader.intake.scan.handwriting import read_page
from grader.intake.scan.landmarks import ID, landmarks
from grader.intake.scan.lighting import evened, is_blank, shrunk
from grader.intake.scan.placing import unplaced
from grader.intake.scan.readings import BoxReading, PageReading, ScanFault
from grader.intake.scan.straightening import straightened
from reference.exam.answer_page import CORNERS, LEFT, RIGHT, AnswerPages
from reference.exam.page_code import NO_CORNER, PageCode

_SHOWN = 1700  # pixels along the longer side of a page that is only looked at
_BY_A_PERSON = "it is a text or a work area, which only a person can read"


def page_in(picture: Grey, number: int, layouts: Mapping[str, AnswerPages]) -> tuple[PageReading, Grey | None]:
    """The reading of the page in a picture, and the picture to store with it (None for a blank page)."""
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
    """Whether the `other` codes are on another sheet that only shows beside or under a whole answer page."""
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
    """The picture to store: smaller, and turned upright if a code shows the page's direction."""
    if max(picture.shape) > _SHOWN * 1.2:
        picture = shrunk(picture, max(2, round(max(picture.shape) / _SHOWN)) if max(picture.shape) > 3000 else 1.4)
    if code is None:
        return picture
    across, down = code.corners[1] - code.corners[0]
    return np.ascontiguousarray(np.rot90(evened(picture), round(np.arctan2(down, across) / (np.pi / 2))))
