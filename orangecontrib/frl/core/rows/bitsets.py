"""Antecedents as bit sets, stored the way the counting kernels read them; and samples of rows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..control import Monitor
from .layout import WORD, Layout, lay_out_groups, pack_bits

#: Conditions in an antecedent, at most. Shorter ones repeat their first condition.
MAX_LENGTH = 4
#: Empty antecedents fill the matrix up to a multiple of this, so that no vector loop has a tail.
VECTOR = 32
BLOCK_WORDS = 1 << 20


class BitSets(NamedTuple):
    #: words × antecedents: a kernel takes one word of rows and runs along all antecedents.
    by_word: np.ndarray
    #: conditions × words, and each antecedent's conditions: the rows of one antecedent.
    conditions: np.ndarray
    members: np.ndarray
    lengths: np.ndarray
    all_rows: np.ndarray
    shifts: np.ndarray
    positive_words: int
    #: An odd random number for each word, for fingerprints.
    salt: np.ndarray


def padded(members: np.ndarray) -> np.ndarray:
    """Antecedents of one length as rows of `MAX_LENGTH` conditions."""
    filler = np.repeat(members[:, :1], MAX_LENGTH - members.shape[1], axis=1)
    return np.hstack([members, filler]).astype(np.int32)


def lengths_of(members: np.ndarray) -> np.ndarray:
    return 1 + (members[:, 1:] != members[:, :1]).sum(axis=1, dtype=np.int64)


def build_bit_sets(
    layout: Layout, conditions: np.ndarray, members: np.ndarray, monitor: Monitor
) -> BitSets:
    sets = bare_bit_sets(layout, conditions, members)
    words, count = len(layout.shifts), len(members)
    by_word = aligned_zeros((words, count + -count % VECTOR), np.uint64)
    for block in _blocks(words, count):
        monitor.report()
        source = np.ascontiguousarray(conditions[:, block].T)
        bits = source.take(members[:, 0], axis=1)
        for position in range(1, sets.lengths.max(initial=1)):
            bits &= source.take(members[:, position], axis=1)
        by_word[block, :count] = bits
    return sets._replace(by_word=by_word)


def bare_bit_sets(layout: Layout, conditions: np.ndarray, members: np.ndarray) -> BitSets:
    """Without `by_word`, the large part: enough to follow a list, but not to count all at once."""
    return BitSets(
        np.zeros((0, 0), np.uint64),
        conditions,
        np.ascontiguousarray(members),
        lengths_of(members),
        layout.all_rows(),
        layout.shifts,
        layout.positive_words,
        _salt(len(layout.shifts)),
    )


def first_of_equals(conditions: np.ndarray, members: np.ndarray, monitor: Monitor) -> np.ndarray:
    """The indices of the antecedents that cover other rows than every earlier one."""
    words, longest = conditions.shape[1], lengths_of(members).max(initial=1)

    def rows(which: np.ndarray | slice) -> np.ndarray:
        monitor.report()
        return np.bitwise_and.reduce(conditions[members[which, :longest].T], axis=0)

    salt, keys = _salt(words), np.empty(len(members), np.uint64)
    for block in _blocks(len(members), words):
        bits = rows(block)
        keys[block] = (bits ^ (bits >> np.uint64(32))) @ salt
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    earliest = first[group]
    keep = earliest == np.arange(len(members))
    # An equal fingerprint only suggests equal rows.
    suspects = np.flatnonzero(~keep)
    for block in _blocks(len(suspects), words):
        which = suspects[block]
        keep[which] = (rows(which) != rows(earliest[which])).any(axis=1)
    return np.flatnonzero(keep)


def aligned_zeros(shape: tuple[int, int], dtype: type) -> np.ndarray:
    """A matrix of 8-byte items that starts on a cache line: no vector load straddles two."""
    size = shape[0] * shape[1]
    memory: np.ndarray = np.zeros(size + 8, dtype)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + size].reshape(shape)


def _salt(words: int) -> np.ndarray:
    return np.random.PCG64(0).random_raw(words) | np.uint64(1)


def _blocks(count: int, words_each: int) -> Iterator[slice]:
    step = max(1, BLOCK_WORDS // max(1, words_each))
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def spread(weights: np.ndarray, total: int) -> np.ndarray:
    """Whole numbers that sum to `total`, in proportion to `weights`.

    Each rounding error is carried on to the next, so any run of neighbours gets its true share.
    """
    sums = np.cumsum(weights.astype(float))
    return np.diff((sums / sums[-1] * total + 0.5).astype(np.int64), prepend=0)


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
