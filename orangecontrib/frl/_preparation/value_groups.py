"""Sets of a categorical column's values that are alike in risk."""

import numpy as np
from Orange.data import Variable
from scipy.special import chdtrc

from ..core.rows.likelihood import surprise
from .histogram import histogram
from .training import TrainingSet

#: A longer set is hard to read. It is only proposed where `MANY_VALUES` are risky.
MOST_VALUES = 8
LONGEST, LONG_SETS = 200, 12
ROWS_OF_A_VALUE = 5
MANY_VALUES = 16
#: Rows at the base rate that each value gets before they are sorted by proportion.
ROWS_AT_BASE_RATE = 10
#: Values of a column that might differ this much by chance would only be sorted by their luck.
CHANCE = 0.01

#: Positions of values, and whether the set is of all values but those.
Group = tuple[tuple[int, ...], bool]


def value_groups(counts: np.ndarray, long: bool = False) -> list[Group]:
    """Runs of values in the order of their risk. `counts` is 2 × values, in rows."""
    order, risky = _by_risk(counts)
    sizes = range(2, min(MOST_VALUES + 1, len(order)))
    runs = [order[:size] for size in sizes]
    if risky > MANY_VALUES and long:
        runs += [order[:size] for size in _long_sizes(counts[:, order])]
    elif risky > MOST_VALUES:
        starts = range(1, min(risky, 3 * MOST_VALUES))
        runs += [order[at : at + size] for at in starts for size in sizes if at + size <= risky]
    safest = [order[-size:] for size in sizes if size < len(order) - size]
    groups = [(tuple(sorted(run)), False) for run in runs]
    return sorted(groups + [(tuple(sorted(run)), True) for run in safest], key=lambda g: len(g[0]))


def values_by_risk(training: TrainingSet, variable: Variable) -> tuple[str, ...]:
    """Of a category with many values that differ beyond chance, the common ones, riskiest first."""
    if len(getattr(variable, "values", ())) <= MANY_VALUES:
        return ()
    found = histogram(training, training.cells(training.data.domain.index(variable)))
    names = [variable.values[int(value)] for value in found.values]
    by_name = sorted(range(len(names)), key=names.__getitem__)
    order = _by_risk(found.counts[:, by_name] / found.row_units)[0]
    return tuple(names[by_name[at]] for at in order) if len(order) > MANY_VALUES else ()


def _by_risk(counts: np.ndarray) -> tuple[list[int], int]:
    """The common values, unless they differ by chance; and how many are above the base rate."""
    common = np.flatnonzero(counts.sum(axis=0) >= ROWS_OF_A_VALUE)
    positives, negatives = counts = counts[:, common]
    gain = surprise(counts.sum(axis=1)) - surprise(counts).sum()
    if len(common) < 3 or chdtrc(len(common) - 1, 2 * max(gain, 0)) > CHANCE:
        return [], 0
    base_rate = positives.sum() / counts.sum()
    risk = (positives + ROWS_AT_BASE_RATE * base_rate) / (positives + negatives + ROWS_AT_BASE_RATE)
    return common[np.argsort(-risk, kind="stable")].tolist(), int((risk > base_rate).sum())


def _long_sizes(counts: np.ndarray) -> list[int]:
    """The best place to part the values, which are in the order of their risk, and a few more."""
    above = np.cumsum(counts, axis=1)[:, :-1][:, :LONGEST]
    left = surprise(above) + surprise(counts.sum(axis=1, keepdims=True) - above)
    spaced = np.geomspace(MOST_VALUES + 1, max(above.shape[1], MOST_VALUES + 1), LONG_SETS)
    sizes = {int(left.round(6).argmin()) + 1, *np.rint(spaced).astype(int).tolist()}
    return sorted(size for size in sizes if MOST_VALUES < size <= above.shape[1])
