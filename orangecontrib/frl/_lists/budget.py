"""How far down a list a budget of rows reaches, and what it finds there."""

from typing import NamedTuple

import numpy as np

from .rules import RuleList


class Gains(NamedTuple):
    """For each rule: its rows, the positives that the list expects, and those seen if any are."""

    rows: np.ndarray
    expected: np.ndarray
    observed: np.ndarray | None = None

    def curve(self, positives: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.cumsum([0, *self.rows]), np.cumsum([0, *positives])

    def within(self, budget: float, positives: np.ndarray) -> float:
        """A rule's rows are all alike, so a part of them holds that part of its positives."""
        return float(np.interp(budget, *self.curve(positives)))

    def reach(self, budget: float) -> tuple[int, float]:
        """The last rule that the budget gets to, and how many of its rows."""
        above = np.cumsum([0, *self.rows])
        budget = min(budget, above[-1])
        last = max(0, int(above.searchsorted(budget)) - 1)
        return last, float(budget - above[last])


def gains(rule_list: RuleList, rule_index: np.ndarray | None, positive: np.ndarray | None) -> Gains:
    """Of a table, whose rows count alike as each takes one action; or else of the training rows."""
    count = len(rule_list.rules)
    if rule_index is None:
        rows = np.array([rule.positives + rule.negatives for rule in rule_list.rules], float)
    else:
        rows = np.bincount(rule_index, minlength=count).astype(float)
    expected = rows * [rule.probability for rule in rule_list.rules]
    if rule_index is None or positive is None:
        return Gains(rows, expected)
    return Gains(rows, expected, np.bincount(rule_index, positive == 1, count))
