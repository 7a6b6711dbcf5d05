"""Lists that are nearly as good as a learner's own, and use other columns. This loads Numba."""

from .._lists.rules import RuleList
from .._preparation.risk_rows import RiskRows
from ..core.control import Monitor
from ..core.outcome import Trace
from ..core.risk_list.problem import Rules
from .risk_list import describe, search
from .settings import RiskSettings

#: An alternative keeps this share of what the first list gains over no rules.
NEARLY = 0.9


def alternatives(
    settings: RiskSettings, rows: RiskRows, count: int, monitor: Monitor
) -> list[tuple[RuleList, Trace]]:
    """Do without each column of the first list; if that gives too few, of the next best too."""

    def columns(rules: Rules) -> list[str]:
        learned = (rule for rule in rules if rule not in rows.given)
        return sorted({rows.conditions[at].variable for rule in learned for at in rule})

    def shortened(rules: Rules, column: str) -> Rules:
        cut = (
            rule
            if rule in rows.given
            else tuple(at for at in rule if rows.conditions[at].variable != column)
            for rule in rules
        )
        return tuple(one for one in cut if one and (rows.joinable or one in rules))

    found: dict[frozenset[str], tuple[RuleList, Trace]] = {}
    waiting: list[tuple[float, Rules, frozenset[str]]] = []

    def consider(start: Rules | None, without: frozenset[str], worst: float) -> float:
        monitor.begin("Searching...", (1 + 5 * monitor.progress) / 6)
        rules, ending, trace = search(settings, rows, monitor, start=start, without=without)
        rule_list = describe(settings, rows, rules, ending)
        used = frozenset(one.variable for one in rule_list.conditions)
        if used not in found and trace.objective[-1] <= worst:
            found[used] = rule_list, trace
            waiting.append((trace.objective[-1], rules, without))
        return trace.objective[-1]

    value = consider(None, frozenset(), float("inf"))
    while waiting and len(found) < count:
        waiting.sort(key=lambda one: one[0])
        _, rules, without = waiting.pop(0)
        for column in columns(rules):
            consider(shortened(rules, column), without | {column}, 1 - NEARLY * (1 - value))
    first, *others = found.values()
    return [first, *sorted(others, key=lambda one: one[1].objective[-1])][:count]
