"""A command's output folder: its lock, and what may be replaced in it.

| A file in the way is | It is |
|---|---|
| Ours, as we wrote it | Replaced |
| Ours, and edited since | Kept under another name |
| Ours, and handed over to be filled in | Left, and the new one takes another name |
| An input, or not ours | Left, and the command is refused |
"""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from reference.errors import Refusal
from reference.staging.manifest import MANIFEST_FILE, Written, digest, encode_manifest, read_manifest, read_runs
from reference.staging.names import other_names
from reference.staging.swap import NEW, OLD, Move, Overtaken, Stamp, is_interrupted, recover, scratch_in, stamp, swap

_PLANS = 3  # made before giving up on files that keep changing

LOCK_FILE = ".mechexam.lock"
_PAUSES = (0.0, 0.05, 0.1)  # seconds; the workers of a killed command outlive it for a moment
_HELD = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)


@contextmanager
def claimed(out: Path, command: str, inputs: Iterable[Path | None] = (), patience: int = 0) -> Iterator["Folder"]:
    """Yield the folder `out`, locked for `command`. Claim it before reading any file that the command will replace.

    If another command has the lock, this one waits for up to `patience` seconds.
    """
    made = [folder for folder in (out, *out.parents) if not os.path.lexists(folder)]
    try:
        out.mkdir(parents=True, exist_ok=True)
        with locked(out, patience):
            recover(out)
            yield Folder(out, command, inputs)
    except OSError as error:
        raise Refusal(
            f"it can't be written ({error.strerror or error}). Close any program that has its files open, or choose "
            "another folder.",
            str(out),
        ) from None
    finally:
        for folder in made:
            with suppress(OSError):
                folder.rmdir()  # only if nothing was written


def finish_interrupted(folder: Path) -> None:
    """Finish the moves of a command that was killed in `folder`. A command that only reads there calls this first."""
    if folder.is_dir() and is_interrupted(folder):
        with claimed(folder, ""):
            pass


