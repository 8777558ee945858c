"""One attempt at a figure: the canvas, the scale, and the labels that have no place yet."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product

from generator.figures.drawn.evaluation import EvaluatedItem
from generator.figures.drawn.members import NEAR, Members, behind, cut_to, end_at
from generator.figures.kit.canvas import Canvas, reach
from generator.figures.kit.outlines import LEFT, unit
from generator.figures.kit.placing import Bounds, LabelSpot, PendingLabel, around
from templates.model.figure import Lettering, Path, Point

BEAM_HALF = 1.1
ON_PAPER = (1.0, 1.0)  # the scale of coordinates that are millimetres on paper
_DETOUR = 5.0  # how much further a label goes to stand on the side that it asks for
_SHIFTS = (0, -1, 1, -1.3, 1.3)
_SLENDER = 4  # a rectangle this many times as long as it is thick is a member


def bounds(points: Iterable[Point]) -> Bounds:
    """Return the lower left and upper right corners of the box round these points."""
    listed = list(points) or [0j]
    xs, ys = [point.real for point in listed], [point.imag for point in listed]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def along(vector: Point, direction: Point) -> float:
    """Return the component of a vector along a unit vector."""
    return (vector * direction.conjugate()).real


class FigureLayout:
    """A figure that is being drawn at one scale. It tells each item where the others are on paper."""

    def __init__(self, items: Sequence[EvaluatedItem], corner: Point, scale: tuple[float, float], decimal: str) -> None:
        self.canvas = Canvas()
        self.scale = scale
        self.decimal = decimal
        self.notes: list[PendingLabel] = []
        # Supports and arrows, which an extension line starts beyond.
        self.symbols: list[Bounds] = []
        self._corner = corner
        self._items = items

    def of_kind(self, *kinds: str) -> list[EvaluatedItem]:
        """Return the figure's items of the given `kinds`, such as "wall" or "circle", in the order they are listed."""
        return [item for item in self._items if item.kind in kinds]

    @cached_property
    def origin(self) -> Point:
        """Where the figure's axes cross on paper, or else its lower left corner."""
        return next((self.points(axes)[0] for axes in self.of_kind("axes")), 0j)

    @cached_property
    def members(self) -> Members:
        """The figure's beams, bars and slender rectangles."""
        return Members([self.outline(item) for item in self._items if self._is_member(item)])

    @cached_property
    def _walls(self) -> list[Sequence[Point]]:
        walls = [self.points(wall) for wall in self.of_kind("wall")]
        for clamp in self.of_kind("clamp"):
            [at], run = self.points(clamp), self.wall_side(clamp) * 1j
            walls.append([at - run * NEAR, at + run * NEAR])
        return walls

    def at(self, point: Point) -> Point:
        """Return the place on paper of a point in the figure's own coordinates."""
        moved = point - self._corner
        return complex(moved.real * self.scale[0], moved.imag * self.scale[1])

    def points(self, item: EvaluatedItem) -> Sequence[Point]:
        """Return the points of a figure's item, converted from the figure's own coordinates to millimetres on paper."""
        return item.points if self.scale is ON_PAPER else [self.at(point) for point in item.points]

    def radius(self, item: EvaluatedItem) -> float:
        """Return an item's radius on paper."""
        return abs(item.numbers["radius"]) * self.scale[0]

    def _corners(self, item: EvaluatedItem) -> Path:
        if item.kind != "beam":
            return tuple(self.points(item))
        a, b = self.points(item)
        half = unit(b - a) * 1j * BEAM_HALF
        return a - half, b - half, b + half, a + half

    def _is_member(self, item: EvaluatedItem) -> bool:
        if item.kind != "rectangle":
            return item.kind in ("beam", "bar")
        a, b, c, _ = self.points(item)
        thickness, length = sorted((abs(b - a), abs(c - b)))
        return length >= _SLENDER * thickness

    def outline(self, item: EvaluatedItem) -> Path:
        """Return a body's corners on paper. A beam, bar or rectangle that ends at a wall is cut flush with it."""
        corners = self._corners(item)
        if item.kind in ("beam", "bar", "rectangle"):
            for a, b in self._walls:
                corners = cut_to(corners, a, b)
        return corners

    def ends_at(self, at: Point) -> list[Path]:
        """Return the corners of each beam, bar or rectangle that has the middle of a side at this point."""
        return [end for item in self.of_kind("beam", "bar", "rectangle") if (end := end_at(self._corners(item), at))]

    def wall_side(self, clamp: EvaluatedItem) -> Point:
        """Return the unit vector from a clamp towards its wall.

        It is the clamp's `side` if that is set. Otherwise it points away from the member, if the clamp holds exactly
        one.
        """
        ends = self.ends_at(self.points(clamp)[0])
        return clamp.side(behind(ends[0]) if len(ends) == 1 else LEFT * clamp.turn)

    def ring_walls(self, centre: Point, radius: float) -> list[float]:
        """Return the wall thicknesses on paper between a circle and the figure's other circles with the same centre.

        Each is the other circle's radius minus `radius`, so it is negative for a smaller circle.
        """
        circles = [(self.points(circle)[0], self.radius(circle)) for circle in self.of_kind("circle")]
        return [other - radius for at, other in circles if abs(at - centre) < NEAR < abs(other - radius)]

    def surface(self, at: Point, side: Point) -> Point:
        """Return the point on a beam's face beside `at` if `at` is on the beam's axis, and otherwise `at` itself."""
        for a, b in map(self.points, self.of_kind("beam")):
            local, across = (at - a) / unit(b - a), unit(b - a) * 1j
            if abs(local.imag) < 0.01 and -0.01 < local.real < abs(b - a) + 0.01 and abs(along(side, across)) > 0.3:
                return at + across * (BEAM_HALF if along(side, across) > 0 else -BEAM_HALF)
        return at

    def note(self, text: Lettering, at: Point, side: Point, spots: Sequence[LabelSpot] | None = None) -> None:
        """Record a label for the point `at`, to be placed on the figure later. An empty text is ignored.

        The label will go to one of the positions in `spots`, or by default near the point, preferably on `side`.
        """
        if text:
            self.notes.append(PendingLabel(text, self.around(text, at, side) if spots is None else spots, at, side))

    def around(self, text: Lettering, at: Point, side: Point) -> list[LabelSpot]:
        """Return the positions to try for the label of the point `at`, the best first.

        For a point inside a beam or bar, the first ones lie just outside its edges, if need be not on the wanted
        `side`.
        """
        if not (ways := self.members.ways_out(at)):
            return around(at, side)
        ranked = []
        for way in ways:
            face, out = self.members.face(at, way), reach(text, way) / 2
            # Beside a load or an extension line that leaves the face there, if not squarely over the point.
            aside = way * 1j * (reach(text, way * 1j) / 2 + 0.8)
            favour = _DETOUR if along(way, side) > 0.99 else 0.3 * along(way, side)
            for shift, gap in product(_SHIFTS, (0.9, 1.4)):
                far = abs(face - at) + gap + 1.5 * abs(shift)
                ranked.append((far - favour, LabelSpot(face + way * (out + gap) + shift * aside, 0)))
        ranked.sort(key=lambda entry: entry[0])
        return [*(spot for far, spot in ranked if far <= ranked[0][0] + 2 * _DETOUR), *around(at, side)]

    def extent(self) -> Bounds:
        """Return the lower left and upper right corners of the box round the canvas's lines and labels."""
        if self.canvas.is_empty:
            return 0j, 0j
        figure = self.canvas.figure()
        return figure.corner, figure.corner + complex(figure.width, figure.height)
