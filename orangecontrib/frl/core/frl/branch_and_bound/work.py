"""Effort is counted in work, not in time, so that every machine stops at the same list.

A unit of work is at most a nanosecond on two cores of the machine in doc/performance.md. Changing a
price here changes the lists that unfinished searches return.
"""

import math
from typing import NamedTuple

from ..problem import Problem

WORK_PER_EFFORT = 1e9
#: However large the table, an effort of 1 pays for this many counts of all its rows.
MIN_FULL_COUNTS = 1500
#: Bit sets beyond this size come from main memory, which is slower than the caches.
CACHE_BYTES = 16 << 20

#: Starting the threads once; and sorting, comparing and ranking one stored prefix.
ROUND = 60_000.0
SIFTED_NODE = 250.0
#: Trying one antecedent at one position of a list.
INSERTION = 10.0


class Prices(NamedTuple):
    node: float
    #: For each rule of the node: finding the rows that it leaves.
    rule: float
    counted_word: float
    child: float


def prices_for(problem: Problem) -> Prices:
    words, antecedents = problem.sets.by_word.shape
    per_antecedent = 2.2 if problem.objective.soft else 1.9
    per_word = 0.07 if problem.sets.by_word.nbytes <= CACHE_BYTES else 0.15
    return Prices(
        node=400 + per_antecedent * antecedents + 3.0 * words,
        rule=0.6 * words,
        counted_word=per_word * antecedents,
        child=30 + 0.3 * words,
    )


def full_count(problem: Problem, prices: Prices) -> float:
    """The work of expanding one prefix from scratch."""
    return prices.node + prices.counted_word * len(problem.sets.all_rows)


def budget_for(problem: Problem, prices: Prices, effort: float | None) -> float:
    if effort is None:
        return math.inf
    return effort * max(WORK_PER_EFFORT, MIN_FULL_COUNTS * full_count(problem, prices))
