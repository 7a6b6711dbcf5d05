"""Lists that are nearly as good as a learner's own, and use other columns."""

from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from .._lists.rules import RuleList
from .._preparation.risk_rows import RiskRows
from ..core.control import Monitor
from ..core.outcome import Trace

#: An alternative keeps this share of what the first list gains over no rules.
NEARLY = 0.9

#: From where an earlier search ended, or None, and the columns to do without; to where this ends.
SearchFrom = Callable[[RiskRows, Monitor, Any, Collection[str]], tuple[Any, RuleList, Trace]]


def alternatives(
    search: SearchFrom, rows: RiskRows, count: int, monitor: Monitor
) -> list[tuple[RuleList, Trace]]:
    """Do without each column of the first list; if that gives too few, of the next best too."""
    given = Counter(rows.conditions[at].variable for rule in rows.given for at in rule)
    found: dict[frozenset[str], tuple[RuleList, Trace]] = {}
    waiting: list[tuple[float, Any, frozenset[str], list[str]]] = []

    def consider(start: Any, without: frozenset[str], worst: float) -> float:
        monitor.begin("Searching...", (1 + 5 * monitor.progress) / 6)
        end, rule_list, trace = search(rows, monitor, start, without)
        used = Counter(one.variable for one in rule_list.conditions)
        if frozenset(used) not in found and trace.objective[-1] <= worst:
            found[frozenset(used)] = rule_list, trace
            waiting.append((trace.objective[-1], end, without, sorted(used - given)))
        return trace.objective[-1]

    value = consider(None, frozenset(), float("inf"))
    while waiting and len(found) < count:
        waiting.sort(key=lambda one: one[0])
        _, start, without, learned = waiting.pop(0)
        for column in learned:
            consider(start, without | {column}, 1 - NEARLY * (1 - value))
    first, *others = found.values()
    return [first, *sorted(others, key=lambda one: one[1].objective[-1])][:count]
