"""Typed or pasted text as an edit. Each function raises ValueError to say what is wrong."""

import re

from Orange.data import Domain

from ..._fitting.given_rules import read_given
from ..._formats.parsing import RuleParser
from ..._lists.conditions import Conditions, describe, with_ranges
from ..._lists.signs import MOST_POINTS
from .draft import Draft, Entry, Listing
from .edits import Delete, Edit, SetLevels, Splice, Take, Typed

#: An edit, and what of the text it does not use.
Read = tuple[Edit, list[str]]


def in_place_of(at: int, text: str, draft: Draft, domain: Domain) -> Read:
    """Any number of rules or signs for the selected one. An empty list takes either kind."""
    now, old = draft.now, draft.now.entries[at : at + 1]
    parser = RuleParser(domain, now.signs)
    rules = list(filter(None, parser.rules(text)))
    signs = parser.signs[len(now.signs) :]
    if signs and now.entries and not now.signs:
        raise ValueError(
            "Only a checklist has points, and this is a list of rules. Delete its rules first, or "
            "put a copied checklist in its place with Paste."
        )
    levels = {int(rule[0].low or 0) for rule in rules if rule[0].signs}
    on_columns = [rule for rule in rules if not rule[0].signs]
    if signs or draft.is_checklist:
        points = old[0].points if old else 1
        entries = (*map(Entry.of, signs), *(_as_sign(rule, points) for rule in on_columns))
    else:
        entries = tuple(map(Entry, on_columns))
    if levels and not entries:  # one more level, beside those that were typed before
        levels.update(now.levels or () if draft.keeps_levels else ())
        return SetLevels(_from_the_top(levels)), parser.notices
    change = Delete(at) if old and not entries else Splice(at, 1, entries)
    # A score is typed sign after sign.
    then = at + len(entries) if not old and any(one.points for one in entries) else None
    return Typed(change, _from_the_top(levels), then), parser.notices


def _as_sign(rule: Conditions, points: int) -> Entry:
    if len(conditions := with_ranges(rule)) > 1:
        raise ValueError(
            f"A sign is one condition on a column, and '{describe(rule, short=True)}' is not. For "
            "a sign on several columns, first make a column of it with Formula."
        )
    return Entry(tuple(conditions), points)


def whole_list(text: str, domain: Domain) -> Read:
    given = read_given(text, domain)
    listing = Listing.given(given.rules, given.signs)
    if not listing.entries:
        raise ValueError("There is no rule or sign to paste. Copy a list or a checklist first.")
    return Typed(Take(listing), listing.levels), list(given.notices)


def levels_in(text: str) -> Edit:
    """As in "6, 4, 2". With no number, they are chosen."""
    words = re.sub(r"(?i)points|>=|[≥,;]", " ", text).split()
    if not all(re.fullmatch("[0-9]{1,9}", one) and 1 <= int(one) <= MOST_POINTS for one in words):
        raise ValueError(
            f"Give the least sum of each level, as in 6, 4, 2: whole numbers from 1 to "
            f"{MOST_POINTS:,}. The lowest level takes the rest."
        )
    return SetLevels(_from_the_top(set(map(int, words))))


def _from_the_top(levels: set[int]) -> tuple[int, ...] | None:
    return tuple(sorted(levels, reverse=True)) or None
