"""Everyday sequences of keys, clicks and taps on the review page, in Chromium. None may lose or misplace anything."""

import copy
import shutil

import pytest
from playwright.sync_api import expect

from tests.exams import write
from tests.grader.marked_class import SECTION, Sitting
from tests.grader.marking.small_families import chain
from tests.mechexam.web.served import fractions

NAMES = ["Łukasz Wójcik", "Jörg Müller", "Maja Novak", "Dana Choice", "Emil Percent", "Filip Withheld"]
J_T, TAU, CHOICE, PERCENT = 0, 2, 3, 4  # places among a student's parts
HEDGE = "12 or 13"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """The queue has one part of each student, in order.

    s0 to s2 hedge on tau_max, s3 on a choice, and s4 on a part in %. s5 carries on from an invented W_t.
    """
    folder = tmp_path_factory.mktemp("class")
    write(folder / "own/family.toml", chain(x='formula = "p/q", unit = "%"'))
    problems = [SECTION, {"family": "shrink-fit-temperature", "ask": ["below_limit"]}, {"family": "own"}]
    sitting = Sitting(folder, problems=problems, students=[(f"s{index}", name) for index, name in enumerate(NAMES)])
    answers = [[*sitting.right(student)[:2], "", "", ""] for student in range(len(NAMES))]
    for student, place in enumerate([TAU, TAU, TAU, CHOICE, PERCENT]):
        answers[student][place] = HEDGE
    torque = sitting.variants[5].problems[0].given["T"].value
    answers[5][:3] = ["", "10000", f"{torque * 1e6 / 10000:g}"]
    sitting.hand_in(answers).grade()
    return sitting


@pytest.fixture
def sitting(original, tmp_path):
    folder, sitting = shutil.copytree(original.out.parent, tmp_path / "class"), copy.copy(original)
    sitting.build, sitting.out, sitting.answers = folder / "build", folder / "out", folder / "answers.csv"
    return sitting


@pytest.fixture
def served(sitting, serve_here):
    return serve_here(sitting.out)


@pytest.fixture
def tab(served, open_tab):
    return open_tab(served)


def part(results, student, place=TAU):
    return [part for problem in results["students"][student]["problems"] for part in problem["parts"]][place]


def outcome(results, student, place=TAU):
    return part(results, student, place)["typed"], part(results, student, place)["fraction"]


def pick(tab, name):
    """Open an item of the queue."""
    tab.page.locator("#queue button", has_text=name).click()
    tab.rest()


def open_script(tab, name):
    tab.visit("students")
    tab.type(name)
    tab.press("Enter")


def open_part(tab, name, place=TAU):
    open_script(tab, name)
    tab.press(*["ArrowDown"] * place, "Enter")


def decisions(tab):
    return int(tab.text("#settled").split()[0])


def middle(locator):
    locator.hover()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


# Two tabs


def test_a_tab_shows_and_keeps_the_mark_and_the_comment_of_another(sitting, served, tab, open_tab):
    other = open_tab(served)
    tab.press("Tab")
    tab.type("Check the web.")
    tab.press("Enter")
    tab.type("75%")
    other.press("Enter")
    other.sees(".decided", "75")
    other.holds(comment="Check the web.")
    other.press("Enter")
    assert outcome(served.finish(), 0) == (HEDGE, 0.75)
    assert "Check the web." in sitting.read("feedback/s0.html")


@pytest.mark.slow
def test_a_conflict_keeps_what_was_typed_here_and_shows_the_other_comment(sitting, served, tab, open_tab):
    other = open_tab(served)
    tab.page.locator("#comment").fill("Theirs.")
    tab.click("Full marks")
    other.page.locator("#share").fill("30")
    other.page.locator("#comment").fill("Mine.")
    other.click("Part marks")
    other.sees(".decided", "Theirs.")
    other.holds(comment="Mine.", share="30")
    other.click("Give 30 %")
    assert outcome(served.finish(), 0) == (HEDGE, 0.3)
    assert "Mine." in sitting.read("feedback/s0.html")


# Second clicks


def double_click(page, x, y):
    page.mouse.dblclick(x, y, delay=40)


def two_clicks(page, x, y):
    page.mouse.click(x, y)
    page.wait_for_timeout(150)
    page.mouse.click(x, y)


def two_taps(page, x, y):
    page.touchscreen.tap(x, y)
    page.wait_for_timeout(150)
    page.touchscreen.tap(x, y)


