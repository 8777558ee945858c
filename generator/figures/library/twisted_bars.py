"""Clamped bars with the loads that twist them. They are not to scale, so many variants share each."""

from functools import partial

from generator.figures.drawers import CodedDrawing, Scene
from generator.figures.kit.canvas import THIN, Canvas, LabelText
from generator.figures.kit.outlines import DOWN, LEFT, RIGHT, UP, circle, polygon, rectangle
from generator.figures.kit.pictorial import axonometric, bar, torque, wall
from templates.model.figure import Figure, Path, Point

_VIEW = axonometric(40, 19)
_LENGTH = 62.0
_ARM = 25.0
_ARM_HALF_THICKNESS = 1.2
_FORCE = 11.5
# Lengths are dimensioned this high above the axis, clear of the wall.
_OVERHEAD = 19.0


def _clamped(outline: Path, bore: Path, length: float = _LENGTH) -> Canvas:
    canvas = Canvas()
    wall(canvas, _VIEW, 13, 12)
    bar(canvas, _VIEW, outline, 0, length, bore=bore)
    return canvas


def _length(canvas: Canvas, caption: LabelText, start: float, end: float, crest: Point) -> None:
    """Draw a dimension line above the bar, for the length from `start` to `end` along it.

    The extension lines start at `crest`, a point on top of the bar's cross-section.
    """
    canvas.dimension(caption, _VIEW.at(start, crest), _VIEW.at(end, crest), (_OVERHEAD - crest.imag) * _VIEW.up)


def _crest(outline: Path) -> Point:
    return max(point.imag for point in outline) * UP


def _couple(outline: Path, bore: Path, scene: Scene, *, dimension_length: bool = True) -> Figure:
    """Return the figure of a clamped bar with a cross-bar on its free end, and a force at each tip of the cross-bar."""
    canvas, half = _clamped(outline, bore), _ARM_HALF_THICKNESS
    if dimension_length:
        _length(canvas, scene.symbol("L"), 0, _LENGTH, _crest(outline))
    x = _LENGTH + half
    near, far = _VIEW.at(x, -_ARM), _VIEW.at(x, _ARM)
    canvas.arrow((near, near + _FORCE * DOWN))
    canvas.label(scene.symbol("F"), near + (_FORCE - 2.5) * DOWN, LEFT, gap=1.8)
    bar(canvas, _VIEW.crosswise(x), rectangle(-half, -half, half, half), -_ARM - half, _ARM + half)
    canvas.arrow((far + half * _VIEW.up, far + (_FORCE + half) * UP))
    canvas.label(scene.symbol("F"), far + (_FORCE - 1.5) * UP, RIGHT, gap=1.8)

    front, line = x + half, x + 22
    canvas.centre_line(_VIEW.at(front), _VIEW.at(line + 3), beyond=0)
    for tip in (-_ARM, _ARM):
        canvas.draw(THIN, (_VIEW.at(front, tip), _VIEW.at(line + 1.6, tip)))
        canvas.dimension(scene.symbol("R"), _VIEW.at(line), _VIEW.at(line, tip), side=DOWN)
    return canvas.figure()


def _end_torque(canvas: Canvas, caption: LabelText, length: float, start: float, end: float) -> None:
    x, radius = length + 15, 9.5
    canvas.centre_line(_VIEW.at(length), _VIEW.at(x + 12), beyond=0)
    torque(canvas, _VIEW, x, radius, start, end)
    canvas.label(caption, _VIEW.at(x, radius * (0.5 + 0.9j)), RIGHT + UP, gap=1.8)


def _twisted(outline: Path, bore: Path, scene: Scene) -> Figure:
    canvas = _clamped(outline, bore)
    _length(canvas, scene.symbol("L"), 0, _LENGTH, _crest(outline))
    _end_torque(canvas, scene.symbol("T"), _LENGTH, -100, 165)
    return canvas.figure()


def _shares(first: float, second: float) -> tuple[float, float]:
    """Return the shares of a drawn bar's length for two segments whose real lengths are `first` and `second`.

    Each share is a multiple of 1/50, and at least 8/50, so that a short segment has room for its label.
    """
    share = min(max(round(50 * first / (first + second or 1)), 8), 42)
    return share / 50, (50 - share) / 50


def _channel_loads(scene: Scene) -> Figure:
    length, radius = 80.0, 12.0
    station = length * (_shares(scene.number("L_1"), scene.number("L_2"))[0] if "L_1" in scene.values else 0.5)
    outline = _CHANNEL
    canvas, symbol = _clamped(outline, (), length), scene.symbol
    torque(canvas, _VIEW, station, radius, -20, 262)
    # The bar beyond the arrow is drawn again, to hide the part of the arrow that passes behind it.
    bar(canvas, _VIEW, outline, station, length, root=THIN)
    canvas.label((symbol("n"), "·", symbol("M_0")), _VIEW.at(station, -radius * 1j), DOWN, gap=2)
    _length(canvas, symbol("L_1"), 0, station, _crest(outline))
    _length(canvas, symbol("L_2"), station, length, _crest(outline))
    _end_torque(canvas, symbol("M_0"), length, 150, -125)
    return canvas.figure()


def _symmetric(*upper: Point) -> Path:
    """Return the outline of a section that has these corners in its upper half, and their mirror image below."""
    return polygon(*upper, *[corner.conjugate() for corner in reversed(upper)])


_TRIANGLE = polygon(-8.5 - 5j, 8.5 - 5j, 9.5j)
_I_BEAM = _symmetric(0.8 + 6.2j, 5 + 6.2j, 5 + 8j, -5 + 8j, -5 + 6.2j, -0.8 + 6.2j)
_CHANNEL = _symmetric(-2 + 5.3j, 5.5 + 5.3j, 5.5 + 7j, -3.5 + 7j)

DRAWINGS = {
    "shaft-couple": CodedDrawing((), partial(_couple, circle(0, 5), (), dimension_length=False)),
    "i-beam-lever": CodedDrawing((), partial(_couple, _I_BEAM, ())),
    "triangular-tube-couple": CodedDrawing((), partial(_couple, _TRIANGLE, tuple(0.7 * point for point in _TRIANGLE))),
    "twisted-tube": CodedDrawing((), partial(_twisted, circle(0, 6.5), circle(0, 4.4))),
    "twisted-bar": CodedDrawing((), partial(_twisted, rectangle(-4, -6.5, 4, 6.5), ())),
    "channel-loads": CodedDrawing((), _channel_loads, coarse=_shares, optional=("L_1", "L_2")),
}
