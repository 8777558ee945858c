import math
import re

import pytest

import mechexam
from generator.compose.composer import Composer
from generator.exports.moodle import Boxes
from generator.variants.fairness import unfair
from grader.reports.feedback import _ranges
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.model import pose_alone
from reference.family.loader import load_family
from reference.solver.steps import constants
from templates.writers.dialects import PLAIN
from tests.exams import exam_text, marked, verdicts, write

# Strength of Materials (EngineeringMechanicsOER/StrengthBook), example 12.3, has φ = 100.52° for these givens.
STRESS = """
statement = "An element."
ask = ["s", "phi", "phi_s", "on_it"]
[given]
sigma_x = %s
sigma_y = "50 MPa"
tau = %s
[steps]
s = { formula = "(sigma_x - sigma_y)/2", unit = "MPa", sign = "signed" }
phi = { formula = "atan2(tau, s)/2", unit = "deg", modulo = "180 deg" }
phi_s = { formula = "phi - 45 deg", unit = "deg", modulo = "90 deg" }
on_it = { formula = "'none'", options = ["largest", "none", "mean"], label = "Shear on a principal plane" }
[mistakes.not-halved]
phi = "2*phi"
text = "The angle was not halved."
[[example]]
given = { sigma_x = "-80 MPa", tau = "-25 MPa" }
expect = { phi = "100.52 deg" }
"""
# With F = 90 kN, both terms of R are 30 kN.
BEAM = """
statement = "A beam."
ask = ["Q", "R", "sigma"]
[given]
q = "20 kN/m"
L = "3 m"
e = "1 m"
A = "700 mm^2"
F = %s
[steps]
Q = { formula = "q*L", unit = "kN" }
R = { formula = "Q/2 - F*(e/L)", unit = "kN", sign = "signed", may_be_zero = true }
sigma = { formula = "R/A", unit = "MPa", sign = "signed", may_be_zero = true }
[mistakes.no-overhang]
R = "Q/2"
text = "The overhang was left out."
"""


@pytest.fixture
def solve(tmp_path):
    def solved(text, *values):
        write(tmp_path / "own.toml", text % tuple(f'"{value}"' for value in values))
        family = load_family("own.toml", tmp_path)[0]
        return Solved(pose_alone(family), constants(family.givens))

    return solved


def mark(solved, name, **typed):
    return next(one for one in marked(solved, typed).marks if one.part.name == name)


def moodle(solved, name, number):
    """Moodle takes the first alternative that fits."""
    part = next(part for part in solved.question.parts if part.name == name)
    for span, fraction, _ in Boxes(Composer(solved.question), solved, 0.5).cloze(part, 1).alternatives:
        centre, error = map(float, span.split(":"))
        if abs(number - centre) <= error:
            return fraction
    return 0


@pytest.mark.parametrize(
    ("typed", "slip", "fraction"),
    [
        *((right, None, 1) for right in (-79.5, 100.52, 101, 280.5, -259.5, 460.5)),
        *((slipped, "sign", 0.5) for slipped in (79.5, -100.5)),
        *((doubled, "not-halved", 0.5) for doubled in (-159, 21.04, 201)),
        *((wrong, None, 0) for wrong in (10.52, 102, 0, 18100.52)),
    ],
)
def test_a_direction_is_marked_alike_here_and_in_moodle(solve, typed, slip, fraction):
    solved = solve(STRESS, "-80 MPa", "-25 MPa")
    found = mark(solved, "phi", phi=f"{typed}°")
    assert (found.fraction, [one.name for one in found.slips]) == (fraction, [slip] if slip else [])
    assert moodle(solved, "phi", typed) == fraction


def test_a_direction_is_followed_through_doubted_and_shown_in_any_turn(solve):
    solved = solve(STRESS, "-80 MPa", "-25 MPa")
    # atan2(−25, −130)/2 = −84.56°, which is 95.44°.
    assert verdicts(solved, s="-130", phi="95.44") == {"s": "wrong", "phi": "follow-through"}
    assert verdicts(solved, s="-65", phi="130", phi_s="-5")["phi_s"] == "follow-through"
    assert mark(solved, "phi", phi="102").doubt.kind == "near-miss"
    assert mark(solved, "phi", phi="110").doubt is None
    shown = PLAIN.write(_ranges(Composer(solved.question), solved.question.family.steps["phi"], solved.accepted("phi")))
    assert re.fullmatch(r"−80\.\d+ … −78\.\d+° \+ n·180°", shown)


@pytest.mark.parametrize(("tau", "right"), [("0 MPa", "180"), ("-1 MPa", "179"), ("-1 MPa", "-1.14")])
def test_a_direction_near_zero_is_not_too_wide(solve, tau, right):
    solved = solve(STRESS.partition("[[example]]")[0], "100 MPa", tau)
    assert "width" not in {fault.kind for fault in unfair(solved)}
    assert verdicts(solved, phi=right) == {"phi": "correct"}


