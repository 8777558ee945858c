"""The built-in drawings, which any family can name.

A flat one is a file, figures/NAME.toml, in the folder of the built-in family that shows it. It is read when it is first
drawn. It is no part of that family's definition, so a key holds only its name. The pictorial ones are Python.
"""

import tomllib
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from generator.figures.drawers import CodedDrawing
from generator.figures.library import bent_bars, fit_window, twisted_bars
from reference.family.figures import FigureDefinition, read_figures
from reference.family.source import BUILT_IN
from reference.formulas.dimensions import kind_of_unit
from reference.units import parse_unit

_CODED = bent_bars.DRAWINGS | fit_window.DRAWINGS | twisted_bars.DRAWINGS


class DataDrawing:
    """A built-in drawing that is data. Its file gives a unit for each value that it needs."""

    choices = ()

    def __init__(self, name: str, entry: dict[str, Any]) -> None:
        self._name, self._units, self._entry = name, entry.pop("needs", {}), entry
        self.needs = tuple(self._units)

    @cached_property
    def definition(self) -> FigureDefinition:
        """The compiled figure. Its formulas are checked against the file's units, not against a family's."""
        kinds = {need: kind_of_unit(parse_unit(unit)) for need, unit in self._units.items()}
        return read_figures({self._name: self._entry}, kinds, {})[self._name]


def drawing_names() -> list[str]:
    """Return the names of all the built-in drawings."""
    return sorted([*_CODED, *drawing_files()])


@cache
def drawing_files() -> dict[str, Path]:
    """Return the path of each built-in drawing that is a TOML file, by the drawing's name."""
    return {path.stem: path for path in BUILT_IN.glob("*/*/figures/*.toml")}


@cache
def built_in_drawing(name: str) -> CodedDrawing | DataDrawing:
    """Return the built-in drawing of this name."""
    return _CODED.get(name) or DataDrawing(name, tomllib.loads(drawing_files()[name].read_text(encoding="utf-8")))
