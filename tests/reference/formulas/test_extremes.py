import math
import pickle
import random

import pytest

from generator.compose.composer import Composer
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.model import pose_alone
from reference.family.loader import compile_family
from reference.family.source import Source
from reference.formulas.dimensions import kind_of
from reference.formulas.formula import formula
from reference.formulas.parser import parse
from reference.formulas.symbolic import symbol, symbolic
from reference.formulas.tree import Name, substitute
from reference.solver.steps import constants
from reference.units import Dimension
from templates.writers.dialects import HTML, LATEX, TYPST
from tests.generator.compose.test_solutions import FUNCTIONS, keys, number

VALUES = {"a": 3.0, "b": 4.0, "pi": math.pi}
KINDS = {"F": Dimension(force=1), "L": Dimension(length=1)}
SHEAR = "R_A - q*macaulay(x - a, 1) + q*macaulay(x - a - c, 1) - F_1*macaulay(x - x_1, 0) + R_B*macaulay(x - L, 0)"
MOMENT = "R_A*x - q*macaulay(x - a, 2)/2 + q*macaulay(x - a - c, 2)/2 - F_1*macaulay(x - x_1, 1)"
# Strength of Materials (EngineeringMechanicsOER/StrengthBook), example 7.4
BEAM = {
    "statement": "A beam.",
    "given": {"L": "10 m", "e": "2 m", "q": "4 kN/m", "a": "2 m", "c": "6 m", "F_1": "10 kN", "x_1": "8 m"}
    | {"F_2": "15 kN"},
    "steps": {
        "R_B": {"formula": "(q*c*(a + c/2) + F_1*x_1 + F_2*(L + e))/L", "unit": "kN"},
        "R_A": {"formula": "q*c + F_1 + F_2 - R_B", "unit": "kN"},
        "V_max": {"formula": f"largest(abs({SHEAR}), x, 0, L + e)", "unit": "kN"},
        "M_sag": {"formula": f"largest({MOMENT}, x, 0, L)", "unit": "kN*m"},
        "x_sag": {"formula": f"where_largest({MOMENT}, x, 0, L)", "unit": "m"},
    },
    "ask": ["V_max", "M_sag", "x_sag"],
}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("hypot(a, b)", 5),
        ("atan2(-a, -a)", -0.75 * math.pi),
        ("atan2(-(a - 3), -b)", math.pi),
        ("sign(a - b) + 10*sign(a - 3) + 100*sign(b)", 99),
        ("macaulay(a - b, 0) + macaulay(a - b, 2)", 0),
        ("macaulay(a - 3, 0) + macaulay(b - 1, 2)", 10),
        ("1 if 1 <= b/a <= 3 else 0", 1),
        ("1 if 1 < a < b < 2*a < 5 else 0", 0),
        ("largest(x*(b - x), x, 0, a)", 4),
        ("where_largest(x*(b - x), x, a, 0)", 2),
        ("smallest(x^3 - a*x, x, 0, b)", -2),
        ("where_smallest(x^3 - a*x, x, 0, 100)", 1),
        ("largest(a*sin(x) + b*cos(x), x, 0, 2*pi)", 5),
        ("largest(x - 10*macaulay(x - a, 0), x, 0, b)", 3),
        ("smallest(x - 10*macaulay(x - a, 0), x, 0, b)", -7),
        ("largest(x + 10*macaulay(x - b, 0), x, 0, b)", 4),
        ("largest(9 if a < x < a + 1e-6 else x, x, 0, b)", 9),
        ("where_largest(min(x, 1, b - x), x, 0, b)", 1),
        ("where_smallest(abs(x^2 - 2), x, 0, b)", math.sqrt(2)),
        ("largest(x*sign(2 - x^2), x, -1, b)", math.sqrt(2)),
        ("largest(sqrt(macaulay(x - 0.1, 1)), x, 0, b + 0.1)", 2),
        ("largest(a^2, a, b, b) + a", 19),
    ],
)
def test_value_here_in_a_worker_and_in_sympy(text, value):
    compiled = pickle.loads(pickle.dumps(formula(parse(text))))
    assert compiled(VALUES) == pytest.approx(value, rel=1e-7)
    assert float(symbolic(compiled.tree).subs({symbol("a"): 3, symbol("b"): 4})) == pytest.approx(value, rel=1e-7)


