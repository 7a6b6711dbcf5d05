"""Extra rules: grade the rows of the else, without changing a decision."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..control import Monitor
from ..rows.counting import Tally, new_tally, not_captured, recount
from .problem import Problem

BEAM_WIDTH = 12


class Tail(NamedTuple):
    """Extra rules so far, and what they leave."""

    antecedents: tuple[int, ...]
    #: Pairs of a positive and a negative that they order rightly, less those ordered wrongly.
    gain: int
    rows: np.ndarray
    positives: int
    negatives: int
    ceiling: Fraction


def extra_rules(
    problem: Problem, antecedents: Sequence[int], count: int, monitor: Monitor
) -> tuple[int, ...]:
    """Up to `count` falling rules at or below τ that raise the training AUC most."""
    objective, root = problem.objective, problem.root
    tally = new_tally(problem.sets)
    threshold = Fraction(objective.alarm, objective.alarm + objective.miss)
    tail = Tail((), 0, problem.sets.all_rows, root.positives, root.negatives, threshold)
    for antecedent in antecedents:
        recount(problem.sets, tally, tail.rows)
        tail = _extended(problem, tally, tail, antecedent)
    best = tail._replace(antecedents=(), gain=0)
    beam = [best]
    for _ in range(min(count, objective.max_rules - len(antecedents))):
        monitor.report()
        children = [
            child for tail in beam for child in islice(_children(problem, tally, tail), BEAM_WIDTH)
        ]
        if not children:
            break
        beam = sorted(children, key=lambda child: -child.gain)[:BEAM_WIDTH]
        best = max(best, beam[0], key=lambda child: child.gain)
    return best.antecedents


def _children(problem: Problem, tally: Tally, tail: Tail) -> Iterator[Tail]:
    """The tail with one more rule, best first, and one for each pair of counts."""
    recount(problem.sets, tally, tail.rows)
    p, q = tally.positives.astype(float), tally.negatives.astype(float)
    gain = p * tail.negatives - q * tail.positives
    fits = (gain > 0) & (p + q >= problem.objective.min_captured)
    fits &= p / np.maximum(p + q, 1) <= float(tail.ceiling)
    candidates = np.flatnonzero(fits)
    seen = set()
    for antecedent in candidates[np.argsort(-gain[candidates], kind="stable")].tolist():
        counts = (int(p[antecedent]), int(q[antecedent]))
        if counts not in seen and Fraction(counts[0], sum(counts)) <= tail.ceiling:
            seen.add(counts)
            yield _extended(problem, tally, tail, antecedent)


def _extended(problem: Problem, tally: Tally, tail: Tail, antecedent: int) -> Tail:
    p, q = int(tally.positives[antecedent]), int(tally.negatives[antecedent])
    return Tail(
        (*tail.antecedents, antecedent),
        tail.gain + p * tail.negatives - q * tail.positives,
        not_captured(problem.sets, antecedent, tail.rows),
        tail.positives - p,
        tail.negatives - q,
        min(tail.ceiling, Fraction(p, p + q)),
    )
