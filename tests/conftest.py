"""The two tiers of tests, the markers, and the outside programs that tests need. See docs/contributing.md."""

import os
import re
import shutil
import subprocess
from collections import Counter
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

QUICK_TIER = "not slow"
TEX_ENGINES = ("pdflatex", "lualatex")
TEX_PROBE = Path(__file__).with_name("tex_probe.tex")


def pytest_configure(config):
    """Select the quick tier, unless the command line chooses tests by a path, -k, -m or --last-failed."""
    option = config.option
    if not (option.file_or_dir or option.keyword or option.markexpr or config.getoption("lf", False)):
        option.markexpr = QUICK_TIER


def pytest_report_header(config):
    return "tier: quick (-m slow runs the other tests)" if config.option.markexpr == QUICK_TIER else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark as slow the cases of a `sampled(every=N)` test, except the first case and every Nth case after it."""
    earlier_cases = Counter()
    for item in items:
        if sampled := item.get_closest_marker("sampled"):
            test = (item.parent.nodeid, item.originalname)
            if earlier_cases[test] % sampled.kwargs["every"]:
                item.add_marker(pytest.mark.slow)
            earlier_cases[test] += 1


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Leave the plots out of the class report, unless the test is marked `plots`.

    The plots take most of the time of marking a small class. Unlike a fixture, this hook also covers shared fixtures.
    """
    with pytest.MonkeyPatch.context() as patch:
        if not item.get_closest_marker("plots"):
            for plot in ("marks_plot", "verdicts_plot"):
                patch.setattr(f"grader.reports.class_report.{plot}", lambda *arguments: "")
        return (yield)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return without_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return without_skip((yield))


def without_skip(report):
    """Return the report, with a skip turned into a failure if MECHEXAM_NO_SKIPS is set, as it is in CI."""
    if report.skipped and os.environ.get("MECHEXAM_NO_SKIPS") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"MECHEXAM_NO_SKIPS is set. {report.longrepr[-1]}"
    return report


@pytest.fixture(scope="session")
def program():
    """A function that returns the path of an outside program. It skips the test if the program is not complete."""

    def find(name):
        path = shutil.which(name)
        if path is None:
            pytest.skip(f"{name} is not installed")
        if name in TEX_ENGINES and (missing := missing_from_tex(path)):
            pytest.skip(f"{name} is only partly installed: {missing}")
        return path

    return find


@cache
def missing_from_tex(engine):
    """Return a sentence on the first package, language or font that a TeX engine lacks, or None if it lacks nothing."""
    with TemporaryDirectory() as folder:
        shutil.copy(TEX_PROBE, folder)
        command = [engine, "-interaction=nonstopmode", "-halt-on-error", TEX_PROBE.name]
        ran = subprocess.run(command, cwd=folder, env=os.environ | {"max_print_line": "999"}, capture_output=True)
    output = ran.stdout.decode(errors="replace")
    if ran.returncode:
        return next(iter(re.findall(r"^! ?(.+)", output, re.MULTILINE)), f"it cannot compile {TEX_PROBE.name}")
    # pdflatex replaces a missing outline font with a bitmap font, whose text cannot be read back from the PDF.
    bitmap = re.search(r"(\w+)\.\d*pk>", output)
    return f"it has no outline font for {bitmap[1]} (see cm-super and lmodern)" if bitmap else None
