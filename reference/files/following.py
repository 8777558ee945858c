"""Recording which files some work reads, so that the preview can tell when one of them is saved again."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from stat import S_ISDIR

Stamp = tuple[int | str, ...] | None
Stamps = dict[Path, Stamp]

_noted: ContextVar[Stamps | None] = ContextVar("noted", default=None)


@contextmanager
def noting(stamps: Stamps) -> Iterator[None]:
    """Record in the dict `stamps` each file that is read or looked for inside the `with` block.

    The file's path is stored with its stamp, a value that changes when the file is saved.
    """
    token = _noted.set(stamps)
    try:
        yield
    finally:
        _noted.reset(token)


def note(path: Path | str) -> None:
    """Record that a file is read. Call this before reading, so that a save during the read counts as a later save."""
    if (stamps := _noted.get()) is not None:
        stamps.setdefault(Path(path), _stamp(Path(path)))


def restamped(stamps: Stamps) -> Stamps:
    """Return the present stamp of each file in `stamps`, by path. A file's stamp changes when the file is saved."""
    return {path: _stamp(path) for path in stamps}


def _stamp(path: Path) -> Stamp:
    """Return a value that changes when a file is saved, or None if there is no file.

    The file is not opened, because many editors save by renaming, and on Windows that fails if the file is open.
    """
    try:
        status = path.stat()
        if S_ISDIR(status.st_mode):
            # A new translation counts, but not an editor's lock or backup.
            names = (file.name for file in path.iterdir())
            return tuple(sorted(name for name in names if name.lower().endswith(".toml") and name[0] not in ".~"))
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
