"""Checking the figures that a family draws itself, and compiling their formulas."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from reference.errors import Refusal, located, suggest
from reference.family.figure_file import ITEMS, MAX_FIGURES, MAX_PLOTS, FigureShape, Grammar, ItemShape, Term
from reference.files.schema import validate
from reference.formulas.dimensions import TRUTH, Kind, expect, in_words, kind_of, kind_of_unit
from reference.formulas.formula import Formula, formula
from reference.formulas.parser import parse
from reference.formulas.table_calls import Tables
from reference.formulas.tree import EXTREMES, Apply, Node, Number, walk
from reference.units import Dimension, parse_unit

_DIRECTIONS = {"right": "0 deg", "up": "90 deg", "left": "180 deg", "down": "270 deg"}
_NAME = re.compile(r"\w[\w-]{0,59}")
_X, _Y = "x", "y"
_FORMULAS = ("radius", "bore", "size", "thickness", "towards", "turn", "hatch", "sign", "value")
_LISTS = ("marks", "heights", "origin", "offset")


@dataclass(frozen=True, eq=False)
class FigureItem:
    """One entry of a figure's `draw` list, with its formulas compiled."""

    place: str  # as a refusal names it
    kind: str
    settings: ItemShape
    points: tuple[tuple[Formula, Formula], ...]
    formulas: Mapping[str, Formula]  # by setting; a list's entries are "marks 0", "marks 1" and so on
    when: Formula | None
    plotted: Formula | None
    variable: str  # that `plotted` or a traced point runs over
    repeats: Formula | None

    @property
    def captions(self) -> tuple[str, ...]:
        """The texts of the labels on this item of a figure, as the family's file writes them."""
        return tuple(filter(None, (self.settings.label, *self.settings.labels)))

    @property
    def reads(self) -> list[str]:
        """The names of all the values, such as givens and steps, that the formulas of this item of a figure use."""
        return self._names([*self._shaping, self.formulas.get("sign"), self.when])

    @property
    def shaped_by(self) -> list[str]:
        """The names of the values that decide the position and the shape of this item of a figure.

        Names that only decide whether it is drawn, and which way round, are left out, unless the item is repeated.
        """
        return self.reads if self.repeats else self._names(self._shaping)

    @property
    def _shaping(self) -> list[Formula | None]:
        settings = (setting for key, setting in self.formulas.items() if key != "sign")
        return [*(coordinate for point in self.points for coordinate in point), *settings, self.plotted, self.repeats]

    def _names(self, formulas: list[Formula | None]) -> list[str]:
        own = ("pi", self.variable, *self.settings.repeat)
        return [name for compiled in formulas if compiled for name in compiled.names if name not in own]


@dataclass(frozen=True, eq=False)
class FigureDefinition:
    """A figure that is written as data, checked and compiled."""

    items: tuple[FigureItem, ...]
    let: Mapping[str, Formula]  # the figure's own values, each after those that it reads
    width: float  # the most that it takes on paper, in mm
    height: float
    drawing_height: float  # the most for its shapes alone
    is_to_scale: bool
    is_on_paper: bool  # its coordinates are millimetres on paper

    @property
    def reads(self) -> list[tuple[str, str]]:
        """A pair (place in the figure, name) for each given or step that the figure reads."""
        reads = [(f"let {name}", read) for name, value in self.let.items() for read in value.names]
        reads += [(item.place, read) for item in self.items for read in item.reads]
        return [(place, read) for place, read in reads if read != "pi" and read not in self.let]


def read_figures(entries: Mapping[str, Any], kinds: Mapping[str, Kind], tables: Tables) -> dict[str, FigureDefinition]:
    """Return the figures of a family's `[figures]` table, by name.

    `kinds` holds the givens and steps that they may read.
    """
    if len(entries) > MAX_FIGURES:
        raise Refusal(f"there are {len(entries)}, and the limit is {MAX_FIGURES}. Remove some.", "figures")
    figures = {}
    for name, entry in entries.items():
        with located(f"figure {name}"):
            if not _NAME.fullmatch(name):
                raise Refusal("this can't be used as a name. Use letters, digits and hyphens, as in free-body.")
            figures[name] = _figure(validate(entry, FigureShape), _FigureReader(kinds, tables))
    return figures


