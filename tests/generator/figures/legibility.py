"""What every drawing must satisfy. A test file lists sample values for its drawings and checks them with these."""

import itertools
import random
import re

from shapely import LineString, MultiLineString, Polygon, box

from generator.figures.drawers import CodedDrawing, DataDrawer, Scene
from generator.figures.library import built_in_drawing
from templates.model.maths import Symbol

CLEARANCE = 0.15
GREEK = {"tau": "τ", "sigma": "σ", "phi": "φ", "theta": "θ", "alpha": "α", "beta": "β", "eta": "η", "nu": "ν"}
# Subscripts as they are named, and as wide as a translation makes them.
SUBSCRIPTS = ({}, {"allow": "доп", "f": "pas", "w": "ст", "m": "ср", "inner": "вътр", "short": "kratka"})


def draw(name, values, subscripts=SUBSCRIPTS[0], decimal="."):
    """The drawing is given only what it says it needs, so reading anything else fails."""

    def symbol(name):
        base, _, subscript = name.partition("_")
        return Symbol(GREEK.get(base, base), subscripts.get(subscript, subscript.replace("_", ",")))

    def say(label):
        pieces = re.split(r"\{(\w+)\}", label)
        return [symbol(piece) if place % 2 else piece for place, piece in enumerate(pieces) if piece]

    drawing = built_in_drawing(name)
    if isinstance(drawing, CodedDrawing):
        read = [*drawing.needs, *(need for need in drawing.optional if need in values)]
        return drawing.draw(Scene({need: values[need] for need in read}, symbol, decimal))
    return DataDrawer(drawing.definition, str, decimal).draw({need: values[need] for need in drawing.needs}, say)


def spread(valid=lambda values: True, count=25, **ranges):
    """Every corner of the ranges, then `count` seeded draws inside them, without the invalid ones."""
    chance = random.Random(1)
    corners = [dict(zip(ranges, corner, strict=True)) for corner in itertools.product(*ranges.values())]
    inside = [{name: chance.uniform(*ends) for name, ends in ranges.items()} for _ in range(count)]
    return [values for values in corners + inside if valid(values)]


def label_box(label):
    low, high = label.corners()
    return box(low.real, low.imag, high.real, high.imag)


def faults(figure):
    """Labels that touch a line (even a covered one), an arrowhead or each other, and anything beyond the edge."""
    low = figure.corner
    page = box(low.real, low.imag, low.real + figure.width, low.imag + figure.height)
    boxes = [(label.text, label_box(label)) for label in figure.labels]
    found = [f"{text} is cut off" for text, area in boxes if not page.contains(area)]
    for style, paths in figure.shapes:
        lines = [[(point.real, point.imag) for point in path] for path in paths]
        ink = MultiLineString(lines)
        if not page.contains(ink) or page.exterior.distance(ink) < style.width / 2:
            found.append(f"a line in {style} is cut off")
        for text, area in boxes:
            on_black = style.fill == 0 and any(Polygon(line).contains(area) for line in lines)
            if on_black or ink.distance(area) < style.width / 2 + CLEARANCE:
                near = min(map(LineString, lines), key=area.distance)
                found.append(f"{text} touches a line in {style} within {[round(end, 1) for end in near.bounds]}")
    for (one, first), (other, second) in itertools.combinations(boxes, 2):
        if first.distance(second) < CLEARANCE:
            found.append(f"{one} touches {other}")
    return found


def sample_faults(name, samples, wordings=SUBSCRIPTS):
    """The faults of a drawing in each sample and wording, each with its sample."""
    return [(fault, values) for values in samples for words in wordings for fault in faults(draw(name, values, words))]


def size(name, samples, wordings=SUBSCRIPTS):
    """The largest width and height that a drawing takes."""
    figures = [draw(name, values, words) for values in samples for words in wordings]
    return max(figure.width for figure in figures), max(figure.height for figure in figures)


def assert_fit_side_by_side(names, samples):
    widths, heights = zip(*(size(name, samples[name]) for name in names), strict=True)
    assert sum(widths) <= 160 and max(heights) <= 56, (widths, heights)


def assert_legible_within(name, rows, width, height):
    """Each row holds values in the order of the drawing's needs."""
    for values in rows:
        figure = draw(name, dict(zip(built_in_drawing(name).needs, values, strict=True)))
        assert faults(figure) == [], (values, faults(figure))
        assert figure.width < width and figure.height < height, (values, figure.width, figure.height)


def faces(figure):
    """Each filled shape but the arrowheads, without its holes."""
    rings = [
        [[(point.real, point.imag) for point in path] for path in paths] for style, paths in figure.shapes if style.fill
    ]
    return [Polygon(outline, holes) for outline, *holes in rings]
