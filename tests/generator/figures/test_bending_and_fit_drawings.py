import cmath
import itertools
import math
from dataclasses import replace

import pytest
from shapely import Point, Polygon

from generator.figures.kit.canvas import LIGHT, MID, OUTLINE
from generator.figures.library import built_in_drawing
from reference.tables.iso286 import lower_deviations, tolerance
from templates.model.maths import Symbol
from tests.generator.figures.legibility import (
    assert_fit_side_by_side,
    assert_legible_within,
    draw,
    faces,
    sample_faults,
    size,
    spread,
)

# Subscripts as they are named, and as wide as a translation makes them.
WORDINGS = ({}, {"corner": "ъгъл", "long": "дълга", "short": "kratka", "i": "вътр", "o": "вън", "inner": "вътр"})
SLOPES = [0, 1, 4, 10, 17, 24.9, 25.1, 33, 45, 56, 65, 73, 80, 86, 89, 90]
MOMENTS = [{"M_y": round(math.sin(angle), 9), "M_z": round(math.cos(angle), 9)} for angle in map(math.radians, SLOPES)]
SIDES = [{"n_b": b, "n_h": h} for b, h in [(1, 3), (1, 2), (2, 3), (1, 1), (3, 2), (2, 1), (3, 1)]]
TUBES = [{"D": 40, "d": d} for d in (20, 38)]
CYLINDERS = [
    {"d_i": d_i, "d_o": 120, "p_i": p_i, "p_o": p_o}
    for d_i in (0, 30, 51, 60, 79, 80, 100)
    for p_i, p_o in [(185, 0), (0, 90), (100, 30), (100, 80), (5, 120)]
]
JOINTS = [
    {"D_F": 1, **sample, "d_I": bore}
    for sample in spread(count=5, D_A=(1.3, 3), l_F=(0.5, 2))
    for bore in (0, 0.2, 0.75)
]
ZONES = [
    {"ES": tolerance(diameter, hole), "ei": ei, "es": ei + tolerance(diameter, shaft)}
    for diameter, (hole, shaft) in itertools.product((2, 8, 500), [(5, 5), (7, 6), (8, 5), (5, 8)])
    for letter, ei in lower_deviations(diameter).items()
    if letter in ("p", "r", "u", "zc")
]
WINDOWS = [
    {"D_F": diameter, "hole": hole, "shaft_grade": grade, "U_min": least * diameter, "U_max": most * diameter}
    for diameter, (hole, grade) in itertools.product((20, 60, 250), [("H6", 5.0), ("H8", 8.0)])
    for least, most in [(0.0001, 0.005), (0.0004, 0.0024), (0.001, 0.0012)]
]
SAMPLES = {
    **{name: [{}] for name in ("shrink-fit", "clamp-moments-round", "tube-with-arm")},
    "tolerance-zones": ZONES,
    "round-neutral-axis": MOMENTS,
    "clamp-moments-rectangle": SIDES,
    "rectangle-neutral-axis": [sides | moments for sides in SIDES for moments in MOMENTS[::3]],
    "tube-section": TUBES,
    "tube-neutral-axis": [tube | moments for tube in TUBES for moments in MOMENTS],
    **dict.fromkeys(["thick-cylinder", "wall-stresses"], CYLINDERS),
    "press-fit": JOINTS,
    "fit-window": WINDOWS,
}
# Far outside the families' ranges, but a lecturer may fix them.
UNUSUAL = {
    ("M_y", "M_z"): [(0, 0), (1e9, 1)],
    ("n_b", "n_h"): [(1, 50), (50, 1)],
    ("n_b", "n_h", "M_y", "M_z"): [(1, 2, 0, 0), (1, 50, 1, 1), (50, 1, 1, 1), (1, 50, 1, 0), (50, 1, 0, 1)],
    ("D", "d"): [(40, 0), (40, 1), (40, 39.99)],
    ("D", "d", "M_y", "M_z"): [(40, 0, 1, 1), (40, 39.99, 1, 1), (40, 30, 0, 0)],
    ("d_i", "d_o", "p_i", "p_o"): [(1, 500, 900, 1), (999, 1000, 500, 0), (30, 60, 0, 0), (0, 60, 0, 0.01234)],
    ("D_F", "D_A", "d_I", "l_F"): [(50, 51, 49, 50), (50, 500, 1, 5), (50, 80, 20, 500), (50, 51, 0, 1)],
    ("D_F", "hole", "shaft_grade", "U_min", "U_max"): [
        (2, "H8", 8.0, 0, 0.001),
        (50, "H7", 6.0, 0.5, 0.02),
        (500, "H5", 5.0, 0.001, 9),
        (50, "H7", 6.0, 0.025, 0.05),
    ],
}
STATEMENTS = [
    ("shrink-fit",),
    ("clamp-moments-round",),
    ("clamp-moments-rectangle",),
    ("tube-with-arm", "tube-section"),
    ("thick-cylinder",),
    ("press-fit",),
]
SOLUTIONS = [name for name in SAMPLES if not any(name in names for names in STATEMENTS)]


