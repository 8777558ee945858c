"""What a printer and an office scanner do to a page, and the files that come out."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2
import numpy as np
from PIL import Image

from generator.exports.joining import join
from mechexam.commands.demo.filling_in import DPI, PER_MM, Page


@dataclass(frozen=True)
class Scanner:
    """The faults that a printer and a scanner give to one page."""

    skew: float = 0.6  # degrees
    shift: tuple[float, float] = (1.0, -1.0)  # millimetres
    scale: float = 1.0  # 0.96 where the printer fits the page to its margins
    upside_down: bool = False
    blur: float = 0.08  # the standard deviation, in millimetres
    noise: float = 3.0  # the standard deviation, in grey levels
    specks: int = 25
    paper: int = 245  # the grey of bare paper
    black_and_white: bool = False
    dpi: int = DPI
    seed: int = 0

    @classmethod
    def any(cls, seed: int, *, black_and_white: bool = False) -> "Scanner":
        """Return a simulated scanner with random faults of the size that is usual in an office."""
        chance = np.random.default_rng(seed)
        return cls(
            skew=chance.uniform(-2, 2),
            shift=(chance.uniform(-3, 3), chance.uniform(-3, 3)),
            scale=0.96 if chance.random() < 0.3 else 1.0,
            upside_down=chance.random() < 0.2,
            blur=chance.uniform(0.05, 0.12),
            noise=chance.uniform(1, 6),
            specks=int(chance.integers(80)),
            paper=int(chance.integers(228, 256)),
            black_and_white=black_and_white,
            seed=seed,
        )

    def scan(self, page: Page) -> Image.Image:
        """Return the picture that this scanner makes of a page."""
        chance = np.random.default_rng(self.seed)
        height, width = page.shape
        move = cv2.getRotationMatrix2D((width / 2, height / 2), self.skew + 180 * self.upside_down, self.scale)
        move[:, 2] += np.multiply(self.shift, PER_MM)
        glass = cv2.warpAffine(page, move, (width, height), borderValue=(255,))
        for _ in range(self.specks):
            x, y, radius, grey = map(int, chance.integers((0, 0, 0, 40), (width, height, 3, 190)))
            cv2.circle(glass, (x, y), radius, (grey,), -1)
        if self.blur:
            glass = cv2.GaussianBlur(glass, (0, 0), self.blur * PER_MM)
        if self.dpi != DPI:
            glass = cv2.resize(glass, None, fx=self.dpi / DPI, fy=self.dpi / DPI, interpolation=cv2.INTER_AREA)
        # Drawing noise for every pixel would take longer than all the rest.
        patch = chance.normal(0, self.noise, (251, 241)).round().astype(np.int16)
        rows, columns = glass.shape
        noise = np.tile(patch, (rows // 251 + 1, columns // 241 + 1))[:rows, :columns]
        black = 20
        grey_page = cv2.addWeighted(glass, (self.paper - black) / 255, noise, 1, black, dtype=cv2.CV_8U)
        image = Image.fromarray(grey_page > 0.72 * self.paper if self.black_and_white else grey_page)
        image.info["dpi"] = (self.dpi, self.dpi)
        return image


def save_page(page: Image.Image, path: Path, quality: int = 70) -> None:
    """Save a page as PDF, JPEG, PNG or TIFF. In a PDF, a grey page is a JPEG and a black and white one a fax."""
    lossy = {"quality": quality} if page.mode != "1" and path.suffix in (".pdf", ".jpg", ".jpeg") else {}
    page.save(path, None, dpi=page.info.get("dpi", (DPI, DPI)), title=None, creationDate=None, modDate=None, **lossy)


def save_pile(pages: Iterable[Image.Image], path: Path) -> None:
    """Save the pages as one PDF, with only one page decoded at a time."""
    with TemporaryDirectory() as folder:
        parts = []
        for number, page in enumerate(pages):
            parts.append(Path(folder, f"{number}.pdf"))
            save_page(page, parts[-1])
        join(parts, path)
