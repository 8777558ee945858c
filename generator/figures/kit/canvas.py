"""The canvas: lines, bodies, arrows, labels and dimensions in the manner of engineering drawing."""

from itertools import chain

from generator.figures.kit.outlines import LEFT, RIGHT, UP, anticlockwise, hatching, unit
from templates.model.figure import Align, Figure, Label, Lettering, Path, Point, Shape, Style, extent
from templates.model.maths import Symbol

OUTLINE = Style(0.5)
MEDIUM = Style(0.3)
THIN = Style(0.18)
HIDDEN = Style(0.25, (1.6, 0.8))
CENTRE = Style(0.18, (4.0, 0.8, 0.4, 0.8))
SOLID = Style(0, fill=0.0)
WHITE, LIGHT, MID, DARK = 1.0, 0.92, 0.82, 0.68

# Arrowheads as a length and half a width.
SMALL_HEAD = 1.5 + 0.35j
DIMENSION_HEAD = 2.4 + 0.42j
LOAD_HEAD = 3.4 + 0.85j

GAP = 0.7
OVERSHOOT = 1.3
_MARGIN = 0.8

LabelText = Symbol | str | Lettering


def _lettering(caption: LabelText) -> Lettering:
    return (caption,) if isinstance(caption, (str, Symbol)) else caption


def reach(caption: LabelText, direction: Point) -> float:
    """Return the room, in mm, that a label takes along a unit vector."""
    width, above, below = extent(_lettering(caption))
    return abs(direction.real) * width + abs(direction.imag) * (above + below)


def wall_edge(thickness: float) -> Style:
    """Return the outline's style for a wall of this thickness on paper.

    It is finer where two thick lines would merge.
    """
    return OUTLINE if thickness > 1.3 else MEDIUM


