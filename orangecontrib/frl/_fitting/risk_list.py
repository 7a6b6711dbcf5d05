"""Pose the search for a risk list, run it, and describe the list. This loads Numba."""

from collections.abc import Collection, Iterator, Sequence
from typing import cast

import numpy as np

from .._lists.conditions import Conditions, columns_in
from .._lists.rules import Fit, Limits, RuleList
from .._lists.score import ListForm
from ..core import tuning
from ..core.control import Monitor, Stopped
from ..core.outcome import Ending, Timeline, Trace
from ..core.pruning import pruned_rules
from ..core.risk_list.insertion import Inserter
from ..core.risk_list.objective import RiskProblem, Rules
from ..core.risk_list.search import RiskSearch
from .given import GivenList
from .judging import judged
from .objective import price_of
from .ranking import ranking_of
from .search_rows import Part, SearchRows, sorting_gains
from .settings import USUAL_STEPS, SearchSettings
from .tidying import tidied_rules

#: From each stem, the best rules on this many columns are suggested.
SUGGESTIONS_OF_A_STEM = 3


def risk_problem(
    settings: SearchSettings,
    rows: SearchRows,
    real: Part,
    *,
    without: Collection[str] = (),
) -> RiskProblem:
    """`real` is all the real rows or their sample. `without` names columns that no rule may use."""
    synthetic = rows.synthetic
    slots: dict[tuple[str, bool], int] = {}
    names = np.array([one.variable for one in rows.conditions], object)
    usable = np.array([one.variable not in without for one in rows.conditions], bool)
    return RiskProblem(
        (real.sets,) if synthetic is None else (real.sets, synthetic.sets),
        ranking_of(settings, rows, real, synthetic),
        np.array([price_of(one) for one in rows.conditions]),
        # On one column, only a lower and an upper cut add anything to each other.
        np.array(
            [
                slots.setdefault((one.variable, one.high is None), len(slots))
                for one in rows.conditions
            ],
            int,
        ),
        usable[real.sets.members].all(axis=1),
        settings.limits.max_conditions if rows.joinable else 1,
        tuple(
            names == np.array([*columns], object)[:, None] for columns in settings.avoid if columns
        ),
    )


def is_sharp(rows: SearchRows, monitor: Monitor) -> bool:
    """Whether a few rules, each supported by the real rows alone, leave nothing to explain.

    Such a class has edges and no trends. The teacher would blur them into further rules.
    """
    if not rows.can_learn or not rows.selection.columns:
        return False
    settings = SearchSettings("balanced", Limits(max_rules=tuning.SHARP_RULES), ListForm())
    problem = risk_problem(settings, rows, rows.sample or rows.real)
    search = RiskSearch(problem, (), tuning.SHARP_RULES, lambda _: monitor.report())
    rules = pruned_rules(problem, search.run(widely=False), (), sorting_gains(rows), rows.codes)
    return rows.selection.is_explained_by([tuple(rows.tests[at] for at in rule) for rule in rules])


def search(
    settings: SearchSettings,
    rows: SearchRows,
    monitor: Monitor,
    start: Rules | None = None,
    without: Collection[str] = (),
) -> tuple[Rules, RuleList, Trace]:
    """`without` names columns that no learned rule may use, and is taken out of the `start`."""
    start = None if start is None else _shortened(rows, start, without)
    rules, ending, trace = _search(settings, rows, monitor, start, without)
    return rules, describe(settings, rows, rules, ending), trace


def _shortened(rows: SearchRows, rules: Rules, without: Collection[str]) -> Rules:
    cut = (
        rule
        if rule in rows.given
        else tuple(at for at in rule if rows.conditions[at].variable not in without)
        for rule in rules
    )
    return tuple(one for one in cut if one and (rows.joinable or one in rules))


def _search(
    settings: SearchSettings,
    rows: SearchRows,
    monitor: Monitor,
    start: Rules | None,
    without: Collection[str],
) -> tuple[Rules, Ending, Trace]:
    timeline = Timeline(1.0, None)
    # On few smoothed rows, a wider search only fits the teacher's errors.
    is_wide = (
        start is not None
        or rows.synthetic is None
        or rows.training.cases >= tuning.WIDE_SEARCH_FROM
    )
    most = settings.limits.max_rules if rows.can_learn else len(rows.given)

    def report(best: float) -> None:
        timeline.record(best, 0.0)
        monitor.report(running.steps / (running.steps + USUAL_STEPS))
        monitor.check_stop()

    rules, ending = start, cast(Ending, "settled")
    for part in filter(None, (rows.sample, rows.real)):
        problem = risk_problem(settings, rows, part, without=without)
        running = RiskSearch(problem, rows.given, most, report)
        is_polish = part is rows.real and rows.sample is not None
        try:
            running.run(rules, is_wide and not is_polish)
        except Stopped:
            ending = "stopped"
        rules = running.best
    best = pruned_rules(problem, running.best, rows.given, sorting_gains(rows), rows.codes)
    timeline.record(running.value(best).objective, 0.0, always=True)
    return best, ending, timeline.trace()


def describe(settings: SearchSettings, rows: SearchRows, rules: Rules, ending: Ending) -> RuleList:
    fit = Fit("risk", settings.limits, ending=ending)
    return judged(settings, rows, ListForm(), readable(rows, rules), fit)


def readable(rows: SearchRows, rules: Rules) -> Sequence[Conditions]:
    """A learned rule reads in the order of its columns' names, a lower cut before an upper one."""

    def place(at: int) -> tuple[str, str, bool]:
        condition = rows.conditions[at]
        return condition.variable.casefold(), condition.variable, condition.low is None

    given = [at for at, rule in enumerate(rules) if rule in rows.given]
    found = [
        tuple(rows.tests[one] for one in (rule if at in given else sorted(rule, key=place)))
        for at, rule in enumerate(rules)
    ]
    # A miner's antecedents stay as they are.
    return tidied_rules(rows.training, found, given, rows.ordered) if rows.joinable else found


def suggest(
    settings: SearchSettings,
    rows: SearchRows,
    position: int,
    in_place: bool,
    without: Collection[str],
    monitor: Monitor,
) -> Iterator[GivenList]:
    """The given rules with a new one, the best first. No two new ones have the same columns."""
    old = [{rows.tests[at] for at in rule} for rule in rows.given]
    others = rows.given[:position] + rows.given[position + in_place :]
    like = rows.given[position][: settings.limits.max_conditions] if in_place else ()
    found: list[set[str]] = []
    inserter = Inserter(risk_problem(settings, rows, rows.real, without=without))
    for insertion in inserter.best(others, like, at=position, each=SUGGESTIONS_OF_A_STEM):
        monitor.report()
        columns = set(columns_in(rows.tests[at] for at in insertion.antecedent))
        # A better rule with one more condition would only differ by chance.
        if any(better <= columns for better in found):
            continue
        antecedents = readable(rows, insertion.into(others))
        if set(antecedents[position]) not in old:
            found.append(set(columns_in(antecedents[position])))
            yield GivenList(ListForm(), antecedents)
