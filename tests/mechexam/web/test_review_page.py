"""The review page on typed answers, in Chromium."""

import signal
import sys

import pytest
from playwright.sync_api import expect

from tests.grader.marked_class import Sitting
from tests.mechexam.web.served import fractions

SCRIPT = "<script>document.title='ran'</script><img src=x onerror=alert(1)>"


@pytest.fixture
def sitting(tmp_path):
    """s0 to s3 hedge on tau_max, s4 is 3 % over the highest method there, and s5 is right."""
    sitting = Sitting(tmp_path, size=6)
    answers = [sitting.right(student) for student in range(6)]
    for student in range(4):
        answers[student][2] += " or 1"
    answers[4] = ["", "", f"{1.03 * max(sitting.values(4, method=one)[2] for one in ('clear-web', 'full-web')):.5g}"]
    sitting.hand_in(answers).grade()
    return sitting


def test_a_queue_is_settled_by_keyboard_alone(sitting, serve, open_tab):
    served = serve(sitting.out)
    tab = open_tab(served)
    assert tab.text("#settled") == "0 decided, 5 to go"
    tab.type(sitting.right(0)[2])
    tab.sees("#earns", "4 / 4")
    tab.press("Enter", "Escape")
    tab.sees(".whose", "Student 2")
    tab.press("Tab")
    tab.type("50 % for the working.")
    tab.press("Enter", "%", "ArrowDown")
    tab.sees("#why", "within 3% of an accepted range")
    tab.press("Enter")
    tab.sees(".whose", "Student 1")
    tab.press("ArrowUp")
    tab.sees("main", "The review queue is empty")
    tab.press("Control+Enter")
    tab.sees("#finished", "6 students marked. Nothing is left to review.")
    results = served.results()
    assert [row[2] for row in fractions(results).values()] == [1, 1, 0.5, 0, 0, 1]
    assert results["review"] == []
    parts = [student["problems"][0]["parts"][2] for student in results["students"]]
    assert [part["overridden"] for part in parts] == [False, True, True, True, False, False]
    assert (parts[0]["typed"], parts[0]["verdict"]) == (sitting.right(0)[2], "correct")
    assert "50 % for the working." in sitting.read("feedback/s2.html")


@pytest.mark.slow
def test_undo_goes_back_step_by_step_and_a_kill_loses_nothing(sitting, serve, open_tab):
    served = serve(sitting.out)
    tab = open_tab(served)
    tab.press("ArrowUp", "ArrowUp", "ArrowUp", "Control+z")
    tab.sees(".whose", "Student 2")
    tab.page.reload()
    tab.rest()
    tab.press("Control+z")
    tab.sees(".whose", "Student 1")
    tab.press("%")
    served.kill()
    tab.press("ArrowUp")
    tab.sees("#said", "has stopped")
    served = serve(sitting.out)
    tab = open_tab(served)
    assert tab.text("#settled") == "2 decided, 3 to go"
    tab.press("Control+Enter")
    results = served.results()
    assert [row[2] for row in fractions(results).values()] == [1, 0.5, 0, 0, 0, 1]
    assert [entry["id"] for entry in results["review"]] == ["s2", "s3", "s4"]


@pytest.mark.slow
def test_two_tabs_neither_undo_nor_overwrite_each_other(sitting, serve, open_tab):
    served = serve(sitting.out)
    one, other = open_tab(served), open_tab(served)
    one.press("ArrowUp")
    other.press("Tab")
    other.type("Mine.")
    other.press("Enter", "%")
    other.sees("#said", "In another tab this was given full marks meanwhile.")
    expect(other.page.locator("#comment")).to_have_value("Mine.")
    other.press("Escape", "%")  # s1
    one.press("Control+z")
    one.sees(".whose", "Student 0")
    one.press("Control+z")
    one.sees("#said", "nothing to undo")
    one.press("Control+Enter")
    assert [row[2] for row in fractions(served.results()).values()] == [0, 0.5, 0, 0, 0, 1]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C can't be sent to one process there")
def test_grade_may_run_meanwhile_and_ctrl_c_writes_the_results(sitting, serve, open_tab):
    served = serve(sitting.out)
    tab = open_tab(served)
    tab.press("ArrowUp")
    results = sitting.grade('[[mark]]\nstudent = "s0"\npart = "1.tau_max"\nfraction = 0.25')
    assert [entry.id for entry in results.review] == ["s1", "s2", "s3", "s4"]
    tab.press("%")
    tab.visit("students")
    tab.type("student 0")
    tab.press("Enter")
    tab.sees("#total", "9 / 12")
    tab.press("ArrowDown", "ArrowDown", "Enter")
    tab.sees("#last-word", "overrides.toml, which has the last word")
    served.process.send_signal(signal.SIGINT)
    assert [row[2] for row in fractions(served.results()).values()] == [0.25, 0.5, 0, 0, 0, 1]
    assert "To review (3)" in served.printed


@pytest.mark.slow
def test_a_choice_is_set_by_its_number(tmp_path, serve, open_tab):
    problem = {"family": "shrink-fit-temperature", "ask": ["below_limit"]}
    sitting = Sitting(tmp_path, size=2, problems=[problem])
    sitting.hand_in([["perhaps"], ["perhaps"]]).grade()
    served = serve(sitting.out)
    tab = open_tab(served)
    tab.press("2", "1", "Enter", "2", "Enter", "Control+Enter")
    parts = [student["problems"][0]["parts"][0] for student in served.results()["students"]]
    assert [part["typed"] for part in parts] == ["yes", "no"]
    assert "unreadable" not in [part["verdict"] for part in parts]


def test_a_script_in_an_answer_a_name_or_a_comment_stays_text(tmp_path, serve, open_tab):
    sitting = Sitting(tmp_path, students=[("s0", SCRIPT), ("s1", SCRIPT)], title=SCRIPT)
    sitting.hand_in([[SCRIPT, "", ""]]).grade()
    tab = open_tab(serve(sitting.out))

    def is_text(*selectors):
        for selector in selectors:
            tab.sees(selector, SCRIPT)
        assert tab.page.locator("body script, body img").count() == 0
        assert tab.page.title() == f"Review: {SCRIPT}"

    is_text("#title", ".whose", "#queue button", "table .typed")
    expect(tab.page.locator("#reading")).to_have_value(SCRIPT)
    tab.page.locator("#comment").fill(SCRIPT)
    tab.press("Enter", "ArrowUp")
    is_text("#said")
    tab.visit("notes")
    is_text(".note")
    tab.visit("students")
    is_text("#students a")
    tab.press("Enter")
    is_text("h2", "table .typed", ".comment")
