"""The feedback pages and the class report, as Chromium shows them."""

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from tests.grader.marked_class import Sitting

pytestmark = pytest.mark.plots

SCRIPT = "<script>document.title='ran'</script><img src=x onerror=alert(1)>"
# What each student earns for the three parts. The last hands in nothing.
FRACTIONS = [(1, 1, 1), (0.5, 1, 1), (0, 1, 0), (1, 0, 0), (0, 0, 1), (1, 1, 0), (1, 1, 1), (0, 0, 0)]


@pytest.fixture(scope="module")
def sitting(tmp_path_factory):
    students = [(f"s{index}", SCRIPT if index == 2 else f"Student {index}") for index in range(len(FRACTIONS))]
    sitting = Sitting(tmp_path_factory.mktemp("pages"), students=students, title=SCRIPT, grades={"$<b>$": 50})
    answers = [
        [text if fraction else "" for text, fraction in zip(sitting.right(student), fractions, strict=True)]
        for student, fractions in enumerate(FRACTIONS)
    ]
    answers[0] = sitting.right(0, method="full-web")
    answers[1] = sitting.right(1, eta=1)
    answers[2][0] = SCRIPT
    answers[6][0] = sitting.right(6, method="full-web")[0]
    sitting.hand_in(answers).grade(f'[[mark]]\nstudent = "s2"\npart = "1.tau_max"\npoints = 0\ncomment = "{SCRIPT}"')
    return sitting


@pytest.fixture(scope="module")
def browser(program):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"))


@pytest.fixture
def show(browser, sitting):
    """Open a page on a phone. Its own policy is switched off, so that it can't hide a request or a script."""
    page = browser.new_page(viewport={"width": 360, "height": 700}, bypass_csp=True)
    opened, requests = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.route("**/*", lambda route: route.continue_() if route.request.url in opened else route.abort())

    def go(name):
        opened.append((sitting.out / name).as_uri())
        page.goto(opened[-1])
        assert page.locator("script, img").count() == 0
        assert page.title().startswith(SCRIPT)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        return page

    yield go
    page.close()
    assert requests == opened


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def test_a_feedback_page_shows_marks_reasons_and_right_values(show, sitting):
    page = show("feedback/s1.html")
    assert texts(page, "#total, #grade") == ["10 of 12", "$<b>$"]
    assert texts(page, ".verdict") == ["△ Known mistake", "→ Follow-through", "→ Follow-through"]
    assert texts(page, ".part .points") == ["2 / 4", "4 / 4", "4 / 4"]
    assert texts(page, ".typed") == sitting.right(1, eta=1)
    assert texts(page, ".reason")[0] == "The shape factor η was left out of Jt."
    assert float(texts(page, ".right")[2].removesuffix("MPa")) == pytest.approx(sitting.values(1)[2], rel=1e-3)


def test_the_solution_is_in_the_students_own_method(show):
    solution = show("feedback/s0.html").locator("#solution-1")
    assert "Method: the whole web and the rest of the flanges." in solution.inner_text()
    assert solution.locator("svg").first.is_visible()
    assert solution.locator("math").first.is_visible()


def test_mixed_methods_get_a_note_and_full_marks(show):
    page = show("feedback/s6.html")
    assert texts(page, "#total") == ["12 of 12"]
    assert "That costs no points" in texts(page, ".note")[-1]


def test_a_script_in_a_name_an_answer_or_a_comment_is_text(show):
    page = show("feedback/s2.html")
    assert texts(page, "#name") == texts(page, ".typed")[:1] == [SCRIPT]
    assert texts(page, ".comment") == [f"Lecturer's comment: {SCRIPT}"]
    page = show("report.html")
    assert texts(page, "h2")[0] == "To review (1)"
    assert SCRIPT in texts(page, "#review li")[0]
    assert texts(page, "#students td:first-child")[2] == f"s2 {SCRIPT}"


def test_the_report_shows_the_marks_and_statistics(show):
    page = show("report.html")
    assert texts(page, "#students td:nth-child(2)") == [f"{4 * sum(row):g} / 12" for row in FRACTIONS]
    earned = np.array(FRACTIONS[:-1], dtype=float)
    percents = 100 * earned.mean(axis=1)
    summary = [percents.mean(), np.median(percents), percents.std(ddof=1), percents.min(), percents.max()]
    assert texts(page, ".summary dd") == ["7", *(f"{value:.1f} %" for value in summary)]
    assert texts(page, "#parts td:nth-child(2)") == [f"{mean:.2f}" for mean in earned.mean(axis=0)]
    correlations = [np.corrcoef(column, earned.sum(axis=1) - column)[0, 1] for column in earned.T]
    shown = [float(text.replace("−", "-")) for text in texts(page, "#parts td:nth-child(3)")]
    assert shown == pytest.approx(correlations, abs=0.005)
    assert texts(page, "#mistakes td")[:2] == ["1 (14 %)", "The shape factor η was left out of Jt. (eta-left-out)"]
    assert page.locator("#marks svg").count() == 2
    assert "$<b>$" in texts(page, "#marks svg text")


def test_the_plots_hold_no_link_and_no_date(sitting):
    report = sitting.read("report.html")
    assert "http" not in report.replace("http-equiv", "")
    assert "<metadata" not in report
