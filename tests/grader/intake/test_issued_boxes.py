"""A quiz is sat, the exam is edited and built again, and the download is marked."""

import html
import re
import shutil
from pathlib import Path

import pytest

import mechexam
from reference.exam.key import read_key
from tests.exams import I_SECTION, exam_text, read_json, write, write_rows

BEHAVIOURS = Path(__file__).with_name("moodle_exports") / "behaviours"
GIVEN = "given = { " + ", ".join(f'{name} = "{value}"' for name, value in I_SECTION.items()) + " }"
# From the course notes. The web strip is h - t_f long.
RIGHT = {"J_t": "207191", "W_t": "15938", "tau_max": "382.7", "l_w": "132"}
ALL = ["J_t", "W_t", "tau_max"]
HEADER = ["Last name", "First name", "ID number", "Status", "Started", "Completed", "Duration", "Grade/10.00"]
TIME = "21 December 2026  3:37 PM"


class Quiz:
    def __init__(self, folder):
        self.folder, self.rows = folder, []
        self.family = mechexam.new(folder / "beam", model="i-section-shear")[0]

    def edit(self, old, new):
        text = self.family.read_text(encoding="utf-8")
        assert old in text
        write(self.family, text.replace(old, new))

    def build(self, ask=ALL, more="", language="en", **options):
        exam = write(self.folder / "exam.toml", exam_text(["beam"], language, problem=f"{GIVEN}\nask = {ask}\n{more}"))
        mechexam.build(exam, self.folder / "quiz", variants=1, formats=["moodle"], **options)
        self.ask = ask

    def sit(self, layout=None, grade=10, **typed):
        """With the question as Moodle turns it into text, or as a template with this `layout` would leave it."""
        bank = (self.folder / "quiz/moodle.xml").read_text(encoding="utf-8")
        text = re.search(r"<questiontext.*?CDATA\[(.*?)\]\]>", bank, re.DOTALL)[1]
        text = re.sub(r"\{\d+:NUMERICAL:[^}]*\}", "_____", text)
        text = html.unescape(re.sub(r"<[^>]*>", "", re.sub("</?i>", "_", text))).replace("\n", "   ")
        response = "; ".join(f"part {box}: {(RIGHT | typed)[name]}" for box, name in enumerate(self.ask, 1))
        if layout is not None:
            text = re.search(r"<idnumber>(\w+)", bank)[1] + " " + layout
        self.rows.append(["Novak", "Ana", f"s{len(self.rows)}", "Finished", TIME, TIME, "now", grade, text, response])

    def forget(self):
        """As the first release's builds did."""
        key = self.folder / "quiz/key.json"
        write(key, re.sub(r',\s*"(earlier_boxes|editions)".*', "}", key.read_text(encoding="utf-8"), flags=re.DOTALL))

    def grade(self):
        download = write_rows(self.folder / "responses.csv", [[*HEADER, "Question 1", "Response 1"], *self.rows])
        return mechexam.grade(self.folder / "quiz", download, self.folder / "marked")


@pytest.fixture
def quiz(tmp_path):
    return Quiz(tmp_path)


def marks(results):
    return [(one.points, one.max_points) for one in results.students]


@pytest.mark.parametrize("remembered", [True, False])
def test_each_bank_is_marked_by_its_own_boxes(quiz, remembered):
    asks = [ALL, ALL[::-1], ["J_t", "tau_max"], ["l_w", *ALL], ["W_t", "tau_max"]]
    for ask in asks:
        quiz.build(ask)
        quiz.sit()
    if not remembered:
        quiz.forget()
    results = quiz.grade()
    assert marks(results) == [(10, 10)] * 5
    assert [[part.name for part in one.problems[0].parts] for one in results.students] == asks
    assert [(entry.kind, entry.problem) for entry in results.review] == [("file", 1)] * 4


@pytest.mark.parametrize("remembered", [True, False])
def test_a_number_is_in_the_unit_that_stood_beside_its_box(quiz, remembered):
    quiz.build()
    quiz.sit()
    quiz.sit(tau_max="382,7", grade=6.67)
    quiz.sit(tau_max="0.3827", grade=6.67)
    quiz.edit('unit = "MPa"', 'unit = "GPa"')
    quiz.build()
    quiz.sit(tau_max="0.3827")
    if not remembered:
        quiz.forget()
    results = quiz.grade()
    assert [one.problems[0].parts[2].verdict for one in results.students] == [
        "correct",
        "correct",
        "mistake",
        "correct",
    ]
    causes = [[difference.cause for difference in one.moodle.differences] for one in results.students]
    assert (causes, results.review) == ([[], ["decimal-comma"], ["power-of-ten"], []], ())


