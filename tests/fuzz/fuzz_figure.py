"""Fuzz a figure's items through loading, drawing and writing: python fuzz_figure.py -max_total_time=600"""

import sys

import atheris

with atheris.instrument_imports(include=["reference.family", "generator.figures"]):
    from generator.compose.composer import Composer
    from reference.errors import Refusal
    from reference.exam.answer_key import Solved
    from reference.exam.model import pose_alone
    from reference.family.figure_file import ITEMS
    from reference.family.loader import compile_family
    from reference.family.source import Source
    from reference.solver.steps import constants
    from templates.writers.dialects import HTML, LATEX, TYPST

TERMS = [0, 1, -2.5, 1e-300, 1e30, "a", "-a", "1/z", "x", "1/x", "abs(x - 1)", "1 if x > a/2 else -1", "30 deg", "F"]
WORDS = ["{F=}", "{a}", "", "left", "on", "down", "hatched", "none", "dashed", "kN", "a > 0", True]
# Most settings are drawn from what suits them, or nearly every figure would be refused before it is drawn.
NUMBERS = [0, 1, 2, -2.5, 0.01, 400, 1e-300, 1e30, "a", "-a"]
SUITABLE = {
    **dict.fromkeys(["towards", "turn", "hatch"], ("30 deg", "-90 deg", "720 deg", "a")),
    **dict.fromkeys(
        ["mirror", "pull", "guides", "clockwise", "upright", "flip", "pointer", "signed", "subscript"], (True,)
    ),
    **dict.fromkeys(["marks", "heights", "origin", "offset"], ([0, 1], ["a", "-a"], [1e-300, 1e30])),
    **dict.fromkeys(["from", "to"], (0, "a", "-a", "a*1e-9", "a*1e20")),
    **dict.fromkeys(["curve", "diagram"], (1, "1/x", "sin(40*x)", "abs(x - 1)", "macaulay(x - 1, 0)", "floor(x)")),
    "label": ["{F=}", "{a}", "A", "long " * 16],
    "labels": [["{a}", ""], ["x", "y"]],
    "side": ["above", "below", "left", "right", "on"],
    "style": ["thin", "centre"],
    "fill": ["none", "white", "hatched"],
    "unit": ["", "percent"],
    "along": ["x"],
    "repeat": [{"i": 2}, {"i": "a"}, {"i": 1e30}],
    "head": ["small", "double"],
    "spacing": [0.5, 3],
    "label_at": [0.2, "beyond"],
}


def setting(source, depth=0):
    if depth < 2 and source.ConsumeBool():
        return [setting(source, depth + 1) for _ in range(source.ConsumeIntInRange(1, 3))]
    return source.PickValueInList([*TERMS, *WORDS, source.ConsumeUnicodeNoSurrogates(4)])


def suitable(source, key):
    if key in ITEMS and (grammar := ITEMS[key]).most:
        count = source.ConsumeIntInRange(grammar.fewest, min(grammar.most, 5))
        points = [[source.PickValueInList(NUMBERS) for _ in "xy"] for _ in range(count)]
        return points if grammar.most > 1 else points[0]
    return source.PickValueInList(list(SUITABLE.get(key, NUMBERS)))


def item(source):
    kind = source.PickValueInList(list(ITEMS))
    keys = [kind, *ITEMS[kind].needs.split(), *(key for key in ITEMS[kind].takes.split() if source.ConsumeBool())]
    return {key: setting(source) if source.ConsumeIntInRange(0, 15) == 15 else suitable(source, key) for key in keys}


def one_input(data):
    source = atheris.FuzzedDataProvider(data)
    figure = {"stretch": source.ConsumeBool(), "draw": [item(source) for _ in range(source.ConsumeIntInRange(1, 6))]}
    figure["on_paper"] = source.ConsumeBool()
    definition = {"statement": "", "figure": "f", "given": {"a": 3, "z": 0, "F": "2 kN"}, "steps": {"s": "2*a"}}
    try:
        family = compile_family(Source("fuzz", {**definition, "figures": {"f": figure}}, {}, {}))
        solved = Solved(pose_alone(family), constants(family.givens))
        for drawn in Composer(solved.question).statement(solved, 1, "").figures:
            assert all(dialect.write(drawn) for dialect in (HTML, LATEX, TYPST))
    except Refusal:
        return


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
