"""Conditions from text, read once from left to right, and what to say where that fails."""

import re
from collections.abc import Callable
from typing import TypeVar

from Orange.data import Domain, Variable

from .._lists.conditions import OPEN_BIN, Condition, Conditions, compared, kind_of, on_values
from .._lists.spelling import NUMBER, Spellings, spellings, value_in
from .._messages.phrases import nearest, quoted
from .._messages.printing import ASCII_SIGNS
from .parsing_cuts import TYPED_CUT, cut_complaint, or_complaint, read_cut
from .parsing_names import Names, after_spaces, unquoted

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
RANGE = re.compile(rf"[ \t]*+({TYPED_CUT.pattern})[ \t]*+(?=[<>≤≥])")
AND = re.compile(r"(\s++|(?<=\)))and(\s*\n|[ \t]|(?=\())|[ \t]*+(&&?|∧) ?", re.I)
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
OPERAND = re.compile(r"[^\n]*?(?= and | then |\n|\Z)", re.I)
MEMBER = re.compile(r"[^\n,})\]]*")


class Misread(Exception):
    """The words are made only if they are shown: finding the nearest name takes time."""

    def __init__(self, at: int, words: Callable[[], str]) -> None:
        self.at, self.words = at, words


class ConditionParser:
    """A place in a text, which moves on as conditions are read."""

    def __init__(self, domain: Domain) -> None:
        self._domain, self._columns = domain, Names({var.name: var for var in domain.attributes})
        self._values: dict[str, tuple[Names[str], Spellings]] = {}
        #: Sets that the text names in full, by their column, first values and number of others.
        self.whole_sets: dict[tuple[str, tuple[str, ...], int], set[tuple[str, ...]]] = {}
        self.text, self.at, self.loose, self._ending = "", 0, False, AND

    def read(self, part: Callable[[], Item], end: str, loose_end: str = "(?!)") -> Item:
        """Read a part as it would be printed, or else loosely. The patterns are what may end it."""
        start, failures = self.at, []
        loosely = f"{AND.pattern}|{CLOSE.pattern}|{loose_end}|{end}"
        for self.loose, ending in ((False, f"(?-i: AND |{end})"), (True, loosely)):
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
        raise Misread(self.at, lambda: or_complaint(rest) or words)

    def sees_column(self, follows: re.Pattern = AFTER_COLUMN[True]) -> bool:
        return bool(self._columns.find(self.text, self.at, follows, self.loose))

    def condition(self) -> Conditions:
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

    def _range(self, first: str) -> Conditions:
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
        raise Misread(
            self.at, lambda: or_complaint(typed) or words + nearest(typed, variable.values)
        )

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
            return "A rule on 'points' needs a checklist's signs above it, such as age >= 75: 2."
        return f"The data has no column '{name}'.{nearest(name, self._columns.items)}"
