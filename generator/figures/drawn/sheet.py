"""One attempt at a figure: the board, the scale, and the labels that wait for their places."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product

from generator.figures.drawn.members import NEAR, Members, behind, cut_to, end_at
from generator.figures.drawn.worked import Worked
from generator.figures.kit.board import Board, reach
from generator.figures.kit.outlines import LEFT, unit
from generator.figures.kit.placing import Box, Note, Spot, around
from templates.model.figure import Lettering, Path, Point

BEAM_HALF = 1.1
ON_PAPER = (1.0, 1.0)  # the scale of coordinates that are millimetres on paper
_DETOUR = 5.0  # how much further a label goes to stand on the side that it asks for
_SHIFTS = (0, -1, 1, -1.3, 1.3)
_SLENDER = 4  # a rectangle this many times as long as it is thick is a member


def bounds(points: Iterable[Point]) -> Box:
    listed = list(points) or [0j]
    xs, ys = [point.real for point in listed], [point.imag for point in listed]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def along(vector: Point, direction: Point) -> float:
    return (vector * direction.conjugate()).real


class Sheet:
    def __init__(self, items: Sequence[Worked], corner: Point, scale: tuple[float, float], decimal: str) -> None:
        self.board = Board()
        self.scale = scale
        self.decimal = decimal
        self.notes: list[Note] = []
        # Supports and arrows, which an extension line starts beyond.
        self.symbols: list[Box] = []
        self._corner = corner
        self._items = items

    def of_kind(self, *kinds: str) -> list[Worked]:
        """The figure's items of these kinds, in their order."""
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
        """From the figure's coordinates to the paper's."""
        moved = point - self._corner
        return complex(moved.real * self.scale[0], moved.imag * self.scale[1])

    def points(self, item: Worked) -> Sequence[Point]:
        """An item's points on paper."""
        return item.points if self.scale is ON_PAPER else [self.at(point) for point in item.points]

    def radius(self, item: Worked) -> float:
        return abs(item.numbers["radius"]) * self.scale[0]

    def _corners(self, item: Worked) -> Path:
        if item.kind != "beam":
            return tuple(self.points(item))
        a, b = self.points(item)
        half = unit(b - a) * 1j * BEAM_HALF
        return a - half, b - half, b + half, a + half

    def _is_member(self, item: Worked) -> bool:
        if item.kind != "rectangle":
            return item.kind in ("beam", "bar")
        a, b, c, _ = self.points(item)
        thickness, length = sorted((abs(b - a), abs(c - b)))
        return length >= _SLENDER * thickness

    def outline(self, item: Worked) -> Path:
        """A body's corners. A beam, bar or rectangle that ends at a wall is cut flush with it."""
        corners = self._corners(item)
        if item.kind in ("beam", "bar", "rectangle"):
            for a, b in self._walls:
                corners = cut_to(corners, a, b)
        return corners

    def ends_at(self, at: Point) -> list[Path]:
        return [end for item in self.of_kind("beam", "bar", "rectangle") if (end := end_at(self._corners(item), at))]

    def wall_side(self, clamp: Worked) -> Point:
        """Unless it says otherwise, a clamp stands square behind the one member that it holds."""
        ends = self.ends_at(self.points(clamp)[0])
        return clamp.side(behind(ends[0]) if len(ends) == 1 else LEFT * clamp.turn)

    def ring_walls(self, centre: Point, radius: float) -> list[float]:
        """How far each other circle about this centre lies outside this radius, or if negative inside it."""
        circles = [(self.points(circle)[0], self.radius(circle)) for circle in self.of_kind("circle")]
        return [other - radius for at, other in circles if abs(at - centre) < NEAR < abs(other - radius)]

    def surface(self, at: Point, side: Point) -> Point:
        """A beam has a thickness on paper alone, so what acts on its axis is moved out to its face."""
        for a, b in map(self.points, self.of_kind("beam")):
            local, across = (at - a) / unit(b - a), unit(b - a) * 1j
            if abs(local.imag) < 0.01 and -0.01 < local.real < abs(b - a) + 0.01 and abs(along(side, across)) > 0.3:
                return at + across * (BEAM_HALF if along(side, across) > 0 else -BEAM_HALF)
        return at

    def note(self, text: Lettering, at: Point, side: Point, spots: Sequence[Spot] | None = None) -> None:
        if text:
            self.notes.append(Note(text, self.around(text, at, side) if spots is None else spots, at, side))

    def around(self, text: Lettering, at: Point, side: Point) -> list[Spot]:
        """A point in a member is labelled just off the member's face, even if that must be the other face."""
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
                ranked.append((far - favour, Spot(face + way * (out + gap) + shift * aside, 0)))
        ranked.sort(key=lambda one: one[0])
        return [*(spot for far, spot in ranked if far <= ranked[0][0] + 2 * _DETOUR), *around(at, side)]

    def extent(self) -> Box:
        """Of the lines and the labels that are on the board."""
        if self.board.is_empty:
            return 0j, 0j
        figure = self.board.figure()
        return figure.corner, figure.corner + complex(figure.width, figure.height)
