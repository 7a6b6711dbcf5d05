"""The guide: a flexible model of a table, which labels made rows and is then thrown away."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from scipy.stats import rankdata
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from threadpoolctl import ThreadpoolController

from .binning import Binning

MOST_FEATURES = 400
MOST_LEVELS = 50
TREES = 100
LEAF = 6
LINE_POWER = 4
ROWS_OF_A_TREE = 2000


class Features:
    """Codes as numbers from 0 to 1: ranks for a numeric column, and a 0/1 for each other code."""

    def __init__(self, binnings: Sequence[Binning], codes: np.ndarray) -> None:
        #: For each feature, its column and its value at each code.
        self._tables: list[tuple[int, np.ndarray]] = []
        for column, binning in enumerate(binnings):
            counts = np.bincount(codes[:, column], minlength=binning.missing + 1)
            if binning.variable.is_discrete:
                present = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
                levels = present[: MOST_LEVELS if len(present) > 2 else 1].tolist()
            else:
                ranks = (np.cumsum(counts) - counts / 2) / max(1, counts[:-1].sum())
                self._tables.append((column, np.append(ranks[:-1], 0.5)))
                levels = [binning.missing] if counts[-1] else []
            self._tables += [(column, np.arange(len(counts)) == code) for code in levels]
        del self._tables[MOST_FEATURES:]

    def __call__(self, codes: np.ndarray) -> np.ndarray:
        return np.column_stack(
            [table.astype(np.float32)[codes[:, at]] for at, table in self._tables]
        )


class Guide:
    """A forest, boosted trees and a logistic regression, averaged."""

    def __init__(self, features: np.ndarray, positive: np.ndarray, seed: int) -> None:
        self._mean, self._spread = (
            features.mean(axis=0, dtype=float),
            features.std(axis=0, dtype=float) + 1e-9,
        )
        self._forest = RandomForestClassifier(
            TREES,
            min_samples_leaf=LEAF,
            max_samples=min(len(features), ROWS_OF_A_TREE),
            oob_score=True,
            random_state=seed,
        )
        self._boosting = HistGradientBoostingClassifier(
            learning_rate=0.06,
            max_depth=3,
            min_samples_leaf=10,
            l2_regularization=3,
            max_features=0.3,
            early_stopping=False,
            random_state=seed,
        )
        self._line = LogisticRegression(C=0.05, max_iter=1000)
        self._threads = ThreadpoolController().select(user_api="openmp")
        self._each(features, lambda member, rows: member.fit(rows, positive))
        held_out = self._forest.oob_decision_function_[:, 1]
        self.skill = _skill(held_out, positive)
        # A line would blur a class that has steps, so it counts for less where it fits worse.
        line_skill = _skill(
            self._line.predict_proba((features - self._mean) / self._spread)[:, 1], positive
        )
        self._votes = [
            1,
            1,
            round(min(1, (line_skill + 1e-9) / (self.skill + 1e-9)) ** LINE_POWER, 2),
        ]
        #: The forest's log loss for a row that it has not seen.
        self.loss = float(
            -np.log(np.where(positive, held_out, 1 - held_out).clip(0.5 / TREES)).mean()
        )
        self.evidence = _standard_errors_above_chance(held_out, positive)

    def chances(self, features: np.ndarray) -> np.ndarray:
        each = self._each(features, lambda member, rows: member.predict_proba(rows)[:, 1])
        return np.average(each, axis=0, weights=self._votes)

    def _each(self, features: np.ndarray, use: Any) -> list[Any]:
        def alone(member: Any) -> Any:
            # Their own threads would gain little here, and could change the order of a sum.
            with self._threads.limit(limits=1):
                standard = member is self._line
                return use(member, (features - self._mean) / self._spread if standard else features)

        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(alone, (self._forest, self._boosting, self._line)))


def _skill(chances: np.ndarray, positive: np.ndarray) -> float:
    """1 for chances without fault, and 0 for those no better than the base rate."""
    return max(0.0, 1 - float(np.mean((chances - positive) ** 2) / positive.var()))


def _standard_errors_above_chance(scores: np.ndarray, positive: np.ndarray) -> float:
    """How far the AUC is above ½."""
    p, q = int(positive.sum()), int((~positive).sum())
    auc = (rankdata(scores)[positive].sum() - p * (p + 1) / 2) / (p * q)
    return float((auc - 0.5) / math.sqrt((p + q + 1) / (12 * p * q)))
