"""A lecturer's files, beside ours: no command replaces anything but what it wrote."""

import os
import shutil
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfWriter
from pypdf.annotations import Text

import mechexam
from reference.errors import Refusal
from reference.staging import folder as staging
from tests.exams import ROOT, exam_text, files_in, read_json, refusal, run, write

HERE = Path()
TYPED = "id,1.J_t\n017,1\n018,2\n"


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(HERE / "exam.toml", exam_text(["i-section-shear"]))
    write(HERE / "roster.csv", "id,name\n017,Maja Novak\n018,Jörg Weiß\n")
    write(HERE / "typed.csv", TYPED)


@pytest.fixture
def released():
    shutil.copytree(ROOT / "tests/released/release-0.1.0/course", HERE, dirs_exist_ok=True)
    for path in HERE.rglob("*"):  # a checkout gives each file a time of its own
        os.utime(path, (1e9, 1e9))


def build(out=".", formats=("latex",), **options):
    return mechexam.build("exam.toml", out, **{"roster": "roster.csv", "formats": formats, **options})


def grade(built=".", answers="typed.csv", out=".", **options):
    return mechexam.grade(built, answers, out, **options)


def text(name):
    return (HERE / name).read_text(encoding="utf-8")


def refused(command, name, **options):
    before = files_in(HERE)
    with pytest.raises(Refusal, match=name) as error:
        command(**options)
    assert files_in(HERE) == before
    return str(error.value)


def add_a_note_to(workbook):
    book = openpyxl.load_workbook(workbook)
    book.active["Z1"] = "ask about the resit"
    book.save(workbook)
    return Path(workbook).read_bytes()


@pytest.mark.parametrize("force", [False, True])
@pytest.mark.parametrize("name", ["exams.tex", "key.json", "solutions.tex/chapter.tex"])
def test_build_refuses_to_replace_a_lecturer_s_file(name, force):
    write(HERE / name, '{"mine": 1}')
    refused(build, name.partition("/")[0], force=force)


@pytest.mark.parametrize("name", ["grades.xlsx", "results.json", "report.html", "feedback", "feedback/017.html"])
def test_grade_refuses_to_replace_a_lecturer_s_file(name):
    build()
    write(HERE / name, "mine")
    assert "didn't write it" in refused(grade, Path(name).name)


def test_a_lecturer_s_files_outlast_every_command_in_one_shared_folder():
    own = ["feedback/notes.txt", "feedback/019.html", "per-student/exams/list.txt", "moodle.xml", "answers.csv"]
    for name in own:
        write(HERE / name, "mine")
    built = build(formats=["pdf"], per_student=True)
    assert [path.name for path in built.files] == [
        "answers-blank.csv", "answers.xlsx", "exams.pdf", "key.json", "per-student", "solutions.pdf",
    ]  # fmt: skip
    grade()
    write(HERE / "exam.toml", text("exam.toml").replace("seed = 7", "seed = 8"))
    build(force=True)
    assert {"exams.pdf", "per-student/exams/017.pdf"}.isdisjoint(files_in(HERE))
    assert "feedback/018.html" in files_in(HERE)
    write(HERE / "typed.csv", "id,1.J_t\n017,1\n")
    grade()
    assert {"exams.tex", "feedback/017.html"} <= files_in(HERE).keys()
    assert "feedback/018.html" not in files_in(HERE)
    assert {text(name) for name in own} == {"mine"}


@pytest.mark.parametrize("was_ours", [False, True])
def test_an_answer_file_named_grades_csv_stays_where_it_is(was_ours):
    build()
    if was_ours:
        grade()
    write(HERE / "grades.csv", TYPED)
    assert "is an input" in refused(grade, "grades.csv", answers=Path("grades.csv").resolve())


def test_the_blank_sheet_may_serve_as_the_roster():
    build()
    before = text("answers.csv")
    build(roster="answers.csv", variants=1)
    assert text("answers.csv") == before != text("answers-blank.csv")


@pytest.mark.parametrize("formats", [["latex"], []])
def test_an_output_corrected_by_hand_is_kept_under_another_name(formats):
    build()
    for seed, kept in ((8, "exams-edited.tex"), (9, "exams-edited-2.tex")):
        write(HERE / "exams.tex", f"corrected {seed}")
        write(HERE / "exam.toml", exam_text(["i-section-shear"]).replace("7", str(seed)))
        assert any(kept in note for note in build(formats=formats, force=True).notes)
        build()
    assert (text("exams-edited.tex"), text("exams-edited-2.tex")) == ("corrected 8", "corrected 9")


def test_notes_in_the_grades_are_kept_and_the_report_says_where():
    build()
    grade()
    noted = add_a_note_to("grades.xlsx")
    assert sum("grades-edited.xlsx" in entry.message for entry in grade().review) == 1
    assert "grades-edited.xlsx" in text("report.html")
    assert not any("edited" in entry.message for entry in grade().review)
    assert Path("grades-edited.xlsx").read_bytes() == noted


