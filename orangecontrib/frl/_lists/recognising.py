"""Whether some rows are those that a list learned from."""

import zlib

import numpy as np
from Orange.data import Table, Variable

from .columns import class_codes, row_weights
from .conditions import number_text

#: Rows that agree in so many columns are the same, or have twins that give that away.
MOST_COLUMNS = 24


def rows_in_common(training: Table, data: Table) -> int:
    """By Orange's row ids; or by their cells, since a file that is read again gets new ids."""
    used = ~np.isnan(class_codes(training)) & (row_weights(training) > 0)
    if common := int(np.isin(data.ids, training.ids[used]).sum()):
        return common
    shared = [
        var
        for var in training.domain.attributes
        if var.name in data.domain and type(data.domain[var.name]) is type(var)
    ][:MOST_COLUMNS]
    if not shared or not len(data):
        return 0
    ours, our_counts = np.unique(_keys(training, shared)[used], return_counts=True)
    theirs, their_counts = np.unique(_keys(data, shared), return_counts=True)
    _, here, there = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
    common = int(np.minimum(our_counts[here], their_counts[there]).sum())
    n, m = int(used.sum()), len(data)
    if common == n == m and len(ours) > 8:
        return common
    # A new row has a twin in a table about as often as that table's own rows have.
    our_twins, their_twins = (int(one[one > 1].sum()) for one in (our_counts, their_counts))
    if common <= 2 * min(m * (our_twins + 2) / n, n * (their_twins + 2) / m):
        return 0
    by_chance = min(m * our_twins / n, n * their_twins / m)
    return round((common - by_chance) / (1 - by_chance / min(n, m)))


def _keys(data: Table, variables: list[Variable]) -> np.ndarray:
    keys = np.zeros(len(data), np.uint64)
    for variable in variables:
        own = data.domain[variable.name]
        cells = np.asarray(data.get_column(own), float)
        if own.is_discrete:
            names = [zlib.crc32(value.encode(errors="replace")) for value in own.values]
            cells = np.array([*names, np.nan])[np.nan_to_num(cells, nan=-1).astype(int)]
        keys ^= np.where(np.isnan(cells), np.inf, cells + 0.0).view(np.uint64)
        keys ^= keys >> np.uint64(32)
        keys *= np.uint64(0x9E3779B97F4A7C15)
    return keys


def rows_of_same_groups(training: Table, data: Table, name: str) -> int:
    """How many rows have a value of that column, such as a patient, that the training rows have."""
    if name not in training.domain or name not in data.domain:
        return 0
    ours, theirs = (_group_names(table, name) for table in (training, data))
    known = set(ours) - {""}
    return sum(one in known for one in theirs)


def _group_names(data: Table, name: str) -> np.ndarray:
    variable, cells = data.domain[name], data.get_column(name)
    if variable.is_string:
        return np.array([cell if isinstance(cell, str) else "" for cell in cells], object)
    distinct, places = np.unique(np.asarray(cells, float), return_inverse=True)
    names = [
        ""
        if np.isnan(one)
        else variable.values[int(one)]
        if variable.is_discrete
        else number_text(one)
        for one in distinct
    ]
    return np.array(names, object)[places]
