"""Turn floats into whole numbers, so that counts are exact and independent of the row order."""

import math
from fractions import Fraction

import numpy as np

#: Counts stay below this, where a float64 still holds every whole number.
MAX_TOTAL = 2**52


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
