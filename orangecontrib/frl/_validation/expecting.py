"""From the lists of the folds to what one list, learned from all rows, will do on new ones.

Each fold's list flags another share of the rows, so their mean describes the learner, and not this
list. This list's own training figure, less the drop that the folds saw, does.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._lists.figures import score, trained
from .._lists.outlook import Estimate
from .._lists.rules import RuleList
from .scoring import Measured, Tested, measures, variance_between

#: Rows that also chose the list tell less of it than new ones. Set by benchmarks/intervals.py.
REUSED = 0.85


class Expected(NamedTuple):
    estimates: dict[str, Estimate]
    #: The variance that each figure has beyond that of its rows, since the drop is uncertain too.
    doubts: dict[str, float]


def expected(
    final: RuleList, lists: Sequence[RuleList], seen: Tested, tested: Tested, learned: float
) -> Expected:
    """The same rows were `seen` by the final list, and `tested` on the `lists` of the folds.

    A fold `learned` from a share of the rows. Luck falls with the root of their number, so the
    final list drops less than the folds' did.
    """
    held_out, known, folds = _measures(tested), _measures(seen), list(map(_training, lists))
    doubts = {
        name: learned * variance_between(known[name], held_out[name], tested.groups)
        for name in known
    }
    found = {}
    for name, own in _training(final).items():
        drop = float(np.mean([fold[name] for fold in folds])) - held_out[name].value
        found[name] = held_out[name].estimate(own - math.sqrt(learned) * drop, doubts[name])
    if held_out["auc"].estimate().low <= 0.5:
        # Folds that found no rules show no drop, but they bear nothing out either.
        found["auc"] = found["auc"]._replace(low=min(found["auc"].low, 0.5))
    found |= _certain(final)
    base_rate = float(np.average(tested.positive, weights=tested.weights))
    hits = base_rate * found["sensitivity"].value
    passes = (1 - base_rate) * found["specificity"].value
    shares = {"ppv": (hits, 1 - base_rate - passes), "npv": (passes, base_rate - hits)}
    for name, (right, errors) in shares.items():
        found[name] = known[name].estimate(right / (right + errors or math.nan), doubts[name])
    return Expected(found, doubts)


def _measures(rows: Tested) -> dict[str, Measured]:
    return {name: one._replace(size=REUSED * one.size) for name, one in measures(rows).items()}


def _certain(rule_list: RuleList) -> dict[str, Estimate]:
    """What holds on any rows, for a list that treats them all alike."""
    flags = {float(rule_list.flags(at)) for at in range(len(rule_list.rules))}
    values = {"auc": 0.5} if len({rule.probability for rule in rule_list.rules}) == 1 else {}
    if len(flags) == 1:
        values |= {"sensitivity": min(flags), "specificity": 1 - min(flags)}
    return {name: Estimate(value, value, value) for name, value in values.items()}


def _training(rule_list: RuleList) -> dict[str, float]:
    figures = trained(rule_list)
    found, positives, alarms, negatives, auc = score(rule_list, figures)
    chance = np.array([rule.probability for rule in rule_list.rules])
    errors = figures.positives @ (1 - chance) ** 2 + figures.negatives @ chance**2
    return {
        "auc": auc,
        "sensitivity": found / positives,
        "specificity": 1 - alarms / negatives,
        "brier": float(errors / (positives + negatives)),
    }
