"""What keeps a checklist fit to fill in: prices for its size, and signs that it may not have."""

import numpy as np

from ..rows.counting import new_tally, recount, weigh_classes
from .prices import COLUMN_PRICE, TURN_PRICE, form_price
from .problem import ChecklistProblem, Signs

#: Two signs are twins if they differ on less than this share of either class, and mostly agree.
TWINS = 0.1
#: A sign that so many rows have must at least leave out half of the negatives.
COMMON = 0.9


class FormRules:
    def __init__(self, problem: ChecklistProblem) -> None:
        self._problem, self._sets = problem, problem.parts[0]
        self._count = len(problem.allowed)
        self._tally, self._twins = new_tally(self._sets), dict[int, np.ndarray]()
        self._totals = self._weigh(self._sets.all_rows)
        self._shares = self._shares_within(self._sets.all_rows)
        rows = self._totals[:, 0] * problem.ranking.rows
        is_common = (rows @ self._shares > COMMON * rows.sum()) & (self._shares[1] > 0.5)
        self._allowed = problem.allowed & ~is_common

    def price(self, signs: Signs) -> float:
        problem = self._problem
        shapes = [(problem.columns[one], problem.ways[one], points) for one, points in signs]
        return float(sum(problem.prices[one] for one, _ in signs)) + form_price(shapes)

    def extra_prices(self, signs: Signs) -> np.ndarray:
        """What each candidate adds to `price` as a new sign of one point; inf if it may not."""
        problem, used = self._problem, [condition for condition, _ in signs]
        columns, ways = problem.columns[: self._count], problem.ways[: self._count]
        size = int(problem.columns.max(initial=0)) + 1
        is_new = np.bincount(problem.columns[used], minlength=size)[columns] == 0
        turns = np.bincount(problem.columns[used], problem.ways[used], size)[columns] * ways < 0
        prices = problem.prices[: self._count] + COLUMN_PRICE * is_new + TURN_PRICE * turns
        allowed = self._allowed.copy()
        for condition in used:
            allowed &= ~self._twins_of(condition)
        return np.where(allowed, prices, np.inf)

    def _twins_of(self, condition: int) -> np.ndarray:
        """Itself too, and on its column those that are nearly its opposite."""
        if condition not in self._twins:
            rows = self._sets.conditions[condition]
            own, both = self._weigh(rows) / self._totals, self._shares_within(rows)
            only_own, only_other = own - both, self._shares - both
            neither = 1 - own - only_other
            beside = self._problem.columns[: self._count] == self._problem.columns[condition]
            self._twins[condition] = _agree(only_own + only_other, both, neither) | (
                beside & _agree(both + neither, only_own, only_other)
            )
        return self._twins[condition]

    def _weigh(self, rows: np.ndarray) -> np.ndarray:
        counts = np.zeros((1, 2), np.int64)
        weigh_classes(self._sets, rows[None], counts)
        return counts.T

    def _shares_within(self, rows: np.ndarray) -> np.ndarray:
        """classes × candidates."""
        recount(self._sets, self._tally, rows)
        covered = np.array([self._tally.positives, self._tally.negatives])
        return covered[:, : self._count] / self._totals


def _agree(differing: np.ndarray, inside: np.ndarray, outside: np.ndarray) -> np.ndarray:
    """Two rare signs differ on few rows even if they share none."""
    least = np.minimum(inside.sum(axis=0), outside.sum(axis=0))
    return (differing.max(axis=0) < TWINS) & (differing.sum(axis=0) <= least + 1e-12)
