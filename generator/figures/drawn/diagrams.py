"""A formula along an axis, below the drawing or to its right, with its key values written in."""

from generator.figures.drawn.evaluation import EvaluatedItem, number
from generator.figures.drawn.layout import FigureLayout, along
from generator.figures.drawn.shapes import GREYS
from generator.figures.kit.canvas import MEDIUM, OUTLINE, THIN, reach
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, hatching, polygon
from generator.figures.kit.placing import LabelSpot, around
from reference.units import parse_unit
from templates.model.figure import Point

_DEPTH = 17.0  # on paper, from the least value to the greatest


def diagram(layout: FigureLayout, item: EvaluatedItem) -> None:
    """Draw a `diagram` item outside all that is drawn so far, with its title and its key values."""
    assert item.plot
    settings, canvas, unit = item.settings, layout.canvas, parse_unit(item.settings.unit)
    run, away = (UP, RIGHT) if settings.upright else (RIGHT, DOWN)
    positive = (RIGHT if settings.upright else UP) * (-1 if settings.flip else 1)
    samples = item.plot.samples
    values = [0.0, *(value for _, value in samples)]
    per_value = _DEPTH / (max(values) - min(values)) if max(values) - min(values) > 1e-12 else 0.0
    keys = sorted(item.plot.keys, key=lambda key: -abs(key.value)) if per_value else []
    texts = [(number(key.value / unit.factor, layout.decimal),) for key in keys]
    facing = [reach(text, away) for text, key in zip(texts, keys, strict=True) if along(positive * key.value, away) < 0]
    level = max(along(corner, away) for corner in layout.extent()) + 3 + max(facing, default=0)
    level -= min(along(positive * value * per_value, away) for value in values)

    def at(place: float, value: float) -> Point:
        return run * along(layout.at(run * place), run) + away * level + positive * value * per_value

    start, end = at(samples[0][0], 0), at(samples[-1][0], 0)
    line = tuple(at(*sample) for sample in samples)
    outline, fill = polygon(start, *line, end), settings.fill or "hatched"
    if fill in GREYS:
        canvas.body(outline, fill=GREYS[fill], edge=THIN)
    elif fill != "none":
        canvas.draw(THIN, *hatching([outline], 0 if settings.upright else 90, 1.6))
    canvas.draw(OUTLINE, line if fill == "none" else outline[:-1])
    canvas.draw(MEDIUM, (start - run * 1.5, end + run * 1.5))
    title = (*item.caption, f"{' ' if item.caption else ''}[{unit.printed}]") if unit.printed else item.caption
    head, side = (end + run * 1.5, UP) if settings.upright else (start - run * 1.5, LEFT)
    layout.note(title, head, side, [LabelSpot(head, side, gap) for gap in (1.5, 3, 5, 7, 10)])
    for key, text in zip(keys, texts, strict=True):
        tip, out = at(key.at, key.value), positive * (1 if key.value > 0 else -1)
        half = reach(text, run) / 2
        shifts = (0, -key.lean * half / 2, key.lean * half, -key.lean * half) if key.lean else (0, half, -half)
        spots = [LabelSpot(tip + run * shift, out, gap) for gap in (0.8, 1.6) for shift in shifts]
        if fill == "none":
            canvas.draw(THIN, (at(key.at, 0), tip))
        layout.note(text, tip, out, [*spots, *around(tip, out, (1.0, 2.0))])
