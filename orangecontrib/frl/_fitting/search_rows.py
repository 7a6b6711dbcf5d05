"""A table made ready for the searches of Risk List and Checklist. It serves any weight."""

import math
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._candidates.coding import Coding
from .._candidates.constraints import at_cuts, follows, is_cut_at
from .._candidates.mining import Catalogue, mine
from .._candidates.proposing import Candidates, candidates
from .._candidates.selection import Selection
from .._lists.columns import values_of
from .._lists.conditions import Condition, Test, on_columns
from .._rows import limits
from .._rows.training import TrainingSet
from .._smoothing.synthetic_rows import Smoother
from ..core import tuning
from ..core.control import Monitor
from ..core.rows.bitsets import (
    MAX_LENGTH,
    BitSets,
    bits_of_sample,
    build_bit_sets,
    first_of_equals,
    lengths_of,
    padded,
    thinned,
)
from ..core.rows.layout import Layout, lay_out
from .censoring import weighed_by_risk
from .settings import SearchSettings

#: Fewer rows than this can carry no teacher.
MIN_TEACHER_ROWS = 10


class Part(NamedTuple):
    sets: BitSets
    totals: tuple[int, int]


@dataclass(frozen=True)
class SearchRows:
    #: Its evidence goes by cases, and by the length of follow-up.
    training: TrainingSet
    #: The conditions of the candidates, then those of the `given` rules.
    conditions: list[Condition]
    #: The same, but where a given test joins conditions, it stands in the place of its first.
    tests: list[Test]
    given: tuple[tuple[int, ...], ...]
    #: Whether the candidates are single conditions that may be joined, and not a miner's.
    joinable: bool
    real: Part
    sample: Part | None
    screened: bool
    selection: Selection
    #: The categories whose conditions are runs of neighbouring values.
    ordered: frozenset[str]
    synthetic: Part | None = None
    #: Their share of the blend.
    synthetic_share: float = 0.0

    @property
    def can_learn(self) -> bool:
        return len(self.real.sets.members) > 0

    @property
    def learnable(self) -> set[str]:
        """The columns of the candidates."""
        return {self.conditions[at].variable for at in np.unique(self.real.sets.members)}

    @property
    def codes(self) -> list[int]:
        """The candidates that name a special code, such as 998."""
        count = len(self.real.sets.members) if self.joinable else 0
        return [at for at, one in enumerate(self.conditions[:count]) if one.number is not None]


def search_rows(
    training: TrainingSet,
    settings: SearchSettings,
    is_sharp: Callable[[SearchRows], bool],
    monitor: Monitor,
) -> SearchRows:
    """Synthetic rows are added unless the real ones are many, or the class `is_sharp`."""
    given, directions = settings.given, dict(settings.limits.directions)
    training, catalogue = weighed_by_risk(training, monitor), None
    if settings.mining is not None:
        catalogue = mine(settings.mining, training, monitor, 0.3)
    monitor.begin("Choosing conditions...", (1 + 2 * monitor.progress) / 3)
    own = candidates(
        training,
        directions,
        settings.columns,
        settings.form.joins and settings.limits.max_conditions > 1,
        monitor,
    )
    supported, cuts = set(own.columns), dict(settings.limits.cuts)

    def allowed(condition: Condition) -> bool:
        return (
            condition.variable in supported
            and follows(condition, directions, training.data.domain)
            and is_cut_at(condition, cuts)
        )

    pool = (
        _own([*at_cuts(training, cuts), *own.conditions], allowed)
        if catalogue is None
        else _mined(catalogue, settings.limits.max_conditions, allowed)
    )
    tests = [test for rule in given for test in rule]
    coded = _coded(training, own, pool, on_columns(tests), monitor)
    conditions = [coded.coding.conditions[at] for at in coded.order]
    first = len(conditions) - len(on_columns(tests))
    places = np.cumsum([first, *(len(test.on_columns) for test in tests)]).tolist()
    typed = dict(zip(places, tests, strict=False))
    # The search only adds points, so a sign that takes some away is given as its opposite.
    opposed = {at for at, sign in zip(places, settings.form.signs, strict=False) if sign.points < 0}
    ends = np.cumsum([0, *map(len, given)]).tolist()
    rows = SearchRows(
        training=training,
        conditions=conditions,
        tests=[typed.get(at, one) for at, one in enumerate(conditions)],
        given=tuple(tuple(places[start:end]) for start, end in pairwise(ends)),
        joinable=pool.joinable,
        real=coded.part(coded.layout, _joined(coded.layout, coded.bits, typed, opposed), monitor),
        sample=_sample(coded, monitor),
        selection=own.selection,
        screened=own.screened_columns > 0 if catalogue is None else catalogue.screened,
        ordered=frozenset([*own.steps, *directions]),
    )
    is_small = min(training.totals) / training.row_units < tuning.SMOOTHED_BELOW
    can_smooth = own.conditions and training.cases >= MIN_TEACHER_ROWS
    if not (settings.smoothing and is_small and can_smooth) or is_sharp(rows):
        return rows
    monitor.begin("Smoothing...", 1.0)
    smoother = Smoother(
        training, coded.coding, coded.layout, own.by_risk | own.steps, settings.seed
    )
    codes, layout, share = smoother.smoothed(monitor)
    bits = coded.coding.bits(layout, codes, coded.order.max(initial=-1) + 1, monitor)[coded.order]
    synthetic = coded.part(layout, _joined(layout, bits, typed, opposed), monitor)
    return replace(rows, synthetic=synthetic, synthetic_share=share)


