"""A list as an SQL expression or query. Names and values appear only inside quotes."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import partial
from typing import Literal, get_args

import numpy as np
from Orange.data import Domain

from .._lists.columns import values_of
from .._lists.conditions import (
    Condition,
    Sign,
    bounds,
    cut_text,
    describe,
    evaluate_all,
    level_in,
    moment,
    number_text,
)
from .._lists.rules import RuleList, rule_text
from .._lists.score import MOST_POINTS, Score, by_line
from .._lists.spelling import BOOLEANS, DATE_DIGITS, GAPS, NEW_YEAR, PADDING, YEARS, spellings_for
from .._messages.checks import check_choice, check_number
from .sql_dialects import DIALECTS, STANDARD, Dialect, DialectName, enclosed

DateStyle = Literal["iso", "seconds"]

SQL_SIGNS = {"==": "=", "!=": "<>"}
LARGEST_SINGLE = float(np.finfo(np.float32).max)
#: A name, where dots set off its schema; or its parts.
TableName = str | Sequence[str]

RESULTS = ("rule", "reason", "probability")


class Writer:
    """Plain comparisons. One with NULL is not true, as a condition on a missing value is false."""

    joint = " AND "

    def __init__(
        self, dialect: Dialect, domain: Domain, dates: DateStyle, prefix: str, signs: Sequence[Sign]
    ) -> None:
        self.dialect, self._domain, self._dates, self._prefix = dialect, domain, dates, prefix
        self._signs = signs

    def name(self, text: str) -> str:
        if unsafe := re.search(self.dialect.unsafe, text):
            raise ValueError(f"This database misreads {unsafe[0]!r} in a name. Rename {text!r}.")
        return enclosed(text, self.dialect.quotes)

    def number(self, number: float) -> str:
        text = number_text(number)
        return f"{text}e0" if self.dialect.needs_exponent and "e" not in text else text

    def probability(self, value: float) -> str:
        return repr(value)

    def all_of(self, parts: Sequence[str]) -> str:
        return self.joint.join(parts)

    def any_of(self, parts: Sequence[str]) -> str:
        return f"({' OR '.join(parts)})"

    def level(self, least: float) -> str:
        return f"{self.points(self._signs)} >= {number_text(least)}"

    def points(self, signs: Sequence[Sign]) -> str:
        return "\n    + ".join(
            f"CASE WHEN {sign.condition.evaluate(self)} THEN {number_text(sign.points)} ELSE 0 END"
            for sign in signs
        )

    def condition(self, condition: Condition) -> str:
        cell = self._prefix + self.name(condition.variable)
        if condition.operator in ("missing", "known"):
            return f"{cell} IS NULL" if condition.operator == "missing" else f"{cell} IS NOT NULL"
        if condition.named_values:
            return self._among(cell, condition.named_values, condition.negated)

        def literal(cut: float) -> str:
            if not self._as_date(condition, cut):
                return number_text(cut)
            return enclosed(cut_text(cut, "time" if condition.kind == "time" else "date"))

        return " AND ".join(
            f"{cell} {SQL_SIGNS.get(sign, sign)} {literal(cut)}" for sign, cut in bounds(condition)
        )

    def _as_date(self, condition: Condition, cut: float) -> datetime | None:
        return moment(cut) if condition.kind != "number" and self._dates == "iso" else None

    def _among(self, cell: str, texts: Iterable[str], negated: bool = False) -> str:
        literals = list(map(self.dialect.string, dict.fromkeys(texts)))
        if len(literals) == 1:
            return f"{cell} {'<>' if negated else '='} {literals[0]}"
        return f"{cell} {'NOT IN' if negated else 'IN'} ({', '.join(literals)})"


class EngineWriter(Writer):
    """Comparisons that hold whichever type the database gave the column."""

    joint = "\n     AND "

    def probability(self, value: float) -> str:
        return self.dialect.result.format(self.number(value))

    def condition(self, condition: Condition) -> str:
        parts = self._parts(condition.variable)
        if condition.operator == "missing":
            return f"({parts['cell']} IS NULL OR NOT {self._lookup(condition, parts, True)})"
        if not bounds(condition):
            return self._lookup(condition, parts, condition.negated or not condition.named_values)
        return self.joint.join(
            self._comparison(condition, parts, SQL_SIGNS.get(sign, sign), cut)
            for sign, cut in bounds(condition)
        )

    def _parts(self, name: str) -> dict[str, str]:
        """What the dialect's templates may name."""
        parts = {"cell": self._prefix + self.name(name)}
        for key in ("raw", "text", "is_number", "number"):
            parts[key] = getattr(self.dialect, key).format_map(parts)
        words = " ".join(f"WHEN '{word}' THEN {number:g}" for word, number in BOOLEANS.items())
        return parts | {
            "known": self._among(parts["text"], GAPS, negated=True),
            "boolean": f"CASE LOWER({parts['text']}) {words} END",
        }

    def _lookup(self, condition: Condition, parts: dict[str, str], negated: bool) -> str:
        """`spelling.value_in`, as a test for the named values, or for any other."""
        named, string = set(condition.named_values), self.dialect.string
        table = spellings_for(condition.named_values, values_of(self._domain[condition.variable]))
        # Some databases ignore the spaces at the end of what they compare.
        exact = self.dialect.concat([parts["raw"], "'|'"])
        number = "CASE WHEN {is_number} THEN {number} ELSE {boolean} END".format_map(parts)
        clauses: dict[tuple[int, str, bool], list[str]] = {}
        for key, value in table.items():
            if not isinstance(key, str):
                turn, side, literal = 2, number, self.number(key)
            elif key == key.strip(PADDING):
                turn, side, literal = 1, parts["text"], string(key)
            else:
                turn, side, literal = 0, exact, string(f"{key}|")
            if value is not None or negated:
                holds = value is not None and (value in named) != negated
                clauses.setdefault((turn, side, holds), []).append(literal)
        if list(clauses) == [plain := (1, parts["text"], not negated)]:
            return f"{parts['text']} {'NOT IN' if negated else 'IN'} ({', '.join(clauses[plain])})"
        whens = "".join(
            f" WHEN {side} IN ({', '.join(literals)}) THEN {holds:d}"
            for (_, side, holds), literals in sorted(clauses.items())
        )
        return f"CASE WHEN {parts['cell']} IS NULL THEN 0{whens} ELSE {negated:d} END = 1"

    def _comparison(
        self, condition: Condition, parts: dict[str, str], sign: str, cut: float
    ) -> str:
        dialect, when = self.dialect, self._as_date(condition, cut)
        if when is None:
            single = np.float32(np.clip(cut, -LARGEST_SINGLE, LARGEST_SINGLE))
            cuts = {
                "single": self.number(float(single)),
                "shortest": self.number(float(str(single))),
            }
            return f"{dialect.quantity.format_map(parts | cuts)} {sign} {self.number(cut)}"
        digits = "microseconds" if when.microsecond % 1000 else "milliseconds"
        if condition.kind == "time":
            value, as_number = dialect.time, self.number(cut)
            literal = dialect.time_literal.format(when.time().isoformat(digits))
        else:
            value, as_number = dialect.date, self._in_digits(parts["number"], when, cut)
            literal = dialect.date_literal.format(when.isoformat(" ", digits))
        # AND alone would not keep a database from converting the text of a gap.
        return (
            f"CASE WHEN {parts['is_number']} "
            f"THEN CASE WHEN {parts['number']} {sign} {as_number} THEN 1 END "
            f"WHEN {parts['known']} "
            f"THEN CASE WHEN {value.format_map(parts)} {sign} {literal} THEN 1 END END = 1"
        )

    def _in_digits(self, number: str, when: datetime, seconds: float) -> str:
        """The moment in as many digits as the cell. Within a year or a day, it gains a half."""
        whole = f"{when.year:04}{when:%m%d%H%M%S}"
        whens = []
        for count in DATE_DIGITS:
            is_later = whole[count:] != NEW_YEAR[count:] or when.microsecond > 0
            low, high = (year * 10 ** (count - 4) for year in YEARS)
            cut = int(whole[:count]) + is_later / 2
            whens.append(f"WHEN {number} BETWEEN {low} AND {high - 1} THEN {self.number(cut)}")
        return f"CASE {' '.join(whens)} ELSE {self.number(seconds)} END"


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
    writer = kind(
        DIALECTS[dialect], domain, dates, "" if table is None else "t.", rule_list.form.signs
    )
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
    why = f"r.{reason}"
    if signs := rule_list.form.signs:
        whens = "".join(
            f" WHEN {at} THEN {writer.dialect.string(describe(one))}"
            for at, one in enumerate(rule_list.antecedents, 1)
            if level_in(one) is None
        )
        why = _reason(signs, writer)
        why = f"CASE r.{rule}{whens} ELSE {why} END AS {reason}" if whens else f"{why} AS {reason}"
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
    antecedents = rule_list.antecedents
    levels = [least for least in map(level_in, antecedents) if least is not None]
    if levels and len(levels) == len(antecedents):
        ends = np.array([*levels, -np.inf])
        return _by_points(
            rule_list.form.signs, writer, lambda total: results[int((total >= ends).argmax())]
        )
    lines = [
        f"    WHEN {evaluate_all(one, writer)} THEN {results[at]}"
        for at, one in enumerate(antecedents)
    ]
    # A CASE needs at least one WHEN.
    lines.append(f"    {'ELSE' if antecedents else 'WHEN 1 = 1 THEN'} {results[-1]}")
    return "\n".join(["CASE", *lines, "END"])


