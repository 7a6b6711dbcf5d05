"""Conditions on one column: what they mean and how they read."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple

import numpy as np
from Orange.data import Variable

from .._messages.printing import printable

#: "date" covers dates with a time of day; "utc" is a date from a column with another time zone.
Kind = Literal["category", "number", "date", "utc", "time"]
Operator = Literal["=", "≠", "in", "not in", "within", "missing", "known"]

EPOCH = datetime(1970, 1, 1)
#: The name that Discretize gives to its first or last bin.
OPEN_BIN = re.compile(r"[<>≤≥] -?\d.*")
#: What would make a reader end a name early, or take it for something else.
UNCLEAR = r"""^(?!\S)|\s$|  |[\t\r\n]|^"| AND( |$)|(?i: then\b)|: [-+]?[\d.]"""
UNCLEAR_VALUE = re.compile(UNCLEAR)
UNCLEAR_MEMBER = re.compile(UNCLEAR + r"|[,{}]|^(['…]|\.\.\.)")
UNCLEAR_COLUMN = re.compile(
    UNCLEAR + r"| ([=≠<>≤≥] |[=≠<>≤≥]$|in \{|is (not )?missing|not$)|^\d+[.:)] "
    r"|^[-+−]?\.?\d[-+\d.:eE TUCZ]*($|[<>≤≥])|^(\ufeff|In full:|The signs,)"
    r"|(?i:^(\d+[.:)]? )?(else(if)?|elif|if|add|otherwise|all other rows)([ (:]|$))"
)
#: In short, a set of more values than the first shows as many as the second.
LONGEST_SET, SHOWN_VALUES = 8, 3
COMPARISONS = {
    "==": np.equal,
    "!=": np.not_equal,
    ">=": np.greater_equal,
    ">": np.greater,
    "<=": np.less_equal,
    "<": np.less,
}
SIGNS = {"==": "=", "!=": "≠", ">=": "≥", ">": ">", "<=": "≤", "<": "<"}


class Column(NamedTuple):
    """A column's cells as Orange holds them, and the names of its values if it is categorical."""

    cells: np.ndarray
    values: tuple[str, ...] = ()


@dataclass(frozen=True)
class Condition:
    """A test on one column, or on a sum of signs. On a missing value, only "is missing" is true."""

    variable: str
    kind: Kind
    operator: Operator
    #: For = and ≠ on a category.
    value: str | None = None
    #: For "within": low ≤ x < high, where None leaves that end open.
    low: float | None = None
    high: float | None = None
    #: A typed > or ≤ makes those low < x or x ≤ high.
    low_excluded: bool = False
    high_included: bool = False
    #: For = and ≠ on a number or a date.
    number: float | None = None
    #: For "in" and "not in".
    values: tuple[str, ...] = ()
    #: Whether all of the column's values are like 1.0, and read better as 1.
    whole_codes: bool = field(default=False, compare=False)
    #: If there are any, it tests the sum of their points, and `variable` names no column.
    signs: tuple["Sign", ...] = ()

    @property
    def named_values(self) -> tuple[str, ...]:
        return self.values if self.value is None else (self.value,)

    @property
    def negated(self) -> bool:
        return self.operator in ("≠", "not in")

    def __str__(self) -> str:
        return printable(condition_text(self))

    def __repr__(self) -> str:
        return f"<Condition {self}>"


#: Those of one rule, which must all hold.
Conditions = tuple[Condition, ...]


@dataclass(frozen=True)
class Sign:
    """A condition on a column, and the points that a row gets for meeting it."""

    condition: Condition
    points: int
    #: As for a rule: its column, if a preprocessor computed that.
    derived: tuple[Variable, ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.condition}: {self.points}"


def at_least(points: int, signs: Sequence[Sign]) -> Condition:
    """What a rule of a checklist tests."""
    return Condition("points", "number", "within", low=float(points), signs=tuple(signs))


def signs_in(conditions: Iterable[Condition]) -> tuple[Sign, ...]:
    """A list has one set of signs at most."""
    return next((one.signs for one in conditions if one.signs), ())


def on_columns(conditions: Iterable[Condition], signs: Sequence[Sign] = ()) -> list[Condition]:
    """The conditions that read a column: in place of those on a sum, its signs', once."""
    conditions = list(conditions)
    summed = [sign.condition for sign in signs or signs_in(conditions)]
    return summed + [one for one in conditions if not one.signs]


def named_values(conditions: Iterable[Condition]) -> dict[str, list[str]]:
    """For each column of the conditions, the values that they name."""
    found: dict[str, list[str]] = {}
    for one in conditions:
        found.setdefault(str(one.variable), []).extend(map(str, one.named_values))
    return found


