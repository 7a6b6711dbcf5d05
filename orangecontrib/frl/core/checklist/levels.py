"""Cut the sums of a checklist into levels. The objective is a risk list's, and adds up over them.

`counts` is always parts × sums × classes, where the parts are the real and the synthetic rows.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..jit import as_int, helper, inlined, kernel, product_less
from ..risk_list.objective import Ranking, cell_of, cost_of, is_too_small


class Steps(NamedTuple):
    """What levels must be like, besides falling strictly on the real rows."""

    max_rules: int
    #: They also fall with so many more rows at the base rate.
    shrinkage: float
    #: The log likelihood that parts two neighbours on the real rows, taken as half of their χ².
    least_gain: float


class Levels(NamedTuple):
    """For each of several checklists."""

    costs: np.ndarray
    #: The least sum of each rule, from the top; then zeros.
    cuts: np.ndarray


def best_levels(ranking: Ranking, steps: Steps, each: np.ndarray) -> Levels:
    """The exactly best levels for `each` of several counts."""
    sums = each.shape[2]
    shape = (sums, sums + 1, min(steps.max_rules + 1, sums))
    found = Levels(np.empty(len(each)), np.zeros((len(each), shape[2]), np.int64))
    below = np.zeros((len(each), sums + 1, 4), np.int64)
    np.cumsum(each.transpose(0, 2, 1, 3).reshape(-1, sums, 4), axis=1, out=below[:, 1:])
    scratch = np.empty(shape[:2]), np.empty(shape), np.empty(shape, np.int64)
    _best_levels(ranking, float(steps.shrinkage), float(steps.least_gain), below, *scratch, *found)
    return found


@kernel
def _best_levels(
    ranking: Ranking,
    shrinkage: float,
    least_gain: float,
    below: np.ndarray,
    odds: np.ndarray,
    best: np.ndarray,
    came: np.ndarray,
    costs: np.ndarray,
    cuts: np.ndarray,
) -> None:
    for one in range(len(costs)):
        _fill(ranking, shrinkage, least_gain, below[one], odds, best, came)
        costs[one], start, end, count = math.inf, as_int(0), len(best), as_int(0)
        for rules in range(best.shape[2]):
            for first in range(end - 1, -1, -1):
                if best[first, end, rules] < costs[one]:
                    costs[one], start, count = best[first, end, rules], first, rules
        for rule in range(count):
            cuts[one, rule], start, end = start, came[start, end, count - rule], start


@helper
def _fill(
    ranking: Ranking,
    shrinkage: float,
    least_gain: float,
    below: np.ndarray,
    odds: np.ndarray,
    best: np.ndarray,
    came: np.ndarray,
) -> None:
    """`best[a, b, k]` is the least cost of the sums below b in k rules, the top one starting at a.

    Whether a level may follow depends on the one before it alone, so that is all there is to keep.
    """
    sums, most = len(best), best.shape[2]
    positives = ranking.rows.positive * below[sums, 0]
    added = shrinkage * positives / (positives + ranking.rows.negative * below[sums, 1])
    for start in range(sums):
        base = below[start]
        under = cell_of(ranking, base[0], base[1], base[2], base[3]).p
        for end in range(start + 1, sums + 1):
            top, own = below[end], best[start, end]
            p, q = top[0] - base[0], top[1] - base[1]
            cell = cell_of(ranking, p, q, top[2] - base[2], top[3] - base[3])
            cost, found = cost_of(ranking.miss, cell.p, cell.q, under), ranking.rows.positive * p
            odds[start, end] = (found + added) / (ranking.rows.negative * q + shrinkage - added)
            for rules in range(most):
                own[rules] = math.inf
            if start == 0:
                own[0] = cost if p + q > 0 else math.inf
            elif not is_too_small(ranking, cell):
                for lower in range(start):
                    next_p, next_q = base[0] - below[lower, 0], base[1] - below[lower, 1]
                    falls = product_less(next_p, q, p, next_q) & (
                        odds[lower, start] < odds[start, end]
                    )
                    falls &= _differ(ranking, p, q, next_p, next_q, least_gain)
                    for rules in range(1, most * (falls)):
                        value = best[lower, start, rules - 1] + cost + tuning.RULE_PRICE
                        if value <= own[rules]:
                            own[rules], came[start, end, rules] = value, lower


@inlined
def _differ(ranking: Ranking, p: int, q: int, next_p: int, next_q: int, least_gain: float) -> bool:
    a, b = ranking.rows.positive * p, ranking.rows.negative * q
    c, d = ranking.rows.positive * next_p, ranking.rows.negative * next_q
    margins = (a + b) * (c + d) * (a + c) * (b + d)
    return (a + b + c + d) * (a * d - b * c) * (a * d - b * c) >= 2 * least_gain * margins


@kernel
def rough_costs(
    ranking: Ranking,
    counts: np.ndarray,
    taken: np.ndarray,
    points: int,
    under: np.ndarray,
    costs: np.ndarray,
) -> None:
    """For each candidate, the cost with `points` for it, if each sum were a level of its own.

    `taken` is parts × classes × sums × candidates: what each covers.
    """
    sums = counts.shape[1]
    for one in range(len(costs)):
        costs[one] = under[one] = 0.0
    for at in range(sums + points):
        here, there = min(at, sums - 1), max(at - points, 0)
        stays, comes = as_int(at < sums), as_int(at >= points)
        p, q, synthetic_p, synthetic_q = (
            counts[0, here, 0],
            counts[0, here, 1],
            counts[1, here, 0],
            counts[1, here, 1],
        )
        for one in range(len(costs)):
            cell = cell_of(
                ranking,
                stays * (p - taken[0, 0, here, one]) + comes * taken[0, 0, there, one],
                stays * (q - taken[0, 1, here, one]) + comes * taken[0, 1, there, one],
                stays * (synthetic_p - taken[1, 0, here, one]) + comes * taken[1, 0, there, one],
                stays * (synthetic_q - taken[1, 1, here, one]) + comes * taken[1, 1, there, one],
            )
            costs[one] += cost_of(ranking.miss, cell.p, cell.q, under[one])
            under[one] += cell.p
