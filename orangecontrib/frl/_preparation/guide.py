"""The guide: a flexible model of a table, which labels made rows and is then thrown away."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.special import expit, logit
from scipy.stats import rankdata

from .binning import Binning

MOST_FEATURES = 400
MOST_LEVELS = 50
TREES = 100
LEAF = 6
ROWS_OF_A_TREE = 2000
LEARNING_RATE = 0.06
#: A larger group, such as a hospital, still has much to tell within it.
MOST_ALIKE = 3
LINE_POWER, LINE_RIDGE = 4, 20.0

#: From rows to their chances.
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


class Guide:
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
        self._line = _line(points, positive, alike)
        self.skill = _skill(held_out, positive)
        # A line would blur a class that has steps, so it counts for less where it fits worse.
        fit = (_skill(self._line(points), positive) + 1e-9) / (self.skill + 1e-9)
        self._votes = [1, 1, round(min(1, fit) ** LINE_POWER, 2)]
        #: The forest's log loss for a row that it has not seen.
        self.loss = float(
            -np.log(np.where(positive, held_out, 1 - held_out).clip(0.5 / TREES)).mean()
        )
        self.evidence = _standard_errors_above_chance(held_out, positive, cases)

    def chances(self, codes: np.ndarray) -> np.ndarray:
        steps = self._features.steps(codes)
        each = [self._forest(steps), self._boosting(steps), self._line(self._features(codes))]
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
    from ..core.guide_trees import Growth, grow  # Numba loads at the first fit

    growth = Growth(60, round(LEAF * alike), math.isqrt(steps.shape[1]), 0.0)
    count = int(cases.max()) + 1
    size = math.ceil(count * min(1, ROWS_OF_A_TREE / len(cases)))
    trees, sums, unseen = [], np.zeros(len(cases)), np.zeros(len(cases))
    for _ in range(TREES):
        weights = np.bincount(random.integers(count, size=size), minlength=count)[cases] * 1.0
        trees.append(grow(steps, weights * positive, weights, growth, random))
        sums += trees[-1](steps) * (weights == 0)
        unseen += weights == 0
    held_out = np.where(unseen > 0, sums / np.maximum(unseen, 1), positive.mean())
    return lambda rows: np.divide(sum(tree(rows) for tree in trees), TREES), held_out


def _boosting(
    steps: np.ndarray, positive: np.ndarray, alike: float, random: np.random.Generator
) -> Member:
    from ..core.guide_trees import Growth, grow

    growth = Growth(3, round(10 * alike), math.ceil(0.3 * steps.shape[1]), 3.0 * alike)
    start = logit(positive.mean())
    trees, scores = [], np.full(len(steps), start)
    for _ in range(TREES):
        # On a grid, so that the last bit of an exponential decides no split.
        chances = (np.floor(expit(scores) * 2**16) + 0.5) / 2**16
        trees.append(grow(steps, positive - chances, chances * (1 - chances), growth, random))
        scores += LEARNING_RATE * trees[-1](steps)
    return lambda rows: expit(start + LEARNING_RATE * sum(tree(rows) for tree in trees))


def _line(points: np.ndarray, positive: np.ndarray, alike: float) -> Member:
    """By Newton's method, which ends at the same weights on every machine."""
    mean, spread = points.mean(axis=0, dtype=float), points.std(axis=0, dtype=float) + 1e-9

    def standard(rows: np.ndarray) -> np.ndarray:
        return np.column_stack([(rows - mean) / spread, np.ones(len(rows))])

    design, ridge = standard(points), np.append(np.full(len(mean), LINE_RIDGE * alike), 1e-9)
    weights = np.zeros(len(ridge))
    for _ in range(30):
        chances = expit(design @ weights)
        scaled = design * np.sqrt(chances * (1 - chances))[:, None]
        slope = (positive - chances) @ design - ridge * weights
        weights += (step := np.linalg.solve(scaled.T @ scaled + np.diag(ridge), slope))
        if np.abs(step).max() < 1e-5:
            break
    return lambda rows: expit(standard(rows) @ weights)


def _skill(chances: np.ndarray, positive: np.ndarray) -> float:
    """1 for chances without fault, and 0 for those no better than the base rate."""
    return max(0.0, 1 - float(np.mean((chances - positive) ** 2) / positive.var()))


def _standard_errors_above_chance(
    scores: np.ndarray, positive: np.ndarray, cases: np.ndarray
) -> float:
    """How far the AUC is above ½. Luck comes by cases, and within a case by rows."""
    ranks, residuals = rankdata(scores) - (len(scores) + 1) / 2, positive - positive.mean()
    sizes = np.bincount(cases)
    means, sums = np.bincount(cases, ranks) / sizes, np.bincount(cases, residuals)
    by_rows = positive.var() * (ranks @ ranks)
    by_cases = means**2 @ (sums**2 - np.bincount(cases, residuals**2))
    return float(ranks @ residuals / math.sqrt(by_rows + max(by_cases, 0) + 1e-9))
