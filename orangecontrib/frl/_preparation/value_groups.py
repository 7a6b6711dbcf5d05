"""Sets of a categorical column's values that are alike in risk."""

import numpy as np
from scipy.special import chdtrc

from ..core.rows.likelihood import surprise

#: A longer set is hard to read; the next rule can go on where it ends.
MOST_VALUES = 8
ROWS_OF_A_VALUE = 5
#: Rows at the base rate that each value gets before they are sorted by proportion.
SHRINKAGE = 10
#: Values of a column that might differ this much by chance would only be sorted by their luck.
CHANCE = 0.01

#: Positions of values, and whether the set is of all values but those.
Group = tuple[tuple[int, ...], bool]


def value_groups(counts: np.ndarray) -> list[Group]:
    """Runs of values in the order of their risk. `counts` is 2 × values, in rows."""
    common = np.flatnonzero(counts.sum(axis=0) >= ROWS_OF_A_VALUE)
    positives, negatives = counts = counts[:, common]
    gain = surprise(counts.sum(axis=1)) - surprise(counts).sum()
    if len(common) < 3 or chdtrc(len(common) - 1, 2 * max(gain, 0)) > CHANCE:
        return []
    base_rate = positives.sum() / counts.sum()
    risk = (positives + SHRINKAGE * base_rate) / (positives + negatives + SHRINKAGE)
    order = common[np.argsort(-risk, kind="stable")].tolist()
    risky, sizes = int((risk > base_rate).sum()), range(2, min(MOST_VALUES + 1, len(order)))
    runs = [order[:size] for size in sizes]
    if risky > MOST_VALUES:
        starts = range(1, min(risky, 3 * MOST_VALUES))
        runs += [order[at : at + size] for at in starts for size in sizes if at + size <= risky]
    safest = [order[-size:] for size in sizes if size < len(order) - size]
    groups = [(tuple(sorted(run)), False) for run in runs]
    return sorted(groups + [(tuple(sorted(run)), True) for run in safest], key=lambda g: len(g[0]))
