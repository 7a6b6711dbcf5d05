"""Choose where a numeric or date column is cut: near its quantiles, and where the class changes."""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import chain, islice

import numpy as np

from .._lists.conditions import EPOCH, moment
from .._rows.training import Histogram
from ..core.formulas import log_loss

#: The first, the best and the last gap between neighbouring values where a cut may fall.
Window = tuple[int, int, int]

#: A cut may move this share of a bin's rows to either side for the sake of a rounder number.
LEEWAY = 0.25
MONTH_STEPS = (1200, 120, 60, 12, 6, 3, 1)
SECOND_STEPS = (86400, 6 * 3600, 3600, 900, 300, 60, 1)
MOST_TRIES = 12
LARGEST = float(np.finfo(float).max)
#: The log likelihood that a cut must gain, beyond that of the number of places tried.
LEAST_GAIN = 3.0
#: A longer stretch is searched on a grid first.
GRID = 2048

MOST_CODES = 4
ROWS_OF_A_CODE = 5
#: Codes lie this many times further from the ordinary values than those do from each other.
APART = 5
ORDINARY_VALUES = 10


def cut_points(column: Histogram, count: int, is_time: bool, sturdy: bool = False) -> list[float]:
    """At most `count` cuts that share out the weight evenly. Each has values on both sides."""
    if len(column.values) < 2:
        return []
    # Shares, not sums, so that repeating every row changes nothing.
    totals = np.cumsum(column.counts[0] + column.counts[1])
    return round_cuts(column.values, _windows(totals[:-1] / totals[-1], count), is_time, sturdy)


def round_cuts(
    values: np.ndarray, windows: Iterable[Window], is_time: bool, sturdy: bool = False
) -> list[float]:
    """The roundest number in each window, in rising order.

    Where it can, a `sturdy` one parts the values alike once they are stored in 32 bits.
    """
    cuts = set()
    for first, middle, last in windows:
        low, high = _finite(float(values[first]), float(values[last + 1]))
        ideal = min(max(float(values[middle]) / 2 + float(values[middle + 1]) / 2, low), high)
        if low < high and is_time:
            cuts.add(_roundest_moment(low, high, ideal))
        elif low < high:
            roundest = next(numbers := _round_numbers(low, high, ideal))
            tried = chain([roundest], islice(numbers, MOST_TRIES)) if sturdy else ()
            cuts.add(next((cut for cut in tried if _survives(values, cut)), roundest))
    return sorted(cuts)


def _survives(values: np.ndarray, cut: float) -> bool:
    """0.7 does not if it is a value, which 32 bits store as 0.69999999."""
    above = int(values.searchsorted(cut))
    with np.errstate(over="ignore"):
        low, stored, high = np.array([values[above - 1], cut, values[above]], np.float32).tolist()
    return bool(low < min(cut, stored) and high >= cut)


def _windows(shares: np.ndarray, count: int) -> list[Window]:
    """A window around each quantile.

    `shares` is the weight below each gap. What is above one cut is shared evenly among the bins
    left, so a value that fills half a column does not use up half the cuts.
    """
    if len(shares) <= count:
        return [(gap, gap, gap) for gap in range(len(shares))]
    windows, start, below = [], 0, 0.0
    # The same care for a heavy value at the top: the bins share only what lies under it.
    heavy_top = count > 1 and 1 - shares[-1] > 1 / (count + 1)
    top, bins = (float(shares[-1]), count) if heavy_top else (1.0, count + 1)
    for remaining in range(bins, bins - count, -1):
        if start == len(shares):
            break
        size = (top - below) / remaining
        goal = below + size
        first, middle, end = shares.searchsorted([goal - LEEWAY * size, goal, goal + LEEWAY * size])
        if middle == len(shares) or (middle and goal - shares[middle - 1] < shares[middle] - goal):
            middle -= 1
        middle = max(middle, start)
        window = (int(min(max(first, start), middle)), int(middle), int(max(end - 1, middle)))
        windows.append(window)
        start, below = window[2] + 1, float(shares[middle])
    return windows


def _finite(low: float, high: float) -> tuple[float, float]:
    """Bring an infinite end of a gap in to a finite number."""
    if low == -math.inf:
        high = min(high, 0.0) if high == math.inf else high
        low = max(math.nextafter(high, -math.inf) - abs(high), -LARGEST)
    if high == math.inf:
        high = min(low + max(abs(low), 1.0), LARGEST)
    return low, high


def _round_numbers(low: float, high: float, ideal: float) -> Iterator[float]:
    """Numbers above `low` and at most `high`: fewest digits first, then nearest to `ideal`."""
    if low < 0 <= high:
        yield 0.0
    magnitude = math.floor(math.log10(max(abs(low), abs(high))))
    for exponent in range(magnitude, max(magnitude - 16, -308), -1):
        for step in (5, 1):
            nearest = round(ideal / 10.0**exponent / step)
            for multiple in (nearest, nearest + 1, nearest - 1):
                cut = float(f"{multiple * step}e{exponent}")
                if low < cut <= high:
                    yield cut
    yield high


def _roundest_moment(low: float, high: float, ideal: float) -> float:
    """Likewise for seconds since 1970: a new year before a month, a day, an hour, a second."""
    candidates = []
    when = moment(float(math.floor(ideal)))
    if when is not None:
        month = 12 * when.year + when.month - 1
        for step in MONTH_STEPS:
            starts = [divmod(month - month % step + later, 12) for later in (0, step)]
            dates = [datetime(year, index + 1, 1) for year, index in starts if 1 <= year <= 9999]
            candidates.append([(date - EPOCH).total_seconds() for date in dates])
        for step in SECOND_STEPS:
            candidates.append([ideal // step * step + later for later in (0, step)])
    for pair in candidates:
        inside = [cut for cut in pair if low < cut <= high]
        if inside:
            return min(inside, key=lambda cut: abs(cut - ideal))
    return next(_round_numbers(low, high, ideal))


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
        return (log_loss(at - below[:, [start]]) + log_loss(below[:, [end]] - at)).round(6)

    step = math.ceil((end - start) / GRID)
    gaps = np.arange(start, end - 1, step)
    if step > 1:
        near = gaps[left_over(gaps).argmin()]
        gaps = np.union1d(gaps, np.arange(max(start, near - step), min(end - 1, near + step)))
    left = left_over(gaps)
    best = int(left.argmin())
    gain = float(log_loss(below[:, end] - below[:, start]) - left[best])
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
