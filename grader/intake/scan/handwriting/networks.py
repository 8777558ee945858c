"""Reading each cell with two neural networks of different design. docs/scanning-model.md describes their training."""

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


class Chances(NamedTuple):
    """The probabilities of what each cell of a comb holds."""

    signs: NDArray[np.float64]  # by cell, then as in SIGNS
    squeezed: NDArray[np.float64]  # by cell: that a decimal separator stands before its sign, with no cell of its own


def read_cells(strip: Grey) -> Chances:
    """The probabilities for each cell of a strip: the mean of both networks, so that neither rules a sign out alone."""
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
