from pathlib import Path

import pytest

import mechexam
from mechexam.commands import scaffold
from tests.exams import run


@pytest.mark.parametrize("model", [None, "hollow-shaft"])
def test_starters_with_crlf_line_ends_give_the_same_family(tmp_path, monkeypatch, model):
    plain = [path.read_bytes() for path in mechexam.new(tmp_path / "plain", model=model)]
    lines = (scaffold.STARTERS / "family.toml").read_bytes().splitlines()
    (tmp_path / "family.toml").write_bytes(b"".join(line + b"\r\n" for line in lines))
    monkeypatch.setattr(scaffold, "STARTERS", tmp_path)
    assert [path.read_bytes() for path in mechexam.new(tmp_path / "crlf", model=model)] == plain


@pytest.mark.slow
def test_the_demo_runs_over_its_own_files_with_other_line_ends(tmp_path):
    exam = scaffold.starter("demo-exam.toml").replace(b"\n", b"\r\n")
    (tmp_path / "exam.toml").write_bytes(exam)
    assert mechexam.demo(tmp_path).built.papers == 12
    assert (tmp_path / "exam.toml").read_bytes() == exam


@pytest.mark.parametrize("folder", ["exam(2)", "R&D", "O'Brien", "two words"])
def test_the_next_command_quotes_a_folder_that_a_shell_would_take_apart(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert f'--out "{Path(folder, "build")}"' in run("init", folder).output
