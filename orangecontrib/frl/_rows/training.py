"""The rows that a fit learns from: their class, their exact weights, and their columns."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from Orange.data import DiscreteVariable, Domain, Table

from .._lists.columns import ColumnReader, class_codes, row_weights
from .._lists.conditions import Column
from .._lists.outcomes import FollowUp, marked, outcomes_of
from .._lists.rules import Followed
from .._lists.spelling import true_value
from .._lists.summaries import Summary, summaries_of
from .._messages.checks import check_target
from .._messages.notices import Notice, NoticeError, notice
from .._messages.phrases import quoted
from ..core.rows.layout import simplest_fraction, whole_weights
from .independence import Independence, independence_of, set_aside

CLEARLY_COMMONER = 0.75
COVER_ROWS = 5
SUMMARISED_ROWS = 20_000
#: So many rows of each class place a cut to within a few in 100,000.
SAMPLE_FOR_CUTS = 40_000
#: Up to so many rows, an unknown one is weighed in eighths. In a larger table it is in or out, in
#: the same proportion, which keeps the counting fast.
WEIGHED_FINELY, EIGHTHS = 20_000, 8
#: The rows are weighed within at most so many bands of risk, each with at least so many events.
MOST_BANDS, EVENTS_IN_A_BAND = 5, 40


def class_problem(domain: Domain) -> Notice | None:
    """Why no classifier can be learned in this domain, if none can."""
    if not domain.has_discrete_class and marked(domain, "time"):
        return notice("survival_marks")
    if len(domain.class_vars) > 1:
        return notice("several_classes")
    if domain.class_var is None:
        return notice("no_class")
    return None if domain.class_var.is_discrete else notice("numeric_class", domain.class_var.name)


def target_index(class_var: DiscreteVariable, target: str | None) -> int:
    check_target(target)
    if not class_var.values:
        raise ValueError(f"The data has no rows with a value of the class '{class_var.name}'.")
    if target is None:
        return len(class_var.values) - 1
    if target not in class_var.values:
        raise ValueError(
            f"The target '{target}' is not a value of '{class_var.name}', "
            f"whose values are {quoted(class_var.values, 20)}."
        )
    return int(class_var.values.index(target))


def rarest_value(data: Table) -> str:
    """The class value with the fewest rows, but some; of equals, the last."""
    values, classes = data.domain.class_var.values, class_codes(data)
    known = ~np.isnan(classes)
    weights = np.asarray(data.W, float).ravel()[known] if data.has_weights() else None
    counts = np.bincount(classes[known].astype(int), weights, len(values)).astype(float)
    counts[~(counts > 0) | (np.count_nonzero(counts) < 2)] = np.inf
    return str(values[::-1][counts[::-1].argmin()])


class TrainingSet:
    """The rows of a table that have a class, a weight above 0 and, with follow-up, a time."""

    def __init__(
        self,
        data: Table,
        target: str | None,
        groups: str | None = None,
        follow_up: FollowUp | None = None,
    ) -> None:
        if problem := class_problem(data.domain):
            raise NoticeError(problem)
        self.data = data = set_aside(data, groups, follow_up)
        #: The column that says which rows belong together.
        self.groups, self.follow_up = groups, follow_up
        self.class_var = data.domain.class_var
        self.target_index = target_index(self.class_var, target)
        self._is_default = target is None
        self.target: str = self.class_var.values[self.target_index]
        classes, weights = class_codes(data), row_weights(data)
        self.unlabelled = int(np.isnan(classes).sum())
        outcomes = outcomes_of(data, Column(classes, self.class_var.values), self.target, follow_up)
        self._untimed = int((~outcomes.labelled).sum()) - self.unlabelled
        #: Which rows of `data` these are.
        self.rows = np.flatnonzero(outcomes.labelled & (weights > 0))
        self.classes, self.outcomes = classes[self.rows].astype(np.int64), outcomes[self.rows]
        #: A row whose outcome is unknown is among the negatives, until it is `weighed`.
        self.positive = self.outcomes.seen
        self._check_both_classes()
        if follow_up is not None:
            self._no_event = self._censored_index(follow_up)
            self.outcomes.check_horizon(follow_up)
        #: Each row's weight is `weights[row] * unit`.
        self.weights, self.unit = whole_weights(weights[self.rows])
        self.totals = (
            int(self.weights[self.positive].sum()),
            int(self.weights[~self.positive].sum()),
        )
        self._matrix = data.X.tocsc() if sp.issparse(data.X) else data.X
        #: If these rows are `weighed`, all rows as they were. A list is counted on those.
        self.unweighed: TrainingSet | None = None

    def _censored_index(self, follow_up: FollowUp) -> int:
        name, values = self.class_var.name, self.class_var.values
        if follow_up.censored == self.target:
            raise ValueError(
                f"'{self.target}' cannot be both the target and the value for no event yet."
            )
        if follow_up.censored is not None:
            if follow_up.censored not in values:
                raise ValueError(
                    f"censored is '{follow_up.censored}', which is not a value of '{name}', whose "
                    f"values are {quoted(values, 20)}."
                )
            return int(values.index(follow_up.censored))
        others = [at for at in np.flatnonzero(np.bincount(self.classes)) if at != self.target_index]
        if len(others) > 1:
            raise NoticeError(
                notice("which_censored", name, values=tuple(values[at] for at in others))
            )
        if len(values) < 2:
            raise ValueError(f"The class '{name}' needs a value for the rows without an event.")
        return int(others[0]) if others else int(self.target_index == 0)

    def _check_both_classes(self) -> None:
        name = f"'{self.class_var.name}'"
        if not len(self.rows):
            which = " with a class and a weight above 0" if len(self.data) else ""
            raise ValueError(f"The data has no rows{which} to learn {name} = '{self.target}' from.")
        if not self.positive.any():
            by = f" by {self.follow_up}" if self.follow_up else ""
            raise ValueError(
                f"There are no positive rows: no row has {name} = '{self.target}'{by}."
            )
        if self.positive.all():
            is_cover = len(self.data) <= COVER_ROWS and not self.data.domain.attributes
            hint = (
                " If this is a workbook's cover, choose another sheet in File." if is_cover else ""
            )
            raise ValueError(
                f"There are no negative rows: every row has {name} = '{self.target}'.{hint}"
            )

    @cached_property
    def independence(self) -> Independence:
        return independence_of(self.data, self.rows, self.positive, self.groups, self.follow_up)

    def by_cases(self) -> "TrainingSet":
        """The same rows, where a row's worth of evidence is that of an independent case."""
        is_plain = self.independence.weight == float(f"{self.row_weight:.6g}")
        twin = copy.copy(self)
        twin.row_units = self.row_units if is_plain else self.independence.weight / float(self.unit)
        return twin

    @cached_property
    def sample(self) -> "TrainingSet":
        """At most `SAMPLE_FOR_CUTS` different rows of each class, weighted up to stand for all."""
        distinct, sets = self.independence.distinct, self.independence.sets
        times = np.zeros(len(distinct), np.int64)
        for side in (self.positive[distinct], ~self.positive[distinct]):
            step = math.ceil(side.sum() / SAMPLE_FOR_CUTS)
            times[np.flatnonzero(side)[:: max(step, 1)]] = step
        twin, kept = copy.copy(self), np.flatnonzero(times[sets])
        twin.rows, twin.positive = self.rows[kept], self.positive[kept]
        twin.weights = self.weights[kept] * times[sets[kept]]
        twin.totals = int(twin.weights @ twin.positive), int(twin.weights @ ~twin.positive)
        twin.row_units = self.row_units
        return twin

    def weighed(self, scores: np.ndarray | None = None, whole_rows: bool = False) -> "TrainingSet":
        """`by_cases`, where each unknown row is the part of a negative that its follow-up shows.

        `scores` rank the rows by risk. The part is estimated among rows of about the same score.
        """
        twin = self.by_cases()
        if not self.outcomes.unknown.any():
            return twin
        count = min(int(self.positive.sum()) // EVENTS_IN_A_BAND, MOST_BANDS)
        bands = None
        if scores is not None and count > 1:
            cuts = np.quantile(scores[self.positive], np.arange(1, count) / count, method="lower")
            bands = np.unique(cuts[cuts < scores[self.positive].max()]).searchsorted(scores)
        is_fine = not whole_rows and len(self.rows) <= WEIGHED_FINELY and sum(self.totals) < 2**40
        parts = EIGHTHS if is_fine else 1
        exact, weights = (
            self.weights * parts * self.outcomes.evidence(self.weights, bands),
            self.weights * parts,
        )
        # Each rounding error is carried on, in an order that owes nothing to the table's.
        unknown = np.flatnonzero(self.outcomes.unknown)
        keys = self.independence.sets[unknown].astype(np.int64) * len(weights) + unknown
        unknown = np.sort(keys) % len(weights)
        weights[unknown] = np.diff(np.floor(np.cumsum(exact[unknown]) + 0.5), prepend=0)
        kept = np.flatnonzero(weights)
        if self.positive[kept].all():
            raise ValueError(f"No row is known to be without the event by {self.follow_up}.")
        twin.rows, twin.classes, twin.positive = (
            self.rows[kept],
            self.classes[kept],
            self.positive[kept],
        )
        twin.weights, twin.unit, twin.row_units = (
            weights[kept],
            self.unit / parts,
            twin.row_units * parts,
        )
        twin.totals = self.totals[0] * parts, int(weights.sum()) - self.totals[0] * parts
        twin.outcomes, twin.independence = self.outcomes[kept], self.independence.among(kept)
        twin.unweighed = self
        return twin

    @property
    def classes_at_horizon(self) -> np.ndarray:
        """An event after the horizon is none yet."""
        if self.follow_up is None:
            return self.classes
        return np.where(self.outcomes.times > self.follow_up.horizon, self._no_event, self.classes)

    def class_counts(self, cell: np.ndarray) -> tuple[list[Fraction], Followed | None]:
        """The `weights` of each class value in some rows; and with follow-up, what was seen."""
        weights, classes, count = (
            self.weights[cell],
            self.classes_at_horizon[cell],
            len(self.class_var.values),
        )
        counts = [Fraction(int(one)) for one in np.bincount(classes, weights, count)]
        if self.follow_up is None:
            return counts, None
        outcomes, total = self.outcomes[cell], int(weights.sum())
        events, unknown = int(weights @ outcomes.seen), int(weights @ outcomes.unknown)
        effective = float(total - unknown)
        if unknown:
            for value in (at for at in range(count) if counts[at] and at != self._no_event):
                shares = replace(outcomes, event=1.0 * (classes == value)).shares(weights)
                risk = min(max(round(float(weights @ shares) / total, 12), 0), 1)
                counts[value] = Fraction(risk) * total
                if value == self.target_index and 0 < risk < 1:
                    spread = float(weights @ (shares - risk) ** 2) / total
                    effective = float(f"{total * min(risk * (1 - risk) / spread, 1):.9g}")
            counts[self._no_event] = max(total - sum(counts) + counts[self._no_event], Fraction(0))
        seen = self.count(events), self.count(unknown), effective * float(self.unit)
        return counts, Followed(*seen, outcomes.is_reached)

    @cached_property
    def _odds_against(self) -> Fraction:
        if not self.outcomes.unknown.any():
            return Fraction(self.totals[1], self.totals[0])
        risk = self.outcomes.curve(self.weights).risk[-1]
        return Fraction(max(1 - risk, 1e-6) / risk).limit_denominator(10**6)

    @cached_property
    def row_units(self) -> float:
        """How many of the units of `weights` make one row's worth of evidence.

        A row lighter than 1 still counts as a row: weights that sum to 1 make no tiny table.
        """
        light = self.weights < 1 / float(self.unit)
        rows = int(light.sum()) + int(self.weights[~light].sum()) * self.unit
        return float(sum(self.totals) / rows)

    @property
    def row_weight(self) -> float:
        """One row's worth of evidence, as a weight that users know."""
        return self.row_units * float(self.unit)

    @property
    def cases(self) -> float:
        """How many rows' worth of evidence there is."""
        return sum(self.totals) / self.row_units

    def summaries(self, names: Sequence[str]) -> tuple[Summary, ...]:
        """Of a fair sample, if the table is large."""
        distinct, sets = self.independence.distinct[:SUMMARISED_ROWS], self.independence.sets
        is_sampled = sets < len(distinct)
        weights = np.bincount(sets[is_sampled], self.weights[is_sampled])
        return summaries_of(ColumnReader(self.data[self.rows[distinct]]), names, weights)

    def cells(self, attribute: int) -> np.ndarray:
        column = self._matrix[:, attribute]
        column = column.toarray().ravel() if sp.issparse(column) else column
        return np.ascontiguousarray(
            column if len(self.rows) == len(column) else column[self.rows], float
        )

    def block(self, attributes: slice, places: np.ndarray) -> np.ndarray:
        """columns × rows, for some places among the rows."""
        cells = self._matrix[:, attributes][self.rows[places]]
        return np.ascontiguousarray((cells.toarray() if sp.issparse(cells) else cells).T, float)

    def count(self, units: int | Fraction) -> float:
        """A sum of `weights` as users know it: an int where it is whole."""
        count = Fraction(units) * self.unit
        return int(count) if count.denominator == 1 else float(count)

    def cost_ratio(self, weight: float | str) -> Fraction:
        """w, exactly."""
        if weight == "balanced":
            return (self.unweighed or self)._odds_against
        return simplest_fraction(float(weight)).limit_denominator(
            int(2**61 / max(float(weight), 1))
        )

    def notices(self) -> list[Notice]:
        return [
            *self.target_notices(),
            *self.outcomes.notices(self.follow_up),
            *self.left_out_notices(),
        ]

    def target_notices(self) -> Iterator[Notice]:
        share, values = (
            self.totals[0] / sum(self.totals),
            np.count_nonzero(np.bincount(self.classes)),
        )
        event = true_value(self.class_var.values) if self.follow_up else None
        if event not in (None, self.target):
            yield notice("target_is_no", self.class_var.name, target=self.target, other=event)
        if self._is_default and values > 2 + bool(self.follow_up and self.follow_up.censored):
            yield notice("one_of_many", self.class_var.name, count=values, target=self.target)
        elif self._is_default and not event and share >= CLEARLY_COMMONER:
            yield notice(
                "common_target", target=self.target, share=share, rarer=rarest_value(self.data)
            )

    def left_out_notices(self) -> Iterator[Notice]:
        if self.unlabelled == 1:
            yield notice(
                "one_without_class", row=int(np.isnan(class_codes(self.data)).argmax()) + 1
            )
        elif self.unlabelled:
            yield notice("without_class", count=self.unlabelled)
        if self._untimed and self.follow_up:
            yield notice("without_time", self.follow_up.column, count=self._untimed)


class Histogram(NamedTuple):
    #: In rising order, without the missing value.
    values: np.ndarray
    #: 2 × values: positives, then negatives, in the units of the training set's weights.
    counts: np.ndarray
    #: How many units make one row's worth of evidence.
    row_units: float
    #: If not, repeating every row adds no evidence, and so changes no condition.
    copies_count: bool = False

    def in_rows(self) -> np.ndarray:
        """The counts as evidence."""
        is_plain = self.copies_count or (self.counts == 1).any()
        copies = 1 if is_plain else int(np.gcd.reduce(self.counts, axis=None))
        return self.counts / max(self.row_units, copies, 1e-300)


def histogram(training: TrainingSet, cells: np.ndarray) -> Histogram:
    known = ~np.isnan(cells)
    if sum(training.totals) == len(cells):  # all weights are 1, and sorting alone is far quicker
        values, rows = np.unique(cells[known], return_counts=True)
        places = values.searchsorted(np.sort(cells[known & training.positive]))
        positives = np.bincount(places, minlength=len(values))
        counts = np.array([positives, rows - positives])
    else:
        values, places = np.unique(cells[known], return_inverse=True)
        sides = (training.positive[known], ~training.positive[known])
        counts = np.array([np.bincount(places, training.weights[known] * side) for side in sides])
    return Histogram(values, counts.astype(np.int64, copy=False), training.row_units)
