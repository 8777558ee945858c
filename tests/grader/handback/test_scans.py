"""Whose PDF each scanned page goes into, and where its marks stand."""

from types import SimpleNamespace

import pytest
from PIL import Image
from pypdf import PdfReader

import mechexam
from grader.review.items import PageItem, PaperItem
from mechexam.commands.demo.filling_in import DrawnHand, Printed
from mechexam.commands.demo.scanner import Scanner
from reference.exam.key import read_key
from tests.exams import read_json, write
from tests.grader.handback.moodle_import import WORKSHEETS, delivered
from tests.grader.reviewing import Lecturer

EXAM = 'title = "Quiz"\nseed = 7\nscan = true\n[[problem]]\nfamily = "i-section-shear"\nask = ["J_t", "tau_max"]'


@pytest.fixture(scope="module")
def sat(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sat")
    roster = write(folder / "roster.csv", "id,name\n017,Žiga Čuš\n018,Maja Novak\n")
    mechexam.build(write(folder / "exam.toml", EXAM), folder / "build", roster=roster, variants=1, formats=["pdf"])
    printed, codes = (
        Printed(folder / "build"),
        {one.student: one.code for one in read_key(folder / "build")[0].variants},
    )

    def scan(student, answers, written_id=""):
        return Scanner(seed=1, specks=0).scan(printed.filled_in(codes[student], answers, DrawnHand(1), written_id)[0])

    pages = {
        "ziga": scan("017", {"1.J_t": "207191", "1.tau_max": "382"}),
        "copy": scan("017", {"1.J_t": "46", "1.tau_max": "382"}),
        "maja": scan("018", {"1.J_t": "46"}),
        "blank": scan("018", {}),
        "spare": scan(None, {"1.J_t": "46"}, "018"),
        "stray": Image.effect_mandelbrot((1200, 1700), (-2, -1.5, 1, 1.5), 20),
    }
    pages["both"] = Image.new("L", (2 * pages["ziga"].width, pages["ziga"].height))
    for place, name in enumerate(("ziga", "maja")):
        pages["both"].paste(pages[name], (place * pages["ziga"].width, 0))
    for name, page in pages.items():
        page.convert("L").save(folder / f"{name}.jpg")
    return SimpleNamespace(folder=folder, build=folder / "build", codes=codes)


@pytest.fixture
def grade(sat, tmp_path):
    return lambda *names, typed=(): mechexam.grade(
        sat.build, [*(sat.folder / f"{name}.jpg" for name in names), *typed], tmp_path / "marked"
    )


def hand_back(folder, **options):
    """With the kept pictures that each student's PDF holds."""
    handed = mechexam.handback(folder / "marked", folder / "back", **options)
    kept = {path.relative_to(folder / "marked").as_posix(): path.read_bytes() for path in folder.glob("marked/*/*.jpg")}
    pdfs = {one.id: (folder / "back" / one.pdf).read_bytes() for one in handed.students}
    return handed, {student: [name for name in kept if kept[name] in pdf] for student, pdf in pdfs.items()}


def picture_of(results, file):
    return next(entry.picture for entry in results.review if entry.message.startswith(file))


def test_each_has_their_own_page_and_a_stray_one_is_named(grade, tmp_path):
    grade("ziga")
    _, alone = hand_back(tmp_path)
    stray = picture_of(grade("maja", "stray", "ziga"), "stray")
    handed, pictures = hand_back(tmp_path)
    assert (pictures["017"], len(pictures["018"])) == (alone["017"], 1)
    assert len({stray, *pictures["017"], *pictures["018"]}) == 3
    assert [(one.picture, one.id) for one in handed.left_out] == [(stray, None)]
    assert any(note.startswith("In nobody's PDF: stray.jpg") for note in handed.notes)


def test_a_mark_stands_level_with_its_box_even_if_the_answer_was_typed(sat, grade, tmp_path):
    grade("ziga", typed=[write(tmp_path / "typed.csv", "id,1.J_t,1.tau_max\n017,207191,382\n")])
    hand_back(tmp_path)
    page, heights, frames = PdfReader(tmp_path / "back/students/017.pdf").pages[1], {}, []
    page.extract_text(
        visitor_operand_before=lambda operator, _, matrix, __: frames.append(matrix) if operator == b"Do" else None,
        visitor_text=lambda text, matrix, own, *_: heights.setdefault(text.strip()[:2], matrix[5] + matrix[3] * own[5]),
    )
    [(*_, height, _, bottom)] = frames
    paper = next(one for one in read_json(sat.build / "layout.json")["papers"] if one["code"] == sat.codes["017"])
    for label, box in zip(("1a", "1b"), paper["boxes"], strict=True):
        _, top, _, tall = box["cells"][0]
        assert top < 279 * (1 - (heights[label] - bottom) / height) < top + tall


def test_a_paper_that_two_may_have_written_on_is_left_out(grade, tmp_path):
    grade("ziga", "copy", "maja")
    handed, pictures = hand_back(tmp_path)
    assert (pictures["017"], len(pictures["018"])) == ([], 1)
    assert [(one.id, "twice" in one.reason) for one in handed.left_out] == [("017", True)] * 2
    assert "pages are left out" in PdfReader(tmp_path / "back/students/017.pdf").pages[0].extract_text()


@pytest.mark.parametrize(("file", "is_shown"), [("stray", True), ("both", False), ("blank", False)])
def test_a_placed_page_is_shown_unless_it_is_another_s_too(sat, grade, tmp_path, file, is_shown):
    picture = picture_of(grade("ziga", file), file)
    Lecturer(tmp_path / "marked").decide(PageItem(picture), student="017", page=1)
    grade("ziga", file)
    handed, pictures = hand_back(tmp_path)
    assert [student for student, own in pictures.items() if picture in own] == ["017"] * is_shown
    assert (picture in {one.picture for one in handed.left_out}) != is_shown


def test_a_spare_paper_reaches_a_student_only_once_a_person_says_whose_it_is(sat, grade, tmp_path):
    entry = next(one for one in grade("ziga", "spare").review if one.kind == "identity")
    handed, pictures = hand_back(tmp_path, worksheet=WORKSHEETS / "points.csv")
    assert ([one.id for one in handed.unmatched], pictures.get("018", [])) == ([entry.id], [])
    assert list(delivered(tmp_path / "back/moodle-feedback.zip")) == [4]
    Lecturer(tmp_path / "marked").decide(PaperItem(sat.codes[None], entry.id), student="018")
    grade("ziga", "spare")
    _, pictures = hand_back(tmp_path, worksheet=WORKSHEETS / "points.csv")
    assert (pictures["018"], list(delivered(tmp_path / "back/moodle-feedback.zip"))) == ([entry.picture], [4, 3])
