"""Find equal rows, and tell copies from rows that are equal because the columns have few values."""

import math
import re
import zlib

import numpy as np
import scipy.sparse as sp
from Orange.data import Table

from .._lists.columns import class_codes

BLOCK_CELLS = 1 << 16
#: Repeated rows are copies if there are so many times more of them than expected, and a few more.
UNEXPECTED, A_FEW = 8, 3
#: A table of fewer different rows, with no more values in any column, shows no copies.
FEW_ROWS, COARSE_VALUES = 30, 10
#: Rows are compared in so many columns, and with so many others.
TWIN_COLUMNS, SAMPLED_ROWS = 24, 2000
#: A row is not expected again if independent columns would give it this seldom in such a table.
UNLIKELY_ROW = 0.05
#: The odds that two rows agree in a column count up to this: one odd pair must not decide.
MOST_ODDS = 4
IDENTIFIER = re.compile(
    r"(^|[^a-zA-Z])(?i:id|no|nr|index|key|row|serial|unnamed)($|[^a-zA-Z])|[a-z]I[dD]$"
)
#: Among so many pairs of rows that would tie by chance, a measurement would have had a tie.
EXPECTED_TIES = 7
#: Fewer cells show too little, and more columns without a tie are measurements.
FEWEST_CELLS, MOST_ROW_NUMBERS = 20, 10
#: A look at so many rows clears most columns, which spares a large table the sorting.
GLANCES = (FEWEST_CELLS, 1000)


class EqualRows:
    """Sets of rows with the same features and class, in an order that owes nothing to the rows'."""

    def __init__(self, data: Table, rows: np.ndarray) -> None:
        self._matrix = data.X.tocsr() if sp.issparse(data.X) else data.X
        names = [var.name.encode(errors="replace") for var in data.domain.attributes]
        self._salts = _mixed(np.array([*map(zlib.crc32, names)], np.uint64) + 1) | np.uint64(1)
        self._salts[row_numbers(data, rows)] = 0  # copies may have been numbered afterwards
        features = self._fingerprints()[rows]
        classes = class_codes(data)[rows] if data.domain.class_var else np.zeros(len(rows))
        keys = features + _mixed(_bits(classes))
        order = np.argsort(keys)
        starts = np.append(True, np.diff(keys[order]) != 0)[: len(keys)]
        #: For each of `rows` its set; and for each set, its place in `rows` for one of them.
        self.sets, self.first = np.empty(len(keys), np.int32), order[starts]
        self.sets[order] = np.cumsum(starts) - 1
        self._rows, self._features = rows[self.first], features[self.first]

    def _fingerprints(self) -> np.ndarray:
        """A sum over the cells, so that a column can be taken out of it again."""
        matrix = self._matrix
        if sp.issparse(matrix):
            sums = np.cumsum(_bits(matrix.data) * self._salts[matrix.indices], dtype=np.uint64)
            return np.diff(np.append(np.uint64(0), sums)[matrix.indptr])
        keys, step = np.empty(len(matrix), np.uint64), 1 + BLOCK_CELLS // (1 + matrix.shape[1])
        for start in range(0, len(matrix), step):
            keys[start : start + step] = _bits(matrix[start : start + step]) @ self._salts
        return keys

    def share_with_twins(self, weights: np.ndarray) -> float:
        """Of the weight: the share whose features also occur with another class."""
        _, places, counts = np.unique(self._features, return_inverse=True, return_counts=True)
        return float(weights @ (counts[places] > 1)[self.sets] / weights.sum())

    def are_unlikely(self, sets: np.ndarray) -> np.ndarray:
        """For a few sets, whether chance would hardly give their row again.

        A gap, a zero or a column's lowest value counts for nothing, since a default row has those.
        """
        own, sample = (self._matrix[one] for one in (self._rows[sets], self._rows[:SAMPLED_ROWS]))
        columns = np.flatnonzero(self._salts)[:TWIN_COLUMNS]
        own, sample = (one[:, columns] for one in (own, sample))
        own, sample = (one.toarray() if sp.issparse(one) else one for one in (own, sample))
        shares = np.maximum((sample[None] == own[:, None]).mean(axis=1), 1 / len(sample))
        is_default = (np.nan_to_num(own) == 0) | (own <= np.fmin.reduce(sample, axis=0))
        chance = np.where(is_default, 1, shares).prod(axis=1)
        return chance * len(self._rows) < UNLIKELY_ROW

    def are_copies(self, side: np.ndarray, repeated: np.ndarray) -> bool:
        """Whether more of the sets of one `side` are `repeated` than its near twins explain.

        Where rows are equal by chance, others differ in just one column, or just in their class.
        Copies have no such twins.
        """
        count = np.count_nonzero(side & repeated)
        if count <= A_FEW:
            return False
        sample = slice(int(50 * math.sqrt(len(side))))
        own, keys = side[sample], self._features[sample]
        columns = np.argsort(self._salts)[np.sum(self._salts == 0) :][:TWIN_COLUMNS]
        cells = self._matrix[self._rows[sample]][:, columns]
        bits = _bits(cells.toarray() if sp.issparse(cells) else cells)
        values = max((len(np.unique(column)) for column in bits.T), default=0)
        if own.sum() < 2 or (len(side) < FEW_ROWS and values <= COARSE_VALUES):
            return False
        across = np.isin(keys[own], keys[~own]).sum()
        expected = [across * min(own.sum() / max((~own).sum(), 1), MOST_ODDS) / 2]
        for column, salt in zip(bits[own].T, self._salts[columns], strict=True):
            agree = (2 * _pairs(column) + len(column)) / len(column) ** 2
            odds = agree / max(1 - agree, 1 / MOST_ODDS)
            expected.append(_pairs(keys[own] - column * salt) * odds)
        return bool(count > UNEXPECTED * max(expected) * (len(side) / len(own)) ** 2 + A_FEW)