@pytest.mark.parametrize(
    ("force", "typed", "fraction"),
    [
        *(("90 kN", right, 1) for right in (0, 0.03, -0.29)),
        *(("89.7 kN", right, 1) for right in (0.1, 0, -0.1)),
        ("90 kN", 0.4, 0),
        ("90 kN", 30, 0.5),
        ("89.7 kN", 23.7, 0),
        ("60 kN", 0, 0),
        ("60 kN", -10, 0.5),
    ],
)
def test_the_tolerance_of_a_balance_comes_from_its_terms(solve, force, typed, fraction):
    solved = solve(BEAM, force)
    assert not list(unfair(solved))
    assert mark(solved, "R", R=str(typed)).fraction == moodle(solved, "R", typed) == fraction


def test_terms_reach_later_steps_and_wrong_answers_are_carried_on(solve):
    solved = solve(BEAM, "90 kN")
    assert solved.accepted("sigma")[0].high == pytest.approx(300 / 700)
    assert verdicts(solved, Q="60", R="0", sigma="0") == dict.fromkeys(["Q", "R", "sigma"], "correct")
    assert verdicts(solved, Q="60", R="7", sigma="10")["sigma"] == "follow-through"
    assert verdicts(solved, Q="74.6", R="7.3")["R"] == "follow-through"


def test_a_zero_that_follows_from_a_slip_goes_to_review(solve):
    solved = solve(BEAM, "60 kN")
    # R = Q/2 − 20 kN, which vanishes for Q = 40 kN alone.
    followed, idle = (mark(solved, "R", Q=load, R="0") for load in ("40", "50"))
    assert (followed.fraction, followed.doubt.kind) == (0, "withheld")
    assert (idle.fraction, idle.doubt) == (0, None)


def test_what_cancels_is_exactly_zero_only_where_the_family_says_so(solve):
    text = BEAM.replace("Q/2 - F*(e/L)", "(0.1 + 0.2 - 0.3)*F + Q*cos(90 deg)")
    assert solve(text, "1 kN").first["R"] == 0
    plain = solve(BEAM.replace("true", "false").replace("20 kN/m", "20.01 kN/m"), "89.7 kN")
    assert "width" in {fault.kind for fault in unfair(plain)}
    assert verdicts(plain, R="0") == {"R": "wrong"}
    assert not list(unfair(solve(BEAM.replace("20 kN/m", "20.01 kN/m"), "89.7 kN")))


@pytest.mark.parametrize(
    ("step", "problem"),
    [
        ('formula = "F", unit = "kN", modulo = "180 deg"', "only an angle"),
        ('formula = "1", unit = "deg", modulo = "100 deg"', '"360 deg"'),
        ('formula = "1", unit = "deg", modulo = 180', '"360 deg"'),
        ('formula = "1", unit = "deg", modulo = false', "modulo"),
        ('formula = "1", unit = "deg", modulo = "180 deg", sign = "magnitude"', "has a sign"),
        ('formula = "1", unit = "deg", modulo = "180 deg", may_be_zero = true', "with modulo"),
        ('formula = "F > 0", modulo = "180 deg"', "nothing for a choice"),
        ('formula = "ceil(L)", unit = "mm", may_be_zero = true', "nothing for a rounded size"),
        ('formula = "1", may_be_zero = "yes"', "true or false"),
    ],
)
def test_a_setting_that_does_not_fit_is_refused(solve, step, problem):
    with pytest.raises(Refusal, match=f"own.toml.*step z.*{problem}"):
        solve(BEAM.replace("[steps]", f"[steps]\nz = {{ {step} }}"), "1 kN")


def test_check_passes_all_three_and_the_key_carries_them(tmp_path):
    ranges = '{ min = "-95 MPa", max = "-5 MPa", step = "5 MPa" }'
    stress = write(tmp_path / "stress.toml", STRESS % (ranges, ranges))
    beam = write(tmp_path / "beam.toml", BEAM % '{ min = "85 kN", max = "95 kN", step = "0.1 kN" }')
    for path in (stress, beam):
        (found,) = mechexam.check(str(path), variants=50).families
        assert (found.faults, found.variants) == ([], 50)
    write(stress, STRESS % ('"-80 MPa"', '"-25 MPa"'))
    write(beam, BEAM % '"90 kN"')
    exam = write(tmp_path / "exam.toml", exam_text(["stress.toml", "beam.toml"]))
    mechexam.build(exam, tmp_path / "out", roster=write(tmp_path / "roster.csv", "id\n1\n"), formats=[])
    stress.unlink()
    beam.unlink()
    row = f"1,-65,{math.radians(100.52):.3f} rad,55.5,none,60,0,0.1"
    typed = write(tmp_path / "typed.csv", f"id,1.s,1.phi,1.phi_s,1.on_it,2.Q,2.R,2.sigma\n{row}\n")
    assert mechexam.grade(tmp_path / "out", typed, tmp_path / "marked").students[0].points == 20