def test_files_saved_while_the_class_is_marked_are_kept():
    def progress(task, size):
        if task == "Reporting":
            write(HERE / "grades.csv", "mine")
        return lambda amount: None

    build()
    grade()
    assert "grades-edited.csv" in grade(progress=progress).review[0].message
    assert text("grades-edited.csv") == "mine"


def test_opening_a_file_or_changing_its_line_ends_is_no_edit():
    build()
    grade()
    before = files_in(HERE).keys()
    Path("grades.xlsx").touch()
    Path("report.html").write_bytes(Path("report.html").read_bytes().replace(b"\n", b"\r\n"))
    grade()
    assert files_in(HERE).keys() == before


def test_a_sheet_saved_at_the_last_moment_of_a_build_stays(monkeypatch):
    build()
    swap, saves = staging.swap, [TYPED]

    def saved_first(*arguments):
        if saves:
            write(HERE / "answers.csv", saves.pop())
        swap(*arguments)

    monkeypatch.setattr(staging, "swap", saved_first)
    built = build(variants=1)
    assert text("answers.csv") == TYPED
    assert Path("answers-blank.csv") in built.files
    assert any("answers-blank.csv" in note for note in built.notes)


@pytest.mark.usefixtures("released")
def test_all_that_the_release_wrote_counts_as_ours():
    before = files_in(HERE).keys()
    for path in HERE.rglob("*.pdf"):  # a large class's are finished minutes after the key
        os.utime(path, (1e9 + 300, 1e9 + 300))
    write(HERE / "roster.csv", "id,name\n017,Maja Novak\n")
    build("build", mechexam.FORMATS, per_student=True)
    write(HERE / "typed.csv", "id,1.J_t\n017,1\n")
    grade("build", out="marked")
    gone = {"build/per-student/exams/018.pdf", "build/per-student/solutions/018.pdf", "marked/feedback/018.html"}
    assert files_in(HERE).keys() == before - gone | {"build/quiz.mbz", "marked/marking-record.json"}


@pytest.mark.usefixtures("released")
def test_the_release_s_stale_outputs_are_named_each_time():
    for _ in range(2):
        notes = build("build", ["pdf", "html"], variants=1).notes
        assert any("out of date: exams.tex, solutions.tex, moodle.xml, per-student." in note for note in notes)


@pytest.mark.usefixtures("released")
def test_a_lecturer_s_files_in_the_release_s_folders_survive():
    own = ["build/exams.tex", "build/exams.pdf", "build/per-student/exams/list.pdf", "marked/feedback/notes.txt"]
    for name in own:
        write(HERE / name, "mine")
    refused(build, "exams.tex", out="build")
    grade("build", out="marked")
    write(HERE / "exam.toml", exam_text(["hollow-shaft"]))
    build("build", ["html"], force=True)
    assert {text(name) for name in own} == {"mine"}
    assert not Path("build/solutions.tex").exists()


@pytest.mark.usefixtures("released")
def test_edits_to_the_release_s_outputs_are_kept():
    corrected = text(write(HERE / "build/exams.tex", text("build/exams.tex") + "% corrected"))
    noted = add_a_note_to("marked/grades.xlsx")
    annotated = PdfWriter("build/solutions.pdf", incremental=True)
    annotated.add_annotation(0, Text(text="check this", rect=(0, 0, 9, 9)))
    annotated.write("build/solutions.pdf")
    assert [note.split()[-1] for note in build("build", ["latex", "pdf"]).notes if "is kept" in note] == [
        "exams-edited.tex.", "solutions-edited.pdf.",
    ]  # fmt: skip
    grade("build", out="marked")
    assert (text("build/exams-edited.tex"), Path("marked/grades-edited.xlsx").read_bytes()) == (corrected, noted)


def test_a_folder_copied_without_its_hidden_file_still_counts_as_ours():
    build()
    grade()
    before = files_in(HERE).keys()
    Path(".mechexam.json").unlink()
    build(variants=1)
    grade()
    assert files_in(HERE).keys() == before
    assert len(read_json(HERE / "key.json")["variants"]) == 3


@pytest.mark.slow
def test_the_page_of_plots_replaces_only_an_untouched_one():
    check = ("check", "exam.toml", "--variants", 2, "--plots")
    assert run(*check, "plots.html").exit_code == run(*check, "plots.html").exit_code == 0
    write(HERE / "released.html", text("plots.html").partition("<!-- mechexam")[0])
    assert run(*check, "released.html").exit_code == 0
    write(HERE / "plots.html", text("plots.html").replace("<h1>", "<h1>My "))
    before = files_in(HERE)
    for name in ("plots.html", "exam.toml"):
        assert "is kept" in refusal(*check, name)
    assert files_in(HERE) == before


def test_the_demo_leaves_a_real_exam_s_marks_alone():
    build()
    grade(out="course/marked")
    refused(mechexam.demo, "results.json", folder="course")
