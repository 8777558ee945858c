"""A lecturer who edits files beside `mechexam preview`, in Chromium."""

import re
import subprocess
import sys
from queue import Queue
from threading import Thread

import psutil
import pytest
from playwright.sync_api import expect

import mechexam
from tests.exams import ROOT
from tests.mechexam.web.test_server import ask

BAR = """title = "Tie rod"
statement = "A rod carries the force {F}."
ask = ["sigma"]

[given]
F = { min = "1000 N", max = "9000 N", step = "10 N", label = "Force" }
A = { min = "21 mm^2", max = "79 mm^2", step = "1 mm^2", label = "Area" }

[steps]
sigma = { unit = "MPa", formula = "F/A", label = "Stress" }

[[example]]
given = { F = "6000 N", A = "40 mm^2" }
expect = { sigma = "150 MPa" }
"""
EXAM = """title = "Midterm"
seed = 1
[[problem]]
family = "rod"
given = { F = "6000 N", A = "40 mm^2" }
[[problem]]
family = "i-section-shear"
"""
PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="20"><path d="M0 0h9v9z"/></svg>'


class Previewed:
    def __init__(self, target, *options):
        command = [sys.executable, "-m", "mechexam", "preview", str(target), "--no-browser", *options]
        self.process = psutil.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, encoding="utf-8")
        self.address = re.search(r"http://\S+", self.process.stdout.readline())[0]


@pytest.fixture
def rod(tmp_path):
    (tmp_path / "rod").mkdir()
    save(tmp_path / "rod/family.toml", BAR)
    return tmp_path / "rod/family.toml"


@pytest.fixture
def preview(open_tab):
    started = []

    def start(target, *options, variants=5):
        started.append(Previewed(target, "--variants", str(variants), *options))
        tab = open_tab(started[-1])
        tab.paper, tab.served = tab.page.frame_locator("#paper"), started[-1]
        return tab

    yield start
    for served in started:
        if served.process.poll() is None:
            served.process.terminate()
        served.process.communicate()


def save(path, text):
    path.write_text(text, encoding="utf-8")


def shows(tab, text):
    expect(tab.paper.locator("body")).to_contain_text(text, timeout=30_000)


def numbers(tab):
    return tab.paper.locator(".statement .ruled .value").all_inner_texts()


def checks(tab):
    """The processes that are checking, once there is one."""
    tab.sees("#check", "Checking")
    while not (children := tab.served.process.children()):
        tab.page.wait_for_timeout(20)
    return children


def test_it_follows_each_way_of_saving_and_keeps_the_numbers(rod, preview):
    tab = preview(rod.parent)
    shows(tab, "A rod carries the force")
    drawn = numbers(tab)
    save(rod, BAR.replace("A rod", "A bar"))
    shows(tab, "A bar carries")
    save(rod.with_name("new.tmp"), BAR.replace("A rod", "A tie"))
    rod.with_name("new.tmp").replace(rod)
    shows(tab, "A tie carries")
    rod.rename(rod.with_name("family.toml~"))
    tab.sees("#fault", "there is no such file")
    save(rod, BAR.replace("A rod", "<img src=x> <b>"))
    shows(tab, "<img src=x> <b> carries")
    expect(tab.page.locator("#fault")).to_be_hidden()
    assert numbers(tab) == drawn and len(drawn) == 2


@pytest.mark.slow
def test_a_fault_shows_with_its_place_over_the_last_good_view(rod, preview):
    save(rod, BAR.replace('"Tie rod"', "Tie rod"))
    tab = preview(rod.parent)
    tab.sees("#fault .place", "family.toml, line 1")
    save(rod, BAR)
    shows(tab, "Tie rod")
    save(rod, BAR.replace("F/A", "F*A").replace("Tie rod", "Strut"))
    tab.sees("#fault .place", "family.toml, step sigma")
    shows(tab, "Tie rod")
    tab.sees("#check", "once the fault is corrected")
    save(rod, 'realistic = ["sigma < 1 MPa"]\n' + BAR)
    tab.sees("#fault", "sigma < 1 MPa")


