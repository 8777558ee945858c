"""From readings of pages, which are written out here, to submissions."""

from dataclasses import replace

import msgspec
import pytest

from grader.decisions.owners import is_unknown
from grader.intake.merging import merge
from grader.intake.scan.pile import Page
from grader.intake.scan.readings import BoxReading, PageReading, ScanFault
from grader.intake.scan.submissions import answers_in
from grader.intake.submission import Answers, Submission
from reference.exam.answer_page import NO_CORNER, Asked, PageCode, place_fields
from reference.exam.editions import BoxSet, Edition, IssuedBox
from tests.grader.small_exam import PAPERS, said, small_exam, typed

SECTION = [Asked("J_t", "mm^4", {}), Asked("tau_max", "MPa", {})]
SHRINK_FIT = [Asked("T_hub", "degC", {}), Asked("below_limit", "", {"yes": "yes", "no": "no"})]
NOW = place_fields([SECTION, SHRINK_FIT], nameless=True)
LAYOUTS = {
    "NOWW": NOW,
    "LONG": msgspec.structs.replace(
        NOW, fields=tuple(msgspec.structs.replace(one, page=one.problem) for one in NOW.fields)
    ),
    "THEN": place_fields([[Asked("W_t", "cm^3", {}), Asked("tau_max", "MPa", {})]], nameless=False),
    "GONE": place_fields([[Asked("I_t", "mm^4", {}), Asked("tau_max", "mm", {})], SHRINK_FIT], nameless=False),
}
WRITTEN = ["207191", "382.7", "", "yes"]
ZIGA, OWN, SPARE, OTHER_SPARE = "0230017", "C2DFHK", "T8R7N9", "W9X2Y3"
CUT_OFF = BoxReading((), "its box is cut off")


def page(number, texts=WRITTEN, paper=OWN, tag="NOWW", of_paper=1, student=None, fault=None):
    fields = [one for one in LAYOUTS[tag].fields if one.page == of_paper]
    boxes = [BoxReading(((one, 1.0),)) if isinstance(one, str) else one for one in texts]
    reading = PageReading(
        number=number,
        kind="answers" if fields else "working",
        code=PageCode(tag, paper, of_paper, 0 if fields else NO_CORNER),
        picture=f"{number}.jpg",
        boxes={field.label: box for field, box in zip(fields, boxes, strict=False)},
        student_id=student and BoxReading(tuple(student.items())),
        fault=fault,
    )
    return Page(f"pile.pdf, page {number}", reading)


def read(*pages, rows=(), **changes):
    key, exam = small_exam((*PAPERS, (None, "", OTHER_SPARE, "C4F8J2M", "D5H9M3P")))
    return answers_in(pages, msgspec.structs.replace(key, answer_pages=LAYOUTS, **changes), exam, rows)


def entries(answers):
    return [(one.kind, one.id, one.picture) for one in answers.review if one.kind != "absent"]


def test_working_follows_the_answer_page_in_the_order_of_the_paper():
    answers = read(page(1, of_paper=3), page(2), page(3, of_paper=2))
    assert typed(answers) == {ZIGA: WRITTEN}
    assert answers.submissions[0].pictures == ("2.jpg", "3.jpg", "1.jpg")
    assert [(one.kind, one.id) for one in answers.review] == [("absent", one[0]) for one in PAPERS[1:6]]


def test_a_second_scan_that_reads_the_same_is_a_note():
    answers = read(page(1), page(2))
    assert (typed(answers), entries(answers)) == ({ZIGA: WRITTEN}, [("file", ZIGA, "2.jpg")])
    assert "pile.pdf, page 2: " in said(answers, ZIGA) and "also in pile.pdf, page 1" in said(answers, ZIGA)


def test_a_second_scan_of_working_is_a_note():
    assert entries(read(page(1), page(2, of_paper=2), page(3, of_paper=2))) == [("file", ZIGA, "3.jpg")]


def test_a_second_scan_that_differs_waits_where_it_does():
    answers = read(page(1), page(2, ["207191", "382.1", "211", "yes"]))
    assert (typed(answers), entries(answers)) == ({ZIGA: ["207191", None, None, "yes"]}, [("page", ZIGA, "2.jpg")])
    assert "differ in 1.tau_max, 2.T_hub" in said(answers, ZIGA)
    assert answers.submissions[0].works[1].answers["T_hub"].handwriting.picture == "2.jpg"


def test_half_a_page_waits_until_it_is_scanned_again():
    half = page(1, [*WRITTEN[:2], CUT_OFF, CUT_OFF], fault=ScanFault("boxes-not-found", "2.T_hub, 2.below_limit"))
    answers = read(half)
    assert (typed(answers), entries(answers)) == ({ZIGA: [*WRITTEN[:2], None, None]}, [("page", ZIGA, "1.jpg")])
    answers = read(half, page(2))
    assert (typed(answers), entries(answers)) == ({ZIGA: WRITTEN}, [("file", ZIGA, "2.jpg")])


def test_the_boxes_of_a_missing_page_wait():
    answers = read(page(1, tag="LONG"))
    assert typed(answers) == {ZIGA: [*WRITTEN[:2], None, None]}
    assert f"answer page 2 of paper {OWN} is missing" in said(answers, ZIGA)
    assert typed(read(page(1, of_paper=2))) == {ZIGA: [None] * 4}


def test_a_paper_that_the_key_lacks_goes_to_nobody():
    answers = read(page(1), page(2, paper="X3Y4C5"))
    assert (list(typed(answers)), entries(answers)) == ([ZIGA], [("page", None, "2.jpg")])
    assert said(answers).startswith("pile.pdf, page 2: the page belongs to paper X3Y4C5, from another exam")


