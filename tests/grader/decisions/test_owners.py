"""Stray pages that a person has placed."""

import msgspec

from grader.decisions.log import Decisions, PageDecision
from grader.decisions.owners import Owners, is_unknown
from grader.intake.people import StudentRef
from grader.intake.scan.pile import Page
from grader.intake.scan.readings import PageReading, ScanFault
from grader.intake.submission import Submission
from tests.grader.intake.scan.test_papers import LAYOUTS, OWN, SPARE, ZIGA, page, read
from tests.grader.small_exam import small_exam


def stray(number):
    fault = ScanFault("page-has-no-code")
    return Page("pile.pdf", PageReading(number=number, kind="unknown", fault=fault, picture=f"{number}.jpg"))


def placed(folder, answers, *pages, **changes):
    key, exam = small_exam()
    decisions = Decisions(folder)
    for picture, student, paper, number in pages:
        person = StudentRef(student)
        decisions.add(
            PageDecision(picture=picture, person=person, paper=paper, page=number, layout="LONG", replaces=())
        )
    return Owners(answers, decisions, msgspec.structs.replace(key, answer_pages=LAYOUTS, **changes), exam).answers


def pictures(answers):
    return {one.id: one.pictures for one in answers.submissions}


def test_only_the_page_that_was_placed_is_no_longer_missing(tmp_path):
    answers = read(page(1, tag="LONG", of_paper=3), page(2, tag="LONG", paper="M3NPRT"), stray(3))
    review = placed(tmp_path, answers, ("3.jpg", ZIGA, OWN, 2)).review
    assert [(one.paper, one.missing_page) for one in review if one.kind == "page"] == [(OWN, 1), ("M3NPRT", 2)]


def test_working_waits_again_while_its_student_has_no_answers(tmp_path):
    answers, working = read(stray(1), stray(2)), ("1.jpg", ZIGA, OWN, 0)
    assert [one.picture for one in placed(tmp_path, answers, working).review if is_unknown(one)] == ["1.jpg", "2.jpg"]
    assert pictures(placed(tmp_path, answers, ("2.jpg", ZIGA, OWN, 1))) == {ZIGA: ("2.jpg", "1.jpg")}


def test_a_page_follows_an_id_that_was_corrected_in_the_roster(tmp_path):
    answers = placed(tmp_path, read(stray(1)), ("1.jpg", "17x", OWN, 1), former_ids={ZIGA: ("17x",)})
    assert pictures(answers) == {ZIGA: ("1.jpg",)}


def test_a_page_follows_a_nameless_paper_whose_owner_a_sheet_has_named_since(tmp_path):
    row = Submission(ZIGA, "", "", SPARE, (), 2)
    answers = read(page(1, tag="LONG", paper=SPARE), stray(2), rows=[row])
    assert pictures(placed(tmp_path, answers, ("2.jpg", SPARE, SPARE, 2))) == {ZIGA: ("1.jpg", "2.jpg")}
