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
        return draft.showing(draft.now.spliced(self.at, self.removed, *self.added))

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
        moved = draft.now.entries[self.source]
        return draft.showing(draft.now.spliced(self.source, 1).spliced(self.target, 0, moved))

    def selection(self, before: int) -> int:
        return self.target


@dataclass(frozen=True)
class Take(Edit):
    """A whole list in the place of the present one. Later searches do `without` these columns."""

    listing: Listing
    without: tuple[str, ...] = ()

    def applied(self, draft: Draft) -> Draft:
        return replace(draft, without=(*draft.without, *self.without)).showing(self.listing)
