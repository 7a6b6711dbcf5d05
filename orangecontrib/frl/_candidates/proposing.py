"""The conditions that Risk List and Checklist propose for themselves."""

import math
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from .._lists.conditions import Condition
from .._rows.training import SAMPLE_FOR_CUTS, TrainingSet
from ..core import tuning
from ..core.control import Monitor
from ..core.formulas import log_loss
from .binning import CODE, EQUAL, MISSING, UNEQUAL, Enough, Forms, in_order_of
from .mining import frequent_conditions, support_for
from .selection import Selection
from .value_sets import runs, steps_of, values_by_risk

#: Past either, only the columns that say most on their own are used.
MOST_USED_COLUMNS = 100
MOST_CONDITIONS = 4000
#: Of conditions that cover the same rows, those of these forms read best.
PLAINEST = [MISSING, CODE, EQUAL, UNEQUAL]


class Candidates(NamedTuple):
    #: The plainest first.
    conditions: list[Condition]
    #: Their columns, the most telling first; and how many others were screened out.
    columns: list[str]
    screened_columns: int
    selection: Selection
    #: For each category that has an order, its values in that order.
    steps: dict[str, tuple[str, ...]]
    #: Likewise by their risk, where they are too many for the teacher to learn one by one.
    by_risk: dict[str, tuple[str, ...]]


def sure_worth(training: TrainingSet) -> tuple[float, float]:
    """What a positive and a negative case add towards the 1 that makes a small group sure."""
    base_rate = training.totals[0] / sum(training.totals)
    gain = math.log(1 + tuning.SURE_RATE * (1 - base_rate) / base_rate)
    unit = max(tuning.SURE_GAIN, tuning.MIN_RULE_ROWS * gain)
    return round(gain / unit, 6), round(math.log(1 - tuning.SURE_RATE) / unit, 6)


def _enough(training: TrainingSet) -> Enough:
    support, sure = support_for(training, tuning.MIN_SUPPORT), sure_worth(training)
    return lambda p, q: support.met_by(p, q) | (sure[0] * p + sure[1] * q >= training.row_units)


def candidates(
    training: TrainingSet,
    directed: Container[str],
    kept: Sequence[str],
    together: bool,
    monitor: Monitor,
) -> Candidates:
    selection = Selection(training, together, monitor)
    names = [var.name for var in training.data.domain.attributes]
    best = list(dict.fromkeys([*map(names.index, kept), *selection.columns]))[:MOST_USED_COLUMNS]
    chosen_columns = [best[at] for at in in_order_of([names[at] for at in best])]
    forms = Forms(
        cuts=tuning.QUANTILE_CUTS,
        negations=True,
        class_cuts=tuning.CLASS_CUTS,
        value_groups=tuning.VALUE_SETS,
        known=True,
        copies_count=True,
        long_sets=True,
        sturdy=True,
        sampled=len(training.rows) > 4 * SAMPLE_FOR_CUTS,
    )
    binnings, tests = frequent_conditions(
        forms, training, chosen_columns, _enough(training), monitor
    )
    totals = np.array(training.totals)[:, None]
    covered = np.array([tests["positives"], tests["negatives"]])
    whole, inside, outside = (
        log_loss(part / training.row_units) for part in (totals, covered, totals - covered)
    )
    gains = (whole - inside - outside).round(6)
    ranked = list(dict.fromkeys(tests["column"][np.argsort(-gains, kind="stable")].tolist()))
    sizes = np.cumsum(np.bincount(tests["column"])[ranked])
    columns = ranked[: sizes.searchsorted(MOST_CONDITIONS, side="right")]
    chosen = tests[np.isin(tests["column"], columns)]
    plainness = np.select(
        [chosen["form"] == form for form in PLAINEST], range(len(PLAINEST)), len(PLAINEST)
    )
    chosen = chosen[np.argsort(plainness, kind="stable")]
    variables = [binnings[column].variable for column in columns]
    steps = {
        var.name: tuple(var.values) if var.name in directed else steps_of(training, var)
        for var in variables
        if var.is_discrete
    }
    steps = {name: order for name, order in steps.items() if order}
    found = (binnings[test["column"]].condition(test) for test in chosen)
    # In a column of steps, runs take the place of all sets.
    conditions = [one for one in found if one.variable not in steps or not _is_set(one)]
    return Candidates(
        conditions + [one for var in variables for one in runs(var, steps.get(var.name, ()))],
        [var.name for var in variables],
        len({*selection.columns} - {*best}) + len(ranked) - len(columns),
        selection,
        steps,
        {var.name: order for var in variables if (order := values_by_risk(training, var))},
    )


def _is_set(condition: Condition) -> bool:
    return condition.operator in ("≠", "in", "not in")
