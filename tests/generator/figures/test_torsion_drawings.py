import math
from functools import reduce

import pytest
from shapely import Polygon

from generator.compose.composer import Composer
from generator.figures.kit.canvas import DIMENSION_HEAD
from generator.figures.library import built_in_drawing
from reference.errors import Refusal
from reference.tables.saint_venant import series_side_stress
from tests.exams import question
from tests.generator.figures.legibility import (
    assert_fit_side_by_side,
    assert_legible_within,
    draw,
    faces,
    sample_faults,
    size,
    spread,
)

OPEN = spread(h=(80, 400), b=(40, 180), t_f=(5, 24), t_w=(3.5, 16)) + [
    dict(zip(("h", "b", "t_f", "t_w"), sizes, strict=True))
    for sizes in [(80, 42, 5.9, 3.9), (400, 155, 21.6, 14.4), (50, 38, 7, 5), (300, 100, 16, 10)]
]
TRIANGLES = [
    {"B": 100, "H": sample["H"], "t": sample["wall"] * min(100, sample["H"])}
    for sample in spread(H=(60, 160), wall=(1.5 / 160, 1 / 8))
]
RECTANGLES = spread(h=(20, 120), b=(20, 20))
CUTS = [f"{shape}-cut-{cut}" for shape in "iu" for cut in ("mid-line", "clear-web", "full-web")]
SKETCHES = ["shaft-couple", "twisted-tube", "i-beam-lever", "triangular-tube-couple", "twisted-bar"]
SAMPLES = {
    **{name: [{}] for name in [*SKETCHES, "lever-rotation"]},
    **dict.fromkeys(["i-section", "u-section", *CUTS], OPEN),
    **dict.fromkeys(["solid-and-tube", "shaft-stress"], spread(k=(1.05, 2))),
    **dict.fromkeys(["hollow-section", "hollow-stress"], spread(alpha=(0.4, 0.9))),
    **dict.fromkeys(["triangular-section", "triangular-mid-line"], TRIANGLES),
    **dict.fromkeys(["rectangle-section", "rectangle-stress"], RECTANGLES),
    "channel-loads": [{}, *spread(L_1=(100, 2000), L_2=(100, 2000))],
    "channel-torque-diagram": spread(n=(1.2, 6), L_1=(100, 2000), L_2=(100, 2000)),
}
# Far outside the families' ranges, but a lecturer may fix them.
UNUSUAL = {
    ("h", "b", "t_f", "t_w"): [(2000, 20, 1, 1), (20, 2000, 9.9, 1990), (100, 100, 49, 99), (0.3, 0.2, 0.001, 0.001)],
    ("k",): [(1.0001,), (50,)],
    ("alpha",): [(0,), (0.01,), (0.999,)],
    ("B", "H", "t"): [(1000, 20, 2), (20, 1000, 2), (100, 100, 30), (100, 100, 0.01)],
    ("h", "b"): [(5000, 1), (10, 30)],
    ("n", "L_1", "L_2"): [(0.01, 1, 5000), (0.5, 500, 500), (1, 5000, 1), (1000, 300, 300)],
}
STATEMENTS = [
    ("shaft-couple", "solid-and-tube"),
    ("twisted-tube", "hollow-section"),
    ("channel-loads", "u-section"),
    ("i-beam-lever", "i-section"),
    ("triangular-tube-couple", "triangular-section"),
    ("twisted-bar", "rectangle-section"),
]


@pytest.mark.parametrize("name", SAMPLES)
def test_no_label_touches_anything_and_nothing_is_cut_off(name):
    assert sample_faults(name, SAMPLES[name]) == []


@pytest.mark.parametrize("name", [name for name in SAMPLES if built_in_drawing(name).needs])
def test_unusual_sizes_stay_legible_and_on_the_page(name):
    assert_legible_within(name, UNUSUAL[built_in_drawing(name).needs], width=120, height=70)


@pytest.mark.parametrize("names", STATEMENTS, ids="+".join)
def test_the_figures_of_a_statement_fit_side_by_side(names):
    assert_fit_side_by_side(names, SAMPLES)


