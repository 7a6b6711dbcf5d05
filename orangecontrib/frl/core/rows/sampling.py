"""Samples that depend on the groups alone, and so on no order of rows."""

import numpy as np

from .bitsets import aligned_zeros
from .layout import WORD, Layout, lay_out_groups, pack_bits


def spread(weights: np.ndarray, total: int) -> np.ndarray:
    """Whole numbers that sum to `total`, in proportion to `weights`.

    Each rounding error is carried on to the next, so any run of neighbours gets its true share.
    """
    sums = np.cumsum(weights, dtype=float)
    return np.diff(np.floor(sums / sums[-1] * total + 0.5).astype(np.int64), prepend=0)


def thinned(layout: Layout, most: int) -> Layout:
    """The layout with at most `most` rows of each class. Each class has a scale of its own."""
    sides = [
        spread(side, most) if side.sum() > most else side
        for side in (layout.positives, layout.negatives)
    ]
    return lay_out_groups(layout.examples, sides)


def bits_of_sample(layout: Layout, bits: np.ndarray, sample: Layout) -> np.ndarray:
    """Bit sets of `layout`, laid out anew for a sample of its groups."""
    places = np.zeros(len(layout.examples) + 1, np.int64)
    places[layout.groups] = np.arange(len(layout.groups))
    words, offsets = np.divmod(places[sample.groups], WORD)
    masks, real = np.uint64(1) << offsets.astype(np.uint64), sample.all_rows()
    taken = aligned_zeros((len(bits), len(real)), np.uint64)
    for source, target in zip(bits, taken, strict=True):
        target[:] = pack_bits(source[words] & masks != 0) & real
    return taken
