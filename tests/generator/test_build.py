import csv

import openpyxl
import pytest

import generator.exports.html
import mechexam
from generator.compose.amounts import points_text
from tests.exams import CORE, HOSTILE, exam_text, read_json, refusal, run, write, write_rows

EVERYTHING = {
    "exams.pdf", "solutions.pdf", "exams.tex", "solutions.tex", "moodle.xml", "preview.html", "key.json", "answers.csv",
    "answers.xlsx", "quiz.mbz",
}  # fmt: skip
BUILD = ("build", "exam.toml", "--roster", "roster.csv", "--out", "out")
QUICK = (*BUILD, "--format", "moodle")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "exam.toml", exam_text(CORE))
    write(tmp_path / "roster.csv", "id,name\n007,Ana\n008,Bor\n")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != ".mechexam.json"}


def by_student(here):
    return {one["student"]: one for one in read_json(here / "out/key.json")["variants"]}


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    write(path, path.read_text(encoding="utf-8").replace(old, new, 1))


def test_every_format_is_written_by_default(here):
    assert run(*BUILD, "--spare", 1).exit_code == 0
    assert contents(here / "out").keys() == EVERYTHING
    key = read_json(here / "out/key.json")
    assert (key["format"], [one["student"] for one in key["variants"]]) == (1, ["007", "008", None])
    assert key["variants"][0]["problems"][1]["given"]["eta"] == {"value": 1.31, "unit": ""}


def test_the_answer_sheets(here):
    write_rows(here / "roster.csv", [["id", "name"], *([f"0{n}", name] for n, name in enumerate(HOSTILE))])
    run(*QUICK)
    assert contents(here / "out").keys() == {"moodle.xml", "key.json", "answers.csv", "answers.xlsx"}
    header, *rows = csv.reader((here / "out/answers.csv").read_text(encoding="utf-8-sig").splitlines())
    assert header[:4] == ["id", "name", "variant", "1.D_1 [mm]"]
    assert header[6:] == [
        "1.mass_ratio", "2.J_t [mm^4]", "2.W_t [mm^3]", "2.tau_max [MPa]", "3.U_max [um]", "3.T_hub [degC]",
        "3.below_limit",
    ]  # fmt: skip
    assert [row[1] for row in rows] == [f"'{name}" if name == "=1+1" else name for name in HOSTILE]
    sheet = openpyxl.load_workbook(here / "out/answers.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["B"][1:]] == [(name, "s") for name in HOSTILE]
    assert sheet["A2"].value == "00"


def test_the_same_files_give_the_same_bytes(here):
    run(*BUILD)
    first = contents(here / "out")
    run(*BUILD[:-1], "other")
    assert contents(here / "other") == first


def test_one_pdf_per_student_stays_inside_the_folder(here):
    write(here / "roster.csv", "id\n007\n../x\n..\\x\n")
    run(*BUILD, "--format", "pdf", "--per-student")
    for kind in ("exams", "solutions"):
        names = contents(here / "out/per-student" / kind)
        assert (len(names), "007.pdf" in names) == (3, True)


def test_building_again_keeps_issued_variants(here):
    run(*QUICK)
    before = by_student(here)
    write(here / "roster.csv", "id,name\n001,Cene\n008,Bor\n")
    edit(here / "exam.toml", "Midterm", "Final")
    edit(here / "exam.toml", '"i-section-shear"', '"i-section-shear"\npoints = 3\nask = ["tau_max"]')
    assert "Problem 2 (i-section-shear): the parts asked have changed" in run(*QUICK).stderr
    after = by_student(here)
    assert after["008"] == before["008"]
    assert after["007"] == before["007"] | {"listed": False}
    assert len({one["code"] for one in after.values()}) == 3


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("seed = 7", "seed = 8"),
        ("i-section-shear", "hollow-shaft"),
        ('"i-section-shear"', '"i-section-shear"\ngiven = { h = "147 mm" }'),
        ('[[problem]]\nfamily = "shrink-fit-temperature"', ""),
    ],
)
def test_an_edit_that_would_change_issued_numbers_needs_force(here, old, new):
    run(*BUILD, "--format", "latex")
    before = contents(here / "out")
    edit(here / "exam.toml", old, new)
    assert "--force" in refusal(*QUICK)
    assert contents(here / "out") == before
    assert run(*QUICK, "--force").exit_code == 0
    after = contents(here / "out")
    assert after["key-replaced-1.json"] == before["key.json"] != after["key.json"]
    assert "exams.tex" not in after


