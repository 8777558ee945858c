"""`check` in a process of its own, where it holds up no page and can be ended at any point."""

import os
import subprocess
import sys
import threading
from concurrent.futures import Future
from pathlib import Path

import msgspec

from mechexam.commands.check.findings import Checked, check_count
from mechexam.web.preview_page import FileFault
from reference.errors import Refusal

_IN_THE_BACKGROUND = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)  # on Windows
_NICENESS = 5
_OUR_PACKAGES = str(Path(__file__).parents[3])


class Checker:
    """Runs `check` on one file in the background."""

    def __init__(self, path: Path, variants: int) -> None:
        check_count(variants)
        # -P, so that nothing in the lecturer's folder is taken for a module.
        self._command = [sys.executable, "-P", "-m", __name__, str(path), str(variants)]
        self._running: tuple[subprocess.Popen[bytes], Future[bytes]] | None = None

    def start(self) -> None:
        """Start `check` on the previewed file in a background process, after killing any earlier such process."""
        self.close()
        process = subprocess.Popen(
            self._command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join([_OUR_PACKAGES, *filter(None, sys.path)])},
            creationflags=_IN_THE_BACKGROUND,
        )
        printed: Future[bytes] = Future()
        threading.Thread(target=_collect, args=(process, printed), daemon=True).start()
        self._running = process, printed

    def outcome(self) -> Checked | FileFault | None:
        """Return the findings of the background `check` process, or the error that stopped it, once it has ended.

        The result is returned only once. At any other time, return None.
        """
        if not (self._running and self._running[1].done()):
            return None
        printed = self._running[1].result()
        self.close()
        try:
            checked, fault = msgspec.json.decode(printed, type=tuple[Checked | None, FileFault | None])
        except msgspec.DecodeError:
            return FileFault((), "It stopped before its end. Run mechexam check in the terminal to see why.")
        return checked or fault

    def close(self) -> None:
        """Kill the background process that runs `check` on the previewed file, if there is one."""
        if self._running:
            (process, _), self._running = self._running, None
            process.kill()
            process.wait()
            if process.stdin:
                process.stdin.close()


def _collect(process: "subprocess.Popen[bytes]", printed: Future[bytes]) -> None:
    assert process.stdout
    with process.stdout:
        printed.set_result(process.stdout.readline())


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _check(target: str, variants: int) -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    from mechexam.commands.check.trial import check

    # Only now: on Windows, a thread that waits on stdin can block the loading of a library.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    outcome: tuple[Checked | None, FileFault | None]
    try:
        outcome = check(target, variants), None
    except Refusal as refusal:
        outcome = None, FileFault(refusal.place, refusal.problem)
    sys.stdout.buffer.write(msgspec.json.encode(outcome) + b"\n")
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    _check(sys.argv[1], int(sys.argv[2]))