def paths(figure, wanted):
    return [path for style, paths in figure.shapes if wanted(style) for path in paths]


def neutral_axis(figure):
    [(start, end)] = paths(figure, lambda style: style.dashes and style.width == 0.4)
    return start, end


def shaded(figure):
    [tension] = faces(replace(figure, shapes=tuple(shape for shape in figure.shapes if shape.style.fill == MID)))
    return tension


def label(figure, text):
    [found] = [label for label in figure.labels if label.text == text]
    return found


def height(face):
    return face.bounds[3] - face.bounds[1]


@pytest.mark.parametrize("name", SAMPLES)
def test_no_label_touches_anything_and_nothing_is_cut_off(name):
    assert sample_faults(name, SAMPLES[name], WORDINGS) == []


@pytest.mark.parametrize("name", [name for name in SAMPLES if built_in_drawing(name).needs in UNUSUAL])
def test_unusual_sizes_stay_legible_and_on_the_page(name):
    assert_legible_within(name, UNUSUAL[built_in_drawing(name).needs], width=160, height=60)


@pytest.mark.parametrize("names", STATEMENTS, ids="+".join)
def test_the_figures_of_a_statement_fit_side_by_side(names):
    assert_fit_side_by_side(names, SAMPLES)


@pytest.mark.parametrize("name", SOLUTIONS)
def test_the_figures_of_a_solution_are_small(name):
    width, height = size(name, SAMPLES[name])
    assert width <= 115
    assert height <= 56


@pytest.mark.parametrize(("b", "h", "m_y", "m_z"), [(3, 2, 1.5, 1), (1, 3, 1, 1), (2, 1, 0.2, 1), (1, 2, 1, 0)])
def test_a_rectangle_has_no_stress_on_its_neutral_axis_and_tension_where_it_is_shaded(b, h, m_y, m_z):
    def stress(y, z):
        return m_y * z / (b * h**3 / 12) - m_z * y / (h * b**3 / 12)

    figure = draw("rectangle-neutral-axis", {"n_b": b, "n_h": h, "M_y": m_y, "M_z": m_z})
    assert [stress(end.real, end.imag) for end in neutral_axis(figure)] == pytest.approx([0, 0], abs=1e-9)
    tension = shaded(figure)
    assert all(stress(y, z) > -1e-9 for y, z in tension.exterior.coords)
    points = {sum(dot[1:]) / len(dot[1:]) for dot in paths(figure, lambda style: style.fill == 0) if len(dot) > 4}
    assert len(points) == 3
    assert all(tension.distance(Point(point.real, point.imag)) < 1e-6 for point in points)


@pytest.mark.parametrize(("b", "h", "upper"), [(3, 2, "long"), (2, 2, "long"), (2, 3, "short")])
def test_the_long_and_the_short_side_are_told_apart(b, h, upper):
    figure = draw("rectangle-neutral-axis", {"n_b": b, "n_h": h, "M_y": 1, "M_z": 1})
    assert max(("long", "short"), key=lambda side: label(figure, (Symbol("a", side),)).at.imag) == upper


def test_a_round_bar_bends_about_the_resultant_moment():
    figure = draw("round-neutral-axis", {"M_y": 4, "M_z": 3})
    assert cmath.phase(neutral_axis(figure)[0]) == pytest.approx(math.atan(3 / 4))
    centroid = shaded(figure).centroid
    assert centroid.x < 0 < centroid.y


