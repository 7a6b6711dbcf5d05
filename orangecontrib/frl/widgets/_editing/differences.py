"""How one list differs from another, in words."""

from collections.abc import Container
from difflib import SequenceMatcher
from typing import NamedTuple

from ..._lists.conditions import describe
from ..._messages.phrases import quoted
from .draft import Entry, Listing


class Differences(NamedTuple):
    #: For each entry of the later list; empty where it is as it was.
    marks: list[str]
    #: The earlier entries of which nothing is left.
    gone: list[Entry]


def differences(before: Listing, after: Listing, deleted: Container[Entry] = ()) -> Differences:
    old, new = ([_key(entry) for entry in one.entries] for one in (before, after))
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    in_order = {block.b + step for block in blocks for step in range(block.size)}
    moved = "" if after.signs else "moved"  # a sum has no order
    marks = ["" if at in in_order else moved if key in old else "new" for at, key in enumerate(new)]
    left = {at: entry for at, entry in enumerate(before.entries) if old[at] not in new}
    pairs = [
        (
            was in deleted,
            -_likeness(was, entry),
            was.conditions != entry.conditions,
            abs(at - place),
            at,
            place,
        )
        for at, entry in enumerate(after.entries)
        for place, was in left.items()
        if _likeness(was, entry) >= 0.5
    ]
    for *_, at, place in sorted(pairs):
        if marks[at] == "new" and place in left:
            marks[at] = _change(left.pop(place), after.entries[at])
    return Differences(marks, list(left.values()))


def summary(before: Listing, after: Listing) -> str:
    """How many entries are new or changed, and which columns come and go."""
    marks, gone = differences(before, after)
    changed = sum(mark not in ("", "new", "moved") for mark in marks)
    counts = {"new": marks.count("new"), "changed": changed, "gone": len(gone)}
    old, new = set(before.columns), set(after.columns)
    columns = {"without": old - new, "with": new - old}
    parts = [
        ", ".join(f"{count} {word}" for word, count in counts.items() if count),
        *(f"{word} {quoted(sorted(names))}" for word, names in columns.items() if names),
    ]
    return "; ".join(filter(None, parts)) or ("other levels" if after.levels else "another order")


def _key(entry: Entry) -> object:
    return frozenset(entry.conditions), entry.points


def _likeness(one: Entry, other: Entry) -> float:
    return len(one.columns & other.columns) / len(one.columns | other.columns)


def _change(was: Entry, entry: Entry) -> str:
    lost = [one for one in was.conditions if one not in entry.conditions]
    parts = [describe(lost), "" if was.points in (0, entry.points) else f"{was.points:+g}"]
    return f"was {' '.join(filter(None, parts))}" if any(parts) else "narrowed"
