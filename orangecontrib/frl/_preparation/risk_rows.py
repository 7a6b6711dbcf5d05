"""A table made ready for the search for a risk list. It serves any weight."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from .._lists.conditions import Condition
from ..core.control import Monitor
from ..core.rows.bitsets import (
    MAX_LENGTH,
    BitSets,
    build_bit_sets,
    first_of_equals,
    lengths_of,
    padded,
)
from ..core.rows.layout import Layout, lay_out
from ..core.rows.sampling import bits_of_sample, thinned
from . import limits
from .candidates import Candidates, candidates
from .catalogue import Catalogue
from .coding import Coding
from .directions import follows
from .smoothing import Smoother
from .training import TrainingSet

#: With this many rows in the smaller class, smoothing gains nothing.
ROUGH_BELOW = 3000
#: Fewer rows than this can carry no guide.
ROWS_FOR_A_GUIDE = 10
#: A larger table is searched on a sample with this many rows of each class, and then polished.
RISK_SAMPLE = 12_000
#: Evidence below the first gives no rules, and below the second or at it, a caution.
HOPELESS, DOUBTFUL = 1.0, 3.0


class Part(NamedTuple):
    sets: BitSets
    totals: tuple[int, int]


@dataclass(frozen=True)
class RiskRows:
    #: Its evidence goes by cases.
    training: TrainingSet
    #: The conditions of the candidates, then those of the `given` rules.
    conditions: list[Condition]
    given: tuple[tuple[int, ...], ...]
    #: Whether the candidates are single conditions that may be joined, and not a miner's.
    joinable: bool
    real: Part
    sample: Part | None
    made: Part | None
    made_share: float
    #: The log loss of the guide, for each row.
    guide_loss: float
    #: How far the class can be told at all, in standard errors above chance.
    evidence: float
    screened: bool
    directions: Mapping[str, str]
    #: The categories whose conditions are runs of neighbouring values.
    ordered: frozenset[str]
    #: Sets of columns that no learned rule may use together.
    avoid: Sequence[Collection[str]]

    @property
    def can_learn(self) -> bool:
        """Whether there are candidates, and more than chance for them to find."""
        return self.evidence >= HOPELESS and len(self.real.sets.members) > 0


def risk_rows(
    training: TrainingSet,
    monitor: Monitor,
    *,
    given: Sequence[Sequence[Condition]],
    smoothing: bool = True,
    seed: int | None = 0,
    directions: Mapping[str, str] = MappingProxyType({}),
    catalogue: Catalogue | None = None,
    max_conditions: int = MAX_LENGTH,
    avoid: Sequence[Collection[str]] = (),
) -> RiskRows:
    """With a `catalogue`, its antecedents of up to `max_conditions` are the only candidates."""
    monitor.begin("Choosing conditions...", (1 + 2 * monitor.progress) / 3)
    training = training.by_cases()
    own = candidates(training, directions, monitor)
    allowed = partial(follows, directions=directions, domain=training.data.domain)
    pool = _own(own, allowed) if catalogue is None else _mined(catalogue, max_conditions, allowed)
    coded = _coded(training, own, pool, [one for rule in given for one in rule], monitor)
    monitor.begin("Smoothing...", 1.0)
    guided = _guided(training, own, coded, smoothing, seed, monitor)
    ends = np.cumsum([len(coded.order) - sum(map(len, given)), *map(len, given)]).tolist()
    return RiskRows(
        training=training,
        conditions=[coded.coding.conditions[at] for at in coded.order],
        given=tuple(tuple(range(*span)) for span in pairwise(ends)),
        joinable=pool.joinable,
        real=coded.part(coded.layout, coded.bits, monitor),
        sample=_sample(coded, monitor),
        made=guided.made,
        made_share=guided.share,
        guide_loss=guided.loss,
        evidence=guided.evidence,
        screened=own.screened_columns > 0 if catalogue is None else catalogue.screened,
        directions=directions,
        ordered=frozenset([*own.steps, *directions]),
        avoid=avoid,
    )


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


class Guided(NamedTuple):
    """What the guide adds, as in `RiskRows`."""

    evidence: float
    loss: float = 0.0
    made: Part | None = None
    share: float = 0.0


def _coded(
    training: TrainingSet, own: Candidates, pool: Pool, given: list[Condition], monitor: Monitor
) -> Coded:
    """Of candidates that cover the same rows, only the plainest stays."""
    # The guide sees all that the columns hold, whatever a list may ask of them.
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


def _guided(
    training: TrainingSet,
    own: Candidates,
    coded: Coded,
    smoothing: bool,
    seed: int | None,
    monitor: Monitor,
) -> Guided:
    """A guide is fitted to smooth the rows, or to judge them where no condition is beyond doubt."""
    rows = np.array(training.totals) / training.row_units
    smoothing = smoothing and rows.min() < ROUGH_BELOW
    if not own.conditions or rows.sum() < ROWS_FOR_A_GUIDE or (own.is_clear and not smoothing):
        return Guided(_evidence(own, 0.0))
    smoother = Smoother(training, coded.coding, coded.layout, own.by_risk | own.steps, seed)
    guided = Guided(_evidence(own, smoother.guide.evidence), smoother.guide.loss)
    if not smoothing:
        return guided
    codes, layout, share = smoother.smoothed(monitor)
    bits = coded.coding.bits(layout, codes, coded.order.max(initial=-1) + 1, monitor)[coded.order]
    return guided._replace(made=coded.part(layout, bits, monitor), share=share)


def _evidence(own: Candidates, of_guide: float) -> float:
    if own.is_clear:
        return np.inf
    # Columns that were picked for their luck would flatter the guide.
    return min(max(of_guide, 0.0), DOUBTFUL if own.screened_columns else np.inf)


def _sample(coded: Coded, monitor: Monitor) -> Part | None:
    if len(coded.layout.groups) <= 3 * RISK_SAMPLE:
        return None
    layout = thinned(coded.layout, RISK_SAMPLE)
    return coded.part(layout, bits_of_sample(coded.layout, coded.bits, layout), monitor)


def _own(own: Candidates, allowed: Callable[[Condition], bool]) -> Pool:
    conditions = list(filter(allowed, own.conditions))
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
