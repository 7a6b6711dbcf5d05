"""Edits as small immutable values. Each makes one draft from another."""

from dataclasses import dataclass, replace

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

    levels: tuple[int, ...] | None

    def applied(self, draft: Draft) -> Draft:
        listing = replace(draft.now, levels=self.levels)
        return replace(draft, now=listing, keeps_levels=self.levels is not None)


@dataclass(frozen=True)
class Typed(Edit):
    """What a text says: a change of the entries, and perhaps levels."""

    change: Edit
    levels: tuple[int, ...] | None = None
    #: The row to select, if not the changed one.
    then: int | None = None

    def applied(self, draft: Draft) -> Draft:
        changed = self.change.applied(draft)
        return changed if self.levels is None else SetLevels(self.levels).applied(changed)

    def selection(self, before: int) -> int:
        return self.change.selection(before) if self.then is None else self.then
