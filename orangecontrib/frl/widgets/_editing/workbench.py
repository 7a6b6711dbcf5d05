"""All that is connected to the editor, on which its list is counted."""

import contextlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from Orange.data import Domain, Table

from ... import FRLClassifier
from ..._candidates.constraints import limits_within
from ..._classifier import given_model, learned_rows, list_of, with_list
from ..._fitting.given import fitted_to
from ..._lists.columns import ColumnReader, keeps_its_name, with_columns
from ..._lists.outcomes import FollowUp
from ..._lists.recognising import rows_in_common
from ..._lists.rules import Fit, Limits
from ..._lists.wording import carried_over
from ..._messages.notices import Notice, notice
from ..._messages.phrases import count_text
from ..._rows.training import TrainingSet
from .draft import Draft, Listing, rows_of


@dataclass(frozen=True)
class Workbench:
    source: FRLClassifier | None = None
    data: Table | None = None
    test_data: Table | None = None
    target: str | None = None
    weight: float | str = "balanced"
    #: For a list that has no model to take it from.
    follow_up: FollowUp | None = None

    @property
    def _trained(self) -> Domain | None:
        """The connected model may have derived some of its columns."""
        return self.source and self.source.domain

    @cached_property
    def _rescaled(self) -> Table:
        """Rules are counted on columns as a preprocessor left them, so cuts must be too."""
        if self.source is None or self.data is None:
            return self.data
        raw = {(var.name, var.is_discrete) for var in self.data.domain.attributes}
        changed = filter(keeps_its_name, self.source.domain.attributes)
        return with_columns(self.data, [v for v in changed if (v.name, v.is_discrete) in raw])

    def table(self, listing: Listing, without: Collection[str] = ()) -> Table:
        """The data as the list reads it."""
        table = fitted_to(self._rescaled, listing.conditions, self._trained)
        if not without:
            return table
        features = [var for var in table.domain.attributes if var.name not in without]
        return table.transform(Domain(features, table.domain.class_vars, table.domain.metas))

    def limits(self, draft: Draft) -> Limits:
        """Those of the connected model, so that a change in its learner counts at once."""
        if self.source is None:
            return replace(draft.limits, follow_up=self.follow_up)
        return list_of(self.source).fit.limits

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
            return self.source and _worded(self.source, draft)
        return None if self.data is None else _worded(self.counted(draft), draft)

    def counted(self, draft: Draft) -> FRLClassifier:
        limits = limits_within(
            self.limits(draft), draft.now.conditions, self.table(draft.now).domain
        )
        fit = Fit(
            "edited",
            limits,
            shrinkage=draft.shrinkage,
            notices=tuple(self._rows_seen_before(draft)),
        )
        return given_model(draft.now.given, self.data, self.target, self.weight, fit, self._trained)

    def _rows_seen_before(self, draft: Draft) -> list[Notice]:
        """As when a Data Sampler is put before the learner after the list was edited."""
        if self.source is None or round(now := rows_of(self.source)) >= round(draft.start_rows):
            return []
        return [notice("started_larger", then=count_text(draft.start_rows), now=count_text(now))]

    def has_new_model(self, draft: Draft) -> bool:
        source = self.source
        return source is not None and (Listing.of(source), source.target) != (
            draft.start,
            self.target,
        )

    def levelled(self, draft: Draft) -> Draft:
        """With its levels chosen, so that other data or a later release only recounts them."""
        if draft.now.given.rules is None and self.data is not None:
            with contextlib.suppress(ValueError):  # the overview says why it cannot be counted
                return replace(draft, now=Listing.of(self.counted(draft)))
        return draft

    def meeting(self, draft: Draft, listing: Listing) -> list[tuple[float, float]]:
        """For each entry by itself, the rows that meet it and the positives among them."""
        training = TrainingSet(self.table(listing), self.target, None, self.limits(draft).follow_up)
        reader = ColumnReader(training.data)
        each = (reader.satisfying(entry.conditions)[training.rows] for entry in listing.entries)
        counts = (training.class_counts(np.flatnonzero(met))[0] for met in each)
        return [
            (training.count(sum(one)), training.count(one[training.target_index])) for one in counts
        ]


def _worded(model: FRLClassifier, draft: Draft) -> FRLClassifier:
    found = carried_over(list_of(model), draft.wording, dict(draft.actions))
    return model if found == list_of(model) else with_list(model, found)
