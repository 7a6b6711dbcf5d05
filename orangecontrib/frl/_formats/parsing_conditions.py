"""Every way to read one condition at a place in a text, and what to say if there is none."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Generic, TypeVar

from Orange.data import Domain, Variable

from .._lists.conditions import OPEN_BIN, Condition, compared, kind_of, on_values
from .._lists.spelling import NUMBER, aligned
from .._messages.phrases import ASCII_SIGNS, nearest, quoted
from .parsing_cuts import CUT, cut_complaint, read_cut

Item = TypeVar("Item")
Reading = tuple[tuple[Condition, ...], int]

SIGN = re.compile(r"[ \t]*(>=|<=|==|!=|<>|[≥≤≠=<>]|is not(?= )|is(?= ))", re.I)
SIGNS = {"≥": ">=", "≤": "<=", "≠": "!=", "<>": "!=", "=": "==", "is": "==", "is not": "!="}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
MISSING = re.compile(r"[ \t]+is[ \t]+(not[ \t]+)?missing\b", re.I)
SET = re.compile(r"[ \t]+(not[ \t]+)?in[ \t]*[{(\[]", re.I)
NEXT_MEMBER = re.compile(r"[ \t]*([,})\]])")
BIN = re.compile(r"[ \t]*(not[ \t]+)?(?=[<>≤≥])", re.I)
QUOTED = re.compile("|".join(f"{mark}(?:[^{mark}]|{mark}{mark})*{mark}" for mark in "\"'`"))
#: Where a name or a value that is not known probably ends.
NAME = re.compile(r"[^\n]*?(?=[ \t]*[≥≤≠=<>!]| is | (not )?in ?[{(\[]|\n|\Z)", re.I)
OPERAND = re.compile(r"[^\n]*?(?= and | then |\n|\Z)", re.I)
MEMBER = re.compile(r"[^\n,})\]]*")
ENDS_HERE = re.compile(r"\s+and\s|[ \t]+then\b|[ \t\r]*([&∧\n]|\Z)", re.I)


class Names(Generic[Item]):
    """Finds which of many names stand at a place, bare or in quotes."""

    def __init__(self, items: dict[str, Item]) -> None:
        self.items = items
        self._lengths = sorted(set(map(len, items)), reverse=True)
        self._indent = max((len(name) - len(name.lstrip(" \t")) for name in items), default=0)

    def at(self, text: str, at: int) -> Iterator[tuple[Item, int]]:
        bare = _after_spaces(text, at)
        in_quotes = QUOTED.match(text, bare)
        inner = in_quotes[0][1:-1].replace(2 * text[bare], text[bare]) if in_quotes else None
        found = [(in_quotes.end(), inner)] if in_quotes and inner in self.items else []
        # A name may start with a space of its own.
        for start in dict.fromkeys(
            [min(at + 1, bare), *range(bare, max(at, bare - self._indent) - 1, -1)]
        ):
            ends = (start + length for length in self._lengths if start + length <= len(text))
            found += [(end, text[start:end]) for end in ends if text[start:end] in self.items]
        # The longest first, unless it is longer only by the space before the next word.
        for end, name in sorted(found, key=lambda pair: (_takes_the_gap(text, pair[0]), -pair[0])):
            yield self.items[str(name)], end


class ConditionParser:
    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._columns = Names({var.name: var for var in domain.attributes})
        self._values: dict[str, Names[str]] = {}
        self.start("")

    def start(self, text: str) -> None:
        self._text = text
        self.forget_complaints()

    def forget_complaints(self) -> None:
        self._furthest: tuple[int, Callable[[], str]] = (-1, str)

    def complaint(self) -> str:
        """What stopped the reading that got furthest."""
        return self._furthest[1]()

    def _complain(self, at: int, words: Callable[[], str]) -> None:
        if at > self._furthest[0]:
            self._furthest = (at, words)

    def at(self, at: int) -> Iterator[Reading]:
        for variable, end in self._columns_at(at):
            yield from self._after_column(variable, end)
        yield from self._range(at)

    def _columns_at(self, at: int) -> Iterator[tuple[Variable, int]]:
        self._complain(at, lambda: self._unknown_column(_piece(NAME, self._text, at)))
        return self._columns.at(self._text, at)

    def _after_column(self, variable: Variable, at: int) -> Iterator[Reading]:
        text, name = self._text, variable.name
        if missing := MISSING.match(text, at):
            yield (
                (Condition(str(name), kind_of(variable), "known" if missing[1] else "missing"),),
                missing.end(),
            )
        if start := SET.match(text, at):
            yield from self._set(variable, start.end(), negated=bool(start[1]))
        if variable.is_discrete and (open_bin := BIN.match(text, at)):
            for value, end in self._values_of(variable).at(text, open_bin.end()):
                yield (on_values(variable, [value], bool(open_bin[1])),), end
        if sign := SIGN.match(text, at):
            yield from self._comparison(variable, _plain(sign[1]), sign.end())
        if missing or not _piece(NAME, text, at):
            rest = _piece(OPERAND, text, at)
            self._complain(
                at,
                lambda: (
                    f"After '{name}' comes {quoted([rest]) if rest else 'nothing'}. "
                    "Expected a sign such as = or >= and a value, 'in {...}' or 'is missing', "
                    "and then AND or the end of the line."
                ),
            )

    def _comparison(self, variable: Variable, sign: str, at: int) -> Iterator[Reading]:
        text, name = self._text, variable.name
        if not variable.is_discrete:
            found = CUT.match(text, _after_spaces(text, at))
            cut = read_cut(found[0], kind_of(variable)) if found else None
            if found and cut is not None and ENDS_HERE.match(text, found.end()):
                yield (compared(variable, sign, cut),), found.end()
            else:
                self._complain(at, lambda: cut_complaint(_piece(OPERAND, text, at), variable))
        elif sign in ("==", "!="):
            for value, end in self._value_at(variable, at, OPERAND):
                yield (on_values(variable, [value], sign == "!="),), end
        else:
            self._complain(
                at,
                lambda: (
                    f"The column '{name}' is categorical, so it takes =, != or "
                    f"'in {{...}}' and not {sign}. Its values are {quoted(variable.values)}."
                ),
            )

    def _range(self, at: int) -> Iterator[Reading]:
        """As in 40 ≤ age < 60, or 60 > age."""
        first = CUT.match(self._text, _after_spaces(self._text, at))
        sign = SIGN.match(self._text, first.end()) if first else None
        if not first or not sign or _plain(sign[1]) not in MIRRORED:
            return
        for variable, end in self._columns_at(sign.end()):
            cut = None if variable.is_discrete else read_cut(first[0], kind_of(variable))
            if cut is None:
                self._complain(end, partial(cut_complaint, first[0], variable))
                continue
            one = compared(variable, MIRRORED[_plain(sign[1])], cut)
            if second := SIGN.match(self._text, end):
                for (other,), last in self._comparison(variable, _plain(second[1]), second.end()):
                    yield ((one, other) if one.high is None else (other, one)), last
            yield (one,), end

    def _set(self, variable: Variable, at: int, negated: bool) -> Iterator[Reading]:
        if not variable.is_discrete:
            self._complain(
                at,
                lambda: (
                    f"The column '{variable.name}' is not categorical, so it "
                    "takes signs such as >= and no set of values."
                ),
            )
            return
        values = []
        while True:
            # The shortest first: a value with a comma is printed in quotes.
            readings = reversed(list(self._value_at(variable, at, MEMBER)))
            marks = ((value, NEXT_MEMBER.match(self._text, end)) for value, end in readings)
            value, mark = next((pair for pair in marks if pair[1]), ("", None))
            if mark is None:
                return
            values.append(value)
            at = mark.end()
            if mark[1] != ",":
                yield (on_values(variable, list(dict.fromkeys(values)), negated),), at
                return

    def _value_at(
        self, variable: Variable, at: int, extent: re.Pattern
    ) -> Iterator[tuple[str, int]]:
        def complaint() -> str:
            typed = _piece(extent, self._text, at)
            if typed in variable.values:
                return f"The set of values of '{variable.name}' lacks its closing }}."
            hint = nearest(typed, variable.values)
            return f"The column '{variable.name}' has no value '{typed}'.{hint}"

        self._complain(at, complaint)
        yield from self._values_of(variable).at(self._text, at)
        if number := NUMBER.match(self._text, _after_spaces(self._text, at)):
            (value,) = aligned((number[0],), tuple(variable.values))
            if value != number[0]:
                yield value, number.end()

    def _values_of(self, variable: Variable) -> Names[str]:
        if variable.name not in self._values:
            typed = {
                one.translate(ASCII_SIGNS): one
                for one in variable.values
                if OPEN_BIN.fullmatch(one)
            }
            typed |= {text.replace(" ", ""): value for text, value in typed.items()}
            self._values[variable.name] = Names(typed | {value: value for value in variable.values})
        return self._values[variable.name]

    def _unknown_column(self, name: str) -> str:
        if not name:
            return "A condition must start with the name of a column, as in age >= 60."
        if name in (var.name for var in self._domain.class_vars):
            return f"The column '{name}' is the class, which a rule cannot use."
        if name in (var.name for var in self._domain.metas):
            return f"The column '{name}' is a meta. Make it a feature with Select Columns."
        return f"The data has no column '{name}'.{nearest(name, self._columns.items)}"


def _takes_the_gap(text: str, end: int) -> bool:
    return text[end - 1] == " " and text[end : end + 1] not in " \n,}"


def _plain(sign: str) -> str:
    return SIGNS.get(sign.lower(), sign)


def _after_spaces(text: str, at: int) -> int:
    while text[at : at + 1] in (" ", "\t"):
        at += 1
    return at


def _piece(extent: re.Pattern, text: str, at: int) -> str:
    found = extent.match(text[at : at + 200])
    piece = found[0].strip() if found else ""
    return piece[1:-1] if QUOTED.fullmatch(piece) else piece
