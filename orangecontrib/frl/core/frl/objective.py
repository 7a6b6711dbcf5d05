"""The objectives L and L̃ and their prefix bounds, as in doc/method.md.

A strict list is a soft one whose rises cost infinitely much. Costs are kept in units of
1 / (n · alarm), where w = miss / alarm, so that errors are whole numbers and ties are real ties.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..jit import inlined, kernel, larger, product_less, smaller
from ..rows.bitsets import aligned_zeros
from ..rows.counting import Tally

#: Objectives that differ by less than this share of the empty list's count as equal.
TOLERANCE = 1e-12


class Objective(NamedTuple):
    miss: int
    alarm: int
    rule_price: float
    soft: bool
    rise_price: float
    min_captured: int
    max_rules: int
    #: Dividing a cost by this gives L.
    scale: float
    tolerance: float


def make_objective(
    positives: int,
    negatives: int,
    weight: Fraction,
    rule_cost: float,
    rise_cost: float | None,
    min_captured: int,
    max_rules: int,
) -> Objective:
    miss, alarm = weight.numerator, weight.denominator
    scale = float((positives + negatives) * alarm)
    return Objective(
        miss,
        alarm,
        rule_cost * scale,
        rise_cost is not None,
        math.inf if rise_cost is None else rise_cost * scale,
        min(min_captured, positives + negatives),
        max_rules,
        scale,
        TOLERANCE * min(miss * positives, alarm * negatives),
    )


class Prefix(NamedTuple):
    """What the objective needs to know of the first rules of a list."""

    rules: int
    #: The cost of its errors and rises, without the price of the rules.
    loss: float
    #: P and Q, the rows that it leaves.
    positives: int
    negatives: int
    #: a, as the counts of the rule with the smallest proportion.
    ceiling_positives: int
    ceiling_rows: int


def empty_prefix(positives: int, negatives: int) -> Prefix:
    return Prefix(0, 0.0, positives, negatives, 1, 1)


class Children(NamedTuple):
    """For each antecedent, what appending it to a prefix gives; inf where that is barred."""

    loss: np.ndarray
    #: The objective if the else comes next, and a bound on it if more rules do.
    closed: np.ndarray
    bound: np.ndarray


def new_children(tally: Tally) -> Children:
    return Children(*aligned_zeros((3, len(tally.positives)), np.float64))


@inlined
def rule_loss(objective: Objective, p: float, q: float, ceiling: float) -> float:
    """What a rule or an else adds: its errors, and its rise above the ceiling."""
    rise = p / (p + q) - ceiling
    errors = smaller(objective.miss * p, objective.alarm * q)
    return errors + (objective.rise_price * rise if rise > 0 else 0.0)


@inlined
def ideal_errors(objective: Objective, positives: float, proportion: float) -> float:
    """The false alarms of one rule that takes all the positives at this proportion."""
    return objective.alarm * positives * (1 / proportion - 1)


@inlined
def extension_bound(objective: Objective, p: float, q: float, ceiling: float) -> float:
    """A bound on what more rules and an else add for the rows left, if they beat the else alone.

    Safe: let β be the largest proportion among them. They pay a rise of at least β - a, and to beat
    the else they need β > τ and β > α̃, so each positive costs at least 1/β - 1 false alarms.
    """
    left = p / (p + q)
    bound = ideal_errors(objective, p, ceiling) if left < ceiling else math.inf
    if objective.soft:
        threshold = objective.alarm / (objective.alarm + objective.miss)
        # The cost is convex in β, so its least value in a range is at the clamped minimum.
        lowest = larger(ceiling, larger(left, threshold))
        beta = smaller(larger(math.sqrt(objective.alarm * p / objective.rise_price), lowest), 1.0)
        rising = ideal_errors(objective, p, beta) + objective.rise_price * (beta - ceiling)
        bound = smaller(bound, rising)
    return bound + objective.rule_price if p > 0 else math.inf


@kernel
def prefix_values(objective: Objective, prefix: Prefix) -> tuple[float, float]:
    """The objective of a prefix that is closed now, and the bound if it is not.

    The smaller of the two is the paper's prefix bound.
    """
    cost = prefix.loss + prefix.rules * objective.rule_price
    p, q = float(prefix.positives), float(prefix.negatives)
    ceiling = prefix.ceiling_positives / prefix.ceiling_rows
    bound = extension_bound(objective, p, q, ceiling)
    return (
        cost + rule_loss(objective, p, q, ceiling),
        cost + bound if prefix.rules < objective.max_rules else math.inf,
    )


@inlined
def child_values(
    objective: Objective, prefix: Prefix, positives: int, negatives: int
) -> tuple[float, float, float, float]:
    """The loss, ceiling, objective and bound after a rule that captures these rows; no branches.

    Rounding keeps order, so this never bars a child wrongly; `may_append` has the last word.
    """
    ceiling = prefix.ceiling_positives / prefix.ceiling_rows
    price = (prefix.rules + 1) * objective.rule_price
    is_last = prefix.rules + 1 >= objective.max_rules
    p, q = float(positives), float(negatives)
    p_left, q_left = prefix.positives - p, prefix.negatives - q
    lowered = smaller(p / (p + q), ceiling)
    loss = prefix.loss + rule_loss(objective, p, q, ceiling)
    closed = loss + price + rule_loss(objective, p_left, q_left, lowered)
    bound = loss + price + extension_bound(objective, p_left, q_left, lowered)
    allowed = (
        (p + q >= objective.min_captured)
        & (p_left + q_left > 0)
        & (closed < math.inf)
        & (objective.soft | (objective.miss * p >= objective.alarm * q))
    )
    return (
        loss,
        lowered,
        closed if allowed else math.inf,
        bound if allowed & (not is_last) else math.inf,
    )


@kernel
def evaluate_children(
    objective: Objective, prefix: Prefix, tally: Tally, children: Children
) -> None:
    """`prefix_values` for every child at once."""
    for at in range(len(tally.positives)):
        values = child_values(objective, prefix, tally.positives[at], tally.negatives[at])
        children.loss[at], _, children.closed[at], children.bound[at] = values


@inlined
def may_append(objective: Objective, prefix: Prefix, p: int, q: int) -> bool:
    """Whether a strict list still falls with this rule, and it is of use; in whole numbers."""
    return objective.soft or (
        not product_less(prefix.ceiling_positives, p + q, p, prefix.ceiling_rows)
        # Safe: what follows averages to the rows left, so some of it would rise above the rule.
        and not product_less(p, prefix.negatives, prefix.positives, q)
        # Safe: from a rule at or below τ on, all is predicted negative, as the else would for free.
        and product_less(objective.alarm, q, objective.miss, p)
    )


@inlined
def append(prefix: Prefix, p: int, q: int, loss: float) -> Prefix:
    lowers = product_less(p, prefix.ceiling_rows, prefix.ceiling_positives, p + q)
    return Prefix(
        prefix.rules + 1,
        loss,
        prefix.positives - p,
        prefix.negatives - q,
        p if lowers else prefix.ceiling_positives,
        p + q if lowers else prefix.ceiling_rows,
    )
