"""Search mined antecedents for a Bayesian list, and describe it. This loads Numba."""

from typing import NamedTuple

from .._candidates.mining import Catalogue
from .._lists.conditions import Condition
from .._lists.rules import Fit, Limits, RuleList
from .._lists.score import ListForm
from .._messages.notices import notice
from ..core.bayesian import Prior, random_walk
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
    why_empty = catalogue.why_empty() or notice("none_likelier")
    fit = Fit(
        "bayesian",
        Limits(max_rules=max(Limits.max_rules, len(antecedents))),
        objective=outcome.objective,
        ending=outcome.ending,
        antecedents=len(catalogue.antecedents.members),
        screened=catalogue.screened,
        why_empty=None if antecedents else why_empty,
        notices=catalogue.notices(),
    )
    return count_list(catalogue.training, ListForm(), antecedents, weight, fit), outcome.trace