def test_a_box_that_lost_its_unit_is_told_from_one_that_has_it(quiz):
    quiz.edit("[steps.J_t]", '[steps.share]\nunit = "%"\nformula = "l_w / h"\n\n[steps.J_t]')
    quiz.build(["share"])
    quiz.sit(share="91.0")
    quiz.edit('unit = "%"\n', "")
    quiz.build(["share"])
    quiz.sit(share="0.910")
    assert marks(quiz.grade()) == [(10, 10)] * 2


def test_the_language_may_change_too_and_force_forgets_nothing(quiz):
    quiz.build(["tau_max", "J_t"], language="bg")
    quiz.sit()
    quiz.build(["J_t", "tau_max"], language="de", force=True)
    assert marks(quiz.grade()) == [(10, 10)]


def test_parts_keep_the_weights_they_had_and_can_be_overridden(quiz):
    quiz.build(more="weights = { W_t = 3 }")
    quiz.sit(W_t="", grade=4)
    quiz.build(["J_t", "tau_max"])
    assert marks(quiz.grade()) == [(4, 10)]
    write(quiz.folder / "marked/overrides.toml", '[[drop]]\npart = "1.W_t"')
    assert marks(quiz.grade()) == [(4, 4)]


def test_a_step_that_was_renamed_is_known_by_its_label(quiz):
    quiz.build()
    quiz.sit()
    for file in quiz.family.parent.glob("*.toml"):
        write(file, file.read_text(encoding="utf-8").replace("W_t", "Z"))
    quiz.build(["J_t", "Z", "tau_max"])
    assert marks(quiz.grade()) == [(10, 10)]


def test_a_step_that_is_gone_goes_to_review(quiz):
    step = '[steps.twice]\nunit = "mm"\nformula = "2*l_w"\n\n'
    quiz.edit("[steps.J_t]", step + "[steps.J_t]")
    quiz.build(["twice", "J_t"])
    quiz.sit(twice="264")
    quiz.edit(step, "")
    quiz.build(["J_t"])
    results = quiz.grade()
    assert marks(results) == [(10, 10)]
    assert [(entry.id, entry.kind, entry.part) for entry in results.review] == [("s0", "not-marked", "twice")]


@pytest.mark.parametrize(
    "layout",
    [
        "_____ mm⁴ _____ mm³ _____ MPa",
        "In mm⁴: _____ In mm³: _____ In MPa: _____",
        "TORSION CONSTANT _____ TORSIONAL SECTION MODULUS _____ LARGEST SHEAR STRESS _____",
        "Name: _____ _J_t = _____ _W_t = _____ _τ_max = _____",
    ],
)
def test_a_lecturers_own_layout_settles_it_by_what_it_shows(quiz, layout):
    quiz.build()
    quiz.sit(layout)
    quiz.build(ALL[::-1])
    assert marks(quiz.grade()) == [(10, 10)]


@pytest.mark.parametrize("layout", ["_____ _____ _____", "is cut short"])
def test_what_the_text_leaves_open_goes_to_review(quiz, layout):
    quiz.build()
    quiz.sit(layout)
    quiz.build(ALL[::-1])
    results = quiz.grade()
    assert [part.verdict for part in results.students[0].problems[0].parts] == ["unreadable", "correct", "unreadable"]
    assert {(entry.id, entry.part) for entry in results.review} >= {("s0", "J_t"), ("s0", "tau_max")}


def test_the_key_holds_each_other_set_once_and_keeps_its_codes(quiz):
    quiz.build()
    first = read_json(quiz.folder / "quiz/key.json")
    assert "earlier_boxes" not in first
    for ask in (["J_t"], ALL, ["J_t"], ["J_t"]):
        quiz.build(ask)
    key = read_json(quiz.folder / "quiz/key.json")
    assert [[box["part"] for box in one["boxes"]] for one in key["earlier_boxes"]] == [ALL]
    assert key["variants"] == first["variants"]


def test_a_real_download_after_a_key_of_the_first_release_is_rebuilt(tmp_path):
    shutil.copytree(BEHAVIOURS, tmp_path / "quiz")
    problems = """
        [[problem]]
        family = "i-section-shear"
        ask = ["tau_max", "J_t", "W_t"]
        [[problem]]
        family = "press-fit-design"
        ask = ["U_max", "U_min", "p_max", "p_min"]
    """
    exam = write(tmp_path / "exam.toml", f'title = "Quiz"\nseed = 7\n{problems}')
    mechexam.build(exam, tmp_path / "quiz", variants=len(read_key(BEHAVIOURS)[0].variants), formats=[])
    results = mechexam.grade(tmp_path / "quiz", BEHAVIOURS / "croatian-dates.csv", tmp_path / "out", attempt="first")
    assert marks(results) == [(20, 20)]