def _figure(shape: FigureShape, reader: "_FigureReader") -> FigureDefinition:
    if shape.on_paper:
        reader.axes = {_X: Dimension(), _Y: Dimension()}
    let = {name: reader.let(name, term) for name, term in shape.let.items()}
    items = tuple(reader.item(number, entry) for number, entry in enumerate(shape.draw, 1))
    if sum(item.plotted is not None for item in items) > MAX_PLOTS:
        raise Refusal(f"it has more than {MAX_PLOTS} curves and diagrams. Split it into two figures.")
    is_to_scale = shape.on_paper or (not shape.stretch and len(set(reader.axes.values())) < 2)
    for item in items:
        if "turn" in item.formulas and not is_to_scale:
            raise Refusal("only a figure that is to scale can turn an item. Remove turn, or stretch.", item.place)
    upright = [item.settings.upright for item in items if item.kind == "diagram"]
    width = shape.width or (min(78 + 40 * sum(upright), 160) if any(upright) else 120 if upright else 78)
    height = shape.height or min(60 + 34 * upright.count(False), 200)
    drawing_height = 36 if upright and not shape.height else height - 8
    return FigureDefinition(items, let, width, height, drawing_height, is_to_scale, shape.on_paper)


class _FigureReader:
    """Reads one figure's items. The first coordinate that has a dimension sets the dimension of its axis."""

    def __init__(self, kinds: Mapping[str, Kind], tables: Tables) -> None:
        self._kinds = dict(kinds)
        self._parse = cache(lambda text: parse(text, tables))  # a figure repeats its coordinates
        self.axes: dict[str, Dimension] = {}

    def let(self, name: str, term: Term) -> Formula:
        """Return the formula of a value that the figure defines, and let later formulas read it as `name`."""
        with located(f"let {name}"):
            self._declare(name, kind_of(tree := self._tree(term), self._kinds))
        return formula(tree)

    def item(self, number: int, entry: Mapping[str, Any]) -> FigureItem:
        """Return the `FigureItem` for one entry of a figure's `draw` list, with its formulas checked and compiled."""
        kind, outer = _item_kind(number, entry), dict(self._kinds)
        with located(place := f"item {number} ({kind})"):
            grammar, settings, repeats = ITEMS[kind], _settings(kind, entry), None
            for counter, count in settings.repeat.items():
                with located("repeat"):
                    repeats = self._checked(count, Dimension())
                    self._declare(counter, Dimension())
            points = self._points(entry[kind], grammar, settings.along) if grammar.most else ()
            formulas = self._formulas(kind, settings)
            with located("when"):
                when = self._checked(settings.when, TRUTH) if settings.when is not None else None
            variable = settings.along or ("" if grammar.most else _Y if settings.upright else _X)
            plotted = None if grammar.most else self._plotted(kind, entry[kind], settings, variable)
        self._kinds = outer
        return FigureItem(place, kind, settings, points, formulas, when, plotted, variable, repeats)

    def _declare(self, name: str, kind: Kind) -> None:
        if name in self._kinds or name == "pi":
            raise Refusal(f'"{name}" already names a given, a step or another value. Choose another name.')
        self._kinds[name] = kind

    def _points(self, entry: Any, grammar: Grammar, variable: str) -> tuple[tuple[Formula, Formula], ...]:
        """Return the points of one entry of a figure's `draw` list, each as a pair of formulas (x, y).

        `variable` names a curve's parameter, which only the points may use. One point that uses it describes a whole
        line.
        """
        fewest, most = 1 if variable else grammar.fewest, grammar.most
        if variable:
            self._declare(variable, Dimension())
        listed = [entry] if most == 1 else entry
        if not isinstance(listed, list) or not fewest <= len(listed) <= most:
            count = str(most) if fewest == most else f"{fewest} to {most}"
            raise Refusal(f'write a list of {count} points, as in [[0, 0], ["b", "h"]].')
        points = []
        for number, point in enumerate(listed, 1):
            with located(*([f"point {number}"] if most > 1 else [])):
                pair = point if isinstance(point, list) else [point, 0]
                if len(pair) != 2:
                    raise Refusal('write a point as ["x", "y"], or as "x" alone where y is 0.')
                points.append((self._coordinate(pair[0], _X), self._coordinate(pair[1], _Y)))
        self._kinds.pop(variable, None)
        return tuple(points)

    def _formulas(self, kind: str, settings: ItemShape) -> dict[str, Formula]:
        terms: dict[str, Term | None] = {"from": settings.start, "to": settings.end}
        terms |= {key: getattr(settings, key) for key in _FORMULAS}
        terms |= {f"{key} {index}": term for key in _LISTS for index, term in enumerate(getattr(settings, key))}
        formulas = {}
        for key, term in terms.items():
            if term is not None:
                with located(key.split()[0]):
                    formulas[key] = self._setting(kind, key, term, settings)
        if settings.heights:
            with located("heights"):
                trees = [formulas[f"heights {index}"].tree for index in (0, 1)]
                if len({self._dimension(tree) for tree in trees} - {None}) > 1:
                    raise Refusal("the dimensions don't match. Give both ends in the same kind of unit.")
        return formulas

    def _setting(self, kind: str, key: str, term: Term, settings: ItemShape) -> Formula:
        if key in ("towards", "turn", "hatch") or (key in ("from", "to") and kind in ("arc", "angle")):
            tree = self._tree(_DIRECTIONS.get(str(term), term) if key == "towards" else term)
            if isinstance(tree, Number) and tree.value and not tree.unit.name:
                raise Refusal(f'an angle needs its unit. Write "{tree.value:g} deg".')
            expect(tree, Dimension(), self._kinds)
            return formula(tree)
        if key == "value":
            return self._checked(term, kind_of_unit(parse_unit(settings.unit)))
        if key.startswith("offset"):
            return self._checked(term, Dimension())
        if key.startswith(("sign", "heights")):
            self._dimension(tree := self._tree(term))
            return formula(tree)
        return self._coordinate(term, _Y if key in ("size", "origin 1") or settings.upright else _X)

    def _plotted(self, kind: str, term: Any, settings: ItemShape, variable: str) -> Formula:
        if variable in self._kinds or variable == "pi":
            raise Refusal(f'"{variable}" is the name of a given or a step. Name another variable, as in along = "s".')
        if any(isinstance(node, Apply) and node.operator in EXTREMES for node in walk(self._tree(term))):
            raise Refusal("it would search for an extreme at every sample. Give the extreme a step, and read that.")
        kinds = {**self._kinds, variable: self.axes.get(_Y if settings.upright else _X, Dimension())}
        if kind == "curve":
            return self._coordinate(term, _Y, kinds)
        expect(tree := self._tree(term), kind_of_unit(parse_unit(settings.unit)), kinds)
        return formula(tree)

    def _coordinate(self, term: Any, axis: str, kinds: Mapping[str, Kind] | None = None) -> Formula:
        found = self._dimension(tree := self._tree(term), kinds)
        if found is not None and self.axes.setdefault(axis, found) != found:
            raise Refusal(
                f"the dimensions don't match: \"{str(term)[:60]}\" gives {in_words(found)}, and the figure's {axis} "
                f"is {in_words(self.axes[axis])} so far. Correct it, or give a number its unit, as in 20 mm."
            )
        return formula(tree)

    def _dimension(self, tree: Node, kinds: Mapping[str, Kind] | None = None) -> Dimension | None:
        """Return the dimension of a formula's value, or None for a bare 0, which fits any dimension."""
        found = kind_of(tree, kinds or self._kinds)
        if isinstance(found, Dimension):
            return found
        expect(tree, Dimension(), kinds or self._kinds)
        return None

    def _checked(self, term: Term, wanted: Kind) -> Formula:
        expect(tree := self._tree(term), wanted, self._kinds)
        return formula(tree)

    def _tree(self, term: Any) -> Node:
        if isinstance(term, bool) or not isinstance(term, str | int | float):
            raise Refusal("write a number, or a formula as text in quotes.")
        return self._parse(str(term))


