"""The rules as a lecturer meets them: in the exam file, the overrides, Moodle's boxes, the pages and the review."""

import html
import re

import pytest

import mechexam
from tests.exams import exam_text, write
from tests.generator.exports.test_moodle import bank, boxes
from tests.grader.marked_class import Sitting, parts
from tests.grader.marking.small_families import SHAFT, STRIP, chain

OFF = "shortcuts = false"
BY_SHORTCUT = ["93442", "7787", "115.6", "yes"]


def sit(folder, family, rows, problem=None, **settings):
    """The family is the second problem. Nobody answers the first."""
    write(folder / "first/family.toml", chain(x="p*q"))
    write(folder / "own/family.toml", family)
    problems = [{"family": "first"}, {"family": "own", **(problem or {})}]
    return Sitting(folder, len(rows), problems, **settings).hand_in([["", *row] for row in rows])


def feedback(folder, family, row, **settings):
    return [part.feedback for part in parts(sit(folder, family, [row], **settings).grade(), problem=1)]


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", page)).split())


def moodle(folder, family, **exam):
    write(folder / "own/family.toml", family)
    return next(one for one in bank(folder, exam_text(["own"], **exam)) if one.get("type") == "cloze")


@pytest.mark.parametrize(
    ("exam", "problem", "override", "earns"),
    [
        (True, None, None, 1),
        (False, None, None, 0.3),
        (True, False, None, 0.3),
        (False, True, None, 1),
        (True, True, "false", 0.3),
        (False, False, "true", 1),
    ],
)
def test_shortcuts_are_turned_off_by_the_exam_the_problem_or_an_override(tmp_path, exam, problem, override, earns):
    own = {} if problem is None else {"shortcuts": problem}
    sitting = sit(tmp_path, STRIP, [BY_SHORTCUT], own, marking={"shortcuts": exam, "mistake_credit": 0.3})
    found = parts(sitting.grade(override and f"[marking]\nshortcuts = {override}"), problem=1)
    assert [part.fraction for part in found] == [earns, 1, 1, 1]
    assert found[0].shortcuts == (("generous",) if earns == 1 else ())


@pytest.mark.parametrize(
    ("exam", "earns"), [({}, 1), ({"head": f"[marking]\n{OFF}"}, 0.5), ({"problem": OFF}, 0.5)], ids=str
)
def test_the_paper_and_moodle_s_boxes_follow_the_setting(tmp_path, exam, earns):
    question = moodle(tmp_path, STRIP, **exam)
    constant = boxes(question)[0]
    assert [constant.mark(text)[0] for text in ("88992", "93442", "82555", "91000")] == [1, earns, earns, 0]
    assert "0.35 for a third" in constant.mark("93442")[1]
    assert constant.mark("62294")[0] == (0.5 if earns == 1 else 0)  # without η, and by the shortcut
    mechexam.build(tmp_path / "exam.toml", tmp_path / "paper", variants=1, formats=["latex"])
    for statement in (question.findtext("questiontext/text"), (tmp_path / "paper/exams.tex").read_text("utf-8")):
        assert ("Shortcuts that are not accepted: 0.35 for a third." in statement) == (earns < 1)


@pytest.mark.parametrize(("problem", "earns"), [("", 1), (OFF, 0.5)])
def test_moodle_accepts_a_size_that_only_a_shortcut_gives(tmp_path, problem, earns):
    size = boxes(moodle(tmp_path, SHAFT, problem=problem))[3]
    assert [size.mark(text)[0] for text in ("72", "71", "71.4", "75", "73")] == [1, earns, 0.5, 0.5, 0]


def test_shortcuts_change_no_variant(tmp_path):
    drawn = STRIP.replace('value = "103 mm"', 'min = "30 mm", max = "200 mm", step = "1 mm"')
    without = re.sub(r"\[shortcuts\]\n.*\n", "", drawn)
    classes = [sit(tmp_path / name, text, [[]] * 30) for name, text in (("with", drawn), ("without", without))]
    first, second = ([one.problems[1].given for one in sitting.variants] for sitting in classes)
    assert first == second


def test_the_feedback_names_a_shortcut_and_says_how_far_it_is_out(tmp_path):
    said = feedback(tmp_path, STRIP, BY_SHORTCUT)
    assert said[0] == "Right. The value fits a shortcut that comes out 5 % above the exact one: 0.35 for a third."
    assert "4.8 % below" in said[2]  # 1/1.05
    refused = feedback(tmp_path / "off", STRIP, BY_SHORTCUT, marking={"shortcuts": False})
    assert refused[0] == "This follows from a shortcut that is not accepted here: 0.35 for a third."