class _Bits(NamedTuple):
    """Works a test out from the bit sets of its conditions, which come in their order."""

    conditions: Iterator[np.ndarray]

    def condition(self, condition: Condition) -> np.ndarray:
        return next(self.conditions)

    def level(self, least: float) -> np.ndarray:
        raise TypeError("A level is no test of columns.")

    def all_of(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        return np.bitwise_and.reduce(parts)

    def any_of(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        return np.bitwise_or.reduce(parts)


def _joined(
    layout: Layout, bits: np.ndarray, typed: Mapping[int, Test], opposed: Container[int]
) -> np.ndarray:
    """Put each typed test's rows in the place of its first condition's."""
    for at, test in typed.items():
        rows = test.evaluate(_Bits(iter(bits[at:])))
        bits[at] = layout.all_rows() & ~rows if at in opposed else rows
    return bits


def sorting_gains(rows: SearchRows) -> np.ndarray:
    """What each condition gains by chance: a set's values were sorted by their own rows."""
    domain, gains = rows.training.data.domain, np.zeros(len(rows.conditions))
    share = 1.0 if rows.synthetic is None else tuning.SORTING_GAIN
    for at, one in enumerate(rows.conditions):
        named, values = len(one.named_values), len(values_of(domain[one.variable]))
        is_sorted = named > 1 or values > tuning.MAX_SET_VALUES
        if is_sorted and one.variable not in rows.ordered:
            gains[at] = share * math.log(math.comb(max(values, named), named))
    return gains


class Pool(NamedTuple):
    """What a list may use: conditions, and for each candidate its `members` among them."""

    conditions: list[Condition]
    members: np.ndarray
    joinable: bool


class Coded(NamedTuple):
    """The rows as codes, and the pool's and the given conditions as bit sets."""

    coding: Coding
    layout: Layout
    bits: np.ndarray
    #: Which of the coding's conditions the `bits` are, and the candidates as places in this order.
    order: np.ndarray
    members: np.ndarray

    def part(self, layout: Layout, bits: np.ndarray, monitor: Monitor) -> Part:
        return Part(build_bit_sets(layout, bits, self.members, monitor), layout.totals)


def _coded(
    training: TrainingSet, own: Candidates, pool: Pool, given: list[Condition], monitor: Monitor
) -> Coded:
    """Of candidates that cover the same rows, only the plainest stays."""
    # The teacher sees all that the columns hold, whatever a list may ask of them.
    coding = Coding(training, [*pool.conditions, *given, *own.conditions], own.columns, monitor)
    layout = lay_out(coding.codes, training.positive, training.weights)
    bits = coding.bits(layout, coding.codes, len(pool.conditions) + len(given), monitor)
    members, order = pool.members, np.arange(len(bits))
    if pool.joinable:
        plainest = np.argsort(list(map(_wordiness, pool.conditions)), kind="stable")
        distinct = np.sort(plainest[first_of_equals(bits, members[plainest], monitor)])
        members, order = members[: len(distinct)], np.append(distinct, order[len(members) :])
    else:
        members = members[first_of_equals(bits, members, monitor)]
    limits.check_bits(len(layout.groups), len(members))
    for place, at in enumerate(order):  # in place: a copy would set the peak of memory
        bits[place] = bits[at]
    return Coded(coding, layout, bits[: len(order)], order, members)


def _sample(coded: Coded, monitor: Monitor) -> Part | None:
    if len(coded.layout.groups) <= 3 * tuning.SAMPLE_OF_A_CLASS:
        return None
    layout = thinned(coded.layout, tuning.SAMPLE_OF_A_CLASS)
    return coded.part(layout, bits_of_sample(coded.layout, coded.bits, layout), monitor)


def _own(proposed: list[Condition], allowed: Callable[[Condition], bool]) -> Pool:
    conditions = list(dict.fromkeys(filter(allowed, proposed)))
    return Pool(conditions, padded(np.arange(len(conditions))[:, None]), joinable=True)


def _wordiness(condition: Condition) -> int:
    """Of conditions that cover the same rows, the least wordy stands for all."""
    return 0 if condition.operator == "=" else len(", ".join(condition.named_values))


def _mined(catalogue: Catalogue, max_conditions: int, allowed: Callable[[Condition], bool]) -> Pool:
    """The conditions of a miner's antecedents; and those antecedents that may be used."""
    members = catalogue.antecedents.members
    used, members = np.unique(members[lengths_of(members) <= max_conditions], return_inverse=True)
    pool, members = list(map(catalogue.condition, used)), members.reshape(-1, MAX_LENGTH)
    usable = np.array(list(map(allowed, pool)), bool)
    return Pool(pool, members[usable[members].all(axis=1)].astype(np.int32), joinable=False)