@pytest.mark.slow
def test_it_follows_pictures_and_translations_that_are_not_there_yet(rod, preview):
    save(rod, 'figure = "rod.svg"\n' + BAR)
    tab = preview(rod.parent)
    tab.sees("#fault", "rod.svg")
    save(rod.with_name("rod.svg"), PICTURE.format(40))
    expect(tab.paper.locator("img")).to_have_js_property("naturalWidth", 40, timeout=30_000)
    save(rod.with_name("rod.svg"), PICTURE.format(50))
    expect(tab.paper.locator("img")).to_have_js_property("naturalWidth", 50, timeout=30_000)
    drawn = numbers(tab)
    tab.page.select_option("#language", "de")
    tab.sees("#notes", 'rod lacks wording in "de" for title, statement')
    save(rod.with_name("de.toml"), 'title = "Zugstab"')
    shows(tab, "Zugstab")
    save(rod.with_name("de.toml"), 'title = "Zuganker"')
    shows(tab, "Zuganker")
    assert numbers(tab) == drawn


@pytest.mark.slow
def test_another_variant_has_other_numbers_and_the_page_keeps_its_place(preview):
    tab = preview("hollow-shaft", "--language", "sl")
    expect(tab.page.locator("#language")).to_have_value("sl")
    first = numbers(tab)
    tab.paper.locator("body").evaluate("() => scrollTo(0, 300)")
    tab.page.click("#another")
    tab.sees("#variant", "Variant 2")
    assert numbers(tab) != first
    assert tab.paper.locator("body").evaluate("() => scrollY") == 300
    tab.page.click("#previous")
    tab.sees("#variant", "Variant 1")
    assert numbers(tab) == first
    expect(tab.paper.locator("html")).to_have_attribute("lang", "sl")


def test_check_reports_on_the_latest_save(rod, preview):
    tab = preview(rod.parent)
    tab.sees("#check", "No faults.")
    tab.sees("#check", "5 variants tried")
    save(rod, BAR.replace("F/A", "2*F/A"))
    tab.sees("#check .fault", "Example 1")


@pytest.mark.slow
def test_a_save_abandons_the_check_and_none_outlives_the_preview(rod, preview):
    tab = preview(rod.parent, variants=100_000)
    (first,) = checks(tab)
    save(rod, BAR.replace("Tie rod", "Strut"))
    shows(tab, "Strut")
    assert not first.is_running()
    (second,) = checks(tab)
    tab.page.click("#finish")
    tab.sees("#ended", "has ended")
    assert tab.served.process.wait(30) == 0
    assert not second.is_running()


@pytest.mark.slow
def test_it_follows_an_exam_and_its_families(rod, preview):
    exam = rod.parents[1] / "exam.toml"
    save(exam, EXAM.replace('"rod"', '"strut"'))
    tab = preview(exam)
    tab.sees("#fault .place", "exam.toml, problem 1")
    rod.parent.rename(strut := exam.with_name("strut"))
    shows(tab, "Midterm")
    expect(tab.paper.locator(".solution .result").first).to_contain_text("150")
    expect(tab.paper.locator(".statement")).to_have_count(2)
    save(strut / "family.toml", BAR.replace("F/A", "F/(2*A)"))
    expect(tab.paper.locator(".solution .result").first).to_contain_text("75", timeout=30_000)
    save(strut / "de.toml", 'title = "Zugstab"')
    tab.page.select_option("#language", "de")
    shows(tab, "Zugstab")
    tab.sees("#check .fault", "Problem 1, strut: Example 1")
    tab.served.process.terminate()
    tab.sees("#ended", "has stopped")


def test_the_function_serves_only_its_own_page_until_it_is_finished(rod):
    addresses = Queue()
    options = {"browser": False, "ready": addresses.put, "variants": 1}
    (thread := Thread(target=mechexam.preview, args=(rod,), kwargs=options, daemon=True)).start()
    address = addresses.get(timeout=30)
    assert ask(address, "api/shown").status == 200
    assert ask(address, "api/shown", secret="/").status == 403
    assert ask(address, "api/finish", {"now": 1}, Origin=None).status == 403
    for wish in ({"variant": 0}, {"variant": "two"}, {"language": "xx"}):
        assert ask(address, "api/wish", wish).status == 400
    assert ask(address, "api/finish", {"now": 1}).status == 200
    thread.join(30)
    assert not thread.is_alive()
    assert [path.name for path in rod.parent.iterdir()] == ["family.toml"]


@pytest.mark.parametrize(
    ("target", "options", "cure"),
    [
        ("holow-shaft", {}, 'Did you mean "hollow-shaft"'),
        ("hollow-shaft", {"language": "fr"}, 'there is no language "fr"'),
        ("hollow-shaft", {"variants": 0}, "Give a number from 1"),
    ],
)
def test_what_no_save_can_mend_is_refused_at_once(target, options, cure):
    with pytest.raises(mechexam.Refusal, match=cure):
        mechexam.preview(target, browser=False, **options)
