"""Count the positives and negatives that each antecedent covers within a set of rows."""

from typing import NamedTuple

import numpy as np

from ..jit import as_int, helper, inlined, kernel, popcount
from .bitsets import BitSets, aligned_zeros


class Tally(NamedTuple):
    """The counts of all antecedents within `rows`. It moves to other rows by their difference."""

    rows: np.ndarray
    positives: np.ndarray
    negatives: np.ndarray
    # Scratch: the words that differ, then those to count and the bits in them.
    changed: np.ndarray
    words: np.ndarray
    masks: np.ndarray


def new_tally(sets: BitSets) -> Tally:
    words, antecedents = sets.by_word.shape
    counts = aligned_zeros((2, antecedents), np.int64)
    return Tally(
        np.zeros(words, np.uint64),
        counts[0],
        counts[1],
        np.empty(words + 1, np.int64),
        np.empty(words + 1, np.int64),
        np.empty(words + 1, np.uint64),
    )


def recount(sets: BitSets, tally: Tally, rows: np.ndarray) -> int:
    """`move_tally` for Python. It goes through the kernel that mining has compiled already."""
    no_stem, no_counts = np.empty((1, 0), np.int32), np.empty((2, 1, 0), np.int64)
    within = sets._replace(all_rows=rows)
    return count_extensions(within, tally, no_stem, np.empty_like(rows), no_counts)


@helper
def move_tally(sets: BitSets, tally: Tally, rows: np.ndarray) -> int:
    """Make `tally` hold the counts within `rows`. Return how many words that took."""
    counted, first = 0, 0
    for end, counts in ((sets.positive_words, tally.positives), (len(rows), tally.negatives)):
        counted += _recount_class(sets, tally, rows, as_int(first), end, counts)
        first = end
    return counted


@helper
def _recount_class(
    sets: BitSets, tally: Tally, rows: np.ndarray, first: int, end: int, counts: np.ndarray
) -> int:
    changes = 0
    for word in range(first, end):
        tally.changed[changes] = word
        changes += rows[word] != tally.rows[word]
    if 3 * changes > 2 * (end - first):  # so much differs that starting afresh is quicker
        for antecedent in range(len(counts)):
            counts[antecedent] = 0
        changes = end - first
        for word in range(first, end):
            tally.rows[word] = 0
            tally.changed[word - first] = word
    counted = 0
    for sign in range(-1, 2, 2):
        new, old = (rows, tally.rows) if sign > 0 else (tally.rows, rows)
        active = 0
        for change in range(changes):
            word = tally.changed[change]
            tally.words[active] = word
            tally.masks[active] = new[word] & ~old[word]
            active += tally.masks[active] != 0
        _add_words(sets, tally, as_int(active), sign, counts)
        counted += active
    for change in range(changes):
        tally.rows[tally.changed[change]] = rows[tally.changed[change]]
    return counted


@inlined
def _add_words(sets: BitSets, tally: Tally, active: int, sign: int, counts: np.ndarray) -> None:
    """The hot loop. Four words at a time, so that a count is loaded and stored once for four."""
    words, masks, bits, shifts = tally.words, tally.masks, sets.by_word, sets.shifts
    flip = sign >> 1  # (x ^ flip) - flip is sign·x, without a multiplication
    for at in range(0, active - 3, 4):
        a, b, c, d = bits[words[at]], bits[words[at + 1]], bits[words[at + 2]], bits[words[at + 3]]
        mask_a, mask_b, mask_c, mask_d = masks[at], masks[at + 1], masks[at + 2], masks[at + 3]
        shift_a, shift_b = shifts[words[at]], shifts[words[at + 1]]
        shift_c, shift_d = shifts[words[at + 2]], shifts[words[at + 3]]
        for antecedent in range(len(counts)):
            total = (
                (popcount(a[antecedent] & mask_a) << shift_a)
                + (popcount(b[antecedent] & mask_b) << shift_b)
                + (popcount(c[antecedent] & mask_c) << shift_c)
                + (popcount(d[antecedent] & mask_d) << shift_d)
            )
            counts[antecedent] += (total ^ flip) - flip
    for at in range(active & ~3, active):
        a, mask_a, shift_a = bits[words[at]], masks[at], shifts[words[at]]
        for antecedent in range(len(counts)):
            counts[antecedent] += ((popcount(a[antecedent] & mask_a) << shift_a) ^ flip) - flip


def not_captured(sets: BitSets, antecedent: int, rows: np.ndarray) -> np.ndarray:
    """`remove_captured` for Python."""
    return rows & ~np.bitwise_and.reduce(sets.conditions[sets.members[antecedent]])


@helper
def remove_captured(sets: BitSets, antecedent: int, rows: np.ndarray, left: np.ndarray) -> None:
    """Set `left` to the `rows` that the antecedent does not cover. They must be two arrays."""
    members, conditions = sets.members[antecedent], sets.conditions
    a, b = conditions[members[0]], conditions[members[1]]
    if sets.lengths[antecedent] <= 2:
        for word in range(len(rows)):
            left[word] = rows[word] & ~(a[word] & b[word])
    else:
        c, d = conditions[members[2]], conditions[members[3]]
        for word in range(len(rows)):
            left[word] = rows[word] & ~(a[word] & b[word] & c[word] & d[word])


@inlined
def copy_rows(source: np.ndarray, target: np.ndarray) -> None:
    for word in range(len(source)):
        target[word] = source[word]


@helper
def weigh(rows: np.ndarray, within: np.ndarray, shifts: np.ndarray) -> int:
    """The weight of the rows that are in both sets."""
    total = 0
    for word in range(len(rows)):
        total += popcount(rows[word] & within[word]) << shifts[word]
    return total


@kernel
def weigh_classes(sets: BitSets, cells: np.ndarray, counts: np.ndarray) -> None:
    """For each set of rows in `cells`, the weight of its positives and of its negatives."""
    for cell in range(len(cells)):
        counts[cell, 0] = counts[cell, 1] = 0
        for word in range(cells.shape[1]):
            side = as_int(word >= sets.positive_words)
            counts[cell, side] += popcount(cells[cell, word]) << sets.shifts[word]


@inlined
def fingerprint(sets: BitSets, rows: np.ndarray) -> np.uint64:
    key = np.uint64(0)
    for word in range(len(rows)):
        key += (rows[word] ^ (rows[word] >> np.uint64(32))) * sets.salt[word]
    return key


@kernel
def count_extensions(
    singles: BitSets, tally: Tally, stems: np.ndarray, rows: np.ndarray, counts: np.ndarray
) -> int:
    """For each stem of conditions, count every single condition within the rows that it covers.

    Return how many words that took.
    """
    counted = 0
    for stem in range(len(stems)):
        copy_rows(singles.all_rows, rows)
        for position in range(stems.shape[1]):
            condition = singles.conditions[stems[stem, position]]
            for word in range(len(rows)):
                rows[word] &= condition[word]
        counted += move_tally(singles, tally, rows)
        for single in range(counts.shape[2]):
            counts[0, stem, single] = tally.positives[single]
            counts[1, stem, single] = tally.negatives[single]
    return counted
