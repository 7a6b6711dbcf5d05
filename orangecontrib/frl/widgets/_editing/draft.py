"""What the editor holds: a list as a small immutable value, which any table can recount."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ... import FRLClassifier
from ..._classifier import list_of
from ..._lists.conditions import Condition, Conditions, Sign, describe
from .limits import Limits


class Entry(NamedTuple):
    """A rule before the else; or, with points and one condition, a checklist's sign."""

    conditions: Conditions
    points: int = 0

    @classmethod
    def of(cls, sign: Sign) -> "Entry":
        return cls((sign.condition,), sign.points)

    @property
    def columns(self) -> frozenset[str]:
        return frozenset(condition.variable for condition in self.conditions)

    def __str__(self) -> str:
        return describe(self.conditions) + f": {self.points}" * bool(self.points)


@dataclass(frozen=True)
class Listing:
    entries: tuple[Entry, ...] = ()
    #: The least sum of each of a checklist's levels, from the top. None leaves them to be chosen.
    levels: tuple[int, ...] | None = None

    @classmethod
    def of(cls, model: FRLClassifier) -> "Listing":
        found = list_of(model)
        return cls.given(found.antecedents_used, found.signs)

    @classmethod
    def given(cls, rules: Iterable[Conditions], signs: Sequence[Sign] = ()) -> "Listing":
        """With signs, the rules are on their sum."""
        if not signs:
            return cls(tuple(map(Entry, rules)))
        levels = {int(rule[0].low or 0) for rule in rules}
        return cls(tuple(map(Entry.of, signs)), tuple(sorted(levels, reverse=True)) or None)

    @property
    def signs(self) -> list[Sign]:
        return [Sign(entry.conditions[0], entry.points) for entry in self.entries if entry.points]

    @property
    def points(self) -> int:
        return sum(entry.points for entry in self.entries)

    @property
    def columns(self) -> list[str]:
        return sorted({name for entry in self.entries for name in entry.columns})

    @property
    def conditions(self) -> list[Condition]:
        return [condition for entry in self.entries for condition in entry.conditions]


def rows_of(model: FRLClassifier) -> float:
    return float(sum(rule.positives + rule.negatives for rule in list_of(model).rules))


@dataclass(frozen=True)
class Draft:
    #: The list as it stands, and the one that editing started from.
    now: Listing = field(default_factory=Listing)
    start: Listing = field(default_factory=Listing)
    #: Of the model that it started from.
    target: str = ""
    shrinkage: float = 0
    limits: Limits = field(default_factory=Limits)
    #: Columns that the search is to do without.
    without: tuple[str, ...] = ()
    #: The search does not join the columns of any of these again, so none returns in disguise.
    deleted: tuple[Entry, ...] = ()
    #: Whether the levels are a person's, and so stay when the signs change.
    keeps_levels: bool = False
    #: How many rows the model that it started from had; 0 if that is not known.
    start_rows: float = 0

    @classmethod
    def of(cls, model: FRLClassifier | None) -> "Draft":
        if model is None:
            return cls()
        listing, found = Listing.of(model), list_of(model)
        draft = cls(listing, listing, model.target, found.shrinkage, Limits.of(model))
        keeps_levels = found.method == "edited" and bool(listing.levels)
        return replace(draft, keeps_levels=keeps_levels, start_rows=rows_of(model))

    @property
    def is_checklist(self) -> bool:
        """An empty list is of the kind that it started as."""
        return bool(self.now.points if self.now.entries else self.limits.max_points)

    def with_entries(self, entries: Iterable[Entry]) -> "Draft":
        listing = Listing(tuple(entries))
        if self.keeps_levels and listing.points:
            return self.showing(replace(listing, levels=self.now.levels))
        signs = Counter(listing.entries)
        alike = (one.levels for one in (self.now, self.start) if Counter(one.entries) == signs)
        return self.showing(replace(listing, levels=next(alike, None)))

    def spliced(self, at: int, removed: int, *added: Entry) -> "Draft":
        entries = self.now.entries
        return self.with_entries([*entries[:at], *added, *entries[at + removed :]])

    def showing(self, listing: Listing) -> "Draft":
        """What a person brings back is no longer left out."""
        without = tuple(name for name in self.without if name not in listing.columns)
        present = {entry.conditions for entry in listing.entries}
        deleted = tuple(entry for entry in self.deleted if entry.conditions not in present)
        keeps = self.keeps_levels and listing.levels is not None
        return replace(self, now=listing, without=without, deleted=deleted, keeps_levels=keeps)
