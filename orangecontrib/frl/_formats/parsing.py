"""Rules from text, as they are printed or as people type them. Nothing is ever run.

Names may hold spaces, signs, line breaks and the word AND, so no pattern can tell where one ends.
The parser knows the table's names, and tries each reading, the longest first, until one gets to
the end of the rule.
"""

import re
from collections.abc import Iterator

from Orange.data import Domain

from .._lists.conditions import Conditions
from .parsing_conditions import ConditionParser
from .sentences import KINDS, SOFT_KIND

MAX_CHARACTERS = 100_000
MAX_RULES = 200
MAX_CONDITIONS = 20

HEADLINE = re.compile(
    rf"\s*({'|'.join([*KINDS.values(), SOFT_KIND])}) for .*?\n(?=IF |ELSE )", re.S
)
#: It leaves the spaces, which a name may start with.
GAP = r"(\s*\n|(?=[ \t]))"
KEYWORD = re.compile(
    rf"([0-9]{{1,3}}[.:)]?[ \t]+)?(else[ \t]*if|elif|if){GAP}|[0-9]{{1,3}}[.:)](?=[ \t])", re.I
)
AND = re.compile(rf"\s+and{GAP}|[ \t]*(&&?|∧)", re.I)
END = re.compile(r"[ \t]+then\b[^\n]*|[ \t\r]*(?=\n|\Z)", re.I)
ELSE = re.compile(
    r"([0-9]{1,3}[.:)]?[ \t]+)?(else|otherwise|all other rows)"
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


class RuleParser:
    def __init__(self, domain: Domain) -> None:
        self._conditions = ConditionParser(domain)

    def rules(self, text: str) -> list[Conditions]:
        """A rule to a line, where an else has no conditions. A whole printed list will do."""
        check_size(characters=len(text))
        self._conditions.start(text)
        headline = HEADLINE.match(text)
        found: list[Conditions] = []
        at = headline.end() if headline else len(text) - len(text.removeprefix("\ufeff"))
        while text[at:].strip():
            check_size(rules=len(found))
            conditions, at, is_printed_else = self._rule(text, at)
            found.append(conditions)
            if is_printed_else and not KEYWORD.match(text[at:].lstrip()):
                break  # the remarks follow
        return found

    def _rule(self, text: str, at: int) -> tuple[Conditions, int, bool]:
        self._conditions.forget_complaints()
        start = len(text) - len(text[at:].lstrip())
        keyword = KEYWORD.match(text, start)
        # A column may be named "if", or start with a space or a line break.
        line = max(at, text.rfind("\n", at, start) + 1)
        for begin in dict.fromkeys(
            [*([keyword.end()] if keyword else []), line, at + (text[at] == "\n")]
        ):
            for conditions, end in self._conjunctions(text, begin, 1, set()):
                return conditions, end, False
        if otherwise := ELSE.match(text, start):
            return (), otherwise.end(), bool(otherwise["figures"])
        raise ValueError(self._conditions.complaint())

    def _conjunctions(
        self, text: str, at: int, length: int, dead_ends: set[int]
    ) -> Iterator[tuple[Conditions, int]]:
        if at in dead_ends:
            return
        check_size(conditions=length)
        for conditions, end in self._conditions.at(at):
            if joint := AND.match(text, end):
                for rest, last in self._conjunctions(text, joint.end(), length + 1, dead_ends):
                    yield conditions + rest, last
            elif finish := END.match(text, end):
                yield conditions, finish.end()
        dead_ends.add(at)
