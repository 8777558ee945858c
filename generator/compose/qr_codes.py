"""A page's code as the modules of a QR code."""

from functools import lru_cache

from reference.exam.page_code import PageCode
from templates.model.answer_sheet import Modules

MASK = 2  # any one is valid; trying all eight for the most even would take most of the time


def modules_of(code: PageCode) -> Modules:
    """Under one mask a QR code is linear in its bits, and the page and the corner share none with the rest.

    So it takes one encoding for each paper, and not one for each of its codes.
    """
    paper = _encoded(code._replace(page=0, corner=0))
    place, neither = _encoded(code._replace(layout="0000", paper="000000")), _encoded(PageCode("0000", "000000", 0, 0))
    return Modules(a ^ b ^ c for a, b, c in zip(paper, place, neither, strict=True))


@lru_cache(maxsize=1024)
def _encoded(code: PageCode) -> tuple[int, ...]:
    import segno

    symbol = segno.make_qr(str(code), version=1, error="Q", mode="alphanumeric", mask=MASK, boost_error=False)
    return tuple(sum(module << x for x, module in enumerate(row)) for row in symbol.matrix)
