"""Pictures of single signs, from which training combs are written.

They are bright on black and cropped to their ink.
"""

import gzip
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from grader.intake.scan.handwriting.strips import Grey
from training.pen_strokes import SIZE, WAYS, draw_sign

Glyphs = dict[str, list[Grey]]  # by sign


def from_writers(folder: Path) -> Glyphs:
    """The digits on the writers' sheets in `folder`. A sheet has cells of 64 pixels, and a row for each digit."""
    glyphs: Glyphs = {}
    for path in sorted(folder.glob("*.png")):
        sheet = 255 - _read(path)
        for digit, row in enumerate(np.split(sheet, 10)):
            cells = [cell for cell in np.split(row, row.shape[1] // SIZE, axis=1) if (cell > 40).sum() > 20]
            glyphs.setdefault(str(digit), []).extend(map(_cropped, cells))
    return glyphs


def from_mnist(folder: Path) -> Glyphs:
    """The digits of MNIST's test set in `folder`."""
    images, labels = (
        np.frombuffer(gzip.decompress((folder / f"t10k-{name}-ubyte.gz").read_bytes()), np.uint8, offset=offset)
        for name, offset in (("images-idx3", 16), ("labels-idx1", 8))
    )
    return {str(digit): list(_thin_and_thick(list(images.reshape(-1, 28, 28)[labels == digit]))) for digit in range(10)}


def from_symbols(folder: Path) -> Glyphs:
    """The digits and symbols in the files of `folder`, which have names like dot-12.png.

    The letters y and z are left out, since they look like 4 and 2.
    """

    def named(*names: str) -> list[Grey]:
        return [255 - _read(path) for name in names for path in sorted(folder.glob(f"{name}-*.png"))[::2]]

    glyphs = {str(digit): list(_thin_and_thick(named(str(digit)))) for digit in range(10)}
    glyphs["?"] = list(_thin_and_thick(named("x", "w", "plus")))
    return glyphs | {".": list(map(_cropped, named("dot"))), "-": list(map(_cropped, named("minus")))}


def from_strokes(random: np.random.Generator, count: int = 1500) -> Glyphs:
    """`count` pictures of each sign, drawn from pen strokes."""
    return {sign: [_cropped(draw_sign(sign, random)) for _ in range(count)] for sign in WAYS}


def _read(path: Path) -> Grey:
    return np.asarray(cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_GRAYSCALE), np.uint8)


def _cropped(ink: Grey) -> Grey:
    ink = np.clip(ink * (290 / max(int(ink.max()), 1)), 0, 255).astype(np.uint8)
    x, y, width, height = cv2.boundingRect((ink > 90).astype(np.uint8))
    return np.pad(ink, 3)[y : y + height + 6, x : x + width + 6].copy()


def _thin_and_thick(images: list[Grey]) -> Iterator[Grey]:
    """The images, with three in four redrawn in thin strokes, since the data sets look like felt pen."""
    thick = np.vstack([np.pad(cv2.resize(image, (56, 56), interpolation=cv2.INTER_CUBIC), 2) for image in images])
    thin = cv2.GaussianBlur(_skeleton((thick > 120).astype(np.uint8)) * 255, (3, 3), 0.7)
    for index in range(len(images)):
        yield _cropped(np.asarray((thin if index % 4 else thick)[index * 60 : index * 60 + 60], np.uint8))


def _skeleton(ink: Grey) -> Grey:
    """The strokes thinned by Zhang and Suen's method. The 256 neighbourhoods are numbered clockwise from above."""
    around = np.arange(256)[:, None] >> np.arange(8) & 1
    north, east, south, west = around[:, ::2].T
    rises = ((around == 0) & (np.roll(around, -1, 1) == 1)).sum(1)
    is_edge = (rises == 1) & (around.sum(1) >= 3) & (around.sum(1) <= 6)
    weights = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)
    for inner in (east & south & (north | west), north & west & (east | south)) * 6:
        kept = (~is_edge | (inner == 1)).astype(np.uint8)
        ink = ink & np.asarray(cv2.LUT(cv2.filter2D(ink, -1, weights), kept), np.uint8)
    return ink
