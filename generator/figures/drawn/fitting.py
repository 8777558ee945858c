"""Drawing a family's own figure as large as its room allows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain

from generator.figures.drawn import dimensions, loads, shapes
from generator.figures.drawn.diagrams import diagram
from generator.figures.drawn.sheet import ON_PAPER, Sheet, bounds
from generator.figures.drawn.worked import PAPER_LIMIT, FormulaResults, Worked, work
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

_DRAWN: Mapping[str, Callable[[Sheet, Worked], None]] = {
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


def draw_own(own: FigureDefinition, values: Values, captions: Mapping[str, Lettering], decimal: str) -> Figure | None:
    """The figure for one variant's values, or None if all its items are left out."""
    items: list[Worked] = []
    results = FormulaResults(values)
    try:
        for item in own.items:
            items += work(item, results, captions, decimal)
    except Refusal:
        with located(item.place):
            raise
    if len(items) > _MAX_DRAWN:
        raise Refusal(f"with its repeats it has more than {_MAX_DRAWN} items. Repeat less often.")
    if not own.is_on_paper:
        return _fitted(own, items, decimal)
    sizes = [size for item in items for key, size in item.numbers.items() if key in ("radius", "bore", "size")]
    points = [item.reach(is_to_scale=True) if item.plot else item.points for item in items]
    if max(map(abs, chain([0], sizes, *points))) > PAPER_LIMIT:
        raise Refusal(f"it reaches further than {PAPER_LIMIT} mm on paper. Correct its formulas, or remove on_paper.")
    return _attempt(Sheet(items, 0, ON_PAPER, decimal), items, True)


def _fitted(own: FigureDefinition, items: Sequence[Worked], decimal: str) -> Figure | None:
    """The figure at the largest scale that fits. Labels keep their size, so the scale is found by trial."""
    held = _held(items, own.is_to_scale)
    if any(abs(point) > _LARGEST for point in held):
        raise Refusal("a coordinate is larger than 1e30. Mend its formula.")
    low, high = bounds(held)
    size = high - low
    # A radius far smaller than its centre's coordinate is lost in their sum, and must not come back enlarged.
    scaled = complex(max(size.real, _RESOLVED * abs(low.real)), max(size.imag, _RESOLVED * abs(low.imag)))
    upright = sum(item.kind == "diagram" and item.settings.upright for item in items)
    room = [max(own.width - 20 - 30 * upright, _LEAST_ROOM), own.drawing_height]
    if not own.is_to_scale and any(item.kind == "bar" for item in items):
        room[1] = min(room[1], _STRETCHED_BAR)
    for _ in range(_ATTEMPTS):
        scale = _scale(scaled, room, own.is_to_scale)
        if (figure := _attempt(Sheet(items, low, scale, decimal), items, own.is_to_scale)) is None:
            return None
        over = figure.width - own.width, figure.height - own.height
        taken = size.real * scale[0], size.imag * scale[1]
        if not (shrinking := [axis for axis in (0, 1) if over[axis] > 0 and taken[axis] > _LEAST_ROOM + 0.01]):
            break
        if len(list(touching(figure))) > 1:  # it is crowded already, and searching for places is slow
            break
        for axis in shrinking:
            room[axis] = max(taken[axis] - 1.1 * over[axis] - 1, _LEAST_ROOM)
    return figure


def faults(own: FigureDefinition, figure: Figure) -> Iterator[str]:
    """What makes a drawn figure hard to read, each with its cure."""
    for fault in touching(figure):
        yield f"{fault}. Shorten or remove a label, or give the figure more room"
    for setting, taken, allowed in (("width", figure.width, own.width), ("height", figure.height, own.height)):
        if taken > allowed:
            way = 1 if setting == "width" else -1j
            last = max(figure.labels, key=lambda label: (label.corners()[1] * way).real, default=None)
            what = f'the label "{spelt(last.text)}"' if last else "it"
            yield f"{what} is cut off: the figure needs {taken:.0f} mm. Raise its {setting}, or draw less"


def _held(items: Sequence[Worked], is_to_scale: bool) -> list[Point]:
    held = [point for item in items for point in item.reach(is_to_scale)]
    anchor = held[0] if held else 0j
    for item in items:
        if item.kind == "diagram":
            ends = item.numbers["from"], item.numbers["to"]
            held += [complex(anchor.real, at) if item.settings.upright else complex(at, anchor.imag) for at in ends]
    return held


def _scale(size: Point, room: Sequence[float], is_to_scale: bool) -> tuple[float, float]:
    """A side of no length sets no scale, and takes the other's."""
    scales = [
        most / length if length > 1e-30 else None for most, length in zip(room, (size.real, size.imag), strict=True)
    ]
    common = min(filter(None, scales), default=1.0)
    return (common, common) if is_to_scale else (scales[0] or common, scales[1] or common)


def _attempt(sheet: Sheet, items: Sequence[Worked], is_to_scale: bool) -> Figure | None:
    """The figure at the sheet's scale, or None if it is empty."""
    for item in items:
        if draw := _DRAWN.get(item.kind):
            draw(sheet, item)
        elif item.kind == "axes":
            shapes.axes(sheet, item, [sheet.at(point) for point in _held(items, is_to_scale)])
    # No fill hides a dimension, wherever it is listed.
    for item in sheet.of_kind("diameter", "angle"):
        (dimensions.diameter if item.kind == "diameter" else dimensions.angle)(sheet, item)
    # A dimension's label has the fewest places to go, so it chooses first. Then the short ones, which need no leader.
    others, sheet.notes = sheet.notes, []
    dimensions.lengths(sheet, sheet.of_kind("dimension"))
    sheet.notes += sorted(others, key=lambda note: extent(note.text)[0])
    for item in sheet.of_kind("diagram"):
        # Far enough out to clear the labels so far, which are placed first and then stand in the way like lines.
        place(sheet.board, sheet.notes)
        sheet.notes = []
        diagram(sheet, item)
    place(sheet.board, sheet.notes)
    return None if sheet.board.is_empty else sheet.board.figure()
