"""Moving finished files into place, so that neither a failure nor a kill loses anything.

The moves are written down before the first is made. After a failure they are undone. After a kill the next command
makes the rest, since the lecturer may by then have printed or filled in what had arrived.
"""

import os
import secrets
import shutil
import signal
import stat
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec

from reference.migrations.scratch_folders import RELEASED_OLD, displaced_files
from reference.staging.manifest import digest
from reference.staging.names import stays_inside

NEW, OLD = "new", "replaced"
_PREFIX = ".mechexam-"
_JOURNAL = "moves.json"
_PAUSES = (0.05, 0.1, 0.2, 0.4)  # seconds

Stamp = tuple[int, int] | None


class Move(msgspec.Struct, frozen=True):
    """One rename in the journal."""

    source: str  # both from the output folder
    target: str
    discards: str = ""  # the digest of a file that is moved to be deleted


class Overtaken(Exception):
    """A file was saved after the moves were planned. None of them has been made."""


def stamp(path: Path) -> Stamp:
    """Return a pair that changes when a file is saved, its time and its size, or None if there is no such file."""
    try:
        status = path.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return status.st_mtime_ns, status.st_size


@contextmanager
def scratch_in(out: Path) -> Iterator[Path]:
    """Yield a new scratch folder in `out`.

    With mkdtemp, Windows would keep its files private even after they are moved.
    """
    scratch = out / f"{_PREFIX}{secrets.token_hex(4)}"
    (scratch / NEW).mkdir(parents=True)
    try:
        yield scratch
    finally:
        if not (scratch / _JOURNAL).exists():  # or else even undoing failed, and it holds files that are needed
            _remove(scratch)


def swap(scratch: Path, moves: Sequence[Move], stamps: Mapping[str, Stamp]) -> None:
    """Move files within an output folder: make all of `moves`, or none if one fails or a file was saved meanwhile.

    `stamps` holds each file's stamp (a value that changes at each save) from when the moves were planned.
    """
    out, made = scratch.parent, []
    with _uninterrupted():
        (scratch / _JOURNAL).write_bytes(msgspec.json.encode(moves))
        try:
            for move in moves:
                if os.path.lexists(out / move.target) or not os.path.lexists(out / move.source):
                    raise Overtaken
                _move(out, move.source, move.target)
                made.append(move)
                if move.discards and stamp(out / move.target) != stamps[move.source]:
                    raise Overtaken
        except BaseException:
            for move in reversed(made):
                if not os.path.lexists(out / move.source):
                    _move(out, move.target, move.source)
            _prune(out, [move.target for move in moves])
            (scratch / _JOURNAL).unlink()
            raise
        (scratch / _JOURNAL).unlink()
        _prune(out, [move.source for move in moves])


def is_interrupted(out: Path) -> bool:
    """Return whether a command was killed while it moved files into `out`."""
    return any(out.glob(f"{_PREFIX}*/{_JOURNAL}"))


def recover(out: Path) -> None:
    """Finish the file moves that killed commands began in the output folder `out`, and remove their scratch folders.

    The caller must hold the folder's lock.
    """
    for scratch in filter(_is_scratch, sorted(out.glob(f"{_PREFIX}*"))):
        if (scratch / _JOURNAL).exists():
            _finish(scratch)
        elif any((scratch / NEW).glob("*")):
            for earlier in displaced_files(scratch):
                _rename(earlier, out / earlier.name)
        _remove(scratch)


def _is_scratch(path: Path) -> bool:
    if path.is_symlink() or not path.is_dir():
        return False
    names = [entry.name for entry in path.iterdir()]
    return NEW in names or all(name in (OLD, RELEASED_OLD, _JOURNAL) or name.startswith("tmp") for name in names)


def _finish(scratch: Path) -> None:
    out = scratch.parent
    try:
        moves = msgspec.json.decode((scratch / _JOURNAL).read_bytes(), type=list[Move])
    except msgspec.DecodeError:  # killed while writing it, and so before any move
        moves = []
    moves = [move for move in moves if stays_inside(move.source) and stays_inside(move.target)]
    for move in moves:
        is_pending = os.path.lexists(out / move.source) and not os.path.lexists(out / move.target)
        if is_pending and (not move.discards or move.discards == digest(out / move.source)):
            _move(out, move.source, move.target)
    (scratch / _JOURNAL).unlink()
    _prune(out, [move.source for move in moves])


def _move(out: Path, source: str, target: str) -> None:
    (out / target).parent.mkdir(parents=True, exist_ok=True)
    _rename(out / source, out / target)


def _rename(source: Path, target: Path) -> None:
    """Rename a file, with retries. Windows won't move an open file, and virus scanners open new ones briefly."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            source.rename(target)
            return
        time.sleep(pause)
    source.rename(target)


def _prune(out: Path, names: Sequence[str]) -> None:
    """Remove the folders of the named files, if they are now empty."""
    folders = {folder for name in names if not name.startswith(_PREFIX) for folder in Path(name).parents[:-1]}
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            (out / folder).rmdir()


def _remove(scratch: Path) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    if scratch.exists():  # Windows won't delete a read-only file
        for path in scratch.rglob("*"):
            with suppress(OSError):
                if not path.is_symlink():
                    path.chmod(stat.S_IRWXU)
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
