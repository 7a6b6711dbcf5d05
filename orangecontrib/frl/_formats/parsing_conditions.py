"""Conditions from text, read once from left to right, and what to say where that fails."""

import re
from collections.abc import Callable
from typing import TypeVar

from Orange.data import Domain, Variable

from .._lists.conditions import OPEN_BIN, Condition, Conditions, compared, kind_of, on_values
from .._lists.spelling import NUMBER, Spellings, spellings, value_in
from .._messages.phrases import ASCII_SIGNS, nearest, quoted
from .parsing_cuts import CUT, cut_complaint, read_cut
from .parsing_names import Names, after_spaces, unquoted

Item = TypeVar("Item")

SIGN = re.compile(r"[ \t]*+(>=|<=|==|!=|<>|[≥≤≠=<>]|is not(?= )|is(?= )) ?", re.I)
SIGNS = {"≥": ">=", "≤": "<=", "≠": "!=", "<>": "!=", "=": "==", "is": "==", "is not": "!="}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
MISSING = re.compile(r"[ \t]++is[ \t]++(not[ \t]++)?missing\b", re.I)
SET = re.compile(r"[ \t]++(not[ \t]++)?in[ \t]*+[{(\[]", re.I)
NEXT_MEMBER = re.compile(r"[ \t]*+(?:(,) ?|[})\]])")
BIN = re.compile(r"[ \t]*+(not[ \t]++)?(?=[<>≤≥])", re.I)
RANGE = re.compile(rf"[ \t]*+({CUT.pattern})[ \t]*+(?=[<>≤≥])")
AND = re.compile(r"\s++and(\s*\n|[ \t])|[ \t]*+(&&?|∧) ?", re.I)
#: What follows a name as it is printed, and as it may be typed.
AFTER_COLUMN = (
    re.compile(r" (not )?([=≠<>≤≥] |in \{)| is (not )?missing"),
    re.compile("|".join(one.pattern for one in (SIGN, MISSING, SET, BIN)), re.I),
)
AFTER_MEMBER = (re.compile(r", |\}"), NEXT_MEMBER)
#: Where a name or a value that is not known probably ends.
NAME = re.compile(r"[^\n]*?(?=[ \t]*[≥≤≠=<>!]| is | (not )?in ?[{(\[]|\n|\Z)", re.I)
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
        self.text, self.at, self.loose, self._ending = "", 0, False, AND

    def read(self, part: Callable[[], Item], end: re.Pattern) -> Item:
        """Read a part as it would be printed, or else loosely. `end` is what may follow it."""
        start, failures = self.at, []
        for self.loose, joint in ((False, "(?-i: AND )"), (True, AND.pattern)):
            self.at, self._ending = start, re.compile(f"{joint}|{end.pattern}", re.I)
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
        before, rest = self.text[: self.at][-40:].rpartition("\n")[2].strip(), self._piece(OPERAND)
        words = (
            f"After '{before}' comes {quoted([rest]) if rest else 'nothing'}. Expected {wanted}."
        )
        raise Misread(self.at, lambda: words)

    def sees_column(self) -> bool:
        return bool(self._columns.find(self.text, self.at, AFTER_COLUMN[self.loose], self.loose))

    def condition(self) -> Conditions:
        """Two, if it is a range."""
        if not (self.loose and self.sees_column()) and (first := self.take(RANGE)):
            return self._range(first[1])
        variable = self._column(AFTER_COLUMN[self.loose])
        if missing := self.take(MISSING):
            name = str(variable.name)
            return (Condition(name, kind_of(variable), "known" if missing[1] else "missing"),)
        if start := self.take(SET):
            return (on_values(variable, self._members(variable), bool(start[1])),)
        if variable.is_discrete and (open_bin := BIN.match(self.text, self.at)):
            names = self._values_of(variable)[0]
            if found := names.find(self.text, open_bin.end(), self._ending, self.loose):
                value, self.at = found
                return (on_values(variable, [value], bool(open_bin[1])),)
        return (self._comparison(variable),)

    def _column(self, follows: re.Pattern) -> Variable:
        if found := self._columns.find(self.text, self.at, follows, self.loose):
            variable, self.at = found
            return variable
        name = self._piece(NAME)
        if name and name in self._columns.items and self.loose:
            self.take(re.compile(rf"[ \t]*{re.escape(name)}"))
            return self._columns.items[name]
        raise Misread(self.at, lambda: self._unknown_column(name))

    def _sign(self) -> str:
        sign = self.expect(SIGN, "a sign such as = or >= and a value, 'in {...}' or 'is missing'")
        return SIGNS.get(sign[1].lower(), sign[1])

    def _comparison(self, variable: Variable) -> Condition:
        sign = self._sign()
        if not variable.is_discrete:
            found = CUT.match(self.text, after_spaces(self.text, self.at))
            if not found or not self._ending.match(self.text, found.end()):
                typed = self._piece(OPERAND)
                raise Misread(self.at, lambda: cut_complaint(typed, variable))
            self.at = found.end()
            return compared(variable, sign, self._cut(found[0], variable))
        if sign in ("==", "!="):
            return on_values(variable, [self._value(variable, self._ending, OPERAND)], sign == "!=")
        raise Misread(
            self.at,
            lambda: (
                f"The column '{variable.name}' is categorical, so it takes =, != or "
                f"'in {{...}}' and not {sign}. Its values are {quoted(variable.values)}."
            ),
        )

    def _cut(self, typed: str, variable: Variable) -> float:
        cut = None if variable.is_discrete else read_cut(typed, kind_of(variable))
        if cut is None:
            raise Misread(self.at, lambda: cut_complaint(typed, variable))
        return cut

    def _range(self, first: str) -> Conditions:
        """As in 40 ≤ age < 60, or 60 > age."""
        sign = self._sign()
        follows = AFTER_COLUMN[self.loose]
        variable = self._column(re.compile(f"{follows.pattern}|{self._ending.pattern}", re.I))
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
            values.append(self._value(variable, AFTER_MEMBER[self.loose], MEMBER))
        return list(dict.fromkeys(values))

    def _value(self, variable: Variable, follows: re.Pattern, extent: re.Pattern) -> str:
        names, table = self._values_of(variable)
        found = names.find(self.text, self.at, follows, self.loose)
        if not found and (number := NUMBER.match(self.text, after_spaces(self.text, self.at))):
            value = value_in(number[0], table)
            if value in names.items and follows.match(self.text, number.end()):
                found = value, number.end()
        if found:
            value, self.at = found
            return value
        typed, name = self._piece(extent), variable.name
        if typed in names.items and extent is MEMBER:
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
        if name in (var.name for var in self._domain.class_vars):
            return f"The column '{name}' is the class, which a rule cannot use."
        if name in (var.name for var in self._domain.metas):
            return f"The column '{name}' is a meta. Make it a feature with Select Columns."
        return f"The data has no column '{name}'.{nearest(name, self._columns.items)}"