@dataclass
class _Plan:
    files: dict[str, Written]
    moves: list[Move] = field(default_factory=list)
    stamps: dict[str, Stamp] = field(default_factory=dict)
    placed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Folder:
    """One command's view of its output folder. Files are named by their paths from the folder, with /."""

    def __init__(self, path: Path, command: str, inputs: Iterable[Path | None]) -> None:
        self.path, self.command = path, command
        self.placed: list[str] = []  # by `staged`
        self.notes: list[str] = []  # on the files that `staged` kept
        self._inputs = [file for file in inputs if file]
        listed = read_manifest(path)
        self.is_listed = any(entry.command == command for entry in listed.values())
        self._files = {name: entry for name, entry in listed.items() if os.path.lexists(path / name)}
        self._runs = read_runs(path)
        self._forms: dict[str, str | None] = {}
        self._kept_as: dict[str, str] = {}

    @property
    def written(self) -> dict[str, Written]:
        """The files that this command wrote in the output folder on earlier runs: each one's manifest entry, by path.

        The manifest is the hidden list of the files that mechexam wrote in a folder.
        """
        return {name: entry for name, entry in self._files.items() if entry.command == self.command}

    def recognise(self, files: Mapping[str, Written]) -> None:
        """Treat `files` in the output folder as this command's own, though the list of written files lacks them."""
        self._files = {**files, **self._files}

    def record(self, run: object) -> None:
        """Remember `run`, the data that this command wants to keep about its present run.

        `staged` saves it in the output folder's manifest (its list of written files), and `read_runs` reads it back.
        """
        self._runs[self.command] = run

    def hand_over(self, name: str, word: str | None = None) -> None:
        """Declare that the lecturer fills in the file `name`, so that it is never replaced once it is edited.

        The new version then gets a name with `word` added. Without a `word`, the new version is not written.
        """
        self._forms[name] = word

    def keep_as(self, name: str, other: str) -> None:
        """Arrange that `staged` renames the existing output file `name` to `other`, even if nobody has edited it."""
        self._kept_as[name] = other

    def check(self, names: Iterable[str]) -> None:
        """Raise a Refusal now if any output file in `names` may not be written, as when an input file has its name.

        Otherwise `staged` would raise it only after all the work is done.
        """
        for name in names:
            self._check(name)

    def edited(self) -> list[str]:
        """Return a note for each of this command's files that a person edited, and that `staged` will rename and keep.

        An output can then show these notes, although it is written before `staged` ends.
        """
        names = [name for name, file in self.written.items() if not (file.handed_over or self._is_as_written(name))]
        return [_kept(name, self._aside(name)) for name in names if self._is_movable(name)]

    @contextmanager
    def staged(self, stays: Callable[[str], bool] = lambda name: False, made_from: str = "") -> Iterator[Path]:
        """Yield a temporary folder for a command's new files, and move them to the output folder when the block ends.

        Either all of them move, or none do. This command's earlier files that are not written again are removed, except
        for those for which `stays(name)` is true.
        """
        with scratch_in(self.path) as scratch:
            yield (new := scratch / NEW)
            files = sorted(path for path in new.rglob("*") if path.is_file())
            fresh = {path.relative_to(new).as_posix(): digest(path) for path in files}
            for _ in range(_PLANS):
                with suppress(Overtaken):
                    plan = self._plan(scratch.name, fresh, stays, made_from)
                    (new / MANIFEST_FILE).write_bytes(encode_manifest(plan.files, self._runs))
                    swap(scratch, plan.moves, plan.stamps)
                    self._files, self.placed, self.notes = plan.files, plan.placed, plan.notes
                    return
            raise Refusal("its files keep changing. Close the program that saves them, and try again.", str(self.path))

    def _plan(self, scratch: str, fresh: Mapping[str, str], stays: Callable[[str], bool], made_from: str) -> _Plan:
        plan = _Plan(dict(self._files))
        for name, contents in fresh.items():
            place = self._place(name, contents, plan)
            if place is not None:
                self._clear(place, contents, scratch, plan)
                plan.moves.append(Move(f"{scratch}/{NEW}/{name}", place))
                plan.files[place] = Written(self.command, contents, made_from, name in self._forms)
                plan.placed.append(place)
        for name, entry in self.written.items():
            if name not in fresh and not (entry.handed_over or stays(name)) and self._is_movable(name):
                self._clear(name, None, scratch, plan)
                del plan.files[name]
        if os.path.lexists(self.path / MANIFEST_FILE):
            plan.moves.append(Move(MANIFEST_FILE, f"{scratch}/{OLD}/{MANIFEST_FILE}"))
        plan.moves.append(Move(f"{scratch}/{NEW}/{MANIFEST_FILE}", MANIFEST_FILE))
        return plan

    def _place(self, name: str, contents: str, plan: _Plan) -> str | None:
        """Return the name under which the new file `name` goes into the output folder, or None if it is not written.

        It differs from `name` if the lecturer has filled in the existing file. An existing file's stamp, which changes
        at each save, is put in `plan` before the file is read, so that no save is missed.
        """
        if name not in self._forms:
            plan.stamps[name] = stamp(self.path / name)
            self._check(name, contents)
            return name
        word = self._forms[name]
        for place in chain([name], other_names(name, word) if word else ()):
            plan.stamps[place] = stamp(self.path / place)
            if plan.stamps[place] is None or (self._is_movable(place) and self._is_as_written(place, contents)):
                if place != name:
                    plan.notes.append(f"{name} has been edited, so it is kept. The new one is {place}.")
                return place
        return None

    def _clear(self, name: str, contents: str | None, scratch: str, plan: _Plan) -> None:
        """Add a move to `plan` that frees the name `name` in the output folder, if a file has that name.

        An unedited file is discarded. A file that was edited, or was passed to `keep_as`, is kept under another name.
        """
        if plan.stamps.setdefault(name, stamp(self.path / name)) is None:
            return
        held = digest(self.path / name)
        if name in self._forms and stamp(self.path / name) != plan.stamps[name]:
            raise Overtaken
        if name in self._kept_as:
            plan.moves.append(Move(name, self._kept_as[name]))
            plan.placed.append(self._kept_as[name])
        elif held in (contents, self._digest_of(name)):
            plan.moves.append(Move(name, f"{scratch}/{OLD}/{name}", held))
        else:
            plan.moves.append(Move(name, aside := self._aside(name)))
            plan.notes.append(_kept(name, aside))

    def _check(self, name: str, contents: str | None = None) -> None:
        path = self.path / name
        for folder in Path(name).parents[:-1]:
            if os.path.lexists(self.path / folder) and not (self.path / folder).is_dir():
                raise _in_the_way(self.path / folder)
        if not os.path.lexists(path):
            return
        if self._is_input(path):
            cure = "Rename it, or choose another folder to write to."
            raise Refusal(f"it is an input, and an output of the same name would replace it. {cure}", str(path))
        if not self._is_movable(name) or not (name in self.written or self._is_as_written(name, contents)):
            raise _in_the_way(path)

    def _digest_of(self, name: str) -> str | None:
        entry = self._files.get(name)
        return entry.digest if entry and entry.command == self.command else None

    def _is_as_written(self, name: str, contents: str | None = None) -> bool:
        """Return whether a file's digest is the one in the manifest, or the digest `contents` of its new version."""
        return digest(self.path / name) in (self._digest_of(name), contents)

    def _is_movable(self, name: str) -> bool:
        path = self.path / name
        return path.is_file() and not path.is_symlink() and not self._is_input(path)

    def _is_input(self, path: Path) -> bool:
        return path.exists() and any(file.exists() and file.samefile(path) for file in self._inputs)

    def _aside(self, name: str) -> str:
        return next(other for other in other_names(name, "edited") if not os.path.lexists(self.path / other))


def _kept(name: str, aside: str) -> str:
    return f"{name} had been changed since mechexam wrote it, so that version is kept as {aside}."


def _in_the_way(path: Path) -> Refusal:
    return Refusal(
        "mechexam didn't write it, and won't replace it. Move or rename it, or choose another folder to write to.",
        str(path),
    )


@contextmanager
def locked(folder: Path, patience: int = 0) -> Iterator[None]:
    """Hold a folder's lock. A Refusal says so if another command holds it.

    The system holds the lock, so it ends with a process that is killed. The filelock package is not used, because it
    leaves its file in the lecturer's folder and imports asyncio on every start.
    """
    path = folder / LOCK_FILE
    descriptor = _acquire(path, patience)
    try:
        yield
    finally:
        # Windows removes no open file. Elsewhere it must go while it is held, or it could be the next command's.
        if os.name == "nt":
            os.close(descriptor)
        with suppress(OSError):
            path.unlink()
        if os.name != "nt":
            os.close(descriptor)


def _acquire(path: Path, patience: int) -> int:
    for pause in (*_PAUSES, *[1.0] * patience):
        time.sleep(pause)
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        with suppress(FileNotFoundError):
            # The last holder may have removed the file since it was opened.
            if _lock(descriptor) and os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)
    raise Refusal(
        "another mechexam command is already writing to this folder. Wait until it has finished, and run this one "
        "again.",
        str(path.parent),
    )


def _lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in _HELD  # some network drives have no locks, and must stay usable
    return True
