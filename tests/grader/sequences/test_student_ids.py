"""Ids that are corrected, missing or shared: a mark never goes to another student."""

import shutil
from dataclasses import replace

import pytest

from grader.review import lists
from grader.review.items import NoteItem, PageItem, PaperItem
from tests.exams import write
from tests.grader.reviewing import Lecturer, box
from tests.grader.sequences.sitting import (
    ANA,
    by_id,
    codes,
    give_spare_to_ana,
    one_variant_for_all,
    points,
    provisional,
    write_rows,
)
from tests.lecturer import Person
from tests.simulated_scans import page_without_codes


@pytest.mark.parametrize("ids", [("102", "101", "103"), ("103", "101", "102"), ("201", "102", "103")], ids="".join)
def test_a_spare_paper_stays_with_its_student_when_ids_are_corrected(sitting, ids):
    give_spare_to_ana(sitting)
    sitting.correct_ids(*ids)
    results = sitting.mark("spare", "cene")
    assert points(results) == {"Ana Novak": 12, "Cene Zupan": 8}
    assert {student.name: student.id for student in results.students}["Ana Novak"] == ids[0]
    assert sitting.pages_handed_back() == {"Ana Novak": ["spare"], "Cene Zupan": ["cene"]}
    assert "marks-lost" not in codes(results)


@pytest.mark.parametrize("how", ["force", "new folder", "name, then id"])
def test_and_however_the_corrected_roster_is_built(sitting, how):
    give_spare_to_ana(sitting)
    if how == "new folder":
        shutil.rmtree(sitting.folder / "build")
    if how == "name, then id":
        sitting.people[0] = replace(ANA, name="Ana Kralj")
        sitting.build()
    sitting.correct_ids("102", "101", "103", force=how == "force")
    owner = next(it for it in sitting.mark("spare", "cene").students if it.variant == sitting.spare.code)
    assert (owner.id, owner.name.split()[0]) == ("102", "Ana")


def test_a_paper_is_asked_about_again_when_its_student_s_id_becomes_a_stranger_s(sitting):
    give_spare_to_ana(sitting)
    sitting.people[0] = Person("101", "Eva Zor")
    sitting.build()
    results = sitting.mark("spare", "cene")
    assert points(results) == {sitting.spare.code: 12, "Cene Zupan": 8}
    assert "paper-in-doubt" in codes(results)
    assert Lecturer(sitting.out).queue == [PaperItem(sitting.spare.code, sitting.spare.code)]


def test_a_paper_that_a_fresh_draw_gives_to_another_student_is_asked_about(sitting):
    sitting.scan("ana", sitting.page(sitting.ana))
    sitting.correct_ids("102", "101", "103", force=True)
    assert codes(sitting.mark("ana")) == ["paper-reissued"]
    assert sitting.pages_handed_back() == {"Bor Kos": []}
    lecturer = Lecturer(sitting.out)
    lecturer.decide(*lecturer.queue, student="102")
    assert points(lecturer.finish()) == {"Ana Novak": 12}


def test_placed_pages_marks_overrides_and_dismissals_follow_swapped_ids(sitting):
    picture = sitting.scan("torn", page_without_codes())
    sitting.sheet([sitting.bor])
    write(sitting.out / "overrides.toml", '[[mark]]\nstudent = "102"\npart = "1.C"\npoints = 1')
    sitting.mark("torn", "typed.csv")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PageItem(picture), student="101", page=1)
    for part, text in sitting.ana.boxes(0).items():
        lecturer.decide(box("101", part), text=text)
    lecturer.mark(box("102", "tau"), 0.5)
    (absent,) = lists.open_notices(lecturer.folder)
    lecturer.decide(NoteItem(absent.id, absent.message))
    assert points(lecturer.finish()) == {"Ana Novak": 12, "Bor Kos": 7}
    sitting.correct_ids("102", "103", "101")
    results = sitting.mark("torn", "typed.csv")
    assert points(results) == {"Ana Novak": 12, "Bor Kos": 7}
    assert [entry.id for entry in results.review if entry.kind == "absent"] == []
    assert "override-follows-id" in codes(results)
    assert sitting.pages_handed_back() == {"Ana Novak": ["torn"], "Bor Kos": []}


def test_a_mark_on_a_row_without_id_goes_to_nobody_else_with_that_variant(sitting):
    paper = one_variant_for_all(sitting)
    write_rows(sitting, ("", "", paper, {"f": ""}), ("2", "Bor", paper, {"f": ""}))
    sitting.mark("typed.csv")
    lecturer = Lecturer(sitting.out)
    lecturer.mark(box(paper.code, "f"), 1, comment="On the back.")
    assert by_id(lecturer.finish()) == {paper.code: 12, "2": 8}


def test_a_namesake_gets_no_mark_of_a_student_whose_file_is_left_out(sitting):
    paper = one_variant_for_all(sitting)
    write_rows(sitting, ("1", "Ana Novak", paper, {"f": ""}))
    write_rows(sitting, ("2", "Ana Novak", paper, {"f": ""}), file="late.csv")
    sitting.mark("typed.csv", "late.csv")
    Lecturer(sitting.out).mark(box("1", "f"), 1)
    assert by_id(sitting.mark("late.csv")) == {"2": 8}


def test_a_paper_stays_given_when_a_moodle_download_has_the_misread_id(sitting):
    sitting.scan("spare", sitting.page(sitting.spare, written_id="102"))
    sitting.mark("spare")
    Lecturer(sitting.out).decide(PaperItem(sitting.spare.code, "102"), student="101")
    sitting.download([sitting.bor])
    assert points(sitting.mark("spare", "quiz.csv")) == {"Ana Novak": 12, "Bor Kos": 12}


def test_a_mark_stays_when_the_row_s_wrong_id_is_corrected_as_in_review(sitting):
    write_rows(sitting, ("102", "", sitting.spare, {"f": "7"}))
    sitting.mark("typed.csv")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PaperItem(sitting.spare.code, "102"), student="101")
    lecturer.mark(box("101", "f"), 0.5)
    write_rows(sitting, ("101", "", sitting.spare, {"f": "7"}), ("102", "", sitting.bor, {}))
    results = sitting.mark("typed.csv")
    assert (points(results), provisional(results)) == ({"Ana Novak": 10, "Bor Kos": 12}, set())


def test_one_paper_s_unused_decision_puts_no_other_student_of_the_variant_in_doubt(sitting):
    paper = one_variant_for_all(sitting)
    write_rows(sitting, ("", "", paper, {}), ("2", "Bor", paper, {}))
    sitting.mark("typed.csv")
    Lecturer(sitting.out).decide(PaperItem(paper.code, paper.code), student="1")
    write_rows(sitting, ("11", "Ana", paper, {}), ("2", "Bor", paper, {}))
    assert "2" not in provisional(sitting.mark("typed.csv"))
