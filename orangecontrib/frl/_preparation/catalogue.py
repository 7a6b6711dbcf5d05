"""Mine a training set: from its columns to the antecedents, as arrays."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._lists.conditions import Condition
from ..core.control import Monitor
from ..core.mining import conjunctions
from ..core.mining.conjunctions import Conjunctions, Support
from ..core.rows.bitsets import BitSets, aligned_zeros, build_bit_sets, first_of_equals, lengths_of
from ..core.rows.exact import simplest_fraction
from ..core.rows.layout import WORD, Layout, lay_out, pack_bits
from . import limits
from .binning import TEST, UNEQUAL, Binning, bin_column, compatible, in_order_of, passes
from .training import TrainingSet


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

    def condition(self, index: int) -> Condition:
        return self.binnings[self.tests[index]["column"]].condition(self.tests[index])

    def distinct_bit_sets(self, monitor: Monitor) -> BitSets:
        """What a search is given: of antecedents that cover the same rows, the simplest."""
        members = self.antecedents.members
        limits.check_bits(len(self.layout.groups), len(members))
        distinct = members[first_of_equals(self.condition_bits, members, monitor)]
        return build_bit_sets(self.layout, self.condition_bits, distinct, monitor)


def check_size(settings: MiningSettings, data_rows: int, attributes: tuple) -> None:
    """Refuse what is past a limit, from the shape of the table alone."""
    limits.check_table_size(data_rows, len(attributes))
    most = sum(
        1 + (len(var.values) * (1 + settings.negations) if var.is_discrete else 2 * settings.cuts)
        for var in attributes
    )
    limits.check_antecedents(data_rows, most, settings.max_length, settings.max_antecedents)


def mine(
    settings: MiningSettings, training: TrainingSet, monitor: Monitor, until: float
) -> Catalogue:
    start = monitor.progress
    monitor.begin("Choosing conditions...", (start + until) / 2)
    share = simplest_fraction(float(settings.min_support))
    support = Support(*(max(1, math.ceil(share * total)) for total in training.totals))
    binnings, tests = _frequent_conditions(settings, training, support, monitor)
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
        from ..core.mining.fpgrowth import extend_by_fpgrowth as extend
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
    return Catalogue(training, binnings, ranked[order], bits[order], layout, found, screened)


def _frequent_conditions(
    settings: MiningSettings, training: TrainingSet, support: Support, monitor: Monitor
) -> tuple[dict[int, Binning], np.ndarray]:
    binnings: dict[int, Binning] = {}
    tests = [np.empty(0, TEST)]
    names = [var.name for var in training.data.domain.attributes]
    intervals = settings.numeric == "intervals"
    for column in in_order_of(names):
        monitor.report(len(binnings) / len(names))
        binnings[column], found = bin_column(
            training, column, support, settings.cuts, intervals, settings.negations
        )
        tests.append(found)
    return binnings, np.concatenate(tests)


def _bit_sets(
    training: TrainingSet, binnings: dict[int, Binning], tests: np.ndarray, monitor: Monitor
) -> tuple[Layout, np.ndarray]:
    place = {column: at for at, column in enumerate(dict.fromkeys(tests["column"].tolist()))}
    largest = max((binnings[column].missing for column in place), default=0)
    codes = np.zeros((len(training.rows), max(1, len(place))), np.min_scalar_type(largest))
    for column, at in place.items():
        monitor.report()
        codes[:, at] = binnings[column].codes(training.cells(column))
    layout = lay_out(codes, training.positive, training.weights)
    limits.check_bits(len(layout.groups), len(tests))
    by_column = np.ascontiguousarray(codes[layout.examples[layout.groups]].T)
    bits = aligned_zeros((len(tests), len(layout.groups) // WORD), np.uint64)
    real = layout.all_rows()
    for index, test in enumerate(tests):
        monitor.report()
        bits[index] = pack_bits(passes(test, by_column[place[test["column"]]])) & real
    return layout, bits


def _simplest_first(
    found: Conjunctions, renumbering: np.ndarray, tests: np.ndarray
) -> Conjunctions:
    """Renumber the conditions by their columns' names; sort by length, then by negations."""
    lengths = lengths_of(found.members)
    real = np.arange(found.members.shape[1]) < lengths[:, None]
    members = np.sort(np.where(real, renumbering[found.members], len(tests)), axis=1)
    members = np.where(real, members, members[:, :1]).astype(np.int32)
    negations = ((tests["form"][members] == UNEQUAL) & real).sum(axis=1)
    order = np.lexsort((*members.T[::-1], negations, lengths))
    return found._replace(members=members).take(order)
