"""Families that are small enough to work by hand, each with one variant."""

import tempfile
from functools import cache
from pathlib import Path

from reference.exam.answer_key import Solved
from reference.exam.exam_file import QuestionShape
from reference.exam.model import pose
from reference.family.loader import load_family
from reference.language import load_language
from reference.solver.steps import constants
from tests.exams import marked, write

#                      J         W       tau
# whole             88 992     7 416    121.36
# short             78 624     6 552    137.36
# long             109 728     9 144     98.43
# whole, generous   93 442     7 787    115.58
# short, generous   82 555     6 880    130.82
# whole without η   59 328     4 944    182.04
STRIP = """
title = "Strip"
statement = "A strip is twisted."
ask = ["J", "W", "tau", "holds"]
require = ["W > 1000 mm^3"]

[given]
b = { value = "103 mm" }
t = { value = "12 mm" }
eta = { value = 1.5 }
T = { value = "0.9 kN*m" }
tau_allow = { value = "160 MPa" }

[steps]
l = { unit = "mm" }
J = { unit = "mm^4", formula = "eta*l*t^3/3" }
W = { unit = "mm^3", formula = "J/t" }
tau = { unit = "MPa", formula = "T/W", sign = "magnitude" }
holds = "tau <= tau_allow"

[methods]
whole = { l = "b", label = "the whole width" }
short = { l = "b - t", label = "the short width" }
long = { l = "b + 2*t", label = "the long width", off = true }

[shortcuts]
generous = { J = "J*1.05", label = "0.35 for a third" }

[mistakes]
eta-left-out = { eta = "1", text = "The factor was left out." }
third-left-out = { J = "3*J", text = "The third was left out.", credit = 0.25 }
"""

# M = 3000 N·m and M_eq = 5000 N·m. D_min is 71.386 mm, or 70.949 mm by the shortcut.
# The stress is 136.45 MPa in 72 mm and 142.30 MPa in 71 mm, or 133.96 and 139.70 MPa by the shortcut.
SHAFT = """
title = "Shaft"
statement = "A shaft is bent and twisted."
ask = ["M", "M_eq", "D_min", "D", "sigma"]

[given]
F = { value = "2.5 kN" }
L = { value = "1.2 m" }
T = { value = "4 kN*m" }
sigma_allow = { value = "140 MPa" }

[steps]
M = { unit = "N*m", formula = "F*L" }
M_eq = { unit = "N*m", formula = "sqrt(M^2 + T^2)" }
D_min = { unit = "mm", formula = "cbrt(32*M_eq/(pi*sigma_allow))" }
D = { unit = "mm", formula = "ceil(D_min, 1 mm)" }
sigma = { unit = "MPa", formula = "32*M_eq/(pi*D^3)" }

[shortcuts.tenth]
D_min = "cbrt(10*M_eq/sigma_allow)"
sigma = "10*M_eq/D^3"
label = "a tenth of the cube"

[mistakes]
moments-added = { M_eq = "M + T", text = "The moments were added." }
rounded-down = { D = "floor(D_min, 1 mm)", text = "It was rounded down." }
"""


def chain(tables="", given="", **steps):
    """A family that asks for all of its `steps`. Its givens are p = 37 and q = 83, and any more in `given`."""
    lines = (f"{name} = {{ {step} }}" if "formula" in step else f'{name} = "{step}"' for name, step in steps.items())
    givens = f"p = {{ value = 37 }}\nq = {{ value = 83 }}\n{given}"
    head = f'title = "Chain"\nstatement = "Work it out."\nask = {list(steps)}'
    return "\n".join([head, "[given]", givens, "[steps]", *lines, tables])


@cache
def _loaded(text):
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "own/family.toml"), text)
        return load_family("own", Path(folder))[0]


@cache
def solved(text, **posing):
    shape = QuestionShape(family="own", **{k: list(v) if isinstance(v, tuple) else v for k, v in posing.items()})
    question = pose(_loaded(text), shape, 10, load_language("en"))
    return Solved(question, constants(question.givens))


def marks(family, marking=None, **typed):
    """By part. `family` is a family's text, or its solved variant."""
    problem = marked(solved(family) if isinstance(family, str) else family, typed, **marking or {})
    return {mark.part.name: mark for mark in problem.marks}


def last(family, marking=None, **typed):
    """The mark for the part that is named last."""
    return marks(family, marking, **typed)[list(typed)[-1]]


def outcome(family, marking=None, **typed):
    """Of the part that is named last: its verdict, its slips, and the kind of its entry in review."""
    mark = last(family, marking, **typed)
    return " ".join(
        [mark.verdict, *(slip.name for slip in mark.slips), *([f"({mark.doubt.kind})"] if mark.doubt else [])]
    )
