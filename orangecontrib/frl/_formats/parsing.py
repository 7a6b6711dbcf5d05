"""Rules from text, as they are printed or as people type them. Nothing is ever run.

Printing quotes a name that could be misread, so a printed name ends at the first place where it
can. People, and earlier releases, quote less: a rule that fails so is read once more, loosely, with
the longest of the table's names that fits at each place.
"""

import re
from collections.abc import Sequence

from Orange.data import Domain

from .._lists.conditions import (
    SHOWN_VALUES,
    Conditions,
    Sign,
    at_least,
    describe,
    signs_in,
    with_ranges,
)
from .._lists.signs import MOST_POINTS
from .parsing_conditions import AND, CLOSE, LINE_END, OPEN, ConditionParser, Misread
from .parsing_signs import CELL_GAP, form_line
from .parsing_tables import plain_lines
from .plain import AS_GIVEN, IN_FULL, plainest
from .sentences import KINDS, SOFT_KIND

MAX_CHARACTERS = 100_000
MAX_RULES = 200
MAX_CONDITIONS = 20

NUMBERED = r"[ \t]*+([0-9]{1,3}[.:)]?[ \t]++)?"
TABLE_HEADER = r"[ \t]*+(Rule[ \t]++)?(Conditions(  ++|\t)\w|Column\tPoints)"
HOW_TO_ADD = r"Add up one figure from"
HEADLINE = re.compile(
    rf"\s*+({'|'.join([*KINDS.values(), SOFT_KIND, 'Edited checklist'])}) for "
    rf".*?\n(?=(IF|ELSE|ADD)[ \t]|{HOW_TO_ADD}|{TABLE_HEADER})",
    re.S,
)
HEADER, INSTRUCTION = (re.compile(rf"{start}[^\n]*") for start in (TABLE_HEADER, HOW_TO_ADD))
BLANK_LINES, DONE = re.compile(r"(\s*\n)?"), re.compile(r"\s*+\Z")
KEYWORD = re.compile(
    rf"{NUMBERED}(else[ \t]*+if|elif|if)(\s++|(?=\())|[ \t]*+[0-9]{{1,3}}[.:)][ \t]++", re.I
)
#: Earlier releases printed the spaces that a name starts with after these.
PADDED_KEYWORD = re.compile("IF {6}|ELSE IF ")
ADD = re.compile(r"[ \t]*+add[ \t]++", re.I)
LEVEL = re.compile(r"[ \t]*+points[ \t]*+(>=|≥|>)[ \t]*+([0-9]{1,9})(?![0-9.]|[ \t]*+:)", re.I)
#: What may end a line: a rule's outcome, a sign's points, and in a table the further cells.
THEN = rf"[ \t\r\n]++THEN\b(?P<outcome>[^\n]*?)(?=\b(else|elif)\b|\n|\Z)|{LINE_END}"
POINTS = r": [-+]?[0-9.]"
TYPED_POINTS = re.compile(r"[ \t]*+:[ \t]*+([-+]?[0-9.]{1,20})( points?)?", re.I)
CELLS = r"(  |\t)[^\n]*"
ELSE = re.compile(
    rf"{NUMBERED}(else|otherwise|all other rows)"
    rf"([ \t:]++(then[ \t]++)?(?P<outcome>[<>]?[0-9.]++(%[^\n]*)?))?[ \t:]*+{LINE_END}",
    re.I,
)
ELSE_ROW = re.compile(rf"{NUMBERED}ELSE(?![ \t]*+IF\b)(?P<outcome>)([ \t][^\n]*)?{LINE_END}")
COUNTED = re.compile(r"% ++\([0-9][^ ]*+ of ")


def check_size(rules: int = 0, characters: int = 0, conditions: int = 0, points: int = 0) -> None:
    for count, limit, what in (
        (rules, MAX_RULES, "rules"),
        (characters, MAX_CHARACTERS, "characters"),
        (conditions, MAX_CONDITIONS, "conditions in a rule"),
        (points, MOST_POINTS, "points in all"),
    ):
        if count > limit:
            raise ValueError(f"The list is too large: the limit is {limit:,} {what}.")


