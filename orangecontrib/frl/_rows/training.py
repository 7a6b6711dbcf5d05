"""The rows that a fit learns from: their class, their exact weights, and their columns."""

import copy
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from Orange.data import DiscreteVariable, Domain, Table

from .._lists.columns import ColumnReader, class_codes, row_weights
from .._lists.summaries import Summary, summaries_of
from .._messages.checks import check_target
from .._messages.notices import Notice, NoticeError, notice
from .._messages.phrases import quoted
from ..core.rows.layout import simplest_fraction, whole_weights
from .independence import Independence, independence_of, with_groups_as_meta

CLEARLY_COMMONER = 0.75
COVER_ROWS = 5
SUMMARISED_ROWS = 20_000


def class_problem(domain: Domain) -> Notice | None:
    """Why no classifier can be learned in this domain, if none can."""
    if len(domain.class_vars) > 1:
        return notice("several_classes")
    if domain.class_var is None:
        return notice("no_class")
    return None if domain.class_var.is_discrete else notice("numeric_class", domain.class_var.name)


def target_index(class_var: DiscreteVariable, target: str | None) -> int:
    check_target(target)
    if not class_var.values:
        raise ValueError(f"The data has no rows with a value of the class '{class_var.name}'.")
    if target is None:
        return len(class_var.values) - 1
    if target not in class_var.values:
        raise ValueError(
            f"The target '{target}' is not a value of '{class_var.name}', "
            f"whose values are {quoted(class_var.values, 20)}."
        )
    return int(class_var.values.index(target))


def rarest_value(data: Table) -> str:
    """The class value with the fewest rows, but some; of equals, the last."""
    values, classes = data.domain.class_var.values, class_codes(data)
    known = ~np.isnan(classes)
    weights = np.asarray(data.W, float).ravel()[known] if data.has_weights() else None
    counts = np.bincount(classes[known].astype(int), weights, len(values)).astype(float)
    counts[~(counts > 0) | (np.count_nonzero(counts) < 2)] = np.inf
    return str(values[::-1][counts[::-1].argmin()])


class TrainingSet:
    """The rows of a table that have a class and a weight above 0."""

    def __init__(self, data: Table, target: str | None, groups: str | None = None) -> None:
        if problem := class_problem(data.domain):
            raise NoticeError(problem)
        self.data = data = with_groups_as_meta(data, groups)
        #: The column that says which rows belong together.
        self.groups = groups
        self.class_var = data.domain.class_var
        self.target_index = target_index(self.class_var, target)
        self._is_default = target is None
        self.target: str = self.class_var.values[self.target_index]
        classes, weights = class_codes(data), row_weights(data)
        self.unlabelled = int(np.isnan(classes).sum())
        #: Which rows of `data` these are.
        self.rows = np.flatnonzero(~np.isnan(classes) & (weights > 0))
        self.classes = classes[self.rows].astype(np.int64)
        self.positive = self.classes == self.target_index
        self._check_both_classes()
        #: Each row's weight is `weights[row] * unit`.
        self.weights, self.unit = whole_weights(weights[self.rows])
        self.totals = (
            int(self.weights[self.positive].sum()),
            int(self.weights[~self.positive].sum()),
        )
        self._matrix = data.X.tocsc() if sp.issparse(data.X) else data.X

    def _check_both_classes(self) -> None:
        name = f"'{self.class_var.name}'"
        if not len(self.rows):
            which = " with a class and a weight above 0" if len(self.data) else ""
            raise ValueError(f"The data has no rows{which} to learn {name} = '{self.target}' from.")
        if not self.positive.any():
            raise ValueError(f"There are no positive rows: no row has {name} = '{self.target}'.")
        if self.positive.all():
            is_cover = len(self.data) <= COVER_ROWS and not self.data.domain.attributes
            hint = (
                " If this is a workbook's cover, choose another sheet in File." if is_cover else ""
            )
            raise ValueError(
                f"There are no negative rows: every row has {name} = '{self.target}'.{hint}"
            )

    @cached_property
    def independence(self) -> Independence:
        return independence_of(self.data, self.rows, self.positive, self.groups)

    def by_cases(self) -> "TrainingSet":
        """The same rows, where a row's worth of evidence is that of an independent case."""
        is_plain = self.independence.weight == float(f"{self.row_weight:.6g}")
        twin = copy.copy(self)
        twin.row_units = self.row_units if is_plain else self.independence.weight / float(self.unit)
        return twin

    @cached_property
    def row_units(self) -> float:
        """How many of the units of `weights` make one row's worth of evidence.

        A row lighter than 1 still counts as a row: weights that sum to 1 make no tiny table.
        """
        light = self.weights < 1 / float(self.unit)
        rows = int(light.sum()) + int(self.weights[~light].sum()) * self.unit
        return float(sum(self.totals) / rows)

    @property
    def row_weight(self) -> float:
        """One row's worth of evidence, as a weight that users know."""
        return self.row_units * float(self.unit)

    @property
    def cases(self) -> float:
        """How many rows' worth of evidence there is."""
        return sum(self.totals) / self.row_units

    def summaries(self, names: Sequence[str]) -> tuple[Summary, ...]:
        """Of a fair sample, if the table is large."""
        distinct, sets = self.independence.distinct[:SUMMARISED_ROWS], self.independence.sets
        weights = np.bincount(sets, self.weights)[: len(distinct)]
        return summaries_of(ColumnReader(self.data[self.rows[distinct]]), names, weights)

    def cells(self, attribute: int) -> np.ndarray:
        column = self._matrix[:, attribute]
        column = column.toarray().ravel() if sp.issparse(column) else column
        cells = np.ascontiguousarray(column, float)
        return cells if len(self.rows) == len(cells) else cells[self.rows]

    def block(self, attributes: slice, places: np.ndarray) -> np.ndarray:
        """columns × rows, for some places among the rows."""
        cells = self._matrix[:, attributes][self.rows[places]]
        return np.ascontiguousarray((cells.toarray() if sp.issparse(cells) else cells).T, float)

    def count(self, units: int) -> float:
        """A sum of `weights` as users know it: an int where it is whole."""
        count = int(units) * self.unit
        return int(count) if count.denominator == 1 else float(count)

    def cost_ratio(self, weight: float | str) -> Fraction:
        """w, exactly."""
        if weight == "balanced":
            return Fraction(self.totals[1], self.totals[0])
        return simplest_fraction(float(weight)).limit_denominator(
            int(2**61 / max(float(weight), 1))
        )

    def notices(self) -> list[Notice]:
        return [*self.target_notices(), *self.left_out_notices()]

    def target_notices(self) -> Iterator[Notice]:
        share, values = (
            self.totals[0] / sum(self.totals),
            np.count_nonzero(np.bincount(self.classes)),
        )
        if self._is_default and values > 2:
            yield notice("one_of_many", self.class_var.name, count=values, target=self.target)
        elif self._is_default and share >= CLEARLY_COMMONER:
            yield notice(
                "common_target", target=self.target, share=share, rarer=rarest_value(self.data)
            )

    def left_out_notices(self) -> Iterator[Notice]:
        if self.unlabelled == 1:
            yield notice(
                "one_without_class", row=int(np.isnan(class_codes(self.data)).argmax()) + 1
            )
        elif self.unlabelled:
            yield notice("without_class", count=self.unlabelled)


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
