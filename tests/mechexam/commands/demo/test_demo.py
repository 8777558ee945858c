import sys

import pytest

import mechexam
from mechexam.commands.scaffold import starter
from tests.exams import run

pytestmark = pytest.mark.plots


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    return mechexam.demo(tmp_path_factory.mktemp("demo"))


def parts(results):
    return {
        (student.id, f"{problem.number}.{part.name}"): part
        for student in results.students
        for problem in student.problems
        for part in problem.parts
    }


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_scans_get_the_marks_of_the_typed_answers_or_wait(shown):
    typed, scanned = parts(shown.results), parts(shown.scanned)
    assert scanned.keys() == typed.keys()
    decided = [box for box in typed if "unreadable" not in (typed[box].verdict, scanned[box].verdict)]
    assert len(decided) > 0.75 * len(typed)
    assert {box: scanned[box].fraction for box in decided} == {box: typed[box].fraction for box in decided}
    assert scanned["0230015", "2.mass_ratio"].verdict == "unreadable"  # crossed out, with no correction
    assert ["no code" in entry.message for entry in shown.scanned.review if entry.kind == "page"] == [True]


@pytest.mark.slow
def test_over_the_released_demo_s_exam_it_writes_the_same_and_says_how_to_review(shown, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "my demo").mkdir()
    (folder / "exam.toml").write_bytes(starter("demo-exam.toml").replace(b"scan = true\n", b""))
    assert run("demo", "my demo").stdout.replace("\\", "/").endswith('mechexam review "my demo/marked-scans"\n')
    assert contents(folder) == contents(shown.folder)


@pytest.mark.slow
def test_without_the_extra_it_marks_the_sheet_and_says_what_to_install(tmp_path, monkeypatch):
    for library in ("cv2", "onnxruntime", "zxingcpp"):
        monkeypatch.setitem(sys.modules, library, None)
    said = run("demo", str(tmp_path))
    assert said.exit_code == 0
    assert "mechexam[scan]" in said.stdout.splitlines()[-1]
    assert {path.name for path in tmp_path.iterdir() if path.is_dir()} == {"build", "marked"}
    assert (tmp_path / "marked/report.html").is_file()
