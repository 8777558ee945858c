"""Sloping members, their dimensions and angles, and rings, measured on paper with shapely."""

import cmath
import math

import pytest
from shapely import LineString, MultiLineString, Point, Polygon

from generator.figures.kit.canvas import SOLID, THIN
from tests.generator.figures.legibility import faces, faults, label_box
from tests.generator.figures.test_own_figures import draw_small, labels

RING = '{ circle = 0, radius = "L", fill = "hatched" }, { circle = 0, radius = "0.98*L", fill = "white" }'
MEMBERS = ['{ beam = [0, "L"] }', '{ bar = [0, "L"], size = "L/8" }']
MEMBERS += ['{ rectangle = [[0, "-L/16"], ["L", "L/16"]], fill = "light" }']


@pytest.fixture
def draw(tmp_path):
    def figure(*items):
        [drawn] = draw_small(tmp_path, f"draw = [{', '.join(items)}]")
        assert faults(drawn) == []
        return drawn

    return figure


def turned(item, degrees):
    return item.replace(" }", f', turn = "{degrees} deg" }}')


def paths(figure, style):
    return [path for one, listed in figure.shapes if one == style for path in listed]


def pairs(path):
    return [(point.real, point.imag) for point in path]


def tips(figure):
    return [head[0] for head in paths(figure, SOLID)]


def label(figure, text):
    return label_box(figure.labels[labels(figure).index(text)])


@pytest.mark.parametrize("degrees", [8, 20, 45, 75, 120, 200, -15])
@pytest.mark.parametrize("side", ["above", "below"])
def test_sloping_dimensions_have_rows_and_labels_beside_their_middles(draw, degrees, side):
    short, long = (f'{{ dimension = [0, "{to}"], side = "{side}", label = "{to} = 2 m" }}' for to in ("L/2", "L"))
    figure = draw(*(turned(item, degrees) for item in (MEMBERS[1], long, short)))
    ends, [bar] = tips(figure), faces(figure)
    lines = [LineString(pairs(ends[:2])), LineString(pairs(ends[2:]))]
    assert lines[0].distance(lines[1]) > 4 and lines[0].distance(bar) > 3
    for line, text in zip(lines, ("L/2 = 2 m", "L = 2 m"), strict=True):
        assert line.project(label(figure, text).centroid, normalized=True) == pytest.approx(0.5, abs=0.01)
        assert line.distance(label(figure, text)) < 1


@pytest.mark.parametrize("member", MEMBERS)
@pytest.mark.parametrize("degrees", [0, 30, -50, 70])
@pytest.mark.parametrize("wall", ['{ clamp = 0, side = "left" }', '{ wall = [[0, "L/3"], [0, "-L/3"]] }'])
def test_a_member_is_cut_flush_with_its_wall(draw, member, degrees, wall):
    figure = draw(turned(member, degrees), wall)
    [body], [face] = (
        faces(figure),
        [path for style, (path, *_) in figure.shapes if style.width == 0.5 and not style.fill],
    )
    assert body.bounds[0] == pytest.approx(face[0].real)
    assert sum(LineString(pairs(face)).distance(Point(corner)) < 1e-6 for corner in body.exterior.coords[1:]) == 2


@pytest.mark.parametrize("degrees", [0, 35, 90, 180, 250])
def test_a_clamp_with_no_side_stands_square_behind_its_member(draw, degrees):
    figure = draw(turned(MEMBERS[1], degrees), "{ clamp = 0 }")
    [body], way = faces(figure), cmath.rect(1, math.radians(degrees))
    start = min((complex(*corner) / way).real for corner in body.exterior.coords)
    hatching = [(end / way).real - start for path in paths(figure, THIN) for end in path]
    assert (min(hatching), max(hatching)) == pytest.approx((-2, 0), abs=1e-6)


