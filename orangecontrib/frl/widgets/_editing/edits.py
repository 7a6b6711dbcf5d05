"""Edits as small immutable values that make one draft from another, and typed text as an edit."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from AnyQt.QtWidgets import QUndoCommand
from Orange.data import Domain

from ..._fitting.given import read_given, read_levels
from ..._lists.conditions import (
    Sign,
    describe,
    joined,
    number_text,
    red_flags,
)
from ..._lists.spelling import number_in
from ..._messages.notices import Notice
from ..._parsing.rules import RuleParser
from .draft import Draft, Entry, Listing, Step, rules_at, steps_in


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

    levels: tuple[Step, ...] | None

    def applied(self, draft: Draft) -> Draft:
        listing = replace(
            draft.now, levels=draft.now.flags if self.levels is None else self.levels or None
        )
        return replace(draft, now=listing, keeps_levels=listing.levels != listing.flags)


@dataclass(frozen=True)
class Typed(Edit):
    """What a text says: a change of the entries, and perhaps levels."""

    change: Edit
    levels: tuple[Step, ...] | None = None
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
    on_columns = red_flags(rules)
    levels = [rule for rule in rules if rule not in on_columns]
    if levels and on_columns:  # among levels, a plain rule is a red flag
        levels, on_columns = rules, []
    if signs or draft.is_checklist:
        points = old[0].points if old else 1
        entries = (
            *map(Entry.of, signs),
            *(Entry((joined("and", rule),), points) for rule in on_columns),
        )
    else:
        entries = tuple(map(Entry, on_columns))
    if levels and not entries:  # one more level, beside those that were typed before
        before = rules_at(now.levels if draft.keeps_levels else now.flags)
        return SetLevels(steps_in([*before, *levels])), parser.notices
    change = Delete(at) if old and not entries else Splice(at, 1, entries)
    # A score is typed sign after sign.
    then = at + len(entries) if not old and any(one.points for one in entries) else None
    return Typed(change, steps_in(levels), then), parser.notices


def whole_list(text: str, domain: Domain) -> Read:
    given, notices, _ = read_given(text, domain)
    listing = Listing.from_given(given)
    if not listing.entries:
        raise ValueError("There is no rule or sign to paste. Copy a list or a checklist first.")
    return Typed(Take(listing), listing.levels), list(notices)


def levels_in(text: str, signs: Sequence[Sign], domain: Domain) -> Edit:
    """As in "6, 4, 2", or with a red flag "shock = yes; 3; 1.5". Without any, they are chosen."""
    lines = []
    for piece in filter(str.strip, text.split(";")):
        words = re.sub(r"(?i)points|>=|[≥,]", " ", piece).replace("−", "-").split()
        are_sums = all(number_in(word) is not None for word in words)
        lines += [f"points >= {word}" for word in words] if are_sums else [piece.strip()]
    try:
        return SetLevels(steps_in(read_levels(lines, domain, tuple(signs))[0]) or ())
    except ValueError as error:
        raise ValueError(f"Give the least sum of each level, as in 6, 4, 2. {error}") from None


def levels_text(listing: Listing) -> str:
    texts = (
        describe(one) if isinstance(one, tuple) else number_text(one)
        for one in listing.levels or ()
    )
    return ("; " if listing.flags else ", ").join(texts)
