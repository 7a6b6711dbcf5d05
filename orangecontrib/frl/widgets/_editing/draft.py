"""What the editor holds: a list as a small immutable value, which any table can recount."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ... import FRLClassifier
from ..._classifier import list_of
from ..._lists.conditions import Condition, Conditions, describe
from .limits import Limits


class Entry(NamedTuple):
    """A rule before the else."""

    conditions: Conditions

    @property
    def columns(self) -> frozenset[str]:
        return frozenset(condition.variable for condition in self.conditions)

    def __str__(self) -> str:
        return describe(self.conditions)


@dataclass(frozen=True)
class Listing:
    entries: tuple[Entry, ...] = ()

    @classmethod
    def of(cls, model: FRLClassifier) -> "Listing":
        return cls(tuple(map(Entry, list_of(model).antecedents_used)))

    @property
    def columns(self) -> list[str]:
        return sorted({name for entry in self.entries for name in entry.columns})

    @property
    def conditions(self) -> list[Condition]:
        return [condition for entry in self.entries for condition in entry.conditions]

    def with_entries(self, entries: Iterable[Entry]) -> "Listing":
        return replace(self, entries=tuple(entries))

    def spliced(self, at: int, removed: int, *added: Entry) -> "Listing":
        return self.with_entries([*self.entries[:at], *added, *self.entries[at + removed :]])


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

    @classmethod
    def of(cls, model: FRLClassifier | None) -> "Draft":
        if model is None:
            return cls()
        listing = Listing.of(model)
        return cls(listing, listing, model.target, list_of(model).shrinkage, Limits.of(model))

    def showing(self, listing: Listing) -> "Draft":
        """What a person brings back is no longer left out."""
        without = tuple(name for name in self.without if name not in listing.columns)
        deleted = tuple(entry for entry in self.deleted if entry not in listing.entries)
        return replace(self, now=listing, without=without, deleted=deleted)
