"""Search mined antecedents for a Bayesian list, and describe it. This loads Numba."""

from typing import NamedTuple

from .._lists.conditions import Condition
from .._lists.rules import RuleList
from .._preparation.catalogue import Catalogue
from ..core.bayesian.posterior import Prior
from ..core.bayesian.search import random_walk
from ..core.control import Monitor
from ..core.outcome import Outcome, Trace
from ..core.rows.bitsets import bare_bit_sets
from .counting import count_list
from .settings import BayesianSettings


class Found(NamedTuple):
    """The search knows no w, so its result serves them all."""

    catalogue: Catalogue
    antecedents: list[tuple[Condition, ...]]
    outcome: Outcome


def search(settings: BayesianSettings, catalogue: Catalogue, monitor: Monitor) -> Found:
    layout, members = catalogue.layout, catalogue.distinct_members(monitor)
    rows = layout.unit / catalogue.training.row_units
    prior = Prior(float(settings.expected_rules), len(catalogue.antecedents.members), rows)
    monitor.begin("Searching...", 1.0)
    outcome = random_walk(
        bare_bit_sets(layout, catalogue.condition_bits, members),
        prior,
        monitor,
        iterations=int(settings.iterations),
        seed=settings.random_state,
        time_limit=settings.time_limit,
    )
    return Found(
        catalogue, [catalogue.conditions(members[at]) for at in outcome.antecedents], outcome
    )


def describe(found: Found, weight: float | str) -> tuple[RuleList, Trace]:
    catalogue, antecedents, outcome = found
    why_empty = (
        catalogue.why_empty()
        or "No rule was found that is likelier than none: raise iterations, or add rows."
    )
    rule_list = count_list(
        catalogue.training,
        antecedents,
        catalogue.training.cost_ratio(weight),
        "bayesian",
        objective=outcome.objective,
        ending=outcome.ending,
        antecedents=len(catalogue.antecedents.members),
        screened=catalogue.screened,
        why_empty="" if antecedents else why_empty,
        notices=catalogue.notices(),
    )
    return rule_list, outcome.trace
