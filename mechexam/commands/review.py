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
from reference.errors import Refusal
from reference.progress import Progress

_LONGEST_NAME = 60
_PAUSE = 0.1  # seconds; on Windows, Ctrl-C ends a sleep but not a wait for a lock


def review(
    out: Path, marker: str, port: int, browser: bool, ready: Callable[[str], object] | None, progress: Progress
) -> Results:
    """Serve the review page until the marker finishes, and return the results with every decision."""
    marker = " ".join(marker.split())
    if len(marker) > _LONGEST_NAME or not marker.isprintable():
        raise Refusal(f"a marker's name may have {_LONGEST_NAME} ordinary characters. Give a shorter, plainer one.")
    folder, lock = MarkedFolder(out, progress), threading.Lock()
    finished: list[Results] = []
    page = review_page(ReviewSession(folder, marker), lock, finished.append)
    with suppress(KeyboardInterrupt), serving(page, port) as address:
        announce(address, browser, ready)
        while not finished:
            sleep(_PAUSE)
    with lock:
        return folder.results(progress)
