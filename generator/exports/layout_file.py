"""layout.json, which gives other programs the place of every box on every paper.

Marking takes these places from the key.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path

import msgspec

from generator.compose.answer_sheets import imprint
from generator.exports.exporter import Order
from reference.errors import Refusal
from reference.exam.answer_page import LEAST_PAGE, AnswerPages, Field

LAYOUT_FILE = "layout.json"
LAYOUT_FORMAT = 1
_SIZES = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
_MM_PER_POINT = 25.4 / 72


def write_layout(order: Order, folder: Path, parts: Sequence[Path] = ()) -> None:
    """Write layout.json into `folder`.

    `parts` are the PDFs from which exams.pdf is joined. Without them, each paper's pages are numbered from 1.
    """
    size = _SIZES.get(order.exam.settings.paper or ("" if order.own_templates else "a4"))
    starts = dict.fromkeys(order.tags, 1)
    if parts:
        starts, size = _first_pages(parts, order)
    head = {"format": LAYOUT_FORMAT, "page_size": size, "pages_of": "exams.pdf" if parts else "paper"}
    with (folder / LAYOUT_FILE).open("wb") as file:
        file.write(msgspec.json.encode(head)[:-1] + b',"papers":[')
        for index, (code, start) in enumerate(starts.items()):
            paper = _paper(code, order.layouts[order.tags[code]], start)
            file.write((b",\n" if index else b"\n") + msgspec.json.encode(paper))
        file.write(b"\n]}\n")


def _paper(code: str, pages: AnswerPages, start: int) -> Mapping[str, object]:
    boxes = [{"part": box.label, "page": start + 2 * (box.page - 1), **dict(_places(box))} for box in pages.fields]
    return {"code": code, "boxes": boxes} | (
        {"id": {"page": start, "cells": pages.id_comb.cells}} if pages.id_comb else {}
    )


def _places(field: Field) -> Iterator[tuple[str, object]]:
    if field.comb:
        yield from (("cells", field.comb.cells), ("exponent", field.comb.exponent), ("correction", field.correction))
    else:
        yield ("area", field.area) if field.area else ("choices", field.choices)


def _first_pages(parts: Sequence[Path], order: Order) -> tuple[dict[str, int], tuple[float, float]]:
    """Return a pair: the number of each paper's first page, by variant code, and the page size in mm.

    A paper's start is found by the text of its first answer page.
    """
    from pypdfium2 import PdfDocument

    from generator.exports.typesetter import PDFIUM_LOCK

    to_find = list(order.tags.items())[::-1]
    starts, before, size = {}, 0, _SIZES["a4"]
    for part in parts:
        with PDFIUM_LOCK, closing(PdfDocument(part)) as document:
            size, index = _checked_size(document.get_page_size(0), order), 0
            while to_find and index < len(document):
                code, tag = to_find[-1]
                with closing(document[index]) as page:
                    is_first = imprint(tag, code, 1) in page.get_textpage().get_text_range()
                if is_first:
                    starts[to_find.pop()[0]] = before + index + 1
                # A paper starts on a fresh sheet, and has at least one sheet of problems after its answer pages.
                index += 2 * order.layouts[tag].count + 2 if is_first else 2
            before += len(document)
    if to_find:
        raise Refusal(
            f"with these templates, paper {to_find[-1][0]} doesn't start with its answer page on a fresh sheet. "
            "Correct them, or remove them to use ours.",
            str(order.own_templates),
        )
    return starts, size


def _checked_size(points: Sequence[float], order: Order) -> tuple[float, float]:
    width, height = (round(side * _MM_PER_POINT, 1) for side in points)
    if width < LEAST_PAGE[0] or height < LEAST_PAGE[1]:
        raise Refusal(
            f"an answer page needs A4 or Letter, upright, but your preamble makes it {width:g} by {height:g} mm. "
            "Change its page size, or turn scan off.",
            str(order.own_templates),
        )
    return width, height
