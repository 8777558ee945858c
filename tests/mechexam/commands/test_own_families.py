import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from PIL import Image

from tests.exams import FAMILIES, HOSTILE, ROOT, exam_text, read_json, refusal, run, write, write_rows

GUIDE = (ROOT / "docs/writing-a-family.md").read_text(encoding="utf-8")
SPRING = re.search(r"```toml\n(.*?)```", GUIDE, re.DOTALL)[1]
SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">{}<path d="M0 0 9 9" stroke="black"/></svg>'


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def spring(here, *edits):
    text = SPRING
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    write(here / "course/spring/family.toml", text)
    return "course/spring"


def test_the_guide_s_spring_goes_through_check_build_and_grade(here):
    assert len(SPRING.splitlines()) <= 40
    assert run("check", spring(here), "--variants", 300).exit_code == 0
    given = 'given = { F = "500 N", D = "40 mm", d = "5 mm", n = 8 }'
    write(here / "course/exam.toml", exam_text(["spring"], "sl", problem=given))
    write(here / "roster.csv", "id\na\nb\nc\nd\n")
    assert 'wording in "sl"' in run("build", "course/exam.toml", "--roster", "roster.csv", "--out", "out").stderr
    shutil.rmtree(here / "course")
    # 8·500·40/(π·5³) = 407.4 MPa, and Wahl's factor for C = 8 is 1.184; for C = 10 it is 1.145.
    rows = [["a", 8, "482,4", "40,2"], ["b", 8, 407, "40,2"], ["c", 8, 445, "5,03"], ["d", 10, "466,5", ""]]
    write_rows(here / "answers.csv", [["id", "1.C", "1.tau", "1.f"], *rows])
    run("grade", "out", "answers.csv", "--out", "marked")
    problems = [one["problems"][0] for one in read_json(here / "marked/results.json")["students"]]
    assert [problem["method"] for problem in problems[:2]] == ["wahl", "straight-wire"]
    assert [[part["verdict"] for part in problem["parts"]] for problem in problems] == [
        ["correct", "correct", "correct"],
        ["correct", "correct", "correct"],
        ["correct", "wrong", "mistake"],
        ["wrong", "follow-through", "blank"],
    ]


def test_new_writes_the_guide_s_family(here):
    run("new", "mine")
    assert (here / "mine/family.toml").read_text(encoding="utf-8").endswith(SPRING)
    assert "already there" in refusal("new", "mine")
    assert "built-in" in refusal("new", "hollow-shaft")


@pytest.mark.parametrize("name", FAMILIES)
def test_a_copy_of_a_built_in_family_solves_as_it_does(name):
    run("new", "mine", "--from", name)
    built_in = json.loads(run("solve", name, "--seed", 1, "--json").stdout)
    assert json.loads(run("solve", "mine", "--seed", 1, "--json").stdout) == built_in | {"family": "mine"}


# Each is the larger or the smaller of other boxes, or a given.
COPYABLE = {
    "cantilever-rectangle": ["a_min"],
    "channel-torque": ["M_0_allow"],
    "i-beam-lever": ["F_allow"],
    "shrink-fit-temperature": ["U_max"],
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FAMILIES)
def test_check_passes_on_a_built_in_family(name):
    result = run("check", name, "--variants", 1000, "--json")
    (found,) = json.loads(result.stdout)["families"]
    warned = [warning.partition(" can be copied from ")[0] for warning in found["warnings"]]
    assert (result.exit_code, found["faults"], warned, found["variants"]) == (0, [], COPYABLE.get(name, []), 1000)
    assert found["examples"] >= 1


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('tau = "482.4 MPa"', 'tau = "428.4 MPa"', "Example 1: tau comes out as 482.4"),
        ('tau = "2*tau"', 'tau = "8*K*D*F/pi/d^3"', "diameter-as-arm is the right formula in another form"),
        ('tau = "2*tau"', 'tau = "1.001*tau"', "diameter-as-arm can't be told from a right answer"),
        ("4 <= C <= 12", "C > 100", "realistic C > 100 does not hold"),
        ('"d < D"', '"d > D"', "d > D does not hold"),
        ("8*F*D^3*n/(G*d^4)", "8*F*D^3*n/(G*d^4*(n - n))", "step f: it divides by zero"),
    ],
)
def test_check_fails_on_a_fault(here, old, new, fault):
    error = refusal("check", spring(here, old, new), "--variants", 60)
    assert "course/spring" in error
    assert fault in error


def test_check_fails_on_a_choice_that_can_be_guessed(here):
    edits = ['"f"]', '"f", "safe"]', "[steps]", '[steps]\nsafe = "tau > 270 MPa"']
    assert '"yes" is right in' in refusal("check", spring(here, *edits))
    assert run("check", spring(here, *edits, "require", 'vary = ["tau > 270 MPa"]\nrequire')).exit_code == 0


