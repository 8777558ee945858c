"""Halves, degrees, fractions, tables and stresses, as a textbook prints them."""

import re

import pytest

import mechexam
from generator.compose.amounts import amount
from generator.compose.composer import Composer
from generator.compose.papers import Papers
from generator.figures.drawn.evaluation import number as in_a_figure
from reference.errors import Refusal
from reference.exam.model import load_exam
from templates.model.document import AnswerRow, Text
from templates.model.maths import Amount, Bold, Fenced, Fraction, MathsRow, Operator, Power, Slot, Symbol, Upright
from templates.writers.dialects import HTML, LATEX, PLAIN, TYPST
from tests.exams import ROOT, exam_text, fixed, write
from tests.generator.compose.test_other_units import BEAM, shown, solution_of, solved_from
from tests.generator.compose.test_solutions import calculated, number

ONE_STEP = """
statement = "A bracket."
[given]
F = "12 kN"
L = "3 m"
w = "5 N/mm"
a = "30 deg"
b = "-20 deg"
k = 0.25
[steps]
x = { formula = "%s", unit = "%s" }
"""
SECTIONS = """
statement = "A beam."
ask = ["section", "sigma", "tau", "K"]
[tables.beams]
columns = ["section", "S [10^3 mm^3]", "h [mm]"]
rows = [["I 100", 34.2, 100], ["I 180", 161, 180], ["I 140", 81.9, 140]]
[tables.notch]
columns = ["h [mm]", "K"]
rows = [[100, 2], [200, 1]]
[given]
M = { min = "6 kN*m", max = "15 kN*m", step = "0.1 kN*m" }
[steps]
S_req = { formula = "M/(100 MPa)", unit = "mm^3" }
section = { formula = "first(beams.S >= S_req)", label = "Section" }
W = { formula = "beams.S(section)", unit = "mm^3" }
sigma = { formula = "M/W", unit = "MPa" }
tau = { formula = "M/beams.h(section)^3", unit = "MPa" }
K = "interpolate(notch.K, beams.h(section))"
"""


def plain(text):
    return re.sub(r"\s", " ", PLAIN.write(text))


def on_one_line(maths, amounts):
    """With a fraction as [above|below]."""
    match maths:
        case Slot():
            return on_one_line(next(amounts), amounts)
        case Amount():
            return plain(Text((maths,)))
        case Symbol(base, subscript):
            return base + subscript
        case Operator(sign):
            return " " if sign == "of" else sign
        case Upright(text):
            return text
        case MathsRow(items):
            return "".join(on_one_line(item, amounts) for item in items)
        case Fraction(above, below):
            return f"[{on_one_line(above, amounts)}|{on_one_line(below, amounts)}]"
        case Power(base, exponent):
            return f"{on_one_line(base, amounts)}^{on_one_line(exponent, amounts)}"
        case Fenced(_, body):
            return f"({on_one_line(body, amounts)})"
        case Bold(body):
            return on_one_line(body, amounts)
    raise LookupError(maths)


def read_out(equation):
    return "".join(on_one_line(stage.pattern.maths, iter(stage.amounts)) for stage in equation)


def worked(folder, formula, unit):
    """The step's equation, once a calculator has agreed with it."""
    equation = solution_of(solved_from(folder, ONE_STEP % (formula, unit))).main.lines[0].equation
    result, last_digit = number(equation[-1].amounts[0])
    assert abs(calculated(equation[1]) - result) <= last_digit
    return read_out(equation)


@pytest.mark.parametrize(
    ("value", "figures", "digits"),
    [
        (234.375, 5, "234.38"),
        (234.625, 5, "234.63"),
        (-10.125, 4, "−10.13"),
        (1.0005, 4, "1.001"),  # a little less in binary
        (234.37499999999994, 5, "234.38"),
        (234.3749, 5, "234.37"),
        (999.95, 4, "1000"),
        (0.999999999999, 12, "0.999999999999"),
    ],
)
def test_a_half_rounds_away_from_zero(value, figures, digits):
    assert amount(value, figures, "", ".").digits == digits


