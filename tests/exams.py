"""Ways for a test to get an exam, its variants and its marks."""

import csv
import json
from functools import cache
from pathlib import Path

from click.testing import CliRunner

import mechexam
from generator.variants.pool import VariantPool
from grader.marking.rules import mark_problem
from mechexam.cli.arguments import main
from reference.exam.answer_key import Solved
from reference.exam.exam_file import Marking, QuestionShape
from reference.exam.model import pose
from reference.family.loader import load_family
from reference.language import load_language
from reference.typed.answer import Answer

ROOT = Path(__file__).parents[1]
FAMILIES = mechexam.families()
LANGUAGES = ["en", "sl", "de", "bg"]
CORE = ["shaft-sizing", "i-section-shear", "shrink-fit-temperature"]
# The section from the course notes, whose three methods give 382.74, 397.22 and 409.52 MPa.
I_SECTION = {"T": "6.1 kN*m", "h": "145 mm", "b": "68 mm", "t_f": "13 mm", "t_w": "11 mm"}
HOSTILE = [r"\input{x}", '#read("x")', "<script>alert(1)</script>", "{1:SA:=a}", "{{7*7}}", "=1+1", "../x", "]]>"]


@cache
def family(name):
    return load_family(name)[0]


def question(name, language="en", **posing):
    return pose(family(name), QuestionShape(family=name, **posing), 10, load_language(language))


def deal(posed, count, seed=1):
    deck = VariantPool(posed, seed)
    return [Solved(posed, deck.deal(str(holder))) for holder in range(count)]


@cache
def variants(name, count=300):
    return deal(question(name), count)


def fixed(name, given, **posing):
    return deal(question(name, given=given, **posing), 1)[0]


def marked(solved, typed, **marking):
    answers = {name: Answer(text) for name, text in typed.items()}
    rules = Marking(**marking)
    return mark_problem(Solved(solved.question, solved.given, rules.tolerance), answers, rules)


def verdicts(solved, **typed):
    return {mark.part.name: mark.verdict for mark in marked(solved, typed).marks if mark.part.name in typed}


def exam_text(families, language="en", head="", problem=""):
    problems = "".join(f'[[problem]]\nfamily = "{name}"\n{problem}\n' for name in families)
    return f'title = "Midterm"\nseed = 7\nlanguage = "{language}"\n{head}\n{problems}'


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def write_rows(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def files_in(folder):
    """By path from `folder`, all but the manifests."""
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != ".mechexam.json")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def warnings_of(built):
    return [note for note in built.notes if note != built.roster_note]


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def run(*arguments):
    """A command's result. An exception that would show as a traceback fails the test."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def refusal(*arguments):
    result = run(*arguments)
    assert result.exit_code != 0
    return result.stderr
