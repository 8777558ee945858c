"""The shape of a figure in a family's file. docs/drawings.md describes each setting."""

from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta, field

from reference.files.schema import Strict

MAX_FIGURES = 12
MAX_ITEMS = 80
MAX_POINTS = 40
MAX_PLOTS = 6
MAX_CAPTION = 80
MAX_REPEATS = 48

Term = str | int | float
LabelWording = Annotated[str, Meta(max_length=MAX_CAPTION)]
Pair = Annotated[list[Term], Meta(min_length=2, max_length=2)]
LabelSide = Literal["above", "below", "left", "right", "on"]


class FigureShape(Strict, frozen=True, kw_only=True):
    """The settings of one figure under `[figures]`."""

    draw: Annotated[list[dict[str, Any]], Meta(min_length=1, max_length=MAX_ITEMS)]
    width: Annotated[float, Meta(ge=20, le=160)] | None = None
    height: Annotated[float, Meta(ge=20, le=200)] | None = None
    stretch: bool = False
    on_paper: bool = False
    let: Annotated[dict[str, Term], Meta(max_length=MAX_ITEMS)] = {}
    words: Annotated[dict[str, LabelWording], Meta(max_length=MAX_ITEMS)] = {}


class ItemShape(Strict, frozen=True, kw_only=True):
    """The settings that an item may have, beside the entry that names its kind."""

    when: str | None = None
    repeat: Annotated[dict[str, Term], Meta(max_length=1)] = {}
    label: LabelWording = ""
    labels: Annotated[list[LabelWording], Meta(min_length=2, max_length=2)] = []
    side: LabelSide | None = None
    style: Literal["thick", "medium", "thin", "dashed", "centre", "thick-centre", "none"] | None = None
    fill: Literal["none", "white", "light", "grey", "dark", "black", "hatched", "back-hatched"] | None = None
    head: Literal["small", "medium", "large", "double"] | None = None
    hatch: Term | None = None
    spacing: Annotated[float, Meta(ge=0.5, le=10)] = 1.5
    thickness: Term | None = None
    bore: Term | None = None
    origin: Pair = []
    offset: Pair = []
    label_at: Annotated[float, Meta(ge=0, le=1)] | Literal["beyond"] = 0.5
    radius: Term | None = None
    size: Term | None = None
    start: Term | None = field(default=None, name="from")
    end: Term | None = field(default=None, name="to")
    towards: Term | None = None
    turn: Term | None = None
    sign: Term | None = None
    value: Term | None = None
    heights: Pair = []
    marks: Annotated[list[Term], Meta(max_length=10)] = []
    unit: str = ""
    along: str = ""
    mirror: bool = False
    pull: bool = False
    guides: bool = False
    clockwise: bool = False
    upright: bool = False
    flip: bool = False
    pointer: bool = False
    signed: bool = False
    subscript: bool = False


class Grammar(NamedTuple):
    """How many points a kind of item takes (none if it takes a formula), and its settings."""

    fewest: int
    most: int
    needs: str = ""
    takes: str = ""


_PLACED = "label value unit signed subscript turn origin repeat"
_NOTED = f"{_PLACED} side"
_BODY = f"{_NOTED} style fill hatch spacing thickness"
ITEMS = {
    "line": Grammar(2, MAX_POINTS, "", f"{_NOTED} style thickness along"),
    "arrow": Grammar(2, MAX_POINTS, "", f"{_NOTED} style head along"),
    "centre_line": Grammar(2, 2, "", _NOTED),
    "beam": Grammar(2, 2, "", _NOTED),
    "polygon": Grammar(2, MAX_POINTS, "", f"{_BODY} mirror along"),
    "section": Grammar(2, MAX_POINTS, "", f"{_BODY} mirror along"),
    "rectangle": Grammar(2, 2, "", _BODY),
    "bar": Grammar(2, 2, "size", _BODY),
    "circle": Grammar(1, 1, "radius", f"{_BODY} bore"),
    "arc": Grammar(1, 1, "radius from to", f"{_NOTED} style head"),
    "point": Grammar(1, 1, "", f"{_NOTED} guides"),
    "note": Grammar(1, 1, "", f"{_NOTED} offset"),
    "leader": Grammar(1, 1, "", f"{_NOTED} offset pointer"),
    "wall": Grammar(2, 2, "", _NOTED),
    "clamp": Grammar(1, 1, "", f"{_NOTED} size"),
    "pin": Grammar(1, 1, "", _NOTED),
    "roller": Grammar(1, 1, "", _NOTED),
    "force": Grammar(1, 1, "", f"{_NOTED} towards sign pull"),
    "moment": Grammar(1, 1, "", f"{_NOTED} sign clockwise"),
    "torque": Grammar(1, 1, "", f"{_NOTED} towards sign size"),
    "load": Grammar(2, 2, "", f"{_NOTED} towards sign heights"),
    "dimension": Grammar(2, 2, "", f"{_NOTED} offset label_at"),
    "diameter": Grammar(1, 1, "size", f"{_PLACED} towards"),
    "angle": Grammar(1, 1, "from to", f"{_PLACED} radius"),
    "axes": Grammar(1, 1, "labels"),
    "curve": Grammar(0, 0, "from to", "label side along style"),
    "diagram": Grammar(0, 0, "from to", "label along unit marks upright flip fill"),
}
