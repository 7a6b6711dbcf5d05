"""A table made ready for the search for a risk list. It serves any weight."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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
from .candidates import candidates
from .catalogue import Catalogue
from .coding import Coding
from .directions import follows
from .smoothing import Smoother
from .training import TrainingSet

#: With this many rows in the smaller class, smoothing gains nothing.
ROUGH_BELOW = 3000
#: Fewer rows than this can carry no guide.
FEWEST_ROWS = 10
#: A larger table is searched on a sample with this many rows of each class, and then polished.
SAMPLE = 12_000
#: Evidence below the first gives no rules, and below the second or at it, a caution.
HOPELESS, DOUBTFUL = 1.0, 2.5

Antecedents = Sequence[Sequence[Condition]]


class Part(NamedTuple):
    sets: BitSets
    totals: tuple[int, int]


@dataclass(frozen=True)
class RiskRows:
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


def risk_rows(
    training: TrainingSet,
    monitor: Monitor,
    *,
    given: Antecedents,
    smoothing: bool = True,
    seed: int | None = 0,
    directions: Mapping[str, str] = MappingProxyType({}),
    catalogue: Catalogue | None = None,
    max_conditions: int = MAX_LENGTH,
) -> RiskRows:
    """With a `catalogue`, its antecedents of up to `max_conditions` are the only candidates."""
    monitor.begin("Choosing conditions...", (1 + 2 * monitor.progress) / 3)
    own = candidates(training, monitor)
    if catalogue is None:
        pool = [one for one in own.conditions if follows(one, directions)]
        members = padded(np.arange(len(pool))[:, None])
    else:
        pool, members = _mined(catalogue, max_conditions, directions)
    extra = [condition for antecedent in given for condition in antecedent]
    # The guide sees all that the columns hold, whatever a list may ask of them.
    coding = Coding(training, [*pool, *extra, *own.conditions], own.columns, monitor)
    layout = lay_out(coding.codes, training.positive, training.weights)
    bits = coding.bits(layout, coding.codes, len(pool) + len(extra), monitor)
    if catalogue is None:
        plainest = np.argsort(list(map(_wordiness, pool)), kind="stable")
        order = np.sort(plainest[first_of_equals(bits, members[plainest], monitor)])
        members, pool = members[: len(order)], [pool[at] for at in order]
        order = np.append(order, len(bits) - len(extra) + np.arange(len(extra))).astype(int)
    else:
        members, order = members[first_of_equals(bits, members, monitor)], np.arange(len(bits))
    limits.check_bits(len(layout.groups), len(members))

    def part(layout: Layout, found: np.ndarray) -> Part:
        return Part(build_bit_sets(layout, found[order], members, monitor), layout.totals)

    monitor.begin("Smoothing...", 1.0)
    rows = np.array(training.totals) / training.row_units
    smoothing = smoothing and rows.min() < ROUGH_BELOW
    evidence, made, share, loss = np.inf if own.is_clear else 0.0, None, 0.0, 0.0
    if own.conditions and rows.sum() >= FEWEST_ROWS and (smoothing or not own.is_clear):
        smoother = Smoother(coding, layout, rows, seed)
        evidence, loss = max(evidence, smoother.guide.evidence), smoother.guide.loss
        if smoothing:
            codes, made_layout, share = smoother.smoothed(monitor)
            made = part(made_layout, coding.bits(made_layout, codes, len(bits), monitor))
    sample = thinned(layout, SAMPLE) if len(layout.groups) > 3 * SAMPLE else None
    ends = np.cumsum([len(pool), *map(len, given)]).tolist()
    return RiskRows(
        training,
        [*pool, *extra],
        tuple(tuple(range(*span)) for span in pairwise(ends)),
        catalogue is None,
        part(layout, bits),
        None if sample is None else part(sample, bits_of_sample(layout, bits, sample)),
        made,
        share,
        loss,
        # Columns that were picked for their luck would flatter the guide.
        min(evidence, DOUBTFUL) if own.screened_columns and not own.is_clear else evidence,
        own.screened_columns > 0 if catalogue is None else catalogue.screened,
    )


def _wordiness(condition: Condition) -> int:
    """Of conditions that cover the same rows, the least wordy stands for all."""
    return 0 if condition.operator == "=" else len(", ".join(condition.named_values))


def _mined(
    catalogue: Catalogue, max_conditions: int, directions: Mapping[str, str]
) -> tuple[list[Condition], np.ndarray]:
    """The conditions of a miner's antecedents; and those antecedents that may be used."""
    members = catalogue.antecedents.members
    used, members = np.unique(members[lengths_of(members) <= max_conditions], return_inverse=True)
    pool, members = list(map(catalogue.condition, used)), members.reshape(-1, MAX_LENGTH)
    allowed = np.array([follows(one, directions) for one in pool], bool)
    return pool, members[allowed[members].all(axis=1)].astype(np.int32)
