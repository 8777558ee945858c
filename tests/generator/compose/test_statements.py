"""What a statement says of its givens and its methods, and which method its solution works in full."""

import pytest

from generator.compose.composer import Composer
from reference.errors import Refusal
from reference.exam.exam_file import QuestionShape
from reference.exam.model import pose
from reference.family.loader import load_family
from reference.language import load_language
from templates.writers.dialects import PLAIN
from tests.exams import LANGUAGES, deal, question, write

SCREW = """
statement = "A screw of grade {grade=}, or {=grade}, has the bore {d=}."
[given]
grade = { value = 6, shown = "IT{=grade}" }
d = { value = "0 mm", zero = "none", label = "Bore" }
P = "2 mm"
[steps]
lead = { unit = "mm" }
zero = { unit = "mm", formula = "lead + d" }
[methods]
single = { lead = "P", zero = "lead" }
double = { lead = "2*P" }
"""


def own(folder, text):
    family = load_family(str(write(folder / "screw.toml", text)))[0]
    return deal(pose(family, QuestionShape(family="screw"), 10, load_language("en")), 1)[0]


def built_in(name, language="en", **posing):
    return deal(question(name, language, **posing), 1)[0]


def plain(text):
    return " ".join(PLAIN.write(text).split())


def statement(solved):
    return Composer(solved.question).statement(solved, 1, "")


def values(solved):
    return [plain(row.value) for row in statement(solved).givens]


def heading(solved, method=None):
    return plain(Composer(solved.question).solution(solved, method).main.heading)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_grade_is_printed_as_the_standard_writes_it(language):
    assert "IT5" in values(built_in("press-fit-design", language, given={"hole": "H6"}))


@pytest.mark.parametrize(
    ("language", "word"), [("en", "solid"), ("de", "Vollwelle"), ("sl", "polna gred"), ("bg", "плътен вал")]
)
@pytest.mark.parametrize("name", ["press-fit-check", "press-fit-design"])
def test_a_shaft_with_no_bore_is_called_solid(name, language, word):
    assert word in values(built_in(name, language, given={"d_I": "0 mm"}))


def test_a_bore_keeps_its_number():
    assert "d_I = 20 mm" in values(built_in("press-fit-check", given={"d_I": "20 mm"}))


def test_an_own_family_words_its_values_in_the_table_and_in_sentences(tmp_path):
    shown = statement(own(tmp_path, SCREW))
    assert plain(shown.paragraphs[0]) == "A screw of grade IT6, or IT6, has the bore none."
    assert [tuple(map(plain, row)) for row in shown.givens] == [("grade", "IT6"), ("Bore", "none"), ("", "P = 2 mm")]


def test_wording_that_would_hide_a_value_is_refused(tmp_path):
    with pytest.raises(Refusal, match=r"given\.grade\.shown.*leaves the value out\. Write \{=grade\}"):
        own(tmp_path, SCREW.replace("IT{=grade}", "IT"))


def test_the_rectangle_s_solution_leads_with_the_printed_table_as_far_as_that_goes():
    solved = built_in("rectangular-bar-torsion")
    assert list(solved.values) == ["series", "table"]
    assert "table" in heading(solved)
    assert "series" in heading(solved, "series")
    strip = {"h": "120 mm", "b": "10 mm", "L": "1 m", "T": "200 N*m", "G": "80 GPa"}
    assert "series" in heading(built_in("rectangular-bar-torsion", given=strip))


def test_a_step_may_be_named_like_a_setting(tmp_path):
    solved = own(tmp_path, SCREW + 'triple = { lead = "3*P" }')
    assert [one["lead"] for one in solved.values.values()] == [2, 4, 6]
    assert heading(solved) == "Method: single."
    assert not solved.question.wording.get("methods", "single", "zero")


def test_lead_in_quotes_is_refused(tmp_path):
    text = 'statement = "A bar."\ngiven.a = 2\nsteps.b = "2*a"\nmethods.one = { lead = "true" }'
    with pytest.raises(Refusal, match="lead: write true or false"):
        own(tmp_path, text)


@pytest.mark.parametrize(
    ("language", "start"),
    [("de", "Zu verwendendes Verfahren: "), ("sl", "Predpisana metoda: "), ("bg", "Метод за решаване: ")],
)
def test_a_prescribed_method_is_named_under_a_label_that_takes_the_nominative(language, start):
    solved = built_in("i-section-shear", language, methods=["mid-line"])
    assert f". {start}" in plain(statement(solved).paragraphs[-1])


def test_the_slovene_heading_of_the_boxes_is_no_verb():
    assert load_language("sl").phrase("paper", "find") == "Iskano"


def test_the_bulgarian_torque_does_not_look_like_a_bending_moment():
    assert load_language("bg").symbol("M_ус") == ("M", "t")
    assert any(value.startswith("M_t = ") for value in values(built_in("cantilever-round", "bg")))


@pytest.mark.parametrize("language", LANGUAGES)
def test_moodle_s_own_language_decides_the_decimal_mark(language):
    typing = load_language(language).phrase("moodle", "typing")
    rule, _, examples = typing.rpartition(": ")
    assert "Moodle" in rule
    assert all(number in examples for number in ("12.5", "12,5"))
