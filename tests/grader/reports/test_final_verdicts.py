"""What a student reads about an answer that a marker has left as it is."""

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

import mechexam
from reference.language import language_codes, load_language
from tests.exams import I_SECTION
from tests.grader.marked_class import SECTION, Sitting, parts
from tests.grader.reviewing import Lecturer, box


@pytest.mark.parametrize("code", language_codes())
def test_an_unreadable_answer_that_was_left_gets_a_final_verdict_with_its_reason(tmp_path, code):
    words = load_language(code).tables
    pending, final = words["verdicts"]["unreadable"], words["verdicts"]["not-accepted"]
    reason = words["feedback"]["not-read-final"]
    sitting = Sitting(tmp_path, language=code)
    sitting.hand_in([["1 or 2", "", ""], ["1 or 2", "", ""]]).grade()
    marker = Lecturer(sitting.out)
    marker.decide(box("s0", "J_t"))
    marker.finish()

    page, other_page = sitting.read("feedback/s0.html"), sitting.read("feedback/s1.html")
    assert (final in page, reason in page, pending in page) == (True, True, False)
    assert (final in other_page, pending in other_page) == (False, True)
    assert f"(0/4) {reason}" in sitting.gradebook()[0]["feedback"]
    assert sitting.results_json()["students"][0]["problems"][0]["parts"][0]["verdict"] == "unreadable"
    assert sitting.read("report.html").count("1.J_t: unreadable and not accepted, so 0 of 4.") == 1
    rows = load_workbook(sitting.out / "grades.xlsx")["Answers"].values
    assert [(row[4], row[10] == reason) for row in rows if row[2] == "1.J_t"] == [
        ("not accepted", True),
        ("unreadable", False),
    ]
    if code == "en":
        mechexam.handback(sitting.out, tmp_path / "back")
        [pdf] = (tmp_path / "back").rglob("s0*.pdf")
        text = " ".join(PdfReader(pdf).pages[0].extract_text().split())
        assert "Not accepted" in text
        assert "could not be read as one answer. The lecturer has looked at it" in text
        assert "To be checked" not in text


def test_withheld_follow_through_keeps_its_reason(tmp_path):
    why = "too far off or show too little work"
    sitting = Sitting(tmp_path, problems=[SECTION | {"given": I_SECTION}])
    sitting.hand_in([["", "10000", "610"]]).grade()  # 6.1 kN·m / 10 000 mm³ only moves the given's decimal separator
    marker = Lecturer(sitting.out)
    assert marker.queue == [box("s0", "tau_max")]
    [shown] = marker.desk.open(box("s0", "tau_max"))["trial"]["part"]["reasons"]
    assert why in "".join(shown)

    marker.decide(box("s0", "tau_max"))
    part = parts(marker.finish())[2]
    assert why in part.feedback
    assert part.feedback.endswith("The lecturer has looked at it, and the mark is final.")
    assert (part.verdict, part.points, part.overridden) == ("wrong", 0, False)
