"""Give the training rows their places in a bit set.

Rows that no condition tells apart are merged into a group. A group's positive weight is split into
powers of two, and it gets one bit for each; its negative weight likewise. All bits of a word then
have one class and one weight, so a weighted count is a population count and a shift.

The layout depends on the groups alone. Shuffled rows, or three copies in place of a weight of 3,
give the same bits, the same work, and so the same list.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

WORD = 64
#: Counts stay below this, where a float64 still holds every whole number.
MAX_TOTAL = 2**52


class Layout(NamedTuple):
    #: For each group, one of its rows in the table.
    examples: np.ndarray
    #: For each group, the weight of its positives and of its negatives, in multiples of `unit`.
    positives: np.ndarray
    negatives: np.ndarray
    unit: int
    #: For each bit, its group; -1 where it only fills up a word.
    groups: np.ndarray
    #: For each word, log₂ of the weight of its bits.
    shifts: np.ndarray
    #: The words of the positives come first.
    positive_words: int

    def pack(self, member: np.ndarray) -> np.ndarray:
        """The bit set of the groups for which `member` is true."""
        return pack_bits(np.append(member, False)[self.groups])

    @property
    def totals(self) -> tuple[int, int]:
        return int(self.positives.sum()), int(self.negatives.sum())

    def all_rows(self) -> np.ndarray:
        return pack_bits(self.groups >= 0)


def lay_out(codes: np.ndarray, positive: np.ndarray, weights: np.ndarray) -> Layout:
    """Lay out rows with whole `weights`, merging those whose `codes` (rows × columns) are equal.

    Groups are sorted by their codes. With the most telling columns first, the rows of a good rule
    lie in few words.
    """
    examples, group = _merge_equal_rows(codes)
    return lay_out_groups(
        examples, [np.bincount(group, weights * side) for side in (positive, ~positive)]
    )


def _merge_equal_rows(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One row of each group, and each row's group. Whole-number keys sort far quicker than rows."""
    keys, span = np.zeros(len(codes), np.int64), 1
    for column in codes.T:
        size = int(column.max()) + 1
        if span * size >= 2**63:
            distinct, keys = np.unique(keys, return_inverse=True)
            span = len(distinct)
            if span == len(codes):
                break
        keys *= size
        keys += column
        span *= size
    distinct, group = np.unique(keys, return_inverse=True)
    examples = np.empty(len(distinct), np.int64)
    examples[group] = np.arange(len(codes))
    return examples, group


def lay_out_groups(examples: np.ndarray, weights: Sequence[np.ndarray]) -> Layout:
    """Lay out groups as they come, given the weight of their positives and of their negatives."""
    totals = np.array(weights, dtype=np.int64)
    unit = int(np.gcd.reduce(totals, axis=None))
    totals //= unit
    positive_groups, positive_shifts = _split_into_powers(totals[0])
    negative_groups, negative_shifts = _split_into_powers(totals[1])
    return Layout(
        examples,
        totals[0],
        totals[1],
        unit,
        np.concatenate([positive_groups, negative_groups]),
        np.concatenate([positive_shifts, negative_shifts]),
        len(positive_shifts),
    )


def _split_into_powers(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    groups, shifts = [], []
    for shift in range(int(weights.max()).bit_length()):
        members = np.flatnonzero((weights >> shift) & 1).astype(np.int32)
        groups.append(np.pad(members, (0, -len(members) % WORD), constant_values=-1))
        shifts.append(np.full(len(groups[-1]) // WORD, shift, dtype=np.int64))
    return np.concatenate(groups), np.concatenate(shifts)


def pack_bits(bits: np.ndarray) -> np.ndarray:
    return np.packbits(bits, bitorder="little").view(np.uint64)


def simplest_fraction(value: float) -> Fraction:
    """The fraction that `value` stands for: 7/100 for 0.07, and 1/3 for 1 / 3."""
    exact = Fraction(value)
    for digits in range(19):
        fraction = exact.limit_denominator(10**digits)
        if float(fraction) == value:
            break
    return fraction


def whole_weights(weights: np.ndarray) -> tuple[np.ndarray, Fraction]:
    """Positive weights as whole multiples of one unit, and that unit.

    Whole numbers, decimals and simple fractions are exact. Other weights are rounded to about
    2⁻⁵¹ of their total.
    """
    values, position, repeats = np.unique(weights, return_inverse=True, return_counts=True)
    total = math.fsum(values * repeats)
    scale = _common_denominator(values, MAX_TOTAL / total)
    if scale is not None:
        unit, units = Fraction(1, scale), np.rint(values * scale)
    else:
        exponent = 51 - math.frexp(total)[1]
        unit, units = Fraction(2) ** -exponent, np.rint(np.ldexp(values, exponent))
    whole = np.maximum(units, 1).astype(np.int64)
    divisor = int(np.gcd.reduce(whole))
    return (whole // divisor)[position], unit * divisor


def _common_denominator(values: np.ndarray, largest: float) -> int | None:
    scale = 1
    while scale <= min(largest, MAX_TOTAL):
        inexact = values[np.rint(values * scale) / scale != values]
        if not len(inexact):
            return scale
        wider = math.lcm(scale, simplest_fraction(float(inexact[0])).denominator)
        if wider == scale:
            break
        scale = wider
    return None
