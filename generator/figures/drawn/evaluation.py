"""A figure's items with one variant's numbers put in."""

import cmath
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from generator.figures.drawn.sampling import MAX_KEY_VALUES, Plot, plot
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, arc, unit
from reference.digits import raised, tipped
from reference.errors import Refusal
from reference.family.figure_file import MAX_REPEATS, ItemShape
from reference.family.figures import FigureItem
from reference.formulas.formula import Formula, Values
from reference.units import parse_unit
from templates.model.figure import Lettering, Point

PAPER_LIMIT = 1000  # mm: the furthest that a figure may place anything by hand
_SIDES = {"above": UP, "below": DOWN, "left": LEFT, "right": RIGHT}
_DEGREES = 180 / cmath.pi
_TRACE_STEPS = 24


@dataclass(slots=True)
class EvaluatedItem:
    """An item for one variant. Its points are in the figure's own coordinates, and its angles in radians."""

    kind: str
    settings: ItemShape
    points: Sequence[Point]
    numbers: Mapping[str, float]
    captions: tuple[Lettering, ...]
    plot: Plot | None

    @property
    def caption(self) -> Lettering:
        """The text of the item's label, which is empty if it has none."""
        return self.captions[0] if self.captions else ()

    @property
    def turn(self) -> Point:
        """The rotation of a figure's item, as a complex number of length 1. Multiply a direction by it to rotate it."""
        return cmath.rect(1, self.numbers.get("turn", 0))

    @property
    def offset(self) -> Point:
        """The vector, in mm on paper, by which the figure's author places a label or a dimension."""
        offset = complex(self.numbers["offset 0"], self.numbers["offset 1"])
        if abs(offset) > PAPER_LIMIT:
            raise Refusal(f"an offset is longer than {PAPER_LIMIT} mm. Correct its formula.")
        return offset * self.turn if "turn" in self.numbers else offset

    @property
    def sweep(self) -> tuple[float, float]:
        """The start and end angles of this item's arc after its rotation, in degrees and at most 360 apart."""
        start, end = ((self.numbers[key] + self.numbers.get("turn", 0)) * _DEGREES for key in ("from", "to"))
        return start % 360, start % 360 + max(-360, min(end - start, 360))

    @property
    def is_reversed(self) -> bool:
        """Whether this item's `sign` is negative, so that its force, moment or load is drawn the opposite way."""
        return self.numbers.get("sign", 1) < 0

    def side(self, default: Point) -> Point:
        """Return the unit vector on paper for this item's setting `side`, rotated with the item.

        Return `default` if that setting names no direction.
        """
        return _SIDES[self.settings.side] * self.turn if self.settings.side in _SIDES else default

    def towards(self, default: Point) -> Point:
        """Return the unit vector on paper for the angle in this item's setting `towards`, or else the vector `default`.

        Either one is rotated by the item's setting `turn`.
        """
        return (cmath.rect(1, self.numbers["towards"]) if "towards" in self.numbers else default) * self.turn

    def reach(self, is_to_scale: bool) -> list[Point]:
        """Return the points of this item that must lie inside the figure.

        A diagram has none, since it gets room of its own.
        """
        if self.plot:
            return [complex(*sample) for sample in self.plot.samples] if self.kind == "curve" else []
        if "radius" in self.numbers:
            # Where y has a scale of its own, only room for the whole circle bounds an arc's height on paper.
            sweep = self.sweep if self.kind != "circle" and is_to_scale else (0, 360)
            rim = arc(0, abs(self.numbers["radius"]), *sweep)
            return [self.points[0] + (point if is_to_scale else point.real) for point in rim]
        if self.kind in ("clamp", "torque"):
            return [self.points[0] + way * self.numbers.get("size", 0) / 2 for way in (UP, DOWN)]
        return list(self.points)


class FormulaResults(dict[Formula, float]):
    """The result of each formula for one set of values. Items share many formulas, and each is calculated once."""

    def __init__(self, known: Values) -> None:
        self.known = known

    def __missing__(self, formula: Formula) -> float:
        result = self[formula] = float(formula.of(formula.read(self.known)))
        return result


def evaluate(
    item: FigureItem, results: FormulaResults, captions: Mapping[str, Lettering], decimal: str
) -> list[EvaluatedItem]:
    """Return copies of a figure's item, such as a beam or a force, with its formulas calculated for a variant.

    The list has one copy, or one for each repeat if the item has `repeat`. It is empty if the item is left out.
    """
    if not item.repeats:
        return _evaluate_once(item, results, captions, decimal)
    [counter], count = item.settings.repeat, round(results[item.repeats])
    if count > MAX_REPEATS:
        raise Refusal(f"it is repeated {count} times, and the limit is {MAX_REPEATS}. Repeat it less often.")
    copies = (FormulaResults({**results.known, counter: float(index)}) for index in range(count))
    return [evaluated for copy in copies for evaluated in _evaluate_once(item, copy, captions, decimal)]