def slowest_double_click(page, x, y):
    page.mouse.click(x, y)
    page.wait_for_timeout(900)
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize("twice", [double_click, two_clicks, two_taps, slowest_double_click])
def test_a_double_click_is_one_decision(tab, twice):
    twice(tab.page, *middle(tab.button("No marks")))
    tab.rest()
    assert decisions(tab) == 1
    tab.type("7")  # the second click has not taken the focus
    tab.holds(reading="7")
    tab.press("Control+z")
    tab.click("Full marks")
    twice(tab.page, *middle(tab.button("Undo")))
    tab.rest()
    assert decisions(tab) == 1


@pytest.mark.slow
def test_a_double_click_picks_a_choice_once_and_dismisses_one_note(sitting, serve_here, open_tab):
    sitting.hand_in([["", "", "", HEDGE, ""]]).grade()
    tab = open_tab(serve_here(sitting.out))
    tab.page.locator(".choices button").first.dblclick()
    tab.holds(reading="yes")
    tab.press("Enter")
    tab.visit("notes")
    before = int(tab.text("#notes-count"))
    double_click(tab.page, *middle(tab.button("Leave it as it is")))
    tab.rest()
    assert int(tab.text("#notes-count")) == before - 1 > 1


@pytest.mark.slow
def test_a_double_click_gives_away_one_page_and_opens_one_box(marked, serve_here, open_tab):
    tab = open_tab(serve_here(marked))
    tab.page.set_viewport_size({"width": 1280, "height": 720})
    two_clicks(tab.page, *middle(tab.page.get_by_role("option", name="Ignore this page")))
    tab.sees("h2", "Whose is paper")
    tab.visit("gallery")
    double_click(tab.page, *middle(tab.page.locator(".glance").last))
    tab.rest()
    expect(tab.page.locator("#reading")).to_be_focused()
    assert decisions(tab) == 1


# Leaving what was typed

WAYS_OUT = {
    "Esc": lambda tab: tab.page.keyboard.press("Escape"),
    "the button for Esc": lambda tab: tab.page.locator(".actions .last").tap(),
    "Ctrl-Enter": lambda tab: tab.page.keyboard.press("Control+Enter"),
    "Finish": lambda tab: tab.button("Finish").click(),
    "another view": lambda tab: tab.page.locator("nav a[href='#notes']").click(),
    "the script": lambda tab: tab.page.locator(".whose a").click(),
    "another part": lambda tab: tab.page.locator("table.parts button").first.click(),
    "Back": lambda tab: tab.page.evaluate("history.back()"),
}


@pytest.mark.slow
@pytest.mark.parametrize(("field", "text"), [("reading", "382"), ("comment", "See me."), ("share", "75")])
def test_every_way_out_asks_about_what_was_typed(tab, field, text):
    open_part(tab, "maja")
    tab.page.locator(f"#{field}").fill(text)
    for way, leave in WAYS_OUT.items():
        leave(tab)
        expect(tab.page.get_by_role("dialog"), way).to_contain_text(text)
        tab.press("Escape")
        tab.holds(**{field: text})
    tab.press("Escape")
    tab.click("Discard")
    tab.sees("#total", "8 /")
    assert decisions(tab) == 0


def test_finish_and_the_queue_save_what_was_typed_if_asked_to(sitting, served, tab):
    tab.type(sitting.right(0)[TAU])
    pick(tab, "Maja")
    tab.press("Enter")
    tab.sees(".whose", "Maja")
    tab.press("Tab")
    tab.type("Give one answer.")
    tab.press("Control+Enter", "Enter")
    tab.sees("#finished", "6 students marked")
    assert outcome(served.results(), 0) == (sitting.right(0)[TAU], 1)
    assert "Give one answer." in sitting.read("feedback/s2.html")


@pytest.mark.slow
def test_undo_and_taking_back_lose_no_comment(tab):
    tab.press("ArrowUp")
    open_part(tab, "lukasz")
    tab.page.locator("#comment").fill("On second thoughts")
    tab.click("Undo")
    expect(tab.page.get_by_role("dialog").get_by_role("button")).to_contain_text(["Keep editing", "Discard"])
    expect(tab.page.locator("#save")).to_be_hidden()
    tab.click("Keep editing")
    tab.click("Take that back")
    tab.holds(comment="On second thoughts")
    assert decisions(tab) == 0


@pytest.mark.slow
def test_closing_the_tab_asks_only_if_something_was_typed(tab):
    asked = []
    tab.page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    tab.press("ArrowUp")
    tab.page.reload()
    tab.rest()
    assert asked == []
    tab.type("382")
    with tab.page.expect_event("dialog"):
        tab.page.close(run_before_unload=True)
    assert asked == ["beforeunload"]
    tab.holds(reading="382")


