import doctest
import re
from importlib import import_module

import pytest

import mechexam
from reference.family.loader import load_family
from reference.formulas.functions import FUNCTIONS
from reference.tables import LOOKUPS
from reference.units import ATOMS
from tests.exams import ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCES = [path for name in ("reference", "generator", "grader", "templates") for path in (ROOT / name).rglob("*.py")]


def test_the_api_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 10) == (0, True)


@pytest.mark.parametrize(
    "path",
    [path for path in SOURCES if "    >>> " in path.read_text("utf-8") or "\n>>> " in path.read_text("utf-8")],
    ids=lambda path: path.name,
)
def test_the_examples_in_docstrings_run(path):
    failed, attempted = doctest.testmod(import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)))
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"(?:\]\(|src=\")(?!https?:|#)([^)#\"]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_family_format_names_every_function_and_unit():
    words = set(re.findall(r"\w+", (ROOT / "docs/family-format.md").read_text(encoding="utf-8")))
    assert {*FUNCTIONS, *LOOKUPS, *ATOMS} - words == set()


def beam_so_far():
    """The file as it stands after each of the guide's steps."""
    guide, text = (ROOT / "docs/writing-a-family.md").read_text("utf-8").partition("## 5. A beam")[2], ""
    for words, block in re.findall(r"(.*?)```toml\n(.*?)```", guide, re.DOTALL):
        yield (text := "\n".join([*re.findall("`([^`]+)` at the top", words), text, block]))


def test_the_guide_s_beam_passes_check_after_every_step(tmp_path):
    checks = [mechexam.check(write(tmp_path / "beam.toml", text), variants=20) for text in beam_so_far()]
    assert [checked.families[0].faults for checked in checks] == [[]] * 4
    assert checks[-1].families[0].examples == 1
    family, _ = load_family(str(tmp_path / "beam.toml"))
    assert (family.figures, family.steps["M_max"].figures) == (("beam",), ("moment",))


@pytest.mark.parametrize("heading", ["A sloping member", "Values, repeats and traced lines"])
def test_the_families_on_the_page_about_figures_pass_check(tmp_path, heading):
    section = (ROOT / "docs/drawings.md").read_text("utf-8").partition(f"## {heading}")[2]
    text = re.search(r"```toml\n(.*?)```", section, re.DOTALL)[1]
    [findings] = mechexam.check(write(tmp_path / "family.toml", text), variants=20).families
    assert findings.faults == []