def _by_points(signs: Sequence[Sign], writer: Writer, result: Callable[[float], str]) -> str:
    """The `result` of the signs' sum, which is worked out once."""
    form = Score(tuple(signs))
    sums, step = form.sums, form.step
    if writer.dialect.item:
        in_steps = writer.points([Sign(sign.condition, sign.points / step) for sign in signs])
        items = ", ".join(map(result, np.arange(sums[0], sums[-1] + step, step).tolist()))
        first = number_text(1 - sums[0] / step)
        return writer.dialect.item.format(items=items, place=f"{first}\n    + {in_steps}")
    lines = [f"    WHEN {number_text(one)} THEN {result(one)}" for one in reversed(sums)]
    return "\n".join([f"CASE {writer.points(signs)}", *lines, "END"])


def _reason(signs: Sequence[Sign], writer: Writer) -> str:
    """As `score.reasons` words it."""
    dialect, parts, length = writer.dialect, ["''"], 0

    def scored(name: str, points: float) -> str:
        return dialect.string(f", {name} {points:+g}" if points else "")

    for name, own in by_line(signs).items():
        parts.append(f"\n{_by_points(own, writer, partial(scored, name))}")
        length += len(f", {name} +{MOST_POINTS}.5".encode())
    text = f"{dialect.substring}({dialect.concat(parts)}, 3, {length})"
    return f"COALESCE(NULLIF({text}, ''), 'no points')"
