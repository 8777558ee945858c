"""The beam families against SymPy's `Beam`. Run with -s, it prints the differences that the docs give."""

import random
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest
from sympy import lambdify, symbols
from sympy.physics.continuum_mechanics.beam import Beam

from reference.solver.steps import solve
from tests.exams import family

BEAMS = 400
NOISE = 1e-4  # N·mm


@cache
def solved_beam():
    """The reactions, the shear force and the moment for any givens. SymPy solves the beam once, in symbols."""
    names = span, e, q, a, c, f_1, x_1, f_2 = symbols("L e q a c F_1 x_1 F_2", positive=True)
    left, right, beyond = *symbols("R_A R_B"), symbols("beyond", positive=True)
    # SymPy balances the loads at the beam's end, which must be known to lie beyond them all.
    beam = Beam(span + e + a + c + x_1 + beyond, 1, 1)
    for force, place in ((-left, 0), (-right, span), (f_1, x_1), (f_2, span + e)):
        beam.apply_load(force, place, -1)
    beam.apply_load(q, a, 0, end=a + c)
    beam.solve_for_reaction_loads(left, right)
    reactions = beam.reaction_loads
    results = [reactions[left], reactions[right], beam.shear_force(), beam.bending_moment()]
    results = [one.subs(reactions).expand().subs(beyond, 1) for one in results]
    bracket = {"SingularityFunction": lambda x, start, power: (x - start) ** power if x >= start else 0}
    return lambdify([beam.variable, *names], results, [bracket])


def by_sympy(given):
    """The answers, and every corner or peak at which the moment is largest. The shear is straight on each stretch."""
    span, e, _, a, c, _, x_1, _ = given.values()

    def at(x):
        return solved_beam()(x, *given.values())

    shears, places = [], [Fraction(0)]
    for near, far in pairwise(sorted({0, a, a + c, x_1, span, span + e})):
        first = at(near)[2]
        last = 2 * at((near + far) / 2)[2] - first
        shears += [first, last]
        places += [near + (far - near) * first / (first - last), far] if first > 0 > last else [far]
    moments = [at(x)[3] for x in places]
    peaks = [x for x, moment in zip(places, moments, strict=True) if moment > max(moments) - NOISE]
    left, right, _, support = at(span)
    return {"R_A": left, "R_B": right, "V_max": max(map(abs, shears)), "M_sag": max(moments), "M_B": support}, peaks


def random_load(chance, largest, *, downwards):
    return Fraction(chance.choice([0, 1, 1, 1] if downwards else [0, 1, 1, -1, -1]) * chance.randint(1, largest))


def overhanging_beam(chance):
    """On a coarse grid, so that loads often start, end and stand on a support, at the tip or on one another."""
    grid, bays, beyond = Fraction(chance.choice([250, 300, 500, 1000])), chance.randint(1, 8), chance.randint(0, 4)
    start, end = sorted(chance.randint(0, bays + beyond) for _ in range(2))
    q, f_1, f_2 = (random_load(chance, most, downwards=chance.random() < 0.6) for most in (60, 50_000, 20_000))
    return {
        "L": bays * grid, "e": beyond * grid, "q": q, "a": start * grid, "c": (end - start) * grid,
        "F_1": f_1, "x_1": chance.randint(0, bays + beyond) * grid, "F_2": f_2,
    }  # fmt: skip


def by_every_method(name, given):
    numbers = {one: float(value) for one, value in given.items()}
    return [solve(family(name), method, numbers) for method in family(name).methods.values()]


@pytest.mark.slow
def test_reactions_and_diagrams_agree_with_sympy():
    chance, worst, seen = random.Random(1), 0.0, set()
    for _ in range(BEAMS):
        g = overhanging_beam(chance)
        expected, peaks = by_sympy(g)
        length = g["L"] + g["e"]
        force = abs(g["q"]) * g["c"] + abs(g["F_1"]) + abs(g["F_2"]) or 1
        for found in by_every_method("beam-diagrams", g):
            misses = [
                abs(found[step] - value) / (force * length if step.startswith("M") else force)
                for step, value in expected.items()
            ]
            misses.append(abs(found["x_sag"] - peaks[0]) / length)
            assert max(misses) < 1e-12, (g, found, expected, peaks)
            worst = max(worst, *misses)
        cases = {
            "no overhang": g["e"] == 0,
            "a force on A": g["F_1"] and g["x_1"] == 0,
            "a force on B": g["F_1"] and g["x_1"] == g["L"],
            "a force on the overhang": g["F_1"] and g["x_1"] > g["L"],
            "a load on the overhang alone": g["q"] * g["c"] and g["a"] > g["L"],
            "nothing sags": expected["M_sag"] < NOISE,
            "the overhang sags most": peaks[0] > g["L"],
            "a level stretch": len(peaks) > 1 and expected["M_sag"] > NOISE,
            "a support holds down": expected["R_A"] < 0,
        }
        seen |= {case for case, occurs in cases.items() if occurs}
    assert seen == set(cases)
    print(f"\n{BEAMS} beams: at most {worst:.1e} of the loads or the length")


@cache
def elastic_line():
    """Downwards, for any givens, with B at the right."""
    a, b, q, force, modulus, inertia = symbols("a b q F E I", positive=True)
    left, right = symbols("R_A R_B")
    beam = Beam(a + b, modulus, inertia)
    for load, place, order in ((left, 0, -1), (right, a + b, -1), (force, a, -1), (q, 0, 0)):
        beam.apply_load(load, place, order)
    beam.bc_deflection = [(0, 0), (a + b, 0)]
    beam.solve_for_reaction_loads(left, right)
    bracket = {"SingularityFunction": lambda x, start, power: (x - start) ** power if x >= start else 0}
    return lambdify([beam.variable, a, b, q, force, modulus, inertia], beam.deflection(), [bracket])


@pytest.mark.slow
def test_deflections_agree_with_sympy():
    chance, worst = random.Random(2), 0.0
    for _ in range(BEAMS):
        span = Fraction(chance.randint(100, 30_000))
        b = span * chance.randint(0, 20) / 20
        q, force = (random_load(chance, most, downwards=False) for most in (60, 200_000))
        stiffness = {"E": Fraction(chance.randint(5_000, 220_000)), "I": Fraction(round(10 ** chance.uniform(4, 10)))}
        (found,) = by_every_method("beam-deflection", {"L": span, "q": q, "F": force, "b": b, **stiffness})
        scale = (abs(q) * span + abs(force) or 1) * span**3 / (48 * stiffness["E"] * stiffness["I"])
        for step, loads in {"w_q": (q, 0), "w_F": (0, force), "w_mid": (q, force)}.items():
            miss = abs(found[step] - elastic_line()(span / 2, span - b, b, *loads, *stiffness.values())) / scale
            assert miss < 1e-12, (step, found)
            worst = max(worst, miss)
    print(f"\n{BEAMS} spans: at most {worst:.1e} of the deflection under all the load at midspan")
