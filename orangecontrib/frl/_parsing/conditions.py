"""Conditions from text, read once from left to right, and what to say where that fails."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Generic, TypeVar

from Orange.data import Domain, Variable

from .._lists.conditions import (
    OPEN_BIN,
    Condition,
    Kind,
    compared,
    kind_of,
    moment,
    on_values,
)
from .._lists.spelling import NUMBER, Spellings, number_in, seconds_in, spellings, value_in
from .._messages.phrases import nearest, quoted
from .._messages.printing import ASCII_SIGNS

Item = TypeVar("Item")

LINE_END = r"[ \t\r]*+(?=\n|\Z)"
SIGN = re.compile(r"[ \t]*+(>=|<=|==|!=|<>|[≥≤≠=<>]|is not(?= )|is(?= )) ?", re.I)
TYPED_SIGNS = {"≥": ">=", "≤": "<=", "≠": "!=", "<>": "!=", "=": "==", "is": "==", "is not": "!="}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
IS_MISSING = re.compile(r"[ \t]++is[ \t]++(not[ \t]++)?(missing|null)\b", re.I)
BETWEEN = re.compile(r"[ \t]++between[ \t]", re.I)
IN_SET = re.compile(r"[ \t]++(not[ \t]++)?in[ \t]*+[{(\[]", re.I)
NEXT_MEMBER = re.compile(r"[ \t]*+(?:(,)(?:\r?\n *+| )?|[})\]])")
MORE = re.compile(r"[ \t]*+(?:…|\.\.\.) ?([0-9]{1,9}) more\}")
BIN = re.compile(r"[ \t]*+(not[ \t]++)?(?=[<>≤≥])", re.I)
AND = re.compile(r"(\s++|(?<=\)))and(\s*\n|[ \t]|(?=\())|[ \t]*+(&&?|∧) ?", re.I)
OR = re.compile(r"(\s++|(?<=\)))or(\s*\n|[ \t]|(?=\())|[ \t]*+(\|\||∨) ?", re.I)
OPEN, CLOSE = re.compile(r"[ \t]*+\("), re.compile(r"[ \t]*+\)")
#: What follows a name as it is printed, and as it may be typed.
AFTER_COLUMN = (
    re.compile(r" (not )?([=≠<>≤≥] |in \{)| is (not )?missing"),
    re.compile("|".join(one.pattern for one in (SIGN, IS_MISSING, IN_SET, BIN, BETWEEN)), re.I),
)
AFTER_MEMBER = (re.compile(r",\s|\}"), NEXT_MEMBER)
#: Where a name or a value that is not known probably ends.
UNKNOWN_NAME = re.compile(
    r"[^\n]*?(?=[ \t]*[≥≤≠=<>!]| is | (not )?between | (not )?in ?[{(\[]|\n|\Z)", re.I
)
OPERAND = re.compile(r"[^\n]*?(?= and | or | then |\n|\Z)", re.I)
MEMBER = re.compile(r"[^\n,})\]]*")
TIME = r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?"
TYPED_DATE = (
    rf"[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}(?:[ T]{TIME})?(?: ?UTC|Z|[-+][0-9]{{2}}:[0-9]{{2}})?"
)
#: SQL puts a date in quotes.
TYPED_CUT = re.compile(f"{TYPED_DATE}|{TIME}|'(?:{TYPED_DATE}|{TIME})'|−?{NUMBER.pattern}")
RANGE = re.compile(rf"[ \t]*+({TYPED_CUT.pattern})[ \t]*+(?=[<>≤≥])")
#: Letters that are typed for digits.
SLIPS = str.maketrans("OolI", "0011")

SPACES = re.compile(r"[ \t]*")
QUOTED = re.compile("|".join(f"{mark}(?:[^{mark}]|{mark}{mark})*+{mark}" for mark in "\"'`"))


class Misread(Exception):
    """The words are made only if they are shown: finding the nearest name takes time."""

    def __init__(self, at: int, words: Callable[[], str]) -> None:
        self.at, self.words = at, words


class Names(Generic[Item]):
    def __init__(self, items: Mapping[str, Item]) -> None:
        self.items = items
        self._lengths = sorted(set(map(len, items))) or [0]
        self._indent = max((len(name) - len(name.lstrip(" \t")) for name in items), default=0)

    def find(self, text: str, at: int, follows: re.Pattern, loose: bool) -> tuple[Item, int] | None:
        """As printed, it starts right here, and is the shortest. Loosely, it is the longest."""
        bare = after_spaces(text, at) if loose else at
        quoted = QUOTED.match(text, bare, bare + 2 * self._lengths[-1] + 3)
        if quoted and (loose or text[bare] == '"') and follows.match(text, quoted.end()):
            with suppress(KeyError):
                return self.items[unquoted(quoted[0])], quoted.end()
        found = [
            (text[start : start + length], start + length)
            for start in range(max(at - loose, bare - self._indent, 0), bare + 1)
            for length in self._lengths
            if start + length <= len(text)
            and text[start : start + length] in self.items
            and follows.match(text, start + length)
        ]
        if loose:
            found.sort(key=lambda pair: (-len(pair[0].strip()), len(pair[0])))
        return (self.items[found[0][0]], found[0][1]) if found else None


class ConditionParser:
    """A place in a text, which moves on as conditions are read."""

    def __init__(self, domain: Domain) -> None:
        self._domain, self._columns = domain, Names({var.name: var for var in domain.attributes})
        self._values: dict[str, tuple[Names[str], Spellings]] = {}
        #: Sets that the text names in full, by their column, first values and number of others.
        self.whole_sets: dict[tuple[str, tuple[str, ...], int], set[tuple[str, ...]]] = {}
        self.text, self.at, self.loose, self._ending = "", 0, False, AND

    def also_call(self, name: str, label: str) -> None:
        if name in self._domain:
            self._columns = Names({**self._columns.items, label: self._domain[name]})

    def read(self, part: Callable[[], Item], end: str, loose_end: str = "(?!)") -> Item:
        """Read a part as it would be printed, or else loosely. The patterns are what may end it."""
        start, failures = self.at, []
        loosely = f"{AND.pattern}|{OR.pattern}|{CLOSE.pattern}|{loose_end}|{end}"
        for self.loose, ending in ((False, f"(?-i: AND | OR |{end})"), (True, loosely)):
            self.at, self._ending = start, re.compile(ending, re.I)
            try:
                return part()
            except Misread as failure:
                failures.append(failure)
        raise ValueError(max(reversed(failures), key=lambda failure: failure.at).words())

    def take(self, pattern: re.Pattern) -> re.Match | None:
        found = pattern.match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found

    def expect(self, pattern: re.Pattern, wanted: str) -> re.Match:
        if found := self.take(pattern):
            return found
        before = self.text[max(self.at - 40, 0) : self.at].rpartition("\n")[2].strip()
        rest = self._piece(OPERAND)
        words = (
            f"After '{before}' comes {quoted([rest]) if rest else 'nothing'}. Expected {wanted}."
        )
        raise Misread(self.at, lambda: words)

    def sees_column(self, follows: re.Pattern = AFTER_COLUMN[True]) -> bool:
        return bool(self._columns.find(self.text, self.at, follows, self.loose))

    def condition(self) -> tuple[Condition, ...]:
        """Two, if it is a range."""
        if not (self.loose and self.sees_column()) and (first := self.take(RANGE)):
            return self._range(first[1])
        variable = self.column(AFTER_COLUMN[self.loose])
        if missing := self.take(IS_MISSING):
            name = str(variable.name)
            return (Condition(name, kind_of(variable), "known" if missing[1] else "missing"),)
        if start := self.take(IN_SET):
            return (on_values(variable, self._members(variable), bool(start[1])),)
        if self.take(BETWEEN):
            low = self.cut(variable, AND)
            self.take(AND)
            return compared(variable, ">=", low), compared(variable, "<=", self.cut(variable))
        if variable.is_discrete and (open_bin := BIN.match(self.text, self.at)):
            names = self._values_of(variable)[0]
            if found := names.find(self.text, open_bin.end(), self._ending, self.loose):
                value, self.at = found
                return (on_values(variable, [value], bool(open_bin[1])),)
        return (self._comparison(variable),)

    def column(self, follows: re.Pattern) -> Variable:
        if found := self._columns.find(self.text, self.at, follows, self.loose):
            variable, self.at = found
            return variable
        name = self._piece(UNKNOWN_NAME)
        if name and name in self._columns.items and self.loose:
            self.take(re.compile(rf"[ \t]*{re.escape(name)}"))
            return self._columns.items[name]
        raise Misread(self.at, lambda: self._unknown_column(name))

    def sign(self) -> str:
        sign = self.expect(SIGN, "a sign such as = or >= and a value, 'in {...}' or 'is missing'")
        return TYPED_SIGNS.get(sign[1].lower(), sign[1])

    def _comparison(self, variable: Variable) -> Condition:
        sign = self.sign()
        if not variable.is_discrete:
            return compared(variable, sign, self.cut(variable))
        if sign in ("==", "!="):
            return on_values(variable, [self.value(variable, self._ending, OPERAND)], sign == "!=")
        raise Misread(
            self.at,
            lambda: (
                f"The column '{variable.name}' is categorical, so it takes =, != or "
                f"'in {{...}}' and not {sign}. Its values are {quoted(variable.values)}."
            ),
        )

    def cut(self, variable: Variable, follows: re.Pattern | None = None) -> float:
        found = TYPED_CUT.match(self.text, after_spaces(self.text, self.at))
        if not found or not (follows or self._ending).match(self.text, found.end()):
            typed = self._piece(OPERAND)
            raise Misread(self.at, lambda: cut_complaint(typed, variable))
        self.at = found.end()
        return self._cut(found[0], variable)

    def _cut(self, typed: str, variable: Variable) -> float:
        cut = None if variable.is_discrete else read_cut(typed, kind_of(variable))
        if cut is None:
            raise Misread(self.at, lambda: cut_complaint(typed, variable))
        return cut

    def _range(self, first: str) -> tuple[Condition, ...]:
        """As in 40 ≤ age < 60, or 60 > age."""
        sign = self.sign()
        follows = AFTER_COLUMN[self.loose]
        variable = self.column(re.compile(f"{follows.pattern}|{self._ending.pattern}", re.I))
        one = compared(variable, MIRRORED.get(sign, sign), self._cut(first, variable))
        if not SIGN.match(self.text, self.at):
            return (one,)
        other = self._comparison(variable)
        return (one, other) if one.high is None else (other, one)

    def _members(self, variable: Variable) -> list[str]:
        if not variable.is_discrete:
            words = "is not categorical, so it takes signs such as >= and no set of values"
            raise Misread(self.at, lambda: f"The column '{variable.name}' {words}.")
        values: list[str] = []
        while not values or self.expect(NEXT_MEMBER, "a comma, or the closing }")[1]:
            if more := self.take(MORE):
                return self._whole_set(variable.name, tuple(values), int(more[1]))
            values.append(self.value(variable, AFTER_MEMBER[self.loose]))
        return list(dict.fromkeys(values))

    def _whole_set(self, name: str, shown: tuple[str, ...], more: int) -> list[str]:
        found = self.whole_sets.get((name, shown, more), ())
        if len(found) != 1:
            raise ValueError(
                f"The set of values of '{name}' is in short, without {more:,} of them. Give the "
                "whole printed list, with the lines under it, or the list as Markdown, or use "
                "the model's rules themselves."
            )
        return list(*found)

    def value(self, variable: Variable, follows: re.Pattern, extent: re.Pattern = MEMBER) -> str:
        names, table = self._values_of(variable)
        found = names.find(self.text, self.at, follows, self.loose)
        if not found and (number := NUMBER.match(self.text, after_spaces(self.text, self.at))):
            value = value_in(number[0], table)
            if value and value in names.items and follows.match(self.text, number.end()):
                found = value, number.end()
        if found:
            value, self.at = found
            return value
        typed, name = self._piece(extent), variable.name
        if typed in names.items and follows in AFTER_MEMBER:
            raise Misread(self.at, lambda: f"The set of values of '{name}' lacks its closing }}.")
        words = f"The column '{name}' has no value '{typed}'."
        raise Misread(self.at, lambda: words + nearest(typed, variable.values))

    def _values_of(self, variable: Variable) -> tuple[Names[str], Spellings]:
        if variable.name not in self._values:
            values = variable.values
            typed = {one.translate(ASCII_SIGNS): one for one in values if OPEN_BIN.fullmatch(one)}
            typed |= {text.replace(" ", ""): value for text, value in typed.items()}
            names = Names(typed | {value: value for value in values})
            self._values[variable.name] = names, spellings(values, truths=False)
        return self._values[variable.name]

    def _piece(self, extent: re.Pattern) -> str:
        found = extent.match(self.text[self.at : self.at + 200])
        return unquoted(found[0].strip()) if found else ""

    def _unknown_column(self, name: str) -> str:
        if not name:
            return "A condition must start with the name of a column, as in age >= 60."
        if re.fullmatch(r"not\b.*", name, re.I) and name not in self._domain:
            return "A condition cannot start with 'not'. Turn its sign round, or use 'not in'."
        if name in (var.name for var in self._domain.class_vars):
            return f"The column '{name}' is the class, which a rule cannot use."
        if name in (var.name for var in self._domain.metas):
            return f"The column '{name}' is a meta. Make it a feature with Select Columns."
        if name == "points":
            return (
                "A level gives the least sum that it takes, as in points >= 3, and the else takes "
                "the lower sums. It needs a checklist's signs above it, such as age >= 75: 2."
            )
        if re.search(r"\bor\s*$", self.text[: self.at], re.I) and not self.text[self.at :].split(
            name, 1
        )[-1].lstrip().startswith(tuple("<>=≤≥≠!")):
            return (
                f"After 'or' comes '{name}', where a whole condition is needed. Name the column "
                "again, as in ward = A or ward = B."
            )
        return f"The data has no column '{name}'.{nearest(name, self._columns.items)}"


def read_cut(text: str, kind: Kind) -> float | None:
    text = text.strip("'")
    number = number_in(text.replace("−", "-"))
    if kind == "number":
        return number
    if number is not None:
        # Only what no date can say is printed as seconds; a typed 2022 does not mean those.
        return number if moment(number) is None else None
    with suppress(ValueError):
        return seconds_in(text) if kind == "time" or not re.fullmatch(TIME, text) else None
    return None


def cut_complaint(typed: str, variable: Variable) -> str:
    kind, name = kind_of(variable), variable.name
    if kind == "category":
        return f"The column '{name}' is categorical, so it cannot be compared with {typed}."
    needed = {"number": "a number", "time": "a time such as 14:30"}.get(
        kind, "a date such as 2022-03-01"
    )
    guesses = _number_guesses(typed) if kind == "number" else _date_guesses(typed)
    nearest = [guess for guess in dict.fromkeys(guesses) if read_cut(guess, kind) is not None]
    hint = f" The nearest is {' or '.join(nearest)}." if nearest else ""
    return f"The column '{name}' needs {needed}, and '{typed}' is not one.{hint}"


def _number_guesses(typed: str) -> list[str]:
    found = re.search(r"-?[0-9][0-9OolI,.' ]*?(?=[0-9OolI]?[a-z]{2}|[^0-9OolI,.' ]|$)[0-9]?", typed)
    digits = re.sub(r"[' ]", "", found[0].translate(SLIPS)) if found else ""
    as_decimal = re.sub(r"[,.]+", ".", digits).rstrip(".")
    is_grouped = re.search(r",[0-9]{3}\b", digits)
    return [digits.replace(",", ""), as_decimal] if is_grouped else [as_decimal]


def _date_guesses(typed: str) -> list[str]:
    parts = [part.zfill(2) for part in re.findall(r"[0-9]+", typed)[:3]]
    if parts and len(parts[0]) == 4:
        return ["-".join([*parts, "01", "01"][:3])]
    if len(parts) == 3 and len(parts[2]) == 4:
        return [f"{parts[2]}-{parts[1]}-{parts[0]}", f"{parts[2]}-{parts[0]}-{parts[1]}"]
    return [":".join([*parts, "00"][:2])]


def after_spaces(text: str, at: int) -> int:
    return at + len(SPACES.match(text, at)[0])  # type: ignore[index]


def unquoted(text: str) -> str:
    return text[1:-1].replace(2 * text[0], text[0]) if QUOTED.fullmatch(text) else text
