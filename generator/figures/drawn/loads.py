"""Supports and loads, which have the same size on paper whatever the scale."""

import math

from generator.figures.drawn.evaluation import EvaluatedItem
from generator.figures.drawn.layout import FigureLayout, along, bounds
from generator.figures.drawn.members import cut_to, end_at
from generator.figures.kit import symbols
from generator.figures.kit.canvas import MEDIUM, SMALL_HEAD, THIN
from generator.figures.kit.outlines import DOWN, RIGHT, UP, arc, unit
from generator.figures.kit.placing import LabelSpot, around
from generator.figures.kit.symbols import SUPPORT_DEPTH, SUPPORT_HALF_WIDTH, WALL_DEPTH

_FORCE = 12.0
_LOAD = 6.0
_LOAD_SPACING = 3.6
_MOMENT_RADIUS = 5.0


def wall(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `wall` item."""
    a, b = layout.points(item)
    side = unit(b - a) * -1j
    side = side if along(item.side(side), side) >= 0 else -side
    symbols.wall(layout.canvas, a, b, side)
    layout.note(item.caption, (a + b) / 2 + side * WALL_DEPTH, side)


def clamp(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `clamp` item, as a wall that is wider than what it holds."""
    [at], side = layout.points(item), layout.wall_side(item)
    run = side * 1j
    cut = [cut_to(end, at - run, at + run) for end in layout.ends_at(at)]
    held = [abs(along(end[1] - end[0], run)) for end in (end_at(corners, at) for corners in cut) if end]
    half = run * max(max([abs(item.numbers.get("size", 0)) * layout.scale[1], *held]) / 2 + 3, 6)
    symbols.wall(layout.canvas, at - half, at + half, side)
    layout.symbols.append(bounds(at + way * half + side * depth for way in (1, -1) for depth in (0, WALL_DEPTH)))
    layout.note(item.caption, at + side * WALL_DEPTH, side)


def support(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `pin` or a `roller` item."""
    side = item.side(DOWN * item.turn)
    at, across = layout.surface(layout.points(item)[0], side), side * -1j
    symbols.support(layout.canvas, at, side, rolls=item.kind == "roller")
    foot = at + side * SUPPORT_DEPTH
    layout.symbols.append(bounds([at + across * SUPPORT_HALF_WIDTH, foot - across * SUPPORT_HALF_WIDTH]))
    beside = [LabelSpot(at + side * 2.6, way * across, gap) for gap in (3.0, 4.5) for way in (1, -1)]
    layout.note(item.caption, foot, side, [*beside, *around(foot, side)])


def force(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `force` item. A negative sign turns the arrow round where it stands."""
    outwards = item.towards(DOWN) * (1 if item.settings.pull else -1)
    near = layout.surface(layout.points(item)[0], outwards)
    far = near + outwards * _FORCE
    layout.canvas.arrow((near, far) if item.settings.pull != item.is_reversed else (far, near))
    layout.symbols.append(bounds([near, far]))
    across = outwards * (1j if along(outwards * 1j, UP + 0.5 * RIGHT) > 0 else -1j)
    beside = [LabelSpot(far - outwards * back, way * across, 1.4) for back in (2, 5) for way in (1, -1)]
    first = [LabelSpot(far - outwards * 2, side, 1.4)] if (side := item.side(0)) else []
    layout.note(item.caption, far, side or across, [*first, LabelSpot(far, outwards), *beside, *around(far, outwards)])


def moment(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `moment` item, as a bent arrow round a dot."""
    [at] = layout.points(item)
    path = arc(at, _MOMENT_RADIUS, -40, 220)
    layout.canvas.arrow(path[::-1] if item.settings.clockwise != item.is_reversed else path)
    layout.canvas.dot(at)
    layout.note(item.caption, at + (side := item.side(UP)) * _MOMENT_RADIUS, side)


def torque(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `torque` item by the right-hand rule: a double-headed vector, or with a size, an arrow round the shaft."""
    [at], way = layout.points(item), item.towards(RIGHT)
    side = item.side(way * (1j if way.real >= 0 else -1j))
    if "size" not in item.numbers:
        ends = at, at + way * _FORCE
        symbols.moment(layout.canvas, *(ends[::-1] if item.is_reversed else ends))
        layout.note(item.caption, at + way * _FORCE * 0.6 + side * 0.8, side)
        return
    radius = abs(item.numbers["size"]) * layout.scale[1] / 2 + 4.5
    ring = tuple(at + way * complex(2.6 * point.real + 1.3, radius * point.imag) for point in arc(0, 1, 60, 300))
    # The hook at the tail passes behind the shaft. The head stays on the near side, where the ring is nearly straight.
    near = ring[::-1] if item.is_reversed else ring
    layout.canvas.arrow(near[:-9])
    layout.symbols.append(bounds(ring))
    layout.note(item.caption, at + side * radius, side)


def load(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `load` item, as a row of arrows under a line."""
    outwards = -item.towards(DOWN)
    a, b = (layout.surface(end, outwards) for end in layout.points(item))
    first, last = (item.numbers.get(f"heights {end}", 1) for end in (0, 1))
    if not (most := max(abs(first), abs(last))):
        return
    count = max(1, math.ceil(abs(b - a) / _LOAD_SPACING))
    tails = []
    for step in range(count + 1):
        foot, height = a + (b - a) * step / count, _LOAD * (first + (last - first) * step / count) / most
        tails.append(tail := foot + outwards * abs(height))
        if abs(height) > SMALL_HEAD.real + 0.3:
            layout.canvas.arrow((foot, tail) if (height < 0) != item.is_reversed else (tail, foot), THIN, 1.9 + 0.5j)
    layout.canvas.draw(MEDIUM, tuple(tails))
    layout.symbols.append(bounds([a, b, *tails]))
    middle, side = tails[count // 2], item.side(outwards)
    nearest = sorted(tails, key=lambda tail: abs(tail - (tails[0] + tails[-1]) / 2))
    ends = [LabelSpot(tails[0], a - b, 1), LabelSpot(tails[-1], b - a, 1)]
    layout.note(item.caption, middle, side, [*(LabelSpot(at, side, gap) for gap in (0.8, 2) for at in nearest), *ends])
