import re

import pytest

from tests.exams import ROOT, run

pytestmark = pytest.mark.plots

README = (ROOT / "README.md").read_text(encoding="utf-8")


def commands(start):
    return [line.split() for line in re.findall(rf"^{re.escape(start)} ([^#\n]+)", README, re.MULTILINE)]


def test_the_later_commands_work_as_typed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [run(*command).exit_code for command in commands(".venv/bin/mechexam")] == [0, 0, 0]
    assert (tmp_path / "course/marked/report.html").is_file()
    assert commands(r".venv\Scripts\mechexam") == commands(".venv/bin/mechexam")


def test_ci_runs_the_test_command():
    (command,) = re.findall(r"^python3 .*pytest[^#\n]*", README, re.MULTILINE)
    assert command.strip() in (ROOT / ".ci/run").read_text(encoding="utf-8")
