"""The paper's miner: FP-growth, through mlxtend."""

import warnings
from collections.abc import Callable

import numpy as np

from .conjunctions import Conjunctions, Support, concatenate
from .control import Monitor
from .rows.bitsets import build_bit_sets, padded
from .rows.counting import new_tally, recount
from .rows.layout import Layout

RECOUNT_WORDS = 1 << 24


def _import_fpgrowth() -> Callable:
    try:
        with warnings.catch_warnings():  # mlxtend changes the process's warning filters
            from mlxtend.frequent_patterns import fpgrowth
    except ImportError as error:
        raise ImportError(
            "FP-growth needs the package mlxtend. Install it, "
            "or use the default method, bitset, which finds the same antecedents."
        ) from error
    return fpgrowth


def extend_by_fpgrowth(
    layout: Layout, conditions: np.ndarray, stems: np.ndarray, support: Support, monitor: Monitor
) -> Conjunctions:
    """The `Extender` that asks FP-growth for itemsets, then checks them on whole counts."""
    length, known = stems.shape[1] + 1, set(map(tuple, stems.tolist()))
    itemsets = _itemsets(layout, conditions, length, support, monitor)
    proposed = sorted(itemset for itemset in itemsets if itemset[:-1] in known)
    members = np.array(proposed, np.int32).reshape(-1, length)
    parts = []
    for some in np.array_split(members, 1 + len(members) * conditions.shape[1] // RECOUNT_WORDS):
        sets = build_bit_sets(layout, conditions, padded(some), monitor)
        tally = new_tally(sets)
        recount(sets, tally, sets.all_rows)
        parts.append(Conjunctions(some, tally.positives[: len(some)], tally.negatives[: len(some)]))
    found = concatenate(parts)
    return found.take(support.met_by(found.positives, found.negatives))


def _itemsets(
    layout: Layout, conditions: np.ndarray, length: int, support: Support, monitor: Monitor
) -> set[tuple[int, ...]]:
    """mlxtend knows no weights, so it mines the bits of each class and weight apart.

    Nothing is lost: a weighted share is a mean of the shares in those parts, and so one of them is
    at least as large.
    """
    import pandas as pd

    fpgrowth = _import_fpgrowth()
    positive = np.arange(len(layout.shifts)) < layout.positive_words
    itemsets: set[tuple[int, ...]] = set()
    for side, share in (
        (positive, support.positives / layout.positives.sum()),
        (~positive, support.negatives / layout.negatives.sum()),
    ):
        for shift in np.unique(layout.shifts[side]):
            monitor.report()
            words = side & (layout.shifts == shift)
            real = _unpack(layout.all_rows()[None, words])[0]
            frame = pd.DataFrame(_unpack(conditions[:, words]).T[real])
            # Ask for a little less: rounding can lose an itemset with exactly the least support.
            found = fpgrowth(frame, min_support=share * (1 - 1e-9), max_len=length)["itemsets"]
            itemsets.update(tuple(sorted(items)) for items in found if len(items) == length)
    return itemsets


def _unpack(words: np.ndarray) -> np.ndarray:
    as_bytes = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(as_bytes, axis=1, bitorder="little").view(bool)