def test_check_takes_an_exam_and_writes_a_page_of_plots(here):
    write(here / "exam.toml", exam_text([spring(here), "shrink-fit-temperature"]))
    result = run("check", "exam.toml", "--variants", 60, "--plots", "plots.html")
    assert "Problem 2, shrink-fit-temperature: 60 variants" in result.stdout
    assert (here / "plots.html").read_text(encoding="utf-8").count("<svg") == 5  # one for each number asked


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"D/d"', '"D/dd"', 'step C: there is no given or step "dd". Did you mean "d"?'),
        ('"D/d"', '"f/d*tau/G"', "cycle"),
        ('"D/d"', '"D*d"', "step C: the dimensions don't match"),
        ('"D/d"', '"D/d/0"', "step C: the formula divides by zero"),
        ('"D/d"', '"9**9**9"', "step C: an exponent is larger"),
        ('"D/d"', "\"__import__('os')\"", "step C"),
        ('K = "1"', 'k = "1"', 'method straight-wire: there is no step or setting "k". Did you mean "K"?'),
        ('K = "1", ', "", "method straight-wire, step K: it has no formula"),
        ('n = "1"', 'n = "D"', "mistake one-coil, step n: the dimensions don't match"),
        ('unit = "mm"', 'units = "mm"', 'step f: there is no setting "units"'),
        ('"C", "tau"', '"C", "sigma"', 'no step "sigma"'),
        ("{n} active", "{tau=} active", "statement"),
        ("require", 'figure = "i-sektion"\nrequire', 'Did you mean "i-section"?'),
        ("require", 'figure = "i-section"\nrequire', "needs h, b, t_f, t_w"),
        ("require", 'figure = "../secret.svg"\nrequire', "outside the family's folder"),
        ("require", 'figure = "link.svg"\nrequire', "outside the family's folder"),
        ("require", 'include = "../hollow-shaft"\nrequire', "no shared definition"),
        ("require", "format = 2\nrequire", "Upgrade mechexam"),
    ],
)
def test_a_bad_family_is_refused_with_its_file_and_step(here, old, new, message):
    name = spring(here, old, new)
    secret = write(here / "course/secret.svg", SVG.format(""))
    if "link.svg" in new:
        try:
            (here / name / "link.svg").symlink_to(secret)
        except OSError:
            pytest.skip("Windows lets only some users make links")
    error = refusal("check", name)
    assert "course/spring" in error
    assert message in error


@pytest.mark.parametrize(
    "picture",
    [
        SVG.format('<image href="../secret.png"/>'),
        SVG.format("<script>alert(1)</script>"),
        SVG.format('<g onload="alert(1)"/>'),
        SVG.format("<style>@import 'x.css';</style>"),
        '<!DOCTYPE svg [<!ENTITY x SYSTEM "secret.txt">]>' + SVG.format("&x;"),
        "not a picture",
    ],
)
def test_a_picture_can_neither_run_nor_fetch_anything(here, picture):
    name = spring(here, "require", 'figure = "spring.svg"\nrequire')
    write(here / name / "spring.svg", picture)
    assert "spring.svg" in refusal("check", name)


def test_own_pictures_and_wording_reach_every_format_as_they_are(here, program):
    wording = " ".join(HOSTILE)
    name = spring(
        here, "require", 'figure = ["spring.svg", "photo.png"]\nrequire', "A close", json.dumps(wording)[1:-1]
    )
    write(here / name / "spring.svg", SVG.format(""))
    Image.new("L", (30, 20)).save(here / name / "photo.png")
    write(here / "exam.toml", exam_text([name], head='logo = "course/spring/photo.png"'))
    assert run("build", "exam.toml", "--variants", 1, "--out", "out").exit_code == 0
    assert (here / "out/moodle.xml").read_text(encoding="utf-8").count("<file ") == 2
    assert (here / "out/preview.html").read_text(encoding="utf-8").count("<img ") == 3
    (here / "tex").mkdir()
    subprocess.run(
        [program("pdflatex"), "-halt-on-error", "-output-directory=../tex", "exams.tex"], cwd="out", check=True
    )
    for pdf in ("out/exams.pdf", "tex/exams.pdf"):
        text = subprocess.run([program("pdftotext"), pdf, "-"], capture_output=True, text=True, check=True).stdout
        assert "".join(wording.split()) in "".join(text.split())


def test_a_control_character_in_a_choice_breaks_no_format(here):
    edits = ['"f"]', '"f", "side"]', "[steps]", "[steps]\nside = \"'a\\u0000' if C > 7 else 'b\\u0001'\""]
    write(here / "exam.toml", exam_text([spring(here, *edits)]))
    assert run("build", "exam.toml", "--variants", 4, "--out", "out").exit_code == 0
    assert len(ElementTree.parse(here / "out/moodle.xml").getroot()) == 5
