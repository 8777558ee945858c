"""Reading every page of a pile, on all cores, apart from those that were read before."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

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


class Page(NamedTuple):
    """One page of the pile, with what was read on it."""

    place: str  # such as "pile.pdf, page 3"
    reading: PageReading
    file_digest: str = ""

    @property
    def origin(self) -> Origin:
        """The page for a notice. It is known by its picture or, if it has none, by its file's bytes and its number."""
        picture = self.reading.picture
        return Origin(self.place, picture or fingerprint(self.file_digest, self.reading.number), picture)

    def fault_notices(self, student: str | None = None) -> list[Notice]:
        """The notice about the fault in the page's reading, or an empty list if there is no fault."""
        fault = self.reading.fault
        return [self.origin.notice(fault.code, student, detail=fault.detail)] if fault else []


class _FilePages(NamedTuple):
    file: ScanFile
    kept: Kept
    numbers: Sequence[int]

    def unread(self) -> "_FilePages":
        return self._replace(numbers=[number for number in self.numbers if self.kept.reading(number) is None])


def read_pile(
    files: Sequence[ScanFile], layouts: Mapping[str, AnswerPages], marks: Path, progress: Progress, retry: bool = True
) -> Iterator[Page]:
    """In order. A file that can't be opened is one unknown page. Without `retry`, what failed before stays so."""
    digests = {file: file.digest() for file in files}
    kept = {file: kept_of(digests[file], marks, layouts) for file in files if file.format}
    with _one_thread_each():
        counts = _counts(kept, retry)
        whole = [
            _FilePages(file, kept[file], range(1, count + 1)) for file, count in counts.items() if type(count) is int
        ]
        if sum(len(one.numbers) for one in whole) > MAX_PAGES:
            cure = "Check that these are the right files, and scan only the answer pages."
            largest = max(whole, key=lambda one: len(one.numbers)).file.name
            raise Refusal(f"the pile has more than the limit of {MAX_PAGES:,} pages. {cure}", largest)
        distinct = {one.kept: one for one in whole}.values()  # a copy of a file is read once
        if retry:
            for one in distinct:
                _forget_failures(one)
        unread = [one.unread() for one in distinct]
        _read(unread, layouts, progress)
        for one in unread:
            for number in one.unread().numbers:
                one.kept.keep(failed(number, _CRASHED))
    for file in files:
        count = file.fault or counts[file]
        if isinstance(count, ScanFault):
            yield Page(file.name, PageReading(number=1, kind="unknown", fault=count), digests[file])
            continue
        for number in range(1, count + 1):
            reading = kept[file].reading(number) or failed(number, _CRASHED)
            yield Page(f"{file.name}, page {number}", reading, digests[file])


def _forget_failures(batch: _FilePages) -> None:
    for number in batch.numbers:
        if (reading := batch.kept.reading(number)) and reading.has_failed:
            check_libraries(batch.file.name)  # first, so that a refusal leaves `review` what it needs
            batch.kept.forget(number)


def _counts(kept: Mapping[ScanFile, Kept], retry: bool) -> dict[ScanFile, int | ScanFault]:
    """Each file's pages, or what is wrong with it."""
    counts: dict[ScanFile, int | ScanFault] = {
        file: known for file, one in kept.items() if (known := 1 if file.format in ("JPEG", "PNG") else one.count())
    }
    if not retry:
        counts |= {file: fault for file, one in kept.items() if file not in counts and (fault := one.fault())}
    is_alone = False  # after a crash, to find which file it was
    while left := [file for file in kept if file not in counts][: 1 if is_alone else None]:
        check_libraries(left[0].name)
        try:
            with in_parallel(_counter, left, apart=True) as counted:
                for file, count in zip(left, counted, strict=True):
                    counts[file] = count
                    if isinstance(count, int):
                        kept[file].keep_count(count)
                    else:
                        kept[file].keep_fault(count)
            is_alone = False
        except BrokenExecutor:
            if len(left) == 1:
                counts[left[0]] = _CRASHED
                kept[left[0]].keep_fault(_CRASHED)
            is_alone = len(left) > 1
    return counts


def _read(files: Sequence[_FilePages], layouts: Mapping[str, AnswerPages], progress: Progress) -> None:
    if not (total := sum(len(one.numbers) for one in files)):
        return
    size = max(1, min(_BATCH, total // (8 * cores())))
    left = [
        one._replace(numbers=one.numbers[start : start + size])
        for one in files
        for start in range(0, len(one.numbers), size)
    ]
    check_libraries(left[0].file.name)
    advance, is_alone = progress("Reading scans", total), False
    while left:
        tried = left[: 1 if is_alone else None]
        try:
            with in_parallel(partial(_reader, layouts), tried, apart=True) as read:
                for _ in read:
                    advance(len(left.pop(0).numbers))
            is_alone = False
        except BrokenExecutor:
            before, left = sum(len(one.numbers) for one in left), [one.unread() for one in left]
            if len(tried) == 1:  # its pages were read in order, so the first that is not kept did it
                left[0] = left[0]._replace(numbers=left[0].numbers[1:])
            left, is_alone = [one for one in left if one.numbers], len(tried) > 1
            advance(before - sum(len(one.numbers) for one in left))


def check_libraries(file: str) -> None:
    """Only once there is something to read: kept readings need none."""
    try:
        for name in _LIBRARIES:
            import_module(name)
    except ModuleNotFoundError:
        raise Refusal(f"reading scans needs libraries that are not installed. {_INSTALL}", file) from None
    except ImportError as error:
        cure = "Install mechexam[scan] afresh. On Windows, install Microsoft's Visual C++ Redistributable too."
        raise Refusal(f"{name}, which reads scans, can't be loaded ({error}). {cure}", file) from None


def _counter() -> Callable[[ScanFile], int | ScanFault]:
    from grader.intake.scan.worker import count_pages

    return count_pages


def _reader(layouts: Mapping[str, AnswerPages]) -> Callable[[_FilePages], None]:
    from grader.intake.scan.worker import read_pages

    return lambda batch: read_pages(*batch, layouts)


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """NumPy's libraries read these as they are loaded, here or in a worker."""
    unset = [name for name in _THREADS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)