@pytest.mark.parametrize(
    ("least", "size", "sentence"),
    [
        ("72.05", "73", "Right. It follows from your own accepted values."),
        ("71.4", "71", "It was rounded down."),
        ("71.4", "71.4", "The size was left unrounded, and a rounded one was asked for."),
        ("71.4", "75", "The size was taken up to the next 5 mm. That is safe, but larger than the one asked for."),
        ("49.5", "50", "they are too far off or show too little work"),
    ],
)
def test_the_feedback_on_a_size(tmp_path, least, size, sentence):
    assert sentence in feedback(tmp_path, SHAFT, ["", "", least, size, ""])[3]


def test_the_feedback_says_that_a_mistake_was_made_only_later(tmp_path):
    row = ["88992", "4944", "", ""]
    assert feedback(tmp_path, STRIP, row)[1] == (
        "Your answer for J is right, but this value was not worked from it. "
        "It fits a mistake made only at this step: The factor was left out."
    )
    own = STRIP.replace('eta = "1",', 'eta = "1", later = "The factor was used, and then dropped.",')
    assert feedback(tmp_path / "own", own, row)[1] == "The factor was used, and then dropped."


def test_the_page_shows_the_accepted_ranges(tmp_path):
    sitting = sit(tmp_path, SHAFT, [["3100", "", "", "", ""]])
    sitting.grade()
    shown = [words(one) for one in re.findall(r'class="accepted">.*?<dd>(.*?)</dd>', sitting.read("feedback/s0.html"))]
    # 1 % either side, rounded inwards: of 3000 N·m; and of 70.949 and 71.386 mm, whose ranges overlap.
    assert (shown[1], shown[3]) == ("2970 … 3030 N·m", "70.24 … 72.1 mm")
    assert shown[4] == "135.1 … 137.8 MPa; 138.4 … 141 MPa"  # 136.45 and 139.70 MPa


DOUBTFUL = {
    "near-miss": (["", "", "", "", "133"], "sigma"),
    "withheld": (["", "", "49.5", "50", ""], "D"),
    "unit": (["3000 N", "", "", "", ""], "M"),
    "thousands": (["", "", "71386", "", ""], "D_min"),
    "unreadable": (["", "1 or 2", "", "", ""], "M_eq"),
}


def test_each_entry_names_its_student_problem_and_part_and_the_most_urgent_come_first(tmp_path):
    sitting = sit(tmp_path, SHAFT, [row for row, _ in DOUBTFUL.values()] * 2)
    results = sitting.grade()
    entries = [(kind, f"s{index}", 2, part, False) for index, (kind, (_, part)) in enumerate([*DOUBTFUL.items()] * 2)]
    assert [(one.kind, one.id, one.problem, one.part, one.routine) for one in results.review] == [
        entries[index] for index in (4, 9, 3, 8, 2, 7, 1, 6, 0, 5)
    ]
    assert results.review[2].message.endswith("of 71.386, which is right. It scores 50% of its points for now.")
    assert [student.points for student in results.students[:5]] == [0, 0, 0, 1, 0]
    review = sitting.read("report.html").partition('<section id="review">')[2].partition("</section>")[0]
    assert re.findall(r"<h3>(.*?)</h3>", review) == [
        "Unreadable answers (2)",
        "A decimal separator that a spreadsheet may have dropped (2)",
        "The right digits with another unit (2)",
        "Follow-through that was withheld (2)",
        "Near misses (2)",
    ]


def test_a_mark_or_a_dropped_part_settles_an_entry(tmp_path):
    sitting = sit(tmp_path, SHAFT, [row for row, _ in DOUBTFUL.values()])
    settled = list(enumerate(part for _, part in DOUBTFUL.values()))
    marks = "".join(f'[[mark]]\nstudent = "s{index}"\npart = "2.{part}"\nfraction = 0\n' for index, part in settled)
    results = sitting.grade(marks)
    assert results.review == ()
    assert parts(results, 1, 1)[3].feedback == "The lecturer set this mark."
    assert sitting.grade("".join(f'[[drop]]\npart = "2.{part}"\n' for _, part in settled)).review == ()


def test_a_lost_decimal_mark_is_looked_for_in_a_sheet_only(tmp_path):
    sitting = sit(tmp_path, SHAFT, [[]]).download([(0, 0, ["1"], ["3100", "5000", "71386", "72", "136"])])
    assert [(entry.kind, entry.part) for entry in sitting.grade().review] == [("near-miss", "M")]


def test_a_method_that_is_accepted_later_is_passed_over_where_it_is_invalid_and_breaks_a_requirement(tmp_path):
    # By this method W is 1.5 · 7 · 12² / 3 = 504 mm³, and the family requires 1000.
    family = STRIP.replace('l = "b + 2*t",', 'l = "b - 8*t", valid = "b > 10*t",')
    sitting = sit(tmp_path, family, [["88992", "7416", "121.4", "yes"], ["6048", "", "", ""]])
    results = sitting.grade('[[accept]]\nproblem = 2\nmethod = "long"')
    assert ([student.points for student in results.students], results.review) == ([10, 1.25], ())
