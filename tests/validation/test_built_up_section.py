"""The built-up section against sectionproperties. Run with -s, it prints the differences that the docs give."""

import random

import pytest
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry
from shapely import LineString, box, union_all

from tests.validation.test_beams import by_every_method

SECTIONS = 40
FAR = 1e4  # beyond every section
HAIR = 1e-7


def random_section(chance):
    """Any plate may be the widest or the thickest, and either flange may be missing."""
    given = {"t_w": chance.randint(4, 120), "h_w": chance.randint(20, 200)}
    for flange in "12":
        is_there = chance.random() < 0.75
        given |= {f"b_{flange}": is_there * chance.randint(10, 400), f"t_{flange}": is_there * chance.randint(3, 150)}
    return given | {"M": chance.randint(-50, 50) * 1e6, "V": chance.randint(-200, 200) * 1e3}


def outline(g):
    plates, base = [], 0
    for width, height in (("b_1", "t_1"), ("t_w", "h_w"), ("b_2", "t_2")):
        plates += [box(-g[width] / 2, base, g[width] / 2, base + g[height])] if g[height] else []
        base += g[height]
    return union_all(plates)


def analysed(shape, elements=0):
    section = Section(Geometry(shape).create_mesh(mesh_sizes=[elements and shape.area / elements], coarse=not elements))
    section.calculate_geometric_properties()
    return section


def shear_stress(shape, height, centroid, shear_over_inertia):
    """Zhuravskii's, with the first moment and the width measured on the outline."""
    part = shape.intersection(box(-FAR, height, FAR, FAR))
    width = shape.intersection(LineString([(-FAR, height), (FAR, height)])).length
    return shear_over_inertia * part.area * (part.centroid.y - centroid) / width


@pytest.mark.slow
def test_any_section_agrees_with_sectionproperties():
    chance, worst, seen = random.Random(3), {}, set()
    for _ in range(SECTIONS):
        g = random_section(chance)
        section = analysed(shape := outline(g))
        centroid, inertia, top = section.get_c()[1], section.get_ic()[0], shape.bounds[3]
        above, below, *_ = section.get_z()
        joints = (g["t_1"], g["t_1"] + g["h_w"])
        heights = [centroid, *(top * index / 20 for index in range(1, 20))]
        heights += [joint + side for joint in joints for side in (-HAIR, HAIR) if 0 < joint < top]
        stresses = [shear_stress(shape, y, centroid, abs(g["V"]) / inertia) for y in heights]
        expected = {
            "y_c": centroid, "I": inertia, "sigma_top": -g["M"] / above, "sigma_bottom": g["M"] / below,
            "tau_na": stresses[0], "tau_max": max(stresses),
        }  # fmt: skip
        for found in by_every_method("built-up-section", g):
            for step, value in expected.items():
                # A joint's stress is read a hair away from it.
                assert found[step] == pytest.approx(value, rel=1e-7 if step == "tau_max" else 1e-10), (step, g)
                worst[step] = max(worst.get(step, 0), abs(found[step] / value - 1) if value else 0)
        cases = {
            "a T": not g["t_1"] and g["t_2"],
            "an inverted T": g["t_1"] and not g["t_2"],
            "a rectangle": not g["t_1"] and not g["t_2"],
            "the axis in the bottom flange": centroid < joints[0],
            "the axis in the top flange": centroid > joints[1],
            "the peak in a narrow flange": joints[0] < centroid < joints[1] and max(stresses) > 1.01 * stresses[0],
        }
        seen |= {case for case, occurs in cases.items() if occurs}
    assert seen == set(cases)
    print(f"\n{SECTIONS} sections:", ", ".join(f"{step} {miss:.1e}" for step, miss in worst.items()))


@pytest.mark.slow
@pytest.mark.parametrize(("b_1", "t_1"), [(0, 0), (100, 15)], ids=["T", "I"])
def test_the_shear_stress_in_a_thin_web_agrees_with_finite_elements(b_1, t_1):
    g = {"b_1": b_1, "t_1": t_1, "t_w": 10, "h_w": 240, "b_2": 140, "t_2": 18, "V": 1e5}
    section = analysed(outline(g), 60)
    section.calculate_warping_properties()
    ((_, _, stress),) = section.get_stress_at_points([(0, section.get_c()[1])], vy=g["V"])
    for found in by_every_method("built-up-section", g):
        print(f"\nb_1 = {b_1}: tau_na {100 * (found['tau_na'] / stress - 1):+.2f} %")
        assert found["tau_na"] == pytest.approx(stress, rel=0.005)


def test_an_axis_exactly_at_a_joint_has_the_narrower_plate_s_stress():
    # 200·50² = 50·100², so the centroid is 100 mm up. I = 25·10⁶ mm⁴, and the web's first moment is 250 000 mm³.
    g = {"b_1": 0, "t_1": 0, "t_w": 50, "h_w": 100, "b_2": 200, "t_2": 50, "V": 1e5}
    for found in by_every_method("built-up-section", g):
        assert (found["tau_na"], found["tau_max"]) == pytest.approx((20, 20))
