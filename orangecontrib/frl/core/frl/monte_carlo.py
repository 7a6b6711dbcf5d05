"""Algorithm FRL and Algorithm softFRL of Chen and Rudin (2018): the best of many random lists."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..control import Monitor
from ..jit import inlined, kernel, new_state, uniform
from ..outcome import Ending, Outcome, Timeline
from ..rows.counting import Tally, copy_rows, move_tally, new_tally, remove_captured
from .objective import (
    Children,
    Prefix,
    append,
    evaluate_children,
    may_append,
    new_children,
    prefix_values,
)
from .problem import Problem, root_values

#: A longer run keeps the candidate counts of evenly spaced iterations only.
MAX_TRACED_ITERATIONS = 6000


class RandomList(NamedTuple):
    """The list being built."""

    antecedents: np.ndarray
    candidate_counts: np.ndarray
    rows: np.ndarray
    rows_left: np.ndarray
    #: The candidates for the next position, and the running sum of their curiosity.
    candidates: np.ndarray
    curiosity_sums: np.ndarray
    #: The state of the random generator.
    seed: np.ndarray


def monte_carlo(
    problem: Problem,
    monitor: Monitor,
    *,
    iterations: int,
    stop_probability: float,
    curiosity: float,
    seed: int | None,
    time_limit: float | None = None,
) -> Outcome:
    timeline = Timeline(problem.objective.scale, time_limit)
    tally = new_tally(problem.sets)
    children, draft = new_children(tally), _new_draft(problem, seed)
    best, bound = root_values(problem)
    best_list: tuple[int, ...] = ()
    best_size, tolerance = (0, 0), problem.objective.tolerance
    timeline.record(best, bound)
    traced: dict[int, tuple[int, ...]] = {}
    trace_every = math.ceil(iterations / MAX_TRACED_ITERATIONS)
    ending: Ending = "iterations"
    expanded = 0
    for iteration in range(iterations):
        value, length, positions = _build_list(
            problem, tally, children, draft, best, stop_probability, curiosity
        )
        expanded += positions
        if iteration % trace_every == 0:
            traced[iteration] = tuple(draft.candidate_counts[:positions].tolist())
        if value <= best + tolerance:
            chosen = draft.antecedents[:length]
            size = (length, int(problem.sets.lengths[chosen].sum()))
            if value < best - tolerance or size < best_size:
                best, best_size, best_list = value, size, tuple(chosen.tolist())
                timeline.record(best, bound)
        monitor.report(max(iteration / iterations, timeline.time_used()))
        if timeline.time_used() >= 1 or monitor.stopped:
            ending = "stopped" if monitor.stopped else "time"
            break
    timeline.record(best, bound, always=True)
    trace = replace(timeline.trace(), iterations=tuple(traced), candidates=tuple(traced.values()))
    return Outcome(best_list, trace.objective[-1], trace.lower_bound[-1], ending, trace, expanded)


def _new_draft(problem: Problem, seed: int | None) -> RandomList:
    words, antecedents = problem.sets.by_word.shape
    return RandomList(
        np.empty(antecedents, np.int64),
        np.empty(antecedents + 1, np.int64),
        np.empty(words, np.uint64),
        np.empty(words, np.uint64),
        np.empty(antecedents, np.int64),
        np.empty(antecedents, np.float64),
        new_state(seed),
    )


@kernel
def _build_list(
    problem: Problem,
    tally: Tally,
    children: Children,
    draft: RandomList,
    best: float,
    stop_probability: float,
    curiosity: float,
) -> tuple[float, int, int]:
    """One random list: its objective, its length, and how often it sought candidates."""
    prefix, positions = problem.root, 0
    copy_rows(problem.sets.all_rows, draft.rows)
    while True:
        closed, bound = prefix_values(problem.objective, prefix)
        if closed <= bound or uniform(draft.seed) < stop_probability:
            break
        move_tally(problem.sets, tally, draft.rows)
        evaluate_children(problem.objective, prefix, tally, children)
        count = _find_candidates(problem, prefix, tally, children, draft, best, curiosity)
        draft.candidate_counts[positions] = count
        positions += 1
        if count == 0:
            break
        chosen = _draw(draft, count)
        draft.antecedents[prefix.rules] = chosen
        p, q = tally.positives[chosen], tally.negatives[chosen]
        prefix = append(prefix, p, q, children.loss[chosen])
        remove_captured(problem.sets, chosen, draft.rows, draft.rows_left)
        copy_rows(draft.rows_left, draft.rows)
    return closed, prefix.rules, positions


@inlined
def _find_candidates(
    problem: Problem,
    prefix: Prefix,
    tally: Tally,
    children: Children,
    draft: RandomList,
    best: float,
    curiosity: float,
) -> int:
    ceiling = prefix.ceiling_positives / prefix.ceiling_rows
    count, total = 0, 0.0
    for antecedent in range(len(tally.positives)):
        p, q = tally.positives[antecedent], tally.negatives[antecedent]
        bound = min(children.closed[antecedent], children.bound[antecedent])
        if bound < best and may_append(problem.objective, prefix, p, q):
            purity = p / (p + q)
            if problem.objective.soft:
                purity = max(min(purity, 101 * ceiling - 100 * purity), 0.0)
            total += curiosity * purity + (1 - curiosity) * p / prefix.positives
            draft.candidates[count] = antecedent
            draft.curiosity_sums[count] = total
            count += 1
    return count


@inlined
def _draw(draft: RandomList, count: int) -> int:
    """A candidate, in proportion to its curiosity; uniformly if none has any."""
    point, total = uniform(draft.seed), draft.curiosity_sums[count - 1]
    index = 0 if total > 0 else int(point * count)
    while total > 0 and index < count - 1 and draft.curiosity_sums[index] <= point * total:
        index += 1
    return draft.candidates[index]
