"""Regression trees on small codes, for the teacher's forest and boosting. This loads Numba.

scikit-learn's spend most of a small fit outside their trees, and change the process's thread
limits and warning filters while they run.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import as_int, kernel

#: The columns of a tree's `nodes`. A leaf has no child; the right child follows the left.
FEATURE, CUT, CHILD, START, END, DEPTH = range(6)


class Growth(NamedTuple):
    depth: int
    leaf_rows: int
    #: How many features that vary are tried at each split.
    features: int
    #: Added to each leaf's weight, which draws its value towards 0.
    ridge: float


class Tree(NamedTuple):
    nodes: np.ndarray
    values: np.ndarray

    def __call__(self, codes: np.ndarray) -> np.ndarray:
        """The value of each row's leaf."""
        found = np.empty(len(codes))
        _descend(self.nodes, self.values, codes, found)
        return found


def grow(
    codes: np.ndarray,
    sums: np.ndarray,
    weights: np.ndarray,
    growth: Growth,
    random: np.random.Generator,
) -> Tree:
    """A leaf's value is its `sums` over its `weights`. `codes` is rows × features."""
    rows = np.flatnonzero(weights)
    most = min(2 * (len(rows) // growth.leaf_rows) + 1, 2 ** (growth.depth + 1))
    nodes, values = np.zeros((most, 6), np.int64), np.empty(most)
    draws = random.integers(2**31, size=most * growth.features)
    histogram = np.zeros((np.iinfo(codes.dtype).max + 1, 3))
    features = np.arange(codes.shape[1])
    _grow(codes, sums, weights, growth, rows, features, draws, histogram, nodes, values)
    return Tree(nodes, values)


@kernel
def _grow(
    codes: np.ndarray,
    sums: np.ndarray,
    weights: np.ndarray,
    growth: Growth,
    rows: np.ndarray,
    features: np.ndarray,
    draws: np.ndarray,
    histogram: np.ndarray,
    nodes: np.ndarray,
    values: np.ndarray,
) -> None:
    nodes[0, END], at, count, drawn = len(rows), 0, 1, 0
    while at < count:
        node, total, weight = nodes[at], 0.0, growth.ridge
        start, end = node[START], node[END]
        for place in range(start, end):
            total, weight = total + sums[rows[place]], weight + weights[rows[place]]
        values[at], at = total / weight, at + 1
        best, tried, splits = total * total / weight + 1e-9, 0, False
        may_split = (node[DEPTH] < growth.depth) & (end - start >= 2 * growth.leaf_rows)
        for turn in range(len(features) * may_split):
            pick, drawn = turn + draws[drawn] % (len(features) - turn), (drawn + 1) % len(draws)
            features[turn], features[pick] = features[pick], features[turn]
            feature, top = features[turn], 0
            for place in range(start, end):
                row = rows[place]
                code = as_int(codes[row, feature])
                histogram[code, 0] += sums[row]
                histogram[code, 1] += weights[row]
                histogram[code, 2] += 1
                top = code if code > top else top
            tried += histogram[top, 2] < end - start
            left, left_weight, left_rows, below = 0.0, 0.0, 0.0, 0
            for code in range(top + 1):
                if histogram[code, 2] > 0:
                    gain = -math.inf
                    if growth.leaf_rows <= left_rows <= end - start - growth.leaf_rows:
                        gain = left * left / (left_weight + growth.ridge)
                        gain += (total - left) * (total - left) / (weight - left_weight)
                    if gain > best:
                        best, splits = gain, True
                        node[FEATURE], node[CUT] = feature, (below + code) // 2
                    left, left_weight = left + histogram[code, 0], left_weight + histogram[code, 1]
                    left_rows, below = left_rows + histogram[code, 2], code
                    histogram[code, 0] = histogram[code, 1] = histogram[code, 2] = 0
            if tried == growth.features:
                break
        if splits:
            middle = start
            for place in range(start, end):
                rows[place], rows[middle] = rows[middle], rows[place]
                middle += codes[rows[middle], node[FEATURE]] <= node[CUT]
            nodes[count, START], nodes[count, END] = start, middle
            nodes[count + 1, START], nodes[count + 1, END] = middle, end
            nodes[count, DEPTH] = nodes[count + 1, DEPTH] = node[DEPTH] + 1
            node[CHILD], count = count, count + 2


@kernel
def _descend(nodes: np.ndarray, values: np.ndarray, codes: np.ndarray, found: np.ndarray) -> None:
    for row in range(len(found)):
        at = as_int(0)
        while nodes[at, CHILD]:
            at = nodes[at, CHILD] + (codes[row, nodes[at, FEATURE]] > nodes[at, CUT])
        found[row] = values[at]
