"""Which rows are one independent case, and how many cases there are.

A patient's visits, the copies of a row, and a row with a survey's weight are each one case.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from Orange.data import Domain, Table
from scipy.sparse.csgraph import connected_components

from .._lists.columns import column_name, row_weights
from .._lists.outcomes import FollowUp
from .._messages.notices import NoticeError, Term, notice
from .copies import A_FEW, EqualRows
from .subjects import group_labels, subject_columns, subject_labels

#: Whole weights up to this count rows. Heavier ones do only in a table of counts.
SMALL_COUNT = 10
#: So many copies of a row that chance would not repeat are one case, however few such rows are.
MANY_OF_ONE = 5
#: Where this share of the rows differ, equal ones stay in one fold even if they may be chance.
MOSTLY_DISTINCT = 0.9
#: A set so many times larger than usual is a default row, such as all zeros, and no copies.
DEFAULT_ROW = 20
#: Repeated subjects are looked for in so many rows, or more in a large table.
FEWEST_SAMPLED = 2000


class Independence(NamedTuple):
    """The fit, the folds, the rivals' folds and the viewer all go by this."""

    #: For each row its case, from 0; None where each row stands alone.
    labels: np.ndarray | None
    #: The row weight that holds one case's worth of evidence.
    weight: float
    #: How many positive and how many negative rows are copies of another.
    copies: tuple[int, int]
    #: The place of one of each set of equal rows. Any first so many are a fair sample.
    distinct: np.ndarray
    #: For each row, its set's place in `distinct`.
    sets: np.ndarray
    #: Where nobody named the groups: a column, or two together, whose rows look like one subject's.
    subject: tuple[str, ...]
    #: As `labels`, but joined by that subject too. No fold parts these.
    units: np.ndarray | None
    #: Whether each line stands for as many people as its weight: it lists a combination of values
    #: once for each class.
    is_counts: bool

    def among(self, places: np.ndarray) -> "Independence":
        """For some of the rows."""
        sets = _renumbered(self.sets[places])
        distinct = np.empty(sets.max() + 1, np.int64)
        distinct[sets] = np.arange(len(sets))
        labels, units = (
            None if one is None else _renumbered(one[places]) for one in (self.labels, self.units)
        )
        return self._replace(labels=labels, units=units, distinct=distinct, sets=sets)


def independence_of(
    data: Table,
    rows: np.ndarray,
    positive: np.ndarray,
    groups: str | None = None,
    follow_up: FollowUp | None = None,
) -> Independence:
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
    is_distinct = len(equal.first) == len(rows)
    is_counts = (
        is_whole and is_distinct and weights.max() > 1 and equal.share_with_twins(weights) > 0.5
    )
    are_counts = is_counts or (is_whole and weights.max() <= SMALL_COUNT)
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
    subject, units = tuple[str, ...](), labels
    if MOSTLY_DISTINCT * len(rows) <= len(equal.first) < len(rows):
        units = equal.sets if labels is None else _joined(labels, equal.sets)
    if groups is None:
        subject = subject_columns(
            data, rows, positive, _sample(equal.first, len(rows), any(copies))
        )
    if follow_up and follow_up.column in subject:  # rows of one time do share their outcome
        subject = ()
    if subject:
        own = _renumbered(subject_labels(data, subject, rows))
        units = own if units is None else _joined(own, units)
    return Independence(labels, weight, copies, equal.first, equal.sets, subject, units, is_counts)


def _sample(distinct: np.ndarray, count: int, has_copies: bool) -> np.ndarray:
    """Places among the rows: without copies, and enough to hold many pairs from one group."""
    size = max(FEWEST_SAMPLED, int(15 * math.sqrt(count)))
    if has_copies or len(distinct) > 0.9 * count:
        return distinct[:size]
    return np.random.default_rng(0).choice(count, min(size, count), replace=False)


def _copied(equal: EqualRows, positive: np.ndarray, counts: np.ndarray | None) -> np.ndarray:
    """The rows whose set of equal rows is one case. A whole weight is as many copies."""
    sizes, sides = np.bincount(equal.sets), positive[equal.first]
    totals = sizes if counts is None else np.bincount(equal.sets, counts)
    repeated = totals > 1
    found = np.zeros(len(sizes), bool)
    for side in (sides, ~sides):
        if equal.are_copies(side, repeated):
            found |= side & (sizes <= DEFAULT_ROW * np.median(sizes[side & repeated]))
        elif np.count_nonzero(side & repeated) <= A_FEW and len(
            many := np.flatnonzero(side & (sizes >= MANY_OF_ONE))
        ):
            found[many] = equal.are_unlikely(many)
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


def set_aside(data: Table, groups: str | None, follow_up: FollowUp | None = None) -> Table:
    """The table with those columns among the metas, where no rule or preprocessor uses them."""
    domain, moved = data.domain, []
    for argument, name in (
        ("groups", groups),
        ("follow_up", follow_up.column if follow_up else None),
    ):
        if name is None:
            continue
        if column_name(argument, name, domain) in (var.name for var in domain.class_vars):
            raise NoticeError(notice("names_class", name, argument=Term(argument)))
        if domain.index(name) >= 0 and domain[name] not in moved:
            moved.append(domain[name])
    if not moved:
        return data
    features = [var for var in domain.attributes if var not in moved]
    return data.transform(Domain(features, domain.class_vars, [*domain.metas, *moved]))
