"""A model beside a table: each row's rule, and the tables that the viewer sends on."""

from functools import cached_property

import numpy as np
from Orange.data import ContinuousVariable, DiscreteVariable, StringVariable, Table, Variable
from Orange.data.util import get_unique_names

from ... import FRLClassifier
from ..._classifier import list_of
from ..._lists.applying import apply_list
from ..._lists.budget import Gains, gains
from ..._lists.columns import ColumnReader
from ..._lists.figures import observe, positive_rows
from ..._lists.rules import rule_text
from ..._lists.signs import reasons


class Applied:
    """Raises ValueError if the list cannot be applied to the table."""

    def __init__(self, model: FRLClassifier, rows: Table) -> None:
        self.model, self.rows, self._list = model, rows, list_of(model)
        self.rule_index, self.notices = apply_list(self._list, model.domain, rows)
        self.reader = ColumnReader(rows, model.domain)
        self.figures = observe(self._list, model.domain, rows, self.rule_index)

    @property
    def is_other_data(self) -> bool:
        return self.rows is not self.model.original_data

    @cached_property
    def gains(self) -> Gains:
        positive = (
            positive_rows(self._list, self.model.domain, self.rows) if self.is_other_data else None
        )
        is_known = positive is not None and not np.isnan(positive).any()
        return gains(self._list, self.rule_index, positive if is_known else None)

    @cached_property
    def probabilities(self) -> np.ndarray:
        return np.array([rule.probability for rule in self.model.rules])[self.rule_index]

    @cached_property
    def explanation(self) -> list[tuple[Variable, np.ndarray]]:
        """Columns that say why each row has its probability."""
        if signs := self._list.signs:
            places, texts = reasons(self.reader, signs)
            return [
                (ContinuousVariable("Points", number_of_decimals=0), self.reader.points(signs)),
                (StringVariable("Reason"), np.array(texts, object)[places]),
            ]
        texts = [rule_text(rule) for rule in self.model.rules[:-1]] + ["no rule fits"]
        return [(StringVariable("Reason"), np.array(texts, object)[self.rule_index])]

    @cached_property
    def with_rules(self) -> Table:
        labels = [f"{at}: {rule_text(rule)}" for at, rule in enumerate(self.model.rules, 1)]
        rows = self.rows
        for var, cells in (
            (DiscreteVariable("Rule", labels), self.rule_index),
            (ContinuousVariable("Probability"), self.probabilities),
            *(self.explanation if self._list.signs else ()),  # a plain rule is its own reason
        ):
            named = var.copy(name=get_unique_names(rows.domain, var.name))
            rows = rows.add_column(named, cells, to_metas=True)
        return rows

    @cached_property
    def order(self) -> np.ndarray:
        """Riskiest first. Within a rule, more points come first, and then the table's order."""
        return np.lexsort([-self.reader.points(self._list.signs), self.rule_index])

    def ranked(self, budget: int | None) -> Table:
        return self.with_rules[self.order[:budget]]
