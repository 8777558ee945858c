from dataclasses import replace

import pytest

from tests.exams import read_json, write
from tests.lecturer import Course, Paper, Person, Problem, Setting

FIRST = Setting(problems=(Problem(ask=("tau", "f")),))
EDITS = {
    "order": FIRST.with_problem(ask=("f", "tau")),
    "fewer parts": FIRST.with_problem(ask=("f",)),
    "more parts": FIRST.with_problem(ask=("tau", "f", "C")),
    "unit": replace(FIRST, stress_unit="GPa"),
    "formula": replace(FIRST, dead_coils=2),
    "methods": FIRST.with_problem(methods=("plain",)),
    "problem": replace(FIRST, problems=(*FIRST.problems, Problem())),
}


@pytest.fixture
def course(tmp_path):
    return Course(tmp_path, [Person("1", "Ana Novak"), Person("2", "Bor Kos"), Person("3", "Cene Zupan")], FIRST)


def edited(course, edit, force=False):
    before, header = course.build(), course.header
    course.setting = EDITS[edit]
    return before, header, course.build(force=force)


def doubts(results):
    return [entry for entry in results.review if entry.kind == "earlier-paper"]


@pytest.mark.parametrize("edit", ["order", "fewer parts", "unit"])
def test_the_old_sheet_s_headings_give_the_right_marks(course, edit):
    before, header, _ = edited(course, edit)
    results = course.grade(course.sheet(before, header))
    assert ([one.percent for one in results.students], doubts(results)) == ([100] * 3, [])


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize(
    ("edit", "force", "said"),
    [
        ("order", False, "the order of the boxes"),
        ("more parts", False, "nothing is given for C"),
        ("unit", False, "if tau is in MPa"),
        ("unit", True, "if tau is in MPa"),
        ("formula", False, "formulas or methods"),
        ("formula", True, "formulas or methods"),
        ("methods", False, "formulas or methods"),
        ("problem", False, "an earlier edition of the paper lacks it"),
    ],
)
def test_old_papers_copied_into_the_new_sheet_are_named(course, edit, force, said):
    before, _, _ = edited(course, edit, force)
    course.build()
    found = doubts(course.grade(course.sheet(before, box_by_box=True)))
    assert [(entry.id, entry.routine, said in entry.message) for entry in found] == [
        (student, False, True) for student in "123"
    ]


@pytest.mark.parametrize(
    ("edit", "said"),
    [("order", "the order of the boxes"), ("unit", "if tau is in GPa"), ("fewer parts", "no answer to f")],
)
def test_new_papers_copied_into_the_old_sheet_are_named(course, edit, said):
    _, header, after = edited(course, edit)
    found = doubts(course.grade(course.sheet(after, header, box_by_box=True)))
    assert [said in entry.message for entry in found] == [True] * 3


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize("edit", EDITS)
def test_answers_that_are_right_or_simply_wrong_raise_no_doubt(course, edit):
    _, _, (right, wrong, other) = edited(course, edit)
    results = course.grade(course.sheet([right, Paper(wrong.holder, wrong.setting, wrong.code, other.problems)]))
    assert (results.students[0].percent, results.students[1].percent < 100, doubts(results)) == (100, True, [])


@pytest.mark.parametrize("edit", ["more parts", "problem"])
def test_a_blank_is_routine_where_most_of_the_class_had_the_new_paper(course, edit):
    before, _, after = edited(course, edit)
    (entry,) = doubts(course.grade(course.sheet([before[0], *after[1:]])))
    assert (entry.id, entry.routine) == ("1", True)


def test_setting_the_mark_settles_the_doubt(course):
    before, _, _ = edited(course, "formula")
    write(course.folder / "build/overrides.toml", '[[mark]]\nstudent = "1"\npart = "1.f"\nfraction = 0\n')
    assert [entry.id for entry in doubts(course.grade(course.sheet(before)))] == ["2", "3"]


def test_an_edit_that_costs_nobody_a_mark_adds_nothing_to_the_key(course):
    course.setting = FIRST.with_problem(methods=("wahl",))
    course.build()
    course.setting = FIRST.with_problem(points=4)
    course.build()
    assert "printings" not in read_json(course.folder / "build/key.json")


def test_going_back_to_an_earlier_seed_remembers_what_it_printed(course):
    before = course.build()
    for setting in (replace(FIRST, seed=2), EDITS["formula"]):
        course.setting = setting
        course.build(force=True)
    assert len(doubts(course.grade(course.sheet(before)))) == 3
