import re
from pathlib import Path

import pytest

from grader.marking.overrides import _check_mark
from grader.marking.overrides_file import MarkShape
from reference.errors import Refusal
from tests.grader.marked_class import SECTION, Sitting, parts, written

MARK = '[[mark]]\nstudent = "s1"\npart = "1.J_t"\n'


@pytest.fixture
def sitting(tmp_path):
    """Out of 12 points: s0 is right, s1 has an unreadable J_t, s2 left out η, and s3 has no row."""
    sitting = Sitting(tmp_path, 4, grades={"pass": 50})
    return sitting.hand_in([sitting.right(0), ["abc", *sitting.right(1)[1:]], sitting.right(2, eta=1)])


def points(results):
    return [(student.points, student.max_points) for student in results.students]


def test_the_template_changes_nothing_and_each_of_its_examples_is_valid(sitting):
    first = sitting.grade()
    assert points(first) == [(12, 12), (8, 12), (10, 12)]
    assert sitting.grade() == first
    examples = re.sub(r"(?m)^# (?=\[|\w+ = )", "", sitting.read("overrides.toml"))
    (sitting.out / "overrides.toml").write_text(examples, encoding="utf-8")
    assert points(sitting.grade()) == [(8, 8), (4, 8), (6, 8)]
    assert sitting.read("overrides.toml") == examples


def test_the_example_in_the_docs_is_valid(sitting):
    page = (Path(__file__).parents[3] / "docs" / "overrides.md").read_text(encoding="utf-8")
    example = page.partition("```toml")[2].partition("```")[0]
    first = sitting.grade(example.replace("0230017", "s0")).students[0]
    assert (first.points, first.max_points, first.grade) == (6.5, 8, "B")


def test_a_set_mark_settles_an_unreadable_answer(sitting):
    results = sitting.grade(f'format = 1\n{MARK}points = 3\ncomment = "Seen on paper."')
    part = parts(results, 1)[0]
    assert (part.verdict, part.fraction, part.points, part.overridden) == ("unreadable", 0.75, 3, True)
    assert part.feedback == "The lecturer set this mark. Seen on paper."
    assert "Seen on paper." in sitting.read("feedback/s1.html")
    assert [entry.id for entry in results.review] == ["s3"]
    assert not (sitting.out / "overrides.toml").exists()


def test_the_printed_points_of_a_part_are_full_marks(tmp_path):
    sitting = Sitting(tmp_path, 2, [SECTION | {"points": 20}])
    results = sitting.hand_in([["", "", ""]] * 2).grade(MARK + "points = 6.67")
    assert parts(results, 1)[0].fraction == 1


@pytest.mark.parametrize(
    ("full_marks", "expected"), [("false", [(8, 8), (8, 8), (8, 8)]), ("true", [(12, 12), (12, 12), (12, 12)])]
)
def test_a_dropped_part_leaves_the_maximum_or_goes_to_everyone(sitting, full_marks, expected):
    results = sitting.grade(f'[[drop]]\npart = "1.J_t"\nfull_marks = {full_marks}')
    assert points(results) == expected
    assert [entry.id for entry in results.review] == ["s3"]


def test_a_drop_that_leaves_different_maxima_is_reported(tmp_path):
    families = [{"family": "i-section-shear", "ask": ["J_t", "W_t"]}, {"family": "shaft-sizing", "ask": ["D_1"]}]
    sitting = Sitting(tmp_path, 8, [{"family": families}]).hand_in([["", "", ""]] * 8)
    results = sitting.grade('[[drop]]\npart = "1.W_t"')
    assert set(points(results)) == {(0, 5), (0, 10)}
    assert "maxima differ, from 5 to 10 points" in results.review[-1].message


def test_settings_and_boundaries_replace_the_exams(sitting):
    results = sitting.grade("[marking]\nmistake_credit = 0.25\nfollow_through = 0.5\n[grades]\nA = 66.67\nB = 0")
    assert [(one.points, one.grade) for one in results.students] == [(12, "A"), (8, "A"), (5, "B")]
    assert "mistake_credit is 0.25, in place of 0.5." in sitting.read("report.html")


