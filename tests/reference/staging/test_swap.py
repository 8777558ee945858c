import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

from reference.errors import Refusal
from reference.staging import claimed
from tests.exams import files_in, write


@contextmanager
def staged(out):
    with claimed(out, "test") as folder, folder.staged() as new:
        yield new


def put(out, files):
    with staged(out) as folder:
        for name, text in files.items():
            write(folder / name, text)


def contents(folder):
    return {name: data.decode() for name, data in files_in(folder).items()}


def before_each_move(monkeypatch, act):
    rename = Path.rename

    def watched(source, target):
        act(source)
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", watched)


def hold_open(monkeypatch, path, tries):
    """As Windows treats a file that another program has open."""
    left = iter(range(tries))

    def refuse(source):
        if source == path and next(left, None) is not None:
            raise PermissionError(13, "The file is in use")

    before_each_move(monkeypatch, refuse)
    monkeypatch.setattr("time.sleep", lambda seconds: None)


def test_outputs_are_made_in_folders_with_ordinary_rights(tmp_path, monkeypatch):
    """On Windows, Python gives a folder of mode 0o700 owner-only rights, which its files inherit and keep."""
    modes, mkdir = {}, os.mkdir

    def watched(path, mode=0o777):
        modes[Path(path)] = mode
        mkdir(path, mode)

    monkeypatch.setattr(os, "mkdir", watched)
    with staged(tmp_path / "out") as folder:
        assert {modes[one] for one in (folder, *folder.parents) if tmp_path in one.parents} == {0o777}


def test_a_file_that_is_open_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    put(tmp_path, {"a.txt": "old"})
    hold_open(monkeypatch, tmp_path / "a.txt", tries=2)
    put(tmp_path, {"a.txt": "new"})
    assert contents(tmp_path) == {"a.txt": "new"}


def test_a_file_that_stays_open_leaves_all_the_earlier_ones(tmp_path, monkeypatch):
    put(tmp_path, {"a.txt": "old", "c.txt": "old"})
    hold_open(monkeypatch, tmp_path / "c.txt", tries=1000)
    with pytest.raises(Refusal, match=r"in use.*Close any program"):
        put(tmp_path, {"a.txt": "new", "b/b.txt": "new", "c.txt": "new"})
    assert contents(tmp_path) == {"a.txt": "old", "c.txt": "old"}
    assert not (tmp_path / "b").exists()


def test_a_file_saved_just_before_its_move_is_kept(tmp_path, monkeypatch):
    put(tmp_path, {"a.txt": "old", "b.txt": "old"})
    saves = [tmp_path / "b.txt"]
    before_each_move(monkeypatch, lambda source: source in saves and write(saves.pop(), "my notes"))
    put(tmp_path, {"a.txt": "new", "b.txt": "new"})
    assert contents(tmp_path) == {"a.txt": "new", "b.txt": "new", "b-edited.txt": "my notes"}


@pytest.fixture
def killed(tmp_path, monkeypatch):
    """The folder as a kill before each of the moves would leave it."""
    out, states = tmp_path / "out", []
    put(out, {"a.txt": "old", "edited.txt": "old", "pages/1.txt": "old", "pages/gone.txt": "old"})
    write(out / "edited.txt", "by hand")
    write(out / "pages/mine.txt", "mine")
    with monkeypatch.context() as patch:
        before_each_move(patch, lambda _: states.append(shutil.copytree(out, tmp_path / str(len(states)))))
        put(out, {"a.txt": "new", "edited.txt": "new", "pages/1.txt": "new"})
    assert len(states) >= 7
    return states


def test_the_next_command_finishes_a_swap_that_was_killed(killed):
    for out in killed:
        with claimed(out, "test") as folder:
            assert (set(folder.written), folder.edited()) == ({"a.txt", "edited.txt", "pages/1.txt"}, [])
        assert contents(out) == {
            "a.txt": "new", "edited.txt": "new", "edited-edited.txt": "by hand", "pages/1.txt": "new",
            "pages/mine.txt": "mine",
        }  # fmt: skip


def test_what_was_typed_after_the_kill_is_not_lost_either(killed):
    for out in killed:
        write(out / "a.txt", "typed since")
        put(out, {"a.txt": "newer"})
        assert (contents(out)["a.txt"], contents(out)["a-edited.txt"]) == ("newer", "typed since")


def test_the_release_s_scratch_folders_are_emptied_of_what_is_needed_and_removed(tmp_path):
    write(tmp_path / ".mechexam-k3_x9a0q/new/solutions.pdf", "unfinished")
    write(tmp_path / ".mechexam-k3_x9a0q/tmpab12/0-solutions.typ", "unfinished")
    write(tmp_path / ".mechexam-zz81mq0d/new/key.json", "new key")
    write(tmp_path / ".mechexam-zz81mq0d/old/key.json", "issued key")
    write(tmp_path / ".mechexam-zz81mq0d/old/exams.pdf", "old")
    write(tmp_path / "exams.pdf", "new")
    write(tmp_path / ".mechexam-notes/todo.txt", "mine")
    with claimed(tmp_path, "test"):
        pass
    assert contents(tmp_path) == {"key.json": "issued key", "exams.pdf": "new", ".mechexam-notes/todo.txt": "mine"}


def test_a_manifest_gives_no_say_over_files_outside_its_folder(tmp_path):
    put(tmp_path / "out", {"a.txt": "same"})
    manifest = tmp_path / "out/.mechexam.json"
    write(manifest, manifest.read_text(encoding="utf-8").replace("a.txt", "../a.txt"))
    write(tmp_path / "a.txt", "same")
    put(tmp_path / "out", {"b.txt": "new"})
    assert (tmp_path / "a.txt").exists()