@pytest.mark.parametrize("member", MEMBERS)
@pytest.mark.parametrize("to", ['"L/2"]', '"L/2"], side = "above"', '["L/3", "L/2"]]', '"L/2"], turn = 0'])
def test_extension_lines_start_at_a_members_face(draw, member, to):
    figure = draw(member, f'{{ dimension = ["L/3", {to} }}')
    [body], thin = faces(figure), MultiLineString([pairs(path) for path in paths(figure, THIN)])
    assert not thin.intersects(body.buffer(-0.05))
    assert thin.distance(body) < 1e-6


@pytest.mark.parametrize("member", MEMBERS)
@pytest.mark.parametrize("degrees", [0, 30])
def test_points_in_a_loaded_member_are_labelled_at_its_face(draw, member, degrees):
    places = {"A": 0, "B": 0.3, "C": 0.6, "D": 1}
    points = [f'{{ point = "{share}*L", label = "{name}" }}' for name, share in places.items()]
    others = ['{ force = "0.3*L" }', '{ dimension = [0, "0.3*L"] }', '{ dimension = ["0.3*L", "0.6*L"] }']
    figure = draw(*(turned(item, degrees) for item in (member, *points, *others)))
    [body] = faces(figure)
    dots = [path[0] for style, listed in figure.shapes if style.width == 1.2 for path in listed]
    for name, dot in zip(places, dots, strict=True):
        at = Point(dot.real, dot.imag)
        assert not label(figure, name).intersects(body)
        assert label(figure, name).distance(at) < body.exterior.distance(at) + 2.5, name


@pytest.mark.parametrize(("degrees", "heads"), [(2, 2), (8, 2), (-8, 2), (20, 1), (90, 1)])
def test_a_narrow_angle_has_its_arrows_outside_and_its_label_near(draw, degrees, heads):
    figure = draw(f'{{ angle = 0, from = 0, to = "{degrees} deg", label = "{{alpha}}" }}')
    assert [math.degrees(cmath.phase(tip)) for tip in tips(figure)] == pytest.approx([degrees, 0][:heads])
    assert label(figure, "α").distance(Point(pairs(tips(figure))[0])) < 6


def test_an_angle_between_members_is_drawn_between_their_faces(draw):
    figure = draw('{ angle = 0, from = 0, to = "25 deg" }', MEMBERS[0], turned(MEMBERS[0], 25))
    [arc], [tip] = paths(figure, THIN), tips(figure)
    level, sloping = faces(figure)
    assert abs(tip - arc[0]) > 5.5
    assert level.exterior.distance(Point(pairs(arc)[0])) < 1e-6
    assert sloping.exterior.distance(Point(tip.real, tip.imag)) < 1e-6


def test_an_angle_takes_a_radius(draw):
    figure = draw('{ line = [0, "L"], style = "medium" }', '{ angle = 0, from = 0, to = "20 deg", radius = "0.75*L" }')
    [(start, end)] = figure.shapes[0].paths
    assert abs(tips(figure)[0] - start) == pytest.approx(0.75 * abs(end - start))


@pytest.mark.parametrize("size", ["2*L", "1.96*L"])
def test_a_diameters_heads_are_neither_covered_nor_in_the_wall_of_a_thin_ring(draw, size):
    figure = draw(f'{{ diameter = 0, size = "{size}", label = "{{d}}" }}', RING)
    outer, bore = faces(figure)
    order = [style.fill for style, _ in figure.shapes if style.fill is not None]
    assert order == [1, 1, 0]
    assert [Polygon(pairs(head)).intersection(outer - bore).area < 0.01 for head in paths(figure, SOLID)] == [True] * 2


@pytest.mark.parametrize("upright", [True, False])
def test_a_ring_does_not_grow_into_the_room_of_its_diagram(draw, upright):
    plotted = '"y/L", upright = true' if upright else '"x/L"'
    left, _, right, _ = faces(draw(RING, f'{{ diagram = {plotted}, from = "-L", to = "L" }}'))[0].bounds
    assert right - left == pytest.approx(36, abs=0.1)
