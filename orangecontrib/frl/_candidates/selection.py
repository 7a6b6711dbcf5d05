"""Choose the columns that the real rows support, before any of them gets its conditions.

A logistic regression takes in the columns that matter beyond doubt. Each other column then gets a
score test of what it adds: as a trend, as one group of rows that stands out, or together with a
second column. It is used if it passes, allowing for how many were tried.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from Orange.data import DiscreteVariable
from scipy.special import chdtrc, expit, xlogy

from .._lists.columns import ColumnReader
from .._lists.conditions import Conditions
from .._rows.training import TrainingSet
from ..core import tuning
from ..core.control import Monitor
from ..core.formulas import logistic_weights
from .binning import in_order_of
from .value_sets import in_order

#: Where a numeric column is cut for its tests. A small group that stands out lies at an end.
QUANTILES = np.array([1, 2, 4, 8, 16, 24, 32, 40, 48, 56, 60, 62, 63]) / 64
#: The tests see so many different rows of each class, and so many cells; and sort so many rows.
TESTED_ROWS, TESTED_CELLS, SORTED_ROWS = 6000, 20_000_000, 2000
BLOCK_CELLS = 1 << 18
#: Of more than twice as many columns, only so many go on from a test alone to the regression.
MOST_TESTED = 1000
#: The regression takes in so many columns in so many rounds. More would only cost time.
MOST_MODELLED, ROUNDS = 25, 4
#: So many columns are tried in pairs, each by at most so many of its commonest values.
MOST_PAIRED, PAIRED_VALUES = 60, 4
#: Under a cap, a bin's own effect is shrunk by this much information, and one of a column with an
#: order by the second: there the trend says most.
BIN_RIDGE, ORDERED_BIN_RIDGE = 2.0, 10.0


class Binned(NamedTuple):
    """All columns' bins, end to end. A column's last bin holds its missing cells."""

    #: bins × rows, with a 1 where a row lies in a bin.
    members: sp.csr_array
    #: For each column its first bin, and for each bin its column.
    starts: np.ndarray
    column: np.ndarray
    #: For each bin: its rank, with a mean of 0 and a variance of 1; or 0 where there is no order.
    rank: np.ndarray

    def by_column(self, by_bin: np.ndarray) -> np.ndarray:
        return np.add.reduceat(by_bin, self.starts)

    def up_to(self, by_bin: np.ndarray) -> np.ndarray:
        """Each bin together with the earlier ones of its column."""
        sums = np.cumsum(by_bin, axis=0)
        return sums - (sums - by_bin)[self.starts][self.column]

    def bins_of(self, column: int) -> slice:
        return slice(self.starts[column], self.column.searchsorted(column, "right"))

    def feature(self, column: int, by_bin: np.ndarray) -> np.ndarray:
        own = self.bins_of(column)
        return by_bin[own] @ self.members[own]


class Selection:
    """The columns that the rows support. `together` also looks for pairs that matter."""

    def __init__(self, training: TrainingSet, together: bool, monitor: Monitor) -> None:
        #: Places among the features, the best supported first.
        self.columns: list[int] = []
        #: Whether one of them tells the classes apart beyond doubt, though so many were tried.
        self.is_clear = False
        self._training = training
        if training.data.domain.attributes:
            self._places, self._positives, self._cases = _tested_rows(training)
            used = self._screened(monitor)
            self._binned = _binned(training, self._places, self._cases, slice(None), monitor, used)
            self._select(together, monitor)

    def _screened(self, monitor: Monitor) -> np.ndarray | None:
        """Of very many columns, those that say most alone. The others still count as tried."""
        training, count = self._training, len(self._training.data.domain.attributes)
        if count <= 2 * MOST_TESTED:
            return None
        constant, found = np.ones((len(self._cases), 1)), []
        fitted = self._fitted(constant)
        for first in range(0, count, MOST_TESTED):
            part = slice(first, first + MOST_TESTED)
            binned = _binned(training, self._places, self._cases, part, monitor)
            found.append(_p_values(binned, constant, fitted, self._positives, self._cases)[0])
        p_values = np.concatenate(found)
        return p_values <= np.sort(p_values)[MOST_TESTED]

    def _select(self, together: bool, monitor: Monitor) -> None:
        binned, count = self._binned, len(self._binned.starts)
        by_name = np.array(in_order_of([var.name for var in self._training.data.domain.attributes]))
        design, clear = np.ones((len(self._cases), 1)), list[int]()
        for turn in range(ROUNDS + 1):
            monitor.report()
            fitted = self._fitted(design)
            p_values, shapes = _p_values(binned, design, fitted, self._positives, self._cases)
            order = by_name[np.argsort(p_values[by_name], kind="stable")]
            order = order[~np.isin(order, clear)]
            found = order[p_values[order] * count < tuning.BEYOND_DOUBT].tolist()
            modelled = found[: max(MOST_MODELLED - len(clear), 0)]
            clear += found
            if not modelled or turn == ROUNDS:
                break
            design = _with_columns(design, binned, modelled, (binned.rank, shapes))
        others = order[len(found) :]
        self.columns = clear + others[: _discoveries(p_values[others], len(clear), count)].tolist()
        self.is_clear = bool(clear)
        if together and len(self.columns) < count:
            paired = list(dict.fromkeys(self.columns + others.tolist()))[:MOST_PAIRED]
            pairs = _in_pairs(binned, paired, fitted, self._positives, self._cases)
            self.columns += [at for at in pairs if at not in self.columns]
            self.is_clear |= min(pairs.values(), default=1) < tuning.BEYOND_DOUBT

    def best(self, count: int, kept: Collection[str], among: Collection[str]) -> list[str]:
        """Forward selection: the `kept` columns and others from `among`, up to `count` in all."""
        names = [var.name for var in self._training.data.domain.attributes]
        waiting = [at for at in self.columns if names[at] in among and names[at] not in kept]
        if len(kept) + len(waiting) <= count:
            return [*kept, *(names[at] for at in waiting)]
        chosen, design = [], np.ones((len(self._cases), 1))
        for turn in range(max(count, len(kept))):
            tried = [names.index(sorted(kept)[turn])] if turn < len(kept) else waiting
            fitted = self._fitted(design)
            gains, effects = _additions(
                self._binned, tried, design, fitted, self._positives, self._cases
            )
            chosen.append(best := tried[int(gains.argmax())])
            waiting = [at for at in waiting if at != best]
            design = _with_columns(design, self._binned, [best], [effects])
        return [names[at] for at in chosen]

    def is_explained_by(self, rules: Sequence[Conditions]) -> bool:
        """Whether these rules fit better than trends do, and no column adds anything to them."""
        if not rules:
            return False
        binned, training = self._binned, self._training
        index = ColumnReader(training.data[training.rows[self._places]]).first_satisfied(
            [*rules, ()]
        )
        constant = np.ones((len(index), 1))
        in_steps = np.column_stack([constant, index[:, None] == np.arange(len(rules))])
        fitted = self._fitted(in_steps, ridge=1e-3)
        left_over, _ = _p_values(binned, in_steps, fitted, self._positives, self._cases)

        # Values without an order get a number each, and pay for it as in Akaike's criterion.
        _, shapes = _p_values(
            binned, constant, self._fitted(constant), self._positives, self._cases
        )
        by_value, modelled = np.where(binned.rank == 0, shapes, 0), self.columns[:MOST_MODELLED]
        as_trends = self._fitted(_with_columns(constant, binned, modelled, [binned.rank, by_value]))
        lead = self._log_loss(as_trends) + binned.by_column(1 * (by_value != 0))[modelled].sum()
        lead -= self._log_loss(fitted) + tuning.SHARP_PRICE * sum(map(len, rules))
        # Many columns may each add a little.
        with_trends = _with_columns(in_steps, binned, modelled, [binned.rank])
        gain = self._log_loss(fitted) - self._log_loss(self._fitted(with_trends))
        jointly = chdtrc(max(with_trends.shape[1] - in_steps.shape[1], 1), 2 * max(gain, 0))
        # The further the rules lead, the more it takes to believe in anything beside them.
        doubt = max(tuning.LEFT_OVER * math.exp(-max(lead, 0) / 2), tuning.BEYOND_DOUBT)
        return bool(
            lead > 0 and min(left_over[self.columns].min() * len(self.columns), jointly) > doubt
        )

    def _fitted(self, design: np.ndarray, ridge: float = 1.0) -> np.ndarray:
        weights = logistic_weights(design, self._positives, self._cases, ridge)
        return expit(design @ weights).clip(1e-9, 1 - 1e-9)

    def _log_loss(self, fitted: np.ndarray) -> float:
        negatives = self._cases - self._positives
        return round(-float(self._positives @ np.log(fitted) + negatives @ np.log1p(-fitted)), 6)


def _with_columns(
    design: np.ndarray, binned: Binned, columns: Sequence[int], by_bin: Sequence[np.ndarray]
) -> np.ndarray:
    features = (binned.feature(column, numbers) for column in columns for numbers in by_bin)
    return np.column_stack([design, *(one for one in features if np.ptp(one) > 0)])


def _additions(
    binned: Binned,
    columns: Sequence[int],
    design: np.ndarray,
    fitted: np.ndarray,
    positives: np.ndarray,
    cases: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """What each column's bins would add to the regression, less what chance adds as in Akaike's
    criterion; and the effect of each bin. Both come from one step of Newton's method."""
    variances = cases * fitted * (1 - fitted)
    residual, shared = (
        binned.members @ one for one in (positives - cases * fitted, design * variances[:, None])
    )
    inverse = np.linalg.pinv(design.T @ (design * variances[:, None]))
    gains, effects = [], np.zeros(len(residual))
    for column in columns:
        own = np.arange(len(residual))[binned.bins_of(column)]
        own = own[np.argsort(-shared[own, 0], kind="stable")[:MOST_PAIRED]]
        basis = np.column_stack([binned.rank[own], np.eye(len(own))])
        ridge = ORDERED_BIN_RIDGE if binned.rank[own].any() else BIN_RIDGE
        information = np.diag(shared[own, 0]) - shared[own] @ inverse @ shared[own].T
        information = basis.T @ information @ basis
        shrunken = np.linalg.inv(information + np.diag([1.0] + [ridge] * len(own)))
        effects[own] = basis @ shrunken @ basis.T @ residual[own]
        gains.append(effects[own] @ residual[own] - np.trace(shrunken @ information))
    return np.round(gains, 4), effects