class Canvas:
    """Collects a figure's shapes and labels, from back to front, in millimetres on paper."""

    def __init__(self) -> None:
        self._covered: list[Shape] = []
        self._paths: dict[Style, list[Path]] = {}
        self.labels: list[Label] = []

    def draw(self, style: Style, *paths: Path) -> None:
        """Draw each of `paths` as a line in `style`.

        Lines of one style are stored together as one shape, until a filled outline is drawn over them.
        """
        if style in self._paths:
            self._paths[style] += paths
        elif paths:
            self._paths[style] = list(paths)

    def body(self, outline: Path, *holes: Path, fill: float = WHITE, edge: Style = OUTLINE) -> None:
        """Draw a filled outline, which hides what was drawn before it, except through its holes."""
        if holes:
            outline = anticlockwise(outline)
            holes = tuple(anticlockwise(hole)[::-1] for hole in holes)
        self._covered = [*self.shapes(), Shape(Style(edge.width, edge.dashes, fill), (outline, *holes))]
        self._paths = {}

    def section(
        self, outline: Path, *holes: Path, degrees: float = 45, spacing: float = 1.5, edge: Style = OUTLINE
    ) -> None:
        """Draw a hatched cut face. Give parts that touch different `degrees`."""
        self.body(outline, *holes, edge=edge)
        self.draw(THIN, *hatching((outline, *holes), degrees, spacing))

    def centre_line(self, a: Point, b: Point, beyond: float = 2.2) -> None:
        """Draw a dash-dot line a little past a and b, with a long dash at each end and in the middle."""
        extra = unit(b - a) * beyond
        length, between = abs(b - a) + 2 * beyond, sum(CENTRE.dashes[1:])
        breaks = 2 * round(length / (2 * sum(CENTRE.dashes) + 2))
        dash = round((length - breaks * between) / (breaks + 1), 2)
        self.draw(Style(CENTRE.width, (dash, *CENTRE.dashes[1:])) if breaks else THIN, (a - extra, b + extra))

    def centre_lines(self, centre: Point, half_width: float, half_height: float) -> None:
        """Draw the level and the upright centre line of a shape of this size."""
        for arm in (half_width * RIGHT, half_height * UP):
            self.centre_line(centre - arm, centre + arm)

    def arrowhead(self, tip: Point, direction: Point, head: complex = DIMENSION_HEAD) -> None:
        """Draw an arrowhead alone. `direction` is a unit vector."""
        self.draw(SOLID, (tip, tip - direction * head, tip - direction * head.conjugate(), tip))

    def arrow(self, path: Path, style: Style = OUTLINE, head: complex = LOAD_HEAD) -> None:
        """Draw a straight or bent arrow that points at the end of the path. By default it looks like a load."""
        tip = path[-1]
        shaft = list(path[:-1])
        while len(shaft) > 1 and abs(tip - shaft[-1]) < 0.9 * head.real:
            shaft.pop()
        direction = unit(tip - shaft[-1])
        # The line stops inside the head, or it would blunt the point.
        self.draw(style, (*shaft, tip - direction * 0.8 * head.real))
        self.arrowhead(tip, direction, head)

    def label(self, caption: LabelText, at: Point, side: Point, gap: float = GAP) -> None:
        """Write a label on one side of a point, clear of a line through the point at right angles to `side`."""
        lettering, side = _lettering(caption), unit(side)
        width, above, below = extent(lettering)
        middle = at + side * (gap + (abs(side.real) * width + abs(side.imag) * (above + below)) / 2)
        # The end nearest the point is the one held, so a narrower font leaves the gap as it is.
        align: Align = "left" if side.real > 0.6 else "right" if side.real < -0.6 else "center"
        shift = 0 if align == "center" else -width / 2 if align == "left" else width / 2
        self.labels.append(Label(lettering, middle + complex(shift, (below - above) / 2), align))

    def leader(self, caption: LabelText, target: Point, end: Point, *, dot: bool = False) -> None:
        """Write a label at `end`, with a line to `target`. The line ends in an arrowhead, or in a dot."""
        side = RIGHT if end.real >= target.real else LEFT
        self.draw(THIN, (target, end, end + 1.5 * side))
        if dot:
            self.dot(target)
        else:
            self.arrowhead(target, unit(target - end))
        self.label(caption, end + 1.5 * side, side)

    def dot(self, at: Point, radius: float = 0.45) -> None:
        """Draw a round black dot."""
        self.draw(Style(2 * radius), (at - 0.01, at + 0.01))

    def dimension(
        self, caption: LabelText, a: Point, b: Point, offset: Point = 0, *, side: Point = 0, along: float | None = 0.5
    ) -> None:
        """Draw the dimension from a to b, on a line that is moved by `offset` and joined by extension lines.

        The label stands `along` the way from a to b: above the line, or left of an upright one, unless `side` says
        otherwise. Arrows with no room between the ends point from outside. A label with no room goes beyond b.
        So does one whose `along` is None, which keeps it off a hatched wall.
        """
        start, end = a + offset, b + offset
        span, direction = abs(b - a), unit(b - a)
        if offset:
            beyond = unit(offset) * OVERSHOOT
            self.draw(THIN, (a, start + beyond), (b, end + beyond))
        normal = direction * 1j
        if (normal * (side or UP + 0.01 * LEFT).conjugate()).real < 0:
            normal = -normal
        room, tail = reach(caption, direction), DIMENSION_HEAD.real + 1.2
        inward = 1 if span > 2 * DIMENSION_HEAD.real + 1 else -1
        self.arrowhead(start, -inward * direction)
        self.arrowhead(end, inward * direction)
        before = after = tail if inward < 0 else 0.0
        at = start + (end - start) * (along or 0)
        if along is None or span < room + 2 * GAP or (inward < 0 and not offset):
            after = max(after, 2.0) + room
            at = end + direction * (after - room / 2)
        self.draw(THIN, (start - direction * before, end + direction * after))
        if caption:
            self.label(caption, at, normal)

    def figure(self) -> Figure:
        """Return a figure of all the shapes and labels on this canvas, with a narrow margin round them."""
        shapes = self.shapes()
        points = [*chain.from_iterable([path for shape in shapes for path in shape.paths])]
        for label in self.labels:
            points += label.corners()
        xs, ys = sorted([point.real for point in points]), sorted([point.imag for point in points])
        corner = complex(xs[0] - _MARGIN, ys[0] - _MARGIN)
        width, height = xs[-1] - xs[0] + 2 * _MARGIN, ys[-1] - ys[0] + 2 * _MARGIN
        return Figure(corner, width, height, tuple(shapes), tuple(self.labels))

    @property
    def is_empty(self) -> bool:
        """Whether nothing has been drawn."""
        return not (self._covered or self._paths or self.labels)

    def shapes(self) -> list[Shape]:
        """Return the shapes that have been drawn, from back to front."""
        return self._covered + [Shape(style, tuple(paths)) for style, paths in self._paths.items()]