def test_a_point_load_anywhere_gives_the_textbook_extremes():
    chance = random.Random(1)
    line = "b*x*(L^2 - b^2 - x^2)/L + macaulay(x - (L - b), 3)"
    moment, sag = (formula(parse(f"where_largest({y}, x, 0, L)")) for y in ("b*x/L - macaulay(x - L + b, 1)", line))
    for _ in range(50):
        span = chance.uniform(1e3, 9e3)
        values = {"L": span, "b": (b := chance.uniform(0.01, 0.5) * span)}
        assert moment(values) == pytest.approx(span - b, rel=1e-12)
        assert sag(values) == pytest.approx(math.sqrt((span**2 - b**2) / 3), rel=1e-6)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("atan2(F, F) + sign(L)", Dimension()),
        ("hypot(F, F)*macaulay(L, 0)", Dimension(force=1)),
        ("largest(F*macaulay(x - L, 2), x, 0, L)", Dimension(force=1, length=2)),
        ("where_smallest(F*x, x, 0, L)", Dimension(length=1)),
    ],
)
def test_dimension(text, kind):
    assert kind_of(parse(text), KINDS) == kind


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("atan2(F, L)", "dimensions"),
        ("1 < L/F < 3", "dimensions"),
        ("macaulay(L, -1)", "0 or more"),
        ("macaulay(L, 31)", "exponent"),
        ("largest(F + x, x, 0, L)", "dimensions"),
        ("largest(x, x, 0, x)", 'no given or step "x"'),
        ("largest(F, x, 0, L)", "second argument"),
        ("largest(ceil(x), x, 0, L)", "can't follow ceil"),
        ("largest(x*largest(y, y, 0, L), x, 0, L)", "another extreme"),
        (" + ".join(["largest(x, x, 0, L)"] * 5), "more than 4"),
        ("largest(max(x, 2*x, 3*x, 4*x, 5*x, 6*x, 7*x, 8*x), x, 0, 1)", "kinks"),
        ("largest(abs(sin(50*x)*abs(sin(77*x))), x, 0, 10)", "2000 tries"),
        ("largest(1/x, x, 0, 1)", "divides by zero"),
        ("1 < (1 if 1 < 2 < 3 else 2) < 3", "middle"),
    ],
)
def test_refused(text, problem):
    with pytest.raises(Refusal, match=problem):
        kind_of(tree := parse(text), KINDS)
        formula(tree)({})


def test_a_mistake_that_replaces_a_given_leaves_the_running_variable_alone():
    tree = substitute(parse("x + largest(x*a, x, 0, 1)"), {"x": Name("b"), "a": Name("x")})
    assert formula(tree)({"x": 5.0, "b": 100.0}) == 105


def test_a_beam_is_solved_and_its_solution_can_be_keyed_in():
    family = compile_family(Source("beam", BEAM, {}, {}))
    solved = Solved(pose_alone(family), constants(family.givens))
    # The shear is 11 − 24 − 10 kN before the roller, and passes zero 11/4 m into the load.
    assert [solved.first[name] for name in BEAM["ask"]] == pytest.approx([23e3, 37.125e6, 4750], rel=1e-12)
    shear, moment, place = (line.equation for line in Composer(solved.question).solution(solved).main.lines[-3:])
    for equation, value in ((shear, 23e3), (moment, 37.125e6)):
        pattern, amounts = equation[1].pattern, equation[1].amounts
        assert eval(keys(pattern.maths, iter(amounts)), dict(FUNCTIONS)) == pytest.approx(value)
    assert number(place[-1].amounts[0])[0] == pytest.approx(4750)
    assert "\\langle" in LATEX.write(moment) and "⟨" in TYPST.write(moment) and "arg max" in HTML.write(place)
