"""Work side by side. NumPy and the kernels release the GIL."""

import contextlib
import os
import queue
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .control import Monitor

Item = TypeVar("Item")
Result = TypeVar("Result")

#: With fewer rows, the threads would only wait for the GIL.
THREADED_FROM = 30_000
#: Each holds several copies of its column.
MOST_THREADS = 4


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
