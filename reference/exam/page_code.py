"""What the codes on a paper say. Thirteen characters fit the smallest QR code, which survives a blurred photo."""

import base64
import hashlib
import re
from typing import NamedTuple

import msgspec

from reference.exam.answer_page import AnswerPages

NO_CORNER = 9  # the one code of a page that is not an answer page
LAST_PAGE = 99
_FORM = re.compile(r"([A-Z2-7]{4})([A-Z0-9]{6})([0-9]{2})([0-39])")


class PageCode(NamedTuple):
    """The contents of one QR code."""

    layout: str  # names the exam and what its answer pages ask, and so changes with an edit to either
    paper: str  # the variant's code
    page: int  # with a corner, among the answer pages from 1; without, as printed on the page, or 0 if unknown
    corner: int  # an index into CORNERS, or NO_CORNER

    def __str__(self) -> str:
        return f"{self.layout}{self.paper}{self.page:02}{self.corner}"


def read_page_code(text: str) -> PageCode | None:
    """The page code in the text of a QR code, or None if the text is not one of ours."""
    match = _FORM.fullmatch(text)
    return PageCode(match[1], match[2], int(match[3]), int(match[4])) if match else None


def layout_tag(seed: int | str, pages: AnswerPages) -> str:
    """The four characters that name an exam's answer pages in their QR codes."""
    return base64.b32encode(hashlib.sha256(msgspec.json.encode([seed, pages])).digest()).decode()[:4]
