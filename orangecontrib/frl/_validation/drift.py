"""Whether the rules capture other shares of the rows than they did in training."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from .._classifier import FRLClassifier, list_of
from .._lists.figures import trained
from .._lists.rules import RuleList
from .._lists.summaries import shares_at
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
    now = np.bincount(rule_index[cohort.rows], cohort.weights, len(rule_list.rules))
    return _shift(trained(rule_list).rows, now, *_cases(rule_list, cohort))


def column_drifts(model: FRLClassifier, cohort: Cohort) -> dict[str, Drift]:
    """For each of the list's columns, over its quarters or its commonest values, and its gaps."""
    rule_list, data = list_of(model), cohort.data
    reader, weights = (
        rule_list.reader(data, model.domain),
        np.bincount(cohort.rows, cohort.weights, len(data)),
    )
    return {
        name: _shift(
            np.array(then),
            np.array(shares_at(marks, reader.column(name), weights)),
            *_cases(rule_list, cohort),
        )
        for name, marks, then in rule_list.fit.summaries
    }


def _cases(rule_list: RuleList, cohort: Cohort) -> tuple[float, float]:
    """How many there were in training, and are now."""
    now = effective_size(cohort.groups, cohort.weights)
    # A group's rows may differ in class and yet meet one rule. Then groups were as large as now.
    group_weight = cohort.weights.sum() / now if rule_list.fit.limits.groups else 0
    return max(trained(rule_list).rows.sum() / max(rule_list.fit.case_weight, group_weight), 1), now


def _shift(then: np.ndarray, now: np.ndarray, n: float, m: float) -> Drift:
    then, now = then / then.sum(), now / now.sum()
    # An empty part would make the index infinite. It gets half a row, but no more than the other.
    p = np.where(then > 0, then, np.minimum(0.5 / n, now))
    q = np.where(now > 0, now, np.minimum(0.5 / m, then))
    terms = (q - p) * np.log(np.divide(q, p, out=np.ones(len(p)), where=p > 0))
    freedom = max(np.count_nonzero(p) - 1, 1)
    return Drift(then, now, terms, float((1 / n + 1 / m) * stats.chi2.isf(FALSE_ALARMS, freedom)))
