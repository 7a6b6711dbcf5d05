"""Measures of predictions on tested rows, with their uncertainty.

Each measure is a weighted mean of one term for each row. So one variance serves them all, and it
can count groups instead of rows, which scikit-learn's metrics give no means to do.
"""

import math
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from scipy import stats

from .._lists.figures import Z, wilson
from .._lists.outlook import UNKNOWN, Estimate


@dataclass(frozen=True)
class Tested:
    """Rows, and what a model that had not seen them said of each."""

    probability: np.ndarray
    flagged: np.ndarray
    positive: np.ndarray
    weights: np.ndarray
    groups: np.ndarray
    fold: np.ndarray

    def __len__(self) -> int:
        return len(self.positive)

    def __getitem__(self, rows: np.ndarray) -> "Tested":
        return Tested(*(getattr(self, field.name)[rows] for field in fields(self)))


class Measured(NamedTuple):
    """A figure from 0 to 1, which is as sure as a share of `size` independent rows."""

    value: float
    size: float
    #: The quantile for 95%: Student's, where rows form groups.
    z: float
    #: How far each row moves the figure from its mean.
    influence: np.ndarray

    def estimate(self, value: float | None = None, doubt: float = 0.0) -> Estimate:
        """Wilson's interval, perhaps around another `value`. `doubt` adds to its variance."""
        value = self.value if value is None else min(max(float(value), 0.0), 1.0)
        if math.isnan(value):
            return UNKNOWN
        if not self.size or math.isnan(self.z):
            return Estimate(value, 0.0, 1.0)
        below, above = (
            math.hypot(float(end) - value, self.z * math.sqrt(doubt))
            for end in wilson(value * self.size, self.size, self.z)
        )
        return Estimate(value, max(value - below, 0.0), min(value + above, 1.0))


def measures(rows: Tested) -> dict[str, Measured]:
    positive, flagged = rows.positive, rows.flagged
    return {
        "auc": auc(rows),
        "sensitivity": mean(rows, flagged, positive),
        "specificity": mean(rows, ~flagged, ~positive),
        "ppv": mean(rows, positive, flagged),
        "npv": mean(rows, ~positive, ~flagged),
        "brier": mean(rows, (rows.probability - positive) ** 2),
    }


def mean(rows: Tested, terms: np.ndarray, among: np.ndarray | slice = slice(None)) -> Measured:
    weights, groups, influence = rows.weights[among], rows.groups[among], np.zeros(len(rows))
    if not len(weights):
        return Measured(math.nan, 0, Z, influence)
    value = float(np.average(terms[among], weights=weights))
    influence[among] = own = weights * (terms[among] - value) / weights.sum()
    variance, z = _variance(own, groups)
    if variance < 1e-24:
        return Measured(value, kish(np.bincount(groups, weights)), z, influence)
    if terms.dtype == bool:
        return Measured(value, min(value * (1 - value) / variance, kish(weights)), z, influence)
    # Few rows may all be predicted well by luck, so allow for one more that is not.
    luck = 1 / kish(np.bincount(groups, weights)) ** 2
    return Measured(value, value * (1 - value) / (variance + luck), z, influence)


def auc(rows: Tested) -> Measured:
    """With DeLong's variance. Rows are ranked within their fold, as each has its own model."""
    value, influence = _auc_influence(rows)
    if math.isnan(value):
        return Measured(value, 0, Z, influence)
    variance, z = _variance(influence, rows.groups)
    # Few rows may all be ranked well by luck, so allow for one more of each class that is not.
    sizes = [
        kish(np.bincount(rows.groups[side], rows.weights[side]))
        for side in (rows.positive, ~rows.positive)
    ]
    luck = sum(1 / (2 * size) ** 2 for size in sizes)
    inner = min(max(value, 0.5 / min(sizes)), 1 - 0.5 / min(sizes))
    return Measured(value, inner * (1 - inner) / (variance + luck), z, influence)


def variance_between(one: Measured, other: Measured, groups: np.ndarray) -> float:
    """Of the difference between two figures of the same rows."""
    return _variance(one.influence - other.influence, groups)[0]


def auc_difference(rows: Tested, others: Tested, doubt: float = 0.0) -> Estimate:
    """The AUC of the `others`' predictions less that of the first, on the same rows."""
    ours, theirs = auc(rows), auc(others)
    value = theirs.value - ours.value
    half = ours.z * math.sqrt(variance_between(ours, theirs, rows.groups) + doubt)
    if math.isnan(value):
        return UNKNOWN
    # One group gives no quantile.
    return Estimate(value, float(np.fmax(value - half, -1)), float(np.fmin(value + half, 1)))


def net_benefit(rows: Tested, thresholds: np.ndarray) -> np.ndarray:
    """(TP - FP·t / (1 - t)) / n, flagging at a probability of t or more."""
    levels, p, q = _by_level(rows)
    first = levels.searchsorted(thresholds)
    found, alarms = (np.append(np.cumsum(side[::-1])[::-1], 0)[first] for side in (p, q))
    return (found - alarms * thresholds / (1 - thresholds)) / rows.weights.sum()


def _by_level(rows: Tested) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The probabilities that occur, rising, with the positives and the negatives at each."""
    levels = np.unique(rows.probability)
    level = levels.searchsorted(rows.probability)
    p, q = (np.bincount(level, rows.weights * side) for side in (rows.positive, ~rows.positive))
    return levels, p, q


def _auc_influence(rows: Tested) -> tuple[float, np.ndarray]:
    """A row's term is the share of the other class that it is rightly ranked against."""
    terms = np.full(len(rows), np.nan)
    for fold in np.flatnonzero(np.bincount(rows.fold)):
        own = rows.fold == fold
        levels, p, q = _by_level(rows[own])
        if p.any() and q.any():
            level = levels.searchsorted(rows.probability[own])
            below, above = (np.cumsum(q) - q / 2) / q.sum(), 1 - (np.cumsum(p) - p / 2) / p.sum()
            terms[own] = np.where(rows.positive[own], below[level], above[level])
    influence, values = np.zeros(len(rows)), []
    for side in (rows.positive, ~rows.positive):
        among = side & ~np.isnan(terms)
        if not among.any():
            return math.nan, influence
        shares = rows.weights[among] / rows.weights[among].sum()
        values.append(float(np.average(terms[among], weights=rows.weights[among])))
        influence[among] = shares * (terms[among] - values[-1])
    return min(max(values[0], 0.0), 1.0), influence


def _variance(influence: np.ndarray, groups: np.ndarray) -> tuple[float, float]:
    """The variance of a sum over independent groups, and the quantile that goes with it."""
    count, variance = (
        np.count_nonzero(np.bincount(groups)),
        np.square(np.bincount(groups, influence)),
    )
    if count == len(groups):
        return float(variance.sum()), Z
    return float(variance.sum() * count / max(count - 1, 1)), float(stats.t.ppf(0.975, count - 1))


def kish(weights: np.ndarray) -> float:
    """How many equal weights would tell as much."""
    return float(weights.sum() ** 2 / np.square(weights).sum())
