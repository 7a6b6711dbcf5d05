"""Search prepared rows for a risk list, and describe it. This loads Numba."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import cast

import numpy as np

from .._lists.conditions import Condition, Conditions
from .._lists.rules import RuleList
from .._preparation.risk_rows import RiskRows
from ..core.control import Monitor, Stopped
from ..core.outcome import Ending, Timeline, Trace
from ..core.risk_list.merging import merged, unexplained
from ..core.risk_list.problem import Rules
from ..core.risk_list.search import RiskSearch
from .judging import judged
from .risk_objective import with_objective
from .risk_problem import pose_problem
from .settings import DEFAULT_CONDITIONS, RiskSettings
from .tidying import tidied

#: The work, in counted words, after which a settled list is shaken no more.
BUDGET = 1e9
SHAKEN_FROM = 4000
#: With a smaller budget, a rule is only replaced by one that is like it.
WIDELY_FROM = BUDGET / 10
#: A class is sharp if so many rules leave less than this share of the guide's loss.
SHARP_RULES, SHARPER = 4, 0.9


def unless_sharp(rows: RiskRows, monitor: Monitor) -> RiskRows:
    """Without the made rows, where a plain list explains the class far better than the guide.

    The list is charged for picking each of its conditions, which makes up for its having seen the
    rows. Such a class has edges, and the guide would blur them.
    """
    count = len(rows.real.sets.members)
    if rows.made is None or not count:
        return rows
    settings = RiskSettings("balanced", SHARP_RULES, DEFAULT_CONDITIONS, None)
    problem = pose_problem(settings, rows, rows.sample or rows.real, smoothed=False)
    rules = RiskSearch(problem, (), SHARP_RULES, lambda _: monitor.report()).run(0, widely=False)
    loss = unexplained(problem, rules)[0] + sum(map(len, rules)) * math.log(count)
    size = sum(rows.training.totals) / rows.training.row_units
    return replace(rows, made=None) if loss < SHARPER * rows.guide_loss * size else rows


def fit_list(
    settings: RiskSettings,
    rows: RiskRows,
    monitor: Monitor,
    start: Rules | None = None,
    without: Collection[str] = (),
) -> tuple[Rules, RuleList, Trace]:
    """`without` names columns that no learned rule may use, and is taken out of the `start`."""
    start = None if start is None else _shortened(rows, start, without)
    rules, ending, trace = _search(settings, rows, monitor, start, without)
    return rules, describe(settings, rows, rules, ending), trace


def _shortened(rows: RiskRows, rules: Rules, without: Collection[str]) -> Rules:
    cut = (
        rule
        if rule in rows.given
        else tuple(at for at in rule if rows.conditions[at].variable not in without)
        for rule in rules
    )
    return tuple(one for one in cut if one and (rows.joinable or one in rules))


def _search(
    settings: RiskSettings,
    rows: RiskRows,
    monitor: Monitor,
    start: Rules | None,
    without: Collection[str],
) -> tuple[Rules, Ending, Trace]:
    """From a `start`, the list only settles; from nothing, it is shaken too."""
    timeline, budget = Timeline(1.0, None), _budget(rows) if start is None else 0.0
    most = settings.max_rules if rows.can_learn else len(rows.given)

    def report(best: float) -> None:
        timeline.record(best, 0.0)
        monitor.report(running.work / (running.work + BUDGET))
        monitor.check_stop()

    rules, ending = start, cast(Ending, "settled")
    for part in filter(None, (rows.sample, rows.real)):
        problem = pose_problem(settings, rows, part, without=without)
        running = RiskSearch(problem, rows.given, most, report)
        is_polish = part is rows.real and rows.sample is not None
        widely = not is_polish and (start is not None or budget >= WIDELY_FROM)
        try:
            running.run(0.0 if is_polish else budget, rules, widely)
        except Stopped:
            ending = "stopped"
        rules = running.best
    best = merged(problem, running.best, rows.given, _luck(rows))
    timeline.record(running.value(best).objective, 0.0, always=True)
    return best, ending, timeline.trace()


def _budget(rows: RiskRows) -> float:
    """The fewer rows a guide has learned from, the more a longer search only fits its luck."""
    cases = sum(rows.training.totals) / rows.training.row_units
    return BUDGET if rows.made is None else BUDGET * min(1, cases / SHAKEN_FROM) ** 2


def _luck(rows: RiskRows) -> np.ndarray:
    """A set's values were sorted by their own rows, and the guide has seen that order too."""
    sizes = np.array(
        [len(one.values) * (one.variable not in rows.ordered) for one in rows.conditions]
    )
    return sizes * (sizes > 2)


def describe(settings: RiskSettings, rows: RiskRows, rules: Rules, ending: Ending) -> RuleList:
    has_learned = len(rules) > len(rows.given)
    return with_objective(judged(settings, rows, readable(rows, rules), has_learned, ending))


def readable(rows: RiskRows, rules: Rules) -> list[Conditions]:
    """A learned rule reads in the order of its columns' names, a lower cut before an upper one."""

    def place(condition: Condition) -> tuple[str, str, bool]:
        return condition.variable.casefold(), condition.variable, condition.low is None

    given = [at for at, rule in enumerate(rules) if rule in rows.given]
    found = [
        tuple(sorted((rows.conditions[one] for one in rule), key=place))
        if at not in given
        else tuple(rows.conditions[one] for one in rule)
        for at, rule in enumerate(rules)
    ]
    # A miner's antecedents stay as they are.
    return tidied(rows.training, found, given, rows.ordered) if rows.joinable else found
