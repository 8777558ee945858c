"""What release 0.1.0 drew, wrote and offered to programs. Its files are in release-0.1.0: never edit them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

import mechexam
from tests.exams import ROOT, read_json, write

RELEASE = Path(__file__).with_name("release-0.1.0")
OWN_TEMPLATES = sorted(path.relative_to(RELEASE / "own-templates") for path in RELEASE.glob("own-templates/*/*"))
FORMAT_OF = {"typst": "pdf", "latex": "latex", "html": "html", "moodle": "moodle"}


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


@pytest.fixture
def course(tmp_path):
    return shutil.copytree(RELEASE / "course", tmp_path / "course")


def test_a_seed_draws_the_same_papers_in_every_family(tmp_path):
    draws = RELEASE / "draws"
    mechexam.build(draws / "exam.toml", tmp_path, roster=draws / "roster.csv", variants=2, formats=[])
    assert [
        f"{variant['student']} {variant['code']} {problem['family']} {problem['code']} "
        + "; ".join(f"{name} = {one['value']} {one['unit']}".strip() for name, one in problem["given"].items())
        for variant in read_json(tmp_path / "key.json")["variants"]
        for problem in variant["problems"]
    ] == lines(draws / "papers.txt")


@pytest.mark.parametrize("line", lines(RELEASE / "draws/solve.txt"), ids=lambda line: line.split()[0])
def test_a_seed_draws_the_same_givens_to_solve(line):
    family, _, givens = line.partition(" ")
    assert "; ".join(f"{name} = {one}" for name, one in mechexam.solve(family, seed=3).given.items()) == givens


def test_the_release_s_folders_can_be_built_and_marked_into_again(course):
    issued = read_json(course / "build/key.json")["variants"]
    write(course / "roster.csv", "id,name\n017,Maja Novak\n018,Jörg Weiß\n019,Ana Kos\n")
    built = mechexam.build(course / "exam.toml", course / "build", roster=course / "roster.csv", per_student=True)
    assert {path.name for path in built.files} >= {path.name for path in (RELEASE / "course/build").iterdir()}
    for before, now in zip(issued, read_json(course / "build/key.json")["variants"][:2], strict=True):
        assert {name: now[name] for name in before} == before
    assert (course / "build/per-student/exams/019.pdf").exists()
    assert "Ana Kos" in (course / "build/answers.csv").read_text(encoding="utf-8")

    results = mechexam.grade(course / "build", course / "typed.csv", course / "marked")
    assert [(student.id, student.points) for student in results.students] == [("017", 20), ("018", 20)]
    assert any(entry["id"] == "019" for entry in read_json(course / "marked/results.json")["review"])


def build_with_own_templates(course, templates, formats):
    for template in templates:
        (course / "own" / template).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(RELEASE / "own-templates" / template, course / "own" / template)
    exam = write(course / "own.toml", 'templates = "own"\n' + (course / "exam.toml").read_text(encoding="utf-8"))
    mechexam.build(exam, course / "out", roster=course / "roster.csv", formats=formats)
    return course / "out"


def test_a_lecturer_s_whole_set_of_templates_is_used(course):
    out = build_with_own_templates(course, OWN_TEMPLATES, list(FORMAT_OF.values()))
    page = PdfReader(out / "exams.pdf").pages[0]
    assert (page.mediabox.width, "Faculty of Engineering" in page.extract_text()) == (612, True)
    for name in ("exams.tex", "preview.html", "moodle.xml"):
        assert "Faculty of Engineering" in (out / name).read_text(encoding="utf-8")


@pytest.mark.sampled(every=5)
@pytest.mark.parametrize("template", OWN_TEMPLATES, ids=Path.as_posix)
def test_any_one_of_a_lecturer_s_templates_works_with_the_rest_of_ours(course, template, program):
    target = template.parent.name
    out = build_with_own_templates(course, [template], [FORMAT_OF[target]])
    if target == "latex":
        for name in ("exams.tex", "solutions.tex"):
            command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name]
            subprocess.run(command, cwd=out, check=True, capture_output=True)
    if target in ("typst", "latex"):
        texts = [
            "".join(page.extract_text() for page in PdfReader(out / name).pages)
            for name in ("exams.pdf", "solutions.pdf")
        ]
    else:
        texts = [(out / {"html": "preview.html", "moodle": "moodle.xml"}[target]).read_text(encoding="utf-8")]
    variant = read_json(out / "key.json")["variants"][0]
    code = variant["problems"][0]["code"] if target == "moodle" else variant["code"]
    assert all(code in text for text in texts)


@pytest.mark.slow
@pytest.mark.parametrize("workers", ["", "spawn"])
def test_a_program_that_uses_the_whole_api_works_and_runs_once(tmp_path, workers):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "MECHEXAM_WORKERS": workers}
    ran = subprocess.run([sys.executable, RELEASE / "script.py"], cwd=tmp_path, env=environment, capture_output=True)
    assert (ran.returncode, ran.stdout, ran.stderr.decode()) == (0, b"", "")
    assert len(lines(tmp_path / "runs.txt")) == 1
