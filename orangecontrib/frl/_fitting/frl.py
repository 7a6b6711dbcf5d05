"""Run a search on mined antecedents, and describe the list that it finds. This loads Numba."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate

import numpy as np

from .._lists.applying import ColumnReader
from .._lists.conditions import Condition
from .._lists.rules import Rule, RuleList
from .._preparation.catalogue import Catalogue
from .._preparation.misreading import row_number_notices
from .._preparation.training import TrainingSet
from ..core.control import Monitor
from ..core.frl.branch_and_bound.search import branch_and_bound
from ..core.frl.extra_rules import extra_rules
from ..core.frl.monte_carlo import monte_carlo
from ..core.frl.problem import Problem, make_problem
from ..core.frl.warm_up import warm_up
from ..core.outcome import Outcome, Trace
from ..core.rows.bitsets import BitSets
from .settings import FRLSettings

_warmed_up: set[str] = set()


def pose_problem(settings: FRLSettings, catalogue: Catalogue, sets: BitSets) -> Problem:
    training, layout = catalogue.training, catalogue.layout
    # At 1, any row will do, however light: weights that sum to 1 must not forbid every rule.
    needed = 0 if settings.min_captured == 1 else int(settings.min_captured)
    return make_problem(
        layout,
        sets,
        training.cost_ratio(settings.weight),
        float(settings.rule_cost),
        None if settings.rise_cost is None else float(settings.rise_cost),
        max(1, math.ceil(needed / (training.unit * layout.unit))),
        None if settings.max_rules is None else int(settings.max_rules),
    )


def fit_list(
    settings: FRLSettings,
    catalogue: Catalogue,
    sets: BitSets,
    notices: Sequence[str],
    monitor: Monitor,
) -> tuple[RuleList, Trace]:
    training = catalogue.training
    problem = pose_problem(settings, catalogue, sets)
    outcome = _search(settings, problem, monitor)
    extras = extra_rules(problem, outcome.antecedents, settings.extra_rules, monitor)
    antecedents = [
        tuple(map(catalogue.condition, sets.members[index, : sets.lengths[index]]))
        for index in outcome.antecedents + extras
    ]
    weight = training.cost_ratio(settings.weight)
    rules, loss = _recount(training, [*antecedents, ()], weight)
    used = {condition.variable for conditions in antecedents for condition in conditions}
    rule_list = RuleList(
        class_name=training.class_var.name,
        class_values=tuple(training.class_var.values),
        target=training.target,
        rules=rules,
        extra_rules=len(extras),
        weight=float(weight),
        threshold=float(1 / (1 + weight)),
        objective=outcome.objective,
        loss=loss,
        lower_bound=outcome.lower_bound,
        soft=problem.objective.soft,
        ending=outcome.ending,
        antecedents=len(catalogue.antecedents.members),
        screened=catalogue.screened,
        limited=bool(settings.max_rules is not None or settings.min_captured > 1),
        why_empty="" if outcome.antecedents else _why_empty(settings, catalogue, outcome),
        notices=(*notices, *row_number_notices(training.data, used)),
    )
    return rule_list, outcome.trace


def _search(settings: FRLSettings, problem: Problem, monitor: Monitor) -> Outcome:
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
    monitor.begin("Searching...", 1.0)
    return search(problem, monitor, time_limit=settings.time_limit)


def _recount(
    training: TrainingSet, antecedents: list[tuple[Condition, ...]], weight: Fraction
) -> tuple[tuple[Rule, ...], float]:
    """The rules with their counts, taken from the table as a prediction would; and their loss."""
    index = ColumnReader(training.data).first_satisfied(antecedents)[training.rows]
    shape = (len(antecedents), len(training.class_var.values))
    cells = np.bincount(index * shape[1] + training.classes, training.weights, math.prod(shape))
    counts = cells.astype(np.int64).reshape(shape).tolist()
    proportions = [Fraction(row[training.target_index], sum(row)) for row in counts]
    rules, errors, threshold = [], Fraction(0), float(1 / (1 + weight))
    for conditions, row, proportion, probability in zip(
        antecedents, counts, proportions, accumulate(proportions, min), strict=True
    ):
        p = row[training.target_index]
        q = sum(row) - p
        errors += q if float(probability) > threshold else weight * p
        rules.append(
            Rule(
                conditions,
                float(probability),
                float(proportion),
                training.count(p),
                training.count(q),
                tuple(map(training.count, row)),
            )
        )
    return tuple(rules), float(errors / sum(training.totals))


def _why_empty(settings: FRLSettings, catalogue: Catalogue, outcome: Outcome) -> str:
    if not catalogue.training.data.domain.attributes:
        return "The data has no features. Choose some with Select Columns."
    if not len(catalogue.antecedents.members):
        return "No antecedent has enough support: lower the miner's min_support, or add columns."
    if settings.max_rules == 0:
        return "No rule is allowed: raise max_rules."
    excess = {"rule_cost": settings.rule_cost, "min_captured": settings.min_captured - 1}
    remedies = [name for name, amount in excess.items() if amount > 0]
    change = f"lower {' or '.join(remedies)}, or change weight" if remedies else "change weight"
    if outcome.ending == "proof":
        return f"No rule pays for its cost: {change}."
    limit = {"time": "time_limit", "iterations": "iterations"}.get(outcome.ending, "effort")
    return f"No rule that pays for its cost was found: {change}, or raise {limit}."
