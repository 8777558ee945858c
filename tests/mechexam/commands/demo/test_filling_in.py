import numpy as np
import pytest

from mechexam.commands.demo.filling_in import PER_MM, DrawnHand, Entry, Pen


def comb(left):
    return {
        "cells": [[left + 6.5 * index, 10, 6.5, 9] for index in range(6)],
        "exponent": [[left + 45 + 5 * index, 9, 5, 7] for index in range(2)],
    }


BOX = comb(5) | {"correction": comb(70)}


def inked(page, cells):
    """Looks at the middle half of each cell."""
    middles = (np.round(np.array([x + w / 4, x + 3 * w / 4, y, y + h]) * PER_MM).astype(int) for x, y, w, h in cells)
    return "".join("#" if page[top:low, left:right].min() < 200 else "_" for left, right, top, low in middles)


@pytest.mark.parametrize(
    ("entry", "first", "exponent", "correction"),
    [
        (Entry("-3.5"), "####__", "__", "______"),
        (Entry("3,5", squeezed=True, first_cell=2), "__##__", "__", "______"),
        (Entry("2.1e5"), "###___", "#_", "______"),
        (Entry("1234", crossed_out="56"), "##____", "__", "####__"),
    ],
)
def test_each_sign_goes_into_its_cell(entry, first, exponent, correction):
    page = np.full((240, 1100), 255, np.uint8)
    Pen(page, DrawnHand(1)).answer(BOX, entry._replace(stray=0))
    combs = BOX["cells"], BOX["exponent"], BOX["correction"]["cells"]
    assert [inked(page, cells) for cells in combs] == [first, exponent, correction]
