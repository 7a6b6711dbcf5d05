"""The posterior of Wang and Rudin's falling rule lists, and their random search for its mode."""

import math
from typing import NamedTuple

import numpy as np

from .control import Monitor
from .jit import as_int, inlined, kernel, new_state, uniform
from .outcome import Ending, Outcome, Timeline
from .rows.bitsets import BitSets
from .rows.counting import copy_rows, remove_captured, weigh_classes

#: Proportions are held this far from 0 and 1, so that all odds are finite.
MARGIN = 0.01
#: Of the Gamma density, with shape 1, on the else's odds and on each ratio of odds.
RATE = 0.1
MOST_RULES = 200
#: The walk reports after about this many words of each rule.
WORDS_AT_A_TIME = 1 << 17


class Prior(NamedTuple):
    #: λ, and m.
    expected_rules: float
    antecedents: int
    #: How many rows a unit of the counts is.
    rows: float


@kernel
def log_posterior(prior: Prior, counts: np.ndarray) -> float:
    """`counts` has the positives and negatives of each rule, and of the else.

    Each probability is the rule's proportion, lifted to the largest one below it.
    """
    rules = len(counts) - 1
    total = rules * math.log(prior.expected_rules) - prior.expected_rules
    chance, odds_below = MARGIN, 1.0
    for at in range(rules, -1, -1):
        p, q = counts[at, 0], counts[at, 1]
        if p + q > 0:
            chance = min(max(p / (p + q), chance), 1 - MARGIN)
        odds = chance / (1 - chance)
        total += prior.rows * (p * math.log(chance) + q * math.log(1 - chance))
        total += math.log(RATE) - RATE * odds / odds_below
        odds_below = odds
        if at < rules:  # one factor each of L! and of m! / (m - L)!
            total -= math.log((at + 1.0) * (prior.antecedents - at))
    return total


class Walk(NamedTuple):
    #: The present list, the proposed one and the best so far; each has room to grow.
    lists: np.ndarray
    lengths: np.ndarray
    values: np.ndarray
    #: Scratch: the rows that reach each position, and their counts.
    reaching: np.ndarray
    counts: np.ndarray
    seed: np.ndarray


PRESENT, PROPOSED, BEST = range(3)


def random_walk(
    sets: BitSets,
    prior: Prior,
    monitor: Monitor,
    *,
    iterations: int,
    seed: int | None,
    time_limit: float | None = None,
) -> Outcome:
    """The best list visited in which every rule captures a row. Its objective is -F / n."""
    room, words = min(len(sets.members), MOST_RULES), len(sets.all_rows)
    walk = Walk(
        np.zeros((3, room), np.int64),
        np.zeros(3, np.int64),
        np.full(3, -math.inf),
        np.empty((room + 1, words), np.uint64),
        np.empty((room + 1, 2), np.int64),
        new_state(seed),
    )
    _judge(sets, prior, walk)  # the list with no rules
    rows = prior.rows * int(walk.counts[0].sum())
    random = np.random.default_rng(seed)
    length = walk.lengths[PROPOSED] = min(random.poisson(prior.expected_rules), room)
    walk.lists[PROPOSED, :length] = random.choice(len(sets.members), length, replace=False)
    walk.values[PRESENT] = -math.inf
    _judge(sets, prior, walk)
    step = _advance(sets, prior, walk, 0, 0)  # compiles before the clock starts
    timeline = Timeline(rows, time_limit)
    ending: Ending = "iterations"
    while step < iterations and ending == "iterations":
        timeline.record(-float(walk.values[BEST]), 0.0)
        step = _advance(
            sets, prior, walk, step, min(iterations, step + 1 + WORDS_AT_A_TIME // words)
        )
        monitor.report(max(step / iterations, timeline.time_used()))
        if monitor.stopped or timeline.time_used() >= 1:
            ending = "stopped" if monitor.stopped else "time"
    timeline.record(-float(walk.values[BEST]), 0.0, always=True)
    best, trace = walk.lists[BEST, : walk.lengths[BEST]], timeline.trace()
    return Outcome(tuple(best.tolist()), trace.objective[-1], 0.0, ending, trace, step)


@kernel
def _advance(sets: BitSets, prior: Prior, walk: Walk, step: int, end: int) -> int:
    """Take steps, each with all three moves, until `end` or a new best list. Return the next."""
    best = walk.values[BEST]
    while step < end and walk.values[BEST] == best:
        for kind in range(3):
            if _propose(walk, kind, len(sets.members)):
                _judge(sets, prior, walk)
        step += 1
    return step


@inlined
def _propose(walk: Walk, kind: int, antecedents: int) -> bool:
    """Whether a move of this kind is possible."""
    _copy(walk, as_int(PRESENT), as_int(PROPOSED))
    rules, length = walk.lists[PROPOSED], walk.lengths[PROPOSED]
    adds = kind == 1 and uniform(walk.seed) < 0.5
    at = int(uniform(walk.seed) * (length + adds))
    if kind == 0 and length > 1:
        other = (at + 1 + int(uniform(walk.seed) * (length - 1))) % length
        rules[at], rules[other] = rules[other], rules[at]
    elif adds and length < len(rules):
        for later in range(length, at, -1):
            rules[later] = rules[later - 1]
        rules[at] = _unused(walk, antecedents)
        walk.lengths[PROPOSED] += 1
    elif kind == 1 and not adds and length > 0:
        for later in range(at, length - 1):
            rules[later] = rules[later + 1]
        walk.lengths[PROPOSED] -= 1
    elif kind == 2 and 0 < length < antecedents:
        rules[at] = _unused(walk, antecedents)
    else:
        return False
    return True


@inlined
def _unused(walk: Walk, antecedents: int) -> int:
    while True:
        drawn, is_used = int(uniform(walk.seed) * antecedents), False
        for at in range(walk.lengths[PRESENT]):
            is_used |= walk.lists[PRESENT, at] == drawn
        if not is_used:
            return drawn


@kernel
def _judge(sets: BitSets, prior: Prior, walk: Walk) -> None:
    """Count the proposed list, and go on from it with the chance min(1, exp ΔF)."""
    length, counts = walk.lengths[PROPOSED], walk.counts
    copy_rows(sets.all_rows, walk.reaching[0])
    for at in range(length):
        remove_captured(sets, walk.lists[PROPOSED, at], walk.reaching[at], walk.reaching[at + 1])
    weigh_classes(sets, walk.reaching[: length + 1], counts)
    all_capture = counts[length, 0] + counts[length, 1] > 0
    for at in range(length):
        counts[at, 0] -= counts[at + 1, 0]
        counts[at, 1] -= counts[at + 1, 1]
        all_capture &= counts[at, 0] + counts[at, 1] > 0
    value = walk.values[PROPOSED] = log_posterior(prior, counts[: length + 1])
    if all_capture and value > walk.values[BEST]:
        _copy(walk, as_int(PROPOSED), as_int(BEST))
    if uniform(walk.seed) < math.exp(min(value - walk.values[PRESENT], 0.0)):
        _copy(walk, as_int(PROPOSED), as_int(PRESENT))


@inlined
def _copy(walk: Walk, source: int, target: int) -> None:
    walk.lengths[target], walk.values[target] = walk.lengths[source], walk.values[source]
    for at in range(walk.lengths[source]):
        walk.lists[target, at] = walk.lists[source, at]
