"""Figures about the rules of a list: intervals, running totals, and what other data shows."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from Orange.data import Domain, Table

from .columns import ColumnReader
from .conditions import Condition, holds
from .retyping import ColumnError
from .rows import row_weights
from .rules import RuleList

#: The normal quantile for a 95% interval.
Z = 1.959963984540054
#: By about so many standard errors a search's rules stand out more on their own rows than on new
#: ones, whatever their size. Measured by benchmarks/intervals.py.
LUCK = {"risk": 0.6, "checklist": 0.4, "frl": 1.5, "bayesian": 1.5}


@dataclass(frozen=True)
class Figures:
    """What each rule captures in some table. What cannot be known is NaN."""

    rows: np.ndarray
    positives: np.ndarray
    negatives: np.ndarray

    @property
    def proportion(self) -> np.ndarray:
        return _ratio(self.positives, self.positives + self.negatives)

    @property
    def has_class(self) -> bool:
        return not np.isnan(self.positives[0])

    @property
    def interval(self) -> tuple[np.ndarray, np.ndarray]:
        return wilson(self.positives, self.positives + self.negatives)

    @property
    def share(self) -> np.ndarray:
        return _ratio(self.rows, self.rows.sum())

    @property
    def rows_reached(self) -> np.ndarray:
        return _ratio(np.cumsum(self.rows), self.rows.sum())

    @property
    def positives_reached(self) -> np.ndarray:
        return _ratio(np.cumsum(self.positives), self.positives.sum())

    @property
    def rises(self) -> np.ndarray:
        """Whether a rule's proportion is above that of the nearest earlier rule that has one."""
        proportion, rises = self.proportion, np.zeros(len(self.rows), bool)
        known = np.flatnonzero(~np.isnan(proportion))
        rises[known[1:]] = np.diff(proportion[known]) > 0
        return rises


def wilson(part: Any, whole: Any, z: Any = Z) -> tuple[np.ndarray, np.ndarray]:
    """Wilson's 95% interval for a proportion."""
    share = _ratio(part, whole)
    centre = (part + z**2 / 2) / (whole + z**2)
    half = z * np.sqrt(whole * share * (1 - share) + z**2 / 4) / (whole + z**2)
    return np.clip(centre - half, 0, 1), np.clip(centre + half, 0, 1)


def _ratio(part: np.ndarray, whole: np.ndarray | float) -> np.ndarray:
    return part / np.where(whole > 0, whole, np.nan)


def trained(rule_list: RuleList) -> Figures:
    positives, negatives = np.array(
        [(rule.positives, rule.negatives) for rule in rule_list.rules], float
    ).T
    return Figures(positives + negatives, positives, negatives)


def rule_intervals(rule_list: RuleList) -> tuple[np.ndarray, np.ndarray]:
    """For each rule, a 95% interval for its rate on new rows. Its probability lies inside.

    It is Wilson's, but reaches further towards the overall rate, since a rule was chosen for
    standing out. The else has the luck of all the rules that took positives from it.
    """
    figures = trained(rule_list)
    luck = np.full(len(figures.rows), _luck(rule_list))
    luck[-1] *= math.sqrt(len(luck) - 1)
    is_high = figures.proportion > figures.positives.sum() / figures.rows.sum()
    counts = figures.positives / rule_list.case_weight, figures.rows / rule_list.case_weight
    low, high = wilson(*counts, Z + luck * is_high)[0], wilson(*counts, Z + luck * ~is_high)[1]
    chance = np.array([rule.probability for rule in rule_list.rules])
    return np.fmin(np.nan_to_num(low), chance), np.fmax(np.nan_to_num(high, nan=1), chance)


def _luck(rule_list: RuleList) -> float:
    """An edited list that is shrunken began as a risk list or a checklist."""
    return LUCK.get(rule_list.method, LUCK["risk"] if rule_list.shrinkage else 0.0)


def positive_rows(rule_list: RuleList, trained: Domain, data: Table) -> np.ndarray | None:
    """For each row 1 for the target, 0 for another class, or NaN. None without the list's class."""
    if rule_list.class_name not in (var.name for var in data.domain.class_vars):
        return None
    try:
        column = ColumnReader(data, trained).column(rule_list.class_name)
    except ColumnError:
        return None
    theirs, ours = set(column.values), set(rule_list.class_values)
    if not theirs & ours or (rule_list.target not in theirs and theirs - ours):
        return None
    is_target = Condition(rule_list.class_name, "category", "=", rule_list.target)
    return np.where(np.isnan(column.cells), np.nan, holds(is_target, column))


def observe(rule_list: RuleList, trained: Domain, data: Table, rule_index: np.ndarray) -> Figures:
    weights, positive = row_weights(data), positive_rows(rule_list, trained, data)

    def total(rows: np.ndarray | bool) -> np.ndarray:
        return np.bincount(rule_index, weights * rows, len(rule_list.rules)).astype(float)

    if positive is None:
        unknown = np.full(len(rule_list.rules), np.nan)
        return Figures(total(True), unknown, unknown)
    return Figures(total(True), total(positive == 1), total(positive == 0))


class Score(NamedTuple):
    """How a list does on some rows."""

    found: float
    positives: float
    false_alarms: float
    negatives: float
    #: NaN where a class has no rows.
    auc: float


def score(rule_list: RuleList, figures: Figures) -> Score:
    flags = [rule_list.flags(at) for at in range(len(rule_list.rules))]
    # Rules with one probability tie.
    levels = np.unique([rule.probability for rule in rule_list.rules], return_inverse=True)[1]
    p, q = (np.bincount(levels, side) for side in (figures.positives, figures.negatives))
    auc = _ratio(p @ (np.cumsum(q) - q / 2), p.sum() * q.sum())
    found, false_alarms = figures.positives[flags].sum(), figures.negatives[flags].sum()
    return Score(*map(float, (found, p.sum(), false_alarms, q.sum(), auc)))
