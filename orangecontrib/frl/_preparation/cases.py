"""Which rows are one independent case, and how many cases there are.

A patient's visits, the copies of a row, and a row with a survey's weight are each one case.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from Orange.data import Domain, Table
from scipy.sparse.csgraph import connected_components

from .._lists.rows import row_weights
from .._messages.phrases import nearest
from .equal_rows import EqualRows

#: Whole weights up to this count rows. Heavier ones do only in a table that has each row once.
SMALL_COUNT = 10
#: A set so many times larger than usual is a default row, such as all zeros, and no copies.
DEFAULT_ROW = 20


class Cases(NamedTuple):
    #: For each row its case, from 0; None where each row stands alone.
    labels: np.ndarray | None
    #: The row weight that holds one case's worth of evidence.
    weight: float
    #: How many positive and how many negative rows are copies of another.
    copies: tuple[int, int]
    #: The place of one of each set of equal rows. Any first so many are a fair sample.
    distinct: np.ndarray


def cases_of(
    data: Table, rows: np.ndarray, positive: np.ndarray, groups: str | None = None
) -> Cases:
    """`rows` have a weight above 0, and `positive` has a truth for each of them."""
    weights, equal = row_weights(data)[rows], EqualRows(data, rows)
    is_whole = bool((weights == np.rint(weights)).all())
    copied = _copied(equal, positive, weights if is_whole else None)
    labels, copies = None, (0, 0)
    if copied.any():
        labels = _renumbered(np.where(copied, equal.sets, len(rows) + np.arange(len(rows))))
        # Weights make every row look repeated, also those that are equal by chance.
        if weights.max() == 1 or _copied(equal, positive, None).any():
            copies = _surplus(labels, positive), _surplus(labels, ~positive)
    # A few cases can carry any class, so what they leave of it is what chance could explain.
    share = weights @ positive / weights.sum()
    residuals = positive - share if 0 < positive.sum() < len(rows) else np.ones(len(rows))
    are_counts = is_whole and (weights.max() <= SMALL_COUNT or len(equal.first) == len(rows))
    is_count = ~copied & are_counts
    variance = (weights * residuals**2) @ is_count + _variance(
        labels, weights * residuals * ~is_count
    )
    if groups is not None:
        own = group_labels(data, groups, rows)
        joined = _renumbered(own) if labels is None else _joined(own, labels)
        if joined.max() == len(np.unique(own)) - 1 and min(copies) > 0:
            copies = 0, 0  # equal visits of one patient are no news
        labels, variance = joined, max(variance, _variance(joined, weights * residuals))
    # Rounded, so that the order of a sum decides nothing.
    weight = float(f"{variance / (weights @ residuals**2):.6g}")
    return Cases(labels, weight, copies, equal.first)


def _copied(equal: EqualRows, positive: np.ndarray, counts: np.ndarray | None) -> np.ndarray:
    """The rows whose set of equal rows is one case. A whole weight is as many copies."""
    sizes, sides = np.bincount(equal.sets), positive[equal.first]
    repeated = (sizes if counts is None else np.bincount(equal.sets, counts)) > 1
    found = np.zeros(len(sizes), bool)
    for side in (sides, ~sides):
        if equal.are_copies(side, repeated):
            found |= side & (sizes <= DEFAULT_ROW * np.median(sizes[side & repeated]))
    return found[equal.sets]


def _surplus(labels: np.ndarray, side: np.ndarray) -> int:
    return int(side.sum() - np.count_nonzero(np.bincount(labels[side])))


def _variance(labels: np.ndarray | None, parts: np.ndarray) -> float:
    sums = parts if labels is None else np.bincount(labels, parts)
    return float(sums @ sums)


def _renumbered(labels: np.ndarray) -> np.ndarray:
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


def _joined(these: np.ndarray, those: np.ndarray) -> np.ndarray:
    """Rows that share either label, also by way of others, get one."""
    first, size = these.max() + 1, these.max() + those.max() + 2
    links = sp.coo_matrix((np.ones(len(these), bool), (these, first + those)), (size, size))
    return _renumbered(connected_components(links, directed=False)[1][these])


def group_labels(data: Table, name: str, rows: np.ndarray) -> np.ndarray:
    """Equal numbers for a column's equal values. Each missing cell has its own."""
    variable, cells = data.domain[name], data.get_column(name)[rows]
    if variable.is_primitive():
        missing = np.isnan(cells := np.asarray(cells, float))
    else:
        cells = np.array([cell if isinstance(cell, str) else "" for cell in cells])
        missing = cells == ""
    labels = np.unique(cells, return_inverse=True)[1]
    return np.where(missing, len(cells) + np.arange(len(cells)), labels)


def with_groups_aside(data: Table, groups: str | None) -> Table:
    """The table with that column among the metas, where no rule or preprocessor uses it."""
    if groups is None:
        return data
    domain = data.domain
    if groups in (var.name for var in domain.class_vars):
        raise ValueError(f"groups names '{groups}', which is the class.")
    if groups not in domain:
        hint = nearest(groups, (var.name for var in domain.attributes + domain.metas))
        raise ValueError(f"groups names '{groups}', which is no column of the data.{hint}")
    if domain.index(groups) < 0:
        return data
    features = [var for var in domain.attributes if var.name != groups]
    return data.transform(Domain(features, domain.class_vars, [*domain.metas, domain[groups]]))
