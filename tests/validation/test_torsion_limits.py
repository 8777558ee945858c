"""The torsion families at and past the edges of their ranges, where a lecturer's own givens may take them."""

import math

import pytest

from reference.errors import Refusal
from reference.family.loader import load_family, read_inputs
from reference.solver.steps import derive, derived_givens, is_valid, solve

CHANNEL = {
    "profile": "UPN 120", "eta": 1.12, "L_1": "400 mm", "L_2": "250 mm",
    "tau_allow": "90 MPa", "theta_allow": "0.25 deg/m", "G": "81000 MPa",
}  # fmt: skip


def worked(name, method, **given):
    """The steps in base units, and whether the method is valid."""
    family = load_family(name)[0]
    inputs = derive(derived_givens(family.givens), read_inputs(family, given))
    values = solve(family, family.methods[method], inputs)
    return values, is_valid(family.methods[method], values)


@pytest.mark.parametrize("n", [0.2, 1, 1.5, 2, 2.5, 10])
def test_a_channel_just_reaches_each_limit_for_any_ratio_of_torques(n):
    values, _ = worked("channel-torque", "clear-web", n=n, **CHANNEL)
    # J_t and W_t are the course notes'. Each load twists the bar between itself and the clamp.
    load = values["M_0_twist"]
    assert abs(n * load * 400 - load * 650) / (81_000 * 42_999.03) == pytest.approx(math.radians(0.1625), rel=1e-6)
    load = values["M_0_strength"]
    assert max(load, abs(n * load - load)) / 4777.67 == pytest.approx(90, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "method", "given", "words"),
    [
        ("channel-torque", "mid-line", CHANNEL | {"n": 1.625}, "twists of the two segments cancel"),
        ("channel-torque", "mid-line", CHANNEL | {"n": 1.1, "L_1": "2.5 m"}, "twists of the two segments cancel"),
        ("channel-torque", "mid-line", {"profile": "IPN 120"}, "not a channel"),
        ("i-beam-lever", "mid-line", {"profile": "UPN 120"}, "not an I-beam"),
        ("hollow-shaft", "exact", {"alpha": 1, "T": "1 kN*m", "tau_allow": "80 MPa"}, "no wall"),
        ("hollow-shaft", "exact", {"D": "50 mm", "d": "60 mm"}, "as wide as the shaft"),
        ("triangular-tube-twist", "mid-line", {"B": "50 mm", "H": "40 mm", "t": "14 mm"}, "fills the whole section"),
        ("rectangular-bar-torsion", "series", {"h": "20 mm", "b": "60 mm"}, "shorter than the short side"),
    ],
)
def test_an_impossible_problem_is_refused_in_words(name, method, given, words):
    with pytest.raises(Refusal, match=words):
        worked(name, method, **given)


def test_a_hollow_shaft_with_no_bore_is_a_solid_one():
    values, _ = worked("hollow-shaft", "exact", alpha=0, T="1 kN*m", D="50 mm")
    assert (values["tau_max"], values["tau_inner"]) == pytest.approx((16e6 / (math.pi * 50**3), 0))


@pytest.mark.parametrize("method", ["mid-line", "offset", "rough"])
def test_a_triangles_wall_may_be_up_to_an_eighth_of_its_smaller_size(method):
    valid = [worked("triangular-tube-twist", method, B="50 mm", H="40 mm", t=t)[1] for t in ("5 mm", "5.1 mm")]
    assert valid == [True, False]


def test_past_the_table_only_the_series_is_valid():
    valid = [worked("rectangular-bar-torsion", method, h="200 mm", b="5 mm")[1] for method in ("series", "table")]
    assert valid == [True, False]
