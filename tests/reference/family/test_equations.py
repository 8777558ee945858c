import math
import pickle
import re
import subprocess
import sys

import pytest

import mechexam
from generator.compose.composer import Composer
from reference.errors import Refusal
from reference.family.loader import load_family
from reference.formulas.closed_forms_process import solve
from reference.formulas.parser import parse
from reference.formulas.roots import EquationSystem
from templates.writers.dialects import HTML
from tests.exams import ROOT, exam_text, fixed, verdicts, write

BAR = re.search(r"```toml\n(.*?)```", (ROOT / "docs/equations.md").read_text("utf-8"), re.DOTALL)[1]
# The stiffnesses are as 200/400 to 450/600, so segment 1 takes two fifths.
GIVEN = {"F": "50 kN", "L_1": "400 mm", "L_2": "600 mm", "A_1": "200 mm^2", "A_2": "450 mm^2"}


def saved(folder, text):
    return str(write(folder / "own.toml", text))


def single(folder, hold, between="", unit=""):
    head = f'statement = "x"\ngiven = {{ T = "1 kN*m", k = 1 }}\nsteps.x.unit = "{unit}"\n'
    return saved(folder, f'{head}[equations.only]\nfind = "x"\nhold = "{hold}"\n{between and "between = "}{between}')


def test_equations_are_solved_stated_and_followed_through(tmp_path):
    solved = fixed(saved(tmp_path, BAR), GIVEN)
    assert (solved.first["N_1"], solved.first["N_2"]) == pytest.approx((20e3, -30e3))
    assert verdicts(solved, N_1="20", N_2="-30") == {"N_1": "correct", "N_2": "correct"}
    assert solved.question.family.steps["N_2"].formula({"N_1": 23e3, "F": 50e3}) == -27e3
    lines = Composer(solved.question).solution(solved).main.lines
    assert len(lines) == 4
    assert "equilibrium" in HTML.write(lines[0].sentence)
    assert re.sub(r"<.*?>|\s", "", HTML.write(lines[0].equation)) == "N1−N2=F"


def test_a_sum_in_a_closed_form_starts_with_a_positive_term():
    problem = EquationSystem((parse("N_1 - F - N_2"),), ("N_2",), (), has_interval=False)
    assert solve(problem) == {"N_2": "N_1 - F"}


def test_a_quantity_keeps_its_unit_and_the_real_root_is_taken(tmp_path):
    path = single(tmp_path, "16*T/(pi*x^3) = 80 MPa", unit="mm")
    assert mechexam.solve(path).methods["standard"]["x"].value == pytest.approx(math.cbrt(16e6 / (math.pi * 80)))


def test_a_root_is_found_past_a_pole_and_pickles(tmp_path):
    # A column that is clamped at one end and pinned at the other buckles at kL = 4.4934.
    path = single(tmp_path, "tan(x) = k*x", '["1", "2*pi"]')
    solved = fixed(path, {})
    step = pickle.loads(pickle.dumps(solved.question.family)).steps["x"]
    assert step.formula({"k": 1.0, "pi": math.pi}) == pytest.approx(4.4934, abs=1e-4)
    assert "between 1 and 6.283" in HTML.write(Composer(solved.question).solution(solved).main.lines[0].remarks[0])


@pytest.mark.parametrize(("between", "message"), [("[0, 9]", "several roots"), ("[7, 9]", "no root")])
def test_an_interval_must_hold_one_root(tmp_path, between, message):
    with pytest.raises(Refusal, match=message):
        mechexam.solve(single(tmp_path, "abs(x - 4) = k", between))


def test_a_key_is_read_and_built_again_without_sympy(tmp_path):
    saved(tmp_path, BAR)
    exam = write(tmp_path / "exam.toml", exam_text(["own.toml"]))
    mechexam.build(exam, tmp_path / "out", variants=2, formats=["html"])
    script = (
        "import sys, subprocess, mechexam; sys.modules['sympy'] = subprocess.run = None; "
        "mechexam.build(*sys.argv[1:], variants=2, formats=['html'])"
    )
    before = (tmp_path / "out/key.json").read_bytes()
    subprocess.run([sys.executable, "-c", script, exam, tmp_path / "out"], cwd=ROOT, check=True)
    assert (tmp_path / "out/key.json").read_bytes() == before
    mechexam.new(tmp_path / "copy", model=tmp_path / "own.toml")
    assert "solved" not in (tmp_path / "copy/family.toml").read_text("utf-8").partition("[equations")[2]


def test_sympy_is_stopped_when_its_time_is_up(tmp_path, monkeypatch):
    monkeypatch.setattr("reference.family.equations.MAX_SECONDS", 0.001)
    with pytest.raises(Refusal, match="equations joint: they were not solved within"):
        load_family(saved(tmp_path, BAR))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("N_2 = F", "N_2 = L_1", "dimensions don't match"),
        ("N_2 = F", "N_2 - F", "one = sign"),
        ('"N_1 - N_2 = F", ', "", "1 equation.* for 2 unknown"),
        ('find = ["N_1"', 'find = ["N_3"', 'no step "N_3"'),
        ("N_1 = { ", 'N_1 = { formula = "F", ', "already has a formula"),
        ("find =", "between = [0, 1]\nfind =", "for one unknown"),
        ("N_1*L_1/(E*A_1) + N_2*L_2/(E*A_2) = 0", "2*N_1 = 2*N_2 + 2*F", "no single solution"),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, old, new, message):
    with pytest.raises(Refusal, match=f"own.toml, equations joint.*{message}"):
        load_family(saved(tmp_path, BAR.replace(old, new)))
