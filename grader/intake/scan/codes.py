"""Finding the QR codes in a picture of a page: first quickly, and then with more effort if too few are found."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import cv2
import numpy as np
import zxingcpp
from numpy.typing import NDArray

from grader.intake.scan.decoding import Grey
from grader.intake.scan.lighting import evened, shrunk
from reference.exam.answer_page import CODE_SIZE, CORNERS, NO_CORNER, PageCode, read_page_code

Points = NDArray[np.float64]  # a row of x and y for each

_QR: Any = zxingcpp.BarcodeFormat.QRCode  # one format will do for a set of them, in every release
_AROUND_MM = 16  # where a code is looked for, around the place that the others point to
_PATCH_SCALE = 8  # pixels per mm

# The two copies of a QR code's 15 format bits, the highest first, and the module that is always dark.
_FORMAT_ROWS = [*[8] * 8, 7, *range(5, -1, -1), *range(20, 13, -1), *[8] * 8, 13]
_FORMAT_COLUMNS = [*range(6), 7, 8, *[8] * 7, *[8] * 7, *range(13, 21), 8]


def _format_word(data: int) -> list[int]:
    """Return the 15 format bits of a QR code, as 1 and -1: five data bits and their BCH code, under a fixed mask."""
    rest = data
    for _ in range(10):
        rest = rest << 1 ^ (rest >> 9) * 0x537
    word = (data << 10 | rest) ^ 0x5412
    return [1 if word >> place & 1 else -1 for place in range(14, -1, -1)]


_FORMATS = np.array([[*_format_word(data) * 2, 1] for data in range(32)])


class Seen(NamedTuple):
    """A QR code that was found in a picture."""

    code: PageCode
    corners: Points  # in the picture, clockwise from the code's own top left unless it is mirrored

    @property
    def is_mirrored(self) -> bool:
        """Whether the picture shows the code's mirror image."""
        return cv2.contourArea(self.corners.astype(np.float32), oriented=True) < 0

    @property
    def on_paper(self) -> Points:
        """The code's corners on the printed page, in mm."""
        return _square(self.code.corner)


def hidden_codes(picture: Grey) -> list[Seen]:
    """Return the QR codes that can be read after the picture is scaled and filtered.

    This is slower than `quick_codes`.
    """
    even = evened(picture)
    for factor in (1, 1.5, 2.2) if max(picture.shape) > 2000 else (1, 0.6):
        scaled = shrunk(even, factor) if factor >= 1 else _enlarged(even, 1 / factor)
        for version in _versions(scaled, max(scaled.shape) / 297):
            if found := quick_codes(version):
                ratio = np.array(picture.shape[::-1]) / scaled.shape[::-1]
                return [Seen(qr.code, (qr.corners + 0.5) * ratio - 0.5) for qr in found]
    return []


def with_other_corners(picture: Grey, seen: Sequence[Seen]) -> list[Seen]:
    """Return the QR codes `seen` on one answer page, and any that can be read in the page's other corners."""
    found = list(seen)
    for _ in range(2):  # each that is found points more closely to the rest
        before = len(found)
        for corner in range(len(CORNERS)):
            own = [qr for qr in found if qr.code[:3] == seen[0].code[:3] and qr.code.corner != NO_CORNER]
            if all(qr.code.corner != corner for qr in own):
                new = _in_corner(picture, own, corner)
                found += [qr for qr in new if not any(_is_same(qr, other) for other in found)]
        if len(found) == before:
            break
    return found


def _is_same(qr: Seen, other: Seen) -> bool:
    side = np.linalg.norm(qr.corners[0] - qr.corners[1])
    return qr.code == other.code and bool(np.linalg.norm((qr.corners - other.corners).mean(axis=0)) < side)


def _in_corner(picture: Grey, seen: Sequence[Seen], corner: int) -> list[Seen]:
    paper, pixels = np.vstack([qr.on_paper for qr in seen]), np.vstack([qr.corners for qr in seen])
    affine = np.linalg.lstsq(np.c_[paper, np.ones(len(paper))], pixels, rcond=None)[0].T
    around = _AROUND_MM * (1 if len(seen) == 3 else 2)
    left, top = _square(corner)[0] - around
    to_picture = affine @ [[1 / _PATCH_SCALE, 0, left], [0, 1 / _PATCH_SCALE, top], [0, 0, 1]]
    side = round((CODE_SIZE + 2 * around) * _PATCH_SCALE)
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    patch = cv2.warpAffine(picture, to_picture, (side, side), flags=flags, borderMode=cv2.BORDER_REPLICATE)
    for version in _versions(evened(np.asarray(patch, np.uint8), _PATCH_SCALE), _PATCH_SCALE):
        if found := [qr for qr in quick_codes(version) if not qr.is_mirrored]:
            return [Seen(qr.code, np.c_[qr.corners, np.ones(4)] @ to_picture.T) for qr in found]
    return []


def _versions(even: Grey, pixels_per_mm: float) -> Iterator[Grey]:
    """Yield the picture as it is, then sharpened, then smoothed, then corrected for too much and too little toner."""
    yield even
    smooth = cv2.GaussianBlur(even, (0, 0), pixels_per_mm * 0.1)
    wide = cv2.GaussianBlur(even, (0, 0), pixels_per_mm * 0.4)
    yield np.asarray(cv2.addWeighted(smooth, 3, wide, -2, 0), np.uint8)
    yield np.asarray(smooth, np.uint8)
    for level in (90, 190):
        yield np.asarray(cv2.threshold(smooth, level, 255, cv2.THRESH_BINARY)[1], np.uint8)


def _enlarged(picture: Grey, factor: float) -> Grey:
    return np.asarray(cv2.resize(picture, None, fx=factor, fy=factor, interpolation=cv2.INTER_CUBIC), np.uint8)


def quick_codes(picture: Grey) -> list[Seen]:
    """Return the QR codes that can be read in the picture as it is."""
    found = []
    for symbol in zxingcpp.read_barcodes(np.ascontiguousarray(picture), formats=_QR, try_downscale=False):
        if code := read_page_code(symbol.text):
            at = symbol.position
            corners = [(point.x, point.y) for point in (at.top_left, at.top_right, at.bottom_right, at.bottom_left)]
            points = np.array(corners, np.float64) - 0.5  # to OpenCV, a pixel's middle is whole
            found.append(Seen(code, points[[0, 3, 2, 1]] if _is_mirrored(picture, points) else points))
    return found


def _is_mirrored(picture: Grey, corners: Points) -> bool:
    """Return whether a QR code is mirrored: its format bits are then valid only with the axes swapped.

    ZXing reads a mirrored code without saying so.
    """
    square = np.array([(0, 0), (21, 0), (21, 21), (0, 21)], np.float32) - 0.5
    view = cv2.getPerspectiveTransform(square, corners.astype(np.float32))
    modules = cv2.warpPerspective(picture, view, (21, 21), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    dark = np.where(modules < modules.mean(), 1, -1)
    plain, swapped = ((_FORMATS @ bits[_FORMAT_ROWS, _FORMAT_COLUMNS]).max() for bits in (dark, dark.T))
    return bool(swapped > plain + 2)


def _square(corner: int) -> Points:
    x, y, width, height = CORNERS[corner]
    return np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
