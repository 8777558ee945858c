"""Lines, bodies, points, curves and axes."""

import math

from generator.figures.drawn.evaluation import EvaluatedItem
from generator.figures.drawn.layout import BEAM_HALF, FigureLayout, along, bounds
from generator.figures.kit import symbols
from generator.figures.kit.canvas import (
    CENTRE,
    DARK,
    DIMENSION_HEAD,
    HIDDEN,
    LIGHT,
    LOAD_HEAD,
    MEDIUM,
    MID,
    OUTLINE,
    SMALL_HEAD,
    THIN,
    WHITE,
    wall_edge,
)
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, arc, circle, polygon, unit
from generator.figures.kit.placing import LabelSpot, around
from templates.model.figure import Path, Point, Style

_STYLES = {"thick": OUTLINE, "medium": MEDIUM, "thin": THIN, "dashed": HIDDEN, "centre": CENTRE}
_STYLES |= {"thick-centre": Style(0.4, (3.2, 0.8, 0.5, 0.8)), "none": Style(0)}
_HEADS = {"small": SMALL_HEAD, "medium": DIMENSION_HEAD, "large": LOAD_HEAD}
GREYS = {"white": WHITE, "light": LIGHT, "grey": MID, "dark": DARK, "black": 0.0}
_HATCHES = {"hatched": 45, "back-hatched": 135}
_FILLS = {"section": "hatched", "bar": "light"}


def _style(layout: FigureLayout, item: EvaluatedItem, default: Style = OUTLINE) -> Style:
    if "thickness" in item.numbers:
        default = wall_edge(item.numbers["thickness"] * layout.scale[0])
    return _STYLES.get(item.settings.style or "", default)


def _beside(layout: FigureLayout, item: EvaluatedItem, path: Path, gap: float = 1.0) -> None:
    """Add an item's label near the middle of its line, or off the end that `side` points to."""
    if not item.caption:
        return
    if len(path) == 2:
        path = tuple(path[0] + (path[1] - path[0]) * step / 8 for step in range(9))
    run = unit(path[-1] - path[0])
    side = item.side(run * (1j if run.real >= 0 else -1j))
    if abs(along(run, side)) > 0.9:
        layout.note(item.caption, path[-1] if along(run, side) > 0 else path[0], side)
        return
    places = [path[round((len(path) - 1) * share)] for share in (0.5, 0.65, 0.35, 0.8, 0.2)]
    ways = (side, side * (1 - 1j), side * (1 + 1j), -side)
    layout.note(item.caption, places[0], side, [LabelSpot(at, way, gap) for way in ways for at in places])


