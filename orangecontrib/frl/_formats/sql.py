"""A list as an SQL expression or query. Names and values appear only inside quotes."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
from Orange.data import Domain

from .._lists.conditions import Column, Sign, holds
from .._lists.rules import RuleList, rule_text
from .._lists.signs import by_column
from .._messages.checks import check_choice, check_number
from .sql_conditions import DateStyle, EngineWriter, Writer
from .sql_dialects import DIALECTS, STANDARD, DialectName

#: A name, where dots set off its schema; or its parts.
TableName = str | Sequence[str]

RESULTS = ("rule", "reason", "probability")


def sql(
    rule_list: RuleList,
    domain: Domain,
    dates: DateStyle,
    dialect: DialectName,
    table: TableName | None = None,
    limit: int | None = None,
) -> str:
    check_choice("dates", dates, get_args(DateStyle))
    check_choice("dialect", dialect, get_args(DialectName))
    check_number("limit", limit, 1, whole=True, also=[None])
    if table is None and limit is not None:
        raise ValueError("limit needs a table: without one, the SQL is a single expression.")
    kind = Writer if DIALECTS[dialect] is STANDARD else EngineWriter
    writer = kind(DIALECTS[dialect], domain, dates, "" if table is None else "t.")
    if table is None:
        chances = [writer.probability(rule.probability) for rule in rule_list.rules]
        return _by_rule(rule_list, writer, chances)
    return _query(rule_list, writer, ".".join(map(writer.name, _parts(table))), limit)


def _parts(table: TableName) -> Sequence[str]:
    parts = table.split(".") if isinstance(table, str) else table
    is_texts = isinstance(parts, list | tuple) and all(isinstance(one, str) for one in parts)
    if not is_texts or not parts or not all(parts):
        raise ValueError(
            f"table must be a name such as 'clients' or 'sales.clients'; got {table!r}."
        )
    return parts


def _query(rule_list: RuleList, writer: Writer, table: str, limit: int | None) -> str:
    """A join finds each row's rule once, and is not misled by a column that is called rule."""
    rule, reason, probability = map(writer.name, RESULTS)
    rules = "\n    UNION ALL ".join(
        f"SELECT {at} AS {rule}, {writer.dialect.string(rule_text(one))} AS {reason}, "
        f"{writer.probability(one.probability)} AS {probability}"
        for at, one in enumerate(rule_list.rules, 1)
    )
    numbers = [str(at + 1) for at in range(len(rule_list.rules))]
    why = f"{_reason(rule_list.signs, writer)} AS {reason}" if rule_list.signs else f"r.{reason}"
    number = _by_rule(rule_list, writer, numbers)
    return "\n".join(
        [
            f"SELECT t.*, r.{rule}, {why}, r.{probability}",
            f"FROM {table} AS t",
            f"LEFT JOIN (\n    {rules}\n) AS r ON r.{rule} = {number}",
            f"ORDER BY r.{rule}",
            *([] if limit is None else [writer.dialect.limit.format(int(limit))]),
        ]
    )


def _by_rule(rule_list: RuleList, writer: Writer, results: Sequence[str]) -> str:
    """The result of the rule that captures the row."""
    antecedents = rule_list.antecedents_used
    if rule_list.signs:
        sums = Column(np.arange(_most(rule_list.signs) + 1))
        met = [holds(level, sums) for (level,) in antecedents] + [sums.cells >= 0]
        return _by_points(rule_list.signs, writer, [results[at] for at in np.argmax(met, axis=0)])
    lines = [
        f"    WHEN {writer.all_of(one)} THEN {results[at]}" for at, one in enumerate(antecedents)
    ]
    # A CASE needs at least one WHEN.
    lines.append(f"    {'ELSE' if antecedents else 'WHEN 1 = 1 THEN'} {results[-1]}")
    return "\n".join(["CASE", *lines, "END"])


def _most(signs: Sequence[Sign]) -> int:
    return sum(sign.points for sign in signs)


def _by_points(signs: Sequence[Sign], writer: Writer, results: Sequence[str]) -> str:
    """`results` has an item for each sum from 0 up. The sum is worked out once."""
    points = writer.points(signs)
    if writer.dialect.item:
        return writer.dialect.item.format(items=", ".join(results), place=f"1\n    + {points}")
    sums = {0}
    for sign in signs:
        sums |= {one + sign.points for one in sums}
    lines = [f"    WHEN {one} THEN {results[one]}" for one in sorted(sums, reverse=True)]
    return "\n".join([f"CASE {points}", *lines, "END"])


def _reason(signs: Sequence[Sign], writer: Writer) -> str:
    """As `signs.reasons` words it."""
    dialect, parts, length = writer.dialect, ["''"], 0
    for name, own in by_column(signs).items():
        texts = ["", *(f", {name} +{points + 1}" for points in range(_most(own)))]
        parts.append(f"\n{_by_points(own, writer, list(map(dialect.string, texts)))}")
        length += len(texts[-1].encode())
    joined = f"{dialect.substring}({dialect.concat(parts)}, 3, {length})"
    return f"COALESCE(NULLIF({joined}, ''), 'no points')"
