"""Symbols with marks, and formulas that are wider than the page."""

import math
import subprocess

import pytest

import mechexam
from generator.compose.composer import Composer
from reference.exam.model import pose_alone
from reference.family.loader import load_family
from reference.language import load_language
from templates.model.maths import MathsRow, Symbol
from templates.writers.dialects import HTML, LATEX, MOODLE, TYPST
from templates.writers.long_formulas import fitted
from tests.exams import FAMILIES, deal, exam_text, variants, write
from tests.generator.compose.test_solutions import FUNCTIONS, keys

MOMENTS = "b*h*(h/2 + t) + b*t*(t/2) + b*t*(h + 3*t/2) + h*t*(b - t) + b*h*t + h*h*(b + t)"
LONG = f"""
statement = "The centroid is at {{y}}, and {{M}} acts after {{T}}."
ask = ["y", "r", "s", "K"]
[given]
b = {{ value = "120.5 mm", symbol = "x̄_1" }}
h = {{ value = "245.5 mm", symbol = "h''" }}
t = {{ value = "12.5 mm", symbol = "sigma_a'" }}
M = {{ value = "2 kN*m", symbol = "M′" }}
T = {{ value = "30 K", symbol = "ΔT" }}
A = "2211 MPa*mm^0.145"
[steps]
y = {{ formula = "({MOMENTS})/(b*h + 2*b*t)", unit = "mm", symbol = "ȳ" }}
r = {{ formula = "sqrt(({MOMENTS})/h)*2", unit = "cm" }}
s = {{ formula = "M/({MOMENTS})*(({MOMENTS})/t^3)^2", unit = "MPa" }}
K = {{ formula = "A/t^0.145*sqrt(y)", unit = "MPa*m^0.5" }}
"""


@pytest.mark.parametrize(
    ("written", "latex", "typst", "html"),
    [
        ("ȳ", r"${\bar{y}}$", "$accent(y, macron)$", "<i>ȳ</i>"),
        ("x̄", r"${\bar{x}}$", "$accent(x, macron)$", "<i>x̄</i>"),
        ("M′", r"${M^{\prime}}$", "$attach(M, tr: primes(#1))$", "<i>M</i>′"),
        (
            "sigma_a'",
            r"${\sigma^{\prime}_{\mathrm{a}}}$",
            '$attach(σ, tr: primes(#1), br: upright("a"))$',
            "<i>σ</i>′<sub>a</sub>",
        ),
        ("ΔT", r"$\Delta {T}$", "$Δ T$", "ΔT"),
    ],
)
def test_marked_symbols(written, latex, typst, html):
    symbol = Symbol(*load_language("en").symbol(written))
    assert [dialect.write(symbol) for dialect in (LATEX, TYPST, HTML, MOODLE)] == [latex, typst, html, html]


def test_a_cut_formula_still_gives_its_result(tmp_path):
    solved = deal(pose_alone(load_family(str(write(tmp_path / "long.toml", LONG)))[0]), 1)[0]
    b, h, t = 120.5, 245.5, 12.5
    moments = eval(MOMENTS, {"b": b, "h": h, "t": t})
    results = moments / (b * h + 2 * b * t), 2 * math.sqrt(moments / h), 2e6 * moments / t**6
    for line, result in zip(Composer(solved.question).solution(solved).main.lines, results, strict=False):
        stages = list(fitted(line.equation[1:2]))
        assert len(stages) > 1
        typed = keys(MathsRow(tuple(stage.pattern.maths for stage in stages)), iter(()))
        assert eval(typed, dict(FUNCTIONS)) == pytest.approx(result)


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("name", FAMILIES)
def test_the_built_in_families_need_no_cutting(name):
    for solved in variants(name, 5):
        solution = Composer(solved.question).solution(solved)
        for line in (line for working in (solution.main, *solution.others) for line in working.lines):
            assert tuple(fitted(line.equation)) == line.equation


def test_long_formulas_stay_within_the_margins(tmp_path, program):
    write(tmp_path / "long.toml", LONG)
    exam = write(tmp_path / "exam.toml", exam_text(["long.toml"]))
    mechexam.build(exam, tmp_path / "out", variants=1, formats=["pdf", "latex"])
    source = next((tmp_path / "out").rglob("solutions.tex"))
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", source.name]
    assert b"Overfull \\hbox" not in subprocess.run(command, cwd=source.parent, capture_output=True, check=True).stdout
    for pdf in (tmp_path / "out").rglob("solutions.pdf"):
        words = subprocess.run([program("pdftotext"), "-bbox", pdf, "-"], capture_output=True, check=True).stdout
        ends = [float(rest.split(b'"')[0]) for rest in words.split(b'xMax="')[1:]]
        assert 400 < max(ends) < 595 - 42  # points: A4, less 15 mm
