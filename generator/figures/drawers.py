"""Drawing one named figure for each variant, whether the figure is data or Python."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from generator.figures.drawn.fitting import draw_figure
from reference.digits import raised
from reference.errors import Refusal, located
from reference.family.figures import FigureDefinition, FigureItem
from reference.family.wording import PLACEHOLDER
from reference.formulas.formula import Value, Values, picker
from templates.model.figure import Figure, Lettering
from templates.model.maths import Amount, Symbol

# Fills in the placeholders of a label.
Say = Callable[[str], Iterable[str | Symbol | Amount]]

_REMEMBERED = 512  # figures of one name


@dataclass(frozen=True, slots=True)
class Scene:
    """What a drawing in Python knows of a variant: values in N, mm and MPa, symbols and the decimal separator."""

    values: Values
    symbol: Callable[[str], Symbol]
    decimal: str

    def number(self, name: str) -> float:
        """Return the value of a given as a number. Raise TypeError if the given is a choice."""
        value = self.values[name]
        if isinstance(value, (str, tuple)):
            raise TypeError(f"{name} is a choice, and the drawing needs a number")
        return value


@dataclass(frozen=True, slots=True)
class CodedDrawing:
    """A built-in drawing in Python. `draw` reads no value but those in `needs` and `optional`."""

    needs: tuple[str, ...]
    draw: Callable[[Scene], Figure]
    optional: tuple[str, ...] = ()  # read only if the family has them all
    # Rounds the values of a sketch that is not to scale, so that more variants share one figure.
    coarse: Callable[..., tuple[float, ...]] | None = None
    choices: tuple[str, ...] = ()  # the needs that are not numbers


class CodedDrawer:
    """Draws a drawing in Python. Variants with the same values share one figure."""

    def __init__(self, drawing: CodedDrawing, symbol: Callable[[str], Symbol], decimal: str) -> None:
        names = drawing.needs + drawing.optional
        self._drawing = drawing
        self._drawn = lru_cache(_REMEMBERED)(
            lambda *read: drawing.draw(Scene(dict(zip(names, read, strict=False)), symbol, decimal))
        )

    def draw(self, values: Values, say: Say) -> Figure | None:
        """Return this built-in drawing as a figure, drawn for one variant's values."""
        drawing = self._drawing
        has_optional = all(isinstance(values.get(name), float) for name in drawing.optional)
        read = [values[name] for name in drawing.needs + (drawing.optional if has_optional else ())]
        return self._drawn(*(drawing.coarse(*read) if drawing.coarse and read else read))


class DataDrawer:
    """Draws a figure that is data. Variants that would look the same share one figure.

    So do loads of different sizes, if only their sign is drawn. `words` translates a label.
    """

    def __init__(self, definition: FigureDefinition, words: Callable[[str], str], decimal: str) -> None:
        items = definition.items
        self.reads = tuple(dict.fromkeys(read for _, read in definition.reads))
        self._definition = definition
        self._decimal = decimal
        self._sizes = picker(tuple(dict.fromkeys(read for item in items for read in item.shaped_by)))
        self._switched = [item for item in items if (item.when or "sign" in item.formulas) and not item.repeats]
        self._wording = {caption: words(caption) or caption for item in items for caption in item.captions}
        placeholders = [found for text in self._wording.values() for found in PLACEHOLDER.findall(text)]
        self._shows_values = any(before or after for before, _, after in placeholders)
        self._captions: dict[str, Lettering] = {}
        self._drawn: dict[tuple[object, ...], Figure | None] = {}

    def draw(self, values: Values, say: Say) -> Figure | None:
        """Return the figure that a TOML definition describes, for one variant's values, or None if it shows nothing."""
        if self._shows_values or not self._captions:
            self._captions = {caption: _lettering(say(text)) for caption, text in self._wording.items()}
        known: dict[str, Value] = {name: values[name] for name in self.reads}
        known["pi"] = math.pi
        try:
            for name, value in self._definition.let.items():
                known[name] = value.of(value.read(known))
        except Refusal:
            with located(f"let {name}"):
                raise
        look = (*self._sizes(known), *[_sense(item, known) for item in self._switched], *self._captions.values())
        if not (figure := self._drawn.get(look)):
            if len(self._drawn) >= _REMEMBERED:
                del self._drawn[next(iter(self._drawn))]
            figure = self._drawn[look] = draw_figure(self._definition, known, self._captions, self._decimal)
        return figure


def _sense(item: FigureItem, values: Values) -> int | None:
    """Return 1 if an item of a figure is drawn as defined, −1 if it is reversed, and 0 if it is left out.

    The item's formulas `when` and `sign` decide this, for `values`. Return None if one of them can't be calculated.
    """
    try:
        if item.when and not item.when(values):
            return 0
        sign = float(item.formulas["sign"](values)) if "sign" in item.formulas else 1
    except (Refusal, ArithmeticError, ValueError):  # drawing the item reports this
        return None
    return (sign > 0) - (sign < 0)


def _lettering(pieces: Iterable[str | Symbol | Amount]) -> Lettering:
    return tuple(_written(piece) if isinstance(piece, Amount) else piece for piece in pieces)


def _written(amount: Amount) -> str:
    digits, exponent, unit = amount.digits, amount.exponent, amount.unit
    power = f"{amount.times}10{raised(str(exponent))}" if exponent else ""
    return digits + power + (unit if unit in ("", "°") else f"\u00a0{unit}")
