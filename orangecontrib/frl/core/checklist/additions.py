"""Find good ways to give a checklist more points, at prices that keep it fit to fill in.

A condition moves the rows that it covers up from their sum, so counting all candidates within the
rows at each sum tries them all, with any number of points.
"""

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from .. import tuning
from ..formulas import form_price
from ..rows.counting import count_extensions, new_tally, recount, weigh_classes
from .levels import best_levels, rough_costs
from .problem import ChecklistProblem, Signs, Sums, changed, moved_up, sums_of, total

#: So many of the new signs that look best get their levels worked out.
SHORTLIST = 16


class FormRules:
    def __init__(self, problem: ChecklistProblem) -> None:
        self._problem, self._sets = problem, problem.parts[0]
        self._count = len(problem.allowed)
        self._tally, self._twins = new_tally(self._sets), dict[int, np.ndarray]()
        self._totals = self._weigh(self._sets.all_rows)
        self._shares = self._shares_within(self._sets.all_rows)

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
        prices = (
            problem.prices[: self._count] + tuning.COLUMN_PRICE * is_new + tuning.TURN_PRICE * turns
        )
        allowed = problem.allowed.copy()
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
    return (differing.max(axis=0) < tuning.TWINS) & (differing.sum(axis=0) <= least + 1e-12)


class Adder:
    """The signs of `fixed` get no more points."""

    def __init__(self, problem: ChecklistProblem, fixed: set[int]) -> None:
        self._problem, self._fixed = problem, fixed
        self._form, self._tallies = FormRules(problem), [new_tally(sets) for sets in problem.parts]
        # A search asks for the value of some signs, and then for what to add to them.
        self._sums = lru_cache(1)(partial(sums_of, problem))

    def value(self, signs: Signs) -> float:
        counts = self._sums(signs).counts
        return float(self._costs(counts[None])[0]) + self._form.price(signs)

    def best(self, signs: Signs, shortlist: int = SHORTLIST) -> Iterator[tuple[float, Signs]]:
        """The signs with a new one, or with more points for one of them; best first."""
        problem = self._problem
        # More points than all others together would change no order.
        most = min(problem.max_points - total(signs), total(signs) + 1)
        if most < 1:
            return
        sums = self._sums(signs)
        options = [self._new(signs, sums, most, shortlist), self._raised(signs, sums, most)]
        conditions, points, prices, taken = map(np.concatenate, zip(*options, strict=True))
        if not len(conditions):
            return
        values = (
            self._costs(moved_up(sums.counts, taken, points)) + prices + self._form.price(signs)
        )
        # Rounded, so that of equals the plainest condition with the fewest points wins.
        values = values.round(11)
        for at in np.lexsort((conditions, points, values)):
            yield float(values[at]), changed(signs, int(conditions[at]), int(points[at]))

    def _costs(self, each: np.ndarray) -> np.ndarray:
        return best_levels(self._problem.ranking, self._problem.steps, each).costs

    def _new(self, signs: Signs, sums: Sums, most: int, shortlist: int) -> tuple[np.ndarray, ...]:
        """Conditions, their points, their prices, and what each covers at each sum."""
        problem, count, size = self._problem, len(self._problem.allowed), sums.counts.shape[1]
        taken, each_sum = np.zeros((2, 2, size, count), np.int64), np.arange(size, dtype=np.int32)
        for sets, tally, cells, own in zip(
            problem.parts, self._tallies, sums.cells, taken, strict=False
        ):
            count_extensions(
                sets._replace(conditions=cells),
                tally,
                each_sum[:, None],
                np.empty_like(tally.rows),
                own,
            )
        rough, under = np.empty((most, count)), np.empty(count)
        for points, costs in enumerate(rough, 1):
            rough_costs(problem.ranking, sums.counts, taken, points, under, costs)
        prices = self._form.extra_prices(signs) + tuning.POINT_PRICE * np.arange(most)[:, None]
        rough = (rough + prices).round(11).ravel()
        places = np.argsort(rough, kind="stable")[:shortlist]
        more, conditions = np.divmod(places[rough[places] < np.inf], max(count, 1))
        return (
            conditions,
            more + 1,
            prices[more, conditions],
            taken[..., conditions].transpose(3, 0, 2, 1),
        )

    def _raised(self, signs: Signs, sums: Sums, most: int) -> tuple[np.ndarray, ...]:
        """Likewise. A kept sign is no candidate, so these are counted on their own."""
        conditions = np.array([one for one, _ in signs if one not in self._fixed], np.int64)
        taken = np.zeros((2, len(conditions) * sums.counts.shape[1], 2), np.int64)
        for sets, cells, own in zip(self._problem.parts, sums.cells, taken, strict=False):
            within = sets.conditions[conditions, None] & cells
            weigh_classes(sets, within.reshape(-1, cells.shape[1]), own)
        taken = taken.reshape(2, len(conditions), *sums.counts.shape[1:]).swapaxes(0, 1)
        more, which = np.indices((most, len(conditions))).reshape(2, -1)
        return conditions[which], more + 1, tuning.POINT_PRICE * (more + 1), taken[which]
