"""F, the log posterior of a list, as in doc/method.md."""

import math
from typing import NamedTuple

import numpy as np

from ..jit import kernel

#: Proportions are held this far from 0 and 1, so that all odds are finite.
MARGIN = 0.01
#: Of the Gamma density, with shape 1, on the else's odds and on each ratio of odds.
RATE = 0.1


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
