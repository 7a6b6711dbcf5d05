"""Conditions on one column: what they mean and how they read."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

import numpy as np

#: "date" covers dates with a time of day; "utc" is a date from a column with another time zone.
Kind = Literal["category", "number", "date", "utc", "time"]
Operator = Literal["=", "≠", "within", "missing"]

EPOCH = datetime(1970, 1, 1)


class Column(NamedTuple):
    """A column's cells as Orange holds them, and the names of its values if it is categorical."""

    cells: np.ndarray
    values: tuple[str, ...] = ()


@dataclass(frozen=True)
class Condition:
    """A test on one column. On a missing value, only "is missing" is true."""

    variable: str
    kind: Kind
    operator: Operator
    #: For = and ≠.
    value: str | None = None
    #: For "within": low ≤ x < high, where None leaves that end open.
    low: float | None = None
    high: float | None = None

    def __str__(self) -> str:
        if self.operator == "missing":
            return f"{self.variable} is missing"
        if self.operator != "within":
            return f"{self.variable} {self.operator} {self.value}"
        low, high = (cut_text(cut, self.kind) for cut in (self.low or 0.0, self.high or 0.0))
        if self.low is None:
            return f"{self.variable} < {high}"
        if self.high is None:
            return f"{self.variable} ≥ {low}"
        return f"{low} ≤ {self.variable} < {high}"

    def __repr__(self) -> str:
        return f"<Condition {self}>"


def holds(condition: Condition, column: Column) -> np.ndarray:
    cells = column.cells
    known = ~np.isnan(cells)
    if condition.operator == "missing":
        return ~known
    if condition.operator == "within":
        if condition.low is not None:
            known &= cells >= condition.low
        if condition.high is not None:
            known &= cells < condition.high
        return known
    # By name: another table may number the same values differently.
    code = column.values.index(condition.value) if condition.value in column.values else -1
    return known & ((cells == code) == (condition.operator == "="))


def with_ranges(conditions: Sequence[Condition]) -> list[Condition]:
    """The conditions, with a lower and an upper cut on one column joined into a range."""
    joined: list[Condition] = []
    for condition in conditions:
        last = joined[-1] if joined else None
        if (
            last is not None
            and last.variable == condition.variable
            and last.operator == condition.operator == "within"
            and last.high is None
            and condition.low is None
        ):
            joined[-1] = Condition(
                last.variable, last.kind, "within", low=last.low, high=condition.high
            )
        else:
            joined.append(condition)
    return joined


def describe(conditions: Sequence[Condition]) -> str:
    return " AND ".join(map(str, with_ranges(conditions)))


def number_text(number: float) -> str:
    """The shortest text that reads back as this very number."""
    return repr(float(number)).removesuffix(".0")


def moment(seconds: float) -> datetime | None:
    """The UTC moment that is exactly `seconds` after 1970, if there is one."""
    try:
        result = EPOCH + timedelta(seconds=seconds)
    except OverflowError:
        return None
    return result if (result - EPOCH).total_seconds() == seconds else None


def cut_text(cut: float, kind: Kind) -> str:
    when = None if kind == "number" else moment(cut)
    if when is None:
        return number_text(cut)
    if kind == "time" and when.date() == EPOCH.date():
        return when.time().isoformat()
    text = when.isoformat(" ").removesuffix(" 00:00:00")
    return f"{text} UTC" if kind == "utc" else text


def bounds(condition: Condition) -> list[tuple[str, float]]:
    ends = ((">=", condition.low), ("<", condition.high))
    return [(sign, cut) for sign, cut in ends if cut is not None]
