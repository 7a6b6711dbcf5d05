"""Conditions as SQL."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Literal

import numpy as np
from Orange.data import Domain

from .._lists.conditions import Condition, Sign, bounds, cut_text, moment, number_text
from .._lists.retyping import values_of
from .._lists.spelling import BOOLEANS, DATE_DIGITS, GAPS, NEW_YEAR, PADDING, YEARS, spellings_for
from .sql_dialects import Dialect, enclosed

DateStyle = Literal["iso", "seconds"]

SQL_SIGNS = {"==": "=", "!=": "<>"}
LARGEST_SINGLE = float(np.finfo(np.float32).max)


class Writer:
    """Plain comparisons. One with NULL is not true, as a condition on a missing value is false."""

    joint = " AND "

    def __init__(self, dialect: Dialect, domain: Domain, dates: DateStyle, prefix: str) -> None:
        self.dialect, self._domain, self._dates, self._prefix = dialect, domain, dates, prefix

    def name(self, text: str) -> str:
        if unsafe := re.search(self.dialect.unsafe, text):
            raise ValueError(f"This database misreads {unsafe[0]!r} in a name. Rename {text!r}.")
        return enclosed(text, self.dialect.quotes)

    def number(self, number: float) -> str:
        text = number_text(number)
        return f"{text}e0" if self.dialect.needs_exponent and "e" not in text else text

    def probability(self, value: float) -> str:
        return repr(value)

    def all_of(self, conditions: Iterable[Condition]) -> str:
        return self.joint.join(map(self._test, conditions))

    def points(self, signs: Sequence[Sign]) -> str:
        return "\n    + ".join(
            f"CASE WHEN {self._test(sign.condition)} THEN {sign.points} ELSE 0 END"
            for sign in signs
        )

    def _test(self, condition: Condition) -> str:
        cell = self._prefix + self.name(condition.variable)
        if condition.operator in ("missing", "known"):
            return f"{cell} IS {'NOT ' * (condition.operator == 'known')}NULL"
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
        return f"{cell} {'NOT ' * negated}IN ({', '.join(literals)})"


class EngineWriter(Writer):
    """Comparisons that hold whichever type the database gave the column."""

    joint = "\n     AND "

    def probability(self, value: float) -> str:
        return self.dialect.result.format(self.number(value))

    def _test(self, condition: Condition) -> str:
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
            return f"{parts['text']} {'NOT ' * negated}IN ({', '.join(clauses[plain])})"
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
