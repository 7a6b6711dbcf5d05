"""A list as Python. Names and values appear only inside quoted literals."""

from .._lists.conditions import Condition, bounds, cut_text, number_text
from .._lists.rules import RuleList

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
            for sign, cut in bounds(one):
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
    return " and ".join(f"{value} {sign} {number_text(cut)}" for sign, cut in bounds(condition))
