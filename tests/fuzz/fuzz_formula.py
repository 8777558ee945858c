"""Fuzz a formula and its units through loading, solving and printing: python fuzz_formula.py -max_total_time=600

An input's lines are a formula, the unit of the given u, the working units, and the unit that the exam asks for.
"""

import math
import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["reference", "generator.compose", "reference.exam"]):
    from generator.compose.composer import Composer
    from reference.errors import Refusal
    from reference.exam.answer_key import Solved
    from reference.exam.exam_file import QuestionShape
    from reference.exam.model import pose
    from reference.family.loader import compile_family
    from reference.family.source import Source
    from reference.formulas.dimensions import kind_of, kind_of_unit
    from reference.formulas.functions import FUNCTIONS
    from reference.formulas.parser import parse
    from reference.formulas.tree import EXTREMES
    from reference.language import load_language
    from reference.solver.steps import constants
    from reference.tables import LOOKUPS
    from reference.units import Dimension, base_unit, parse_unit
    from templates.writers.dialects import HTML, LATEX, TYPST

GIVEN = {"F": "2 kN", "d": "50 mm", "n": -2.5, "z": 0, "a": "20 deg", "fit": "H7/s6"}
KINDS = dict.fromkeys("nzas", Dimension()) | {"F": Dimension(force=1), "d": Dimension(length=1), "fit": "text"}
# Bytes above ASCII stand for whole words, which mutation alone would seldom spell.
WORDS = [*KINDS, "pi", " if ", " else ", " and ", " or ", "not ", " mm", " [kN*m]", "'H7'", "1e30", "**"]
WORDS += [f"{name}(" for name in (*FUNCTIONS, *EXTREMES, *LOOKUPS)]
WORDS += ["macaulay(t - d/2, 1)", ", t, 0, d)", ", t, n, s)", "largest(t", "where_smallest(t", "n < z <= s"]
WORDS += [" cm^2", " [MPa*m^0.5]", "^0.145", "^(1/2)", "^-9", "√", "sqrt(m)", "²", "°"]
WORDS += ["kN m", "kip in", "km", "um", "ksi", "degF", "degC", "rpm", "rev", "percent", "kg", "hp"]


def work(text, unit="", working="", asked="", *_):
    kind = kind_of(parse(text), KINDS | {"u": kind_of_unit(parse_unit(unit))})
    printed = unit if text == "u" else base_unit(kind).name if isinstance(kind, Dimension) else ""
    steps = {"s": "pi/7", "x": {"formula": text, "unit": printed}}
    definition = {"statement": "{u=}", "given": GIVEN | {"u": f"3 {unit}"}, "steps": steps}
    family = compile_family(Source("fuzz", definition | {"working_units": working.split()}, {}, {}))
    shape = QuestionShape(family="fuzz", units={"x": asked} if asked else {})
    solved = Solved(pose(family, shape, 1, load_language("en")), constants(family.givens))
    value = solved.right["standard"]["x"].value
    assert isinstance(value, str | tuple) or (isinstance(value, float) and math.isfinite(value))
    solution = Composer(solved.question).solution(solved)
    for equation in (*solution.conversions, *(line.equation for line in solution.main.lines if line.equation)):
        assert all(dialect.write(equation) for dialect in (HTML, LATEX, TYPST))


def one_input(data):
    spelt = "".join(chr(byte) if byte < 128 else WORDS[byte % len(WORDS)] for byte in data)
    for text in {spelt, data.decode(errors="replace")}:
        with suppress(Refusal):
            work(*text.split("\n"))


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
