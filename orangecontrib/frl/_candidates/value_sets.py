"""Choose sets of a category's values: those alike in risk, and runs of steps such as stages."""

import re
from collections.abc import Sequence

import numpy as np
from Orange.data import Variable
from scipy.optimize import isotonic_regression
from scipy.special import chdtrc

from .._lists.conditions import Condition, on_values
from .._rows.training import TrainingSet, histogram
from ..core import tuning
from ..core.formulas import log_loss

LONGEST, LONG_SETS = 200, 12
ROWS_OF_A_VALUE = 5
MANY_VALUES = 16
#: Rows at the base rate that each value gets before they are sorted by proportion.
ROWS_AT_BASE_RATE = 10
#: Values of a column that might differ this much by chance would only be sorted by their luck.
CHANCE = 0.01

#: Positions of values, and whether the set is of all values but those.
Group = tuple[tuple[int, ...], bool]
#: The rows agree with the steps if chance explains what departs from them, but not their trend.
SIGNIFICANT = 0.01
STEP = re.compile(r"(?P<sign>[<>≤≥]?)=?\s*(?P<stem>\D*?)(?P<number>(?<!\w)-?\d+(\.\d+)?|\d+).*")
THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}\b)")
ROMAN = re.compile(r"(?P<stem>(.*\s)?)(?P<numeral>I{1,3}|IV|VI{0,3}|IX)[A-Ca-c]?")
NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]


def value_groups(counts: np.ndarray, long: bool = False) -> list[Group]:
    """Runs of values in the order of their risk. `counts` is 2 × values, in rows."""
    order, risky = _by_risk(counts)
    sizes = range(2, min(tuning.MAX_SET_VALUES + 1, len(order)))
    runs = [order[:size] for size in sizes]
    if risky > MANY_VALUES and long:
        runs += [order[:size] for size in _long_sizes(counts[:, order], LONG_SETS)]
    elif risky > tuning.MAX_SET_VALUES:
        starts = range(1, min(risky, 3 * tuning.MAX_SET_VALUES))
        runs += [order[at : at + size] for at in starts for size in sizes if at + size <= risky]
    if long and len(order) > tuning.MAX_SET_VALUES + 1 and risky <= MANY_VALUES:
        # Values that the rows cannot tell apart belong in one rule, however many they are.
        runs += [order[:size] for size in _long_sizes(counts[:, order], 0)]
    safest = [order[-size:] for size in sizes if size < len(order) - size]
    groups = [(tuple(sorted(run)), False) for run in runs]
    return sorted(groups + [(tuple(sorted(run)), True) for run in safest], key=lambda g: len(g[0]))


def values_by_risk(training: TrainingSet, variable: Variable) -> tuple[str, ...]:
    """Of a category with many values that differ beyond chance, the common ones, riskiest first."""
    if len(getattr(variable, "values", ())) <= MANY_VALUES:
        return ()
    found = histogram(training, training.cells(training.data.domain.index(variable)))
    names = [variable.values[int(value)] for value in found.values]
    by_name = sorted(range(len(names)), key=names.__getitem__)
    order = _by_risk(found.counts[:, by_name] / found.row_units)[0]
    return tuple(names[by_name[at]] for at in order) if len(order) > MANY_VALUES else ()


def _by_risk(counts: np.ndarray) -> tuple[list[int], int]:
    """The common values, unless they differ by chance; and how many are above the base rate."""
    common = np.flatnonzero(counts.sum(axis=0) >= ROWS_OF_A_VALUE)
    positives, negatives = counts = counts[:, common]
    gain = log_loss(counts.sum(axis=1)) - log_loss(counts).sum()
    if len(common) < 3 or chdtrc(len(common) - 1, 2 * max(gain, 0)) > CHANCE:
        return [], 0
    base_rate = positives.sum() / counts.sum()
    risk = (positives + ROWS_AT_BASE_RATE * base_rate) / (positives + negatives + ROWS_AT_BASE_RATE)
    return common[np.argsort(-risk, kind="stable")].tolist(), int((risk > base_rate).sum())


def _long_sizes(counts: np.ndarray, more: int) -> list[int]:
    """The best place to part the values, which are in the order of their risk, and `more`."""
    above = np.cumsum(counts, axis=1)[:, :-1][:, :LONGEST]
    left = log_loss(above) + log_loss(counts.sum(axis=1, keepdims=True) - above)
    spaced = np.geomspace(
        tuning.MAX_SET_VALUES + 1, max(above.shape[1], tuning.MAX_SET_VALUES + 1), more
    )
    sizes = {int(left.round(6).argmin()) + 1, *np.rint(spaced).astype(int).tolist()}
    return sorted(size for size in sizes if tuning.MAX_SET_VALUES < size <= above.shape[1])


def steps_of(training: TrainingSet, variable: Variable) -> tuple[str, ...]:
    """The values in their order, if they read as steps and the risk moves one way along them."""
    steps = in_order(variable.values) if variable.is_discrete else ()
    if not steps:
        return ()
    found = histogram(training, training.cells(training.data.domain.index(variable)))
    places = {variable.values[int(value)]: at for at, value in enumerate(found.values)}
    counts = found.counts[:, [places[step] for step in steps if step in places]] / found.row_units
    if counts.shape[1] < 3:
        return ()
    rows, free, flat = counts.sum(axis=0), log_loss(counts).sum(), log_loss(counts.sum(axis=1))
    for rising in (True, False):
        pools = isotonic_regression(counts[0] / rows, weights=rows, increasing=rising).blocks[:-1]
        steady = log_loss(np.add.reduceat(counts, pools, axis=1)).sum()
        departs = chdtrc(max(len(rows) - len(pools), 1), 2 * max(steady - free, 0)) < SIGNIFICANT
        if chdtrc(1, 2 * max(flat - steady, 0)) < SIGNIFICANT and not departs:
            return steps
    return ()


def in_order(values: Sequence[str]) -> tuple[str, ...]:
    """Those that are one stem with a number. One or two others, such as "unknown", may be left."""
    if not 3 <= len(values) <= tuning.MAX_STEPS:
        return ()
    places = {value: place for value in values if (place := _place(value))}
    stems = {place[0] for place in places.values()}
    if len(stems) != 1 or len(places) < max(3, len(values) - 2):
        return ()
    return tuple(sorted(places, key=lambda value: (places[value], value)))


def _place(value: str) -> tuple[str, float, int] | None:
    """Its stem, its number, and whether it lies below or above that."""
    if found := STEP.fullmatch(THOUSANDS.sub("", value)):
        stem = found["stem"].strip().casefold()
        is_below = found["sign"] in ("<", "≤") or stem in ("under", "below", "up to")
        is_above = found["sign"] in (">", "≥") or stem in ("over", "above")
        return "" if is_below or is_above else stem, float(found["number"]), is_above - is_below
    if found := ROMAN.fullmatch(value):
        return found["stem"].strip().casefold(), NUMERALS.index(found["numeral"]), 0
    return None


def runs(variable: Variable, steps: Sequence[str]) -> list[Condition]:
    """All steps from one on, and all before it: a category's cuts. Each names the fewer values."""
    is_whole = len(steps) == len(getattr(variable, "values", ()))
    return [
        on_values(variable, others, True)
        if is_whole and len(others) < len(run)
        else on_values(variable, run)
        for at in range(1, len(steps))
        for run, others in ((steps[at:], steps[:at]), (steps[:at], steps[at:]))
    ]
