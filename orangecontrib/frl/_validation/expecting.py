"""From the lists of the folds to what one list, learned from all rows, will do on new ones.

Each fold's list flags another share of the rows, so their mean describes the learner, and not this
list. This list's own training figure, less the drop that the folds saw, does.
"""

import math
from collections.abc import Sequence

import numpy as np

from .._lists.figures import score, trained
from .._lists.outlook import Estimate
from .._lists.rules import RuleList
from .scoring import Tested, measures


def expected(
    final: RuleList, lists: Sequence[RuleList], tested: Tested, unseen: float
) -> dict[str, Estimate]:
    """`unseen` is the share of the rows by which the final list has more to learn from."""
    held_out, own, folds = measures(tested), _training(final), list(map(_training, lists))
    found, doubts = {}, wavering(final, lists)
    for name in ("auc", "sensitivity", "specificity", "brier"):
        theirs = np.array([fold[name] for fold in folds])
        drop = (1 - unseen) * (theirs.mean() - held_out[name].value)
        found[name] = held_out[name].estimate(own[name] - drop, doubts[name])
    base_rate = float(np.average(tested.positive, weights=tested.weights))
    hits, passes = (
        base_rate * found["sensitivity"].value,
        (1 - base_rate) * found["specificity"].value,
    )
    found["ppv"] = held_out["ppv"].estimate(hits / (hits + 1 - base_rate - passes or math.nan))
    found["npv"] = held_out["npv"].estimate(passes / (passes + base_rate - hits or math.nan))
    return found


def wavering(final: RuleList, lists: Sequence[RuleList]) -> dict[str, float]:
    own, folds = _training(final), list(map(_training, lists))
    return {name: float(np.var([fold[name] for fold in folds])) / 2 for name in own}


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
