"""Whether the rules capture other shares of the rows than they did in training."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from .._lists.figures import trained
from .._lists.rules import RuleList
from .cohort import Cohort
from .measures import effective_size

#: The stability index from which a change is commonly held to matter.
MATTERS = 0.1
#: Below 5%, since rules are chosen to suit their training rows, and so capture more of those.
FALSE_ALARMS = 0.01


class Drift(NamedTuple):
    #: For each rule: its share of the rows then and now, and its term of the stability index.
    then: np.ndarray
    now: np.ndarray
    terms: np.ndarray
    #: The index that chance alone seldom reaches with so many rows.
    by_chance: float

    @property
    def stability_index(self) -> float:
        return float(self.terms.sum())

    @property
    def has_changed(self) -> bool:
        return self.stability_index > max(MATTERS, self.by_chance)


def drift_of(rule_list: RuleList, cohort: Cohort, rule_index: np.ndarray) -> Drift:
    then = trained(rule_list).rows
    now = np.bincount(rule_index[cohort.rows], cohort.weights, len(then))
    m = effective_size(cohort.groups, cohort.weights)
    # A group's rows may differ in class and yet meet one rule. Then groups were as large as now.
    case_weight = max(
        rule_list.fit.case_weight, now.sum() / m if rule_list.fit.limits.groups else 0
    )
    n = max(then.sum() / case_weight, 1)
    then, now = then / then.sum(), now / now.sum()
    # An empty rule would make the index infinite. It gets half a row, but no more than the other.
    p = np.where(then > 0, then, np.minimum(0.5 / n, now))
    q = np.where(now > 0, now, np.minimum(0.5 / m, then))
    terms = (q - p) * np.log(np.divide(q, p, out=np.ones(len(p)), where=p > 0))
    freedom = max(np.count_nonzero(p) - 1, 1)
    return Drift(then, now, terms, float((1 / n + 1 / m) * stats.chi2.isf(FALSE_ALARMS, freedom)))
