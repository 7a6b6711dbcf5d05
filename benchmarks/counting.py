"""Counting beside the machine's limit, for doc/performance.md: python -m benchmarks.counting"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import njit

from benchmarks.datasets import load
from benchmarks.report import in_new_process, publish, timed
from orangecontrib.frl import FRLLearner
from orangecontrib.frl._fitting.frl import pose_problem
from orangecontrib.frl._fitting.settings import FRLSettings
from orangecontrib.frl.core.control import Monitor
from orangecontrib.frl.core.frl.branch_and_bound.search import branch_and_bound
from orangecontrib.frl.core.jit import popcount
from orangecontrib.frl.core.rows.bitsets import aligned_zeros
from orangecontrib.frl.core.rows.counting import move_tally, new_tally

REPEATS = 20_000
#: Without the second variable, Numba keeps the host's features whatever the name.
CPUS = {"This CPU": {}, "Any with AVX2": {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}}


@njit(nogil=True)
def bare_loop(bits: np.ndarray) -> int:
    total = 0
    for repeat in range(REPEATS):
        mask = ~np.uint64(repeat)
        for word in range(len(bits)):
            total += popcount(bits[word] & mask)
    return total


@njit(nogil=True)
def full_counts(sets, tally) -> None:
    for _ in range(REPEATS):
        tally.rows[:] = 0  # so that nothing can be reused
        move_tally(sets, tally, sets.all_rows)


def rates() -> list[list[float]]:
    """For one thread and for all: rows × antecedents per second of the three measures."""
    data, learner = load("bank-binned.csv.gz"), FRLLearner(weight=7, rule_cost=1e-6)
    mined = learner._prepare(data, lambda *_: None).rows
    problem, sets = (
        pose_problem(learner._settings(FRLSettings), mined.catalogue, mined.sets),
        mined.sets,
    )
    cells = len(data) * len(sets.members)
    bits = aligned_zeros(sets.by_word.shape, np.uint64)
    bits[:] = sets.by_word

    def rate(job: Callable[[], object], threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            seconds = timed(lambda: list(pool.map(lambda _: job(), range(threads))), 3)[1]
        return cells * REPEATS * threads / seconds

    def search(threads: int) -> float:
        outcome, seconds = timed(
            lambda: branch_and_bound(problem, Monitor(), effort=2, threads=threads), 3
        )
        return cells * outcome.expanded / seconds

    return [
        [
            rate(lambda: bare_loop(bits.ravel()), threads),
            rate(lambda: full_counts(sets, new_tally(sets)), threads),
            search(threads),
        ]
        for threads in (1, os.cpu_count())
    ]


if __name__ == "__main__":
    rows = [
        [name, threads, *(f"{value / 1e9:,.0f}" for value in values)]
        for name, variables in CPUS.items()
        for threads, values in zip(
            (1, os.cpu_count()), in_new_process(rates, **variables), strict=True
        )
    ]
    header = ["Compiled for", "Threads", "Bare loop", "Counting from scratch", "Whole search"]
    publish("performance.md", "counting", header, rows)
