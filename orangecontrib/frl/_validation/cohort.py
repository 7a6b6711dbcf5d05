"""The rows of a validation, and the columns that say how to split and to report them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from Orange.data import DiscreteVariable, Domain, Table

from .._classifier import FRLClassifier
from .._exports.sentences import overlap
from .._lists.columns import ColumnReader, looked_up, row_weights
from .._lists.conditions import cut_text, kind_of
from .._lists.outcomes import FollowUp, Outcomes
from .._lists.rules import RuleList
from .._messages.notices import Notice, notice
from .._rows.independence import independence_of
from .folds import rarer_class
from .measures import Tested

#: A table of counts is taken apart into about so many rows at most.
MOST_PIECES = 1_000_000
#: A numeric column with more values is reported in quarters.
MOST_VALUES_LISTED = 10
#: With fewer cases of a class, the intervals span most of what is possible.
FEW = 20


@dataclass(frozen=True)
class Cohort:
    data: Table
    #: Which rows of `data` these are. A line of a table of counts is here once for each person.
    rows: np.ndarray
    outcomes: Outcomes
    weights: np.ndarray
    #: From 0. Rows of one group, and copies of a row, share a number.
    groups: np.ndarray
    #: The columns whose rows look like one subject's, and so form the groups.
    subject: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def positive(self) -> np.ndarray:
        return self.outcomes.seen

    @property
    def group_count(self) -> int:
        return int(self.groups.max(initial=-1)) + 1

    def labelled(self) -> "Cohort":
        known = self.outcomes.labelled
        if known.all():
            return self
        groups = np.unique(self.groups[known], return_inverse=True)[1]
        return Cohort(
            self.data,
            self.rows[known],
            self.outcomes[known],
            self.weights[known],
            groups,
            self.subject,
        )

    def by_outcome(self) -> dict[str, np.ndarray]:
        unknown = self.outcomes.unknown
        sides = {"Positive": self.positive, "Negative": ~self.positive & ~unknown}
        return sides | {"Unknown": unknown} if unknown.any() else sides

    def table(self, places: np.ndarray) -> Table:
        table = self.data[self.rows[places]]
        if table.has_weights():
            with table.unlocked(table.W):
                table.W[:] = self.weights[places].reshape(table.W.shape)
        return table

    def with_class_of(self, model: FRLClassifier) -> "Cohort":
        """With a table whose one class is the model's, as Orange's learners and widgets need it."""
        data, ours = self.data, model.domain.class_var
        theirs = data.domain.class_var
        if (
            theirs is not None
            and theirs.is_discrete
            and model.target in theirs.values
            and len(theirs.values) > 1
        ):
            return self
        cells, values = ColumnReader(data, model.domain).column(ours.name)
        class_var = DiscreteVariable(ours.name, tuple(dict.fromkeys([*ours.values, *values])))
        classes = looked_up([class_var.values.index(value) for value in values], cells)
        domain = Domain(data.domain.attributes, class_var, data.domain.metas)
        weights = data.W if data.has_weights() else None
        table = Table.from_numpy(
            domain, data.X, classes, data.metas, weights, data.attributes, data.ids
        )
        return replace(self, data=table)

    def tested(
        self, places: np.ndarray, fold: np.ndarray, probability: np.ndarray, flagged: np.ndarray
    ) -> Tested:
        own = self.outcomes[places], self.weights[places], self.groups[places]
        return Tested(probability, flagged, *own, fold, probability)

    def tested_by(self, rule_list: RuleList, rule_index: np.ndarray) -> Tested:
        """All rows. `rule_index` has the rule that captures each row of the data."""
        own, places = rule_index[self.rows], np.arange(len(self))
        return self.tested(places, 0 * places, rule_list.probabilities[own], rule_list.flagged[own])


def cohort_of(
    data: Table, outcomes: Outcomes | None, groups: str | None, follow_up: FollowUp | None
) -> Cohort:
    weights = row_weights(data)
    rows = np.flatnonzero(weights > 0)
    if not len(rows):
        raise ValueError(f"The data has no rows{' with a weight above 0' if len(data) else ''}.")
    outcomes = Outcomes.plain(np.full(len(data), np.nan)) if outcomes is None else outcomes
    weights, cases = (
        weights[rows],
        independence_of(data, rows, outcomes.seen[rows], groups, follow_up),
    )
    if cases.units is None and cases.is_counts:
        # Its lines are not people, and one that was held out whole would take all of its kind.
        pieces = np.ceil(weights / np.ceil(weights.sum() / MOST_PIECES)).astype(int)
        rows, weights = (np.repeat(one, pieces) for one in (rows, weights / pieces))
    return Cohort(
        data,
        rows,
        outcomes[rows],
        weights,
        np.arange(len(rows)) if cases.units is None else cases.units,
        cases.subject,
    )


def values_of(data: Table, name: str) -> tuple[np.ndarray, list[str]]:
    """For each row its subgroup, and the subgroups' names. The last is that of missing cells."""
    variable, cells = data.domain[name], data.get_column(name)
    if variable.is_string:
        texts = [cell if isinstance(cell, str) else "" for cell in cells]
        places = {text: at for at, text in enumerate(sorted(set(texts) - {""}))}
        return np.array([places.get(text, len(places)) for text in texts]), [*places, "(missing)"]
    cells = np.asarray(cells, float)
    if variable.is_discrete:
        codes, names = cells, list(variable.values)
    elif len(distinct := np.unique(cells[~np.isnan(cells)])) <= MOST_VALUES_LISTED:
        codes = distinct.searchsorted(cells)
        names = [cut_text(one, kind_of(variable)) for one in distinct]
    else:
        cuts = np.nanquantile(cells, [0.25, 0.5, 0.75], method="higher")
        cuts = np.unique(np.maximum(cuts, distinct[1]))
        codes = cuts.searchsorted(cells, "right")
        names = list(_ranges([cut_text(cut, kind_of(variable)) for cut in cuts]))
    return np.where(np.isnan(cells), len(names), codes).astype(int), [*names, "(missing)"]