@pytest.mark.slow
def test_a_typed_owner_is_saved_or_kept(marked, serve_here, open_tab):
    served = serve_here(marked)
    tab = open_tab(served)
    tab.type("nobody")
    tab.press("Control+Enter", "Enter")
    tab.sees("#said", "Type whose it is")
    tab.holds(owner="nobody")
    tab.press("Control+a")
    tab.type("Kos, Bor")
    tab.press("Escape", "Enter")
    tab.sees("h2", "Whose is paper")
    tab.type("zupan")
    tab.press("Control+Enter", "Enter")
    tab.sees("#finished", "3 students marked")
    assert set(fractions(served.results())) == {"017", "018", "019"}


# Typing ahead


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize("request_name", ["decide", "item"])
def test_keys_typed_while_the_page_is_busy_reach_the_next_items(sitting, served, tab, request_name):
    first, second = sitting.right(1)[TAU], sitting.right(2)[TAU]
    with tab.slow(request_name) as keyboard:
        keyboard.press("ArrowDown")
        keyboard.type(f"{first}9")
        keyboard.press("Backspace")
        keyboard.press("Tab")
        keyboard.type("Schön.\n\n")
        keyboard.type(second[:2])
    tab.type(f"{second[2:]}\n")
    results = served.finish()
    assert [outcome(results, student) for student in range(3)] == [(HEDGE, 0), (first, 1), (second, 1)]
    assert "Schön." in sitting.read("feedback/s1.html")


@pytest.mark.slow
def test_a_share_a_choice_and_finish_may_be_typed_ahead(served, tab):
    pick(tab, "Müller")
    with tab.slow("decide") as keyboard:
        keyboard.type("25%75%2\n")
        keyboard.press("Control+Enter")
    results = served.results()
    assert [outcome(results, 1), outcome(results, 2)] == [(HEDGE, 0.25), (HEDGE, 0.75)]
    assert part(results, 3, CHOICE)["typed"] == "no"


@pytest.mark.slow
def test_a_second_press_does_not_decide_the_next_item(tab):
    for count, key in enumerate(["Enter", "ArrowDown", "%"], 1):
        with tab.slow("decide") as keyboard:
            keyboard.press(key)
            keyboard.press(key)
        tab.sees("#said .alarm", "were not used")
        assert decisions(tab) == count
    for _ in range(3):  # a key that stays pressed
        tab.page.keyboard.down("ArrowUp")
        tab.rest()
    assert decisions(tab) == 4


@pytest.mark.slow
def test_keys_for_the_next_item_do_not_fall_on_an_item_that_stays(sitting, tab):
    near_miss = f"{1.03 * max(sitting.values(0, method=name)[TAU] for name in ('clear-web', 'full-web')):.5g}"
    with tab.slow("decide") as keyboard:
        keyboard.type(f"{near_miss}\n456\n")
    tab.sees("#said .alarm", "456 [Enter]")
    tab.sees(".whose", "Łukasz")
    tab.holds(reading=near_miss)


@pytest.mark.slow
def test_the_boxes_of_a_placed_page_are_typed_without_a_pause(pile, marked, serve_here, open_tab):
    served = serve_here(marked)
    tab = open_tab(served)
    with tab.slow("decide") as keyboard:
        keyboard.type("kos\nzupan\n")
    tab.sees("#said .alarm", "[Enter]")  # no paper changes hands unseen
    tab.holds(owner="zupan")
    tab.press("Enter", "Escape")
    with tab.slow("decide") as keyboard:
        keyboard.type("".join(f"{text}\n" for text in pile[1]["018"]))
    assert fractions(served.finish())["018"] == [1, 1]


# Shares

TYPED_SHARES = [
    (["75%"], HEDGE, 0.75),
    (["12,5 %"], HEDGE, 0.125),
    (["100%"], HEDGE, 1),
    (["0%"], HEDGE, 0),
    (["%"], HEDGE, 0.5),
    (["76", "Backspace", "5%"], HEDGE, 0.75),
    (["Backspace", "75%"], HEDGE, 0.75),
    (["End", "75%"], HEDGE, 0.75),
    (["7.7 75%"], "7.7", 0.75),
    (["7.7", "Control+a", "75%"], "7.7", 0.75),
    (["7.7", "Tab", "Enter", "75%"], "7.7", 0.75),
    (["7.7", "Tab", "Enter", "%"], "7.7", 0.5),
    (["382.7%", "75", "Enter"], "382.7", 0.75),
    (["150%", "Control+z", "15%"], HEDGE, 0.15),
]


