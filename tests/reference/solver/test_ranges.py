"""Accepted ranges against a search through every way of rounding, written apart from them."""

import math
from itertools import product

import pytest

from tests.exams import FAMILIES, deal, question, variants


def written(value):
    return {value, float(f"{value:.3g}"), float(f"{value:.4g}")}


def test_the_i_section_s_range_is_exactly_what_rounding_needs():
    # Every step starts with a 1 here, so three figures are at their roughest.
    given = {"h": "120 mm", "b": "60 mm", "t_f": "11 mm", "t_w": {"min": "9 mm", "max": "10.9 mm", "step": "0.01 mm"}}
    for solved in deal(question("i-section-shear", given=given | {"T": "1.05 kN*m"}, ask=["tau_max"]), 20):
        constant = 1.31 / 3 * (2 * 60 * 11**3 + 109 * solved.given["t_w"].value ** 3)
        stresses = [z for x in written(constant) for y in written(x / 11) for z in written(1.05e6 / y)]
        true, right = 1.05e6 * 11 / constant, solved.right["mid-line"]["tau_max"]
        assert right.low == pytest.approx(min(*stresses, 0.99 * true), rel=1e-4)
        assert right.high == pytest.approx(max(*stresses, 1.01 * true), rel=1e-4)


def mass_ratios(g):
    k, ratios = g["k"], []
    for pi, torque in product((math.pi, 3.14), written(2 * g["F"] * g["R"])):
        for theta in written(g["theta_allow"] * pi / math.pi):
            solid = max((16 * torque / (pi * g["tau_allow"])) ** (1 / 3), (32 * torque / (pi * g["G"] * theta)) ** 0.25)
            for modulus, constant in product(written(pi * (k**4 - 1) / (16 * k)), written(pi * (k**4 - 1) / 32)):
                bore = max((torque / modulus / g["tau_allow"]) ** (1 / 3), (torque / constant / g["G"] / theta) ** 0.25)
                outers = {outer for inner in written(bore) for outer in written(k * inner)}
                for first, inner, outer in product(written(solid), written(bore), outers):
                    ratios += written(first**2 / (outer**2 - inner**2))
    return ratios


def test_the_mass_ratio_s_range_covers_every_rounding_and_little_more():
    slack = []
    for solved in variants("shaft-sizing")[:100]:
        ratios, right = mass_ratios(solved.inputs), solved.right["exact"]["mass_ratio"]
        assert right.covers(min(ratios))
        assert right.covers(max(ratios))
        low, high = min(*ratios, 0.99 * right.value), max(*ratios, 1.01 * right.value)
        slack += [(low - right.low) / right.value, (right.high - high) / right.value]
    # A range holds the values between two roundings as well, and one of those can tip a later rounding.
    assert sum(slack) / len(slack) < 0.002


@pytest.mark.sampled(every=31)
@pytest.mark.parametrize("tolerance", [0.003, 0.01, 0.05])
@pytest.mark.parametrize("name", FAMILIES)
def test_the_quick_bound_changes_no_range(name, tolerance, monkeypatch):
    def ranges():
        return [
            number
            for solved in variants(name)[:60]
            for route in [*map(solved.route, solved.values), *(way.route for way in solved.wrong_ways)]
            for part in solved.question.ask
            for found in solved.start.accepted(route, [part], tolerance).values()
            for number in (found.low, found.high)
        ]

    quick = ranges()
    monkeypatch.setattr("reference.solver.ranges.values_within", lambda *arguments: None)
    assert quick == ranges()
