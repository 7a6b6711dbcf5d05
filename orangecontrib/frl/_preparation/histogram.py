"""The distinct values of a column, with the weight of each class at each."""

from typing import NamedTuple

import numpy as np

from .training import TrainingSet


class Histogram(NamedTuple):
    #: In rising order, without the missing value.
    values: np.ndarray
    #: 2 × values: positives, then negatives, in the units of the training set's weights.
    counts: np.ndarray
    #: How many units make one row's worth of evidence.
    row_units: float
    #: If not, repeating every row adds no evidence, and so changes no condition.
    copies_count: bool = False

    def in_rows(self) -> np.ndarray:
        """The counts as evidence."""
        is_plain = self.copies_count or (self.counts == 1).any()
        copies = 1 if is_plain else int(np.gcd.reduce(self.counts, axis=None))
        return self.counts / max(self.row_units, copies, 1e-300)


def histogram(training: TrainingSet, cells: np.ndarray) -> Histogram:
    known = ~np.isnan(cells)
    if sum(training.totals) == len(cells):  # all weights are 1, and sorting alone is far quicker
        values, rows = np.unique(cells[known], return_counts=True)
        places = values.searchsorted(np.sort(cells[known & training.positive]))
        positives = np.bincount(places, minlength=len(values))
        counts = np.array([positives, rows - positives])
    else:
        values, places = np.unique(cells[known], return_inverse=True)
        sides = (training.positive[known], ~training.positive[known])
        counts = np.array([np.bincount(places, training.weights[known] * side) for side in sides])
    return Histogram(values, counts.astype(np.int64, copy=False), training.row_units)
