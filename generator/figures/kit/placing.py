"""Finding room for labels, so that none touches a line or another label."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from generator.figures.kit.canvas import GAP, THIN, Canvas
from generator.figures.kit.outlines import RIGHT, heading, unit
from templates.model.figure import Align, Figure, Label, Lettering, Path, Point, Shape

Bounds = tuple[Point, Point]  # the lower left and upper right corners

_CELL = 6.0
_WANTED = 0.35  # of white round a label, in mm
_LEAST = 0.15
_TURNS = tuple(heading(degrees) for degrees in (0, 45, -45, 90, -90, 135, -135, 180))
_LEADER_TURNS = tuple(heading(degrees) for degrees in (30, -30, 60, -60, 0, 120, -120, 150, -150, 90, -90, 180))
_LEADER_LENGTHS = (5.0, 8.0, 12.0, 17.0, 23.0, 30.0)
_LONGEST_DETOUR = 15.0


class LabelSpot(NamedTuple):
    """A place for a label: on one side of a point (on it, if `side` is 0), with the line that it then needs."""

    at: Point
    side: Point
    gap: float = GAP
    line: Path = ()


class PendingLabel(NamedTuple):
    """A label that has no place yet. If none of its spots is free, a line leads from the label to `target`."""

    text: Lettering
    spots: Sequence[LabelSpot]
    target: Point
    side: Point


def around(at: Point, side: Point, gaps: Iterable[float] = (1.0, 2.0, 3.2)) -> list[LabelSpot]:
    """Return the spots for a label round a point: first those on the wanted side, and then those further round."""
    near, far = _TURNS[:3], _TURNS[3:]
    return [LabelSpot(at, unit(side) * turn, gap) for turns in (near, far) for gap in gaps for turn in turns]


class Obstacles:
    """The lines and labels that a new label must not touch. The lines are filed by the cells of a grid."""

    def __init__(self, shapes: Iterable[Shape]) -> None:
        self._cells: defaultdict[tuple[int, int], list[tuple[Point, Point, float]]] = defaultdict(list)
        self.labels: list[Bounds] = []
        for style, paths in shapes:
            for path in paths:
                self.add(path, style.width)

    def add(self, path: Path, width: float) -> None:
        """Record the line `path`, which is `width` mm wide, as an obstacle that labels must not touch."""
        for a, b in pairwise(path):
            for cell in _cells(a, b, width / 2):
                self._cells[cell].append((a, b, width / 2))

    def touches_line(self, box: Bounds, clear: float) -> bool:
        """Return whether a line comes within `clear` mm of the box."""
        lines = (line for cell in _cells(*box, clear) for line in self._cells.get(cell, ()))
        return any(_crosses(a, b, box, half + clear) for a, b, half in lines)

    def touches_label(self, box: Bounds, clear: float) -> bool:
        """Return whether a label comes within `clear` mm of the box."""
        low, high = box
        return any(
            low.real - clear < end.real
            and start.real < high.real + clear
            and low.imag - clear < end.imag
            and start.imag < high.imag + clear
            for start, end in self.labels
        )

    def has_room(self, box: Bounds, line: Path) -> bool:
        """Return whether a new label fits in the rectangle `box` without touching a line or label of the figure.

        Its leader `line`, which joins it to the point that it names, must also cross no label.
        """
        if self.touches_label(box, 2 * _WANTED) or self.touches_line(box, _WANTED):
            return False
        return not any(_crosses(a, b, label, _WANTED) for a, b in pairwise(line) for label in (box, *self.labels))


def place(canvas: Canvas, notes: Sequence[PendingLabel]) -> None:
    """Write each label at the first of its spots that is free. `touching` reports a label that found none."""
    if not notes:
        return
    obstacles = Obstacles(canvas.shapes())
    obstacles.labels += [label.corners() for label in canvas.labels]
    for note in notes:
        tried = ((spot, _label(note, spot)) for spot in chain(note.spots, _on_leaders(note, obstacles)))
        free = ((spot, label) for spot, label in tried if obstacles.has_room(label.corners(), spot.line))
        spot, label = next(free, None) or (first := LabelSpot(note.target, note.side), _label(note, first))
        if spot.line:
            canvas.draw(THIN, spot.line)
            obstacles.add(spot.line, THIN.width)
        canvas.labels.append(label)
        obstacles.labels.append(label.corners())


def touching(figure: Figure) -> Iterator[str]:
    """Yield a phrase that reports each label which touches another label or a line, even a covered line."""
    obstacles = Obstacles(figure.shapes)
    for label in figure.labels:
        box = label.corners()
        if obstacles.touches_label(box, _LEAST):
            yield f'the label "{spelt(label.text)}" overlaps another'
        elif obstacles.touches_line(box, _LEAST):
            yield f'the label "{spelt(label.text)}" touches a line'
        obstacles.labels.append(box)


def spelt(text: Lettering) -> str:
    """Return a label as plain text, such as t_w, for a message."""
    return "".join(part if isinstance(part, str) else "_".join(filter(None, part)) for part in text)


def _label(note: PendingLabel, spot: LabelSpot) -> Label:
    """Return a `Label` for a figure: the text of `note`, with its position and alignment.

    `spot` names a point, and the side of that point on which the label stands. On a diagonal side, the label's corner
    faces the point, so that a long label stays near.
    """
    side = unit(spot.side) if spot.side else 0j
    across, up = (max(-1.0, min(2 * part, 1.0)) for part in (side.real, side.imag))
    # The end nearest the point is the one held, so a narrower font leaves the gap as it is.
    align: Align = "left" if across > 0.9 else "right" if across < -0.9 else "center"
    low, high = Label(note.text, 0, align).corners()
    middle = spot.at + side * spot.gap + complex(across * (high - low).real, up * (high - low).imag) / 2
    return Label(note.text, middle - (low + high) / 2, align)


def _on_leaders(note: PendingLabel, obstacles: Obstacles) -> Iterator[LabelSpot]:
    """Yield positions for a label away from its point, each with a leader line back to the point, the shortest first.

    A leader line that crosses a line of the figure counts as longer.
    """
    crossing: list[LabelSpot] = []
    for length in _LEADER_LENGTHS:
        if length > _LONGEST_DETOUR:
            yield from crossing
            crossing = []
        for turn in _LEADER_TURNS:
            way = unit(note.side) * turn
            end = note.target + way * length
            shelf = RIGHT if end.real >= note.target.real else -RIGHT
            spot = LabelSpot(end + shelf, shelf, GAP, (note.target, end, end + shelf))
            passed = (note.target + way * step for step in range(2, int(length) + 1))
            if any(obstacles.touches_line((at, at), 0.5) for at in passed):
                crossing.append(spot)
            else:
                yield spot
    yield from crossing


def _cells(a: Point, b: Point, margin: float) -> list[tuple[int, int]]:
    def between(one: float, other: float) -> range:
        return range(math.floor((min(one, other) - margin) / _CELL), math.floor((max(one, other) + margin) / _CELL) + 1)

    return [(column, row) for column in between(a.real, b.real) for row in between(a.imag, b.imag)]


def _crosses(a: Point, b: Point, box: Bounds, margin: float) -> bool:
    """Return whether the straight line from a to b comes within `margin` of the box.

    It does if neither an axis nor the line's own normal separates them.
    """
    half = (box[1] - box[0]) / 2
    wide, high = half.real + margin, half.imag + margin
    arm, apart = (b - a) / 2, (a + b) / 2 - box[0] - half
    across, up = abs(arm.real), abs(arm.imag)
    if abs(apart.real) > wide + across or abs(apart.imag) > high + up:
        return False
    return abs(arm.real * apart.imag - arm.imag * apart.real) <= wide * up + high * across
