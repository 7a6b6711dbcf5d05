"""Find the conjunctions of conditions that have enough support, and screen them if too many do."""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .control import Monitor, each_of
from .rows.bitsets import build_bit_sets, lengths_of, padded
from .rows.layout import Layout

#: Conjunctions of one length that are counted; past it, only the best conditions are combined.
MAX_CANDIDATES = 3_000_000
BATCH_WORDS = 1 << 26
COUNTS_AT_ONCE = 1 << 18


class Conjunctions(NamedTuple):
    #: One row of condition indices for each.
    members: np.ndarray
    positives: np.ndarray
    negatives: np.ndarray

    def take(self, which: np.ndarray | slice) -> "Conjunctions":
        return Conjunctions(self.members[which], self.positives[which], self.negatives[which])


class Support(NamedTuple):
    """The positives, or the negatives, that a conjunction must cover."""

    positives: int
    negatives: int

    def met_by(self, positives: np.ndarray, negatives: np.ndarray) -> np.ndarray:
        return (positives >= self.positives) | (negatives >= self.negatives)


#: Gives the frequent conjunctions that are one condition longer than the stems, each with its
#: members in rising order. It is given the layout, the bit sets of the conditions, and the stems.
Extender = Callable[[Layout, np.ndarray, np.ndarray, Support, Monitor], Conjunctions]


def separation(positives: np.ndarray, negatives: np.ndarray, totals: tuple[int, int]) -> np.ndarray:
    """How well covering a row speaks for its being positive: the φ coefficient, up to a factor."""
    share = (positives + negatives) / sum(totals)
    spread = np.sqrt(share * (1 - share))
    return (positives / totals[0] - negatives / totals[1]) / np.where(spread > 0, spread, 1)


def most_conditions(limit: int) -> int:
    """How many of the best conditions can be of use when `limit` conjunctions are kept."""
    return max(limit, math.isqrt(2 * _candidate_budget(limit)) + 1)


def _candidate_budget(limit: int) -> int:
    return max(MAX_CANDIDATES, 10 * limit)


def concatenate(parts: list[Conjunctions]) -> Conjunctions:
    return Conjunctions(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def mine(
    layout: Layout,
    conditions: np.ndarray,
    singles: Conjunctions,
    compatible: Callable[[np.ndarray, np.ndarray], np.ndarray],
    support: Support,
    max_length: int,
    limit: int,
    extend: Extender,
    monitor: Monitor,
) -> tuple[Conjunctions, bool]:
    """At most `limit` frequent conjunctions of `conditions`, which come best first; and whether
    any were screened out. `compatible` tells which pairs of conditions may stand together."""
    totals = layout.totals
    level, pool = singles, len(conditions)
    found = [level._replace(members=padded(level.members))]
    screened = False
    for length in range(2, max_length + 1):
        affordable = _affordable_pool(level.members[:, -1], pool, _candidate_budget(limit))
        screened |= affordable < pool
        pool = affordable
        stems = level.members[level.members[:, -1] < pool - 1]
        if not len(stems):
            break
        level = extend(layout, conditions[:pool], stems, support, monitor)
        for position in range(length - 1):
            level = level.take(compatible(level.members[:, position], level.members[:, -1]))
        best = _screen(level, np.zeros(len(level.members), bool), limit, totals)
        screened |= len(best.members) < len(level.members)
        found.append(best._replace(members=padded(best.members)))
    everything = concatenate(found)
    # The best single conditions always stay: later rules need what the first ones have not used.
    reserved = (lengths_of(everything.members) == 1) & (everything.members[:, 0] < limit // 2)
    kept = _screen(everything, reserved, limit, totals)
    return kept, screened or len(kept.members) < len(everything.members)


def _affordable_pool(last_members: np.ndarray, pool: int, budget: int) -> int:
    """How many of the conditions can extend the stems among them within the budget."""
    stems_below = np.cumsum(np.bincount(last_members, minlength=pool)[:pool])
    return min(pool, bisect_right(np.cumsum(stems_below), budget) + 1)


def _screen(
    found: Conjunctions, reserved: np.ndarray, limit: int, totals: tuple[int, int]
) -> Conjunctions:
    if len(found.members) <= limit:
        return found
    scores = np.where(reserved, np.inf, separation(found.positives, found.negatives, totals))
    cutoff = np.partition(scores, -limit)[-limit]
    chosen = scores > cutoff
    chosen[np.flatnonzero(scores == cutoff)[: limit - np.count_nonzero(chosen)]] = True
    return found.take(chosen)


def extend_by_counting(
    layout: Layout, conditions: np.ndarray, stems: np.ndarray, support: Support, monitor: Monitor
) -> Conjunctions:
    """The `Extender` that counts bit sets. Its results are sorted by their members."""
    from .rows.counting import count_extensions, new_tally  # Numba loads at the first use

    pool, words = conditions.shape
    indices = np.arange(pool, dtype=np.int32)
    singles = build_bit_sets(layout, conditions, padded(indices[:, None]), monitor)
    batch = max(1, min(BATCH_WORDS // (pool * words), COUNTS_AT_ONCE // pool))

    def extended(start: int) -> Conjunctions:
        some = np.ascontiguousarray(stems[start : start + batch], dtype=np.int32)
        counts = np.empty((2, len(some), pool), np.int64)
        count_extensions(singles, new_tally(singles), some, np.empty(words, np.uint64), counts)
        stem, last = np.nonzero(support.met_by(counts[0], counts[1]) & (indices > some[:, -1:]))
        members = np.column_stack([some[stem], indices[last]])
        return Conjunctions(members, counts[0, stem, last], counts[1, stem, last])

    parts = list(each_of(range(0, len(stems), batch), extended, len(layout.groups), monitor))
    return concatenate(parts)
