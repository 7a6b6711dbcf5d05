"""Measures of predictions on tested rows, with their uncertainty.

Each measure comes with every row's influence on it. So one variance serves them all, and it can
count groups instead of rows, which scikit-learn's metrics give no means to do.
"""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.special import expit, logit

from .._lists.figures import Z, trained, wilson
from .._lists.outcomes import Outcomes
from .._lists.performance import UNKNOWN, Estimate
from .._lists.rules import RuleList
from ..core.formulas import logistic_weights

#: A probability of 0 or 1 has no logit, so the calibration slope takes it as this far from those.
NEAREST_TO_CERTAIN = 0.001
#: With more different probabilities than this, outcomes are estimated within bands of them: at
#: most so many, of at least so many rows.
MOST_RULES, MOST_CELLS, ROWS_IN_A_CELL = 12, 8, 60


@dataclass(frozen=True)
class Tested:
    """Rows, and what a model said of each."""

    probability: np.ndarray
    #: Whether each row is flagged; or, where rows tie at a cut-off, how much of it.
    flagged: np.ndarray
    outcomes: Outcomes
    weights: np.ndarray
    groups: np.ndarray
    fold: np.ndarray
    #: Our list's probability, within whose levels unknown outcomes are estimated. It stays when a
    #: rival's takes the place of `probability`, so that both meet the same outcomes.
    strata: np.ndarray

    @classmethod
    def of_counts(cls, rule_list: RuleList) -> "Tested":
        """A list's training rows, as one positive and one negative row for each rule."""
        figures, count = trained(rule_list), 2 * len(rule_list.rules)
        said = np.tile(rule_list.probabilities, 2), np.tile(rule_list.flagged, 2)
        weights = np.append(figures.positives, figures.negatives)
        positive = np.repeat([1.0, 0.0], count // 2)
        return cls(
            *said,
            Outcomes.plain(positive),
            weights,
            np.arange(count),
            np.zeros(count, int),
            said[0],
        )

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, rows: np.ndarray) -> "Tested":
        return Tested(*(getattr(self, field.name)[rows] for field in fields(self)))

    @cached_property
    def positive(self) -> np.ndarray:
        """How much of a positive each row is. Unknown outcomes are estimated within each rule."""
        if not self.outcomes.unknown.any():
            return self.outcomes.shares(self.weights)
        cuts = np.unique(self.strata)
        if len(cuts) > MOST_RULES:  # as from several folds
            count = int(np.clip(len(self) // ROWS_IN_A_CELL, 1, MOST_CELLS))
            cuts = np.quantile(self.strata, np.arange(count) / count, method="higher")
        return self.outcomes.shares(self.weights, cuts.searchsorted(self.strata, "right"))

    def cases(self, shares: np.ndarray | float = 1.0) -> float:
        """How many equal and independent rows would tell as much as these `shares` of the rows."""
        return effective_size(self.groups, self.weights * np.clip(shares, 0, 1))

    def flagging(self, share: float) -> "Tested":
        """With that share of each fold flagged, from the riskiest row down."""
        flagged = np.zeros(len(self))
        for fold in np.flatnonzero(np.bincount(self.fold)):
            own = self.fold == fold
            level = np.unique(-self.probability[own], return_inverse=True)[1]
            sizes = np.bincount(level, self.weights[own])
            room = share * sizes.sum() - (np.cumsum(sizes) - sizes)
            flagged[own] = np.clip(room / np.maximum(sizes, 1e-300), 0, 1).round(9)[level]
        return replace(self, flagged=flagged)


class Measured(NamedTuple):
    """A figure from 0 to `top`, which is as sure as a share of `size` independent rows.

    A figure with no bounds has an infinite `top`, and the variance 1 / `size`.
    """

    value: float
    size: float
    #: The quantile for 95%: Student's, where few groups or few heavy rows decide.
    z: float
    #: How far each row moves the figure from its mean.
    influence: np.ndarray
    top: float = 1.0

    def estimate(self, value: float | None = None, extra_variance: float = 0.0) -> Estimate:
        """Wilson's interval, perhaps around another `value`, and with an `extra_variance`."""
        value = min(max(float(self.value if value is None else value), self._bottom), self.top)
        if math.isnan(value):
            return UNKNOWN
        if not self.size or math.isnan(self.z):
            return Estimate(value, self._bottom, self.top)
        if math.isinf(self.top):
            ends = value + np.array([-1, 1]) * self.z / math.sqrt(self.size)
        else:
            ends = self.top * np.array(wilson(value / self.top * self.size, self.size, self.z))
        below, above = (math.hypot(end - value, self.z * math.sqrt(extra_variance)) for end in ends)
        return self.bounded(value, value - below, value + above)

    @property
    def _bottom(self) -> float:
        return -math.inf if math.isinf(self.top) else 0.0

    def bounded(self, value: float, low: float, high: float) -> Estimate:
        return Estimate(value, max(low, self._bottom), min(high, self.top))


def sensitivity(rows: Tested) -> Measured:
    return share(rows, rows.flagged, rows.positive)


def specificity(rows: Tested) -> Measured:
    return share(rows, 1 - rows.flagged, 1 - rows.positive)


def ppv(rows: Tested) -> Measured:
    return share(rows, rows.positive, rows.flagged)


def npv(rows: Tested) -> Measured:
    return share(rows, 1 - rows.positive, 1 - rows.flagged)


DECISIONS = {one.__name__: one for one in (sensitivity, specificity, ppv, npv)}


def estimates_of(rows: Tested) -> dict[str, Estimate]:
    """Of a model that had not seen the rows."""
    return {one.__name__: one(rows).estimate() for one in (auc, *DECISIONS.values(), brier)}


def observed_rate(rows: Tested) -> Measured:
    """With follow-up, the estimate for these rows taken together."""
    return share(rows, rows.outcomes.shares(rows.weights))


def flagged_share(rows: Tested) -> Measured:
    return share(rows, rows.flagged)


def observed_to_expected(rows: Tested) -> Measured:
    observed, (expected, of_expected) = observed_rate(rows), _mean(rows, rows.probability, 1.0)
    if not expected > 0:
        return Measured(math.nan, 0, Z, of_expected)
    ratio = observed.value / expected
    influence = observed.influence - ratio * of_expected
    variance, z = _variance(influence, rows)
    spread = observed.value * (1 - observed.value)
    size = spread / variance if min(spread, variance) > 1e-24 else observed.size
    return Measured(ratio, size, z, influence / expected, top=1 / expected)


def calibration_slope(rows: Tested) -> Measured:
    """Of a logistic regression of the outcome on the logit of the probability (Cox 1958)."""
    levels, level, p, q = _by_level(rows.probability, rows.positive, rows.weights)
    x = logit(levels.clip(NEAREST_TO_CERTAIN, 1 - NEAREST_TO_CERTAIN))
    # Where a cut parts the classes, the slope is infinite.
    high, low = x[p > 0], x[q > 0]
    if not (len(high) and len(low) and high.min() < low.max() and low.min() < high.max()):
        return Measured(math.nan, 0, Z, np.zeros(len(rows)))
    design = np.column_stack([np.ones(len(x)), x - x.mean()])
    rates = np.clip(p / np.maximum(p + q, 1e-300), 0, 1)
    sizes = (p + q) * len(rows) / rows.weights.sum()
    weights = logistic_weights(design, rates * sizes, sizes, ridge=1e-9)
    fitted = expit(design @ weights)
    information = design.T @ (design * ((p + q) * fitted * (1 - fitted))[:, None])
    pull = design @ np.linalg.pinv(information)[1]
    influence = rows.weights * pull[level] * (rows.positive - fitted[level])
    variance, z = _variance(influence, rows)
    return Measured(float(weights[1]), 1 / max(variance, 1e-300), z, influence, top=math.inf)


def share(rows: Tested, part: np.ndarray, among: np.ndarray | float = 1.0) -> Measured:
    """Of the rows `among`, the share that is also `part`."""
    value, influence = _mean(rows, part, among)
    if math.isnan(value):
        return Measured(value, 0, Z, influence)
    variance, z = _variance(influence, rows, among)
    weights = rows.weights * np.clip(among, 0, 1)
    most = weights.sum() ** 2 / np.square(weights).sum()
    # Where all rows agree, nothing shows how alike a group's rows are, so it counts as one.
    is_plain = variance < 1e-24 or not 0 < value < 1
    size = (
        rows.cases(among * ~rows.outcomes.unknown)
        if is_plain
        else min(value * (1 - value) / variance, most)
    )
    return Measured(value, size, z, influence)


def brier(rows: Tested) -> Measured:
    errors = rows.positive * (1 - 2 * rows.probability) + rows.probability**2
    value, influence = _mean(rows, errors, 1.0)
    variance, z = _variance(influence, rows)
    # Few rows may all be predicted well by chance, so allow for one more that is not.
    inner = min(max(value, 1e-9), 1 - 1e-9)
    return Measured(value, inner * (1 - inner) / (variance + 1 / rows.cases() ** 2), z, influence)


def _mean(rows: Tested, terms: np.ndarray, among: np.ndarray | float) -> tuple[float, np.ndarray]:
    weights = rows.weights * among
    if (total := weights.sum()) <= 1e-9 * rows.weights.sum():
        return math.nan, np.zeros(len(rows))
    value = float(weights @ terms / total)
    return value, weights * (terms - value) / total


def auc(rows: Tested) -> Measured:
    """Rows are ranked within their fold, as each has its own model."""
    value, influence = _auc_influence(rows)
    if math.isnan(value):
        return Measured(value, 0, Z, influence)
    # The sum of the squared influences is DeLong's variance.
    variance, z = _variance(influence, rows)
    # Few rows may all be ranked well by chance, so allow for one more of each class that is not.
    sizes = [rows.cases(rows.positive), rows.cases(1 - rows.positive)]
    allowance = sum(1 / (2 * size) ** 2 for size in sizes)
    inner = min(max(value, 0.5 / min(sizes)), 1 - 0.5 / min(sizes))
    return Measured(value, inner * (1 - inner) / (variance + allowance), z, influence)


def variance_of(measured: Measured, rows: Tested) -> float:
    return _variance(measured.influence, rows)[0]


def variance_between(one: Measured, other: Measured, rows: Tested) -> float:
    """Of the difference between two figures of the same rows."""
    return _variance(one.influence - other.influence, rows)[0]


def auc_difference(
    rows: Tested, others: Tested, compared: int, extra_variance: float = 0.0
) -> Estimate:
    """The AUC of the `others`' predictions less that of the first, on the same rows.

    The intervals of so many `compared` models all hold together in 95%. The variance rests on the
    rarer class, so with few of those Student's quantile is needed.
    """
    ours, theirs = auc(rows), auc(others)
    if math.isnan(value := theirs.value - ours.value):
        return UNKNOWN
    fewer = min(rows.cases(rows.positive), rows.cases(1 - rows.positive))
    if fewer <= 1:
        return Estimate(value, -1.0, 1.0)
    variance = variance_between(ours, theirs, rows) * fewer / (fewer - 1) + extra_variance
    half = float(stats.t.isf(0.025 / compared, fewer - 1)) * math.sqrt(variance)
    return Estimate(value, max(value - half, -1.0), min(value + half, 1.0))


def net_benefit(rows: Tested, thresholds: np.ndarray) -> np.ndarray:
    """(TP - FP·t / (1 - t)) / n, flagging at a probability of t or more."""
    levels, _, p, q = _by_level(rows.probability, rows.positive, rows.weights)
    first = levels.searchsorted(thresholds)
    found, alarms = (np.append(np.cumsum(side[::-1])[::-1], 0)[first] for side in (p, q))
    return (found - alarms * thresholds / (1 - thresholds)) / rows.weights.sum()


def _by_level(
    probability: np.ndarray, positive: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The probabilities that occur, rising; each row's; and the positives and negatives at each."""
    levels = np.unique(probability)
    level = levels.searchsorted(probability)
    return levels, level, *(np.bincount(level, weights * side) for side in (positive, 1 - positive))


def _auc_influence(rows: Tested) -> tuple[float, np.ndarray]:
    """A row's term is the share of the other class that it is rightly ranked against."""
    below, above, counted = np.zeros((3, len(rows)))
    for fold in np.flatnonzero(np.bincount(rows.fold)):
        own = rows.fold == fold
        _, level, p, q = _by_level(rows.probability[own], rows.positive[own], rows.weights[own])
        if min(p.sum(), q.sum()) > 1e-9 * (p.sum() + q.sum()):
            below[own] = ((np.cumsum(q) - q / 2) / q.sum())[level]
            above[own] = (1 - (np.cumsum(p) - p / 2) / p.sum())[level]
            counted[own] = 1
    value, of_positives = _mean(rows, below, rows.positive * counted)
    _, of_negatives = _mean(rows, above, (1 - rows.positive) * counted)
    return float(np.clip(value, 0, 1)), of_positives + of_negatives


def _variance(
    influence: np.ndarray, rows: Tested, among: np.ndarray | float = 1.0
) -> tuple[float, float]:
    """The variance of a sum over independent groups, and the quantile that goes with it."""
    variance = float(np.square(np.bincount(rows.groups, influence)).sum())
    cases = rows.cases(among)
    if cases >= (1 - 1e-9) * np.sum(np.clip(among, 0, 1) * np.ones(len(rows))):
        return variance, Z
    if cases < 1 + 1e-9:
        return variance, math.nan
    return variance * cases / max(cases - 1, 1), float(stats.t.ppf(0.975, max(cases - 1, 1)))


def effective_size(groups: np.ndarray, weights: np.ndarray) -> float:
    """Kish's: how many groups of equal weight would tell as much."""
    sizes = np.bincount(groups, weights)
    return float(sizes.sum() ** 2 / np.square(sizes).sum()) if sizes.any() else 0.0
