"""Progress, cancellation and threads for a running fit."""

import contextlib
import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

Result = TypeVar("Result")

POLL_SECONDS = 0.02
COMPILING = "Compiling, for the first fit only..."
Item = TypeVar("Item")

#: With fewer rows, the threads would only wait for the GIL.
THREADED_FROM = 30_000
#: Each holds several copies of its column.
MOST_THREADS = 4


class Cancelled(Exception):
    """Nobody is waiting for the result any more."""


class Interrupted(BaseException):
    """Carries a callback's exception past code that would record it as a failed fit."""


class Stopped(Exception):
    """Raised by a progress callback: end the search now, and keep the best list so far."""


class Compiler:
    """What Numba is busy with, as far as a fit needs to know."""

    #: How many of our kernels are being compiled, one inside another.
    compiling = 0


class Monitor:
    """What a job and the thread that waits for it know of each other."""

    def __init__(self) -> None:
        self.progress = 0.0
        self.status = ""
        self.cancelled = False
        self.stopped = False
        self._stage = (0.0, 1.0)

    def begin(self, status: str, until: float) -> None:
        """Start a stage that takes the progress from where it is to `until`."""
        self.status = status
        self._stage = (self.progress, until)
        self.report(0)

    def report(self, done: float = 0.0) -> None:
        """Note the share of the stage that is done; stop the job if it was cancelled."""
        if self.cancelled:
            raise Cancelled
        start, end = self._stage
        self.progress = max(self.progress, start + (end - start) * min(done, 1.0))

    def check_stop(self) -> None:
        if self.stopped:
            raise Stopped


def run_watched(
    job: Callable[[Monitor], Result], callback: Callable[[float, str], object] | None
) -> Result:
    """Run `job` in a thread of its own while this one reports its progress to `callback`.

    An exception from the callback, or Ctrl+C, comes out at once even if the job is in a step that
    cannot be interrupted, such as compiling. The job then stops at its next report.
    """
    monitor = Monitor()
    outcome: Future[Result] = Future()

    def work() -> None:
        try:
            outcome.set_result(job(monitor))
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=work, name="frl-fit").start()
        while True:
            finished = wait([outcome], POLL_SECONDS).done
            try:
                if callback is not None:
                    callback(monitor.progress, COMPILING if Compiler.compiling else monitor.status)
            except Stopped:
                monitor.stopped = True
            if finished:
                return outcome.result()
    finally:
        monitor.cancelled = True


def each_of(
    items: Sequence[Item], function: Callable[[Item], Result], rows: int, monitor: Monitor
) -> Iterator[Result]:
    """The results in the order of the items, with progress."""

    def run(at: int) -> Result:
        monitor.report(at / len(items))
        return function(items[at])

    threads = min(MOST_THREADS, int(os.environ.get("NUMBA_NUM_THREADS") or os.cpu_count() or 1))
    if rows < THREADED_FROM or threads < 2:
        yield from map(run, range(len(items)))
    else:
        with ThreadPoolExecutor(threads, thread_name_prefix="frl-columns") as pool:
            yield from pool.map(run, range(len(items)))


def share_out(
    pool: ThreadPoolExecutor,
    threads: int,
    function: Callable[[Item], Result],
    items: Iterable[Item],
) -> list[Result]:
    """`pool.map` for tasks so short that a future for each would cost more than they do."""
    tasks = queue.SimpleQueue[tuple[int, Item]]()
    for task in enumerate(items):
        tasks.put(task)
    results: dict[int, Result] = {}

    def work() -> None:
        with contextlib.suppress(queue.Empty):
            while True:
                at, item = tasks.get_nowait()
                results[at] = function(item)

    others = [pool.submit(work) for _ in range(min(threads, tasks.qsize()) - 1)]
    work()
    for other in others:
        if not other.cancel():
            other.result()
    return [results[at] for at in range(len(results))]
