"""One command at a time in a folder. The system holds the lock, so it ends with a process that is killed.

Not the filelock package, which leaves its file in the lecturer's folder and imports asyncio on every start.
"""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from reference.errors import Refusal

LOCK_FILE = ".mechexam.lock"
_PAUSES = (0.0, 0.05, 0.1)  # seconds; the workers of a killed command outlive it for a moment
_HELD = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold a folder's lock. A Refusal says so if another command holds it."""
    path = folder / LOCK_FILE
    descriptor = _acquire(path)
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


def _acquire(path: Path) -> int:
    for pause in _PAUSES:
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