@pytest.mark.slow
def test_a_typed_share_is_never_taken_for_the_answer(tab):
    open_script(tab, "maja")
    tab.press("ArrowDown", "ArrowDown")
    for steps, reading, fraction in TYPED_SHARES:
        tab.press("Enter")
        for step in steps:
            (tab.press if step[0].isalpha() else tab.type)(step)
        row = tab.page.locator("table.pictured tbody tr").nth(TAU)
        expect(row.locator(".typed"), str(steps)).to_have_text(reading)
        expect(row.locator(".number"), str(steps)).to_have_text(f"{4 * fraction:g} / 4")
        tab.press("Control+z", "Escape")


@pytest.mark.slow
def test_a_share_is_typed_after_a_click_beside_the_fields(served, tab):
    tab.page.locator("#why").click()
    tab.type("75%")
    tab.button("Full marks").focus()
    tab.type("25%")
    results = served.finish()
    assert [outcome(results, 0), outcome(results, 1)] == [(HEDGE, 0.75), (HEDGE, 0.25)]


@pytest.mark.slow
def test_enter_after_a_typed_share_does_not_decide_the_next_item(served, tab):
    tab.type("75%")
    tab.press("Enter")
    assert decisions(tab) == 1
    tab.page.keyboard.insert_text("25%")  # as from a touch screen
    tab.press("Enter")
    results = served.finish()
    assert [outcome(results, 0), outcome(results, 1)] == [(HEDGE, 0.75), (HEDGE, 0.25)]


@pytest.mark.slow
def test_a_share_is_typed_for_a_choice_although_digits_pick_choices(tab):
    for typed, said in [("25%", "25"), ("12%", "12"), ("100%", "full marks"), ("75%", "75"), ("2%", "“no”")]:
        pick(tab, "Choice")
        tab.type(typed)
        tab.sees("#said", said)
        assert ("read as" in tab.text("#said")) == (typed == "2%")
        tab.press("Control+z")


@pytest.mark.slow
def test_where_the_unit_is_per_cent_a_typed_sign_is_part_of_the_answer(served, tab):
    pick(tab, "Percent")
    tab.type("75%")
    tab.holds(reading="75%")
    assert decisions(tab) == 0
    tab.press("Tab", "Enter", "%")
    assert outcome(served.finish(), 4, PERCENT) == ("75%", 0.5)


def test_a_share_that_was_set_is_applied_by_enter(sitting, served, tab):
    tab.page.locator("#share").fill("75")
    tab.sees("#earns", "3 / 4")
    tab.page.locator("#comment").fill("Nearly.")
    tab.press("Enter", "Enter")
    assert decisions(tab) == 1
    tab.page.locator("#share").fill("175")
    tab.page.locator("#reading").press("Enter")
    tab.sees("#said", "from 0 to 100")
    tab.page.locator("#share").fill("25")
    tab.page.locator(".box button.main").tap()
    tab.rest()
    results = served.finish()
    assert [outcome(results, 0), outcome(results, 1)] == [(HEDGE, 0.75), (HEDGE, 0.25)]
    assert "Nearly." in sitting.read("feedback/s0.html")


@pytest.mark.slow
def test_a_reopened_part_shows_its_share_and_keeps_it(served, tab):
    tab.type("75%")
    open_part(tab, "lukasz")
    tab.holds(share="75")
    tab.press("Tab")
    tab.type("Added later.\n\n")
    assert outcome(served.finish(), 0) == (HEDGE, 0.75)


# What the student and the marker are told


@pytest.mark.slow
def test_an_unreadable_answer_that_is_left_gets_a_final_verdict_with_its_reason(sitting, served, tab):
    for name in ("Łukasz", "Choice"):
        pick(tab, name)
        tab.click("Leave it as it is")
    tab.press("Control+Enter")
    served.results()
    for student in ("s0", "s3"):
        feedback = sitting.read(f"feedback/{student}.html")
        assert "To be checked" not in feedback and "until the lecturer" not in feedback
        assert "could not be read as one answer. The lecturer has looked at it" in feedback
    assert "To be checked" in sitting.read("feedback/s1.html")


@pytest.mark.slow
def test_withheld_follow_through_shows_its_reason(tab):
    pick(tab, "Withheld")
    tab.sees("#earns", "This follows from your earlier answers, but")
    assert "set this mark" not in tab.text("#earns")


@pytest.mark.slow
def test_notes_of_lost_answers_stay_until_they_are_dismissed(sitting, serve_here, open_tab):
    rows = sitting.answers.read_text(encoding="utf-8").splitlines()
    write(sitting.answers, "\n".join(rows[:-1]))
    sitting.grade()
    for is_dismissed in (False, True):
        served = serve_here(sitting.out)
        tab = open_tab(served)
        tab.visit("notes")
        if is_dismissed:
            tab.page.locator(".note", has_text="The results that").get_by_role("button", name="Leave it").click()
            tab.rest()
        else:
            told = tab.page.locator(".note p", has_text="The results that").inner_text()
        tab.press("Control+Enter")
        assert (told in [notice["message"] for notice in served.results()["review"]]) != is_dismissed