def _pairs(keys: np.ndarray) -> int:
    sizes = np.unique(keys, return_counts=True)[1]
    return int(sizes @ (sizes - 1)) // 2


def _bits(cells: np.ndarray) -> np.ndarray:
    """0 for 0. A whole number's bits all lie high, so they are folded down."""
    bits = np.ascontiguousarray(cells, float).view(np.uint64)
    return bits ^ (bits >> np.uint64(41))


def _mixed(keys: np.ndarray) -> np.ndarray:
    for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        keys = (keys ^ (keys >> np.uint64(30))) * np.uint64(factor)
    return keys ^ (keys >> np.uint64(31))


def row_numbers(data: Table, rows: np.ndarray) -> list[int]:
    """Their places among the features."""
    if len(rows) < FEWEST_CELLS:
        return []
    matrix = data.X.tocsr() if sp.issparse(data.X) else data.X

    def ordered(part: np.ndarray, columns: np.ndarray) -> np.ndarray:
        cells = matrix[np.ix_(part, columns)]
        return np.sort(cells.toarray() if sp.issparse(cells) else cells, axis=0)

    places = np.arange(matrix.shape[1])
    for count in GLANCES:
        places = places[_are_whole_and_distinct(ordered(rows[:count], places))]
    if len(places) > MOST_ROW_NUMBERS:
        return []
    columns = ordered(rows, places)
    return [
        int(at)
        for at, cells in zip(places, columns.T, strict=True)
        if _are_whole_and_distinct(cells) and number_rows(data.domain[int(at)].name, cells)
    ]


def _are_whole_and_distinct(ordered: np.ndarray) -> np.ndarray:
    is_whole = np.isfinite(ordered) & (ordered == np.rint(ordered))
    return is_whole.all(axis=0) & (ordered[1:] > ordered[:-1]).all(axis=0)


def number_rows(name: str, values: np.ndarray) -> bool:
    """Of whole numbers without a tie: named like an identifier, or too dense to be measured."""
    steps = np.diff(values)
    is_grid, usual = steps.min() == steps.max() > 1, float(np.median(steps))
    is_dense = len(values) / (3 * usual) >= EXPECTED_TIES or usual <= 2
    return bool(IDENTIFIER.search(name) or (is_dense and not is_grid))
