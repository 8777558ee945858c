import numpy as np
import pytest

from grader.intake.scan.handwriting.spelling import Chances, as_exponent, as_number, spell
from grader.intake.scan.handwriting.strips import SIGNS


def cells(*chances, squeezed=None):
    """Each is a sign that is certain, or the chances of several."""
    tables = [one if isinstance(one, dict) else {one.strip(): 1} for one in chances]
    signs = np.array([[table.get(sign, 0.0) for sign in SIGNS] for table in tables])
    return Chances(signs, np.array(squeezed or [0.0] * len(signs)))


def test_the_chances_of_the_cells_multiply():
    texts = spell(cells({"1": 0.9, "7": 0.1}, "5", " ", squeezed=[0, 0.2, 0]), as_number)
    assert texts == pytest.approx({"15": 0.72, "1.5": 0.18, "75": 0.08, "7.5": 0.02})


def test_what_may_be_crossed_out_is_left_to_no_text():
    assert spell(cells("4", {"2": 0.7, "?": 0.3}), as_number) == pytest.approx({"42": 0.7})


@pytest.mark.parametrize(
    ("row", "text"),
    [
        ("  -12.5 ", "-12.5"),
        ("- 3", "-3"),
        (".5", "0.5"),
        ("12.", "12"),
        (".  12", "12"),
        ("1.5  .", "1.5"),
        ("  . ", ""),
        ("1..5", "1.5"),
    ],
)
def test_a_row_is_spelt_as_it_would_be_typed(row, text):
    assert spell(cells(*row), as_number) == {text: 1}


@pytest.mark.parametrize("row", ["1.2.3", "1-2", "12-", "-", "--1", "1?"])
def test_a_row_that_is_no_number_has_no_text(row):
    assert spell(cells(*row), as_number) == {}


@pytest.mark.parametrize(("row", "texts"), [("  ", [""]), (" 5", ["e5"]), ("-3", ["e-3"]), ("- ", []), ("3-", [])])
def test_an_exponent_is_a_whole_number(row, texts):
    assert list(spell(cells(*row), as_exponent)) == texts