def _ranges(cuts: list[str]) -> Iterator[str]:
    yield f"< {cuts[0]}"
    yield from (f"{low} to < {high}" for low, high in pairwise(cuts))
    yield f"≥ {cuts[-1]}"


def of_own_rows(rule_list: RuleList, learned: int | None, total: int) -> Iterator[Notice]:
    if learned and rule_list.fit.method == "edited":
        yield notice("own_rows_typed", overlap=overlap(learned, total, is_given=True))
    elif learned:
        yield notice("own_rows", overlap=overlap(learned, total))


def of_classes(rule_list: RuleList, data: Table, labelled: int, total: int) -> Iterator[Notice]:
    if rule_list.follow_up and rule_list.follow_up.column not in data.domain:
        yield notice("no_follow_up", rule_list.follow_up.column)
    elif not labelled:
        yield notice("no_outcomes", rule_list.class_name)
    elif labelled < total:
        yield notice("unscored", count=total - labelled)


def of_rows(cohort: Cohort, has_groups: bool) -> Iterator[Notice]:
    if cohort.group_count == 1 < len(cohort):
        yield notice("one_group")
    elif len(cohort) > len(cohort.data):
        yield notice("counts", lines=len(cohort.data))
    elif cohort.subject:
        yield notice("subjects_together", *cohort.subject)
    elif not has_groups and cohort.group_count < 0.9 * len(cohort):
        yield notice("copies_together", rows=len(cohort), cases=cohort.group_count)
    rarer, few = rarer_class(cohort.positive, cohort.groups)
    if not rarer.any():
        lacking = "negative" if cohort.positive.any() else "positive"
        yield notice("one_class", side=lacking)
    elif rarer.sum() < FEW:
        yield notice("few_cases", few=few)


def groups_in(rule_list: RuleList, data: Table) -> str | None:
    """The list's own column of groups, if the data has it."""
    name = rule_list.fit.limits.groups
    return name if name is not None and name in data.domain else None
