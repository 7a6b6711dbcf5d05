"""Which of a table's names stands at a place in a text."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Generic, TypeVar

Item = TypeVar("Item")

SPACES = re.compile(r"[ \t]*")
QUOTED = re.compile("|".join(f"{mark}(?:[^{mark}]|{mark}{mark})*+{mark}" for mark in "\"'`"))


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


def after_spaces(text: str, at: int) -> int:
    return at + len(SPACES.match(text, at)[0])  # type: ignore[index]


def unquoted(text: str) -> str:
    return text[1:-1].replace(2 * text[0], text[0]) if QUOTED.fullmatch(text) else text
