"""Which terms and steps a solution shows."""

import pytest

from generator.compose.composer import Composer
from generator.compose.equations import branch_taken
from reference.formulas.parser import parse
from templates.model.maths import Fraction, MathsRow, Symbol
from tests.exams import family, fixed, variants
from tests.generator.compose.test_other_units import solution_of, solved_from

TWO_WAYS = """
statement = "A span."
ask = ["R_A"]
given = { L = "5 m", a = "2 m", F = "10 kN" }
steps = { R_B = { formula = "F*a/L", unit = "kN" }, R_A = { unit = "kN" } }
methods = { forces = { R_A = "F - R_B" }, moments = { R_A = "F*(L - a)/L" } }
"""


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("a - (b if a > b else 0)", "a"),
        ("a - (b if a < b else 0)", "a - b"),
        ("(a if a > b else 0) - b", "-b"),
        ("(a if a > b else 0) + (b if a > b else 0) + a*b", "a*b"),
        ("(a if a > b else 0) - (b if a > b else 0)", "0"),
        ("a - 0", "a - 0"),
    ],
)
def test_a_term_whose_branch_is_zero_is_left_out(written, shown):
    assert branch_taken(parse(written), {"a": 3.0, "b": 4.0}) == parse(shown)


def test_another_way_to_the_same_answer_shows_its_own_formula(tmp_path):
    (other,) = solution_of(solved_from(tmp_path, TWO_WAYS)).others
    ((_, numbers, *_, result),) = (line.equation for line in other.lines)
    assert len(numbers.amounts) == 4
    assert (result.amounts[0].digits, result.amounts[0].unit) == ("6", "kN")


def test_a_formula_of_bare_numbers_is_written_once(tmp_path):
    text = 'statement = "A roller."\ngiven = { f = 4 }\nsteps = { p = "10/3", L = "f^p" }\n'
    name, fraction, result = solution_of(solved_from(tmp_path, text)).main.lines[0].equation
    assert name.pattern.maths == MathsRow((Symbol("p"),))
    assert isinstance(fraction.pattern.maths.items[-1], Fraction)
    assert result.amounts[0].digits.startswith("3.333")


@pytest.mark.parametrize("name", ["beam-deflection", "beam-diagrams", "built-up-section"])
def test_a_figure_that_several_steps_name_follows_the_last_whichever_parts_are_asked(name):
    alone = (fixed(name, {}, ask=[step]) for step in family(name).steps)
    for solved in (*variants(name, 5), *alone):
        *before, last = Composer(solved.question).solution(solved).main.lines
        assert len(last.figures) == 1
        assert not any(line.figures for line in before)


@pytest.mark.parametrize(("shape", "has_bottom_flange"), [("I", True), ("T", False)])
def test_a_flange_that_is_not_there_has_no_line(shape, has_bottom_flange):
    solved = fixed("built-up-section", {"shape": shape})
    starts = [line.equation[0].pattern.maths.items[0] for line in Composer(solved.question).solution(solved).main.lines]
    assert Symbol("I", "2") in starts
    assert (Symbol("I", "1") in starts) == has_bottom_flange


def test_a_centroid_needs_no_more_than_six_figures():
    composer = Composer(variants("built-up-section", 40)[0].question)
    for solved in variants("built-up-section", 40):
        equations = (line.equation for line in composer.solution(solved).main.lines)
        (centroid,) = (one for one in equations if one[0].pattern.maths.items[0] == Symbol("y", "c"))
        assert len(centroid[-1].amounts[0].digits.replace(".", "")) <= 6
