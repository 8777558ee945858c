"""From a scan's file to a grey picture of each page. Sizes are checked before anything is decoded."""

import io
import math
import os
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
from numpy.typing import NDArray
from PIL import Image, ImageOps
from PIL.TiffImagePlugin import TiffImageFile

from grader.intake.scan.files import MAX_PAGE_MM, MAX_PAGES, MAX_PIXELS, Format, ScanFile
from grader.intake.scan.readings import ScanError

Grey = NDArray[np.uint8]

_ENOUGH = 2300  # pixels along a page's longer side: about 200 dpi
_LARGEST_PAPER_MM = 360  # beyond it, the paper may fill only a part of the page
_MM_PER_POINT = 25.4 / 72


@contextmanager
def opened(file: ScanFile) -> Iterator["Document"]:
    """Yield the file as an open document. Any fault in the file or in a page raises a `ScanError`."""
    assert file.format
    with _decoding("file-damaged"):
        document = _Pdf(file.path) if file.format == "PDF" else _Pictures(file.path, file.format)
    with closing(document):
        yield document


@contextmanager
def _decoding(code: str) -> Iterator[None]:
    """Turn any failure of a decoder into a `ScanError` with this code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow's, about odd tags and about sizes that we check ourselves
            yield
    except ScanError:
        raise
    except Image.DecompressionBombError:
        raise _too_many_pixels() from None
    except Exception:  # Pillow has no one exception for a damaged file
        raise ScanError(code) from None


def _too_many_pixels() -> ScanError:
    return ScanError("too-many-pixels", str(MAX_PIXELS // 10**6))


class _Pictures:
    """A JPEG, PNG or TIFF file."""

    def __init__(self, path: Path, format: Format) -> None:
        self._image = Image.open(path, formats=[format])

    def count(self) -> int:
        """Return the number of pages, up to one more than the limit. A damaged page counts, so that it is reported."""
        if not isinstance(self._image, TiffImageFile):  # a JPEG's further pictures are previews and depth maps
            return 1
        count = 1
        while self._image.tag_v2.next and count <= MAX_PAGES:
            place = self._image.tag_v2.offset
            with suppress(ScanError), _decoding("page-damaged"):
                self._image.seek(count)
            count += 1
            if self._image.tell() < count - 1 or self._image.tag_v2.offset == place or not len(self._image.tag_v2):
                break
        return count

    def page(self, number: int) -> Grey:
        """Return the grey picture of the page with this number, from 1."""
        with _decoding("page-damaged"):
            self._image.seek(number - 1)
            return _grey(self._image)

    def close(self) -> None:
        self._image.close()


def _grey(image: Image.Image) -> Grey:
    if image.width * image.height > MAX_PIXELS:
        raise _too_many_pixels()
    factor = max(1, max(image.size) // _ENOUGH)
    image.draft("L", (image.width // factor or 1, image.height // factor or 1))
    image.load()
    across, down = (float(dpi) for dpi in image.info.get("dpi", (1, 1)))
    if image.getexif().get(0x0112, 1) != 1:
        image = ImageOps.exif_transpose(image) or image
    elif across > 0 and down > 0 and 1.2 < max(across / down, down / across) < 2.5:  # as a fax has them
        image = image.convert("L").resize((image.width, round(image.height * across / down)))
    if image.mode.startswith("I"):  # 16 bits, which Pillow would clip
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    elif image.has_transparency_data:
        shaded = image.convert("RGBA").convert("LA")
        image = Image.new("L", image.size, 255)
        image.paste(shaded.getchannel("L"), mask=shaded.getchannel("A"))
    elif image.mode != "L":
        image = image.convert("L")
    factor = max(image.size) // _ENOUGH
    return np.asarray(image.reduce(factor) if factor > 1 else image)


class _Pdf:
    """A PDF file."""

    def __init__(self, path: Path) -> None:
        try:
            self._pdf = pypdfium2.PdfDocument(path)
        except pypdfium2.PdfiumError as error:
            # For a PDF with no pages, the error is whichever came last, from any file.
            if empty := pdfium.FPDF_LoadDocument(os.fsencode(path) + b"\0", None):
                pdfium.FPDF_CloseDocument(empty)
                raise ScanError("pdf-empty") from None
            if error.err_code in (pdfium.FPDF_ERR_PASSWORD, pdfium.FPDF_ERR_SECURITY):
                raise ScanError("pdf-encrypted") from None
            raise

    def count(self) -> int:
        return len(self._pdf)

    def page(self, number: int) -> Grey:
        """Return the grey picture of the page with this number, from 1."""
        with _decoding("page-damaged"), closing(self._pdf[number - 1]) as page:
            longer = max(page.get_size())
            if longer * _MM_PER_POINT > MAX_PAGE_MM:
                raise ScanError("page-too-large", f"{MAX_PAGE_MM / 1000:g}")
            objects = list(page.get_objects())
            images = [item for item in objects if item.type == pdfium.FPDF_PAGEOBJ_IMAGE]
            if sum(math.prod(image.get_px_size()) for image in images) > MAX_PIXELS:
                raise _too_many_pixels()
            is_bare = len(objects) == len(images) == 1 and not pdfium.FPDFPage_GetAnnotCount(page)
            if is_bare and (photo := _photo(images[0])) is not None:
                return photo
            pixels = _ENOUGH * (1.05 if longer * _MM_PER_POINT < _LARGEST_PAPER_MM else 1.5)
            with closing(page.render(scale=pixels / longer, grayscale=True)) as bitmap:
                grey: Grey = np.array(bitmap.to_numpy()).reshape(bitmap.height, bitmap.width)
            # PDFium draws nothing for a picture that it can't decode, which would look like a blank page.
            for image in images if grey.min() == grey.max() else ():
                image.get_bitmap().close()
            return grey

    def close(self) -> None:
        self._pdf.close()


Document = _Pdf | _Pictures


def _photo(image: pypdfium2.PdfImage) -> Grey | None:
    """Return the JPEG that a scanner put on a PDF's page, or None if the page has to be drawn.

    Decoding the JPEG is several times quicker than drawing the page.
    """
    a, b, c, d, _, _ = image.get_matrix().get()
    if image.get_filters(skip_simple=True) != ["DCTDecode"] or a * d <= b * c:
        return None
    with Image.open(io.BytesIO(bytes(image.get_data(decode_simple=True))), formats=["JPEG"]) as jpeg:
        if jpeg.width * jpeg.height > MAX_PIXELS:
            raise _too_many_pixels()
        stretch = math.hypot(a, b) / math.hypot(c, d) * jpeg.height / jpeg.width
        if jpeg.mode == "CMYK" or not 0.9 < stretch < 1.1:
            return None
        grey = _grey(jpeg)
    return grey if np.median(grey[::16, ::16]) > 64 else None  # the PDF may say that it is a negative
