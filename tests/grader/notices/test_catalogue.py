"""The catalogue and the source code have the same codes."""

import ast
import re
from pathlib import Path
from typing import get_args

from grader.notices import catalogue
from grader.results import Cause

ROOT = Path(__file__).parents[3]
CAUSES = {f"moodle-{cause}" for cause in get_args(Cause)}
NODES = [
    node
    for package in ("grader", "mechexam")
    for path in (ROOT / package).rglob("*.py")
    for node in ast.walk(ast.parse(path.read_bytes()))
]


def texts_of(node):
    """The texts that an expression can give, if it is a text or a choice between texts."""
    if isinstance(node, ast.IfExp):
        return texts_of(node.body) | texts_of(node.orelse)
    return {node.value} if isinstance(node, ast.Constant) and isinstance(node.value, str) else set()


def parameters_of(definition):
    """The names of a function's parameters, or of a class's fields or its constructor's parameters."""
    if isinstance(definition, ast.FunctionDef):
        return [one.arg for one in (*definition.args.posonlyargs, *definition.args.args) if one.arg != "self"]
    constructors = [parameters_of(node) for node in definition.body if getattr(node, "name", "") == "__init__"]
    return constructors[0] if constructors else [one.target.id for one in definition.body if type(one) is ast.AnnAssign]


def codes_used():
    """Texts that are passed as the `code` of any function or class. A paper's code has capitals, and is left out."""
    definitions = [node for node in NODES if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    places = {(one.name, parameters_of(one).index("code")) for one in definitions if "code" in parameters_of(one)}
    return {
        text
        for call in NODES
        if isinstance(call, ast.Call)
        for place, argument in enumerate(call.args)
        if (getattr(call.func, "id", None) or getattr(call.func, "attr", None), place) in places
        for text in texts_of(argument)
        if re.fullmatch("[a-z-]+", text)
    }


def test_every_code_in_the_catalogue_is_used():
    assert catalogue().keys() - CAUSES - {text for node in NODES for text in texts_of(node)} == set()


def test_every_code_that_is_used_is_in_the_catalogue():
    used = codes_used()
    assert {"several-pages", "row-short", "file-damaged", "in-no-other-file"} <= used
    assert (used | CAUSES) - catalogue().keys() == set()
