"""Edits as small immutable values that make one draft from another, and typed text as an edit."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from AnyQt.QtWidgets import QUndoCommand
from Orange.data import Domain

from ..._fitting.given import read_given
from ..._lists.conditions import Conditions, describe, level_in, with_ranges
from ..._lists.score import MOST_POINTS
from ..._messages.notices import Notice
from ..._parsing.rules import RuleParser
from .draft import Draft, Entry, Listing


class Edit:
    def applied(self, draft: Draft) -> Draft:
        raise NotImplementedError

    def selection(self, before: int) -> int:
        """The row to select afterwards."""
        return before


@dataclass(frozen=True)
class Splice(Edit):
    """Put `added` in the place of `removed` entries."""

    at: int
    removed: int
    added: tuple[Entry, ...] = ()

    def applied(self, draft: Draft) -> Draft:
        return draft.spliced(self.at, self.removed, *self.added)

    def selection(self, before: int) -> int:
        return self.at


@dataclass(frozen=True)
class Delete(Edit):
    """Unlike a splice, it keeps the entry out of later searches."""

    at: int
    instead: tuple[Entry, ...] = ()

    def applied(self, draft: Draft) -> Draft:
        deleted = (*draft.deleted, draft.now.entries[self.at])
        return Splice(self.at, 1, self.instead).applied(replace(draft, deleted=deleted))

    def selection(self, before: int) -> int:
        return self.at


@dataclass(frozen=True)
class Allow(Edit):
    """Let the search use a column again, or find a deleted entry."""

    what: str | Entry

    def applied(self, draft: Draft) -> Draft:
        return replace(
            draft,
            without=tuple(one for one in draft.without if one != self.what),
            deleted=tuple(one for one in draft.deleted if one != self.what),
        )


@dataclass(frozen=True)
class Move(Edit):
    source: int
    target: int

    def applied(self, draft: Draft) -> Draft:
        entries = list(draft.now.entries)
        entries.insert(self.target, entries.pop(self.source))
        return draft.with_entries(entries)

    def selection(self, before: int) -> int:
        return self.target


@dataclass(frozen=True)
class Take(Edit):
    """A whole list in the place of the present one. Later searches do `without` these columns."""

    listing: Listing
    without: tuple[str, ...] = ()

    def applied(self, draft: Draft) -> Draft:
        return replace(draft, without=(*draft.without, *self.without)).showing(self.listing)


@dataclass(frozen=True)
class SetLevels(Edit):
    """A person's levels; or with None, the best ones, now and whenever the signs change."""

    levels: tuple[float, ...] | None

    def applied(self, draft: Draft) -> Draft:
        listing = replace(draft.now, levels=self.levels)
        return replace(draft, now=listing, keeps_levels=self.levels is not None)


@dataclass(frozen=True)
class Typed(Edit):
    """What a text says: a change of the entries, and perhaps levels."""

    change: Edit
    levels: tuple[float, ...] | None = None
    #: The row to select, if not the changed one.
    then: int | None = None

    def applied(self, draft: Draft) -> Draft:
        changed = self.change.applied(draft)
        return changed if self.levels is None else SetLevels(self.levels).applied(changed)

    def selection(self, before: int) -> int:
        return self.change.selection(before) if self.then is None else self.then


class Change(QUndoCommand):
    """From one state to another. None is no edits: the editor then follows its model."""

    def __init__(
        self, before: Draft | None, after: Draft | None, show: Callable[[Draft | None], None]
    ) -> None:
        super().__init__()
        self._before, self._after, self._show = before, after, show

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


#: An edit, and what of the text it does not use.
Read = tuple[Edit, list[Notice]]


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
    levels = {least for least in map(level_in, rules) if least is not None}
    on_columns = [rule for rule in rules if level_in(rule) is None]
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


def _as_sign(rule: Conditions, points: float) -> Entry:
    if len(conditions := with_ranges(rule)) > 1:
        raise ValueError(
            f"A sign is one condition on a column, and '{describe(rule, short=True)}' is not. For "
            "a sign on several columns, first make a column of it with Formula."
        )
    return Entry(tuple(conditions), points)


def whole_list(text: str, domain: Domain) -> Read:
    given, notices, _ = read_given(text, domain)
    listing = Listing.from_given(given)
    if not listing.entries:
        raise ValueError("There is no rule or sign to paste. Copy a list or a checklist first.")
    return Typed(Take(listing), listing.levels), list(notices)


def levels_in(text: str) -> Edit:
    """As in "6, 4, 2". With no number, they are chosen."""
    words = re.sub(r"(?i)points|>=|[≥,;]", " ", text).split()
    if not all(re.fullmatch("[0-9]{1,9}", one) and 1 <= int(one) <= MOST_POINTS for one in words):
        raise ValueError(
            f"Give the least sum of each level, as in 6, 4, 2: whole numbers from 1 to "
            f"{MOST_POINTS:,}. The lowest level takes the rest."
        )
    return SetLevels(_from_the_top(set(map(int, words))))


def _from_the_top(levels: set[float]) -> tuple[float, ...] | None:
    return tuple(sorted(levels, reverse=True)) or None
