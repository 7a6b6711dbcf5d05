"""Figures about a list's rules: their probabilities, intervals, and what other data shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from Orange.data import Domain, Table

from .._messages.phrases import count_text
from .columns import ColumnError, ColumnReader, row_weights
from .conditions import columns_in
from .outcomes import Outcomes, outcomes_of
from .rules import Rule, RuleList

#: The normal quantile for a 95% interval.
Z = 1.959963984540054
#: By about so many standard errors a search's rules stand out more on their own rows than on new
#: ones, whatever their size. Measured by benchmarks/intervals.py.
OPTIMISM = {"risk": 0.6, "checklist": 0.4, "frl": 1.5, "bayesian": 1.5}
#: For each rule, its positives and all its rows.
Counts = Sequence[tuple[Fraction, Fraction]]


@dataclass(frozen=True)
class Figures:
    """What each rule captures in some table. What cannot be known is NaN."""

    rows: np.ndarray
    positives: np.ndarray
    negatives: np.ndarray
    #: Where some outcomes are unknown, the positives are estimates, and these were seen.
    events: np.ndarray | None = None
    unknown: np.ndarray | None = None

    def counts_text(self, at: int) -> str:
        rows = count_text(round(self.positives[at] + self.negatives[at], 9))
        if self.events is None or self.unknown is None:
            return f"{count_text(self.positives[at])} of {rows}"
        return (
            f"{count_text(self.events[at])} of {rows}, with {count_text(self.unknown[at])} unknown"
        )

    @property
    def proportion(self) -> np.ndarray:
        return _ratio(self.positives, self.positives + self.negatives)

    @property
    def has_class(self) -> bool:
        return not np.isnan(self.positives[0])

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
    events, unknown = np.array([(rule.followed or (0, 0))[:2] for rule in rule_list.rules], float).T
    if not unknown.any():
        return Figures(positives + negatives, positives, negatives)
    return Figures((positives + negatives).round(9), positives, negatives, events, unknown)


def rule_intervals(rule_list: RuleList) -> tuple[np.ndarray, np.ndarray]:
    """For each rule, a 95% interval for its rate on new rows. Its probability lies inside.

    It is Wilson's, but reaches further towards the overall rate, since a rule was chosen for
    standing out. The else has the optimism of all the rules that took positives from it.
    """
    figures = trained(rule_list)
    optimism = np.full(len(figures.rows), _optimism(rule_list))
    optimism[-1] *= math.sqrt(len(optimism) - 1)
    is_high = figures.proportion > figures.positives.sum() / figures.rows.sum()
    followed = [rule.followed for rule in rule_list.rules]
    known = _ratio(np.array([one.effective if one else 0 for one in followed]), figures.rows)
    scale = (1 if figures.unknown is None else known) / rule_list.fit.case_weight
    counts = figures.positives * scale, figures.rows * scale
    low, high = (
        wilson(*counts, Z + optimism * is_high)[0],
        wilson(*counts, Z + optimism * ~is_high)[1],
    )
    high[[one is not None and not one.is_reached for one in followed]] = 1
    chance = rule_list.probabilities
    return np.fmin(np.nan_to_num(low), chance), np.fmax(np.nan_to_num(high, nan=1), chance)


def _optimism(rule_list: RuleList) -> float:
    """An edited list that is shrunken began as a risk list or a checklist."""
    fit = rule_list.fit
    began_as = rule_list.form.learner if fit.method == "edited" and fit.shrinkage else fit.method
    return OPTIMISM.get(began_as, 0.0)


def outcomes_in(rule_list: RuleList, trained: Domain, data: Table) -> Outcomes | None:
    """None if the data lacks the list's class, or its follow-up."""
    if rule_list.follow_up and rule_list.follow_up.column not in data.domain:
        return None
    if rule_list.class_name not in (var.name for var in data.domain.class_vars):
        return None
    try:
        column = ColumnReader(data, trained).column(rule_list.class_name)
    except ColumnError:
        return None
    theirs, ours = set(column.values), set(rule_list.class_values)
    if not theirs & ours or (rule_list.target not in theirs and theirs - ours):
        return None
    return outcomes_of(data, column, rule_list.target, rule_list.follow_up)


def observe(rule_list: RuleList, trained: Domain, data: Table, rule_index: np.ndarray) -> Figures:
    weights, outcomes = row_weights(data), outcomes_in(rule_list, trained, data)
    rows = np.bincount(rule_index, weights, len(rule_list.rules)).astype(float)
    if outcomes is None:
        return Figures(rows, np.nan * rows, np.nan * rows)
    used = outcomes.labelled & (weights > 0)
    weights, outcomes, index = weights[used], outcomes[used], rule_index[used]

    def total(shares: np.ndarray) -> np.ndarray:
        return np.bincount(index, weights * shares, len(rows)).astype(float)

    positive = outcomes.shares(weights, index)
    if not outcomes.unknown.any():
        return Figures(rows, total(positive), total(1 - positive))
    estimates = (total(side).round(9).clip(0) for side in (positive, 1 - positive))
    return Figures(
        rows, next(estimates), next(estimates), total(outcomes.seen), total(outcomes.unknown)
    )


