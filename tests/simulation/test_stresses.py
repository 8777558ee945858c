"""Plane stress, vessels and columns, at values that their own ranges never draw."""

from itertools import product

import pytest

from generator.compose.composer import Composer
from generator.compose.papers import _answer
from templates.writers.dialects import PLAIN
from templates.writers.line_breaks import InlineFormula, with_formulas
from tests.exams import fixed, marked, verdicts

# i = 20 mm, so that λ = 80.
COLUMN = {"L": "1.6 m", "K": 1, "A": "1000 mm^2", "I_min": "40 cm^4", "E": "210 GPa", "R_e": "235 MPa", "S": 2.5}


def element(*stresses):
    names = ("sigma_x", "sigma_y", "tau_xy")
    return fixed("plane-stress", {name: f"{stress} MPa" for name, stress in zip(names, stresses, strict=True)})


@pytest.mark.parametrize(
    ("stresses", "answers"),
    [
        ((100, 0, 0), (50, 100, 0, 0, 100)),
        ((-100, 0, 0), (50, 0, -100, -90, 100)),
        ((0, 0, 50), (50, 50, -50, 45, 86.6)),
        ((0, 0, -50), (50, 50, -50, -45, 86.6)),
        ((90, 10, -30), (50, 100, 0, -18.4, 100)),
        ((70, 70, 0), (0, 70, 70, 0, 70)),
    ],
)
def test_special_states_of_stress(stresses, answers):
    solved = element(*stresses)
    typed = dict(zip(solved.question.ask, map(str, answers), strict=True))
    assert set(verdicts(solved, **typed).values()) == {"correct"}


@pytest.mark.parametrize("stresses", list(product((-60, 0, 60), (-60, 0, 25), (-40, 0, 40))))
def test_every_mix_of_signs_has_a_solution_and_a_direction_below_a_half_turn(stresses):
    solved = element(*stresses)
    assert 0 <= solved.first["phi_1"] < 3.14
    assert any(line.figures for line in Composer(solved.question).solution(solved).main.lines)


def test_a_direction_s_period_may_go_to_the_next_line_of_the_table_of_answers():
    solved = element(90, 10, 30)
    cell = _answer(Composer(solved.question), solved.question.parts[3], solved.accepted("phi_1")[0], 0.01)
    assert [PLAIN.write(piece) for piece in with_formulas(cell) if isinstance(piece, InlineFormula)][-1] == "+n·180°"


# With σ₁ = 130 in place of 100, arctan(40/30) = 53.1° and arctan(30/120) = 14.0°.
@pytest.mark.parametrize(
    ("angle", "verdict"), [("53.1", "follow-through"), ("14.0", "follow-through"), ("35", "wrong")]
)
def test_a_direction_is_followed_through_from_a_wrong_principal_stress(angle, verdict):
    assert verdicts(element(90, 10, 30), tau_max="50", sigma_1="130", phi_1=angle)["phi_1"] == verdict


@pytest.mark.parametrize(
    ("pressure", "angle", "normal", "shear"),
    [(2, 0, 100, 0), (2, 90, 50, 0), (2, -45, 75, 25), (-2, 45, -75, 25), (0, 30, 0, 0)],
)
def test_special_seams_and_pressures(pressure, angle, normal, shear):
    solved = fixed("thin-vessel", {"D_o": "1020 mm", "t": "10 mm", "p": f"{pressure} MPa", "theta": f"{angle} deg"})
    assert set(verdicts(solved, sigma_n=str(normal), tau_seam=str(shear)).values()) == {"correct"}
    assert verdicts(solved, tau_seam=str(shear + 3)) == {"tau_seam": "wrong"}
    assert any(line.figures for line in Composer(solved.question).solution(solved).main.lines)


@pytest.mark.parametrize(
    ("method", "length", "force"),
    [
        ("johnson", "1.6 m", 192.37),  # 235 − 235²·80²/(4π²·210 000)
        ("johnson", "2.4 m", 139.08),  # λ = 120 is below Johnson's limit of 132.8
        ("tetmajer", "2.4 m", 143.93),  # but above Tetmajer's of 105
        ("tetmajer", "1.6 m", 218.8),  # 310 − 1.14·80
        ("tetmajer", "0.8 m", 235),  # where the line is above the yield strength
    ],
)
def test_each_curve_has_its_own_limit(method, length, force):
    solved = fixed("column-buckling", COLUMN | {"L": length}, methods=[method])
    assert solved.first["F_cr"] == pytest.approx(force * 1e3, rel=1e-4)
    assert marked(solved, {"F_cr": str(force)}).marks[1].verdict == "correct"


@pytest.mark.parametrize("methods", [["johnson"], ["tetmajer"], ["johnson", "tetmajer"]])
def test_the_line_s_coefficients_are_printed_where_it_is_accepted(methods):
    solved = fixed("column-buckling", COLUMN, methods=methods)
    statement = PLAIN.write(Composer(solved.question).statement(solved, 1, "").paragraphs[-1])
    assert {number in statement for number in ("310", "1.14", "105")} == {"tetmajer" in methods}
