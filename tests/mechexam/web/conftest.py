import shutil

import pytest
from playwright.sync_api import sync_playwright

import mechexam
from mechexam.commands.demo.filling_in import DrawnHand, Entry, Pen, Printed
from mechexam.commands.demo.scanner import Scanner, save_pile
from reference.exam.key import read_key
from tests.exams import write
from tests.grader.marked_class import section, written
from tests.mechexam.web.served import Served, ServedHere, Tab

EXAM = 'title = "Midterm"\nseed = 7\nscan = true\n[[problem]]\nfamily = "i-section-shear"\nask = ["J_t", "tau_max"]\n'


@pytest.fixture(scope="module")
def browser(program):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"))


@pytest.fixture
def serve():
    started = []
    yield lambda *arguments: started.append(Served(*arguments)) or started[-1]
    for served in started:
        if served.process.poll() is None:
            served.kill()


@pytest.fixture
def serve_here():
    """Serve a marks folder from a thread, which starts much sooner than a process."""
    started = []
    yield lambda out, **options: started.append(ServedHere(out, **options)) or started[-1]
    for served in started:
        served.finish()


@pytest.fixture
def open_tab(browser):
    """No tab may meet an error in its scripts, or ask anything of another address."""
    context, tabs = browser.new_context(viewport={"width": 1366, "height": 768}, has_touch=True), []
    yield lambda served: tabs.append((Tab(context, served.address), served.address)) or tabs[-1][0]
    context.close()
    for tab, address in tabs:
        assert tab.errors == []
        assert [url for url in tab.requests if not url.startswith(address)] == []


@pytest.fixture(scope="session")
def pile(tmp_path_factory):
    """All answers are right. 017 crossed one out, 018's page lost its codes, and 019 left a spare paper nameless."""
    folder = tmp_path_factory.mktemp("pile")
    roster = write(folder / "roster.csv", "id,name\n017,Ana Novak\n018,Bor Kos\n019,Cene Župan\n")
    mechexam.build(write(folder / "exam.toml", EXAM), folder / "build", roster=roster, variants=1, formats=["pdf"])
    printed, hand, pages, right = Printed(folder / "build"), DrawnHand(1), [], {}
    for variant in read_key(folder / "build")[0].variants:
        constant, _, stress = section(variant.problems[0])
        right[variant.student] = texts = [f"{constant:.0f}", *written([stress], 4)]
        boxes = printed.papers[variant.code]["boxes"]
        pen = Pen(printed.page(boxes[0]["page"]), hand)
        for one, text in zip(boxes, texts, strict=True):
            pen.answer(one, Entry(text, stray=0.1))
        if variant.student == "017":
            pen.cross_out(boxes[1]["cells"][:5])
        if variant.student == "018":
            pen.page[: len(pen.page) // 12] = pen.page[-len(pen.page) // 6 :] = 255
            pages.append(printed.page(boxes[0]["page"] + 1))
        if variant.student != "019":
            pages.append(pen.page)
    save_pile((Scanner().scan(page) for page in pages), folder / "pile.pdf")
    mechexam.grade(folder / "build", folder / "pile.pdf", folder / "marked")
    return folder, right


@pytest.fixture
def marked(pile, tmp_path):
    """The marks folder in a copy of the pile's folder."""
    return shutil.copytree(pile[0], tmp_path / "course") / "marked"
