"""What was read on a scanned page. Readings are stored, so that marking again does not read the page again."""

from typing import Literal

import msgspec

from reference.exam.answer_page import PageCode

PIXELS_PER_MM = 8  # of a page once it is straightened
PAGE_MM = (210, 279)  # what A4 and Letter have in common


class ScanFault(msgspec.Struct, frozen=True):
    """The reason why a file, a page or some of a page's boxes could not be read."""

    code: str  # of the notice that reports it
    detail: str = ""  # for that notice's sentence: a limit, or a list of boxes or pages


class ScanError(Exception):
    """A file or a page can't be decoded."""

    def __init__(self, code: str, detail: str = "") -> None:
        self.fault = ScanFault(code, detail)


class BoxReading(msgspec.Struct, frozen=True):
    """One field's handwriting, read with no knowledge of the right answer."""

    # Texts as they would be typed, the likeliest first, each with its probability: "382.7", "-2.07e5", an option's
    # name, or "" for an empty field.
    candidates: tuple[tuple[str, float], ...]
    doubt: str | None = None  # why a person must look whatever it scores, as words that follow "is unreadable: "


class PageReading(msgspec.Struct, frozen=True, kw_only=True):
    """What kind of page a scan shows, and what was read on it."""

    number: int  # in its file, from 1
    # answers: an answer page of this exam. working: another page of one of its papers. foreign: of another exam.
    kind: Literal["answers", "working", "blank", "foreign", "unknown"]
    code: PageCode | None = None
    fault: ScanFault | None = None
    has_failed: bool = False  # decoding or reading failed, perhaps only this once, so `grade` tries again
    picture: str | None = None  # of the whole page, relative to the marks folder
    boxes: dict[str, BoxReading] = {}  # by the field's label
    student_id: BoxReading | None = None  # on a nameless paper


def failed(number: int, fault: ScanFault) -> PageReading:
    """Return the reading of a page that could not be decoded or read."""
    return PageReading(number=number, kind="unknown", fault=fault, has_failed=True)
