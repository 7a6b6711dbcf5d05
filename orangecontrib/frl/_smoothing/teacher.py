"""The teacher: a flexible model of a table, which labels synthetic rows and is then thrown away."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.special import expit, logit

from .._candidates.binning import Binning
from ..core import tuning
from ..core.formulas import logistic_weights

MOST_FEATURES = 400
MOST_LEVELS = 50
ROWS_OF_A_TREE = 2000
#: A larger group, such as a hospital, still has much to tell within it.
MOST_ALIKE = 3

#: From rows to their probabilities.
Member = Callable[[np.ndarray], np.ndarray]


class Features:
    """Codes as numbers from 0 to 1: ranks where they have an order, and a 0/1 for other codes."""

    def __init__(
        self, binnings: Sequence[Binning], codes: np.ndarray, orders: Mapping[str, Sequence[str]]
    ) -> None:
        """`orders` has, for some categories, their values from one end to the other."""
        #: For each feature, its column and its value at each code.
        self._tables: list[tuple[int, np.ndarray]] = []
        for column, binning in enumerate(binnings):
            counts = np.bincount(codes[:, column], minlength=binning.missing + 1)
            ranked = _ranked_codes(binning, orders.get(binning.variable.name, ()))
            if len(ranked) > 2 or not binning.variable.is_discrete:
                ranks, own = np.full(len(counts), 0.5), counts[ranked]
                ranks[ranked] = (np.cumsum(own) - own / 2) / max(1, own.sum())
                self._tables.append((column, ranks))
                counts[ranked] = 0
                levels = np.flatnonzero(counts)[-MOST_LEVELS:].tolist()
            else:
                present = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
                levels = present[: MOST_LEVELS if len(present) > 2 else 1].tolist()
            self._tables += [(column, np.arange(len(counts)) == code) for code in levels]
        del self._tables[MOST_FEATURES:]

    def __call__(self, codes: np.ndarray) -> np.ndarray:
        return np.column_stack(
            [table.astype(np.float32)[codes[:, at]] for at, table in self._tables]
        )

    def steps(self, codes: np.ndarray) -> np.ndarray:
        """The same as small whole numbers, for trees."""
        steps = np.empty((len(codes), len(self._tables)), np.uint8)
        for feature, (at, table) in enumerate(self._tables):
            order = np.unique(table, return_inverse=True)[1]
            steps[:, feature] = (order // (order.max() // 256 + 1))[codes[:, at]]
        return steps


def _ranked_codes(binning: Binning, order: Sequence[str]) -> list[int]:
    if not binning.variable.is_discrete:
        return list(range(binning.missing))
    codes = {binning.variable.values[value]: code for code, value in enumerate(binning.values)}
    return [codes[value] for value in order if value in codes]


class Teacher:
    """A forest, boosted trees and a logistic regression, averaged."""

    def __init__(
        self,
        features: Features,
        codes: np.ndarray,
        positive: np.ndarray,
        seed: int,
        cases: np.ndarray | None = None,
    ) -> None:
        """Rows with the same number in `cases` are in a tree's sample together, or not at all."""
        self._features, random = features, np.random.default_rng(seed)
        steps, points = features.steps(codes), features(codes)
        cases = np.arange(len(codes)) if cases is None else np.unique(cases, return_inverse=True)[1]
        alike = _rows_alike(positive, cases)
        self._forest, held_out = _forest(steps, positive, cases, alike, random)
        self._boosting = _boosting(steps, positive, alike, random)
        self._logistic = _logistic(points, positive, alike)
        self.skill = _skill(held_out, positive)
        # Logistic regression would blur steps, so it counts for less where it fits worse.
        fit = (_skill(self._logistic(points), positive) + 1e-9) / (self.skill + 1e-9)
        self._votes = [
            tuning.FOREST_VOTE,
            tuning.BOOSTING_VOTE,
            tuning.LOGISTIC_VOTE * round(min(1, fit) ** tuning.LOGISTIC_VOTE_POWER, 2),
        ]

    def probabilities(self, codes: np.ndarray) -> np.ndarray:
        steps = self._features.steps(codes)
        each = [self._forest(steps), self._boosting(steps), self._logistic(self._features(codes))]
        return np.average(each, axis=0, weights=self._votes)


def _rows_alike(positive: np.ndarray, cases: np.ndarray) -> float:
    """How many rows tell no more than one. Leaves and ridges grow by it."""
    sums = np.bincount(cases, positive - positive.mean())
    return round(float(np.clip(sums @ sums / (len(cases) * positive.var()), 1, MOST_ALIKE)), 1)


def _forest(
    steps: np.ndarray,
    positive: np.ndarray,
    cases: np.ndarray,
    alike: float,
    random: np.random.Generator,
) -> tuple[Member, np.ndarray]:
    """With each row's mean over the trees that did not see it."""
    from ..core.teacher_trees import Growth, grow  # Numba loads at the first fit

    growth = Growth(60, round(tuning.MIN_ROWS_IN_LEAF * alike), math.isqrt(steps.shape[1]), 0.0)
    count = int(cases.max()) + 1
    size = math.ceil(count * min(1, ROWS_OF_A_TREE / len(cases)))
    trees, sums, unseen = [], np.zeros(len(cases)), np.zeros(len(cases))
    for _ in range(tuning.TREES):
        weights = np.bincount(random.integers(count, size=size), minlength=count)[cases] * 1.0
        trees.append(grow(steps, weights * positive, weights, growth, random))
        sums += trees[-1](steps) * (weights == 0)
        unseen += weights == 0
    held_out = np.where(unseen > 0, sums / np.maximum(unseen, 1), positive.mean())
    return lambda rows: np.divide(sum(tree(rows) for tree in trees), tuning.TREES), held_out


def _boosting(
    steps: np.ndarray, positive: np.ndarray, alike: float, random: np.random.Generator
) -> Member:
    from ..core.teacher_trees import Growth, grow

    growth = Growth(3, round(10 * alike), math.ceil(0.3 * steps.shape[1]), 3.0 * alike)
    start = logit(positive.mean())
    trees, scores = [], np.full(len(steps), start)
    for _ in range(tuning.TREES):
        # On a grid, so that the last bit of an exponential decides no split.
        probabilities = (np.floor(expit(scores) * 2**16) + 0.5) / 2**16
        trees.append(
            grow(
                steps, positive - probabilities, probabilities * (1 - probabilities), growth, random
            )
        )
        scores += tuning.LEARNING_RATE * trees[-1](steps)
    return lambda rows: expit(start + tuning.LEARNING_RATE * sum(tree(rows) for tree in trees))


def _logistic(points: np.ndarray, positive: np.ndarray, alike: float) -> Member:
    mean, spread = points.mean(axis=0, dtype=float), points.std(axis=0, dtype=float) + 1e-9

    def standard(rows: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(rows)), (rows - mean) / spread])

    ridge = tuning.LOGISTIC_RIDGE * alike
    weights = logistic_weights(standard(points), positive, np.ones(len(points)), ridge)
    return lambda rows: expit(standard(rows) @ weights)


def _skill(probabilities: np.ndarray, positive: np.ndarray) -> float:
    """1 for probabilities without fault, and 0 for those no better than the base rate."""
    return max(0.0, 1 - float(np.mean((probabilities - positive) ** 2) / positive.var()))
