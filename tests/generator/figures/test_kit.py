import math

import pytest
from shapely import LineString, Point, Polygon

from generator.figures.drawers import Scene
from generator.figures.kit.canvas import MID, SOLID, THIN, WHITE, Canvas
from generator.figures.kit.outlines import RIGHT, UP, circle, hatching, polygon, rectangle
from generator.figures.kit.pictorial import axonometric, bar
from templates.model.figure import Figure
from templates.model.maths import Symbol
from tests.generator.figures.legibility import faults


def pairs(path):
    return [(point.real, point.imag) for point in path]


def grey_at(figure, point):
    covering = [
        style.fill
        for style, paths in figure.shapes
        if style.fill is not None and Polygon(pairs(paths[0])).contains(Point(point.real, point.imag))
    ]
    return covering[-1]


@pytest.mark.parametrize("degrees", [0, 45, 90, 155])
def test_hatching_covers_a_face_evenly_and_leaves_its_hole(degrees):
    outline, hole = rectangle(-20.05, -10.05, 20.05, 10.05), circle(3, 6)
    face = Polygon(pairs(outline), [pairs(hole)])
    lines = [LineString(pairs(line)) for line in hatching([outline, hole], degrees, 0.1)]
    assert all(map(face.buffer(1e-6).contains, lines))
    assert 0.1 * sum(line.length for line in lines) == pytest.approx(40.1 * 20.1 - 36 * math.pi, rel=0.003)


@pytest.mark.parametrize(("span", "inside"), [(30, True), (2, False)])
def test_a_dimension_points_at_its_ends_from_inside_where_there_is_room(span, inside):
    canvas = Canvas()
    canvas.dimension(Symbol("t", "w"), 0, span, 6 * UP)
    figure = canvas.figure()
    [heads] = [paths for style, paths in figure.shapes if style == SOLID]
    assert [head[0] for head in heads] == [6j, span + 6j]
    assert [0 < head[1].real < span for head in heads] == [inside, inside]
    assert faults(figure) == []


@pytest.mark.parametrize("length", [8, 17.3, 40, 123])
def test_a_centre_line_has_a_long_dash_at_each_end_and_in_the_middle(length):
    canvas = Canvas()
    canvas.centre_line(0, length)
    [(style, [(start, end)])] = canvas.figure().shapes
    dash, period = style.dashes[0], sum(style.dashes)
    assert abs(end - start) % period == pytest.approx(dash, abs=0.15)
    assert abs(end - start) / 2 % period == pytest.approx(dash / 2, abs=0.15)


def test_the_near_faces_of_a_beam_hide_the_far_ones():
    view, canvas = axonometric(40, 19), Canvas()
    upper = [1 + 8j, 6 + 8j, 6 + 10j, -6 + 10j, -6 + 8j, -1 + 8j]
    bar(canvas, view, polygon(*upper, *[corner.conjugate() for corner in reversed(upper)]), 0, 60)
    figure = canvas.figure()
    # The web hides the far half of the lower flange, and the upper flange hides the top of the web.
    assert grey_at(figure, view.at(10, 4 - 8j)) == MID
    assert grey_at(figure, view.at(30, -3 - 8j)) == WHITE
    assert grey_at(figure, view.at(30, -5 + 10j)) == WHITE


def test_the_overlap_check_finds_each_kind_of_fault():
    canvas = Canvas()
    canvas.draw(THIN, (0, 20))
    canvas.label("on", 5 - 2j, UP)
    canvas.label("one", 10j, RIGHT)
    canvas.label("two", 1 + 11j, RIGHT)
    figure = canvas.figure()
    line, label = faults(figure)
    assert line.startswith("('on',) touches a line")
    assert label == "('one',) touches ('two',)"
    cropped = faults(Figure(figure.corner, 15, 12, figure.shapes, figure.labels))
    assert "('two',) is cut off" in cropped
    assert f"a line in {THIN} is cut off" in cropped


def test_a_choice_is_not_taken_for_a_size():
    with pytest.raises(TypeError, match="fit is a choice"):
        Scene({"fit": "H7/s6"}, Symbol, ".").number("fit")
