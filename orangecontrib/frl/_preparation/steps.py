"""Categories whose values are steps, such as stages or age bands, and the runs of those steps."""

import re
from collections.abc import Sequence

import numpy as np
from Orange.data import Variable
from scipy.optimize import isotonic_regression
from scipy.special import chdtrc

from .._lists.conditions import Condition, on_values
from ..core.rows.likelihood import surprise
from .histogram import histogram
from .training import TrainingSet

#: More numbered values than this are codes, as of shops.
MOST_STEPS = 20
#: The rows agree with the steps if chance explains what departs from them, but not their trend.
SIGNIFICANT = 0.01
STEP = re.compile(r"(?P<sign>[<>≤≥]?)=?\s*(?P<stem>\D*?)(?P<number>(?<!\w)-?\d+(\.\d+)?|\d+).*")
THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}\b)")
ROMAN = re.compile(r"(?P<stem>(.*\s)?)(?P<numeral>I{1,3}|IV|VI{0,3}|IX)[A-Ca-c]?")
NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]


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
    rows, free, flat = counts.sum(axis=0), surprise(counts).sum(), surprise(counts.sum(axis=1))
    for rising in (True, False):
        pools = isotonic_regression(counts[0] / rows, weights=rows, increasing=rising).blocks[:-1]
        steady = surprise(np.add.reduceat(counts, pools, axis=1)).sum()
        departs = chdtrc(max(len(rows) - len(pools), 1), 2 * max(steady - free, 0)) < SIGNIFICANT
        if chdtrc(1, 2 * max(flat - steady, 0)) < SIGNIFICANT and not departs:
            return steps
    return ()


def in_order(values: Sequence[str]) -> tuple[str, ...]:
    """Those that are one stem with a number. One or two others, such as "unknown", may be left."""
    if not 3 <= len(values) <= MOST_STEPS:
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
