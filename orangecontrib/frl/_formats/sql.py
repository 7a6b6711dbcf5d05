"""A list as SQL. Names and values appear only inside quoted literals."""

from typing import get_args

from Orange.data import Domain

from .._lists.rules import RuleList
from .._messages.checks import check_choice
from .sql_conditions import DateStyle, EngineWriter, Writer
from .sql_dialects import DialectName


def sql(rule_list: RuleList, domain: Domain, dates: DateStyle, dialect: DialectName) -> str:
    check_choice("dates", dates, get_args(DateStyle))
    check_choice("dialect", dialect, get_args(DialectName))
    writer = Writer(dates) if dialect == "standard" else EngineWriter(dates, dialect, domain)
    *rules, last = rule_list.rules
    lines = [
        f"    WHEN {writer.joint.join(map(writer.test, rule.conditions))} "
        f"THEN {writer.probability(rule.probability)}"
        for rule in rules
    ]
    # A CASE needs at least one WHEN.
    lines.append(
        f"    {'ELSE' if rules else 'WHEN 1 = 1 THEN'} {writer.probability(last.probability)}"
    )
    return "\n".join(["CASE", *lines, "END"])
