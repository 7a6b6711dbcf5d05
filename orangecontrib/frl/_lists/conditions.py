"""What rules and signs ask of a row: what each test means, and how it reads."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple, Protocol, TypeVar, cast

import numpy as np
from Orange.data import Variable

from .._messages.printing import printable

#: "date" covers dates with a time of day; "utc" is a date from a column with another time zone.
Kind = Literal["category", "number", "date", "utc", "time"]
Operator = Literal["=", "≠", "in", "not in", "within", "missing", "known"]
Value = TypeVar("Value")

EPOCH = datetime(1970, 1, 1)
#: The name that Discretize gives to its first or last bin.
OPEN_BIN = re.compile(r"[<>≤≥] -?\d.*")
#: What would make a reader end a name early, or take it for something else.
UNCLEAR = r"""^(?!\S)|\s$|  |[\t\r\n]|^"| (AND|OR)( |$)|(?i: then\b)|: [-+]?[\d.]"""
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


class Logic(Protocol[Value]):
    """A language in which tests are worked out or written: a table's rows, SQL, Python."""

    def condition(self, condition: "Condition") -> Value: ...

    def level(self, least: float) -> Value: ...

    def all_of(self, parts: Sequence[Value]) -> Value: ...

    def any_of(self, parts: Sequence[Value]) -> Value: ...


class Test(ABC):
    """What a rule or a sign asks of a row."""

    @property
    @abstractmethod
    def on_columns(self) -> tuple["Condition", ...]:
        """The conditions in it that read a column."""

    @abstractmethod
    def evaluate(self, logic: Logic[Value]) -> Value: ...

    @abstractmethod
    def text(self, short: bool = False) -> str:
        """`short` names only the first values of a long set. It cannot be read back."""

    def __str__(self) -> str:
        return printable(self.text())

    def __repr__(self) -> str:
        return f"<Condition {self}>"


@dataclass(frozen=True, repr=False)
class Condition(Test):
    """A test on one column. On a missing value, only "is missing" is true."""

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

    @property
    def named_values(self) -> tuple[str, ...]:
        return self.values if self.value is None else (self.value,)

    @property
    def negated(self) -> bool:
        return self.operator in ("≠", "not in")

    @property
    def on_columns(self) -> tuple["Condition", ...]:
        return (self,)

    def evaluate(self, logic: Logic[Value]) -> Value:
        return logic.condition(self)

    def text(self, short: bool = False) -> str:
        name = name_text(self.variable)
        if self.operator == "missing":
            return f"{name} is missing"
        if self.operator == "known":
            return f"{name} is not missing"
        if self.named_values:
            return f"{name} {values_text(self, short)}"
        ends = [(SIGNS[sign], cut_text(cut, self.kind)) for sign, cut in bounds(self)]
        start = f"{ends[0][1]} {'<' if self.low_excluded else '≤'} " if len(ends) == 2 else ""
        return f"{start}{name} {' '.join(ends[-1])}"


@dataclass(frozen=True, repr=False)
class Level(Test):
    """That the points of the list's score reach a sum."""

    least: float
    variable = "points"

    @property
    def on_columns(self) -> tuple[Condition, ...]:
        return ()

    def evaluate(self, logic: Logic[Value]) -> Value:
        return logic.level(self.least)

    def text(self, short: bool = False) -> str:
        return f"points ≥ {number_text(self.least)}"


@dataclass(frozen=True, repr=False)
class Junction(Test):
    """Tests joined by one word. One on a missing value is false, so another may still meet "or"."""

    word: Literal["and", "or"]
    parts: tuple[Test, ...]

    @property
    def on_columns(self) -> tuple[Condition, ...]:
        return tuple(on_columns(self.parts))

    def evaluate(self, logic: Logic[Value]) -> Value:
        join = logic.all_of if self.word == "and" else logic.any_of
        return join([part.evaluate(logic) for part in self.parts])

    def text(self, short: bool = False) -> str:
        return f" {self.word.upper()} ".join(_bracketed(one, short) for one in self.parts)


def _bracketed(test: Test, short: bool) -> str:
    return f"({test.text(short)})" if isinstance(test, Junction) else test.text(short)


def joined(word: Literal["and", "or"], tests: Iterable[Test]) -> Test:
    """One test for them all, without needless brackets."""
    parts: list[Test] = []
    for test in tests:
        parts += test.parts if isinstance(test, Junction) and test.word == word else [test]
    parts = with_ranges(parts) if word == "and" else parts
    return parts[0] if len(parts) == 1 else Junction(word, tuple(parts))


#: The tests of one rule, which must all hold. The else has none.
Conditions = tuple[Test, ...]


@dataclass(frozen=True)
class Sign:
    """A condition, and the points that a row gets for meeting it."""

    condition: Test
    points: float
    #: As for a rule: its columns that a preprocessor computed.
    derived: tuple[Variable, ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.condition}: {number_text(self.points)}"


def evaluate_all(tests: Iterable[Test], logic: Logic[Value]) -> Value:
    return logic.all_of([test.evaluate(logic) for test in tests])


def on_columns(tests: Iterable[Test]) -> list[Condition]:
    return [condition for test in tests for condition in test.on_columns]


def columns_in(tests: Iterable[Test]) -> list[str]:
    """Each name once, in the order of its first mention."""
    return list(dict.fromkeys(condition.variable for condition in on_columns(tests)))


def level_in(conditions: Conditions) -> float | None:
    """The least sum that a rule asks for, if that is all that it asks."""
    is_level = len(conditions) == 1 and isinstance(conditions[0], Level)
    return cast(Level, conditions[0]).least if is_level else None


def red_flags(antecedents: Iterable[Conditions]) -> list[Conditions]:
    """The rules that read columns. In a score they hold whatever its points are."""
    return [rule for rule in antecedents if level_in(rule) is None]


def as_points(number: float) -> float:
    """An int where it is whole, as it was typed."""
    return int(number) if number == int(number) else float(number)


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


class OneColumn(NamedTuple):
    """Works out tests whose conditions are all on this column."""

    column: Column

    def condition(self, condition: Condition) -> np.ndarray:
        return holds(condition, self.column)

    def level(self, least: float) -> np.ndarray:
        raise TypeError("A level is no test of one column.")

    def all_of(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        return np.all(parts, axis=0)

    def any_of(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        return np.any(parts, axis=0)


def with_ranges(tests: Sequence[Test]) -> list[Test]:
    """The tests, with a lower and an upper cut on one column joined into a range."""
    found: list[Test] = []
    for test in tests:
        last = found[-1] if found else None
        if (
            isinstance(last, Condition)
            and isinstance(test, Condition)
            and last.variable == test.variable
            and last.operator == test.operator == "within"
            and last.high is None
            and test.low is None
        ):
            found[-1] = replace(last, high=test.high, high_included=test.high_included)
        else:
            found.append(test)
    return found


def describe(tests: Sequence[Test], short: bool = False) -> str:
    return " AND ".join(texts_of(tests, short))


def texts_of(tests: Sequence[Test], short: bool = False) -> list[str]:
    if len(tests) == 1:
        return [tests[0].text(short)]
    return [_bracketed(test, short) for test in with_ranges(tests)]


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
        return f"not {value}" if condition.negated else value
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
