"""Work on the columns of a large table side by side. NumPy and the kernels release the GIL."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .control import Monitor

Item = TypeVar("Item")
Result = TypeVar("Result")

#: With fewer rows, the threads would only wait for the GIL.
MANY_ROWS = 30_000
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
    if rows < MANY_ROWS or threads < 2:
        yield from map(run, range(len(items)))
    else:
        with ThreadPoolExecutor(threads, thread_name_prefix="frl-columns") as pool:
            yield from pool.map(run, range(len(items)))
