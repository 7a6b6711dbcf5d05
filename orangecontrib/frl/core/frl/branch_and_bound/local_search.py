"""Improve a list by dropping, inserting, moving or replacing one rule at a time.

A narrow pass favours large first rules, under which purer ones no longer fit. These moves mend
that, and a better list early lets branch and bound prune more.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...jit import as_int, inlined, kernel, smaller, uncompiled
from ...rows.counting import Tally, new_tally, not_captured, recount
from ..objective import Objective, Prefix, append, may_append, prefix_values, rule_loss
from ..problem import Problem
from .expansion import Best, beats
from .work import INSERTION, Prices


class Base(NamedTuple):
    """A list to insert a rule into. The first axis of the counts is positives, then negatives."""

    #: Each rule's conditions and the rows that it captures.
    lengths: np.ndarray
    captured: np.ndarray
    #: For each position, the else's too: the rows that reach it and that each antecedent covers.
    covered: np.ndarray
    #: For each antecedent, its conditions, and the objective at its best position.
    all_lengths: np.ndarray
    values: np.ndarray


def improve(
    problem: Problem,
    antecedents: tuple[int, ...],
    best: Best,
    prices: Prices,
    spend: Callable[[float], None],
) -> tuple[tuple[int, ...], Best] | None:
    """The best list one move away, if it beats `best`. `spend` is told of the work."""
    tally, found = new_tally(problem.sets), None
    for rules in _bases(antecedents):
        base, words = _describe(problem, tally, rules)
        best, position = _best_insertion(problem.objective, problem.root, base, best)
        if position >= 0:
            found = _inserted(rules, base, position, best.antecedent), best
        each_position = prices.node + INSERTION * len(tally.positives)
        spend(words * prices.counted_word + (len(rules) + 1) * each_position)
    return found


def runners_up(problem: Problem, antecedents: tuple[int, ...], count: int) -> list[int]:
    """The antecedents of the list, and about `count` more that would do best in it."""
    tally, chosen = new_tally(problem.sets), list(antecedents)
    for rules in _bases(antecedents):
        base = _describe(problem, tally, rules)[0]
        _best_insertion(problem.objective, problem.root, base, Best(-math.inf, 0, 0))
        chosen += np.argsort(base.values, kind="stable")[
            : 1 + count // (len(antecedents) + 1)
        ].tolist()
    return sorted(set(chosen))


def _bases(antecedents: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The list, and the list less each of its rules."""
    return [
        antecedents,
        *(antecedents[:at] + antecedents[at + 1 :] for at in range(len(antecedents))),
    ]


def _describe(problem: Problem, tally: Tally, rules: tuple[int, ...]) -> tuple[Base, int]:
    """The list as a `Base`, and how many words it took to count."""
    captured = np.empty((2, len(rules)), np.int64)
    covered = np.empty((2, len(rules) + 1, len(tally.positives)), np.int64)
    values = np.full(len(problem.sets.members), math.inf)
    rows, words = problem.sets.all_rows, 0
    for position, antecedent in enumerate((*rules, None)):
        words += recount(problem.sets, tally, rows)
        covered[:, position] = tally.positives, tally.negatives
        if antecedent is not None:
            captured[:, position] = covered[:, position, antecedent]
            rows = not_captured(problem.sets, antecedent, rows)
    lengths = problem.sets.lengths
    return Base(lengths[list(rules)], captured, covered, lengths, values), words


def _inserted(
    rules: tuple[int, ...], base: Base, position: int, antecedent: int
) -> tuple[int, ...]:
    if antecedent < 0:
        return rules
    later = range(position, len(rules))
    still_used = [rules[at] for at in later if any(uncompiled(_keeps)(base, at, antecedent))]
    return (*rules[:position], antecedent, *still_used)


@inlined
def _keeps(base: Base, rule: int, antecedent: int) -> tuple[int, int]:
    """What a rule still captures once the antecedent stands somewhere above it."""
    covered = base.covered
    return (
        base.captured[0, rule] - covered[0, rule, antecedent] + covered[0, rule + 1, antecedent],
        base.captured[1, rule] - covered[1, rule, antecedent] + covered[1, rule + 1, antecedent],
    )


@kernel
def _best_insertion(objective: Objective, root: Prefix, base: Base, best: Best) -> tuple[Best, int]:
    """Try each antecedent at each position, then the list as it is. Position -1: none wins."""
    prefix, conditions, winner = root, as_int(0), -1
    for position in range(len(base.lengths) + 1):
        for antecedent in range(len(base.values)):
            length = conditions + base.all_lengths[antecedent]
            tried = _try(objective, prefix, base, position, antecedent, length)
            base.values[antecedent] = smaller(base.values[antecedent], tried.value)
            if beats(tried.value, tried.rules, tried.conditions, best, objective.tolerance):
                best, winner = tried, position
        if position < len(base.lengths):
            p, q = base.captured[0, position], base.captured[1, position]
            if not _fits(objective, prefix, p, q):
                return best, winner
            prefix = _with_rule(objective, prefix, p, q)
            conditions += base.lengths[position]
    value = prefix_values(objective, prefix)[0]
    if beats(value, prefix.rules, conditions, best, objective.tolerance):
        return Best(value, prefix.rules, conditions, -1, -1), 0
    return best, winner


@inlined
def _try(
    objective: Objective,
    prefix: Prefix,
    base: Base,
    position: int,
    antecedent: int,
    conditions: int,
) -> Best:
    """The list with the antecedent after the prefix, less any rule then left with no row."""
    p, q = base.covered[0, position, antecedent], base.covered[1, position, antecedent]
    allowed = _fits(objective, prefix, p, q)
    while allowed:
        prefix = _with_rule(objective, prefix, p, q)
        p = q = 0
        while p + q == 0 and position < len(base.lengths):
            p, q = _keeps(base, position, antecedent)
            position += 1
        if p + q == 0:
            break
        conditions += base.lengths[position - 1]
        allowed = _fits(objective, prefix, p, q)
    value = prefix_values(objective, prefix)[0] if allowed else math.inf
    return Best(value, prefix.rules, conditions, -1, antecedent)


@inlined
def _fits(objective: Objective, prefix: Prefix, p: int, q: int) -> bool:
    return (
        objective.min_captured <= p + q < prefix.positives + prefix.negatives
        and prefix.rules < objective.max_rules
        and may_append(objective, prefix, p, q)
    )


@inlined
def _with_rule(objective: Objective, prefix: Prefix, p: int, q: int) -> Prefix:
    ceiling = prefix.ceiling_positives / prefix.ceiling_rows
    return append(prefix, p, q, prefix.loss + rule_loss(objective, float(p), float(q), ceiling))
