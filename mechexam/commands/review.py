"""Serving the review page until the lecturer has finished."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import sleep

from grader.results import Results
from grader.review.marked_folder import MarkedFolder
from grader.review.session import ReviewSession
from mechexam.web.review_page import review_page
from mechexam.web.server import announce, serving
from reference.progress import Progress

_PAUSE = 0.1  # seconds; on Windows, Ctrl-C ends a sleep but not a wait for a lock


def review(out: Path, port: int, browser: bool, ready: Callable[[str], object] | None, progress: Progress) -> Results:
    folder, lock = MarkedFolder(out, progress), threading.Lock()
    finished: list[Results] = []
    with (
        suppress(KeyboardInterrupt),
        serving(review_page(ReviewSession(folder), lock, finished.append), port) as address,
    ):
        announce(address, browser, ready)
        while not finished:
            sleep(_PAUSE)
    with lock:
        return folder.results(progress)
