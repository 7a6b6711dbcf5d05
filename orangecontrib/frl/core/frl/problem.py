"""What a search is given, and the bound that comes from rows which no antecedent tells apart."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..control import Monitor
from ..jit import helper
from ..rows.bitsets import BitSets, build_bit_sets, padded
from ..rows.counting import weigh
from ..rows.layout import Layout, lay_out
from .objective import Objective, Prefix, empty_prefix, make_objective, prefix_values


class Problem(NamedTuple):
    sets: BitSets
    objective: Objective
    root: Prefix
    #: The rows whose class is the cheaper one to get wrong in their group.
    outvoted: np.ndarray
    #: `forced_errors` of all rows.
    least_errors: float


def make_problem(
    layout: Layout,
    sets: BitSets,
    weight: Fraction,
    rule_cost: float,
    rise_cost: float | None = None,
    min_captured: int = 1,
    max_rules: int | None = None,
) -> Problem:
    """`rise_cost=None` asks for a strict list. `min_captured` is in the layout's units."""
    positives, negatives = layout.totals
    longest = len(sets.members) if max_rules is None else min(max_rules, len(sets.members))
    objective = make_objective(
        positives, negatives, weight, rule_cost, rise_cost, min_captured, longest
    )
    mostly_positive = layout.positives * float(weight) > layout.negatives
    outvoted = layout.pack(mostly_positive)
    outvoted[: layout.positive_words] = layout.pack(~mostly_positive)[: layout.positive_words]
    missed, alarms = layout.positives[~mostly_positive], layout.negatives[mostly_positive]
    least = objective.miss * float(missed.sum()) + objective.alarm * float(alarms.sum())
    return Problem(sets, objective, empty_prefix(positives, negatives), outvoted, least)


@helper
def forced_errors(problem: Problem, rows: np.ndarray) -> float:
    """The least that any rules pay for `rows`.

    Safe: one rule captures a whole group, and gets either its positives or its negatives wrong.
    """
    split, outvoted, shifts = problem.sets.positive_words, problem.outvoted, problem.sets.shifts
    missed = weigh(rows[:split], outvoted[:split], shifts[:split])
    alarms = weigh(rows[split:], outvoted[split:], shifts[split:])
    return problem.objective.miss * float(missed) + problem.objective.alarm * float(alarms)


def root_values(problem: Problem) -> tuple[float, float]:
    """The objective of the list with no rules, and a bound on every list that beats it."""
    closed, bound = prefix_values(problem.objective, problem.root)
    return closed, max(bound, problem.least_errors + problem.objective.rule_price)


def warm_up(search: Callable[[Problem, Monitor], object], monitor: Monitor) -> None:
    """Run the search on a toy problem that is just hard enough to call every kernel."""
    rows = np.arange(64)
    codes = ((rows[:, None] >> np.arange(6)) & 1).astype(np.uint8)
    layout = lay_out(codes, codes.sum(axis=1) > 3, np.ones_like(rows))
    conditions = np.array([layout.pack(column[layout.examples] > 0) for column in codes.T])
    sets = build_bit_sets(layout, conditions, padded(np.arange(6)[:, None]), monitor)
    search(make_problem(layout, sets, Fraction(9), 0.0), monitor)
