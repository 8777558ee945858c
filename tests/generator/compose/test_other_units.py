"""Working units, US givens, and another unit for a part."""

import re

import pytest

import mechexam
from generator.compose.composer import Composer
from reference.errors import Refusal
from reference.exam.key import read_key
from reference.exam.model import pose_alone
from reference.family.loader import load_family
from templates.model.document import Text
from templates.writers.dialects import HTML, LATEX, MOODLE, PLAIN, TYPST
from tests.exams import I_SECTION, deal, exam_text, fixed, question, verdicts, write, write_rows

BEAM = """
statement = "A simple beam."
ask = ["M", "sigma"]
%s
[given]
q = "5 kN/m"
L = "4 m"
W = "200 cm^3"
[steps]
M = { formula = "q*L^2/8", unit = "kN*m" }
sigma = { formula = "M/W", unit = "MPa" }
"""
HEATED = """
statement = "A bar is heated from {T_0=}."
working_units = ["kip", "in", "degF"]
[given]
T_0 = { min = "70 degF", max = "70 degF", step = "10 degF", unit = "degC" }
T_1 = "100 degC"
alpha = "6.5e-6 1/degF"
L = "10 ft"
[steps]
delta = { formula = "alpha*(T_1 - T_0)*L", unit = "in" }
"""
CRACK = """
statement = "A crack."
ask = ["K", "R"]
[given]
sigma = "100 MPa"
a = "10 mm"
A = "2211 MPa*mm^0.145"
[steps]
K = { formula = "sigma*sqrt(pi*a)", unit = "MPa*m^0.5" }
R = { formula = "A/a^0.145", unit = "MPa" }
"""


def solved_from(folder, text, **given):
    return deal(pose_alone(load_family(str(write(folder / "own.toml", text)))[0], given), 1)[0]


def shown(equation):
    return [re.sub(r"\s", " ", PLAIN.write(one)) for stage in equation for one in stage.amounts]


def solution_of(solved):
    return Composer(solved.question).solution(solved)


def test_a_line_load_is_converted_though_its_number_stays(tmp_path):
    solution = solution_of(solved_from(tmp_path, BEAM % ""))
    assert shown(solution.conversions[0]) == ["5 kN/m", "5 N/mm"]
    assert shown(solution.main.lines[0].equation) == ["5 N/mm", "(4000 mm)", "10·10⁶ N·mm", "10 kN·m"]


def test_a_beam_is_worked_in_the_units_that_it_names(tmp_path):
    solution = solution_of(solved_from(tmp_path, BEAM % 'working_units = ["kN", "m"]'))
    said, moment, stress = solution.main.lines
    assert PLAIN.write(said.sentence) == "The work is done in kN and m."
    assert not solution.conversions
    assert shown(said.equation) == ["200 cm³", "0.0002 m³"]
    assert shown(moment.equation) == ["5 kN/m", "(4 m)", "10 kN·m"]
    assert shown(stress.equation) == ["10 kN·m", "0.0002 m³", "50 000 kN/m²", "50 MPa"]


def test_a_beam_in_kips_and_inches(tmp_path):
    text = (BEAM % 'working_units = ["kip", "in"]').replace("kN*m", "kip*ft").replace("MPa", "ksi")
    _, moment, stress = solution_of(solved_from(tmp_path, text, q="1.2 kip/ft", L="20 ft", W="40 in^3")).main.lines
    assert shown(moment.equation) == ["0.1 kip/in", "(240 in)", "720 kip·in", "60 kip·ft"]
    assert shown(stress.equation) == ["720 kip·in", "40 in³", "18 ksi"]


@pytest.mark.parametrize("units", ['["MPa"]', '["m", "mm"]', '["deg"]', '["degC"]', '["ell"]', '[""]'])
def test_working_units_that_make_no_system_are_refused(tmp_path, units):
    with pytest.raises(Refusal, match=r"own\.toml.*working_units"):
        solved_from(tmp_path, BEAM % f"working_units = {units}")


def test_fahrenheit_is_printed_as_written_and_converted_in_the_solution(tmp_path):
    solved = solved_from(tmp_path, HEATED)
    assert "70\u00a0°F" in PLAIN.write(Composer(solved.question).statement(solved, 1, "").paragraphs[0])
    assert shown(solution_of(solved).main.lines[0].equation)[:2] == ["70 °F", "21.11 °C"]
    assert solved.first["delta"] / 25.4 == pytest.approx(6.5e-6 * (212 - 70) * 120)


