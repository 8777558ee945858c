"""The work of the processes that open scans. A file that crashes or hangs a decoder ends only such a process."""

import faulthandler
import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import cv2
import msgspec

from grader.intake.scan.decoding import Document, opened
from grader.intake.scan.files import MAX_SECONDS, ScanFile
from grader.intake.scan.kept import Kept
from grader.intake.scan.pages import page_in
from grader.intake.scan.readings import PageReading, ScanError, ScanFault, failed
from reference.exam.answer_page import AnswerPages
from reference.parallel import is_worker

_QUALITY = 60


def count_pages(file: ScanFile) -> int | ScanFault:
    """Return the file's number of pages, or the reason why it can't be opened."""
    try:
        with _in_time(), opened(file) as document:
            return document.count()
    except Exception as error:
        return _fault(error)


def read_pages(file: ScanFile, kept: Kept, numbers: Sequence[int], layouts: Mapping[str, AnswerPages]) -> bool:
    """Return True, after reading the pages with these numbers into the cache `kept`.

    The result shows that the worker has not crashed.
    """
    cv2.setNumThreads(0)
    with ExitStack() as stack:
        try:
            document = stack.enter_context(opened(file))
        except Exception as error:  # of a single picture, which is not opened to be counted
            for number in numbers:
                kept.keep(failed(number, _fault(error)))
            return True
        for number in numbers:
            with _in_time():
                kept.keep(_read(document, number, kept, layouts))
    return True


def _fault(error: Exception) -> ScanFault:
    return error.fault if isinstance(error, ScanError) else ScanFault("reader-failed", type(error).__name__)


def _read(document: Document, number: int, kept: Kept, layouts: Mapping[str, AnswerPages]) -> PageReading:
    picture = None
    try:
        picture = document.page(number)
        reading, shown = page_in(picture, number, layouts)
    except Exception as error:  # a person can still read the picture, if it was decoded
        reading, shown = failed(number, _fault(error)), picture
    if picture is None or shown is None:
        return reading
    # Named after what was scanned, so that the name outlasts a change to how pages are straightened.
    digest = hashlib.sha256(picture.data)
    digest.update(reading.kind.encode())
    _, jpeg = cv2.imencode(".jpg", shown, [cv2.IMWRITE_JPEG_QUALITY, _QUALITY])
    return msgspec.structs.replace(reading, picture=kept.keep_picture(digest.hexdigest(), jpeg.tobytes()))


@contextmanager
def _in_time() -> Iterator[None]:
    """End the worker if the block takes too long. faulthandler can do that even while native code is running."""
    if not is_worker():
        yield
        return
    with Path(os.devnull).open("w") as nowhere:
        faulthandler.dump_traceback_later(MAX_SECONDS, file=nowhere, exit=True)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()
