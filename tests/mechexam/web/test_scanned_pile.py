"""From a pile of scans, through the review page in Chromium, to the marks."""

import sys

from playwright.sync_api import expect

from grader.review import lists
from grader.review.items import PageItem, PaperItem
from tests.grader.reviewing import Lecturer, box
from tests.mechexam.web.served import fractions


def test_a_pile_is_settled_by_keyboard_alone(pile, marked, serve, open_tab):
    right, served = pile[1], serve(marked)
    tab = open_tab(served)
    tab.sees("h2", "Whose page is this?")
    tab.press("Enter")
    tab.sees("#said", "Type whose it is")
    tab.type("kos")
    tab.press("Enter")
    tab.sees("h2", "Whose is paper")
    tab.type("zupan")
    tab.press("Enter")
    tab.sees(".whose", "Ana Novak")
    expect(tab.page.locator(".crop img")).not_to_have_js_property("naturalWidth", 0)
    tab.press("Backspace", "Enter")
    for text in right["018"]:
        tab.sees(".whose", "Bor Kos")
        tab.type(text)
        tab.press("Enter")
    tab.sees("main", "The review queue is empty")
    tab.visit("gallery")
    sure = [float(text.split()[-3]) for text in tab.page.locator(".read > :nth-child(2)").all_inner_texts()]
    assert len(sure) == 3 and sure == sorted(sure)
    tab.page.locator(".glance", has_text="Cene Župan, 1.J_t").press("Enter")
    tab.rest()
    tab.type(right[None][0] + "0")
    tab.press("Enter")
    expect(tab.page.locator(".glance")).to_have_count(2)
    tab.press("Control+Enter")
    results = served.results()
    assert fractions(results) == {"017": [1, 0], "018": [1, 1], "019": [0.5, 1]}
    assert results["review"] == []
    read_by = [part["read_by"] for student in results["students"] for part in student["problems"][0]["parts"]]
    assert read_by == ["machine", "person", "person", "person", "person", "machine"]


def test_pages_and_papers_can_change_hands_with_no_library_for_scans(pile, marked, monkeypatch):
    for library in ("cv2", "onnxruntime", "zxingcpp"):
        monkeypatch.setitem(sys.modules, library, None)
    lecturer = Lecturer(marked)
    page, paper, *_ = lecturer.queue
    assert (type(page), type(paper)) == (PageItem, PaperItem)
    lecturer.decide(page)
    lecturer.mark(box(paper.paper, "J_t"), 0.5)
    lecturer.decide(paper, student="017")  # who has a paper already
    results = lecturer.finish()
    # The spare is the fuller paper, so it is the one shown, and half of its 5 points for J_t still stands.
    assert {student.id: student.points for student in results.students} == {"017": 2.5, "018": 0}
    assert "no code" not in str(results.review) and "is missing" in str(results.review)
    assert "Check which paper the student had" in str(lists.open_notices(lecturer.folder))
    lecturer.undo()
    lecturer.decide(paper, student="19")
    assert {student.id: student.points for student in lecturer.finish().students} == {"017": 5, "018": 0, "019": 7.5}
    lecturer.decide(page, action="withdraw")
    assert lecturer.queue[0] == page
