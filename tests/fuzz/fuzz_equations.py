"""Fuzz equations through loading, root finding and printing: python fuzz_equations.py -max_total_time=600

An input's lines are the equations, the interval, and the closed forms, each parted by semicolons. The forms stand in
for SymPy's, as those in a key do, since its process would take a thousand times as long as all the rest.
"""

import math
import sys
from contextlib import suppress
from unittest.mock import patch

import atheris

with atheris.instrument_imports(include=["reference", "generator.compose"]):
    from generator.compose.composer import Composer
    from reference.errors import Refusal
    from reference.exam.answer_key import Solved
    from reference.exam.model import pose_alone
    from reference.family.loader import compile_family
    from reference.family.source import Source
    from reference.formulas.functions import FUNCTIONS
    from reference.solver.steps import constants
    from templates.writers.dialects import HTML, LATEX, TYPST

GIVEN = {"d": "50 mm", "k": 2, "n": -2.5, "z": 0, "a": "20 deg", "fit": "H7/s6"}
UNKNOWNS = {"x": {"sign": "signed"}, "y": {"unit": "mm"}}
# Bytes above ASCII stand for whole words, which mutation alone would seldom spell.
WORDS = [*GIVEN, *UNKNOWNS, "s", "pi", " = ", " mm", "1e30", " if ", " else ", " and ", "not ", "'H7'", "part0"]
WORDS += ["x = k", ";y = d*x", "\n0;9", "\n\nk;d*x", "largest(t*", ", t, 0, k)", "hole_upper(d, fit)"]
WORDS += [f"{name}(" for name in FUNCTIONS]


def work(hold, between="", forms="", *_):
    find = list(UNKNOWNS)[: hold.count(";") + 1]
    entry = {"find": find, "hold": hold.split(";")} | ({"between": between.split(";")} if between else {})
    steps = {"s": "pi/7"} | {name: UNKNOWNS[name] for name in find}
    definition = {"statement": "", "given": GIVEN, "steps": steps, "equations": {"e": entry}}
    found = dict(zip(find, forms.split(";"), strict=False)) if forms else {}
    with patch("reference.family.equations.closed_forms", lambda *_: found):
        family = compile_family(Source("fuzz", definition, {}, {}))
    solved = Solved(pose_alone(family), constants(family.givens))
    assert math.isfinite(solved.right["standard"][find[-1]].value)
    for line in Composer(solved.question).solution(solved).main.lines:
        assert all(dialect.write(line.equation) for dialect in (HTML, LATEX, TYPST))


def one_input(data):
    with suppress(Refusal):
        work(*"".join(chr(byte) if byte < 128 else WORDS[byte % len(WORDS)] for byte in data).split("\n"))


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
