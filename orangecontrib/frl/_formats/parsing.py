"""Rules from text, as they are printed or as people type them. Nothing is ever run.

Printing quotes a name that could be misread, so a printed name ends at the first place where it
can. People, and earlier releases, quote less: a rule that fails so is read once more, loosely, with
the longest of the table's names that fits at each place.
"""

import re

from .._lists.conditions import Conditions
from .parsing_conditions import AND, ConditionParser
from .sentences import KINDS, SOFT_KIND

MAX_CHARACTERS = 100_000
MAX_RULES = 200
MAX_CONDITIONS = 20

HEADLINE = re.compile(
    rf"\s*({'|'.join([*KINDS.values(), SOFT_KIND])}) for .*?\n(?=IF |ELSE )", re.S
)
BLANK_LINES = re.compile(r"\ufeff?(\s*\n)?")
DONE = re.compile(r"\s*\Z")
KEYWORD = re.compile(
    r"[ \t]*+(([0-9]{1,3}[.:)]?[ \t]++)?(else[ \t]*+if|elif|if)\s++|[0-9]{1,3}[.:)][ \t]++)", re.I
)
END = re.compile(r"[ \t]++then\b[^\n]*|[ \t\r]*+(?=\n|\Z)", re.I)
ELSE = re.compile(
    r"[ \t]*+([0-9]{1,3}[.:)]?[ \t]+)?(else|otherwise|all other rows)"
    r"(?P<figures>[ \t:]+(then[ \t]+)?[<>]?[0-9.]+%[^\n]*)?[ \t\r:]*(?=\n|\Z)",
    re.I,
)


def check_size(rules: int = 0, characters: int = 0, conditions: int = 0) -> None:
    for count, limit, what in (
        (rules, MAX_RULES, "rules"),
        (characters, MAX_CHARACTERS, "characters"),
        (conditions, MAX_CONDITIONS, "conditions in a rule"),
    ):
        if count > limit:
            raise ValueError(f"The list is too large: the limit is {limit:,} {what}.")


class RuleParser(ConditionParser):
    def rules(self, text: str) -> list[Conditions]:
        """A rule to a line, where an else has no conditions. A whole printed list will do."""
        check_size(characters=len(text))
        self.text, self.at = text, 0
        self.take(HEADLINE)
        found: list[Conditions] = []
        while self.take(BLANK_LINES) and not self.take(DONE):
            check_size(rules=len(found))
            otherwise = self.take(ELSE)
            found.append(() if otherwise else self.read(self._rule, END))
            self.take(BLANK_LINES)
            if otherwise and otherwise["figures"] and not KEYWORD.match(text, self.at):
                break  # the remarks follow
        return found

    def _rule(self) -> Conditions:
        if not (self.loose and self.sees_column()):  # one may be named "if"
            self.take(KEYWORD)
        conditions, count = self.condition(), 1
        while self.take(AND):
            check_size(conditions=(count := count + 1))
            conditions += self.condition()
        self.expect(END, "AND, or the end of the line")
        return conditions
