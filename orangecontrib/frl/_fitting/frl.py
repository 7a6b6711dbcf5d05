"""Pose the problem of Chen and Rudin, search it, and describe the list. This loads Numba."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from .._candidates.mining import Catalogue, FRLRows
from .._lists.rules import Fit, Limits, RuleList
from .._lists.score import ListForm
from .._messages.notices import Notice, Term, notice
from .._rows.training import TrainingSet
from ..core.control import Monitor
from ..core.frl.branch_and_bound.local_search import runners_up
from ..core.frl.branch_and_bound.search import branch_and_bound
from ..core.frl.extra_rules import extra_rules
from ..core.frl.monte_carlo import monte_carlo
from ..core.frl.problem import Problem, make_problem, root_values, warm_up
from ..core.outcome import Outcome, Trace
from ..core.rows.bitsets import BitSets, build_bit_sets
from ..core.rows.layout import Layout
from .counting import count_list
from .settings import RULE_COST, FRLSettings

AUTO_MISTAKES, AUTO_SHARE = 3, 0.004
#: How many antecedents go on from a sample to all rows.
POOL = 400

_warmed_up: set[str] = set()


def rule_cost_of(settings: FRLSettings, training: TrainingSet) -> float:
    """C. With "auto", a rule must save three of the dearer mistakes and a little of the loss."""
    if settings.rule_cost != "auto":
        return float(settings.rule_cost)
    weight = float(training.cost_ratio(settings.weight))
    positives, negatives = (total / training.row_units for total in training.totals)
    saving = AUTO_MISTAKES * max(weight, 1) + AUTO_SHARE * min(negatives, weight * positives)
    return saving / (positives + negatives)


def pose_problem(
    settings: FRLSettings, catalogue: Catalogue, sets: BitSets, sample: Layout | None = None
) -> Problem:
    training, layout = catalogue.training, catalogue.layout
    weight, costs = training.cost_ratio(settings.weight), 1.0
    # At 1, any row will do, however light: weights that sum to 1 must not forbid every rule.
    needed = (0 if settings.min_captured == 1 else int(settings.min_captured)) / (
        training.unit * layout.unit
    )
    if sample is not None:
        # A row of the sample stands for so many positives, or negatives.
        positives, negatives = map(Fraction, layout.totals, sample.totals)
        weight = (weight * positives / negatives).limit_denominator(10**9) or weight
        costs = float(sum(layout.totals) / (sum(sample.totals) * negatives))
        needed, layout = needed / max(positives, negatives), sample
    return make_problem(
        layout,
        sets,
        weight,
        costs * rule_cost_of(settings, training),
        None if settings.rise_cost is None else costs * float(settings.rise_cost),
        max(1, math.ceil(needed)),
        None if settings.max_rules is None else int(settings.max_rules),
    )


def _cheap_rule_notice(settings: FRLSettings, training: TrainingSet) -> tuple[Notice, ...]:
    rows = sum(training.totals) / training.row_units
    one_row_saves = max(float(training.cost_ratio(settings.weight)), 1) / rows
    if settings.rule_cost != RULE_COST or settings.min_captured > 1 or one_row_saves <= RULE_COST:
        return ()
    return (notice("cheap_rule"),)


def fit_list(settings: FRLSettings, rows: FRLRows, monitor: Monitor) -> tuple[RuleList, Trace]:
    catalogue, training = rows.catalogue, rows.catalogue.training
    problem = pose_problem(settings, catalogue, rows.sets, rows.layout if rows.is_sample else None)
    outcome = _search(settings, problem, monitor, 0.5 if rows.is_sample else 1.0)
    if rows.is_sample:
        problem, outcome = _on_all_rows(settings, catalogue, problem, outcome, monitor)
    extras = extra_rules(problem, outcome.antecedents, settings.extra_rules, monitor)
    antecedents = [
        catalogue.conditions(problem.sets.members[at]) for at in outcome.antecedents + extras
    ]
    limits = Limits(
        max_rules=max(Limits.max_rules, len(antecedents))
        if settings.max_rules is None
        else int(settings.max_rules),
        # It starts at 1, which is no choice of anyone's.
        min_captured=int(settings.min_captured) if settings.min_captured > 1 else None,
    )
    fit = Fit(
        "frl",
        limits,
        extra_rules=len(extras),
        objective=outcome.objective,
        lower_bound=outcome.lower_bound,
        soft=problem.objective.soft,
        ending=outcome.ending,
        antecedents=len(catalogue.antecedents.members),
        screened=catalogue.screened,
        limited=bool(settings.max_rules is not None or settings.min_captured > 1),
        why_empty=None if outcome.antecedents else _why_empty(settings, catalogue, outcome),
        notices=catalogue.notices()
        + (_cheap_rule_notice(settings, training) if antecedents else ()),
    )
    return count_list(training, ListForm(), antecedents, settings.weight, fit), outcome.trace


def _search(settings: FRLSettings, problem: Problem, monitor: Monitor, until: float) -> Outcome:
    if settings.search == "monte-carlo":
        search = partial(
            monte_carlo,
            iterations=settings.iterations,
            stop_probability=float(settings.stop_probability),
            curiosity=float(settings.curiosity),
            seed=settings.random_state,
        )
        brief = partial(search, iterations=1)
    else:
        search = partial(branch_and_bound, effort=settings.effort)
        brief = partial(search, effort=1)
    if settings.search not in _warmed_up:
        monitor.begin("Getting ready...", monitor.progress)
        warm_up(brief, monitor)
        _warmed_up.add(settings.search)
    monitor.begin("Searching...", until)
    return search(problem, monitor, time_limit=settings.time_limit)


def _on_all_rows(
    settings: FRLSettings, catalogue: Catalogue, sampled: Problem, first: Outcome, monitor: Monitor
) -> tuple[Problem, Outcome]:
    """Search again among the antecedents that did well on the sample."""
    pool = runners_up(sampled, first.antecedents, POOL)
    if settings.extra_rules:
        graded = extra_rules(sampled, first.antecedents, settings.extra_rules, monitor)
        pool = sorted({*pool, *graded, *np.flatnonzero(sampled.sets.lengths == 1)[:POOL].tolist()})
    sets = build_bit_sets(
        catalogue.layout, catalogue.condition_bits, sampled.sets.members[pool], monitor
    )
    problem = pose_problem(settings, catalogue, sets)
    monitor.begin("Searching...", 1.0)
    spent = first.trace.seconds[-1]
    outcome = branch_and_bound(
        problem,
        monitor,
        effort=settings.effort,
        time_limit=settings.time_limit and max(settings.time_limit - spent, 1e-9),
        start=tuple(map(pool.index, first.antecedents)),
    )
    # Only the bound that asks nothing of the antecedents holds for those outside the pool.
    bound = min(root_values(problem)[1] / problem.objective.scale, outcome.objective)
    ending = (
        "proof"
        if bound == outcome.objective
        else "effort"
        if outcome.ending == "proof"
        else outcome.ending
    )
    seconds = tuple(spent + later for later in outcome.trace.seconds)
    trace = replace(outcome.trace, seconds=seconds, lower_bound=(bound,) * len(seconds))
    return problem, replace(outcome, lower_bound=bound, ending=ending, trace=trace)


def _why_empty(settings: FRLSettings, catalogue: Catalogue, outcome: Outcome) -> Notice:
    if lacking := catalogue.why_empty():
        return lacking
    if settings.max_rules == 0:
        return notice("none_allowed")
    if outcome.ending == "stopped":
        return notice("stopped_early")
    has_cost, has_size = rule_cost_of(settings, catalogue.training) > 0, settings.min_captured > 1
    if has_cost == has_size:
        change = notice("lower_both" if has_cost else "change_weight")
    else:
        change = notice("lower_one", one=Term("rule_cost" if has_cost else "min_captured"))
    if outcome.ending == "proof":
        return notice("none_pays", change=change)
    limit = {"time": "time_limit", "iterations": "iterations"}.get(outcome.ending, "effort")
    return notice("none_found", change=change, limit=Term(limit))
