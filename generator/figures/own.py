"""The figures that a family draws itself: their wording, what they may read, and what is wrong with them."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from generator.figures.drawn.fitting import draw_own, faults
from reference.digits import raised
from reference.errors import Refusal, located, suggest
from reference.family.figure_file import MAX_CAPTION
from reference.family.figures import Item
from reference.family.model import Family
from reference.family.wording import PLACEHOLDER, family_wording, phrases
from reference.formulas.formula import Value, Values
from reference.language import Language
from templates.model.figure import Figure, Lettering
from templates.model.maths import Amount
from templates.model.symbol import Symbol

Say = Callable[[str], Iterable[str | Symbol | Amount]]


@dataclass(frozen=True)
class _Variant:
    """Two are equal if they give the same figure, as loads of different sizes do where only their sign is drawn."""

    sizes: tuple[Value, ...]
    senses: tuple[int | None, ...]
    values: Values = field(compare=False)


class OwnFigures:
    def __init__(self, family: Family, language: Language) -> None:
        self.is_watched = False  # whether each figure that is drawn is searched for faults
        self._family = family
        self._decimal = language.decimal
        self._faults: dict[str, str] = {}
        self._reads: dict[str, tuple[str, ...]] = {}
        self._shaped_by: dict[str, tuple[str, ...]] = {}
        self._switched: dict[str, list[Item]] = {}
        self._wording: dict[str, dict[str, str]] = {}
        for name, own in family.own_figures.items():
            wording = family_wording(family, language)
            self._reads[name] = tuple(dict.fromkeys(read for item in own.items for read in item.reads))
            self._shaped_by[name] = tuple(dict.fromkeys(read for item in own.items for read in item.shaped_by))
            self._switched[name] = [item for item in own.items if item.when or "sign" in item.formulas]
            captions = [caption for item in own.items for caption in item.captions]
            self._wording[name] = {one: wording.get("figures", name, "words", one, "text") or one for one in captions}
        self._drawn = lru_cache(maxsize=512)(self._draw)

    def __contains__(self, name: str) -> bool:
        return name in self._reads

    @property
    def faults(self) -> list[str]:
        """The first of each figure."""
        return list(self._faults.values())

    def draw(self, name: str, values: Values, say: Say) -> Figure | None:
        captions = tuple(_lettering(say(words)) for words in self._wording[name].values())
        read = {one: values[one] for one in self._reads[name]}
        senses = tuple(_sense(item, {**read, "pi": math.pi}) for item in self._switched[name])
        return self._drawn(name, _Variant(tuple(read[one] for one in self._shaped_by[name]), senses, read), captions)

    def _draw(self, name: str, variant: _Variant, captions: tuple[Lettering, ...]) -> Figure | None:
        own, values = self._family.own_figures[name], variant.values
        worded = dict(zip(self._wording[name], captions, strict=True))
        with located(self._family.name, f"figure {name}"):
            try:
                figure = draw_own(own, {**values, "pi": math.pi}, worded, self._decimal)
            except (ArithmeticError, ValueError):
                raise Refusal(f"it can't be drawn{self._for(values)}. Rule this out under require.") from None
        if figure and self.is_watched and name not in self._faults and (fault := next(faults(own, figure), None)):
            self._faults[name] = f"In the figure {name}{self._for(values)}, {fault}."
        return figure

    def _for(self, values: Values) -> str:
        shown = []
        for name, value in values.items():
            if (given := self._family.givens.get(name)) and given.unit and isinstance(value, float):
                shown.append(f"{name} = {value / given.unit.factor:g} {given.unit.name}".strip())
        return f" for {', '.join(shown)}" if shown else ""


def _sense(item: Item, values: Values) -> int | None:
    """1 as it stands, −1 turned round and 0 left out. None if that has no value, which drawing it will report."""
    try:
        if item.when and not item.when(values):
            return 0
        sign = float(item.formulas["sign"](values)) if "sign" in item.formulas else 1
    except (Refusal, ArithmeticError, ValueError):
        return None
    return (sign > 0) - (sign < 0)


def check_reads(family: Family, name: str, known: Collection[str]) -> None:
    """A statement's figure that read a step would give the answer away, in any language."""
    source, own = family.source, family.own_figures[name]
    reads = [(item.place, read) for item in own.items for read in item.reads]
    texts = [(item.place, caption) for item in own.items for caption in item.captions]
    for file, table in {"": source.definition, **source.translations}.items():
        for path, text in phrases(table):
            if path.startswith(f"figures.{name}.words."):
                texts.append((f"{file}.toml, words" if file else "words", text))
    for place, text in texts:
        if len(text) > MAX_CAPTION:
            problem = f"a label is longer than {MAX_CAPTION} characters. Shorten it."
            raise Refusal(problem, family.name, f"figure {name}", place)
        reads += [(place, read) for before, read, after in PLACEHOLDER.findall(text) if before or after]
    for place, read in reads:
        if read in known:
            continue
        if read not in family.steps:
            problem = f'there is no given or step "{read}". {suggest(read, sorted(known))}'
        elif name in family.figures:
            problem = f"it reads the step {read}, and a statement's figure may read givens only. Show it with a step."
        else:
            problem = f"it reads {read}, which one of the methods that show it lacks. Show it with the other methods."
        raise Refusal(problem, family.name, f"figure {name}", place)


def _lettering(pieces: Iterable[str | Symbol | Amount]) -> Lettering:
    return tuple(_written(piece) if isinstance(piece, Amount) else piece for piece in pieces)


def _written(amount: Amount) -> str:
    digits, exponent, unit = amount.digits, amount.exponent, amount.unit
    power = f"{amount.times}10{raised(str(exponent))}" if exponent else ""
    return digits + power + (unit if unit in ("", "°") else f"\u00a0{unit}")
