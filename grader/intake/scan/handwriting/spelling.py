"""From the picture of a comb to the probabilities for whole texts.

Two neural networks of different design read each cell. docs/scanning-model.md describes their training.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from grader.intake.scan.handwriting.strips import SIGNS, Grey

DESIGNS = ("strided", "pooled")
# A network is surer of a stranger's hand than it has reason to be, so its scores are divided by this.
_CAUTION = 1.1
# Some hands write one of these just as others write its partner, so neither ever rules the other out.
_LOOK_ALIKE = ("06", "08", "14", "17", "27", "35", "39", "49", "56", "59", "68", "79", "89")
_MISTAKEN = 0.0004 * np.array([[a + b in _LOOK_ALIKE or b + a in _LOOK_ALIKE for b in SIGNS] for a in SIGNS])
_MISTAKEN += np.diag(1 - _MISTAKEN.sum(1))

Texts = dict[str, float]  # each with its probability. What they leave of 1 is the chance that it is none of them.
# What a row of signs may mean, each with how usual it is to write that so. None is for a person to say.
Meanings = Iterator[tuple[str | None, float]]

_BEAM = 200
_LEAST = 1e-8
_SPELT = [before + (sign or " ") for before in ("", ".") for sign in SIGNS]
_TAKES_A_SEPARATOR = np.array([sign.isdigit() for sign in SIGNS])
_NUMBER = re.compile(r"(-? *)((?:\d[\d ]*)?\.?[\d ]*\d)")
_RARE = 0.05
_LOST_IN_A_GAP = 0.005  # a scanner may drop a light decimal separator, or a whole digit


class Chances(NamedTuple):
    """The probabilities of what each cell of a comb holds."""

    signs: NDArray[np.float64]  # by cell, then as in SIGNS
    squeezed: NDArray[np.float64]  # by cell: that a decimal separator stands before its sign, with no cell of its own


def read_cells(strip: Grey) -> Chances:
    """Return the probability of each character, and of a squeezed-in separator, in each cell of a strip.

    It is the mean of both networks, so that neither rules a character out alone.
    """
    seen = {"strips": strip[None, None] / np.float32(255)}
    scores = np.array([_network(design).run(None, seen)[0][0].T for design in DESIGNS], np.float64)
    odds = np.exp(scores / _CAUTION)
    signs, squeezed = odds[..., : len(SIGNS)], odds[..., len(SIGNS)]
    return Chances((signs / signs.sum(2, keepdims=True)).mean(0) @ _MISTAKEN, (squeezed / (1 + squeezed)).mean(0))


@cache
def _network(design: str) -> onnxruntime.InferenceSession:
    onnxruntime.disable_telemetry_events()  # for a program that imported onnxruntime before mechexam
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # pages are read side by side
    weights = (files(__package__) / f"{design}.onnx").read_bytes()
    return onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])


def spell(chances: Chances, meanings: Callable[[str], Meanings]) -> Texts:
    """Return the probability of each text that a row of cells may hold, by text.

    `meanings` turns a row of characters into texts.
    """
    rows = _likeliest_rows(chances)
    weights: dict[str | None, float] = defaultdict(float, {None: max(0.0, 1 - sum(rows.values()))})
    for row, chance in rows.items():
        for text, usual in meanings(row):
            weights[text] += chance * usual
    total = sum(weights.values())
    return {text: weight / total for text, weight in weights.items() if text is not None}


def as_number(row: str) -> Meanings:
    """Yield a (text, weight) pair for each number that a row of handwritten characters may mean.

    The weight says how usual that way of writing is. The text is None for no number.
    """
    written = re.sub(r"\.\.", ".", row).strip()  # a separator on an edge may be seen from both sides
    signs = re.sub(r"^(\. +)+", "", written.rstrip(" ."))  # a separator away from the digits is a speck
    usual = 1.0 if signs == written else _RARE
    if not signs:
        yield "", usual
    elif not (found := _NUMBER.fullmatch(signs)):
        yield None, 1.0 if "?" in signs else _RARE
    else:
        minus, digits = found[1].strip(), re.sub(r"^\.", "0.", found[2])
        if " " in digits:
            usual *= _RARE
            yield None, usual * _LOST_IN_A_GAP
            for gap in () if "." in digits else re.finditer(" +", digits):
                yield f"{minus}{digits[: gap.start()]}.{digits[gap.end() :]}".replace(" ", ""), usual * _LOST_IN_A_GAP
        yield minus + digits.replace(" ", ""), usual


def as_exponent(row: str) -> Meanings:
    """Yield a pair: the exponent that a row of characters means, such as `e-3`, or None, and a weight.

    The weight says how usual that way of writing is.
    """
    signs = row.replace(".", "").strip()
    usual = _RARE if "." in row else 1.0
    if re.fullmatch(r"(-?\d+)?", signs):
        yield signs and f"e{signs}", usual
    else:
        yield None, usual


def as_id(row: str) -> Meanings:
    """Yield a pair: the id that a row of characters means, or None, and a weight.

    The weight says how usual that way of writing is.
    """
    signs = row.replace(".", "").strip()
    usual = _RARE if "." in row or " " in signs else 1.0
    yield None if "?" in signs else signs.replace(" ", ""), usual


def _likeliest_rows(chances: Chances) -> Texts:
    """Return the probabilities of the likeliest rows of characters, by row. An empty cell is a space."""
    rows, likely = [""], np.ones(1)
    for signs, squeezed in zip(*chances, strict=True):
        marked = signs * squeezed * _TAKES_A_SEPARATOR
        longer = np.outer(likely, np.concatenate([signs - marked, marked])).ravel()
        kept = np.flatnonzero(longer >= min(_LEAST, longer.max()))
        kept = kept[np.argsort(-longer[kept])[:_BEAM]]
        rows, likely = [rows[at // len(_SPELT)] + _SPELT[at % len(_SPELT)] for at in kept.tolist()], longer[kept]
    found: Texts = defaultdict(float)
    for row, chance in zip(rows, likely.tolist(), strict=True):
        found[row] += chance
    return found
