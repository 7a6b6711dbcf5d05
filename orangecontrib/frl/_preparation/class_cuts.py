"""Cut points where the class changes, and around special codes such as -9 or 999."""

import math

import numpy as np

from ..core.rows.likelihood import surprise
from .cuts import Window
from .histogram import Histogram

#: The log likelihood that a cut must gain, beyond that of the number of places tried.
LEAST_GAIN = 3.0
#: A longer stretch is searched on a grid first.
GRID = 2048

MOST_CODES = 4
ROWS_OF_A_CODE = 5
#: Codes lie this many times further from the ordinary values than those do from each other.
APART = 5
ORDINARY_VALUES = 10


def class_windows(column: Histogram, count: int) -> list[Window]:
    """Up to `count` windows, found by splitting again the stretch that gains most."""
    below = np.zeros((2, len(column.values) + 1))
    np.cumsum(column.in_rows(), axis=1, out=below[:, 1:])
    stretches, windows = [_split(below, 0, len(column.values))], list[Window]()
    while len(windows) < count:
        gain, start, end, window = best = max(stretches)
        if gain <= 0:
            break
        windows.append(window)
        stretches.remove(best)
        stretches += [_split(below, start, window[1] + 1), _split(below, window[1] + 1, end)]
    return windows


def _split(below: np.ndarray, start: int, end: int) -> tuple[float, int, int, Window]:
    """The best cut among `values[start:end]`, after what it gains beyond chance."""
    if end - start < 2:
        return 0.0, start, end, (0, 0, 0)

    def left_over(gaps: np.ndarray) -> np.ndarray:
        at = below[:, gaps + 1]
        # Rounded, so that the last bit of a logarithm decides nothing.
        return (surprise(at - below[:, [start]]) + surprise(below[:, [end]] - at)).round(6)

    step = math.ceil((end - start) / GRID)
    gaps = np.arange(start, end - 1, step)
    if step > 1:
        near = gaps[left_over(gaps).argmin()]
        gaps = np.union1d(gaps, np.arange(max(start, near - step), min(end - 1, near + step)))
    left = left_over(gaps)
    best = int(left.argmin())
    gain = float(surprise(below[:, end] - below[:, start]) - left[best])
    # A sharp change keeps its very gap; a vague one may move for the sake of a rounder number.
    worse = np.flatnonzero(left > left[best] + 1 + 0.01 * min(gain, left[best]))
    first, last = worse[worse < best].max(initial=-1), worse[worse > best].min(initial=len(gaps))
    window = (int(gaps[first + 1]), int(gaps[best]), int(gaps[last - 1]))
    return gain - math.log(end - start) - LEAST_GAIN, start, end, window


def special_codes(column: Histogram) -> list[int]:
    """Where in `values` a few frequent whole numbers stand far from the rest, at either end."""
    values = column.values
    if len(values) < 2 * ORDINARY_VALUES:
        return []
    rows, found = column.in_rows().sum(axis=0), []
    inward = np.arange(MOST_CODES + ORDINARY_VALUES + 1)
    for places in (inward, len(values) - 1 - inward):
        if not np.isfinite(values[places]).all():
            continue
        steps = np.abs(np.diff(values[places]))
        for size in range(MOST_CODES, 0, -1):
            codes = places[:size]
            if (
                rows[codes].min() >= ROWS_OF_A_CODE
                and (values[codes] % 1 == 0).all()
                and steps[size - 1] > APART * np.median(steps[size : size + ORDINARY_VALUES])
                and steps[size - 1] > steps[size : size + ORDINARY_VALUES].max()
            ):
                found += codes.tolist()
                break
    return sorted(found)