def test_outputs_that_were_not_built_again_are_named(here):
    run(*BUILD, "--format", "html")
    assert run(*QUICK).stderr == ""
    for _ in range(2):
        assert "out of date: preview.html" in run(*QUICK, "--spare", 1).stderr
    run(*BUILD, "--format", "html", "--spare", 1)
    assert "out of date" not in run(*QUICK, "--spare", 1).stderr


def test_marking_settings_change_no_variant(here):
    run(*QUICK)
    before = by_student(here)
    edit(here / "exam.toml", "seed = 7", "seed = 7\nmarking = { tolerance = 0.04 }")
    run(*QUICK, "--force")
    assert by_student(here) == before


def test_a_filled_in_sheet_is_never_overwritten(here):
    run(*QUICK)
    filled = (here / "out/answers.csv").read_bytes().replace(b",,", b",76.7,", 1)
    (here / "out/answers.csv").write_bytes(filled)
    book = openpyxl.load_workbook(here / "out/answers.xlsx")
    book.active["D2"] = "76.7"
    book.save(here / "out/answers.xlsx")
    write(here / "roster.csv", "id\n007\n008\n009\n")
    assert "answers-blank.csv" in run(*QUICK, "--force").stderr
    assert (here / "out/answers.csv").read_bytes() == filled
    assert openpyxl.load_workbook(here / "out/answers.xlsx").active["D2"].value == "76.7"
    assert b"009" in (here / "out/answers-blank.csv").read_bytes()


def test_an_untouched_sheet_is_brought_up_to_date(here):
    run(*QUICK)
    write(here / "roster.csv", "id\n007\n008\n009\n")
    run(*QUICK)
    assert len(contents(here / "out")) == 4
    assert b"009" in (here / "out/answers.csv").read_bytes()


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_build_leaves_the_earlier_output_whole(here, monkeypatch, failure):
    run(*BUILD, "--format", "moodle,html")
    before = contents(here / "out")
    write(here / "roster.csv", "id\n007\n008\n009\n")

    def fail(self, assembly):
        raise failure

    monkeypatch.setattr(generator.exports.html.Html, "assemble", fail)
    refusal(*BUILD, "--format", "moodle,html")
    assert contents(here / "out") == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("i-section-shear", "i-sectoin-shear", 'problem 2: there is no family "i-sectoin-shear". Did you mean'),
        ('shear"', 'shear"\ngiven = { tf = "9 mm" }',
         'exam.toml, problem 2: i-section-shear has no given "tf". Did you mean "t_f"?'),
        ('shear"', 'shear"\ngiven = { h = "9 kN" }', "problem 2, given h: \"9 kN\" has a unit of the wrong dimension"),
        ('shear"', 'shear"\ngiven = { h = 145 }', 'as in "145 mm"'),
        ('shear"', 'shear"\ngiven = { h = "18 mm" }', "no room for the web"),
        ('shear"', 'shear"\ngiven = { h = { min = "9 mm", max = "2 mm", step = "1 mm" } }', "range is empty"),
        ('shear"', 'shear"\ngiven = { h = { min = "9 mm", max = "20 mm" } }', "step ="),
        ('shear"', 'shear"\ngiven = { h = { min = "9 mm", max = "2 m", step = "1e-9 mm" } }', "larger step"),
        ('shear"', 'shear"\nask = ["tau"]', 'no step "tau"'),
        ('shear"', 'shear"\nmethods = ["midline"]', 'Did you mean "mid-line"?'),
        ('shear"', 'shear"\npoint = 3', 'problem 2: there is no setting "point". Did you mean "points"?'),
        ('shear"', 'shear"\npoints = "ten"', "problem 2, points: write a number"),
        ('shear"', 'shear"\nweights = { T = 2 }', "not asked for"),
        ("seed = 7", "", '"seed" is missing'),
        ("seed = 7", "seed = = 7", "line 2"),
        ("seed = 7", "seed = 7\nformat = 2", "Upgrade mechexam"),
        ("seed = 7", 'seed = 7\nlogo = "none.png"', "none.png"),
        ("seed = 7", "seed = 7\nmarking = { tolerance = 1 }", "marking, tolerance"),
        ('"en"', '"fr"', "bg, de, en, sl"),
    ],
)  # fmt: skip
def test_bad_exam_files(here, old, new, message):
    edit(here / "exam.toml", old, new)
    error = refusal(*QUICK)
    assert "exam.toml" in error
    assert message in error
    assert not (here / "out").exists()


