"""Find equal rows, and tell copies from rows that are equal because the columns have few values."""

import math
import zlib

import numpy as np
import scipy.sparse as sp
from Orange.data import Table

from .._lists.rows import class_codes
from .row_numbers import row_numbers

BLOCK_CELLS = 1 << 16
#: Repeated rows are copies if there are so many times more of them than expected, and a few more.
UNEXPECTED, A_FEW = 8, 3
#: A table of fewer different rows, with no more values in any column, shows no copies.
FEW_ROWS, COARSE_VALUES = 30, 10
TWIN_COLUMNS = 24
#: The odds that two rows agree in a column count up to this: one odd pair must not decide.
MOST_ODDS = 4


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
        self.sets, self.first = np.empty(len(keys), np.int64), order[starts]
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
