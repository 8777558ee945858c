"""A resit is marked into the folder of the first sitting."""

import json
import shutil

import pytest

import mechexam
from tests.exams import ROOT, read_json, write, write_rows
from tests.grader.marked_class import Sitting, parts

MARK = '[[mark]]\nstudent = "s0"\npart = "1.tau_max"\nfraction = 1\n'
WRONG = ["", "", "9e9"]


def sitting(folder, seed, **more):
    one = Sitting(folder / str(seed), 1, seed=seed, **more).hand_in([WRONG])
    one.out = folder / "marked"
    return one


def outcome(results):
    unused = [(entry.id, entry.problem, entry.part) for entry in results.review if entry.kind == "unused-mark"]
    return parts(results)[2].overridden, unused


APPLIED, WAITS = (True, []), (False, [("s0", 1, "tau_max")])


@pytest.fixture
def sittings(tmp_path):
    first, resit = sitting(tmp_path, 1), sitting(tmp_path, 2)
    first.grade()
    write(first.out / "overrides.toml", MARK)
    return first, resit


@pytest.mark.sampled(every=2)
@pytest.mark.parametrize("runs", [0, 2])
def test_an_old_mark_waits_in_every_later_marking(sittings, runs):
    first, resit = sittings
    assert [outcome(first.grade()) for _ in range(runs)] == [APPLIED] * runs
    assert [outcome(resit.grade()) for _ in range(3)] == [WAITS] * 3
    assert first.read("overrides.toml") == MARK
    assert outcome(first.grade()) == APPLIED


@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("cure", ["code", "edit", "add"])
def test_until_the_lecturer_says_that_it_is_for_the_resit(sittings, cure):
    first, resit = sittings
    first.grade()
    code = f'code = "{resit.variants[0].problems[0].code}"'
    assert code in resit.grade().review[0].message
    texts = {"code": MARK + code, "edit": MARK + 'comment = "Resit"', "add": MARK + MARK + code}
    write(first.out / "overrides.toml", texts[cure])
    assert [outcome(resit.grade()) for _ in range(2)] == [(True, WAITS[1] if cure == "add" else [])] * 2


def test_beside_the_key(tmp_path):
    first, resit = sitting(tmp_path, 1), sitting(tmp_path, 2)
    assert [outcome(one.grade(MARK)) for one in (first, resit, resit)] == [APPLIED, WAITS, WAITS]


def test_a_marking_without_the_student_or_the_entry_forgets_nothing(sittings, tmp_path):
    first, resit = sittings
    first.grade()
    others = sitting(tmp_path, 3, students=[("t0", "Other")])
    assert any(entry.kind == "unused-mark" for entry in others.grade().review)
    resit.grade(overrides=write(tmp_path / "none.toml", ""))
    assert outcome(resit.grade()) == WAITS


@pytest.mark.sampled(every=2)
@pytest.mark.parametrize("recorded", [True, False])
def test_a_mark_stays_with_the_moodle_attempt_that_it_was_set_for(tmp_path, recorded):
    quiz = Sitting(tmp_path, 2).download([(0, 0, WRONG)])
    assert outcome(quiz.grade(MARK, attempt="last")) == APPLIED
    if not recorded:  # as the first release left it
        results = quiz.results_json()
        del results["mark_uses"]
        write(quiz.out / "results.json", json.dumps(results))
        (quiz.out / "marking-record.json").unlink()
    text = quiz.download([(0, 0, WRONG), (1, 0, WRONG)]).answers.read_text(encoding="utf-8")
    write(quiz.answers, text.replace("s1,u1", "s0,u0"))
    assert [outcome(quiz.grade(attempt=which)) for which in ("last", "last", "first")] == [WAITS, WAITS, APPLIED]


def test_in_a_folder_that_the_first_release_marked(tmp_path):
    course = shutil.copytree(ROOT / "tests/released/release-0.1.0/course", tmp_path / "course")
    problem = read_json(course / "marked/results.json")["students"][0]["problems"][0]
    part = problem["parts"][0]["name"]
    write(course / "marked/overrides.toml", f'[[mark]]\nstudent = "017"\npart = "1.{part}"\nfraction = 1')
    exam = (course / "exam.toml").read_text(encoding="utf-8").replace("seed = ", "seed = 9")
    mechexam.build(write(course / "resit.toml", exam), course / "resit", roster=course / "roster.csv", formats=[])
    typed = write_rows(course / "resit.csv", [["id", f"1.{part}"], ["017", "9e9"]])
    for _ in range(2):
        results = mechexam.grade(course / "resit", typed, course / "marked")
        (unused,) = [entry for entry in results.review if entry.kind == "unused-mark"]
        assert (results.students[0].points, problem["code"] in unused.message) == (0, True)
