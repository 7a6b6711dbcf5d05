"""What the editor's list is counted on."""

from collections.abc import Collection
from dataclasses import dataclass

from Orange.data import Domain, Table

from ... import FRLClassifier
from ..._classifier import edited_model
from ..._fitting.given_rules import fitted_to
from .draft import Draft, Listing


@dataclass(frozen=True)
class Workbench:
    data: Table
    target: str | None
    weight: float | str
    #: Of the connected model, which may have derived some of its columns.
    trained: Domain | None = None

    def table(self, listing: Listing, without: Collection[str] = ()) -> Table:
        """The data as the list reads it."""
        table = fitted_to(self.data, listing.conditions, self.trained)
        if not without:
            return table
        features = [var for var in table.domain.attributes if var.name not in without]
        return table.transform(Domain(features, table.domain.class_vars, table.domain.metas))

    def model(self, draft: Draft) -> FRLClassifier:
        rules = [entry.conditions for entry in draft.now.entries]
        return edited_model(
            rules, self.data, self.target, self.weight, draft.shrinkage, self.trained
        )