def test_a_wider_tolerance_and_an_accepted_method(tmp_path):
    given = {"h": "145 mm", "b": "68 mm", "t_f": "13 mm", "t_w": "11 mm", "T": "6.1 kN*m"}
    sitting = Sitting(tmp_path, 2, [SECTION | {"given": given, "methods": ["mid-line"], "ask": ["tau_max"]}])
    sitting.hand_in([["409.5"], written([382.74 * 0.975])])
    key = (sitting.build / "key.json").read_bytes()
    assert points(sitting.grade()) == [(6, 12), (0, 12)]
    results = sitting.grade('[marking]\ntolerance = 0.03\n[[accept]]\nproblem = 1\nmethod = "full-web"')
    assert points(results) == [(12, 12), (12, 12)]
    assert results.students[0].problems[0].method == "full-web"
    assert (sitting.build / "key.json").read_bytes() == key


def test_a_mark_that_cant_be_used_is_reported(sitting):
    results = sitting.grade(MARK.replace("s1", "s3") + "fraction = 1")
    assert "Your mark for 1.J_t was not used" in {entry.kind: entry.message for entry in results.review}["unused-mark"]


def test_two_files_must_agree_unless_one_is_named(sitting):
    sitting.out.mkdir()
    (sitting.out / "overrides.toml").write_text(MARK + "fraction = 1", encoding="utf-8")
    assert points(sitting.grade(f"# The same.\n{MARK}fraction = 1.0"))[1] == (12, 12)
    with pytest.raises(Refusal, match="only one of them can count"):
        sitting.grade(MARK + "fraction = 0.5")
    assert points(sitting.grade(overrides=sitting.build / "overrides.toml"))[1] == (10, 12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MARK.replace("s1", "S1") + "points = 1", 'mark 1: there is no student "S1". Did you mean "s1"?'),
        (MARK.replace("J_t", "Jt") + "points = 1", 'mark 1: the exam has no part "1.Jt". Did you mean "1.J_t"?'),
        (MARK + "point = 1", 'mark 1: there is no setting "point". Did you mean "points"?'),
        (MARK, "give either points or a fraction"),
        (MARK + "points = 1\nfraction = 1", "give either points or a fraction"),
        (MARK + "points = 5", "1.J_t is worth 4 points, not 5"),
        (MARK + "points = nan", "mark 1, points: write a number"),
        (MARK + "points = 1\nattempt = 2", "s1 has no finished attempt 2"),
        (f"{MARK}points = 1\n{MARK}points = 2", "mark 2: 1.J_t of s1 is set twice"),
        (MARK.replace("[[mark]]", "[mark]"), "double brackets"),
        ('[[accept]]\nproblem = 1\nmethod = "fullweb"', 'Did you mean "full-web"?'),
        ('[[accept]]\nproblem = 2\nmethod = "full-web"', "there is no problem 2"),
        ('[[drop]]\npart = "1.taumax"', 'drop 1: the exam has no part "1.taumax". Did you mean "1.tau_max"?'),
        ('drop = [{part = "1.J_t"}, {part = "1.W_t"}, {part = "1.tau_max"}]', "every part is dropped"),
        ("[marking]\ntolerence = 0.02", 'Did you mean "tolerance"?'),
        ("[grades]\nA = 50\nB = 50", "two grades have the same boundary"),
        ("format = 2\nnew = 1", "from a newer mechexam"),
    ],
)
def test_refusals_name_the_file_the_place_and_the_cure(sitting, text, message):
    with pytest.raises(Refusal) as refusal:
        sitting.grade(text)
    assert str(refusal.value).startswith(str(sitting.build / "overrides.toml"))
    assert message in str(refusal.value)


@pytest.mark.parametrize(("student", "advice"), [("S1", 'Did you mean "s1"?'), ("zzz", "Copy the id from grades.csv.")])
def test_an_unknown_id_in_a_large_class_is_not_answered_with_all_the_ids(student, advice):
    ids = [f"s{number}" for number in range(30)]
    with pytest.raises(Refusal) as refusal:
        _check_mark(MarkShape(student=student, part="1.J_t", points=1), ["1.J_t"], ids, ids)
    assert str(refusal.value) == f'there is no student "{student}". {advice}'
