"""A list as SQL. Names and values appear only inside quoted literals."""

import re
from collections.abc import Iterable
from typing import Literal, get_args

from Orange.data import Domain

from .._lists.conditions import Condition, bounds, cut_text, moment, number_text
from .._lists.rules import RuleList
from .._lists.spelling import MISSING_TEXTS, stored_as
from .._messages.checks import check_choice
from .sql_dialects import DIALECTS, DialectName, enclosed

DateStyle = Literal["iso", "seconds"]

SIGNS = {"==": "=", "!=": "<>"}


def sql(rule_list: RuleList, domain: Domain, dates: DateStyle, dialect: DialectName) -> str:
    check_choice("dates", dates, get_args(DateStyle))
    check_choice("dialect", dialect, get_args(DialectName))
    writer = _Standard(dates) if dialect == "standard" else _ForEngine(dates, dialect, domain)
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


class _Standard:
    """Plain comparisons. One with NULL is not true, as a condition on a missing value is false."""

    joint = " AND "

    def __init__(self, dates: DateStyle) -> None:
        self._dates = dates

    def probability(self, value: float) -> str:
        return repr(value)

    def test(self, condition: Condition) -> str:
        cell = enclosed(condition.variable, '""')
        if condition.operator in ("missing", "known"):
            return f"{cell} IS {'NOT ' * (condition.operator == 'known')}NULL"
        if condition.named_values:
            return self._among(cell, condition.named_values, condition.negated)

        def literal(cut: float) -> str:
            if not self._is_written_as_date(condition, cut):
                return number_text(cut)
            return self._string(cut_text(cut, "time" if condition.kind == "time" else "date"))

        return " AND ".join(
            f"{cell} {SIGNS.get(sign, sign)} {literal(cut)}" for sign, cut in bounds(condition)
        )

    def _is_written_as_date(self, condition: Condition, cut: float) -> bool:
        return condition.kind != "number" and self._dates == "iso" and moment(cut) is not None

    def _among(self, cell: str, texts: Iterable[str], negated: bool = False) -> str:
        literals = list(map(self._string, dict.fromkeys(texts)))
        if len(literals) == 1:
            return f"{cell} {'<>' if negated else '='} {literals[0]}"
        return f"{cell} {'NOT ' * negated}IN ({', '.join(literals)})"

    def _string(self, text: str) -> str:
        return enclosed(text)


class _ForEngine(_Standard):
    """Comparisons that hold whichever type the database gave the column."""

    joint = "\n     AND "

    def __init__(self, dates: DateStyle, name: str, domain: Domain) -> None:
        super().__init__(dates)
        self._dialect, self._domain = DIALECTS[name], domain

    def probability(self, value: float) -> str:
        return self._dialect.result.format(self._number(value))

    def test(self, condition: Condition) -> str:
        cell = enclosed(condition.variable, self._dialect.quotes)
        text = self._dialect.text.format(cell=cell)
        values = getattr(self._domain[condition.variable], "values", ())
        gaps = [gap for gap in MISSING_TEXTS if gap not in values]
        if condition.operator == "missing":
            return f"({cell} IS NULL OR {self._among(text, gaps)})"
        if condition.operator == "known":
            return self._among(text, gaps, negated=True)
        if condition.named_values:
            # With the spaces that make it a value of its own, it must not be trimmed.
            if any(value != value.strip() for value in values):
                text = re.sub(r"[LR]?TRIM\(", "(", self._dialect.text).format(cell=cell)
            spellings = [
                one for value in condition.named_values for one in self._spellings(value, values)
            ]
            return self._among(text, spellings + gaps * condition.negated, condition.negated)
        tests = []
        for sign, cut in bounds(condition):
            template, literal = self._comparison(condition, cut)
            # AND alone would not keep a database from converting the text of a gap.
            known = self._among(text, gaps, negated=True)
            value = f"CASE WHEN {known} THEN {template.format(cell=cell, text=text)} END"
            tests.append(f"{value} {SIGNS.get(sign, sign)} {literal}")
        return self.joint.join(tests)

    def _comparison(self, condition: Condition, cut: float) -> tuple[str, str]:
        """The template that reads the cell, and the literal to compare it with."""
        when = moment(cut)
        if when is None or not self._is_written_as_date(condition, cut):
            return self._dialect.number, self._number(cut)
        digits = "microseconds" if when.microsecond % 1000 else "milliseconds"
        if condition.kind == "time":
            return self._dialect.time, self._string(when.time().isoformat(digits))
        return self._dialect.date, self._dialect.date_literal.format(
            self._string(when.isoformat(" ", digits))
        )

    def _spellings(self, value: str, values: tuple[str, ...]) -> list[str]:
        """The value's name, and its text once it has become a number or a boolean."""
        number = stored_as(value)
        if number is None:
            return [value]
        others = [number_text(number), repr(number)]
        others += [self._dialect.booleans[int(number)]] if number in (0, 1) else []
        return [value, *(other for other in others if other not in values)]

    def _number(self, number: float) -> str:
        text = number_text(number)
        return f"{text}e0" if self._dialect.needs_exponent and "e" not in text else text

    def _string(self, text: str) -> str:
        return self._dialect.string(text)
