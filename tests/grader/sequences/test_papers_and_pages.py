"""A spare paper or an unknown page stays with the student to whom a marker gave it."""

from dataclasses import replace

import pytest

from grader.review.items import PageItem, PaperItem
from tests.exams import write
from tests.grader.reviewing import Lecturer, box
from tests.grader.sequences.sitting import (
    give_spare_to_ana,
    place_ana_s_page,
    points,
    scan_a_torn_page_and_cene_s,
    type_the_torn_page_for_ana,
)
from tests.simulated_scans import page_without_codes, working_page


@pytest.mark.parametrize("file", ["ana", "typed.csv"])
def test_boxes_of_a_placed_page_that_a_later_file_contradicts_go_to_review(sitting, file):
    place_ana_s_page(sitting)
    sitting.scan("ana", sitting.page(sitting.ana, {"tau": "7"}))
    write(sitting.folder / "typed.csv", f"id,1.C,1.tau,1.f\n101,{sitting.ana.boxes(0)['C']},7,\n")
    assert points(sitting.mark("torn", "cene", file))["Ana Novak"] == 8
    lecturer = Lecturer(sitting.out)
    assert lecturer.queue == [box("101", "tau")]
    assert 'another page has "7"' in lecturer.desk.open(box("101", "tau"))["part"]["waits"]
    lecturer.decide(box("101", "tau"), text=sitting.ana.boxes(0)["tau"])
    assert (points(lecturer.finish())["Ana Novak"], lecturer.queue) == (12, [])


@pytest.mark.parametrize("edit", ["unit", "parts"])
def test_a_placed_page_keeps_its_marks_after_an_edit(sitting, edit):
    place_ana_s_page(sitting)
    edits = {"unit": replace(sitting.setting, stress_unit="GPa"), "parts": sitting.setting.with_problem(ask=("f",))}
    sitting.setting = edits[edit]
    sitting.build()
    assert points(sitting.mark("torn", "cene")) == {"Ana Novak": 12, "Cene Zupan": 12}


@pytest.mark.parametrize("second", ["working", "copy", "other student"])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_spare_paper_stays_with_its_student_when_a_pile_is_added(sitting, second, is_first):
    give_spare_to_ana(sitting)
    spare = sitting.page(sitting.spare, written_id="")
    sitting.scan("more", {"working": working_page(spare), "copy": spare}.get(second) or sitting.page(sitting.bor))
    results = sitting.mark(*["more", "spare", "cene"][:: 1 if is_first else -1])
    assert (points(results)["Ana Novak"], Lecturer(sitting.out).queue) == (12, [])


def test_and_when_the_added_pile_has_the_page_with_a_misread_id(sitting):
    spare = sitting.page(sitting.spare, written_id="102")
    sitting.scan("working", working_page(spare))
    sitting.mark("working")
    Lecturer(sitting.out).decide(PaperItem(sitting.spare.code, sitting.spare.code), student="101")
    sitting.scan("spare", spare)
    assert points(sitting.mark("spare", "working")) == {"Ana Novak": 12}


def test_a_page_that_is_placed_after_a_unit_was_changed_has_the_printed_unit(sitting):
    picture = scan_a_torn_page_and_cene_s(sitting)
    sitting.setting = replace(sitting.setting, stress_unit="GPa")
    sitting.build()
    assert points(type_the_torn_page_for_ana(sitting, picture))["Ana Novak"] == 12


def test_working_can_be_given_to_a_student_who_answered_in_moodle(sitting):
    sitting.download([sitting.ana])
    picture = sitting.scan("working", page_without_codes())
    sitting.mark("quiz.csv", "working")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PageItem(picture), student="101", page=0)
    assert lecturer.queue == []


def test_the_notices_on_a_paper_s_pages_go_with_it_to_its_owner(sitting):
    sitting.scan("one", sitting.page(sitting.spare, written_id="102"))
    sitting.scan("two", sitting.page(sitting.spare, {"f": "7"}, written_id="102"))
    sitting.mark("one", "two")
    lecturer = Lecturer(sitting.out)
    lecturer.decide(PaperItem(sitting.spare.code, "102"), student="101")
    assert [it.id for it in lecturer.finish().review if it.code == "scans-differ"] == ["101"]
