"""From a picture with an answer page's codes in it to that page, upright, flat and to scale.

The codes give a first placement. The printed combs then correct it, starting with those nearest to the codes. A
placement is precise only near the points that it was fitted to, and one comb looks like another.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from grader.intake.scan.codes import Points, Seen
from grader.intake.scan.decoding import Grey
from grader.intake.scan.landmarks import Landmark, offsets
from grader.intake.scan.lighting import evened
from grader.intake.scan.readings import PAGE_MM, PIXELS_PER_MM

_CLOSE_MM = 0.22  # a placement that is this near everywhere is left alone
_ROUGH_MM = 0.3  # the same, where only the tens can be found
_FLAT_MM = 0.3
_ROUNDS = 6
_STRIDE_MM = 75
_BEND_MM = 70  # the distance over which paper bends
_STRAY_MM = 0.7
_GRID_MM = 3


@dataclass(frozen=True)
class Placement:
    """Where each point of the paper is in the picture: a perspective, after a smooth bend."""

    perspective: Points
    anchors: Points | None = None
    weights: Points | None = None

    def in_picture(self, paper: Points) -> Points:
        """Return the pixels at which the picture shows these points of the paper, which are in mm."""
        if self.anchors is not None and self.weights is not None:
            paper = paper + _nearness(paper, self.anchors) @ self.weights
        return _projected(self.perspective, paper)

    def on_paper(self, pixels: Points) -> Points:
        """Return the points of the paper, in mm, that these pixels show. The bend is ignored."""
        return _projected(np.asarray(np.linalg.inv(self.perspective), np.float64), pixels)


class Straightened(NamedTuple):
    """A straightened page, with its placement in the picture."""

    page: Grey
    placement: Placement
    offsets: Points  # of the landmarks on `page`


def straightened(picture: Grey, seen: Sequence[Seen], marks: Sequence[Landmark]) -> Straightened:
    """Return the answer page in the picture, straightened by the QR codes `seen` and the printed landmarks."""
    corners, pixels = np.vstack([qr.on_paper for qr in seen]), np.vstack([qr.corners for qr in seen])
    middles = np.array([mark.middle for mark in marks]).reshape(-1, 2)
    placement, known = _placement(corners, pixels, may_bend=False), corners
    for left in reversed(range(_ROUNDS)):
        page = evened(_warped(picture, placement), PIXELS_PER_MM)
        off = offsets(page, marks)
        is_found = ~np.isnan(off[:, 0])
        distances = np.linalg.norm(off[is_found], axis=1)
        is_rough = any(mark.is_ten for mark, found in zip(marks, is_found, strict=True) if found)
        if not left or not distances.size:
            break
        is_near = np.median(distances) < _ROUGH_MM if is_rough else distances.max() < _CLOSE_MM
        is_most = is_found.sum() > 0.75 * sum(mark.is_ten == is_rough for mark in marks)
        if is_near and distances.max() < 2 * _ROUGH_MM and (len(seen) > 2 or is_most):
            break
        if len(seen) < 4:
            gaps = np.linalg.norm(middles[:, None] - known, axis=2).min(axis=1)
            is_found &= gaps <= max(_STRIDE_MM, gaps[is_found].min() + 15)
        paper = np.vstack([corners, middles[is_found]])
        found = np.vstack([pixels, placement.in_picture(middles[is_found] + off[is_found])])
        better = _placement(*_without_strays(paper, found, len(corners)), may_bend=True)
        moved = placement.on_paper(better.in_picture(middles)) - placement.on_paper(placement.in_picture(middles))
        if np.linalg.norm(moved, axis=1).max() < _CLOSE_MM and len(paper) <= max(len(known), len(corners)):
            break
        placement, known = better, paper
    return Straightened(page, placement, off)


def _without_strays(paper: Points, pixels: Points, sure: int) -> tuple[Points, Points]:
    """Return the pair (`paper`, `pixels`) without the points that do not fit, such as a scribble taken for cells.

    The first `sure` pairs are always kept.
    """
    while len(paper) > sure:
        placement = _placement(paper, pixels, may_bend=True)
        misses = np.linalg.norm(placement.on_paper(placement.in_picture(paper)) - placement.on_paper(pixels), axis=1)
        worst = sure + int(misses[sure:].argmax())
        if misses[worst] < _STRAY_MM:
            break
        paper, pixels = np.delete(paper, worst, axis=0), np.delete(pixels, worst, axis=0)
    return paper, pixels


def _placement(paper: Points, pixels: Points, *, may_bend: bool) -> Placement:
    """Return the simplest mapping from paper to picture that fits the points.

    A freer mapping has larger errors far from the points.
    """
    x, y = paper.T
    ones, zeros = np.ones(len(paper)), np.zeros(len(paper))
    terms = np.vstack([np.c_[x, -y, ones, zeros], np.c_[y, x, zeros, ones]])
    cos, sin, right, down = np.linalg.lstsq(terms, pixels.T.ravel(), rcond=None)[0]
    turned = np.array([[cos, -sin, right], [sin, cos, down], [0, 0, 1]])
    sheared = np.vstack([np.linalg.lstsq(np.c_[paper, ones], pixels, rcond=None)[0].T, [0, 0, 1]])
    spread = np.linalg.svd(paper - paper.mean(axis=0), compute_uv=False)[1] / np.sqrt(len(paper))
    for matrix in (sheared,) if spread > 20 else (turned, sheared):
        placement = Placement(matrix)
        if np.linalg.norm(placement.on_paper(pixels) - paper, axis=1).max() < _FLAT_MM:
            break
    else:
        if len(paper) > 4 and (perspective := cv2.findHomography(paper, pixels)[0]) is not None:
            placement = Placement(np.asarray(perspective, np.float64))
    misses = placement.on_paper(pixels) - paper
    if not may_bend or np.linalg.norm(misses, axis=1).max() < _CLOSE_MM:
        return placement
    weights = np.linalg.solve(_nearness(paper, paper) + 0.01 * np.eye(len(paper)), misses)
    return Placement(placement.perspective, paper, np.asarray(weights, np.float64))


def _nearness(points: Points, anchors: Points) -> Points:
    squares = (points**2).sum(axis=1)[:, None] + (anchors**2).sum(axis=1) - 2 * points @ anchors.T
    return np.asarray(np.exp(-squares / (2 * _BEND_MM**2)))


def _projected(matrix: Points, points: Points) -> Points:
    return np.asarray(cv2.perspectiveTransform(points.reshape(-1, 1, 2), matrix), np.float64).reshape(-1, 2)


def _warped(picture: Grey, placement: Placement) -> Grey:
    """Return a straight picture of the page alone, cut from a scan or photo. What the scan lacks is white.

    `placement` says which pixel of `picture` shows each point of the paper.
    """
    width, height = (side * PIXELS_PER_MM for side in PAGE_MM)
    if placement.anchors is None:
        step = 1 / PIXELS_PER_MM
        matrix = placement.perspective @ [[step, 0, step / 2], [0, step, step / 2], [0, 0, 1]]
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return np.asarray(cv2.warpPerspective(picture, matrix, (width, height), flags=flags, borderValue=255), np.uint8)
    across, down = (np.arange(_GRID_MM / 2, side, _GRID_MM) for side in PAGE_MM)
    grid = placement.in_picture(np.dstack(np.meshgrid(across, down)).reshape(-1, 2)).astype(np.float32)
    xs, ys = (cv2.resize(axis.reshape(len(down), len(across)), (width, height)) for axis in grid.T)
    return np.asarray(cv2.remap(picture, xs, ys, cv2.INTER_LINEAR, borderValue=255), np.uint8)