def line(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `line` item."""
    layout.canvas.draw(_style(layout, item), path := tuple(layout.points(item)))
    _beside(layout, item, path)


def arrow(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw an `arrow` item, with its label at the tip."""
    _draw_arrow(layout, item, path := tuple(layout.points(item)))
    layout.note(item.caption, path[-1], item.side(unit(path[-1] - path[-2])))


def _draw_arrow(layout: FigureLayout, item: EvaluatedItem, path: Path) -> None:
    if item.settings.head == "double":
        symbols.moment(layout.canvas, path[0], path[-1])
    else:
        layout.canvas.arrow(path, _style(layout, item, THIN), _HEADS[item.settings.head or "medium"])


def centre_line(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `centre_line` item, with its label at one end."""
    a, b = layout.points(item)
    layout.canvas.centre_line(a, b)
    if item.caption:
        side = item.side(unit(b - a))
        layout.note(item.caption, b + 2.2 * unit(b - a) if along(b - a, side) >= 0 else a - 2.2 * unit(b - a), side)


def beam(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `beam` item, which has a fixed thickness on paper."""
    a, b = layout.points(item)
    layout.canvas.body(polygon(*layout.outline(item)), fill=LIGHT)
    _beside(layout, item, (a, b), BEAM_HALF + 1)


def body(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `polygon`, `section`, `rectangle`, `bar` or `circle` item. Its label is tried inside it first."""
    settings, holes = item.settings, []
    if item.kind == "circle":
        [centre], radius = layout.points(item), layout.radius(item)
        wall = min(map(abs, layout.ring_walls(centre, radius)), default=math.inf)
        if 0 < (bore := item.numbers.get("bore", 0) * layout.scale[0]) < radius:
            holes, wall = [circle(centre, bore)], radius - bore
        outline, style = circle(centre, radius), _style(layout, item, wall_edge(wall))
    else:
        outline, style = polygon(*layout.outline(item)), _style(layout, item)
    fill = item.settings.fill or _FILLS.get(item.kind, "none")
    if fill in _HATCHES:
        degrees = math.degrees(item.numbers["hatch"]) if "hatch" in item.numbers else _HATCHES[fill]
        layout.canvas.section(outline, *holes, degrees=degrees, spacing=settings.spacing, edge=style)
    elif fill in GREYS:
        layout.canvas.body(outline, *holes, fill=GREYS[fill], edge=style)
    else:
        layout.canvas.draw(style, outline, *holes)
    if not item.caption:
        return
    low, high = bounds(outline)
    middle, half, side = (low + high) / 2, (high - low) / 2, item.side(UP)
    edge = middle + complex(side.real * half.real, side.imag * half.imag)
    inside = [] if item.settings.side not in (None, "on") else [LabelSpot(middle, 0)]
    shifted = [LabelSpot(edge + side * 1j * way, side, 1) for way in (0, 3, -3, 6, -6)]
    layout.note(item.caption, edge, side, [*inside, *shifted])


def circular_arc(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw an `arc` item, which is an arrow if it has a `head`."""
    [centre] = layout.points(item)
    path = arc(centre, layout.radius(item), *item.sweep)
    if item.settings.head:
        _draw_arrow(layout, item, path)
    else:
        layout.canvas.draw(_style(layout, item), path)
    layout.note(item.caption, middle := path[len(path) // 2], item.side(unit(middle - centre)))


def point(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `point` item, and its guides to the axes."""
    [at], origin = layout.points(item), layout.origin
    if item.settings.guides:
        feet = complex(at.real, origin.imag), complex(origin.real, at.imag)
        layout.canvas.draw(HIDDEN, *[(at, foot) for foot in feet if abs(at - foot) > 0.5])
    layout.canvas.dot(at, 0.6)
    layout.note(item.caption, at, item.side(unit(UP + RIGHT)))


def note(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Write a `note` item, which is a label alone."""
    [at], side = layout.points(item), item.side(UP)
    if item.settings.offset:
        layout.canvas.label(item.caption, at, item.offset, gap=abs(item.offset))
        return
    on = [LabelSpot(at, 0)] if item.settings.side in (None, "on") else []
    layout.note(item.caption, at, side, [*on, *layout.around(item.caption, at, side)])


def leader(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `leader` item, which is a label at the end of a line."""
    [at] = layout.points(item)
    if item.settings.offset:
        layout.canvas.leader(item.caption, at, at + item.offset, dot=not item.settings.pointer)
    else:
        layout.canvas.dot(at)
        layout.note(item.caption, at, item.side(RIGHT), [])


def curve(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `curve` item in the figure's own coordinates."""
    assert item.plot
    layout.canvas.draw(_style(layout, item), path := tuple(layout.at(complex(*sample)) for sample in item.plot.samples))
    _beside(layout, item, path)


def axes(layout: FigureLayout, item: EvaluatedItem, held: list[Point]) -> None:
    """Draw the x and y axes of an `axes` item, from its origin to just past `held`, the figure's points on paper."""
    [origin], (low, high) = layout.points(item), bounds(held)
    for caption, way, other in zip(item.captions, (RIGHT, UP), (DOWN, LEFT), strict=True):
        back = along(origin - low, way)
        start, tip = origin - way * (back + 2.5 if back > 0.1 else 0), origin + way * (along(high - origin, way) + 7)
        if caption:
            layout.canvas.arrow((start, tip), THIN, DIMENSION_HEAD)
            layout.note(caption, tip, way, [LabelSpot(tip, way), LabelSpot(tip, other, 1.2), *around(tip, way)])