def test_other_bad_input(here):
    assert "none.toml" in refusal("build", "none.toml", "--variants", 2, "--out", "out")
    assert "--roster" in refusal("build", "exam.toml", "--out", "out")
    assert 'Did you mean "latex"?' in refusal(*BUILD, "--format", "tex")
    assert "can't be written" in refusal(*QUICK, "--out", "roster.csv")
    write(here / "out/key.json", "{")
    assert "damaged" in refusal(*QUICK)
    write(here / "roster.csv", "id\n007\n007\n")
    assert "007" in refusal(*QUICK, "--force")


def test_a_lecturer_s_own_template_stands_in_for_ours(here):
    edit(here / "exam.toml", "seed = 7", 'seed = 7\ntemplates = "mine"')
    write(here / "roster.csv", "id,name\n007,A_B\n")
    write(here / "mine/latex/paper.tex.j2", "Dear << paper.name >>!")
    run(*BUILD, "--format", "latex")
    assert r"Dear A\_B!" in (here / "out/exams.tex").read_text(encoding="utf-8")
    write(here / "mine/html/paper.html.j2", "{{ paper.nmae }}")
    assert "nmae" in refusal(*BUILD, "--format", "html")


def test_init_writes_an_exam_that_builds_and_replaces_nothing(here):
    seeds = []
    for name in ("a", "b"):
        run("init", name)
        mechexam.build(f"{name}/exam.toml", f"{name}/out", roster=f"{name}/roster.csv", formats=["html"])
        seeds.append(read_json(here / name / "out/key.json")["exam"]["seed"])
    assert seeds[0] != seeds[1]
    assert "already there" in refusal("init", "a")


@pytest.mark.slow
def test_the_demo_shows_each_verdict_and_can_run_twice(here):
    assert run("demo").exit_code == run("demo").exit_code == 0
    assert contents(here / "mechexam-demo/build").keys() == EVERYTHING | {"layout.json"}
    students = read_json(here / "mechexam-demo/marked/results.json")["students"]
    assert {part["verdict"] for one in students for problem in one["problems"] for part in problem["parts"]} == {
        "correct", "follow-through", "mistake", "wrong", "blank", "unreadable",
    }  # fmt: skip
    assert "already there" in refusal("demo", ".")


def test_a_second_build_in_one_program_sees_an_edited_template(here):
    write(here / "exam.toml", exam_text(["i-section-shear"], head='templates = "own"'))
    for text in ("first wording", "second wording"):
        write(here / "own/html/paper.html.j2", text)
        run(*BUILD, "--format", "html")
        assert text in (here / "out/preview.html").read_text(encoding="utf-8")


def test_a_path_typed_on_windows_is_found_everywhere(here):
    (here / "look/own").mkdir(parents=True)
    write(here / "windows.toml", exam_text(["i-section-shear"], head=r"templates = 'look\own'"))
    assert mechexam.build("windows.toml", "windows", variants=1, formats=[]).papers == 1


def test_half_a_hundredth_of_a_point_is_printed_rounded_up():
    assert [points_text(points, ".") for points in (0.625, 2.675, 0.6249)] == ["0.63", "2.68", "0.62"]
