"""Pass over the children of a prefix that cannot matter, which are nearly all, at one look each.

The positives that a rule can capture are cut into bands. For each band there is a largest number
of negatives with which a child could still beat the best list, be stored, or lower the bound.
"""

import math
from typing import NamedTuple

import numpy as np

from ...jit import as_int, helper, inlined, larger, smaller
from ...rows.counting import Tally
from ..objective import Objective, Prefix, extension_bound
from .beam import OPTIMISM, Cutoffs

BANDS = 64
#: Far more than rounding can move a cost, as a share of the dearest.
SLACK = 1e-9


class Stakes(NamedTuple):
    """A child matters if its objective is within `best`; or if its bound is, and it beats a
    cutoff or its bound is below `floor`."""

    best: float
    cutoffs: Cutoffs
    floor: float


@helper
def screen(
    objective: Objective,
    prefix: Prefix,
    tally: Tally,
    stakes: Stakes,
    allowances: np.ndarray,
    passed: np.ndarray,
) -> int:
    """Put the antecedents whose children may matter into `passed`, in order. Return how many."""
    shift = 0
    while prefix.positives >> shift >= BANDS:
        shift += 1
    for band in range((prefix.positives >> shift) + 1):
        fewest, most = band << shift, smaller(((band + 1) << shift) - 1, prefix.positives)
        allowances[band] = _allowance(objective, prefix, stakes, float(fewest), float(most))
    count = 0
    for antecedent in range(len(passed)):
        # An unsigned index spares the test for a negative one.
        allowed = allowances[np.uint64(tally.positives[antecedent] >> shift)]
        if tally.negatives[antecedent] <= allowed:
            passed[count] = antecedent
            count += 1
    return count


@inlined
def _allowance(
    objective: Objective, prefix: Prefix, stakes: Stakes, fewest: float, most: float
) -> int:
    """The most negatives of a child that matters and captures `fewest` to `most` positives.

    Safe: each cost is taken at the kinder end of the band, and without the child's own rise.
    """
    miss, alarm = float(objective.miss), float(objective.alarm)
    all_missed, all_flagged = miss * prefix.positives, alarm * prefix.negatives
    paid = prefix.loss - SLACK * (prefix.loss + all_missed + all_flagged)
    spent = paid + (prefix.rules + 1) * objective.rule_price * (1 - SLACK)
    room, left = stakes.best - spent, prefix.positives - most
    ceiling = prefix.ceiling_positives / prefix.ceiling_rows
    if all_flagged <= room:
        return prefix.negatives
    if objective.soft:
        # A rule that flags nothing misses its positives, and takes the ceiling below τ.
        low = smaller(ceiling, alarm / (alarm + miss))
        rest = extension_bound(objective, larger(left, 1.0), math.inf, low) - objective.rule_price
        if smaller(all_missed, miss * fewest + rest) <= room:
            return prefix.negatives
    # Any other rule pays for its false alarms. These are the most that it may pay.
    rest = extension_bound(objective, larger(left, 1.0), math.inf, ceiling)
    wanted = stakes.floor - spent - rest
    ideal = left * smaller(alarm * (1 / ceiling - 1), miss)
    for kind in range(len(OPTIMISM)):
        # `beam._rank` solved for the alarms: under the prefix's ceiling, and under the rule's own.
        optimism = OPTIMISM[kind]
        spare = stakes.cutoffs[kind] - paid - (1 - optimism) * miss * left
        own = spare / (1 + optimism * left / larger(most, 1.0))
        wanted = larger(wanted, smaller(spare - optimism * ideal, own))
    alarms = room - miss * left
    if prefix.rules + 1 < objective.max_rules:
        alarms = larger(alarms, smaller(wanted, room - rest))
    alarms = smaller(alarms, smaller(miss * most * (1 + SLACK), all_flagged + alarm))
    return as_int(alarms / alarm) if alarms >= 0 else -1
