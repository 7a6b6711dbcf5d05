"""The rows that a fit learns from: their class, their exact weights, and their columns."""

import copy
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from Orange.data import DiscreteVariable, Domain, Table

from .._lists.rows import class_codes, row_weights
from .._messages.checks import check_target
from .._messages.phrases import percent, quoted
from ..core.rows.exact import simplest_fraction, whole_weights
from .cases import Cases, cases_of, with_groups_aside
from .misreading import signs_of_misreading

CLEARLY_COMMONER = 0.75
COVER_ROWS = 5
NO_FEATURES = "The data has no features. Choose some with Select Columns."


def class_problem(domain: Domain) -> str | None:
    """Why no classifier can be learned in this domain, if none can."""
    if len(domain.class_vars) > 1:
        return "The data has several class columns. Keep one as the target with Select Columns."
    if domain.class_var is None:
        return "The data has no class. Choose a categorical target column with Select Columns."
    if not domain.class_var.is_discrete:
        return (
            f"The class '{domain.class_var.name}' is numeric. Choose a categorical target with "
            "Select Columns, or make this one categorical with Edit Domain."
        )
    return None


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


def check_table(data: object) -> None:
    if not isinstance(data, Table):
        raise TypeError(
            f"Expected an Orange Table, got {type(data).__name__}. "
            "For a pandas DataFrame, use orangecontrib.frl.estimators: its classifiers, or "
            "as_table(X, y)."
        )
    problem = class_problem(data.domain)
    if problem and not len(data):
        raise ValueError("The data has no rows.")
    if problem:
        # A misread file is a common cause.
        raise ValueError("\n".join([problem, *signs_of_misreading(data)]))


class TrainingSet:
    """The rows of a table that have a class and a weight above 0."""

    def __init__(self, data: Table, target: str | None, groups: str | None = None) -> None:
        check_table(data)
        self.data = data = with_groups_aside(data, groups)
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
            raise ValueError(
                f"There are no negative rows: every row has {name} = '{self.target}'."
                + " If this is a workbook's cover, choose another sheet in File." * is_cover
            )

    @cached_property
    def cases(self) -> Cases:
        return cases_of(self.data, self.rows, self.positive, self.groups)

    def by_cases(self) -> "TrainingSet":
        """The same rows, where a row's worth of evidence is that of an independent case."""
        is_plain = self.cases.weight == float(f"{self.row_weight:.6g}")
        twin = copy.copy(self)
        twin.row_units = self.row_units if is_plain else self.cases.weight / float(self.unit)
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

    def cells(self, attribute: int) -> np.ndarray:
        column = self._matrix[:, attribute]
        column = column.toarray().ravel() if sp.issparse(column) else column
        cells = np.ascontiguousarray(column, float)
        return cells if len(self.rows) == len(cells) else cells[self.rows]

    def block(self, attributes: slice) -> np.ndarray:
        """columns × rows."""
        cells = self._matrix[:, attributes]
        cells = cells.toarray() if sp.issparse(cells) else cells
        return np.ascontiguousarray(cells[self.rows].T, float)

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

    def notices(self) -> list[str]:
        return [*self.target_notices(), *self.left_out_notices()]

    def target_notices(self) -> Iterator[str]:
        share, values = (
            self.totals[0] / sum(self.totals),
            np.count_nonzero(np.bincount(self.classes)),
        )
        if self._is_default and values > 2:
            yield (
                f"The class '{self.class_var.name}' has {values:,} values, and only the last, "
                f"'{self.target}', is looked for. To choose another, set target."
            )
        elif self._is_default and share >= CLEARLY_COMMONER:
            yield (
                f"The target is the last class value, '{self.target}', which {percent(share)} of "
                f"the rows have. To look for the rarer '{rarest_value(self.data)}', set it as the "
                "target."
            )

    def left_out_notices(self) -> Iterator[str]:
        if self.unlabelled:
            first = int(np.isnan(class_codes(self.data)).argmax()) + 1
            yield (
                f"1 row has no class and was left out of training: row {first:,}."
                if self.unlabelled == 1
                else f"{self.unlabelled:,} rows have no class and were left out of training."
            )
