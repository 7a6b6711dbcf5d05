"""Make rows near the real ones and let a teacher label them, so that a rule must follow a trend."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._candidates.coding import Coding
from .._rows.training import TrainingSet
from ..core import tuning
from ..core.control import Monitor
from ..core.rows.bitsets import spread
from ..core.rows.layout import Layout, lay_out, lay_out_groups
from .teacher import Features, Teacher

TEACHER_COLUMNS = 100
TEACHER_ROWS = 8000
NEIGHBOURS_AMONG = 2500
#: A synthetic row's mean weight in each class. Whole numbers near it need few bits.
MEAN_WEIGHT = 3


class Smoothed(NamedTuple):
    codes: np.ndarray
    layout: Layout
    #: The synthetic rows' share of the blend.
    share: float


class Smoother:
    """Fits the teacher on the layout's groups, so that the order of rows decides nothing."""

    def __init__(
        self,
        training: TrainingSet,
        coding: Coding,
        layout: Layout,
        orders: Mapping[str, Sequence[str]],
        seed: int | None,
    ) -> None:
        self._random = np.random.default_rng(seed)
        #: How many positive and negative cases there are.
        self._rows = rows = np.array(training.totals) / training.row_units
        labels = _labels(training)
        if labels is not None:
            cells = np.column_stack([coding.codes, labels.astype(np.uint32)])
            layout = lay_out(cells, training.positive, training.weights)
            rows = np.count_nonzero([layout.positives, layout.negatives], axis=1)
        drawn = _drawn(layout, rows)
        order = self._random.permutation(sum(map(len, drawn)))
        chosen = np.concatenate(drawn)[order]
        self._codes, self._cases = coding.codes[chosen], None
        if labels is not None:
            _, first, places = np.unique(labels[chosen], return_index=True, return_inverse=True)
            self._cases = first[places]
        self._features = Features(coding.binnings[:TEACHER_COLUMNS], self._codes, orders)
        self.teacher = Teacher(
            self._features,
            self._codes,
            order < len(drawn[0]),
            int(self._random.integers(2**31)),
            self._cases,
        )

    def smoothed(self, monitor: Monitor) -> Smoothed:
        monitor.report(0.6)
        codes = self._synthetic_rows()
        monitor.report(0.8)
        # Rounded, so that the last bits of a sum decide nothing.
        chances = self.teacher.probabilities(codes).round(6).clip(1e-6, 1 - 1e-6)
        order = np.argsort(chances, kind="stable")
        weights = [spread(side[order], MEAN_WEIGHT * len(codes)) for side in (chances, 1 - chances)]
        # A clean class has no luck to smooth away, and the teacher would only blur its edges.
        pull = tuning.EVEN_AT * (1 - self.teacher.skill) ** 2
        return Smoothed(
            codes, lay_out_groups(order, weights), round(pull / (pull + self._rows.min()), 4)
        )

    def _synthetic_rows(self) -> np.ndarray:
        starts = np.arange(tuning.SYNTHETIC_ROWS) % len(self._codes)
        neighbours = _nearest(self._features(self._codes), self._cases)
        synthetic = np.empty(
            (tuning.SYNTHETIC_ROWS, self._codes.shape[1]), self._codes.dtype, order="F"
        )
        for column in range(synthetic.shape[1]):
            donors = neighbours[
                starts, self._random.integers(neighbours.shape[1], size=tuning.SYNTHETIC_ROWS)
            ]
            borrowed = self._random.random(tuning.SYNTHETIC_ROWS) < tuning.BORROWED
            synthetic[:, column] = self._codes[np.where(borrowed, donors, starts), column]
        return synthetic


def _labels(training: TrainingSet) -> np.ndarray | None:
    """The cases, wherever one may be drawn more than once."""
    labels, weights = training.independence.labels, training.weights
    if labels is None and training.independence.weight != 1 and weights.min() < weights.max():
        return np.argsort(np.argsort(weights, kind="stable"))
    return labels


def _drawn(layout: Layout, rows: np.ndarray) -> list[np.ndarray]:
    """For each class about so many `rows`, in proportion to their weights."""
    sizes = np.maximum(np.rint(rows * min(1, TEACHER_ROWS / rows.sum())), np.minimum(rows, 50))
    return [
        np.repeat(layout.examples, spread(side, max(int(size), 1)))
        for side, size in zip((layout.positives, layout.negatives), sizes, strict=True)
    ]


def _nearest(points: np.ndarray, cases: np.ndarray | None) -> np.ndarray:
    """For each point, the nearest of other cases. Distances are whole: every machine agrees."""
    cases = np.arange(len(points)) if cases is None else cases
    points = np.rint(points * 32)
    others = points[:NEIGHBOURS_AMONG]
    count, indices = min(tuning.NEIGHBOURS, len(others) - 1), np.arange(len(others))
    lengths, found = (others**2).sum(axis=1), []
    for start in range(0, len(points), 500):
        distances = lengths - 2 * points[start : start + 500] @ others.T
        keys = distances.astype(np.int64) * len(others) + indices
        keys[cases[start : start + 500, None] == cases[: len(others)]] += len(others) << 32
        found.append(np.sort(np.partition(keys, count - 1)[:, :count]) % len(others))
    return np.concatenate(found)
