"""Mine a training set: from its columns to antecedents, and their bit sets for a search."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from .._lists.conditions import Condition
from .._messages.notices import Notice, notice
from .._rows import limits
from .._rows.training import TrainingSet, histogram
from ..core import conjunctions
from ..core.conjunctions import Conjunctions, Support
from ..core.control import Monitor, each_of
from ..core.rows.bitsets import (
    BitSets,
    aligned_zeros,
    bits_of_sample,
    build_bit_sets,
    first_of_equals,
    lengths_of,
    thinned,
)
from ..core.rows.layout import WORD, Layout, lay_out, pack_bits, simplest_fraction
from .binning import (
    EQUAL,
    SET,
    TEST,
    UNEQUAL,
    Binning,
    Enough,
    Forms,
    bin_column,
    compatible,
    in_order_of,
)
from .coding import codes_of

#: A column with this many values, and this many rows for each, is worth a word if it goes unused.
NOTED_VALUES, NOTED_ROWS = 10, 3
#: Past both, a search with a budget starts on a sample with so many rows of each class.
MANY_ROWS, MANY_BITS = 150_000, 500_000_000
FRL_SAMPLE = 30_000


@dataclass(frozen=True)
class MiningSettings:
    """The arguments of `AntecedentMiner`."""

    min_support: float
    max_length: int
    numeric: str
    cuts: int
    negations: bool
    max_antecedents: int
    method: str
    class_cuts: bool
    value_groups: bool

    @property
    def forms(self) -> Forms:
        intervals = self.numeric == "intervals"
        return Forms(self.cuts, intervals, self.negations, self.class_cuts, self.value_groups)


@dataclass(frozen=True)
class Catalogue:
    """The antecedents of a training set, simplest first."""

    training: TrainingSet
    binnings: dict[int, Binning]
    #: The conditions in the order of their columns' names, and their bit sets.
    tests: np.ndarray
    condition_bits: np.ndarray
    layout: Layout
    antecedents: Conjunctions
    screened: bool
    groups_values: bool

    def condition(self, index: int) -> Condition:
        return self.binnings[self.tests[index]["column"]].condition(self.tests[index])

    def conditions(self, members: np.ndarray) -> tuple[Condition, ...]:
        return tuple(map(self.condition, dict.fromkeys(members.tolist())))

    def distinct_members(self, monitor: Monitor) -> np.ndarray:
        """What a search is given: of antecedents that cover the same rows, the simplest."""
        members = self.antecedents.members
        return members[first_of_equals(self.condition_bits, members, monitor)]

    def why_empty(self) -> Notice | None:
        """Why there is no antecedent, if there is none."""
        if not self.training.data.domain.attributes:
            return notice("no_features")
        return None if len(self.antecedents.members) else notice("no_antecedent")

    def notices(self) -> tuple[Notice, ...]:
        names = [
            self.binnings[at].variable.name for at in self.binnings if self._is_passed_over(at)
        ]
        return (notice("rare_values", *names),) if names else ()

    def _is_passed_over(self, column: int) -> bool:
        binning, training = self.binnings[column], self.training
        if self.groups_values or len(getattr(binning.variable, "values", ())) < NOTED_VALUES:
            return False
        found = histogram(training, training.cells(column))
        rows = found.counts.sum(axis=0)
        is_spread = len(rows) >= NOTED_VALUES and found.in_rows().sum() >= NOTED_ROWS * len(rows)
        own = self.tests[(self.tests["column"] == column) & (self.tests["form"] == EQUAL)]
        return bool(is_spread and 4 * (own["positives"] + own["negatives"]).sum() < rows.sum())


def check_size(settings: MiningSettings, data_rows: int, attributes: tuple) -> None:
    """Refuse what is past a limit, from the shape of the table alone."""
    limits.check_table_size(data_rows, len(attributes))
    most = sum(
        1 + (len(var.values) * (1 + settings.negations) if var.is_discrete else 2 * settings.cuts)
        for var in attributes
    )
    most *= 1 + (settings.class_cuts or settings.value_groups)
    limits.check_antecedents(data_rows, most, settings.max_length, settings.max_antecedents)


def mine(
    settings: MiningSettings, training: TrainingSet, monitor: Monitor, until: float
) -> Catalogue:
    start = monitor.progress
    monitor.begin("Choosing conditions...", (start + until) / 2)
    support = support_for(training, settings.min_support)
    columns = in_order_of([var.name for var in training.data.domain.attributes])
    binnings, tests = frequent_conditions(
        settings.forms, training, columns, support.met_by, monitor
    )
    scores = conjunctions.separation(tests["positives"], tests["negatives"], training.totals)
    # No more than these can be kept alone or combined, so the rest need no bit sets.
    ranking = np.argsort(-scores, kind="stable")[
        : conjunctions.most_conditions(settings.max_antecedents)
    ]
    ranked = tests[ranking]
    layout, bits = _bit_sets(training, binnings, ranked, monitor)

    monitor.begin("Mining antecedents...", until)
    extend: conjunctions.Extender = conjunctions.extend_by_counting
    if settings.method == "fpgrowth":
        from ..core.fpgrowth import extend_by_fpgrowth as extend
    singles = Conjunctions(
        np.arange(len(ranked), dtype=np.int32)[:, None],
        ranked["positives"] // layout.unit,
        ranked["negatives"] // layout.unit,
    )
    found, screened = conjunctions.mine(
        layout,
        bits,
        singles,
        partial(compatible, ranked),
        Support(*(-(-needed // layout.unit) for needed in support)),
        settings.max_length,
        settings.max_antecedents,
        extend,
        monitor,
    )
    order = np.argsort(ranking)
    found = _simplest_first(found, np.argsort(order), ranked[order])
    screened |= len(ranked) < len(tests)
    return Catalogue(
        training,
        binnings,
        ranked[order],
        bits[order],
        layout,
        found,
        screened,
        settings.value_groups,
    )


def support_for(training: TrainingSet, min_support: float) -> Support:
    share = simplest_fraction(float(min_support))
    return Support(*(max(1, math.ceil(share * total)) for total in training.totals))


def frequent_conditions(
    forms: Forms, training: TrainingSet, columns: list[int], enough: Enough, monitor: Monitor
) -> tuple[dict[int, Binning], np.ndarray]:
    binned = partial(bin_column, training, enough=enough, forms=forms)
    found = list(each_of(columns, binned, len(training.rows), monitor))
    binnings = {column: binning for column, (binning, _) in zip(columns, found, strict=True)}
    return binnings, np.concatenate([np.empty(0, TEST), *(tests for _, tests in found)])


def _bit_sets(
    training: TrainingSet, binnings: dict[int, Binning], tests: np.ndarray, monitor: Monitor
) -> tuple[Layout, np.ndarray]:
    place = {column: at for at, column in enumerate(dict.fromkeys(tests["column"].tolist()))}
    codes = codes_of(training, [binnings[column] for column in place], monitor)
    layout = lay_out(codes, training.positive, training.weights)
    limits.check_bits(len(layout.groups), len(tests))
    by_column = codes.T.take(layout.examples[layout.groups], axis=1)
    bits = aligned_zeros((len(tests), len(layout.groups) // WORD), np.uint64)
    real = layout.all_rows()
    for index, test in enumerate(tests):
        monitor.report()
        column = test["column"]
        bits[index] = pack_bits(binnings[column].passes(test, by_column[place[column]])) & real
    return layout, bits


def _simplest_first(
    found: Conjunctions, renumbering: np.ndarray, tests: np.ndarray
) -> Conjunctions:
    """Renumber the conditions by their columns' names; sort by length, sets and negations."""
    lengths = lengths_of(found.members)
    real = np.arange(found.members.shape[1]) < lengths[:, None]
    members = np.sort(np.where(real, renumbering[found.members], len(tests)), axis=1)
    members = np.where(real, members, members[:, :1]).astype(np.int32)
    negations, sets = (((tests["form"][members] == f) & real).sum(axis=1) for f in (UNEQUAL, SET))
    order = np.lexsort((*members.T[::-1], negations, sets, lengths))
    return found._replace(members=members).take(order)


class FRLRows(NamedTuple):
    catalogue: Catalogue
    #: Of all rows, or of a sample.
    layout: Layout
    sets: BitSets

    @property
    def is_sample(self) -> bool:
        return self.layout is not self.catalogue.layout


def frl_rows(catalogue: Catalogue, may_sample: bool, monitor: Monitor) -> FRLRows:
    layout, bits, members = (
        catalogue.layout,
        catalogue.condition_bits,
        catalogue.antecedents.members,
    )
    if (
        may_sample
        and len(layout.examples) > MANY_ROWS
        and len(layout.groups) * len(members) > MANY_BITS
    ):
        layout = thinned(layout, FRL_SAMPLE)
        bits = bits_of_sample(catalogue.layout, bits, layout)
    limits.check_bits(len(layout.groups), len(members))
    # Of antecedents that cover the same rows, the simplest.
    distinct = members[first_of_equals(bits, members, monitor)]
    return FRLRows(catalogue, layout, build_bit_sets(layout, bits, distinct, monitor))