@pytest.mark.parametrize("name", CUTS)
def test_three_cuts_fit_in_a_row(name):
    width, height = size(name, SAMPLES[name])
    assert width <= 50
    assert height <= 42


@pytest.mark.parametrize(
    ("name", "values", "height", "area"),
    [
        ("i-section", {"h": 145, "b": 68, "t_f": 13, "t_w": 11}, 145, 2 * 68 * 13 + 119 * 11),
        ("u-section", {"h": 200, "b": 75, "t_f": 11.5, "t_w": 8.5}, 200, 2 * 75 * 11.5 + 177 * 8.5),
        ("hollow-section", {"alpha": 0.6}, 2, math.pi * (1 - 0.6**2)),
        # Sides of 120, 100 and 100 have an inradius of 30, so a wall of 6 leaves a bore 0.8 times the size.
        ("triangular-section", {"B": 120, "H": 80, "t": 6}, 80, 4800 * (1 - 0.8**2)),
        ("rectangle-section", {"h": 60, "b": 25}, 60, 1500),
    ],
)
def test_sections_are_to_scale(name, values, height, area):
    # A drawing in data paints its hole over the face.
    face = reduce(Polygon.difference, faces(draw(name, values)))
    _, bottom, _, top = face.bounds
    assert face.area * (height / (top - bottom)) ** 2 == pytest.approx(area, rel=1e-3)


@pytest.mark.parametrize(
    ("lengths", "share"),
    [({"L_1": 300.0, "L_2": 900.0}, 0.25), ({"L_1": 1200.0, "L_2": 300.0}, 0.8), ({}, 0.5), ({"L_1": 300.0}, 0.5)],
)
def test_the_channel_s_segments_are_in_proportion_where_a_family_has_both_lengths(lengths, share):
    [figure] = illustrated("channel-loads", lengths)
    heads = [path[0].real for style, paths in figure.shapes if style.fill == 0 for path in paths if is_dimension(path)]
    clamp, station, _, end = sorted(heads)
    assert (station - clamp) / (end - clamp) == pytest.approx(share, abs=0.011)


@pytest.mark.parametrize(
    ("name", "values"), [("solid-and-tube", {"k": 0.0}), ("rectangle-section", {"h": 0.0, "b": 0.0})]
)
def test_a_drawing_in_data_is_refused_by_its_values_and_not_by_an_item(name, values):
    with pytest.raises(Refusal, match=r"can't be drawn for [kh] = 0"):
        illustrated(name, values)


def test_a_choice_in_place_of_a_size_is_refused():
    with pytest.raises(Refusal, match="i-cut-mid-line: it needs a number, and h is a choice"):
        illustrated("i-cut-mid-line", OPEN[0] | {"h": "tall"})


def illustrated(name, values):
    composer = Composer(question("shaft-sizing"))
    return composer.illustrator.figures([name], values, composer.text)


def is_dimension(head):
    return abs(head[1] - head[0]) == pytest.approx(abs(DIMENSION_HEAD))


@pytest.mark.parametrize("n", [0.5, 1.5, 4])
def test_the_torque_diagram_has_the_signs_and_proportions_of_the_internal_torque(n):
    _wall, _bar, clamped, free = faces(draw("channel-torque-diagram", {"n": n, "L_1": 600, "L_2": 400}))
    axis = free.bounds[3]
    assert (clamped.centroid.y - axis) / (axis - free.centroid.y) == pytest.approx(n - 1)
    assert clamped.area / free.area == pytest.approx(abs(n - 1) * 600 / 400)


@pytest.mark.parametrize(("ratio", "gamma"), [(1, 1), (1.5, 0.859), (2, 0.795), (3, 0.753), (4, 0.745)])
def test_the_stress_round_a_rectangle_peaks_as_in_the_textbook_table_and_vanishes_at_the_corners(ratio, gamma):
    peak = series_side_stress(ratio, 0)
    assert series_side_stress(1 / ratio, 0) / peak == pytest.approx(gamma, abs=1e-3)
    # The series is cut short where the rest is thinner than a line.
    corners = [series_side_stress(side, 1) / peak for side in (ratio, 1 / ratio)]
    assert corners == pytest.approx([0, 0], abs=0.02)