def test_the_tube_is_stretched_on_the_sides_that_its_forces_push_on():
    # The course notes' example. F_1 acts downwards, and F_2 from the right.
    figure = draw("tube-neutral-axis", {"D": 45, "d": 40, "M_y": 100e3, "M_z": 300e3})
    assert math.degrees(cmath.phase(neutral_axis(figure)[0])) == pytest.approx(-18.435, abs=1e-3)
    centroid = shaded(figure).centroid
    assert 0 < centroid.x < centroid.y
    assert label(figure, ("+", Symbol("σ", "b"))).at.imag > label(figure, ("−", Symbol("σ", "b"))).at.imag


@pytest.mark.parametrize(
    ("sizes", "ends"),
    [
        # Bhavikatti's example, then two worked by hand.
        ((400, 600, 80, 0), ["+208", "+128", "−80", "0"]),
        ((30, 60, 0, 90), ["−240", "−150", "0", "−90"]),
        ((0, 60, 50, 12.5), ["−12,5"] * 4),
    ],
)
def test_the_wall_stresses_end_in_lames_values(sizes, ends):
    figure = draw("wall-stresses", dict(zip(("d_i", "d_o", "p_i", "p_o"), sizes, strict=True)), decimal=",")
    assert [text[0] for text, _, align in figure.labels if align != "center" and isinstance(text[0], str)] == ends


@pytest.mark.parametrize(
    ("d_i", "p_i", "p_o", "shown"), [(30, 9, 0, "i"), (30, 0, 9, "o"), (30, 9, 9, "io"), (0, 9, 9, "o")]
)
def test_only_pressures_that_act_are_shown(d_i, p_i, p_o, shown):
    figure = draw("thick-cylinder", {"d_i": d_i, "d_o": 60, "p_i": p_i, "p_o": p_o})
    assert {text[0].subscript for text, _, _ in figure.labels if text[0].base == "p"} == set(shown)


def test_a_press_fit_is_to_scale():
    hub, _, shaft, _ = faces(draw("press-fit", {"D_F": 60, "D_A": 110, "d_I": 24, "l_F": 70}))
    per_mm = hub.bounds[3] / 55
    assert [side / per_mm for side in hub.bounds] == pytest.approx([0, 30, 70, 55])
    assert [side / per_mm for side in shaft.bounds[1::2]] == pytest.approx([12, 30])


@pytest.mark.parametrize(("ei", "sign"), [(43, ()), (25, (" = 0",)), (17, (" < 0",))])
def test_the_zones_are_to_scale_and_a_transition_fit_says_so(ei, sign):
    figure = draw("tolerance-zones", {"ES": 0.025, "ei": ei / 1000, "es": (ei + 16) / 1000})
    hole, shaft = faces(figure)
    assert [25 * side / height(hole) for side in shaft.bounds[1::2]] == pytest.approx([ei, ei + 16])
    assert (Symbol("U", "min"), *sign) in [text for text, _, _ in figure.labels]


@pytest.mark.parametrize(
    ("least", "most", "shafts"),
    [(0.02418, 0.14296, ["t6", "u6", "x6"]), (0.036, 0.106, ["t6", "u6"]), (0.0361, 0.1059, [])],
)
def test_the_shafts_within_the_window_are_underlined(least, most, shafts):
    # At 60 mm, H7 reaches 30 µm; t6 is 66 to 85, u6 is 87 to 106 and x6 is 122 to 141.
    figure = draw("fit-window", {"D_F": 60, "hole": "H7", "shaft_grade": 6.0, "U_min": least, "U_max": most})
    lines = [path for path in paths(figure, lambda style: style == OUTLINE) if path[0].imag < 0]
    names = [(text[0], at.real) for text, at, _ in figure.labels if at.imag < -2]
    assert [name for name, x in names if any(start.real < x < end.real for start, end in lines)] == shafts


@pytest.mark.parametrize("name", ["clamp-moments-round", "clamp-moments-rectangle"])
def test_a_cantilever_s_moments_start_at_the_middle_of_the_clamp(name):
    shapes = draw(name, SIDES[1]).shapes
    [wall] = [Polygon([(at.real, at.imag) for at in paths[0]]) for style, paths in shapes if style.fill == LIGHT]
    tails = [path[0] for style, paths in shapes if style == OUTLINE for path in paths]
    assert tails == pytest.approx([complex(wall.centroid.x, wall.centroid.y)] * 3)
