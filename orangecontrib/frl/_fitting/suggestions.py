"""The best rules for one position of a list. This loads Numba."""

import dataclasses
from collections.abc import Sequence

from .._lists.conditions import Condition
from .._lists.rules import RuleList
from .._preparation.risk_rows import risk_rows
from .._preparation.training import TrainingSet
from ..core.control import Monitor
from ..core.risk_list.insertion import Inserter
from .given_rules import edited_list
from .risk_list import readable, unless_sharp
from .risk_problem import pose_problem
from .settings import MAX_CONDITIONS, RiskSettings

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
    """Smoothed rows choose the rules, and the real rows rank them. No two have the same columns."""
    old = start.antecedents_used
    rows = risk_rows(training, monitor, given=old, directions=dict(start.directions))
    rows = unless_sharp(rows, monitor)
    if not rows.can_learn:
        return []
    problem = pose_problem(
        RiskSettings(start.weight, len(old) + 1, MAX_CONDITIONS, None), rows, rows.real
    )
    others = rows.given[:position] + rows.given[position + replace :]
    like = rows.given[position] if replace else ()
    found: dict[frozenset[str], RuleList] = {}
    for insertion in Inserter(problem).best(others, like[:MAX_CONDITIONS], at=position, each=EACH):
        monitor.report()
        columns = _columns([rows.conditions[at] for at in insertion.antecedent])
        # A better rule with one more condition would only differ by that condition's luck.
        if any(better <= columns for better in found):
            continue
        antecedents = readable(rows, insertion.into(others))
        if set(antecedents[position]) not in map(set, old):
            suggested = edited_list(training, antecedents, start.weight, start.shrinkage)
            suggested = dataclasses.replace(suggested, directions=start.directions)
            found.setdefault(_columns(antecedents[position]), suggested)
        if len(found) == count:
            break
    return sorted(found.values(), key=lambda one: one.objective)


def _columns(conditions: Sequence[Condition]) -> frozenset[str]:
    return frozenset(condition.variable for condition in conditions)
