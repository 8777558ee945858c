"""Fuzz a table's file, and a formula that reads it: python fuzz_table.py -max_total_time=600"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["reference"]):
    from reference.errors import Refusal
    from reference.family.loader import compile_family
    from reference.family.own_tables import read_table_file
    from reference.family.source import Source
    from reference.solver.steps import base_values, constants, work

# Bytes above ASCII stand for whole words, which mutation alone would seldom spell.
WORDS = ["first(", "interpolate(", "t.a", "t.b", " >= ", " and ", "a;b\n", "a [name],b [mm]\n", "1,5", "'M8'"]


def one_input(data):
    text, _, rows = "".join(chr(byte) if byte < 128 else WORDS[byte % len(WORDS)] for byte in data).partition("\n")
    with tempfile.TemporaryDirectory() as folder, suppress(Refusal):
        (path := Path(folder) / "t.csv").write_bytes(rows.encode())
        tables = {"t": read_table_file(path)[0]}
        definition = {"statement": "", "given": {"r": {"row_of": "t"}, "k": 2}, "steps": {"x": text}, "tables": tables}
        family = compile_family(Source("fuzz", definition, {}, {}))
        work(family.methods["standard"].route, base_values(constants(family.givens)))


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