class Findings(NamedTuple):
    """How a list does on some rows."""

    found: float
    positives: float
    false_alarms: float
    negatives: float
    #: NaN where a class has no rows.
    auc: float


def findings_of(rule_list: RuleList, figures: Figures) -> Findings:
    flags = rule_list.flagged
    # Rules with one probability tie.
    levels = np.unique(rule_list.probabilities, return_inverse=True)[1]
    p, q = (np.bincount(levels, side) for side in (figures.positives, figures.negatives))
    auc = _ratio(p @ (np.cumsum(q) - q / 2), p.sum() * q.sum())
    found, false_alarms = figures.positives[flags].sum(), figures.negatives[flags].sum()
    counts = np.array([found, p.sum(), false_alarms, q.sum()])
    # Estimates of whole rows read better as whole numbers.
    is_estimate = figures.unknown is not None and not (figures.rows % 1).any()
    return Findings._make(map(float, [*(counts.round() if is_estimate else counts), auc]))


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


def gains(rule_list: RuleList, rule_index: np.ndarray | None, outcomes: Outcomes | None) -> Gains:
    """Of a table, whose rows count alike as each takes one action; or else of the training rows."""
    count = len(rule_list.rules)
    if rule_index is None:
        rows = np.array([rule.positives + rule.negatives for rule in rule_list.rules], float)
    else:
        rows = np.bincount(rule_index, minlength=count).astype(float)
    expected = rows * [rule.probability for rule in rule_list.rules]
    if rule_index is None or outcomes is None:
        return Gains(rows, expected)
    positive = outcomes.shares(np.ones(len(outcomes)), rule_index)
    return Gains(rows, expected, np.bincount(rule_index, positive, count))


def lowest_so_far(counts: Counts) -> list[Fraction]:
    """The paper's: each rule's proportion, or a smaller one from above it."""
    return list(accumulate((positives / rows for positives, rows in counts), min))


def pooled(counts: Counts, shrinkage: float = 0) -> list[Fraction]:
    """Each proportion with `shrinkage` more rows at the base rate; neighbours that rise share one.

    A rule with no rows goes with the one below it, and an else with no rows with the one above.
    """
    added = Fraction(shrinkage)
    base_rate = Fraction(sum(p for p, _ in counts)) / sum(rows for _, rows in counts)
    pools: list[tuple[Fraction, Fraction, int]] = []
    size = 0
    for positives, rows in counts:
        size += 1
        if rows:
            positives, rows = positives + added * base_rate, rows + added
            while pools and pools[-1][0] * rows < positives * pools[-1][1]:
                above = pools.pop()
                positives, rows, size = positives + above[0], rows + above[1], size + above[2]
            pools.append((positives, rows, size))
            size = 0
    shares = [positives / rows for positives, rows, length in pools for _ in range(length)]
    return shares + shares[-1:] * size


def is_pooled(rule_list: RuleList) -> list[bool]:
    """For each rule, whether it shares its probability because the list would rise otherwise."""
    rules, added = rule_list.rules, rule_list.fit.shrinkage
    base_rate = sum(one.positives for one in rules) / sum(
        one.positives + one.negatives for one in rules
    )

    def was_moved(rule: Rule) -> bool:
        rows = rule.positives + rule.negatives
        own = (rule.positives + added * base_rate) / (rows + added) if rows else rule.probability
        return not math.isclose(own, rule.probability)

    return [rule_list.fit.method != "frl" and was_moved(rule) for rule in rules]


def column_shares(rule_list: RuleList) -> dict[str, float]:
    """A sign's columns share its points. A rule's share the variance that it explains."""
    figures, shares = trained(rule_list), dict[str, float]()
    with np.errstate(invalid="ignore"):  # a typed rule may capture nothing
        below = np.cumsum(figures.positives[::-1])[::-1] / np.cumsum(figures.rows[::-1])[::-1]
    explained = np.nan_to_num(figures.rows * (figures.proportion - below) ** 2)[:-1].tolist()
    entries = rule_list.form.entries(rule_list.antecedents)
    for tests, weight in zip(entries, rule_list.form.importances(explained), strict=True):
        for name in (names := columns_in(tests)):
            shares[name] = shares.get(name, 0) + weight / len(names)
    return shares
