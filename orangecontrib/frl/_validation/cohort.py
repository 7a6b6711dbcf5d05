"""The rows of a validation, and the columns that say how to split and to report them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from Orange.data import Domain, Table, Variable

from .._lists.conditions import cut_text, kind_of
from .._lists.rows import row_weights
from .._messages.phrases import nearest
from .._preparation.cases import cases_of
from .scoring import Tested

#: A table of counts is taken apart into about so many rows at most.
MOST_PIECES = 1_000_000
#: A numeric column with more values is reported in quarters.
MOST_VALUES_LISTED = 10


@dataclass(frozen=True)
class Cohort:
    data: Table
    #: Which rows of `data` these are. One that stands for several cases is here several times.
    rows: np.ndarray
    #: 1, 0, or NaN where the class is not known.
    truth: np.ndarray
    weights: np.ndarray
    #: From 0. Rows of one group, and copies of a row, share a number.
    groups: np.ndarray

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def positive(self) -> np.ndarray:
        return self.truth == 1

    @property
    def group_count(self) -> int:
        return int(self.groups.max(initial=-1)) + 1

    def labelled(self) -> "Cohort":
        known = ~np.isnan(self.truth)
        if known.all():
            return self
        groups = np.unique(self.groups[known], return_inverse=True)[1]
        return Cohort(self.data, self.rows[known], self.truth[known], self.weights[known], groups)

    def table(self, places: np.ndarray) -> Table:
        table = self.data[self.rows[places]]
        if table.has_weights():
            with table.unlocked(table.W):
                table.W[:] = self.weights[places].reshape(table.W.shape)
        return table

    def tested(
        self, places: np.ndarray, fold: np.ndarray, probability: np.ndarray, flagged: np.ndarray
    ) -> Tested:
        own = self.positive[places], self.weights[places], self.groups[places]
        return Tested(probability, flagged, *own, fold)


def cohort_of(data: Table, truth: np.ndarray | None, groups: str | None) -> Cohort:
    weights = row_weights(data)
    rows = np.flatnonzero(weights > 0)
    if not len(rows):
        raise ValueError("The data has no rows" + " with a weight above 0" * bool(len(data)) + ".")
    truth, weights = np.full(len(rows), np.nan) if truth is None else truth[rows], weights[rows]
    cases = cases_of(data, rows, truth == 1, groups)
    if cases.labels is None and cases.weight == 1 and weights.max() > 1:
        # Held out whole, a line of a table of counts would take all of its kind with it.
        pieces = np.ceil(weights / np.ceil(weights.sum() / MOST_PIECES)).astype(int)
        rows, truth, weights = (np.repeat(one, pieces) for one in (rows, truth, weights / pieces))
    return Cohort(
        data, rows, truth, weights, np.arange(len(rows)) if cases.labels is None else cases.labels
    )


def column_name(argument: str, given: object, domain: Domain) -> str:
    name = given.name if isinstance(given, Variable) else given
    if not isinstance(name, str):
        raise ValueError(f"{argument} must name a column; got {given!r}.")
    if name not in domain:
        hint = nearest(name, (var.name for var in domain.variables + domain.metas))
        raise ValueError(f"{argument} names '{name}', which is no column of the data.{hint}")
    return name


def values_of(data: Table, name: str) -> tuple[np.ndarray, list[str]]:
    """For each row its subgroup, and the subgroups' names. The last is that of missing cells."""
    variable, cells = data.domain[name], data.get_column(name)
    if variable.is_string:
        texts = [cell if isinstance(cell, str) else "" for cell in cells]
        places = {text: at for at, text in enumerate(sorted(set(texts) - {""}))}
        return np.array([places.get(text, len(places)) for text in texts]), [*places, "(missing)"]
    cells = np.asarray(cells, float)
    if variable.is_discrete:
        codes, names = cells, list(variable.values)
    elif len(distinct := np.unique(cells[~np.isnan(cells)])) <= MOST_VALUES_LISTED:
        codes = distinct.searchsorted(cells)
        names = [cut_text(one, kind_of(variable)) for one in distinct]
    else:
        cuts = np.nanquantile(cells, [0.25, 0.5, 0.75], method="higher")
        cuts = np.unique(np.maximum(cuts, distinct[1]))
        codes = cuts.searchsorted(cells, "right")
        names = list(_ranges([cut_text(cut, kind_of(variable)) for cut in cuts]))
    return np.where(np.isnan(cells), len(names), codes).astype(int), [*names, "(missing)"]


def _ranges(cuts: list[str]) -> Iterator[str]:
    yield f"< {cuts[0]}"
    yield from (f"{low} to < {high}" for low, high in pairwise(cuts))
    yield f"≥ {cuts[-1]}"