def test_a_range_in_fahrenheit_steps_in_fahrenheit():
    given = question("shrink-fit-temperature").givens
    name = next(name for name, one in given.items() if one.unit and one.unit.name == "degC")
    values = given[name].set_to({"min": "50 degF", "max": "68 degF", "step": "9 degF"}).values
    assert [(str(one), one.base) for one in values] == [("50 degF", 10), ("59 degF", 15), ("68 degF", 20)]


def test_a_us_given_keeps_its_unit(tmp_path):
    solved = solved_from(tmp_path, CRACK.replace("100 MPa", "15000 psi"), sigma="15 ksi", a="0.375 in")
    assert [str(solved.given[name]) for name in ("sigma", "a")] == ["15 ksi", "0.375 in"]


def test_fractional_powers_are_worked_and_printed(tmp_path):
    toughness, strength = (line.equation for line in solution_of(solved_from(tmp_path, CRACK)).main.lines)
    assert shown(toughness) == ["100 MPa", "10 mm", "560.5 N/√mm³", "17.72 MPa·√m"]
    assert r"\mathrm{MPa}{\cdot}\sqrt{\mathrm{m}}" in LATEX.write(toughness)
    power = Text(strength[1].amounts[:1])
    assert "<msqrt><mn>m</mn></msqrt>" in HTML.write(toughness)
    assert "<msup><mn>mm</mn><mn>0.145</mn></msup>" in HTML.write(strength)
    assert "mm<sup>0.145</sup>" in HTML.write(power)
    assert r"\mathrm{mm}^{0.145}" in MOODLE.write(strength)
    assert 'super("0.145")' in TYPST.write(power)


def test_a_part_is_marked_in_the_unit_that_the_exam_asks_for():
    solved = fixed("i-section-shear", I_SECTION, units={"tau_max": "ksi"})
    for typed, is_right in (("55.5", True), ("382.7 MPa", True), ("382.7", False)):  # 382.74 MPa / 6.8948
        assert (verdicts(solved, tau_max=typed)["tau_max"] == "correct") == is_right


@pytest.mark.parametrize(
    ("name", "units", "words"),
    [
        ("i-section-shear", {"tau_max": "in"}, "wrong dimension"),
        ("i-section-shear", {"tau": "ksi"}, "not asked for"),
        ("hollow-shaft", {"D": "in"}, "rounded to a size"),
        ("shrink-fit-temperature", {"T_hub": "degF"}, "different zeros"),
    ],
)
def test_a_unit_that_a_part_cannot_have_is_refused(name, units, words):
    with pytest.raises(Refusal, match=words):
        question(name, units=units)


def test_another_unit_reaches_every_output_and_changes_no_draw(tmp_path):
    settings = {"own": "", "us": 'units = { tau_max = "ksi", J_t = "in^4" }\nworking_units = ["kip", "in"]'}
    for name, problem in settings.items():
        exam = write(tmp_path / f"{name}.toml", exam_text(["i-section-shear"], problem=problem))
        mechexam.build(exam, tmp_path / name, variants=6, formats=["html", "moodle"])
    (own, _), (key, exam) = (read_key(tmp_path / name) for name in settings)
    assert key.variants == own.variants
    assert exam.columns[-1].header == "1.tau_max [ksi]"
    for ending in ("html", "xml"):
        assert any("ksi" in path.read_text("utf-8") for path in (tmp_path / "us").rglob(f"*.{ending}"))
    variant = key.variants[0]
    right = mechexam.solve("i-section-shear", {name: str(one) for name, one in variant.problems[0].given.items()})
    ksi = next(iter(right.methods.values()))["tau_max"].value / 6.894757
    rows = [
        ["student", "variant", *(column.header for column in exam.columns)],
        ["1", variant.code, "", "", f"{ksi:.3g}"],
    ]
    mechexam.grade(tmp_path / "us", write_rows(tmp_path / "answers.csv", rows), tmp_path / "marks")
    assert (tmp_path / "marks/results.json").read_text("utf-8").count('"verdict": "correct"') == 1
