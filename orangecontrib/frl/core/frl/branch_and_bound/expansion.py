"""Expand prefixes: count their children, look for a better list, and store those worth a visit."""

import math
from typing import NamedTuple

import numpy as np

from ...jit import as_int, inlined, kernel
from ...rows.counting import Tally, fingerprint, new_tally, recount, remove_captured
from ..objective import Children, append, evaluate_children, may_append, new_children
from ..problem import Problem, forced_errors
from .beam import mark_promising
from .nodes import prefix_of, rows_left_by, store_prefix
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
    children: Children
    promising: np.ndarray
    rows: np.ndarray
    rows_left: np.ndarray


def new_workspace(problem: Problem) -> Workspace:
    tally = new_tally(problem.sets)
    promising = np.empty(len(tally.positives), np.bool_)
    return Workspace(
        tally, new_children(tally), promising, np.empty_like(tally.rows), np.empty_like(tally.rows)
    )


@kernel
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
    cutoffs: np.ndarray,
    prices: Prices,
    allowance: float,
    stored: np.ndarray,
) -> tuple[int, int, float, float, Best]:
    """Expand `tree[first:end]` until the work reaches `allowance` or `stored` might overflow.

    Return the next node to expand, the number stored, the work done, the lowest bound among the
    children that the cutoffs turned away, and the best list.
    """
    sets, objective, tally, children = problem.sets, problem.objective, space.tally, space.children
    tolerance = objective.tolerance
    count, work, lowest_dropped = 0, 0.0, math.inf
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
        work += prices.counted_word * recount(sets, tally, space.rows)
        evaluate_children(objective, prefix, tally, children)
        mark_promising(objective, prefix, tally.positives, children, cutoffs, space.promising)
        rules = prefix.rules + 1
        for antecedent in range(len(sets.members)):
            # Safe: the parent's bound holds for every list below it that could be the best.
            closed, bound = children.closed[antecedent], max(children.bound[antecedent], node.bound)
            limit = best.value + tolerance
            matters = space.promising[antecedent] | (bound < lowest_dropped)
            if not ((closed <= limit) | (matters & (bound <= limit))):
                continue
            p, q = tally.positives[antecedent], tally.negatives[antecedent]
            if not may_append(objective, prefix, p, q):
                continue
            conditions = node.conditions + sets.lengths[antecedent]
            if beats(closed, rules, conditions, best, tolerance):
                best = Best(closed, rules, conditions, index, antecedent)
            if not (matters and _may_lead_to_better(bound, rules, conditions, best, tolerance)):
                continue
            if not space.promising[antecedent]:
                lowest_dropped = bound
                continue
            work += prices.child
            remove_captured(sets, antecedent, space.rows, space.rows_left)
            cost = children.loss[antecedent] + (rules + 1) * objective.rule_price
            bound = max(bound, cost + forced_errors(problem, space.rows_left))
            if not _may_lead_to_better(bound, rules, conditions, best, tolerance):
                continue
            child = stored[count]
            count += 1
            store_prefix(child, append(prefix, p, q, children.loss[antecedent]))
            child.parent, child.antecedent, child.conditions = index, antecedent, conditions
            child.bound, child.fingerprint = bound, fingerprint(sets, space.rows_left)
    return first, count, work, lowest_dropped, best
