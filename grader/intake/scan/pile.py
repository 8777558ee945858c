"""Reading every page of a pile on all cores, except for the pages that are in the cache."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, TypeVar

from grader.intake.scan.files import MAX_PAGES, MAX_SECONDS, ScanFile
from grader.intake.scan.kept import Kept, kept_of
from grader.intake.scan.readings import PageReading, ScanFault, failed
from grader.notices import Notice, Origin, fingerprint
from reference.errors import Refusal
from reference.exam.answer_page import AnswerPages
from reference.parallel import cores, in_parallel
from reference.progress import Progress

_LIBRARIES = ("cv2", "numpy", "onnxruntime", "PIL", "zxingcpp")
_INSTALL = 'Install them with: pip install "mechexam[scan]"'
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_BATCH = 25  # the most pages between two reports of progress; the file is opened anew for each batch
_CRASHED = ScanFault("reader-crashed", str(MAX_SECONDS))
_J = TypeVar("_J")  # a job for a worker
_R = TypeVar("_R")  # its result


class Page(NamedTuple):
    """One page of the pile, with what was read on it."""

    place: str  # such as "pile.pdf, page 3"
    reading: PageReading
    file_digest: str = ""

    @property
    def origin(self) -> Origin:
        """What a notice about this scanned page needs: its place in the pile, an identity and its picture.

        The identity is the picture's path or, if there is no picture, a digest of the file's bytes and the page's
        number.
        """
        picture = self.reading.picture
        return Origin(self.place, picture or fingerprint(self.file_digest, self.reading.number), picture)

    def fault_notices(self, student: str | None = None) -> list[Notice]:
        """Return a list with the notice about the fault in the page's reading, or an empty list if it has none."""
        fault = self.reading.fault
        return [self.origin.notice(fault.code, student, detail=fault.detail)] if fault else []


class _FilePages(NamedTuple):
    """Some pages of one file, by their numbers from 1."""

    file: ScanFile
    kept: Kept
    numbers: Sequence[int]

    def unread(self) -> "_FilePages":
        """Return a copy with only the pages that are not in the cache."""
        return self._replace(numbers=[number for number in self.numbers if self.kept.reading(number) is None])


def read_pile(
    files: Sequence[ScanFile], layouts: Mapping[str, AnswerPages], marks: Path, progress: Progress, retry: bool = True
) -> Iterator[Page]:
    """Yield every page of the files, in order. A file that can't be opened gives one unknown page.

    With `retry`, the files and pages that could not be read in an earlier run are read again.
    """
    digests = {file: file.digest() for file in files}
    kept = {file: kept_of(digests[file], marks, layouts) for file in files if file.format}
    with _one_thread_each():
        counts = _counts(kept, retry)
        numbers = {file: range(1, count + 1) for file, count in counts.items() if isinstance(count, int)}
        if sum(map(len, numbers.values())) > MAX_PAGES:
            cure = "Check that these are the right files, and scan only the answer pages."
            largest = max(numbers, key=lambda file: len(numbers[file])).name
            raise Refusal(f"the pile has more than the limit of {MAX_PAGES:,} pages. {cure}", largest)
        # A copy of a file is read once.
        distinct = {kept[file]: _FilePages(file, kept[file], numbers[file]) for file in numbers}.values()
        for pages in distinct if retry else ():
            _forget_failures(pages)
        _read([pages.unread() for pages in distinct], layouts, progress)
    for file in files:
        if isinstance(count := file.fault or counts[file], ScanFault):
            yield Page(file.name, failed(1, count), digests[file])
        for number in numbers.get(file, ()):
            reading = kept[file].reading(number) or failed(number, _CRASHED)
            yield Page(f"{file.name}, page {number}", reading, digests[file])


def _forget_failures(pages: _FilePages) -> None:
    for number in pages.numbers:
        if (reading := pages.kept.reading(number)) and reading.has_failed:
            check_libraries(pages.file.name)  # first, so that a refusal leaves the readings that `review` needs
            pages.kept.forget(number)


def _counts(kept: Mapping[ScanFile, Kept], retry: bool) -> dict[ScanFile, int | ScanFault]:
    """Return the number of pages, or the reason why the file can't be opened, by file."""
    known = {file: 1 if file.format in ("JPEG", "PNG") else cache.count() for file, cache in kept.items()}
    counts = {file: count for file, count in known.items() if count and (isinstance(count, int) or not retry)}
    if left := [file for file in kept if file not in counts]:
        check_libraries(left[0].name)
    for file, count in _despite_crashes(_counter, left):
        counts[file] = _CRASHED if count is None else count
        kept[file].keep_count(counts[file])
    return counts


def _read(files: Sequence[_FilePages], layouts: Mapping[str, AnswerPages], progress: Progress) -> None:
    """Read the codes and handwriting on the scanned pages that `files` list, and store them in each file's cache.

    A page that crashes the image decoder gets a stored reading that says so.
    """
    if not (total := sum(len(pages.numbers) for pages in files)):
        return
    size = max(1, min(_BATCH, total // (8 * cores())))
    batches = [
        pages._replace(numbers=pages.numbers[start : start + size])
        for pages in files
        for start in range(0, len(pages.numbers), size)
    ]
    check_libraries(batches[0].file.name)
    advance, reader = progress("Reading scans", total), partial(_reader, layouts)
    for batch, is_read in _despite_crashes(reader, batches):
        while not is_read and (left := batch.unread().numbers):
            batch.kept.keep(failed(left[0], _CRASHED))  # pages are read in order, so this page caused the crash
            ((_, is_read),) = _despite_crashes(reader, [batch])
        advance(len(batch.numbers))


def _despite_crashes(prepare: Callable[[], Callable[[_J], _R]], jobs: Sequence[_J]) -> Iterator[tuple[_J, _R | None]]:
    """Yield (job, result) pairs. The result is None if the job crashes its worker process even when it is run alone."""
    left, is_alone = list(jobs), False
    while tried := left[: 1 if is_alone else None]:
        try:
            with in_parallel(prepare, tried, apart=True) as results:
                for result in results:
                    yield left.pop(0), result
            is_alone = False
        except BrokenExecutor:
            if not (is_alone := len(tried) > 1):
                yield left.pop(0), None


def check_libraries(file: str) -> None:
    """Refuse `file` if a library for scans is missing. Call this only before reading, since the cache needs none."""
    try:
        for name in _LIBRARIES:
            import_module(name)
    except ModuleNotFoundError:
        raise Refusal(f"reading scans needs libraries that are not installed. {_INSTALL}", file) from None
    except ImportError as error:
        cure = "Install mechexam[scan] again. On Windows, install Microsoft's Visual C++ Redistributable too."
        raise Refusal(f"{name}, which reads scans, can't be loaded ({error}). {cure}", file) from None


def _counter() -> Callable[[ScanFile], int | ScanFault]:
    from grader.intake.scan.worker import count_pages

    return count_pages


def _reader(layouts: Mapping[str, AnswerPages]) -> Callable[[_FilePages], bool]:
    from grader.intake.scan.worker import read_pages

    return lambda batch: read_pages(*batch.unread(), layouts)


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Limit NumPy's libraries to one thread. They read these variables when they are loaded, here or in a worker."""
    unset = [name for name in _THREADS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)