def kind_of(variable: Variable) -> Kind:
    if variable.is_discrete:
        return "category"
    if not variable.is_time or not (variable.have_date or variable.have_time):
        return "number"
    if not variable.have_date:
        return "time"
    return "date" if variable.timezone == UTC else "utc"


def on_values(variable: Variable, values: Sequence[str], negated: bool = False) -> Condition:
    """That a categorical column has, or has not, one of the values."""
    # Plain strings: a name that came from NumPy would not be valid in exported Python.
    name, named = str(variable.name), tuple(map(str, values))
    whole = _has_whole_codes(variable, named)
    if len(named) == 1:
        return Condition(name, "category", "≠" if negated else "=", named[0], whole_codes=whole)
    operator: Operator = "not in" if negated else "in"
    return Condition(name, "category", operator, values=named, whole_codes=whole)


def _has_whole_codes(variable: Variable, named: Sequence[str]) -> bool:
    """By its first values, since a file may hold thousands of conditions on thousands of them."""
    if not all(re.fullmatch(r"-?\d+\.0", one) for one in (*variable.values[:20], *named)):
        return False
    for value in named:
        with suppress(ValueError):
            variable.to_val(value[:-2])
            return False  # 1 is another value than 1.0
    return True


def compared(variable: Variable, sign: str, cut: float) -> Condition:
    """A numeric or date column against a number. `sign` is one of Python's."""
    name, kind = str(variable.name), kind_of(variable)
    if sign in ("==", "!="):
        return Condition(name, kind, "=" if sign == "==" else "≠", number=cut)
    if sign in (">", ">="):
        return Condition(name, kind, "within", low=cut, low_excluded=sign == ">")
    return Condition(name, kind, "within", high=cut, high_included=sign == "<=")


def bounds(condition: Condition) -> list[tuple[str, float]]:
    """A numeric condition as comparisons, with Python's signs."""
    ends = (
        ("!=" if condition.negated else "==", condition.number),
        (">" if condition.low_excluded else ">=", condition.low),
        ("<=" if condition.high_included else "<", condition.high),
    )
    return [(sign, cut) for sign, cut in ends if cut is not None]


def edges(condition: Condition) -> list[float]:
    """The numbers at which a numeric condition may differ from what it is just below them."""
    return [
        edge
        for sign, cut in bounds(condition)
        for edge in (cut, math.nextafter(cut, math.inf))[: 1 if sign in (">=", "<") else 2]
    ]


def holds(condition: Condition, column: Column) -> np.ndarray:
    cells = column.cells
    known = ~np.isnan(cells)
    if condition.operator == "missing":
        return ~known
    if condition.named_values:
        # By name: another table may number the same values differently.
        named = set(condition.named_values)
        codes = [at for at, value in enumerate(column.values) if value in named]
        return known & (np.isin(cells, codes) != condition.negated)
    for sign, cut in bounds(condition):
        known &= COMPARISONS[sign](cells, cut)
    return known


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
            joined[-1] = replace(last, high=condition.high, high_included=condition.high_included)
        else:
            joined.append(condition)
    return joined


def describe(conditions: Sequence[Condition], short: bool = False) -> str:
    return " AND ".join(texts_of(conditions, short))


def texts_of(conditions: Sequence[Condition], short: bool = False) -> list[str]:
    """`short` names only the first values of a long set. It cannot be read back."""
    return [condition_text(one, short) for one in with_ranges(conditions)]


def condition_text(condition: Condition, short: bool = False) -> str:
    name = name_text(condition.variable)
    if condition.operator in ("missing", "known"):
        return f"{name} is {'not ' * (condition.operator == 'known')}missing"
    if condition.named_values:
        return f"{name} {values_text(condition, short)}"
    ends = [(SIGNS[sign], cut_text(cut, condition.kind)) for sign, cut in bounds(condition)]
    start = f"{ends[0][1]} {'<' if condition.low_excluded else '≤'} " if len(ends) == 2 else ""
    return f"{start}{name} {' '.join(ends[-1])}"


def values_text(condition: Condition, short: bool = False) -> str:
    """What follows the column's name in a condition on a category."""
    values = [one[:-2] if condition.whole_codes else one for one in condition.named_values]
    if condition.value is None:
        members = [name_text(one, UNCLEAR_MEMBER) for one in values]
        if short and len(members) > LONGEST_SET:
            members[SHOWN_VALUES:] = [f"… {len(members) - SHOWN_VALUES} more"]
        return f"{condition.operator} {{{', '.join(members)}}}"
    value = name_text(values[0], UNCLEAR_VALUE)
    if OPEN_BIN.fullmatch(value):
        return "not " * condition.negated + value
    return f"{condition.operator} {value}"


def name_text(name: str, unclear: re.Pattern = UNCLEAR_COLUMN) -> str:
    """In quotes where it could be misread."""
    return '"' + name.replace('"', '""') + '"' if unclear.search(name) else name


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