def test_a_figure_rounds_as_the_text_does():
    assert [in_a_figure(value, ".") for value in (10.125, -1234.5, 1.0005)] == ["10.13", "−1235", "1.001"]


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("F*sin(a)", "kN", "x=F sin a=12 kN·sin 30°=6 kN"),
        ("F*cos(a)^2", "kN", "x=F cos^2 a=12 kN·cos^2 30°=9 kN"),
        ("sin(a)*F", "kN", "x=sin a·F=sin 30°·12 kN=6 kN"),
        ("sin(a)*cos(b)", "", "x=sin a cos b=sin 30°·cos (−20°)=0.4698"),
        ("tan(90 deg - 2*a)", "", "x=tan(90°−2 a)=tan(90°−2·30°)=0.5774"),
        ("tan(a + atan(k))", "", "x=tan(a+arctan(k))=tan(30°+arctan(0.25))=0.9669"),
        ("a + atan(k)", "deg", "x=a+arctan(k)=30°+arctan(0.25)=44.04°"),
        ("sin(a + pi/2)", "", "x=sin(a+[π|2])=sin(0.5236 rad+[π|2])=0.8660"),
        ("sin(a + k)", "", "x=sin(a+k)=sin(0.5236 rad+0.25)=0.6987"),
        ("a - sin(a)", "", "x=a−sin a=0.5236 rad−sin 0.5236 rad=0.02360"),
        ("L*a*cos(b)", "mm", "x=L a cos b=3000 mm·0.5236 rad·cos (−20°)=1476 mm"),
    ],
)
def test_degrees_stay_where_a_calculator_takes_them(tmp_path, formula, unit, expected):
    assert worked(tmp_path, formula, unit) == expected


def test_an_angle_that_stays_in_degrees_is_not_converted(tmp_path):
    assert not solution_of(solved_from(tmp_path, ONE_STEP % ("F*sin(a)", "kN"))).conversions


def test_a_given_keeps_its_figures_though_another_step_rounds_it(tmp_path):
    text = 'ask = ["x", "y"]' + ONE_STEP % ("L*a", "mm") + 'y = "sin(a)"'
    assert shown(solution_of(solved_from(tmp_path, text, a="32.125 deg")).main.lines[1].equation)[0] == "32.125°"


@pytest.mark.parametrize(
    ("formula", "unit", "symbols"),
    [
        ("w*L/2*L/3", "N*mm", "[w L|2]·[L|3]"),
        ("w*L/2*L/3*k/4", "N*mm", "[w L|2]·[L|3]·[k|4]"),
        ("F/L/k/2", "N/mm", "[F|L k·2]"),
        ("F*(L/2)/k", "N*mm", "F·[L|2 k]"),
        ("F - F/2*(k - 1)/3", "N", "F−[F|2]·[k−1|3]"),
        ("F/(k/2*L/3)", "N/mm", "[F|[k|2]·[L|3]]"),
        ("F + -(F/4)/2", "N", "F+(-[F|4·2])"),
        ("(k/2*k/3)^2", "", "([k|2]·[k|3])^2"),
        ("(F/2)/(L/3)", "N/mm", "[[F|2]|[L|3]]"),
    ],
)
def test_a_chain_of_divisions_is_not_nested(tmp_path, formula, unit, symbols):
    assert worked(tmp_path, formula, unit).split("=")[1] == symbols


def test_a_table_s_reason_comes_first_and_nothing_is_said_twice(tmp_path):
    lines = solution_of(solved_from(tmp_path, SECTIONS, M="10 kN*m")).main.lines[1:]
    assert not any(line.remarks for line in lines)
    section, modulus, _, tau, notch = ((plain(line.sentence), read_out(line.equation)) for line in lines)
    assert section[0].startswith("Section. The first row of the table with S ≥ 100 000 mm³ is I 180")
    assert section[1] == "⇒I 180"
    assert modulus == ("From the table, row I 180:", "W=S=161 000 mm³")
    assert tau[0] == "From the table, row I 180: h = 180 mm."
    assert re.fullmatch(r"The table is interpolated .* At h = 180 mm that gives:", notch[0])
    assert notch[1] == "K=1.2"


@pytest.mark.parametrize(
    "unit", ["10^3 mm^3", "10³ mm³", "×10^3 mm^3", "x 10**3*mm^3", "1e3 mm3", "mm³ × 10³", "10^(3) mm^3", "10^-6 m^3"]
)
def test_a_heading_may_scale_its_unit(tmp_path, unit):
    write(tmp_path / "t.csv", f"section;S [{unit}];h [mm]\nI 100;34,2;100\nI 180;161;180\n")
    text = re.sub("columns = .*\nrows = .*", 'file = "t.csv"', SECTIONS, count=1)
    solved = solved_from(tmp_path, text, M="10 kN*m")
    assert solved.first["W"] == pytest.approx(161_000)
    rows = Composer(solved.question).statement(solved, 1, "").tables[0].rows
    cells = {plain(cell) for row in rows for cell in row}
    assert {"34.2", "161", "S [10⁻⁶ m³]" if "-6" in unit else "S [10³ mm³]"} <= cells


@pytest.mark.parametrize("unit", ["103 mm3", "10^3.5 mm^3", "10^99 mm^3", "10⁻ mm³", "2*10^3 mm^3", "10^3 ell"])
def test_a_doubtful_scale_is_refused(tmp_path, unit):
    with pytest.raises(Refusal, match=r'table beams, column "S'):
        solved_from(tmp_path, SECTIONS.replace("10^3 mm^3", unit))


