"""Run a search on mined antecedents, and describe the list that it finds. This loads Numba."""

from dataclasses import replace
from functools import partial

import numpy as np

from .._lists.rules import RuleList
from .._preparation.catalogue import Catalogue
from .._preparation.frl_rows import FRLRows
from .._preparation.training import TrainingSet
from ..core.control import Monitor
from ..core.frl.branch_and_bound.local_search import runners_up
from ..core.frl.branch_and_bound.search import branch_and_bound
from ..core.frl.extra_rules import extra_rules
from ..core.frl.monte_carlo import monte_carlo
from ..core.frl.problem import Problem, root_values
from ..core.frl.warm_up import warm_up
from ..core.outcome import Outcome, Trace
from ..core.rows.bitsets import build_bit_sets
from .counting import count_list
from .frl_problem import pose_problem, rule_cost_of
from .settings import RULE_COST, FRLSettings

#: How many antecedents go on from a sample to all rows.
POOL = 400

_warmed_up: set[str] = set()


def _cheap_rule_notice(settings: FRLSettings, training: TrainingSet) -> tuple[str, ...]:
    rows = sum(training.totals) / training.row_units
    one_row_saves = max(float(training.cost_ratio(settings.weight)), 1) / rows
    if settings.rule_cost != RULE_COST or settings.min_captured > 1 or one_row_saves <= RULE_COST:
        return ()
    return (
        "On so few rows and at this weight, a single row can pay for a rule, so the list may fit "
        'chance. Set rule_cost to "auto".',
    )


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
    rule_list = count_list(
        training,
        antecedents,
        training.cost_ratio(settings.weight),
        "frl",
        extra_rules=len(extras),
        objective=outcome.objective,
        lower_bound=outcome.lower_bound,
        soft=problem.objective.soft,
        ending=outcome.ending,
        antecedents=len(catalogue.antecedents.members),
        screened=catalogue.screened,
        limited=bool(settings.max_rules is not None or settings.min_captured > 1),
        why_empty="" if outcome.antecedents else _why_empty(settings, catalogue, outcome),
        notices=catalogue.notices() + _cheap_rule_notice(settings, training) * bool(antecedents),
    )
    return rule_list, outcome.trace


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


def _why_empty(settings: FRLSettings, catalogue: Catalogue, outcome: Outcome) -> str:
    if catalogue.why_empty():
        return catalogue.why_empty()
    if settings.max_rules == 0:
        return "No rule is allowed: raise max_rules."
    excess = {
        "rule_cost": rule_cost_of(settings, catalogue.training),
        "min_captured": settings.min_captured - 1,
    }
    remedies = [name for name, amount in excess.items() if amount > 0]
    change = f"lower {' or '.join(remedies)}, or change weight" if remedies else "change weight"
    if outcome.ending == "proof":
        return f"No rule pays for its cost: {change}."
    if outcome.ending == "stopped":
        return "The search was stopped before it found a rule."
    limit = {"time": "time_limit", "iterations": "iterations"}.get(outcome.ending, "effort")
    return f"No rule that pays for its cost was found: {change}, or raise {limit}."
