"""What a list's columns looked like in some rows, as a few plain numbers."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .columns import ColumnReader, looked_up
from .conditions import Column

#: A category's rarer values count together.
MOST_LISTED = 10


class Summary(NamedTuple):
    name: str
    #: A numeric column's quartiles, or a category's commonest values.
    marks: tuple[float, ...] | tuple[str, ...]
    #: Of the rows: the share in each quarter, or with each value and then with any other; and last
    #: the share that is missing.
    shares: tuple[float, ...]

    @property
    def missing(self) -> float:
        return self.shares[-1]


def summaries_of(
    reader: ColumnReader, names: Iterable[str], weights: np.ndarray
) -> tuple[Summary, ...]:
    found = []
    for name in sorted(names):
        column = reader.column(name)
        marks = marks_of(column, weights)
        found.append(Summary(name, marks, shares_at(marks, column, weights)))
    return tuple(found)


def marks_of(column: Column, weights: np.ndarray) -> tuple[float, ...] | tuple[str, ...]:
    return _commonest(column, weights) if column.values else quartiles(column.cells, weights)


def quartiles(cells: np.ndarray, weights: np.ndarray) -> tuple[float, ...]:
    known = np.flatnonzero(np.isfinite(cells) & (weights > 0))
    if not len(known):
        return ()
    order = known[np.argsort(cells[known])]
    below = np.cumsum(weights[order])
    places = below.searchsorted(np.array([0.25, 0.5, 0.75]) * below[-1] * (1 - 1e-12))
    return tuple(cells[order[places]].tolist())


def _commonest(column: Column, weights: np.ndarray) -> tuple[str, ...]:
    known = ~np.isnan(column.cells)
    sizes = np.bincount(column.cells[known].astype(int), weights[known], len(column.values))
    chosen = np.sort(np.argsort(-sizes, kind="stable")[:MOST_LISTED])
    return tuple(str(column.values[at]) for at in chosen if sizes[at])


def shares_at(marks: tuple, column: Column, weights: np.ndarray) -> tuple[float, ...]:
    """As `Summary.shares`, at marks that may come from other rows."""
    if column.values:
        places = {mark: at for at, mark in enumerate(marks)}
        codes = looked_up([places.get(value, len(marks)) for value in column.values], column.cells)
    else:
        codes = np.searchsorted(np.array(marks, float), column.cells)
    codes = np.where(np.isnan(column.cells), len(marks) + 1, codes).astype(int)
    shares = np.bincount(codes, weights, len(marks) + 2) / max(weights.sum(), 1e-300)
    return tuple(shares.round(6).tolist())
