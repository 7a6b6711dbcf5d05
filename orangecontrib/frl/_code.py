"""A list as SQL and as Python. Names and values appear only inside quoted literals."""

from typing import Literal

from ._checks import check_choice
from ._conditions import Condition, cut_text, moment, number_text
from ._rules import RuleList

DateStyle = Literal["iso", "seconds"]

PYTHON_HELPER = """\
    def missing(name):
        return row[name] is None or row[name] != row[name]

    def get(name):
        return float("nan") if missing(name) else row[name]
"""
PYTHON_DATE_HELPER = '''\
    def seconds(name):
        """A date or time as seconds since 1970. Without a time zone it is in UTC."""
        import datetime as dt

        value = get(name)
        if isinstance(value, str):
            value = dt.datetime.fromisoformat(f"1970-01-01 {value}" if value[2] == ":" else value)
        if isinstance(value, dt.time):
            value = dt.datetime.combine(dt.date(1970, 1, 1), value)
        if isinstance(value, dt.date) and not isinstance(value, dt.datetime):
            value = dt.datetime(value.year, value.month, value.day)
        if isinstance(value, dt.datetime):
            return value.replace(tzinfo=value.tzinfo or dt.timezone.utc).timestamp()
        return value
'''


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

    return " AND ".join(f"{name} {sign} {literal(cut)}" for sign, cut in _bounds(condition))


def _sql_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _bounds(condition: Condition) -> list[tuple[str, float]]:
    ends = ((">=", condition.low), ("<", condition.high))
    return [(sign, cut) for sign, cut in ends if cut is not None]


def python(rule_list: RuleList) -> str:
    *rules, last = rule_list.rules
    subject = f"{rule_list.class_name} = {rule_list.target}"
    summary = f"The probability of {subject}. `row` maps column names to values or None."
    lines = ["def probability(row):", f"    {summary!r}", ""]
    if rules:
        lines.append(PYTHON_HELPER)
    if any(map(_is_date, rule_list.conditions)):
        lines.append(PYTHON_DATE_HELPER)
    for rule in rules:
        for one in filter(_is_date, rule.conditions):
            for sign, cut in _bounds(one):
                lines.append(f"    # {one.variable!r} {sign} {cut_text(cut, one.kind)}")
        lines.append(f"    if {' and '.join(map(_python_test, rule.conditions))}:")
        lines.append(f"        return {rule.probability!r}")
    return "\n".join([*lines, f"    return {last.probability!r}", ""])


def _is_date(condition: Condition) -> bool:
    return condition.operator == "within" and condition.kind != "number"


def _python_test(condition: Condition) -> str:
    name = repr(condition.variable)
    if condition.operator == "missing":
        return f"missing({name})"
    if condition.operator == "=":
        return f"get({name}) == {condition.value!r}"
    if condition.operator == "≠":
        return f"not missing({name}) and get({name}) != {condition.value!r}"
    value = f"{'seconds' if _is_date(condition) else 'get'}({name})"
    return " and ".join(f"{value} {sign} {number_text(cut)}" for sign, cut in _bounds(condition))
