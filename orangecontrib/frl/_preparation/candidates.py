"""The conditions that a risk list proposes for itself."""

import math
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from .._lists.conditions import Condition
from ..core.control import Monitor
from ..core.rows.likelihood import surprise
from .binning import CODE, EQUAL, MISSING, UNEQUAL, Enough, Forms
from .catalogue import frequent_conditions, support_for
from .screening import screen
from .steps import runs, steps_of
from .training import TrainingSet
from .value_groups import values_by_risk

FORMS = Forms(
    cuts=16,
    negations=True,
    class_cuts=True,
    value_groups=True,
    known=True,
    copies_count=True,
    long_sets=True,
    sturdy=True,
)
MIN_SUPPORT = 0.03
ROWS_OF_A_RULE = 5
#: A group of any size is sure if it is likelier by this log ratio that its rate lies this share of
#: the way from the base rate to 1, than at the base rate.
SURE_GAIN, SURE_RATE = 15.0, 0.8
#: Past either, only the columns that say most on their own are used.
MOST_USED_COLUMNS = 100
MOST_CONDITIONS = 4000
#: The log likelihood that one condition must gain, beyond that of their number, to be beyond doubt.
CLEAR_GAIN = 5.0
#: Of conditions that cover the same rows, those of these forms read best.
PLAINEST = [MISSING, CODE, EQUAL, UNEQUAL]


class Candidates(NamedTuple):
    #: The plainest first.
    conditions: list[Condition]
    #: Their columns, the most telling first; and how many others were screened out.
    columns: list[str]
    screened_columns: int
    #: Whether some condition alone tells the classes apart beyond chance.
    is_clear: bool
    #: For each category that has an order, its values in that order.
    steps: dict[str, tuple[str, ...]]
    #: Likewise by their risk, where they are too many for the guide to learn one by one.
    by_risk: dict[str, tuple[str, ...]]


def sure_worth(training: TrainingSet) -> tuple[float, float]:
    """What a positive and a negative case add towards the 1 that makes a small group sure."""
    base_rate = training.totals[0] / sum(training.totals)
    gain = math.log(1 + SURE_RATE * (1 - base_rate) / base_rate)
    unit = max(SURE_GAIN, ROWS_OF_A_RULE * gain)
    return round(gain / unit, 6), round(math.log(1 - SURE_RATE) / unit, 6)


def _enough(training: TrainingSet) -> Enough:
    support, sure = support_for(training, MIN_SUPPORT), sure_worth(training)
    return lambda p, q: support.met_by(p, q) | (sure[0] * p + sure[1] * q >= training.row_units)


def candidates(training: TrainingSet, directed: Container[str], monitor: Monitor) -> Candidates:
    screening = screen(training, monitor)
    binnings, tests = frequent_conditions(
        FORMS, training, screening.columns, _enough(training), monitor
    )
    left_out = len(training.data.domain.attributes) - len(screening.columns)
    tried = len(tests) * (1 + left_out / max(len(screening.columns), 1))
    totals = np.array(training.totals)[:, None]
    covered = np.array([tests["positives"], tests["negatives"]])
    whole, inside, outside = (
        surprise(part / training.row_units) for part in (totals, covered, totals - covered)
    )
    gains = (whole - inside - outside).round(6)
    ranked = list(dict.fromkeys(tests["column"][np.argsort(-gains, kind="stable")].tolist()))
    sizes = np.cumsum(np.bincount(tests["column"])[ranked[:MOST_USED_COLUMNS]])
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
        left_out + len(ranked) - len(columns),
        screening.is_clear or bool(tried and gains.max() > math.log(tried) + CLEAR_GAIN),
        steps,
        {var.name: order for var in variables if (order := values_by_risk(training, var))},
    )


def _is_set(condition: Condition) -> bool:
    return condition.operator in ("≠", "in", "not in")