def test_a_paper_from_before_an_edit_keeps_its_parts_and_units():
    boxes = (IssuedBox("W_t", "", "", "cm^3", 1), IssuedBox("tau_max", "", "", "MPa", 3))
    then = Edition("", small_exam()[0].exam, boxes=(BoxSet(1, "i-section-shear", boxes),), layouts={OWN: "THEN"})
    answers = read(page(1, ["15.9", "383"], tag="THEN"), editions=(then,))
    (work,) = answers.submissions[0].works
    assert work.shares == (("W_t", 1), ("tau_max", 3))
    assert (work.answers["W_t"].bare.name, work.answers["tau_max"].bare) == ("cm^3", None)
    assert "has no problem 2" in said(answers)


def test_a_page_s_code_rules_out_the_editions_that_had_other_answer_pages():
    editions = tuple(Edition("", small_exam()[0].exam, layouts={OWN: tag}) for tag in ("NOWW", "THEN", "NOWW"))
    assert {work.editions for work in read(page(1), editions=editions).submissions[0].works} == {(0, 2)}


def test_a_part_that_was_renamed_or_changed_since_waits():
    answers = read(page(1, tag="GONE"))
    assert typed(answers) == {ZIGA: [None, None, "", "yes"]}
    assert "asked for 1.I_t" in said(answers)


def test_answers_on_two_printings_wait_but_a_blank_one_is_passed_over():
    assert typed(read(page(1), page(2, ["1", "2"], tag="THEN"))) == {ZIGA: [None] * 4}
    assert typed(read(page(1, ["", ""], tag="THEN"), page(2))) == {ZIGA: WRITTEN}


def test_a_clear_id_is_taken_and_listed():
    answers = read(page(1, paper=SPARE, student={ZIGA: 0.999, "0280017": 0.001}))
    assert (typed(answers), entries(answers)) == ({ZIGA: WRITTEN}, [("identity", ZIGA, "1.jpg")])
    assert (answers.submissions[0].name, answers.submissions[0].variant) == ("Žiga Čuš", SPARE)


@pytest.mark.parametrize(
    ("student", "others", "why"),
    [
        ({ZIGA: 0.9}, [], "not certain"),
        ({"230017": 1.0}, [], "not certain"),
        ({ZIGA: 0.9999, "0230019": 0.0001}, [], "may be that of 0230019"),
        ({"0230099": 1.0}, [], '"0230099", which is not on the roster'),
        ({"": 1.0}, [], "no id"),
        ({ZIGA: 1.0}, [page(2, of_paper=2)], "who has another paper"),
        ({ZIGA: 1.0}, [page(2, paper=OTHER_SPARE, student={ZIGA: 0.6})], "who has another paper"),
        ({ZIGA: 1.0}, [page(2, paper=SPARE, student={"0230018": 1.0})], "may be that of 0230018"),
    ],
)
def test_any_other_id_waits(student, others, why):
    answers = read(page(1, paper=SPARE, student=student), *others)
    assert [one.id for one in answers.submissions if one.variant == SPARE] == [SPARE]
    assert ("identity", SPARE, "1.jpg") in entries(answers)
    assert why in said(answers, SPARE)


def test_a_sheet_says_whose_a_nameless_paper_is():
    row = Submission("0230018", "Maja Novak", "", SPARE, (), 2)
    assert typed(read(page(1, paper=SPARE, student={ZIGA: 1.0}), rows=[row])) == {"0230018": WRITTEN}


def test_a_clear_id_waits_if_a_sheet_gives_that_student_another_scanned_paper():
    pages = page(1, paper=SPARE, student={"": 1.0}), page(2, paper=OTHER_SPARE, student={ZIGA: 1.0})
    answers = read(*pages, rows=[Submission(ZIGA, "", "", SPARE, (), 2)])
    assert {one.variant: one.id for one in answers.submissions} == {SPARE: ZIGA, OTHER_SPARE: OTHER_SPARE}


def test_a_spare_paper_that_nobody_took_is_left_out():
    answers = read(page(1), page(2, [""] * 4, paper=SPARE, student={"": 1.0}))
    assert (list(typed(answers)), entries(answers)) == ([ZIGA], [])


def with_a_spare(own):
    """As when the lecturer says whose the spare paper is."""
    answers = read(own, page(2, paper=SPARE))
    scripts = {one.variant: Answers((replace(one, id=ZIGA),), (), False) for one in answers.submissions}
    spare = next(one for one in answers.submissions if one.variant == SPARE)
    return merge(scripts, small_exam()[1]).submissions[0], spare


@pytest.mark.parametrize("own", [page(1, of_paper=2), page(1, [BoxReading((("", 0.6),), "a speck"), "", "", ""])])
def test_an_unused_paper_gives_way_to_a_spare_one(own):
    joined, spare = with_a_spare(own)
    assert (joined.variant, joined.works) == (SPARE, spare.works)


def test_of_two_papers_with_answers_the_one_shown_is_marked():
    joined, spare = with_a_spare(page(1, ["1", "", "", ""]))
    assert joined.works[0].issued == spare.works[0].issued
    shown = [(one.text, one.handwriting.picture, bool(one.damaged)) for one in joined.works[0].answers.values()]
    assert shown == [("207191", "2.jpg", True), ("382.7", "2.jpg", True)]


def test_a_blank_answer_page_is_shown():
    (entry,) = filter(is_unknown, read(page(1, [""] * 4)).review)
    assert entry.picture == "1.jpg" and ZIGA in entry.message