def _discoveries(p_values: np.ndarray, before: int, tried: int) -> int:
    """How many of the rising p-values pass, by Benjamini and Gavrilov's (2009) stepwise rule."""
    step = before + 1 + np.arange(len(p_values))
    noise = np.maximum(tuning.FALSE_DISCOVERIES * step, tuning.CROWDING * step**3)
    allowed = noise / (tried + 1 - step + noise)
    return int(np.append(p_values > allowed, True).argmax())


def _tested_rows(training: TrainingSet) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Different rows, in an order that owes nothing to the table's, with positives and cases."""
    distinct, sets = training.independence.distinct, training.independence.sets
    most = min(TESTED_ROWS, max(TESTED_CELLS // len(training.data.domain.attributes) // 2, 500))

    def first_of_each(side: np.ndarray) -> np.ndarray:
        return np.sort(np.concatenate([np.flatnonzero(one)[:most] for one in (side, ~side)]))

    if len(distinct) == len(sets):  # nothing to add up, which spares a large table two passes
        places = distinct[first_of_each(training.positive[distinct])]
        cases = training.weights[places] / training.row_units
        return places, cases * training.positive[places], cases
    positives, cases = (
        np.bincount(sets, units) / training.row_units
        for units in (training.weights * training.positive, training.weights)
    )
    chosen = first_of_each(2 * positives > cases)
    return distinct[chosen], positives[chosen], cases[chosen]


def _binned(
    training: TrainingSet,
    places: np.ndarray,
    cases: np.ndarray,
    columns: slice,
    monitor: Monitor,
    used: np.ndarray | None = None,
) -> Binned:
    """Of the `columns`, one that is not `used` has a single, empty bin."""
    variables = training.data.domain.attributes[columns]
    used = np.ones(len(variables), bool) if used is None else used
    is_category = np.array([isinstance(var, DiscreteVariable) for var in variables])
    sizes = np.full(len(variables), len(QUANTILES) + 4)
    sizes[is_category] = [len(variables[at].values) + 1 for at in np.flatnonzero(is_category)]
    sizes[~used] = 1
    starts = np.cumsum(sizes) - sizes
    bins, offset = np.empty((used.sum(), len(places)), np.int32), columns.start or 0
    step = 1 + BLOCK_CELLS // len(places)
    for first in range(0, len(variables), step):
        monitor.report()
        last = min(first + step, len(variables))
        part = first + np.flatnonzero(used[first:last])
        cells = training.block(slice(offset + first, offset + last), places)[part - first]
        codes = np.where(is_category[part, None], cells, _quantile_codes(cells))
        codes = np.where(np.isnan(cells), sizes[part, None] - 1, codes)
        bins[used[:first].sum() :][: len(part)] = starts[part, None] + codes
    ends = np.arange(len(places) + 1, dtype=np.int32) * len(bins)
    ones = np.ones(bins.size, np.float32)
    members = sp.csc_array((ones, bins.T.ravel(), ends), (sizes.sum(), len(places))).tocsr()
    binned = Binned(members, starts, np.repeat(np.arange(len(sizes)), sizes), np.empty(0))

    known = members @ cases
    known[starts + sizes - 1] = 0
    has_order = ~is_category | (binned.by_column(1 * (known > 0)) == 2)
    rank = binned.up_to(known) - (known + binned.by_column(known)[binned.column]) / 2
    rank *= has_order[binned.column] & (known > 0)
    for at in np.flatnonzero(~has_order & used):  # values such as T1, T2 and T3 have an order too
        values = variables[at].values
        steps = starts[at] + np.array([values.index(step) for step in in_order(values)], int)
        rank[steps] = np.cumsum(known[steps]) - (known[steps] + known[steps].sum()) / 2
    spread = np.sqrt(binned.by_column(known * rank**2) / cases.sum()) + 1e-12
    return binned._replace(rank=rank / spread[binned.column])


def _quantile_codes(cells: np.ndarray) -> np.ndarray:
    """The lowest and the highest value have bins of their own, so that a rare flag shows too."""
    ordered = np.sort(cells[:, :SORTED_ROWS])
    known = (~np.isnan(ordered)).sum(axis=1)
    codes = (cells > np.fmin.reduce(cells, axis=1)[:, None]).view(np.uint8)
    codes += cells >= np.fmax.reduce(cells, axis=1)[:, None]
    for share in QUANTILES:
        codes += cells > ordered[np.arange(len(cells)), (known * share).astype(int), None]
    return codes


def _p_values(
    binned: Binned, design: np.ndarray, fitted: np.ndarray, positives: np.ndarray, cases: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each column, how often noise would add as much to the regression; and for each bin, a
    number that describes how its column departs from a trend."""
    variances = cases * fitted * (1 - fitted)
    sums = binned.members @ np.column_stack([positives, cases * fitted, cases, variances])
    seen, expected, size, variance = sums.T
    has_order = binned.by_column(np.abs(binned.rank)) > 0
    filled = binned.by_column(1 * (size > 0))

    # What the regression already explains of a trend is no evidence either way.
    shape = (len(binned.starts), len(size))
    ranks = sp.csr_array((binned.rank, (binned.column, np.arange(len(size)))), shape)
    shared = ranks @ (binned.members @ (design * variances[:, None]))
    information = design.T @ (design * variances[:, None]) + 1e-6 * np.eye(design.shape[1])
    own = binned.by_column(variance * binned.rank**2)
    own -= (shared * np.linalg.solve(information, shared.T).T).sum(axis=1)
    # A little more variance, or one positive at a rare end would pass for a trend.
    own += np.maximum.reduceat(binned.rank**2, binned.starts) / 4 + 1e-9
    trend = chdtrc(
        1, binned.by_column((seen - expected) * binned.rank) ** 2 / np.maximum(own, 1e-9)
    )

    alone = _standing_out(sums, binned.by_column(sums)[binned.column])
    below = _standing_out(binned.up_to(sums), binned.by_column(sums)[binned.column])
    below *= has_order[binned.column]
    best = np.maximum.reduceat(np.maximum(alone, below), binned.starts)
    group = chdtrc(1, best) * np.maximum(filled - 1, 1)
    spread = binned.by_column((seen - expected) ** 2 / (variance + 0.25))
    any_shape = chdtrc(np.maximum(filled - 1, 1), spread)

    share = np.where(has_order, tuning.TREND_SHARE, 1e-300)
    p_values = np.minimum(trend / share, 2 * np.minimum(group, any_shape) / (1 - share))
    p_values = np.where(filled == 2, np.minimum(trend, group), p_values)
    p_values[filled < 2] = np.inf
    # In 32 bits, so that the order of a sum decides nothing.
    p_values = np.exp(np.log(p_values + 1e-300).astype(np.float32), dtype=float)
    departure = (seen - expected) / (variance + 2)
    is_best = (below == best[binned.column]) & (below > 0)
    is_above = binned.up_to(1 * is_best) > is_best
    return p_values, np.where(binned.rank == 0, departure, is_above)


def _standing_out(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """χ² for a group of rows against the others, by their deviance, which suits few rows."""
    statistic = np.zeros(len(part))
    for seen, expected, size, variance in (part.T, (whole - part).T):
        seen, size = np.clip(seen, 0, None), np.maximum(size, 0)
        expected = np.clip(expected, 1e-9, size - 1e-9) + 2e-9 * (size < 1e-6)
        unseen, unexpected = np.maximum(size - seen, 0), np.maximum(size - expected, 1e-9)
        deviance = 2 * (xlogy(seen, seen / expected) + xlogy(unseen, unseen / unexpected))
        statistic += deviance * expected * unexpected / (size * np.abs(variance) + 1e-6)
    return statistic * (np.minimum(part, whole - part)[:, 2] > 1e-6)


def _in_pairs(
    binned: Binned, columns: list[int], fitted: np.ndarray, positives: np.ndarray, cases: np.ndarray
) -> dict[int, float]:
    """The columns whose product with another passes a score test, with how often noise would."""
    owners, features = zip(*_paired_features(binned, columns, cases), strict=True)
    cells = np.column_stack(features).astype(np.float32)
    residuals, variances = (
        one.astype(np.float32)[:, None]
        for one in (positives - cases * fitted, cases * fitted * (1 - fitted))
    )
    squares, largest = cells**2, (cells**2).max(axis=0)
    variance = squares.T @ (squares * variances) + np.outer(largest, largest) / 2 + 1e-9
    differ = np.less.outer(owners, owners)
    p_values = chdtrc(1, (cells.T @ (cells * residuals)) ** 2 / variance) * differ.sum()
    found: dict[int, float] = {}
    for one, other in np.argwhere(differ & (p_values < tuning.FALSE_PAIRS)):
        for at in (owners[one], owners[other]):
            found[at] = min(found.get(at, 1), float(p_values[one, other]))
    return found


def _paired_features(
    binned: Binned, columns: list[int], cases: np.ndarray
) -> Iterator[tuple[int, np.ndarray]]:
    for column in columns:
        own = binned.bins_of(column)
        if binned.rank[own].any():
            yield column, binned.feature(column, binned.rank)
            continue
        sizes = binned.members[own] @ cases
        for at in np.argsort(-sizes, kind="stable")[:PAIRED_VALUES]:
            yield column, binned.members[[own.start + at]].toarray()[0] - sizes[at] / cases.sum()
