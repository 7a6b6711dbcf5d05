"""All that is connected to the editor, on which its list is counted."""

import contextlib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from Orange.data import Domain, Table

from ... import FRLClassifier
from ..._classifier import edited_model, learned_rows
from ..._fitting.given_rules import fitted_to
from ..._lists.recognising import rows_in_common
from .draft import Draft, Listing
from .limits import Limits


@dataclass(frozen=True)
class Workbench:
    source: FRLClassifier | None = None
    data: Table | None = None
    test_data: Table | None = None
    target: str | None = None
    weight: float | str = "balanced"

    @property
    def _trained(self) -> Domain | None:
        """The connected model may have derived some of its columns."""
        return self.source and self.source.domain

    def table(self, listing: Listing, without: Collection[str] = ()) -> Table:
        """The data as the list reads it."""
        table = fitted_to(self.data, listing.conditions, self._trained)
        if not without:
            return table
        features = [var for var in table.domain.attributes if var.name not in without]
        return table.transform(Domain(features, table.domain.class_vars, table.domain.metas))

    def limits(self, draft: Draft) -> Limits:
        """Those of the connected model, so that a change in its learner counts at once."""
        return draft.limits if self.source is None else Limits.of(self.source)

    @cached_property
    def is_own_data(self) -> bool:
        """Whether the connected model was counted on it. One from a file knows its rows again."""
        if self.source is None or self.source.original_data is not None or self.data is None:
            return self.source is not None and self.data is self.source.original_data
        return self._learned(self.data) == len(self.data)

    @cached_property
    def has_new_rows(self) -> bool:
        if self.source is None or self.data is None or self.is_own_data:
            return False
        return self._learned(self.data) < np.isfinite(self.data.Y).sum()

    @cached_property
    def seen_test_rows(self) -> int:
        """By the connected model, or by the counting here."""
        if self.data is None or self.test_data is None:
            return 0
        counted = 0 if self.is_own_data else rows_in_common(self.data, self.test_data)
        return max(counted, self._learned(self.test_data))

    def _learned(self, data: Table) -> int:
        with contextlib.suppress(ValueError):  # counting names the column that is lacking
            return (self.source and learned_rows(self.source, data)) or 0
        return 0

    def is_untouched(self, draft: Draft) -> bool:
        source = self.source
        return source is not None and (draft.now, self.target) == (
            Listing.of(source),
            source.target,
        )

    def model(self, draft: Draft) -> FRLClassifier | None:
        """With no edits and no other data, the connected model goes on as it is."""
        if self.is_untouched(draft) and self.is_own_data:
            return self.source
        return None if self.data is None else self.counted(draft)

    def counted(self, draft: Draft) -> FRLClassifier:
        rules = [entry.conditions for entry in draft.now.entries]
        limits = self.limits(draft).within(draft.now.conditions, self.table(draft.now).domain)
        return edited_model(
            rules,
            self.data,
            self.target,
            self.weight,
            draft.shrinkage,
            self._trained,
            directions=limits.directions,
            groups=limits.groups,
        )
