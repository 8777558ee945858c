"""Spreading independent pieces of work over the machine's cores."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_ON_WINDOWS = 60  # Windows can't wait for more processes at once
_SPAWNING_SECONDS = 0.5  # about what a fresh interpreter takes to import all that it needs
_work: Callable[[Any], Any]


def cores() -> int:
    """Return the number of processor cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def in_parallel(
    prepare: Callable[[], Callable[[Item], Outcome]],
    items: Sequence[Item],
    *,
    apart: bool = False,
    meanwhile: Callable[[], None] = lambda: None,
) -> Iterator[Iterator[Outcome]]:
    """Yield an iterator over the outcome for each item, in order. `prepare` returns the function that gives an outcome.

    `prepare`, the items and their outcomes must pickle. The function need not pickle, so it may keep a cache. It must
    not call Typst, whose threads don't survive a fork.

    With `apart`, the work is always done in other processes, however little there is. Use it for work that may crash. A
    crash raises `BrokenExecutor`.

    This process calls `meanwhile` once, after the first outcome or at once if there are no items. The workers continue
    during that call.
    """
    with ExitStack() as cleanup:
        yield _with_a_pause(_outcomes(prepare, items, cleanup, apart), meanwhile)


def in_batches(
    prepare: Callable[[], Callable[[Item], Outcome]], items: Sequence[Item], size: int, advance: Callable[[int], None]
) -> list[Outcome]:
    """Return a list of the outcome for each item, as from `in_parallel`.

    A worker takes `size` items at once. `advance` is called with the number of items in each finished batch.
    """
    outcomes: list[Outcome] = []
    batches = [items[start : start + size] for start in range(0, len(items), size)]
    with in_parallel(partial(_for_batches, prepare), batches) as done:
        for batch in done:
            outcomes += batch
            advance(len(batch))
    return outcomes


def in_threads(work: Callable[[Item], object], items: Sequence[Item], advance: Callable[[int], None]) -> None:
    """Call `work` for each item, in a thread for each core. This suits Typst, which can't run in a forked worker."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(cores()) as pool, closing(pool.map(work, items)) as done:  # type: ignore[type-var]
        for _ in done:  # closing `done` cancels the rest after an error or Ctrl-C
            advance(1)


def _for_batches(prepare: Callable[[], Callable[[Item], Outcome]]) -> Callable[[Sequence[Item]], list[Outcome]]:
    work = prepare()
    return lambda batch: [work(item) for item in batch]


def _with_a_pause(outcomes: Iterator[Outcome], meanwhile: Callable[[], None]) -> Iterator[Outcome]:
    yield from islice(outcomes, 1)
    meanwhile()
    yield from outcomes


def _outcomes(
    prepare: Callable[[], Callable[[Item], Outcome]], items: Sequence[Item], cleanup: ExitStack, apart: bool
) -> Iterator[Outcome]:
    asked = os.environ.get("MECHEXAM_WORKERS")
    if asked == "spawn" and items:
        yield from _spawned(prepare, len(items), cleanup).map(_run, items)
        return
    work = prepare()
    if asked == "none" or min(cores(), len(items)) < (1 if apart else 2) or not _may_have_children():
        yield from map(work, items)
    elif sys.platform == "linux" and hasattr(os, "fork"):
        yield from _forked(work, items, cleanup)
    elif apart:
        yield from _spawned(prepare, len(items), cleanup).map(_run, items)
    else:
        # Small jobs are over before a fresh interpreter would be ready.
        start = monotonic()
        for done, item in enumerate(items, 1):
            yield work(item)
            spent, left = monotonic() - start, len(items) - done
            if spent > _SPAWNING_SECONDS / 2 and left > 1 and spent / done * left > 3 * _SPAWNING_SECONDS:
                yield from _spawned(prepare, left, cleanup).map(_run, items[done:])
                return


def is_worker() -> bool:
    """Return whether this process is one of our workers, which may be ended without harm."""
    return "_work" in globals()


def _may_have_children() -> bool:
    from multiprocessing import current_process

    return not (current_process().daemon or getattr(sys, "frozen", False))


def _forked(work: Callable[[Item], Outcome], items: Sequence[Item], cleanup: ExitStack) -> Iterator[Outcome]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    watched, held = _lifeline(cleanup)

    def prepare() -> Callable[[int], Outcome]:
        held.close()
        return lambda index: work(items[index])

    pool = ProcessPoolExecutor(min(cores(), len(items)), get_context("fork"), _start, (prepare, watched))
    cleanup.callback(pool.shutdown, cancel_futures=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about the threads, which the workers never use
        return pool.map(_run, range(len(items)))


def _spawned(prepare: Callable[[], Callable[[Any], Any]], pieces: int, cleanup: ExitStack) -> "Executor":
    """Return a pool of newly started workers.

    It uses loky, because the standard library's workers would run the calling script again.
    """
    import loky
    from loky.backend import get_context

    watched, _ = _lifeline(cleanup)
    workers = min(cores(), pieces, _MOST_ON_WINDOWS)
    pool: Executor = loky.ProcessPoolExecutor(
        workers, context=get_context("loky"), initializer=_start, initargs=(prepare, watched)
    )
    # loky would finish all that is queued before it let an error or Ctrl-C through.
    cleanup.push(lambda failed, *_: pool.shutdown(kill_workers=bool(failed)))  # type: ignore[call-arg]
    return pool


def _lifeline(cleanup: ExitStack) -> tuple["Connection", "Connection"]:
    """Return the two ends of a pipe that breaks if this process is killed.

    Without it, the workers would go on running for ever.
    """
    from multiprocessing import Pipe

    watched, held = Pipe(duplex=False)
    return cleanup.enter_context(watched), cleanup.enter_context(held)


def _start(prepare: Callable[[], Callable[[Any], Any]], watched: "Connection") -> None:
    global _work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent gets it too, and ends the work
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, args=(watched,), daemon=True).start()
    _work = prepare()


def _end_with_parent(watched: "Connection") -> None:
    with suppress(EOFError, OSError):
        watched.recv_bytes()
    os._exit(1)


def _run(item: Any) -> Any:
    return _work(item)
