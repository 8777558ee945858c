import pytest

from reference.errors import Refusal
from reference.exam.exam_file import QuestionShape
from reference.exam.model import pose
from reference.family.loader import load_family
from reference.language import load_language
from tests.exams import deal, write

FAMILY = """
statement = "A pin with some play."
vary = [{ that = "travel > play", if_asked = "touches" }]

[given]
travel = { min = "1.05 mm", max = "9.05 mm", step = "0.1 mm" }
play = ["4 mm", "5 mm", "6 mm"]

[steps]
touches = "travel > play"
left = { formula = "play - travel", unit = "mm", sign = "signed" }
"""


def touching(folder, text=FAMILY, **posing):
    """How many of 60 students have a pin that touches."""
    write(folder / "pin.toml", text)
    posed = pose(load_family("pin.toml", folder)[0], QuestionShape(family="pin", **posing), 10, load_language("en"))
    return sum(solved.first["left"] < 0 for solved in deal(posed, 60))


def test_a_condition_varies_where_its_step_is_asked_and_holds_for_everyone_elsewhere(tmp_path):
    assert 20 <= touching(tmp_path, ask=["touches", "left"]) <= 40
    assert touching(tmp_path, ask=["left"]) == 60


def test_it_gives_way_to_an_exam_s_own_values(tmp_path):
    assert touching(tmp_path, ask=["left"], given={"play": "12 mm"}) == 0


def test_a_misspelt_step_is_refused(tmp_path):
    with pytest.raises(Refusal, match=r'if_asked.*Did you mean "touches"'):
        touching(tmp_path, FAMILY.replace('"touches" }', '"tuches" }'))
