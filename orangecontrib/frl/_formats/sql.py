"""A list as SQL. Names and values appear only inside quoted literals."""

from typing import Literal

from .._lists.conditions import Condition, bounds, cut_text, moment, number_text
from .._lists.rules import RuleList
from .._messages.checks import check_choice

DateStyle = Literal["iso", "seconds"]


def sql(rule_list: RuleList, dates: DateStyle) -> str:
    check_choice("dates", dates, ["iso", "seconds"])
    *rules, last = rule_list.rules
    lines = [
        f"    WHEN {' AND '.join(_sql_test(one, dates) for one in rule.conditions)} "
        f"THEN {rule.probability!r}"
        for rule in rules
    ]
    # A CASE needs at least one WHEN.
    lines.append(f"    {'ELSE' if rules else 'WHEN 1 = 1 THEN'} {last.probability!r}")
    return "\n".join(["CASE", *lines, "END"])


def _sql_test(condition: Condition, dates: DateStyle) -> str:
    """A comparison with NULL is not true, just as a condition on a missing value is false."""
    name = '"' + condition.variable.replace('"', '""') + '"'
    if condition.operator == "missing":
        return f"{name} IS NULL"
    if condition.value is not None:
        return f"{name} {'=' if condition.operator == '=' else '<>'} {_sql_text(condition.value)}"

    def literal(cut: float) -> str:
        if condition.kind == "number" or dates == "seconds" or moment(cut) is None:
            return number_text(cut)
        return _sql_text(cut_text(cut, "time" if condition.kind == "time" else "date"))

    return " AND ".join(f"{name} {sign} {literal(cut)}" for sign, cut in bounds(condition))


def _sql_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
