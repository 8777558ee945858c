"""Fuzz the answer reader: python -m tests.fuzz.fuzz_typed -max_total_time=600 -timeout=2 -max_len=300"""

import math
import sys

import atheris

with atheris.instrument_imports(include=["grader", "reference"]):
    from reference.typed.answer import read_choice, read_number
    from reference.typed.read import Numbers
    from reference.units import parse_unit

UNITS = [parse_unit(name) for name in ("MPa", "mm^4", "N*m", "um", "degC", "deg", "deg/m", "1/K", "")]
OPTIONS = [{"yes": ["да"], "no": ["не"]}, {"corner": ["Ecke"], "long-side": []}, {"H7/s6": [], "H7/za6": []}]
# Coverage can't see into a regular expression, so half of the inputs are spelt in the pieces of real answers.
PIECES = [
    *"0123456789.,' -+−eE^*x·/:=≈°()[]{}|\\\"%;²⁴⁻₁½τØ_",
    *(
        "10",
        "000",
        "999",
        "MPa",
        "mm",
        "m",
        "N",
        "kN",
        "rad",
        "K",
        "C",
        "МПа",
        "deg",
        " or ",
        "H7",
        "u6",
        "yes",
        "per ",
    ),
    *("->", "≥", "<", " (C)", " Druck", " chosen ", " in ", "ksi", "°F", " 1/m", " because ", "no", "min", ",-", "lb"),
]


def one_input(data):
    if len(data) < 2:
        return
    text = data[2:].decode(errors="replace") if data[0] % 2 else "".join(PIECES[b % len(PIECES)] for b in data[2:])
    unit, decimal = UNITS[data[1] % len(UNITS)], ".,"[data[0] // 2 % 2]
    number = read_number(text, unit, decimal, signed=bool(data[0] & 4), size=bool(data[0] & 8))
    if isinstance(number, Numbers):
        assert [customary for _, customary in number.readings] in ([True], [True, False])
        assert all(math.isfinite(value) for value, _ in number.readings)
    read_choice(text, OPTIONS[data[1] % len(OPTIONS)])


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
