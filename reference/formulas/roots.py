"""Solving equations: in closed form with SymPy, or else numerically."""

import json
import os
import pickle
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from reference.errors import Refusal
from reference.formulas.formula import formula
from reference.formulas.tree import Node

MAX_SECONDS = 20.0
_SLICES = 64
_HALVINGS = 60
_INSIDE = 1e-9  # as a share of the interval: how far inside to look if an end has no value
_VANISHED = 1e-6


class EquationSystem(NamedTuple):
    """Equations to solve, each written as an expression that must be zero."""

    residuals: tuple[Node, ...]  # each is zero
    unknowns: tuple[str, ...]
    positive: tuple[str, ...]
    has_interval: bool


@lru_cache(maxsize=64)
def closed_forms(system: EquationSystem, seconds: float) -> Mapping[str, str] | None:
    """Return a formula for each unknown, by its name; {} if there is no single solution; or None if time runs out.

    SymPy runs in a separate process, because on Windows nothing else can be stopped after a time.
    """
    paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", "reference.formulas.closed_forms_process"],
            input=pickle.dumps(system),
            capture_output=True,
            timeout=seconds,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(paths), "PYTHONHASHSEED": "0"},
            check=True,
        )
    except subprocess.TimeoutExpired:
        return None
    except (subprocess.CalledProcessError, OSError):
        raise Refusal("SymPy stopped on these equations. Simplify them, or give the steps formulas.") from None
    forms: dict[str, str] = json.loads(done.stdout)
    return forms


@dataclass(frozen=True)
class RootOf:
    """A function that finds the one root of an equation in an interval, by bisection.

    SciPy could do this, but importing it takes longer than marking a class.
    """

    residual: Node
    unknown: str
    names: tuple[str, ...]  # the other givens and steps that the equation reads

    def __call__(self, low: float, high: float, *known: float) -> float:
        compiled, values = formula(self.residual), dict(zip(self.names, known, strict=True))

        def at(place: float) -> float:
            values[self.unknown] = place
            return float(compiled(values))

        samples = []
        for share in (0, _INSIDE, *(index / _SLICES for index in range(1, _SLICES)), 1 - _INSIDE, 1):
            with suppress(Refusal):
                samples.append((place := low + (high - low) * share, at(place)))
        roots = {place for place, value in samples if value == 0}
        for (left, first), (right, last) in pairwise(samples):
            if first < 0 < last or last < 0 < first:
                with suppress(Refusal):
                    for _ in range(_HALVINGS):
                        middle = (left + right) / 2
                        left, right = (middle, right) if (at(middle) < 0) == (first < 0) else (left, middle)
                    # The sign changes at a pole or a jump too.
                    if abs(at(right)) <= _VANISHED * max(abs(first), abs(last)):
                        roots.add(right)
        if not roots:
            raise Refusal("the equation has no root in its interval. Change the givens, or widen between.")
        if max(roots) - min(roots) > 2 * _INSIDE * abs(high - low):
            raise Refusal("the equation has several roots in its interval. Change the givens, or narrow between.")
        return min(roots)
