"""The best rules for one position of a list. This loads Numba."""

import dataclasses
from collections.abc import Iterator, Sequence
from itertools import islice

from .._lists.conditions import Condition, Conditions
from .._lists.rules import RuleList
from .._preparation.risk_rows import RiskRows, risk_rows
from .._preparation.training import TrainingSet
from ..core.control import Monitor
from ..core.risk_list.insertion import Inserter
from .given_rules import edited_list
from .risk_list import readable, unless_sharp
from .risk_problem import pose_problem
from .settings import DEFAULT_CONDITIONS, RiskSettings

#: From each stem, the best rules on this many columns.
EACH = 3


def suggest(
    training: TrainingSet,
    start: RuleList,
    position: int,
    replace: bool,
    count: int,
    monitor: Monitor,
) -> list[RuleList]:
    """Smoothed rows choose the rules, and the real rows rank them."""
    old = start.antecedents_used
    rows = risk_rows(training, monitor, given=old, directions=dict(start.directions))
    settings = RiskSettings(start.weight, len(old) + 1, DEFAULT_CONDITIONS, None)
    changed = changed_lists(settings, unless_sharp(rows, monitor), position, replace, monitor)
    found = (
        edited_list(training, antecedents, start.weight, start.shrinkage)
        for antecedents in islice(changed, count)
    )
    promised = (dataclasses.replace(one, directions=start.directions) for one in found)
    return sorted(promised, key=lambda one: one.objective)


def changed_lists(
    settings: RiskSettings, rows: RiskRows, position: int, replace: bool, monitor: Monitor
) -> Iterator[list[Conditions]]:
    """The given rules with a new one, the best first. No two new ones have the same columns."""
    if not rows.can_learn:
        return
    old = [{rows.conditions[at] for at in rule} for rule in rows.given]
    others = rows.given[:position] + rows.given[position + replace :]
    like = rows.given[position][: settings.max_conditions] if replace else ()
    found: list[frozenset[str]] = []
    inserter = Inserter(pose_problem(settings, rows, rows.real))
    for insertion in inserter.best(others, like, at=position, each=EACH):
        monitor.report()
        columns = _columns([rows.conditions[at] for at in insertion.antecedent])
        # A better rule with one more condition would only differ by that condition's luck.
        if any(better <= columns for better in found):
            continue
        antecedents = readable(rows, insertion.into(others))
        if set(antecedents[position]) not in old:
            found.append(_columns(antecedents[position]))
            yield antecedents


def _columns(conditions: Sequence[Condition]) -> frozenset[str]:
    return frozenset(condition.variable for condition in conditions)