class RuleParser(ConditionParser):
    """Gathers signs and notices from one text after another."""

    def __init__(self, domain: Domain, signs: Sequence[Sign] = ()) -> None:
        super().__init__(domain)
        self.signs = list(signs)
        self.notices: list[str] = []
        self._is_table, self._as_given, self._as_given_in_form = False, list[Sign](), list[Sign]()

    def rules(self, text: str) -> list[Conditions]:
        """A rule to a line, where an else has no conditions. A whole printed list will do."""
        check_size(characters=len(text))
        self.text, self._is_table = plain_lines(text.removeprefix("\ufeff"))
        self._read_footnotes()
        self.at = 0
        self.take(HEADLINE)
        found: list[Conditions] = []
        while self.take(BLANK_LINES) and not self.take(DONE):
            if self.take(HEADER):
                self._is_table = True
            elif otherwise := self.take(ELSE_ROW if self._is_table else ELSE):
                found.append(())
                self._note(otherwise)
                self.take(BLANK_LINES)
                if self._remarks_follow(otherwise[0]):
                    break
            elif not self.take(INSTRUCTION):
                found += self._rule_or_signs()
            check_size(rules=len(found) - 1, points=sum(sign.points for sign in self.signs))
        return found

    def _remarks_follow(self, otherwise: str) -> bool:
        is_printed = self._is_table or COUNTED.search(otherwise)
        may_follow = is_printed or ("%" in otherwise and not self.sees_column())
        return bool(may_follow) and not KEYWORD.match(self.text, self.at)

    def _read_footnotes(self) -> None:
        self.whole_sets, self._as_given, self.at = {}, [], 0
        note = re.compile(f"\n({IN_FULL}|{AS_GIVEN})")
        while start := note.search(self.text, self.at):
            self.at = start.end()
            if start[1] == AS_GIVEN:
                self._as_given = self.read(self._signs_as_given, POINTS)
                continue
            whole = self.read(self.condition, LINE_END)[0]
            key = whole.variable, whole.values[:SHOWN_VALUES], len(whole.values) - SHOWN_VALUES
            self.whole_sets.setdefault(key, set()).add(whole.values)
        self._as_given_in_form = plainest(self._as_given)

    def _signs_as_given(self) -> list[Sign]:
        signs: list[Sign] = []
        while not signs or self.take(re.compile("; ")):
            conditions = self.condition()
            signs.append(_sign(conditions, self.expect(TYPED_POINTS, "a colon and points")[1]))
            check_size(points=len(signs))
        return signs

    def _rule_or_signs(self) -> list[Conditions]:
        end = f"{THEN}|{CELLS}" if self._is_table else THEN
        read = self.read(lambda: self._line(end), f"{end}|{POINTS}", TYPED_POINTS.pattern)
        if isinstance(read, tuple):
            return [read]
        self.signs += read
        # A form says what each value scores, and not which signs gave that. It may be edited.
        if self._as_given and self._as_given_in_form == self.signs:
            self.signs = list(self._as_given)
        return []

    def _line(self, end: str) -> Conditions | list[Sign]:
        adds = None
        if not (self.loose and self.sees_column()):  # one may be named "if"
            if (adds := self.take(ADD)) and self.sees_column(CELL_GAP):
                return form_line(self)
            if self.loose or self._is_table or not self.take(PADDED_KEYWORD):
                self.take(KEYWORD)
        conditions = self._conjunction()
        points = self.take(TYPED_POINTS)
        self._note(self.expect(re.compile(end, re.I), "AND, or the end of the line"))
        if points:
            return [_sign(conditions, points[1])]
        if adds:
            raise Misread(self.at, lambda: "A sign ends in its points, as in age >= 75: 2.")
        return conditions

    def _level(self) -> Conditions:
        level = self.take(LEVEL) if self.signs else None
        if level is None:
            return ()
        least = int(level[2]) + (level[1] == ">")
        if not 1 <= least <= MOST_POINTS:
            raise ValueError(f"A level must need from 1 to {MOST_POINTS:,} points; got {least:,}.")
        return (at_least(least, self.signs),)

    def _conjunction(self) -> Conditions:
        conditions: Conditions = ()
        count = depth = 0
        while not count or self.take(AND):
            check_size(conditions=(count := count + 1))
            while self.loose and not self.sees_column() and self.take(OPEN):
                depth += 1
            conditions += self._level() or self.condition()
            while depth and self.take(CLOSE):
                depth -= 1
        if depth:
            self.expect(CLOSE, "AND, or a closing )")
        if count > 1 and signs_in(conditions):
            raise ValueError("A checklist's rule tests only the sum, as in points >= 4.")
        return conditions

    def _note(self, end: re.Match) -> None:
        outcome = (end["outcome"] or "").strip()
        if outcome and not COUNTED.search(outcome) and not self.notices:
            self.notices.append(
                f"What the text gives as a rule's outcome, such as '{outcome[:40]}', is not used: "
                "the probabilities are counted anew on the data."
            )


def _sign(conditions: Conditions, points: str) -> Sign:
    (condition, *others), text = with_ranges(conditions), describe(conditions, short=True)
    if others or condition.signs:
        raise ValueError(f"A sign is one condition on a column, and '{text}' is not.")
    if not re.fullmatch(r"\+?0*[1-9][0-9]*", points):
        raise ValueError(
            f"The points of '{text}' must be a whole number above 0; got {points}. To take points "
            "off, give them to the opposite condition."
        )
    return Sign(condition, int(points))