def _item_kind(number: int, entry: Mapping[str, Any]) -> str:
    kinds = [key for key in entry if key in ITEMS]
    if len(kinds) > 1:
        raise Refusal(f"it is both {kinds[0]} and {kinds[1]}. Make two items of it.", f"item {number}")
    if not kinds:
        first = next(iter(entry), "")
        raise Refusal(f'there is no kind of item "{first}". {suggest(first, ITEMS)}', f"item {number}")
    return kinds[0]


def _settings(kind: str, entry: Mapping[str, Any]) -> ItemShape:
    grammar = ITEMS[kind]
    known = ["when", *grammar.needs.split(), *grammar.takes.split()]
    rest = {key: setting for key, setting in entry.items() if key != kind}
    if unknown := [key for key in rest if key not in known]:
        raise Refusal(f'it has no setting "{unknown[0]}". {suggest(unknown[0], known)}')
    if missing := [key for key in grammar.needs.split() if key not in rest]:
        raise Refusal(f'"{missing[0]}" is missing. Add it.')
    settings = validate(rest, ItemShape)
    if kind in ("note", "leader") and not settings.label and settings.value is None:
        raise Refusal('"label" is missing. Add it.')
    if not settings.offset and (placed := [key for key in rest if key in ("label_at", "pointer")]):
        raise Refusal(f"{placed[0]} needs an offset. Add one, as in offset = [0, 6].")
    return settings