@pytest.mark.parametrize(
    ("low", "high", "said_in"), [("6", "30", "rejections"), ("17", "30", "faults"), ("15.5", "30", "faults")]
)
def test_check_names_the_table_the_demand_and_the_largest_row(tmp_path, low, high, said_in):
    text = SECTIONS.replace('"6 kN', f'"{low} kN').replace('"15 kN', f'"{high} kN')
    (found,) = mechexam.check(write(tmp_path / "own.toml", text), variants=10).families
    words = r"no row of the table beams has S >= \d+e3 mm\^3. The largest row is I 180, with S = 161e3 mm\^3"
    assert re.search(words, " ".join(getattr(found, said_in)))


@pytest.mark.parametrize(
    ("demands", "words"),
    [
        ("beams.S <= S_req/10", r"The smallest row is I 100, with S = 34.2e3 mm\^3\."),
        ("beams.S >= S_req and beams.h <= 150 mm", r"The nearest row is I 140, with S = 81.9e3 mm\^3 and h = 140 mm"),
        ("beams.h == 150 mm", r"h == 150 mm\. Change"),
    ],
)
def test_the_row_that_comes_nearest_is_named(tmp_path, demands, words):
    path = write(tmp_path / "own.toml", SECTIONS.replace("beams.S >= S_req", demands))
    with pytest.raises(Refusal, match=words):
        mechexam.solve(str(path), {"M": "10 kN*m"})


@pytest.mark.parametrize(
    ("label", "heading"),
    [("Section", "a) Section"), ("", "a) section"), ("The first section that is enough", "a) The first section that…")],
)
def test_a_choice_s_column_of_answers_has_a_name(tmp_path, label, heading):
    write(tmp_path / "own.toml", SECTIONS.replace('"Section"', f'"{label}"'))
    exam, _ = load_exam(write(tmp_path / "exam.toml", exam_text(["own.toml"])))
    (table,) = Papers(exam).answer_tables([(0, "own", AnswerRow("", "", "", []))])
    assert plain(table.columns[0]) == heading


def test_a_stress_stays_in_the_unit_that_is_named_for_it(tmp_path):
    said, moment, stress = solution_of(solved_from(tmp_path, BEAM % 'working_units = ["kN", "m", "MPa"]')).main.lines
    assert plain(said.sentence) == "The work is done in kN and m. For stresses in MPa, it is done in N and mm."
    assert shown(said.equation) == ["200 cm³", "200 000 mm³"]
    assert shown(moment.equation) == ["5 kN/m", "(4 m)", "10 kN·m", "10·10⁶ N·mm"]
    assert shown(stress.equation) == ["10·10⁶ N·mm", "200 000 mm³", "50 MPa"]


def test_a_given_is_converted_for_each_system_that_it_is_used_in(tmp_path):
    text = (BEAM % 'working_units = ["kN", "m", "MPa"]').replace("M/W", "M/L^3").replace("4 m", "400 cm")
    said = solution_of(solved_from(tmp_path, text)).main.lines[0]
    assert shown(said.equation) == ["400 cm", "4 m", "4000 mm"]


def test_a_power_of_ten_in_a_us_unit_is_set_with_a_cross():
    modulus = Text((amount(10e6, 12, "psi", "."),))
    assert plain(modulus) == re.sub(r"\s", " ", HTML.write(modulus)) == "10×10⁶ psi"
    assert r"10\times 10^{6}" in LATEX.write(modulus)
    assert '"10×10" + super("6")' in TYPST.write(modulus)
    assert [amount(2e6, 4, unit, ".").times for unit in ("in⁴", "1/°F", "min", "N·mm")] == ["×", "×", "·", "·"]


def test_the_manual_s_family_in_us_units(tmp_path):
    page = (ROOT / "docs/units.md").read_text("utf-8").partition("## A family in US units")[2]
    path = write(tmp_path / "timber.toml", re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    (found,) = mechexam.check(path, variants=20).families
    assert (found.faults, found.warnings) == ([], [])
    solved = fixed(str(path), {"w": "0.3 kip/ft", "L": "12 ft", "b": "3.5 in", "h": "11.25 in"})
    _, moment, inertia, stress, deflection = (shown(line.equation) for line in solution_of(solved).main.lines)
    assert moment == ["0.3 kip/ft", "(12 ft)", "5.4 kip·ft", "64.8 kip·in"]
    assert inertia[:2] == ["3.5 in", "(11.25 in)"]
    # In pounds and inches: 25 lb/in over 144 in.
    assert stress[-1] == f"{25 * 144**2 / 8 / (3.5 * 11.25**2 / 6) / 1000:.4f} ksi"
    assert deflection[-1] == f"{5 * 25 * 144**4 / (384 * 1.6e6 * 3.5 * 11.25**3 / 12):.4f} in"
    assert f"5.4 kip·ft, {stress[-1]} and {deflection[-1]}" in page
