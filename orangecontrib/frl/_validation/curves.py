"""The risk over time for each rule of a list with follow-up."""

from dataclasses import replace

import numpy as np

from .._exports.charts import Chart, ReportPart, Series, round_ticks
from .._exports.sentences import estimator_name
from .._lists.conditions import describe
from .._lists.outcomes import Curve
from .._lists.rules import RuleList
from .._lists.wording import labelled
from .._messages.phrases import count_text
from .cohort import Cohort

#: The curves go on to this multiple of the horizon, in so many steps at most.
BEYOND, MOST_STEPS = 1.5, 300


def risk_over_time(
    rule_list: RuleList, cohort: Cohort, rule_index: np.ndarray, are_own_rows: bool
) -> ReportPart:
    """`rule_index` has the rule that captures each row of the cohort's data."""
    horizon, index = cohort.outcomes.horizon, rule_index[cohort.rows]
    end = max(min(BEYOND * horizon, cohort.outcomes.times.max()), horizon)
    outcomes = replace(cohort.outcomes, horizon=end)
    marks = [one for one in round_ticks(0, horizon).tolist() if one < 0.95 * horizon] + [horizon]
    series, table = [], [["At risk at", *(f"{one:,g}" for one in marks)]]
    for at, rule in enumerate(labelled(rule_list).rules):
        own, weights = outcomes[index == at], cohort.weights[index == at]
        name = f"{at + 1}: {describe(rule.conditions, short=True) or 'all other rows'}"
        table.append([name, *(count_text(round(weights @ (own.times >= one), 6)) for one in marks)])
        if len(own):
            series.append(Series(name, *_steps(own.curve(weights)), tag=str(at + 1)))
    top = min(1.0, 1.05 * max(0.01, *(one.y.max() for one in series)))
    column = rule_list.follow_up.column if rule_list.follow_up else ""
    sentences = [
        f"Each curve shows the share of a rule's rows that have had the event by then, estimated "
        f"by the method of {estimator_name(rule_list)}. The upright line marks the horizon.",
        "The table counts the rows that were still followed, without an event. Where it has few, "
        "the curve is uncertain.",
    ]
    if are_own_rows:
        sentences.append(
            "The rules were chosen on these rows, so expect the curves closer together on new ones."
        )
    chart = Chart(rule_list.wording.label(column), "Risk", (0, end), (0, top), series, mark=horizon)
    return ReportPart("Risk over time", sentences, table, chart, is_stacked=True)


def _steps(curve: Curve) -> tuple[np.ndarray, np.ndarray]:
    shown = np.flatnonzero(curve.hazard > 0)
    shown = np.append(shown[:: len(shown) // MOST_STEPS + 1], len(curve.times) - 1)
    return np.append(0, curve.times[shown].repeat(2)), np.append(
        [0, 0], curve.risk[shown].repeat(2)
    )[:-1]
