"""Expand prefixes: count their children, look for a better list, and store those worth a visit."""

import math
from typing import NamedTuple

import numpy as np

from ...jit import as_int, inlined, kernel, larger
from ...rows.counting import Tally, fingerprint, move_tally, new_tally, remove_captured
from ..objective import append, child_values, may_append
from ..problem import Problem, forced_errors
from .beam import Cutoffs, is_promising
from .nodes import prefix_of, rows_left_by, store_prefix
from .screening import BANDS, Stakes, screen
from .work import Prices


class Best(NamedTuple):
    """The best list so far, and where it is: a node of the tree and one more antecedent."""

    value: float
    rules: int
    conditions: int
    parent: int = -1
    antecedent: int = -1


class Workspace(NamedTuple):
    tally: Tally
    #: For `screen`.
    allowances: np.ndarray
    passed: np.ndarray
    rows: np.ndarray
    rows_left: np.ndarray


def new_workspace(problem: Problem) -> Workspace:
    tally = new_tally(problem.sets)
    return Workspace(
        tally,
        np.empty(BANDS, np.int64),
        np.empty(len(problem.sets.members), np.int64),
        np.empty_like(tally.rows),
        np.empty_like(tally.rows),
    )


@inlined
def beats(value: float, rules: int, conditions: int, best: Best, tolerance: float) -> bool:
    """A lower objective wins; in a tie fewer rules do, then fewer conditions."""
    if abs(value - best.value) > tolerance:
        return value < best.value
    return rules < best.rules or (rules == best.rules and conditions < best.conditions)


@inlined
def _may_lead_to_better(
    bound: float, rules: int, conditions: int, best: Best, tolerance: float
) -> bool:
    """Safe: a longer list costs at least the bound, and has another rule and another condition."""
    return beats(bound, rules + 1, conditions + 1, best, tolerance)


@kernel
def expand(
    problem: Problem,
    space: Workspace,
    tree: np.ndarray,
    first: int,
    end: int,
    best: Best,
    cutoffs: Cutoffs,
    lowest_dropped: float,
    prices: Prices,
    allowance: float,
    stored: np.ndarray,
) -> tuple[int, int, float, float, Best]:
    """Expand `tree[first:end]` until the work reaches `allowance` or `stored` might overflow.

    Return the next node to expand, the number stored, the work done, `lowest_dropped` lowered to
    the bounds of the children that the cutoffs turned away, and the best list.
    """
    sets, objective, tally = problem.sets, problem.objective, space.tally
    tolerance = objective.tolerance
    count, work = 0, 0.0
    while first < end and work < allowance and count + len(sets.members) <= len(stored):
        index, node = first, tree[first]
        first += 1
        prefix = prefix_of(node)
        if not _may_lead_to_better(
            node.bound, prefix.rules, as_int(node.conditions), best, tolerance
        ):
            continue
        rows_left_by(sets, tree, node, space.rows, space.rows_left)
        work += prices.node + prices.rule * prefix.rules
        work += prices.counted_word * move_tally(sets, tally, space.rows)
        # Safe: the parent's bound holds for every list below it that could be the best.
        floor = lowest_dropped if node.bound < lowest_dropped else -math.inf
        # Each tie that wins may raise the best value by the tolerance.
        stakes = Stakes(best.value + len(sets.members) * tolerance, cutoffs, floor)
        rules = prefix.rules + 1
        for at in range(screen(objective, prefix, tally, stakes, space.allowances, space.passed)):
            antecedent = space.passed[at]
            p, q = tally.positives[antecedent], tally.negatives[antecedent]
            loss, ceiling, closed, bound = child_values(objective, prefix, p, q)
            promising = bound < math.inf and is_promising(
                objective, loss, float(prefix.positives - p), ceiling, cutoffs
            )
            bound = larger(bound, node.bound)
            matters = promising or bound < lowest_dropped
            if not may_append(objective, prefix, p, q):
                continue
            conditions = node.conditions + sets.lengths[antecedent]
            if beats(closed, rules, conditions, best, tolerance):
                best = Best(closed, rules, conditions, index, antecedent)
            if not (matters and _may_lead_to_better(bound, rules, conditions, best, tolerance)):
                continue
            if not promising:
                lowest_dropped = bound
                continue
            work += prices.child
            remove_captured(sets, antecedent, space.rows, space.rows_left)
            cost = loss + (rules + 1) * objective.rule_price
            bound = larger(bound, cost + forced_errors(problem, space.rows_left))
            if not _may_lead_to_better(bound, rules, conditions, best, tolerance):
                continue
            child = stored[count]
            count += 1
            store_prefix(child, append(prefix, p, q, loss))
            child.parent, child.antecedent, child.conditions = index, antecedent, conditions
            child.bound, child.fingerprint = bound, fingerprint(sets, space.rows_left)
    return first, count, work, lowest_dropped, best
