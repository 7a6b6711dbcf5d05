"""A model beside a table: each row's rule, and the tables that the viewer sends on."""

from functools import cached_property

import numpy as np
from Orange.data import StringVariable, Table

from ... import FRLClassifier
from ..._classifier import list_of
from ..._exports.charts import ReportPart
from ..._lists.applying import apply_list
from ..._lists.call_list import CallList, Terms, explanation, said_of, with_metas
from ..._lists.conditions import describe
from ..._lists.figures import Gains, gains, observe, outcomes_in
from ..._lists.outcomes import Outcomes
from ..._lists.performance import UNKNOWN, Estimate
from ..._lists.score import Explanation
from ..._lists.wording import labelled
from ..._validation.cohort import Cohort, cohort_of, groups_in
from ..._validation.curves import risk_over_time
from ..._validation.measures import Tested, observed_rate, sensitivity, specificity
from .rule_columns import Observed


class Applied:
    """Raises ValueError if the list cannot be applied to the table."""

    def __init__(self, model: FRLClassifier, rows: Table) -> None:
        self.model, self.rows, self._list = model, rows, list_of(model)
        self.rule_index, self.notices = apply_list(self._list, model.domain, rows)
        self.reader = self._list.reader(rows, model.domain)
        self.figures = observe(self._list, model.domain, rows, self.rule_index)

    @property
    def is_other_data(self) -> bool:
        return self.rows is not self.model.original_data

    @cached_property
    def cohort(self) -> Cohort:
        """The rows that have a class, as `validate` sees them."""
        groups = groups_in(self._list, self.rows)
        return cohort_of(self.rows, self._outcomes, groups, self._list.follow_up).labelled()

    @cached_property
    def _outcomes(self) -> Outcomes | None:
        return outcomes_in(self._list, self.model.domain, self.rows)

    @cached_property
    def tested(self) -> tuple[Tested, np.ndarray]:
        """The cohort's rows, and the rule of each."""
        return self.cohort.tested_by(self._list, self.rule_index), self.rule_index[self.cohort.rows]

    @cached_property
    def curves(self) -> ReportPart | None:
        if (
            not self._list.follow_up
            or not (self.figures.positives + self.figures.negatives > 0).any()
        ):
            return None
        is_own = not self.is_other_data and self._list.fit.method != "edited"
        return risk_over_time(self._list, self.cohort, self.rule_index, is_own)

    @cached_property
    def observed(self) -> Observed:
        if not (self.figures.positives + self.figures.negatives > 0).any():
            return Observed(self.figures, [UNKNOWN] * len(self._list.rules))
        tested, index = self.tested
        rates = [
            observed_rate(tested[index == at]).estimate() for at in range(len(self._list.rules))
        ]
        return Observed(self.figures, rates)

    @property
    def rates(self) -> list[Estimate]:
        """Its sensitivity and its specificity."""
        if not any(rate.is_known for rate in self.observed.rates):
            return []
        return [measure(self.tested[0]).estimate() for measure in (sensitivity, specificity)]

    @cached_property
    def gains(self) -> Gains:
        outcomes = self._outcomes if self.is_other_data else None
        is_known = outcomes is not None and outcomes.labelled.all()
        return gains(self._list, self.rule_index, outcomes if is_known else None)

    @cached_property
    def probabilities(self) -> np.ndarray:
        return np.array([rule.probability for rule in self.model.rules])[self.rule_index]

    @cached_property
    def explanation(self) -> Explanation:
        """Columns that say why each row has its probability, and what to do."""
        found = explanation(self._list, self.model.domain, self.rows, self.rule_index)
        texts = np.array([*map(describe, labelled(self._list).antecedents), "no rule fits"], object)
        return (
            found
            if self._list.form.signs
            else [(StringVariable("Reason"), texts[self.rule_index]), *found]
        )

    @cached_property
    def with_rules(self) -> Table:
        return with_metas(
            self.rows, said_of(self._list, self.model.domain, self.rows, self.rule_index)
        )

    def call_list(self, terms: Terms) -> CallList:
        return CallList(self._list, self.model.domain, self.rows, self.rule_index, terms)
