import errno
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

import mechexam
from reference.errors import Refusal
from reference.staging import folder as output_folder
from tests.exams import ROOT, exam_text, files_in, read_json, write

STOPS_WHILE_BUILDING = """
import sys, mechexam

def progress(task, size):
    if task == sys.argv[1]:
        print("here", flush=True)
        sys.stdin.read()
    return lambda amount: None

mechexam.build("exam.toml", "out", variants=2, formats=["html"], progress=progress)
"""


def build(**options):
    return mechexam.build("exam.toml", "out", formats=[], **options)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "exam.toml", exam_text(["i-section-shear"]))
    return tmp_path


def started(task):
    child = subprocess.Popen(
        [sys.executable, "-c", STOPS_WHILE_BUILDING, task],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )
    assert child.stdout.readline().strip() == b"here"
    return child


def test_a_second_command_is_refused_even_while_the_first_is_only_drawing(here):
    with started("Drawing") as first:
        with pytest.raises(Refusal, match="another mechexam command"):
            build(variants=5)
        with pytest.raises(Refusal, match="another mechexam command"):
            mechexam.grade("out", "answers.csv", "out")
    assert (first.returncode, len(read_json(here / "out/key.json")["variants"])) == (0, 2)


def test_a_killed_build_leaves_no_lock_and_the_next_removes_its_scratch_folder(here):
    with started("Laying out") as first:
        first.kill()
    assert list((here / "out").glob(".mechexam-*"))
    build(variants=1)
    assert {path.name for path in (here / "out").iterdir()} == {
        ".mechexam.json", "answers.csv", "answers.xlsx", "key.json",
    }  # fmt: skip


@pytest.mark.parametrize(("error", "is_refused"), [(errno.EACCES, True), (errno.EINVAL, False)])
def test_windows_tells_a_held_lock_from_a_drive_without_locks(here, monkeypatch, error, is_refused):
    def locking(descriptor, mode, length):
        raise OSError(error, os.strerror(error))

    monkeypatch.setattr(output_folder, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    try:
        with output_folder.locked(here):
            write(here / "done.txt", "")
    except Refusal:
        pass
    assert ("done.txt" not in files_in(here)) == is_refused
