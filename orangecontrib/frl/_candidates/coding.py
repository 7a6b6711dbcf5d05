"""A table as small codes that are just fine enough to answer some conditions."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from Orange.data import Variable

from .._lists.conditions import Column, Condition, edges, holds
from .._rows import limits
from .._rows.training import TrainingSet
from ..core.control import Monitor, each_of
from ..core.rows.bitsets import aligned_zeros
from ..core.rows.layout import WORD, Layout, pack_bits
from .binning import Binning, in_order_of


def codes_of(training: TrainingSet, binnings: Sequence[Binning], monitor: Monitor) -> np.ndarray:
    """rows × columns."""
    largest = max((binning.missing for binning in binnings), default=0)
    shape = (len(training.rows), max(1, len(binnings)))
    codes = np.zeros(shape, np.min_scalar_type(largest), order="F")

    def coded(binning: Binning) -> np.ndarray:
        cells = training.cells(training.data.domain.index(binning.variable))
        return binning.codes(cells).astype(codes.dtype, copy=False)

    for at, column in enumerate(each_of(binnings, coded, len(codes), monitor)):
        codes[:, at] = column
    return codes


class Coding:
    """Its columns are those of the conditions: first those of `order`, then by first mention."""

    def __init__(
        self,
        training: TrainingSet,
        conditions: Sequence[Condition],
        order: Sequence[str],
        monitor: Monitor,
    ) -> None:
        self.conditions = conditions
        self._by_column: dict[str, list[int]] = defaultdict(list, {name: [] for name in order})
        for at, condition in enumerate(conditions):
            self._by_column[condition.variable].append(at)
        domain = training.data.domain
        self.binnings = [
            _binning(training, domain[name], [conditions[at] for at in own])
            for name, own in self._by_column.items()
        ]
        self.codes = codes_of(training, self.binnings, monitor)

    def bits(self, layout: Layout, codes: np.ndarray, count: int, monitor: Monitor) -> np.ndarray:
        """The bit sets of the first `count` conditions, for a layout of the rows of `codes`."""
        limits.check_bits(len(layout.groups), count)
        bits = aligned_zeros((count, len(layout.groups) // WORD), np.uint64)
        rows, real = layout.examples[layout.groups], layout.all_rows()

        def fill(item: tuple[Binning, list[int], np.ndarray]) -> None:
            binning, own, column = item
            placed, examples = column[rows], _example_cells(binning)
            by_code = np.array([pack_bits(placed == code) for code in range(binning.missing + 1)])
            for at in own[: bisect_left(own, count)]:
                bits[at] = real & np.bitwise_or.reduce(
                    by_code[holds(self.conditions[at], examples)]
                )

        columns = zip(self.binnings, self._by_column.values(), codes.T, strict=False)
        list(each_of(list(columns), fill, len(rows), monitor))
        return bits


def _binning(training: TrainingSet, variable: Variable, conditions: Sequence[Condition]) -> Binning:
    if not variable.is_discrete:
        return Binning(
            variable, cuts=tuple(sorted({cut for one in conditions for cut in edges(one)}))
        )
    named = {value for one in conditions for value in one.named_values}
    values = [at for at, value in enumerate(variable.values) if value in named]
    # By their counts, and only then by name: the codes steer the teacher's random draws.
    cells = np.nan_to_num(training.cells(training.data.domain.index(variable)), nan=-1)
    places = 2 * (cells.astype(np.int64) + 1) + training.positive
    counts = np.bincount(places, training.weights, 2 * len(variable.values) + 2).reshape(-1, 2)[1:]
    by_name = [values[at] for at in in_order_of([variable.values[value] for value in values])]
    return Binning(variable, values=tuple(sorted(by_name, key=lambda at: tuple(counts[at]))))


def _example_cells(binning: Binning) -> Column:
    """A cell with each code."""
    if not binning.variable.is_discrete:
        return Column(np.array([-np.inf, *binning.cuts, np.nan]))
    names = tuple(binning.variable.values[value] for value in binning.values)
    return Column(np.array([*range(len(names) + 1), np.nan]), names)
