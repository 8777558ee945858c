"""Drawing a figure that is data: at its size on paper, or as large as its room allows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain

from generator.figures.drawn import dimensions, loads, shapes
from generator.figures.drawn.diagrams import diagram
from generator.figures.drawn.evaluation import PAPER_LIMIT, EvaluatedItem, FormulaResults, evaluate
from generator.figures.drawn.layout import ON_PAPER, FigureLayout, bounds
from generator.figures.kit.placing import place, spelt, touching
from reference.errors import Refusal, located
from reference.family.figures import FigureDefinition
from reference.formulas.formula import Values
from templates.model.figure import Figure, Lettering, Point, extent

_ATTEMPTS = 5
_MAX_DRAWN = 400
_LEAST_ROOM = 10.0
_STRETCHED_BAR = 16.0  # the thickest bar of a stretched figure, unless its height leaves less
_LARGEST = 1e30
_RESOLVED = 1e-12  # of a coordinate

_DRAWN: Mapping[str, Callable[[FigureLayout, EvaluatedItem], None]] = {
    **dict.fromkeys(("polygon", "section", "rectangle", "bar", "circle"), shapes.body),
    **dict.fromkeys(("pin", "roller"), loads.support),
    "line": shapes.line,
    "arrow": shapes.arrow,
    "centre_line": shapes.centre_line,
    "beam": shapes.beam,
    "arc": shapes.circular_arc,
    "point": shapes.point,
    "note": shapes.note,
    "leader": shapes.leader,
    "curve": shapes.curve,
    "wall": loads.wall,
    "clamp": loads.clamp,
    "force": loads.force,
    "moment": loads.moment,
    "torque": loads.torque,
    "load": loads.load,
}


def draw_figure(
    definition: FigureDefinition, values: Values, captions: Mapping[str, Lettering], decimal: str
) -> Figure | None:
    """Return the figure for one variant's values, or None if all its items are left out."""
    items: list[EvaluatedItem] = []
    results = FormulaResults(values)
    try:
        for item in definition.items:
            items += evaluate(item, results, captions, decimal)
    except Refusal:
        with located(item.place):
            raise
    if len(items) > _MAX_DRAWN:
        raise Refusal(f"with its repeats it has more than {_MAX_DRAWN} items. Repeat less often.")
    if not definition.is_on_paper:
        return _fitted(definition, items, decimal)
    sizes = [size for item in items for key, size in item.numbers.items() if key in ("radius", "bore", "size")]
    points = [_held([item], is_to_scale=True) if item.plot else item.points for item in items]
    if max(map(abs, chain([0], sizes, *points))) > PAPER_LIMIT:
        raise Refusal(f"it reaches further than {PAPER_LIMIT} mm on paper. Correct its formulas, or remove on_paper.")
    return _attempt(FigureLayout(items, 0, ON_PAPER, decimal), items, True)


def _fitted(definition: FigureDefinition, items: Sequence[EvaluatedItem], decimal: str) -> Figure | None:
    """Return the figure of `items`, drawn at the largest scale that fits the width and height in `definition`.

    Labels keep their size, so the scale is found by trial. Return None if nothing is drawn.
    """
    held = _held(items, definition.is_to_scale)
    if any(abs(point) > _LARGEST for point in held):
        raise Refusal("a coordinate is larger than 1e30. Correct its formula.")
    low, high = bounds(held)
    size = high - low
    # A radius far smaller than its centre's coordinate is lost in their sum, and must not come back enlarged.
    scaled = complex(max(size.real, _RESOLVED * abs(low.real)), max(size.imag, _RESOLVED * abs(low.imag)))
    upright = sum(item.kind == "diagram" and item.settings.upright for item in items)
    room = [max(definition.width - 20 - 30 * upright, _LEAST_ROOM), definition.drawing_height]
    if not definition.is_to_scale and any(item.kind == "bar" for item in items):
        room[1] = min(room[1], _STRETCHED_BAR)
    for _ in range(_ATTEMPTS):
        scale = _scale(scaled, room, definition.is_to_scale)
        if (figure := _attempt(FigureLayout(items, low, scale, decimal), items, definition.is_to_scale)) is None:
            return None
        over = figure.width - definition.width, figure.height - definition.height
        taken = size.real * scale[0], size.imag * scale[1]
        if not (shrinking := [axis for axis in (0, 1) if over[axis] > 0 and taken[axis] > _LEAST_ROOM + 0.01]):
            break
        if len(list(touching(figure))) > 1:  # it is crowded already, and searching for places is slow
            break
        for axis in shrinking:
            room[axis] = max(taken[axis] - 1.1 * over[axis] - 1, _LEAST_ROOM)
    return figure


def faults(definition: FigureDefinition, figure: Figure) -> Iterator[str]:
    """Yield a sentence for each thing that makes a drawn figure hard to read, with how to correct it."""
    for fault in touching(figure):
        yield f"{fault}. Shorten or remove a label, or give the figure more room"
    for setting, taken, allowed in (
        ("width", figure.width, definition.width),
        ("height", figure.height, definition.height),
    ):
        if taken > allowed:
            way = 1 if setting == "width" else -1j
            last = max(figure.labels, key=lambda label: (label.corners()[1] * way).real, default=None)
            what = f'the label "{spelt(last.text)}"' if last else "it"
            yield f"{what} is cut off: the figure needs {taken:.0f} mm. Raise its {setting}, or draw less"


def _held(items: Sequence[EvaluatedItem], is_to_scale: bool) -> list[Point]:
    held = [point for item in items for point in item.reach(is_to_scale)]
    anchor = held[0] if held else 0j
    for item in items:
        if item.kind == "diagram":
            ends = item.numbers["from"], item.numbers["to"]
            held += [complex(anchor.real, at) if item.settings.upright else complex(at, anchor.imag) for at in ends]
    return held


def _scale(size: Point, room: Sequence[float], is_to_scale: bool) -> tuple[float, float]:
    """Return the pair of scales, for x and for y, at which `size` fills the room.

    An axis with no length takes the scale of the other.
    """
    scales = [
        most / length if length > 1e-30 else None for most, length in zip(room, (size.real, size.imag), strict=True)
    ]
    common = min(filter(None, scales), default=1.0)
    return (common, common) if is_to_scale else (scales[0] or common, scales[1] or common)


def _attempt(layout: FigureLayout, items: Sequence[EvaluatedItem], is_to_scale: bool) -> Figure | None:
    """Draw a figure's items and labels at the scale of `layout`, and return the figure, or None if it is empty."""
    for item in items:
        if draw := _DRAWN.get(item.kind):
            draw(layout, item)
        elif item.kind == "axes":
            shapes.axes(layout, item, [layout.at(point) for point in _held(items, is_to_scale)])
    # No fill hides a dimension, wherever it is listed.
    for item in layout.of_kind("diameter", "angle"):
        (dimensions.diameter if item.kind == "diameter" else dimensions.angle)(layout, item)
    # A dimension's label has the fewest places to go, so it chooses first. Then the short ones, which need no leader.
    others, layout.notes = layout.notes, []
    dimensions.lengths(layout, layout.of_kind("dimension"))
    layout.notes += sorted(others, key=lambda note: extent(note.text)[0])
    for item in layout.of_kind("diagram"):
        # Far enough out to clear the labels so far, which are placed first and then stand in the way like lines.
        place(layout.canvas, layout.notes)
        layout.notes = []
        diagram(layout, item)
    place(layout.canvas, layout.notes)
    return None if layout.canvas.is_empty else layout.canvas.figure()
