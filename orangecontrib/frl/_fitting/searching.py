"""The way into the searches of Risk List and Checklist: a best list, alternatives, or suggestions.

Learners, models and the editor all come through here, with the same `SearchSettings`.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from types import ModuleType
from typing import Any

import numpy as np

from .._lists.columns import ColumnReader
from .._lists.conditions import Conditions, columns_in
from .._lists.rules import Fit, RuleList
from .._lists.score import ListForm, Score
from .._rows.training import TrainingSet
from ..core.control import Monitor, run_watched
from ..core.outcome import Trace
from .given import count_given
from .search_rows import SearchRows, search_rows
from .settings import SearchSettings

#: An alternative keeps this share of what the first list gains over no rules.
NEARLY_AS_GOOD = 0.9


def _search_for(form: ListForm) -> ModuleType:
    """Each has `search` and `suggest`. They load Numba, so they wait for the first fit."""
    from . import checklist, risk_list

    return checklist if isinstance(form, Score) else risk_list


def prepare_search(training: TrainingSet, settings: SearchSettings, monitor: Monitor) -> SearchRows:
    from .risk_list import is_sharp

    return search_rows(training, settings, partial(is_sharp, monitor=monitor), monitor)


def searched_lists(
    training: TrainingSet,
    settings: SearchSettings,
    count: int,
    callback: Callable[..., object] | None,
) -> list[RuleList]:
    """The best list around what the settings keep, and up to `count` - 1 alternatives."""

    def job(monitor: Monitor) -> list[RuleList]:
        rows = prepare_search(training, settings, monitor)
        return [found for found, _ in alternative_lists(settings, rows, count, monitor)]

    return run_watched(job, callback)


def best_list(
    settings: SearchSettings, rows: SearchRows, monitor: Monitor
) -> tuple[RuleList, Trace]:
    monitor.begin("Searching...", 1.0)
    _, rule_list, trace = _search(settings, rows, monitor, None, frozenset())
    return rule_list, trace


def _search(
    settings: SearchSettings,
    rows: SearchRows,
    monitor: Monitor,
    start: Any,
    without: frozenset[str],
) -> tuple[Any, RuleList, Trace]:
    """Under a cap, the search gets only so many columns: those that tell most together."""
    if (most := settings.limits.max_columns) is not None:
        barred = [one for one in settings.avoid if len(one) == 1 or not settings.form.joins]
        kept = {*_columns(settings, settings.given), *settings.columns}
        chosen = rows.selection.best(most, kept, rows.learnable.difference(without, *barred))
        without |= {one.variable for one in rows.conditions}.difference(chosen)
    end, found, trace = _search_for(settings.form).search(settings, rows, monitor, start, without)
    used = columns_in(found.conditions)
    unused = [name for name in settings.columns if name not in used and name in rows.learnable]
    if not unused:
        return end, found, trace
    # A kept column that has not earned a place is given one, with its best condition.
    best = _best_condition(rows, unused[0])
    given = replace(
        settings,
        form=settings.form.with_entry(rows.tests[best]),
        rules=(*settings.rules, (rows.tests[best],)) if settings.form.joins else settings.rules,
        columns=tuple(name for name in settings.columns if name != unused[0]),
    )
    return _search(given, replace(rows, given=(*rows.given, (best,))), monitor, None, without)


def _best_condition(rows: SearchRows, name: str) -> int:
    """The candidate on a column that goes most closely with the positives."""
    training, reader = rows.training, ColumnReader(rows.training.data)
    residuals = training.weights * (training.positive - training.totals[0] / sum(training.totals))

    def correlation(at: int) -> float:
        met = reader.condition(rows.conditions[at])[training.rows]
        share = np.average(met, weights=training.weights)
        return round(float(residuals @ met / math.sqrt(share * (1 - share) + 1e-9)), 6)

    own = [at for at in np.unique(rows.real.sets.members) if rows.conditions[at].variable == name]
    return int(max(own, key=correlation))


def _columns(settings: SearchSettings, entries: Sequence[Conditions]) -> set[str]:
    """Of some given rules or signs, and of a score's red flags."""
    flags = settings.rules if settings.form.signs else ()
    return set(columns_in(test for entry in (*entries, *flags) for test in entry))


def suggested_lists(
    training: TrainingSet,
    settings: SearchSettings,
    position: int,
    in_place: bool,
    count: int,
    shrinkage: float,
    callback: Callable[..., object] | None,
) -> list[RuleList]:
    """What the settings keep, with one new rule or sign at `position`; the best first.

    Smoothed rows choose the new ones, and the real rows rank them.
    """

    def job(monitor: Monitor) -> list[RuleList]:
        rows = prepare_search(training, settings, monitor)
        if not rows.can_learn:
            return []
        monitor.begin("Searching...", 1.0)
        given = settings.given
        used = _columns(settings, given[:position] + given[position + in_place :])
        most = max(settings.limits.max_columns or math.inf, len(used))
        without = {one.variable for one in rows.conditions} - used if len(used) == most else set()
        each = _search_for(settings.form).suggest(
            settings, rows, position, in_place, without, monitor
        )
        changed = (one for one in each if len(columns_in(one.conditions)) <= most)
        fit = Fit("edited", settings.limits, shrinkage=shrinkage)
        found = [count_given(training, one, settings.weight, fit) for one in islice(changed, count)]
        return sorted(found, key=lambda one: one.fit.objective)

    return run_watched(job, callback)


def alternative_lists(
    settings: SearchSettings, rows: SearchRows, count: int, monitor: Monitor
) -> list[tuple[RuleList, Trace]]:
    """Do without each column of the first list; if that gives too few, of the next best too."""
    given = Counter(one.variable for one in settings.form.conditions_with(settings.rules))
    found: dict[frozenset[str], tuple[RuleList, Trace]] = {}
    waiting: list[tuple[float, Any, frozenset[str], list[str]]] = []

    def consider(start: Any, without: frozenset[str], worst: float) -> float:
        monitor.begin("Searching...", (1 + 5 * monitor.progress) / 6)
        end, rule_list, trace = _search(settings, rows, monitor, start, without)
        used = Counter(one.variable for one in rule_list.conditions)
        if frozenset(used) not in found and trace.objective[-1] <= worst:
            found[frozenset(used)] = rule_list, trace
            waiting.append(
                (
                    trace.objective[-1],
                    end,
                    without,
                    sorted((used - given).keys() - {*settings.columns}),
                )
            )
        return trace.objective[-1]

    value = consider(None, frozenset(), float("inf"))
    while waiting and len(found) < count:
        waiting.sort(key=lambda one: one[0])
        _, start, without, learned = waiting.pop(0)
        for column in learned:
            consider(start, without | {column}, 1 - NEARLY_AS_GOOD * (1 - value))
    first, *others = found.values()
    return [first, *sorted(others, key=lambda one: one[1].objective[-1])][:count]