@pytest.mark.slow
def test_a_comment_on_a_part_that_the_overrides_file_sets_reaches_the_student(sitting, serve_here, open_tab):
    sitting.grade('[[mark]]\nstudent = "s2"\npart = "1.tau_max"\nfraction = 0.25\ncomment = "From the file."')
    served = serve_here(sitting.out)
    tab = open_tab(served)
    open_part(tab, "maja")
    expect(tab.page.locator("#share")).to_be_disabled()
    tab.press("Tab")
    tab.type("From the page.\n\n")
    assert outcome(served.finish(), 2) == (HEDGE, 0.25)
    assert "From the page." in sitting.read("feedback/s2.html").partition("From the file.")[2]


@pytest.mark.slow
def test_markers_are_named_and_their_disagreement_returns_to_the_queue(sitting, serve_here, open_tab, tmp_path):
    elsewhere = shutil.copytree(sitting.out.parent, tmp_path / "elsewhere") / "out"
    for out, marker, key in [(sitting.out, "Ana", "ArrowUp"), (elsewhere, "Bor", "ArrowDown")]:
        tab = open_tab(served := serve_here(out, marker=marker))
        tab.sees("#marker", marker)
        tab.press(key)
        open_part(tab, "lukasz")
        tab.sees(".decided", marker)
        served.finish()
    for log in elsewhere.glob("decisions-bor.jsonl"):
        shutil.copy(log, sitting.out)
    tab = open_tab(serve_here(sitting.out))
    pick(tab, "Łukasz")
    tab.sees("#why", "Ana")
    tab.sees("#why", "Bor")


# Finding the way


def test_names_are_found_without_their_accents_and_in_any_order(tab):
    tab.visit("students")
    for typed, name in zip(["lukasz", "mueller", "Novak, Maja"], NAMES, strict=False):
        tab.page.locator("#search").fill(typed)
        expect(tab.page.locator("#students a > :nth-child(2)")).to_have_text([name])


def go_back(tab):
    tab.page.go_back()
    tab.rest()


def test_back_goes_from_a_part_to_the_script_and_then_to_the_list(tab):
    open_part(tab, "maja")
    tab.page.locator("table.parts button").nth(J_T).click()
    tab.sees("h2", "Torsion constant")
    go_back(tab)
    expect(tab.page.locator("table.pictured button").nth(TAU)).to_be_focused()
    tab.page.go_forward()
    tab.sees("h2", "Torsion constant")
    tab.press("Escape", "Enter", "ArrowUp")  # neither leaves an entry in the history
    tab.sees("#total", "12 /")
    go_back(tab)
    tab.holds(search="maja")
    go_back(tab)
    tab.sees(".whose", "Łukasz")


@pytest.mark.slow
def test_back_returns_to_the_gallery_and_to_the_notes(marked, serve_here, open_tab):
    tab = open_tab(serve_here(marked))
    tab.press("ArrowDown", "Enter")
    tab.visit("gallery")
    tab.press("ArrowDown", "Enter")
    expect(tab.page.locator("#reading")).to_be_focused()
    go_back(tab)
    expect(tab.page.locator(".glance").nth(1)).to_be_focused()
    tab.visit("notes")
    tab.click("Open")
    tab.sees("h2", "Whose page is this?")
    go_back(tab)
    tab.sees(".note i", "ignored")


@pytest.mark.slow
def test_the_buttons_and_the_queue_are_in_view_on_small_screens(marked, serve_here, open_tab):
    tab = open_tab(serve_here(marked))
    # An unknown page, a nameless paper, a scanned box, and a box that is typed from a whole page.
    for keys in ("kos\n", "zupan\n", "\n", ""):
        tab.page.locator("#title").evaluate("title => title.append(' in the strength of materials, second sitting')")
        for width, height in [(1280, 720), (1280, 600), (768, 1024), (1024, 768), (1024, 650)]:
            tab.page.set_viewport_size({"width": width, "height": height})
            controls = "main .actions button, #share, #owner, #reading, #finish, #queue [aria-current=true]"
            for control in tab.page.locator(controls).all():
                expect(control).to_be_in_viewport(ratio=0.99)
            assert tab.page.evaluate("document.documentElement.scrollWidth") <= width
        tab.type(keys)
    tab.sees(".whose", "Bor Kos")