def _evaluate_once(
    item: FigureItem, results: FormulaResults, captions: Mapping[str, Lettering], decimal: str
) -> list[EvaluatedItem]:
    if item.when and not results[item.when]:
        return []
    numbers = {key: results[setting] for key, setting in item.formulas.items()} if item.formulas else {}
    points = _corners(item, _points(item, results), numbers)
    if numbers.get("sign") == 0 or (len(points) > 1 and len(set(points)) == 1):
        return []
    if "turn" in numbers or item.settings.origin:
        turn = cmath.rect(1, numbers.get("turn", 0))
        origin = complex(numbers.get("origin 0", 0), numbers.get("origin 1", 0))
        points = [origin + point * turn for point in points]
    plotted = None
    if item.plotted:
        start, end = sorted((numbers["from"], numbers["to"]))
        if end - start <= 1e-4 * max(abs(start), abs(end)):
            return []
        marks = [at for key, at in numbers.items() if key.startswith("marks")]
        plotted = plot(item.plotted, item.variable, results.known, start, end, marks)
        if item.kind == "diagram" and len(plotted.keys) > MAX_KEY_VALUES:
            raise Refusal(f"it has more than {MAX_KEY_VALUES} values to write in. Draw a shorter stretch of it.")
    labels = _labels(item.settings, numbers, captions, decimal)
    return [EvaluatedItem(item.kind, item.settings, points, numbers, labels, plotted)]


def _points(item: FigureItem, results: FormulaResults) -> list[Point]:
    """Return the points of a figure's item, with the formulas of their coordinates calculated.

    A point whose formulas use the item's variable gives many points along a curve, as the variable runs from 0 to 1.
    """
    if not item.variable:
        return [complex(results[x], results[y]) for x, y in item.points]
    points, known = [], dict(results.known)
    for x, y in item.points:
        for step in range(_TRACE_STEPS + 1 if item.variable in x.names + y.names else 1):
            known[item.variable] = step / _TRACE_STEPS
            points.append(complex(x(known), y(known)))
    return points * 2 if len(points) == 1 else points


def _labels(
    settings: ItemShape, numbers: Mapping[str, float], captions: Mapping[str, Lettering], decimal: str
) -> tuple[Lettering, ...]:
    if settings.labels:
        return tuple(captions.get(label, ()) for label in settings.labels)
    text = captions.get(settings.label, ())
    if settings.subscript:
        text = tuple(piece if isinstance(piece, str) else piece.subscript for piece in text)
    if "value" in numbers:
        printed = parse_unit(settings.unit)
        space = " " if printed.printed not in ("", "°") else ""
        shown = number(numbers["value"] / printed.factor, decimal, signed=settings.signed) + space + printed.printed
        text = (*text, f" = {shown}") if text else (shown,)
    return (text,)


def number(value: float, decimal: str, *, signed: bool = False) -> str:
    """Return a number as text for a label: four significant digits, or all whole digits of a number below a million."""
    # A value read just beside a jump must round as the one at the jump does.
    size = tipped(float(f"{abs(value):.7g}"))
    digits, _, power = (f"{size:.0f}" if 1e3 <= size < 1e6 else f"{size:.4g}").partition("e")
    sign = "−" if value < 0 else "+" if signed and value else ""
    return sign + digits.replace(".", decimal) + (f"·10{raised(str(int(power)))}" if power else "")


def _corners(item: FigureItem, points: list[Point], numbers: Mapping[str, float]) -> list[Point]:
    if item.settings.mirror:
        return points + [-point.conjugate() for point in reversed(points)]
    if item.kind == "rectangle":
        a, b = points
        flat = a.real == b.real or a.imag == b.imag
        return [a, a] if flat else [a, complex(b.real, a.imag), b, complex(a.real, b.imag)]
    if item.kind == "bar":
        a, b = points
        half = unit(b - a) * 0.5j * numbers["size"]
        return [a, a] if a == b else [a - half, b - half, b + half, a + half]
    if item.kind == "diameter":
        half = cmath.rect(numbers["size"] / 2, numbers.get("towards", cmath.pi / 2))
        return [points[0] - half, points[0] + half]
    return points
