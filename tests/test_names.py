import ast
import tomllib
from collections import defaultdict

from tests.exams import ROOT

SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PACKAGES = SETTINGS["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def test_no_public_class_name_is_defined_twice():
    modules_by_name = defaultdict(list)
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                modules_by_name[node.name].append(path.relative_to(ROOT).as_posix())
    assert "Refusal" in modules_by_name
    assert {name: modules for name, modules in modules_by_name.items() if len(modules) > 1} == {}


def test_no_module_gives_one_name_to_two_constants():
    twice = []
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        assignments = [
            node for node in ast.parse(path.read_text(encoding="utf-8")).body if isinstance(node, ast.Assign)
        ]
        names = [target.id for node in assignments for target in node.targets if isinstance(target, ast.Name)]
        twice += [(path.name, name) for name in set(names) if names.count(name) > 1]
    assert twice == []
