"""The words that students type come from the languages' files."""

import shutil
import subprocess
import sys

import pytest

from reference.language import LANGUAGES, language_codes, load_language, load_typed_words
from reference.typed.words import by_language
from reference.units import parse_unit

ITALIAN = """
[words]
yes = "sì"
doubt = "forse"
compression = "compression*"
down = "verso il basso"
million = "milion*"
hours = "ora, ore"
before_minutes = "e"
[units]
deg = "gradi"
"""
READ_ITALIAN = """
import pathlib, sys
import reference.language
reference.language.LANGUAGES = pathlib.Path(sys.argv[1])

from reference.answers.special_numbers import MillionsAnswer
from reference.exam.quiz_times import seconds_allowed
from reference.typed.answer import Answer, read_choice, read_number
from reference.typed.number import Reading
from reference.typed.read import Chosen, Numbers, Unreadable
from reference.units import parse_unit as unit

def number(value):
    return Numbers((Reading(value),))

assert read_choice("Sì", {"yes": [], "no": []}) == Chosen(("yes",))
assert read_number("72 MPa compressione", unit("MPa"), ".", signed=True) == number(-72)
assert read_number("72 MPa Druck", unit("MPa"), ".", signed=True) == number(-72)
assert read_number("5 kN verso il basso", unit("kN"), ".", signed=True, positive="up") == number(-5)
assert read_number("30 gradi", unit("deg"), ".") == number(30)
assert isinstance(read_number("72 MPa, forse", unit("MPa"), "."), Unreadable)
assert MillionsAnswer(unit(""), "positive").read(Answer("12 milioni"), ".", {}) == number(12)
assert seconds_allowed("1 ora e 30 minuti") == 5400
"""


def python(source, *arguments):
    return subprocess.run(
        [sys.executable, "-", *arguments], input=source.encode(), cwd=LANGUAGES.parents[1], check=False
    )


def test_a_language_added_as_data_has_its_typed_words_read(tmp_path):
    folder = shutil.copytree(LANGUAGES, tmp_path / "languages")
    shutil.copytree(folder / "en", folder / "it")
    (folder / "it" / "typed.toml").write_text(ITALIAN, encoding="utf-8")
    assert python(READ_ITALIAN, folder).returncode == 0


def test_what_builds_an_exam_loads_no_typed_words():
    source = "import generator.build, reference.language as l; assert not l.load_typed_words.cache_info().currsize"
    assert python(source).returncode == 0
    assert "units" not in load_language("en").tables


@pytest.mark.parametrize("code", language_codes())
def test_a_language_uses_only_keys_that_are_read(code):
    for name, table in load_typed_words(code).items():
        if name == "units":
            assert all(parse_unit(unit).name == unit for unit in table)
        else:
            assert table.keys() <= load_typed_words("en")[name].keys(), name


def test_no_spelling_names_two_units():
    meanings = {}
    for table in by_language("symbols") + by_language("units"):
        for unit, spellings in table.items():
            assert all(meanings.setdefault(spelling, unit) == unit for spelling in spellings), unit
