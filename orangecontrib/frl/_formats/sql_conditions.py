"""Conditions as SQL."""

from collections.abc import Iterable
from typing import Literal

from Orange.data import Domain

from .._lists.conditions import Condition, bounds, cut_text, moment, number_text
from .._lists.retyping import values_of
from .._lists.spelling import BOOLEANS, GAPS, PADDING, spellings_for
from .sql_dialects import DIALECTS, WHEN_KNOWN, WHEN_NUMBER, enclosed

DateStyle = Literal["iso", "seconds"]

SIGNS = {"==": "=", "!=": "<>"}


class Writer:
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


class EngineWriter(Writer):
    """Comparisons that hold whichever type the database gave the column."""

    joint = "\n     AND "

    def __init__(self, dates: DateStyle, name: str, domain: Domain) -> None:
        super().__init__(dates)
        self._dialect, self._domain = DIALECTS[name], domain

    def probability(self, value: float) -> str:
        return self._dialect.result.format(self._number(value))

    def test(self, condition: Condition) -> str:
        cell = self._parts(condition.variable)
        if condition.operator == "missing":
            return f"({cell['cell']} IS NULL OR NOT {self._lookup(condition, cell, True)})"
        if not bounds(condition):
            return self._lookup(condition, cell, condition.negated or not condition.named_values)
        tests = []
        for sign, cut in bounds(condition):
            template, literal = self._comparison(condition, cut)
            tests.append(f"{template.format_map(cell)} {SIGNS.get(sign, sign)} {literal}")
        return self.joint.join(tests)

    def _parts(self, name: str) -> dict[str, str]:
        """What the dialect's templates may name."""
        parts = {"cell": enclosed(name, self._dialect.quotes)}
        for key in ("raw", "text", "is_number", "number"):
            parts[key] = getattr(self._dialect, key).format_map(parts)
        return parts | {"known": self._among(parts["text"], GAPS, negated=True)}

    def _lookup(self, condition: Condition, cell: dict[str, str], negated: bool) -> str:
        """`spelling.value_in`, as a test for the named values, or for any other."""
        named = set(condition.named_values)
        table = spellings_for(condition.named_values, values_of(self._domain[condition.variable]))
        # Some databases ignore the spaces at the end of what they compare.
        exact, number = self._dialect.concat([cell["raw"], "'|'"]), _or_boolean(WHEN_NUMBER)
        clauses: dict[tuple[int, str, bool], list[str]] = {}
        for key, value in table.items():
            if not isinstance(key, str):
                turn, side, literal = 2, number.format_map(cell), self._number(key)
            elif key == key.strip(PADDING):
                turn, side, literal = 1, cell["text"], self._string(key)
            else:
                turn, side, literal = 0, exact, self._string(f"{key}|")
            if value is not None or negated:
                holds = value is not None and (value in named) != negated
                clauses.setdefault((turn, side, holds), []).append(literal)
        if list(clauses) == [plain := (1, cell["text"], not negated)]:
            return f"{cell['text']} {'NOT ' * negated}IN ({', '.join(clauses[plain])})"
        whens = "".join(
            f" WHEN {side} IN ({', '.join(literals)}) THEN {holds:d}"
            for (_, side, holds), literals in sorted(clauses.items())
        )
        return f"CASE WHEN {cell['cell']} IS NULL THEN 0{whens} ELSE {negated:d} END = 1"

    def _comparison(self, condition: Condition, cut: float) -> tuple[str, str]:
        """The template that reads the cell, and the literal to compare it with."""
        when = moment(cut)
        if when is None or not self._is_written_as_date(condition, cut):
            return _or_boolean(self._dialect.quantity), self._number(cut)
        digits = "microseconds" if when.microsecond % 1000 else "milliseconds"
        if condition.kind == "time":
            return WHEN_KNOWN.replace("{number}", self._dialect.time), self._string(
                when.time().isoformat(digits)
            )
        return WHEN_KNOWN.replace(
            "{number}", self._dialect.date
        ), self._dialect.date_literal.format(self._string(when.isoformat(" ", digits)))

    def _number(self, number: float) -> str:
        text = number_text(number)
        return f"{text}e0" if self._dialect.needs_exponent and "e" not in text else text

    def _string(self, text: str) -> str:
        return self._dialect.string(text)


def _or_boolean(template: str) -> str:
    words = " ".join(f"WHEN '{word}' THEN {number:g}" for word, number in BOOLEANS.items())
    return f"CASE LOWER({{text}}) {words} ELSE {template} END"
