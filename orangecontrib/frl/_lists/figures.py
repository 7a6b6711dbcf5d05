"""Figures about the rules of a list: intervals, running totals, and what other data shows."""

from dataclasses import dataclass

import numpy as np
from Orange.data import Table

from .rows import class_codes, row_weights
from .rules import RuleList

#: The normal quantile for a 95% interval.
Z = 1.959963984540054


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
    def interval(self) -> tuple[np.ndarray, np.ndarray]:
        """Wilson's 95% interval for the proportion."""
        n, share = self.positives + self.negatives, self.proportion
        centre = (self.positives + Z**2 / 2) / (n + Z**2)
        half = Z * np.sqrt(n * share * (1 - share) + Z**2 / 4) / (n + Z**2)
        return np.clip(centre - half, 0, 1), np.clip(centre + half, 0, 1)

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


def _ratio(part: np.ndarray, whole: np.ndarray | float) -> np.ndarray:
    return part / np.where(whole > 0, whole, np.nan)


def trained(rule_list: RuleList) -> Figures:
    positives, negatives = np.array(
        [(rule.positives, rule.negatives) for rule in rule_list.rules], float
    ).T
    return Figures(positives + negatives, positives, negatives)


def has_class_of(rule_list: RuleList, data: Table) -> bool:
    class_var = data.domain.class_var
    return (
        class_var is not None
        and class_var.is_discrete
        and class_var.name == rule_list.class_name
        and bool(set(class_var.values) & set(rule_list.class_values))
    )


def observe(rule_list: RuleList, data: Table, rule_index: np.ndarray) -> Figures:
    weights = row_weights(data)

    def total(rows: np.ndarray | bool) -> np.ndarray:
        return np.bincount(rule_index, weights * rows, len(rule_list.rules)).astype(float)

    if not has_class_of(rule_list, data):
        unknown = np.full(len(rule_list.rules), np.nan)
        return Figures(total(True), unknown, unknown)
    classes, values = class_codes(data), data.domain.class_var.values
    positive = classes == (values.index(rule_list.target) if rule_list.target in values else -1)
    return Figures(total(True), total(positive), total(~positive & ~np.isnan(classes)))
