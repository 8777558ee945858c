"""An item with one variant's numbers put in."""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass

from generator.figures.drawn.sampling import MAX_KEY_VALUES, Plot, plot
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, arc, unit
from reference.digits import raised, tipped
from reference.errors import Refusal
from reference.family.figure_file import ItemShape
from reference.family.figures import Item
from reference.formulas.formula import Values
from reference.units import parse_unit
from templates.model.figure import Lettering, Point

_SIDES = {"above": UP, "below": DOWN, "left": LEFT, "right": RIGHT}
_DEGREES = 180 / cmath.pi


@dataclass(frozen=True, slots=True)
class Worked:
    """Points are in the figure's own coordinates, and angles in radians."""

    kind: str
    settings: ItemShape
    points: tuple[Point, ...]
    numbers: Mapping[str, float]
    captions: tuple[Lettering, ...]
    plot: Plot | None

    @property
    def caption(self) -> Lettering:
        return self.captions[0] if self.captions else ()

    @property
    def turn(self) -> Point:
        return cmath.rect(1, self.numbers.get("turn", 0))

    @property
    def sweep(self) -> tuple[float, float]:
        """In degrees, and no more than once round."""
        start, end = ((self.numbers[key] + self.numbers.get("turn", 0)) * _DEGREES for key in ("from", "to"))
        return start % 360, start % 360 + max(-360, min(end - start, 360))

    @property
    def is_reversed(self) -> bool:
        return self.numbers.get("sign", 1) < 0

    def side(self, default: Point) -> Point:
        return _SIDES[self.settings.side] * self.turn if self.settings.side in _SIDES else default

    def towards(self, default: Point) -> Point:
        return (cmath.rect(1, self.numbers["towards"]) if "towards" in self.numbers else default) * self.turn

    def reach(self, is_to_scale: bool) -> list[Point]:
        """The points that the figure must hold. A diagram has room of its own, across its axis."""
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


def work(item: Item, values: Values, captions: Mapping[str, Lettering], decimal: str) -> Worked | None:
    """None for an item that this variant doesn't have."""
    if item.when and not item.when(values):
        return None
    numbers = {key: float(one(values)) for key, one in item.formulas.items()}
    settings, turn = item.settings, cmath.rect(1, numbers.get("turn", 0))
    points = _corners(item, [complex(x(values), y(values)) for x, y in item.points], numbers)
    if numbers.get("sign") == 0 or (len(points) > 1 and len(set(points)) == 1):
        return None
    texts = tuple(captions[one] if one else () for one in settings.labels or [settings.label])
    if "value" in numbers:
        printed = parse_unit(settings.unit)
        space = " " if printed.printed not in ("", "°") else ""
        shown = number(numbers["value"] / printed.factor, decimal) + space + printed.printed
        texts = ((*texts[0], f" = {shown}") if texts[0] else (shown,),)
    plotted = None
    if item.plotted:
        start, end = sorted((numbers["from"], numbers["to"]))
        if end - start <= 1e-4 * max(abs(start), abs(end)):
            return None
        marks = [at for key, at in numbers.items() if key.startswith("marks")]
        plotted = plot(item.plotted, item.variable, values, start, end, marks)
        if item.kind == "diagram" and len(plotted.keys) > MAX_KEY_VALUES:
            raise Refusal(f"it has more than {MAX_KEY_VALUES} values to write in. Draw a shorter stretch of it.")
    return Worked(item.kind, settings, tuple(point * turn for point in points), numbers, texts, plotted)


def number(value: float, decimal: str) -> str:
    """To four significant figures, or to the last whole digit below a million."""
    # A value read just beside a jump must round as the one at the jump does.
    size = tipped(float(f"{abs(value):.7g}"))
    digits, _, power = (f"{size:.0f}" if 1e3 <= size < 1e6 else f"{size:.4g}").partition("e")
    return (
        ("−" if value < 0 else "") + digits.replace(".", decimal) + (f"·10{raised(str(int(power)))}" if power else "")
    )


def _corners(item: Item, points: list[Point], numbers: Mapping[str, float]) -> list[Point]:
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
