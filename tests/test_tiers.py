"""What conftest.py promises: which tests a command runs, and when a test may skip."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.exams import ROOT, write

SAMPLE = """
import pytest

def test_quick(): pass

@pytest.mark.slow
def test_long(): pass

@pytest.mark.sampled(every=3)
@pytest.mark.parametrize("letter", "abcde")
def test_each(letter): pass
"""
QUICK = {"test_quick", "test_each[a]", "test_each[d]"}
SLOW = {"test_long", "test_each[b]", "test_each[c]", "test_each[e]"}


def run_pytest(folder, source, *arguments, no_skips=""):
    """Run pytest with our settings on one test file."""
    write(folder / "tests/test_sample.py", source)
    for name in ("pyproject.toml", "tests/conftest.py"):
        shutil.copy(ROOT / name, folder / name)
    environment = os.environ | {"MECHEXAM_NO_SKIPS": no_skips, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    environment["PYTHONPATH"] = str(ROOT)
    command = [sys.executable, "-m", "pytest", "-p", "xdist", "-rA", *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["-n", "1"], QUICK),
        (["-n", "1", "-m", "slow"], SLOW),
        (["-n", "1", "tests/test_sample.py"], QUICK | SLOW),
        (["-k", "long"], {"test_long"}),
    ],
)
def test_a_command_runs_its_tier_or_all_that_it_names(tmp_path, arguments, expected):
    assert set(re.findall(r"^PASSED \S+::(\S+)", run_pytest(tmp_path, SAMPLE, *arguments).stdout, re.M)) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        "def test_one(program): program('no-such-program')",
        "import pytest\n@pytest.mark.skip\ndef test_one(): pass",
        "import pytest\npytest.importorskip('no_such_module')",
    ],
)
def test_a_skip_is_a_failure_only_in_ci(tmp_path, source):
    assert "1 skipped" in run_pytest(tmp_path, source).stdout
    in_ci = run_pytest(tmp_path, source, no_skips="1")
    assert (in_ci.returncode != 0, "MECHEXAM_NO_SKIPS is set" in in_ci.stdout) == (True, True)


def packages(*paths):
    lists = (re.findall(r"\\usepackage(?:\[.*?\])?\{(.*?)\}", path.read_text(encoding="utf-8")) for path in paths)
    return {name for found in lists for names in found for name in names.split(",")}


def test_the_tex_probe_asks_for_every_package_of_our_templates():
    ours = packages(*(ROOT / "templates/latex").glob("*.j2"))
    assert "tikz" in ours
    assert ours <= packages(ROOT / "tests/tex_probe.tex")
