"""Lines, bodies, points, curves and axes."""

import math

from generator.figures.drawn.sheet import BEAM_HALF, Sheet, along, bounds
from generator.figures.drawn.worked import Worked
from generator.figures.kit import vectors
from generator.figures.kit.board import (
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
from generator.figures.kit.placing import Spot, around
from templates.model.figure import Path, Point, Style

_STYLES = {"thick": OUTLINE, "medium": MEDIUM, "thin": THIN, "dashed": HIDDEN, "centre": CENTRE}
_STYLES |= {"thick-centre": Style(0.4, (3.2, 0.8, 0.5, 0.8)), "none": Style(0)}
_HEADS = {"small": SMALL_HEAD, "medium": DIMENSION_HEAD, "large": LOAD_HEAD}
GREYS = {"white": WHITE, "light": LIGHT, "grey": MID, "dark": DARK, "black": 0.0}
_HATCHES = {"hatched": 45, "back-hatched": 135}
_FILLS = {"section": "hatched", "bar": "light"}


def _style(sheet: Sheet, item: Worked, default: Style = OUTLINE) -> Style:
    if "thickness" in item.numbers:
        default = wall_edge(item.numbers["thickness"] * sheet.scale[0])
    return _STYLES.get(item.settings.style or "", default)


def _beside(sheet: Sheet, item: Worked, path: Path, gap: float = 1.0) -> None:
    """A label near the middle of a line, or off the end that `side` points to."""
    if not item.caption:
        return
    if len(path) == 2:
        path = tuple(path[0] + (path[1] - path[0]) * step / 8 for step in range(9))
    run = unit(path[-1] - path[0])
    side = item.side(run * (1j if run.real >= 0 else -1j))
    if abs(along(run, side)) > 0.9:
        sheet.note(item.caption, path[-1] if along(run, side) > 0 else path[0], side)
        return
    places = [path[round((len(path) - 1) * share)] for share in (0.5, 0.65, 0.35, 0.8, 0.2)]
    ways = (side, side * (1 - 1j), side * (1 + 1j), -side)
    sheet.note(item.caption, places[0], side, [Spot(at, way, gap) for way in ways for at in places])


def line(sheet: Sheet, item: Worked) -> None:
    sheet.board.draw(_style(sheet, item), path := tuple(sheet.points(item)))
    _beside(sheet, item, path)


def arrow(sheet: Sheet, item: Worked) -> None:
    _draw_arrow(sheet, item, path := tuple(sheet.points(item)))
    sheet.note(item.caption, path[-1], item.side(unit(path[-1] - path[-2])))


def _draw_arrow(sheet: Sheet, item: Worked, path: Path) -> None:
    if item.settings.head == "double":
        vectors.moment(sheet.board, path[0], path[-1])
    else:
        sheet.board.arrow(path, _style(sheet, item, THIN), _HEADS[item.settings.head or "medium"])


def centre_line(sheet: Sheet, item: Worked) -> None:
    a, b = sheet.points(item)
    sheet.board.centre_line(a, b)
    if item.caption:
        side = item.side(unit(b - a))
        sheet.note(item.caption, b + 2.2 * unit(b - a) if along(b - a, side) >= 0 else a - 2.2 * unit(b - a), side)


def beam(sheet: Sheet, item: Worked) -> None:
    a, b = sheet.points(item)
    sheet.board.body(polygon(*sheet.outline(item)), fill=LIGHT)
    _beside(sheet, item, (a, b), BEAM_HALF + 1)


def body(sheet: Sheet, item: Worked) -> None:
    settings, holes = item.settings, []
    if item.kind == "circle":
        [centre], radius = sheet.points(item), sheet.radius(item)
        wall = min(map(abs, sheet.ring_walls(centre, radius)), default=math.inf)
        if 0 < (bore := item.numbers.get("bore", 0) * sheet.scale[0]) < radius:
            holes, wall = [circle(centre, bore)], radius - bore
        outline, style = circle(centre, radius), _style(sheet, item, wall_edge(wall))
    else:
        outline, style = polygon(*sheet.outline(item)), _style(sheet, item)
    fill = item.settings.fill or _FILLS.get(item.kind, "none")
    if fill in _HATCHES:
        degrees = math.degrees(item.numbers["hatch"]) if "hatch" in item.numbers else _HATCHES[fill]
        sheet.board.section(outline, *holes, degrees=degrees, spacing=settings.spacing, edge=style)
    elif fill in GREYS:
        sheet.board.body(outline, *holes, fill=GREYS[fill], edge=style)
    else:
        sheet.board.draw(style, outline, *holes)
    if not item.caption:
        return
    low, high = bounds(outline)
    middle, half, side = (low + high) / 2, (high - low) / 2, item.side(UP)
    edge = middle + complex(side.real * half.real, side.imag * half.imag)
    inside = [] if item.settings.side not in (None, "on") else [Spot(middle, 0)]
    shifted = [Spot(edge + side * 1j * way, side, 1) for way in (0, 3, -3, 6, -6)]
    sheet.note(item.caption, edge, side, [*inside, *shifted])


def circular_arc(sheet: Sheet, item: Worked) -> None:
    [centre] = sheet.points(item)
    path = arc(centre, sheet.radius(item), *item.sweep)
    if item.settings.head:
        _draw_arrow(sheet, item, path)
    else:
        sheet.board.draw(_style(sheet, item), path)
    sheet.note(item.caption, middle := path[len(path) // 2], item.side(unit(middle - centre)))


def point(sheet: Sheet, item: Worked) -> None:
    [at], origin = sheet.points(item), sheet.origin
    if item.settings.guides:
        feet = complex(at.real, origin.imag), complex(origin.real, at.imag)
        sheet.board.draw(HIDDEN, *[(at, foot) for foot in feet if abs(at - foot) > 0.5])
    sheet.board.dot(at, 0.6)
    sheet.note(item.caption, at, item.side(unit(UP + RIGHT)))


def note(sheet: Sheet, item: Worked) -> None:
    [at], side = sheet.points(item), item.side(UP)
    if item.settings.offset:
        sheet.board.label(item.caption, at, item.offset, gap=abs(item.offset))
        return
    on = [Spot(at, 0)] if item.settings.side in (None, "on") else []
    sheet.note(item.caption, at, side, [*on, *sheet.around(item.caption, at, side)])


def leader(sheet: Sheet, item: Worked) -> None:
    [at] = sheet.points(item)
    if item.settings.offset:
        sheet.board.leader(item.caption, at, at + item.offset, dot=not item.settings.pointer)
    else:
        sheet.board.dot(at)
        sheet.note(item.caption, at, item.side(RIGHT), [])


def curve(sheet: Sheet, item: Worked) -> None:
    assert item.plot
    sheet.board.draw(_style(sheet, item), path := tuple(sheet.at(complex(*sample)) for sample in item.plot.samples))
    _beside(sheet, item, path)


def axes(sheet: Sheet, item: Worked, held: list[Point]) -> None:
    """Through the origin, and a little past all that the figure holds."""
    [origin], (low, high) = sheet.points(item), bounds(held)
    for caption, way, other in zip(item.captions, (RIGHT, UP), (DOWN, LEFT), strict=True):
        back = along(origin - low, way)
        start, tip = origin - way * (back + 2.5 if back > 0.1 else 0), origin + way * (along(high - origin, way) + 7)
        if caption:
            sheet.board.arrow((start, tip), THIN, DIMENSION_HEAD)
            sheet.note(caption, tip, way, [Spot(tip, way), Spot(tip, other, 1.2), *around(tip, way)])
