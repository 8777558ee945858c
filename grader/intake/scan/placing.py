"""Checking that each field is whole and in position. A cut-off, covered or displaced field would read as blank."""

from collections.abc import Sequence

import numpy as np

from grader.intake.scan.decoding import Grey
from grader.intake.scan.landmarks import ID, Landmark, bounds, combs_of
from grader.intake.scan.readings import PIXELS_PER_MM
from grader.intake.scan.straightening import Straightened
from reference.exam.answer_page import LEFT, RIGHT, Comb, Field, Rect

_CUT_OFF = "its box is cut off by the edge of the scan"
_HIDDEN = "its box is covered, cut off or out of place on the scan"

_MOST_OFFSET_MM = 0.6
_STRETCH_MM = 2
_FAINTEST_LINE = 5  # grey levels below the paper beside it
_DARK = 110


def unplaced(
    found: Straightened,
    size: Sequence[int],
    codes: int,
    marks: Sequence[Landmark],
    fields: Sequence[Field],
    id_comb: Comb | None,
) -> dict[str, str]:
    """The reason why each field that can't be read is unreadable, by its label.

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
    """Whether the picture shows the paper only turned and scaled, with no bend and no perspective."""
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
    """How much darker than the paper each cell's top and bottom lines are. Ink over a line counts as the line."""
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
