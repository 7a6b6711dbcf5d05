"""Rules from text, as they are printed or as people type them. Nothing is ever run.

Printing quotes a name that could be misread, so a printed name ends at the first place where it
can. People, and earlier releases, quote less: a rule that fails so is read once more, loosely, with
the longest of the table's names that fits at each place.
"""

import math
import re
from collections.abc import Sequence
from typing import cast

from Orange.data import Domain

from .._exports.sentences import KINDS, SOFT_KIND
from .._exports.text import AS_GIVEN, IN_FULL, LABEL, plainest
from .._lists.conditions import (
    SHOWN_VALUES,
    Conditions,
    Level,
    Sign,
    Test,
    as_points,
    joined,
)
from .._lists.score import MOST_POINTS, Score
from .._lists.spelling import number_in
from .._messages.checks import is_number
from .._messages.notices import Notice, notice
from .conditions import AND, CLOSE, LINE_END, OPEN, OR, ConditionParser, Misread, unquoted
from .tables import CELL_GAP, form_line, plain_lines

MAX_CHARACTERS = 100_000
MAX_RULES = 200
MAX_CONDITIONS = 20

NUMBERED = r"[ \t]*+([0-9]{1,3}[.:)]?[ \t]++)?"
TABLE_HEADER = r"[ \t]*+(Rule[ \t]++)?(Conditions(  ++|\t)\w|Column\tPoints)"
HOW_TO_ADD = r"Add up one figure from"
HEADLINE = re.compile(
    rf"\s*+([^\n]*+\n\s*+)??({'|'.join([*KINDS.values(), SOFT_KIND]).format(form='[a-z ]+?')}) for "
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
LEVEL = re.compile(
    r"[ \t]*+points[ \t]*+(>=|≥|>)[ \t]*+([-−]?[0-9]{1,9}(?:\.[0-9]{1,9})?)(?![0-9.]|[ \t]*+:)",
    re.I,
)
#: What may end a line: a rule's outcome, a sign's points, and in a table the further cells.
THEN = (
    r"[ \t\r\n]++THEN\b(?P<outcome>[^\n(]*?% ++\([0-9][^ ]*+ of [^\n]*|[^\n]*?)"
    rf"(?=\b(else|elif)\b|\n|\Z)|{LINE_END}"
)
POINTS = r"(:|(  |\t) *+yes:) [-+]?[0-9.]"
#: After a colon; or as on a form, where a sign that joins columns has a line with yes and no.
TYPED_POINTS = re.compile(
    r"(?:[ \t]*+:|(?:  |\t)[ \t]*+yes:)[ \t]*+([-+−]?[0-9.]{1,20})( points?| \| no: 0)?", re.I
)
CELLS = r"(  |\t)[^\n]*"
ELSE = re.compile(
    rf"{NUMBERED}(else|otherwise|all other rows)"
    rf"([ \t:]++(then[ \t]++)?(?P<outcome>[<>]?[0-9.]++(%[^\n]*)?))?[ \t:]*+{LINE_END}",
    re.I,
)
ELSE_ROW = re.compile(rf"{NUMBERED}ELSE(?![ \t]*+IF\b)(?P<outcome>)([ \t][^\n]*)?{LINE_END}")
LABELLED = re.compile(rf'^{LABEL}("(?:[^"]|"")*+") is the column ("(?:[^"]|"")*+")\.', re.M)
COUNTED = re.compile(r"% ++\([0-9][^ ]*+ of ")


def check_size(
    rules: int = 0, characters: int = 0, conditions: int = 0, points: float = 0, depth: int = 0
) -> None:
    for count, limit, what in (
        (rules, MAX_RULES, "rules"),
        (characters, MAX_CHARACTERS, "characters"),
        (conditions, MAX_CONDITIONS, "conditions in a rule"),
        (depth, MAX_CONDITIONS, "brackets within each other"),
        (points, MOST_POINTS, "points in all"),
    ):
        if count > limit:
            raise ValueError(f"The list is too large: the limit is {limit:,} {what}.")


class RuleParser(ConditionParser):
    """Gathers signs and notices from one text after another."""

    def __init__(self, domain: Domain, signs: Sequence[Sign] = ()) -> None:
        super().__init__(domain)
        self.signs = list(signs)
        self.notices: list[Notice] = []
        self._conditions = 0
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
            check_size(rules=len(found) - 1, points=Score(tuple(self.signs)).points)
        return found

    def _remarks_follow(self, otherwise: str) -> bool:
        is_printed = self._is_table or COUNTED.search(otherwise)
        may_follow = is_printed or ("%" in otherwise and not self.sees_column())
        return bool(may_follow) and not KEYWORD.match(self.text, self.at)

    def _read_footnotes(self) -> None:
        self.whole_sets, self._as_given, self.at = {}, [], 0
        for found in LABELLED.finditer(self.text):
            self.also_call(unquoted(found[2]), unquoted(found[1]))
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
            conditions = self._rule()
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
        conditions = self._rule()
        points = self.take(TYPED_POINTS)
        self._note(self.expect(re.compile(end, re.I), "AND, OR, or the end of the line"))
        if points:
            return [_sign(conditions, points[1])]
        if adds:
            raise Misread(self.at, lambda: "A sign ends in its points, as in age >= 75: 2.")
        return conditions

    def _level(self) -> Conditions:
        level = self.take(LEVEL) if self.signs else None
        if level is None:
            return ()
        form, typed = Score(tuple(self.signs)), float(level[2].replace("−", "-"))
        least = (typed // form.step + 1) * form.step if level[1] == ">" else typed
        lowest = sum(min(sign.points, 0) for sign in self.signs)
        if least % 0.5 or not lowest < least <= MOST_POINTS:
            raise ValueError(
                f"A level must need from {lowest + form.step:g} to {MOST_POINTS:,} points, in "
                "wholes "
                f"or halves; got {least:,g}. The else takes the lowest sums."
            )
        return (Level(as_points(least)),)

    def _rule(self) -> Conditions:
        self._conditions = 0
        return self._joined()

    def _joined(self, depth: int = 0) -> Conditions:
        """Tests that must all hold. Those that "or" joins are one test."""
        start, operands, words = self.at, [self._operand(depth)], set[str]()
        while word := ("and" if self.take(AND) else "or" if self.take(OR) else ""):
            words.add(word)
            operands.append(self._operand(depth))
        tests = tuple(test for operand in operands for test in operand)
        if words and any(isinstance(test, Level) for test in tests):
            raise ValueError(
                "A level tests only the sum, as in points >= 4. Put a red flag on a line of its "
                "own."
            )
        if len(words) > 1:
            raise ValueError(
                f"'{self.text[start : self.at].strip()[:200]}' mixes 'and' with 'or'. Say with "
                "brackets what belongs together, as in (a or b) and c."
            )
        return (joined("or", (joined("and", one) for one in operands)),) if "or" in words else tests

    def _operand(self, depth: int) -> Conditions:
        if self.loose and not self.sees_column() and self.take(OPEN):
            check_size(depth=depth + 1)
            inside = self._joined(depth + 1)
            self.expect(CLOSE, "AND, OR, or a closing )")
            return inside
        self._conditions += 1
        check_size(conditions=self._conditions)
        return self._level() or self.condition()

    def _note(self, end: re.Match) -> None:
        outcome = (end["outcome"] or "").strip()
        if outcome and not COUNTED.search(outcome) and not self.notices:
            self.notices.append(notice("outcome_unused", text=outcome[:40]))


def _sign(conditions: Conditions, points: str) -> Sign:
    return checked_sign(joined("and", conditions), number_in(points.replace("−", "-")) or points)


def checked_sign(condition: Test, points: object) -> Sign:
    text = condition.text(short=True)
    if not condition.on_columns:
        raise ValueError(f"A sign is a condition on columns, and '{text}' is not.")
    number = float(cast(float, points)) if is_number(points) else math.nan
    if not 0 < abs(number) <= MOST_POINTS or number % 0.5:
        raise ValueError(
            f"The points of '{text}' must be a multiple of a half other than 0, such as 2, 1.5 or "
            f"-1, and at most {MOST_POINTS:,}; got {points!r}. For finer points, multiply them all."
        )
    return Sign(condition, as_points(number))
