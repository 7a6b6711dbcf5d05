"""The cost of a whole risk list and of each insertion into it, and what makes a list faulty.

Rows come in two parts, the real and the made. The objective is taken on a blend of both, and the
list must fall on the real rows.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..formulas import rule_cost
from ..jit import inlined, kernel, product_less
from ..rows.bitsets import BitSets
from ..rows.counting import weigh_classes

#: What a kernel charges for a rise or for a rule with too few rows: more than any rules can gain.
FAULT = 100.0
#: Indices of conditions, in rising order; and the rules before the else.
Conjunction = tuple[int, ...]
Rules = tuple[Conjunction, ...]


class Scale(NamedTuple):
    """What one unit of a count is worth, in each class."""

    positive: float
    negative: float


class Ranking(NamedTuple):
    #: What missing all positives costs, where flagging all negatives costs 1.
    miss: float
    #: From counts to shares of a class in the blend; and from real counts to rows.
    real: Scale
    synthetic: Scale
    rows: Scale
    min_rows: float
    #: A smaller rule stands too if its real counts, at this worth, reach 1: it is no luck.
    sure: Scale = Scale(0.0, 0.0)
    #: The list must still fall when each rule gets so many more positive and negative rows.
    added: Scale = Scale(0.0, 0.0)


class Cell(NamedTuple):
    """What a rule captures: its shares of each class in the blend, and its real counts."""

    p: float
    q: float
    positives: int
    negatives: int


@inlined
def cell_of(
    ranking: Ranking, positives: int, negatives: int, synthetic_p: int, synthetic_q: int
) -> Cell:
    return Cell(
        ranking.real.positive * positives + ranking.synthetic.positive * synthetic_p,
        ranking.real.negative * negatives + ranking.synthetic.negative * synthetic_q,
        positives,
        negatives,
    )


@inlined
def _cell_at(ranking: Ranking, captured: np.ndarray, at: int) -> Cell:
    real, synthetic = captured[0, at], captured[1, at]
    return cell_of(ranking, real[0], real[1], synthetic[0], synthetic[1])


cost_of = inlined(rule_cost)


@inlined
def is_too_small(ranking: Ranking, cell: Cell) -> bool:
    rows = ranking.rows.positive * cell.positives + ranking.rows.negative * cell.negatives
    sure = ranking.sure.positive * cell.positives + ranking.sure.negative * cell.negatives
    return (rows < ranking.min_rows) & (sure < 1)


@inlined
def _size_faults(ranking: Ranking, cell: Cell, is_else: bool) -> int:
    is_small = is_too_small(ranking, cell) & (not is_else)
    return is_small + (cell.positives + cell.negatives == 0)


@inlined
def _shrunken_odds(ranking: Ranking, cell: Cell) -> float:
    positives = ranking.rows.positive * cell.positives + ranking.added.positive
    return positives / (ranking.rows.negative * cell.negatives + ranking.added.negative)


@inlined
def _falls(ranking: Ranking, upper: Cell, lower: Cell) -> bool:
    """On the real rows. Only rules without a negative row may tie: "a or b" needs two of them."""
    is_lower = product_less(lower.positives, upper.negatives, upper.positives, lower.negatives)
    stays_lower = _shrunken_odds(ranking, lower) <= _shrunken_odds(ranking, upper)
    return (is_lower & stays_lower) | (upper.negatives == 0)


@kernel
def accumulate(ranking: Ranking, captured: np.ndarray, above: np.ndarray) -> None:
    """Set `above[j]` to what the rules before position j cost, faults included; the last is all.

    `captured` is parts × (rules and the else) × classes.
    """
    count, left = captured.shape[1], 1.0
    above[0] = 0.0
    for at in range(count):
        cell = _cell_at(ranking, captured, at)
        left -= cell.p
        faults = _size_faults(ranking, cell, at == count - 1)
        if at > 0 and not _falls(ranking, _cell_at(ranking, captured, at - 1), cell):
            faults += 1
        above[at + 1] = above[at] + cost_of(ranking.miss, cell.p, cell.q, left) + FAULT * faults


@kernel
def score_insertions(
    ranking: Ranking,
    captured: np.ndarray,
    above: np.ndarray,
    taken: np.ndarray,
    first: int,
    last: int,
    values: np.ndarray,
    positions: np.ndarray,
) -> None:
    """For each antecedent, the list's cost with it at its best position from `first` to `last`.

    `taken` is like `captured`, with a last axis for the antecedents: what each covers of what each
    rule captures. The rules below keep the same rows wherever above them it stands, so one walk up
    the list tries every position.
    """
    bottom = captured.shape[1] - 1
    for one in range(len(values)):
        values[one], tail, below = math.inf, 0.0, 0.0
        p = q = synthetic_p = synthetic_q = 0
        lower = Cell(0.0, 0.0, p, q)
        for at in range(bottom, first - 1, -1):
            real, synthetic = taken[0, at], taken[1, at]
            p, q = p + real[0, one], q + real[1, one]
            synthetic_p, synthetic_q = (
                synthetic_p + synthetic[0, one],
                synthetic_q + synthetic[1, one],
            )
            kept = cell_of(
                ranking,
                captured[0, at, 0] - real[0, one],
                captured[0, at, 1] - real[1, one],
                captured[1, at, 0] - synthetic[0, one],
                captured[1, at, 1] - synthetic[1, one],
            )
            faults = _size_faults(ranking, kept, at == bottom)
            faults += (at < bottom) & (not _falls(ranking, kept, lower))
            tail += cost_of(ranking.miss, kept.p, kept.q, below) + FAULT * faults
            if tail > above[bottom + 1] + FAULT / 2:  # more faults than the list has without it
                break
            below, lower = below + kept.p, kept
            new = cell_of(ranking, p, q, synthetic_p, synthetic_q)
            if at > last or _size_faults(ranking, new, at < 0) or not _falls(ranking, new, kept):
                continue
            if at == 0 or _falls(ranking, _cell_at(ranking, captured, at - 1), new):
                value = above[at] + cost_of(ranking.miss, new.p, new.q, below) + tail
                if value < values[one]:
                    values[one], positions[one] = value, at


class RiskProblem(NamedTuple):
    #: The candidates on the real rows and, if there are any, on the synthetic rows.
    parts: tuple[BitSets, ...]
    ranking: Ranking
    #: For each condition. Two with the same slot cannot stand in one rule.
    prices: np.ndarray
    slots: np.ndarray
    #: For each candidate, whether it may be used.
    allowed: np.ndarray
    #: How many candidates a rule may join. Above 1, candidate i must be condition i.
    most_joined: int
    #: Each is columns × conditions, true for a column's own. No new rule may use all its columns.
    avoided: tuple[np.ndarray, ...] = ()


class Value(NamedTuple):
    """Of two lists, the one with the lower value is better."""

    #: How many rules rise, or capture too few rows.
    faults: int
    objective: float


class Tableau(NamedTuple):
    """A list, counted."""

    #: For each part, the rows that each rule and the else capture.
    cells: list[np.ndarray]
    captured: np.ndarray
    above: np.ndarray
    price: float

    @property
    def value(self) -> Value:
        faults = int(self.above[-1] / FAULT + 0.5)
        return Value(faults, float(self.above[-1]) - FAULT * faults + self.price)


def rule_price(problem: RiskProblem, antecedent: Sequence[int]) -> float:
    return tuning.RULE_PRICE + sum(float(problem.prices[condition]) for condition in antecedent)


def tableau(problem: RiskProblem, rules: Rules) -> Tableau:
    captured, cells = np.zeros((2, len(rules) + 1, 2), np.int64), []
    for sets, counts in zip(problem.parts, captured, strict=False):
        rows = np.empty((len(rules) + 1, len(sets.all_rows)), np.uint64)
        rows[-1] = sets.all_rows
        for at, antecedent in enumerate(rules):
            rows[at] = rows[-1] & np.bitwise_and.reduce(sets.conditions[list(antecedent)])
            rows[-1] ^= rows[at]
        weigh_classes(sets, rows, counts)
        cells.append(rows)
    above = np.empty(len(rules) + 2)
    accumulate(problem.ranking, captured, above)
    return Tableau(cells, captured, above, sum(rule_price(problem, rule) for rule in rules))
