"""The learners' arguments as plain values, which is all that a fit is told of them."""

from dataclasses import dataclass

RULE_COST = 0.01
DEFAULT_CONDITIONS = 3


@dataclass(frozen=True)
class FRLSettings:
    """The arguments of `FRLLearner` that a search needs. A strict list has no `rise_cost`."""

    weight: float | str
    rule_cost: float | str
    max_rules: int | None
    min_captured: int
    extra_rules: int
    search: str
    effort: float | None
    time_limit: float | None
    iterations: int
    stop_probability: float
    curiosity: float
    random_state: int | None
    rise_cost: float | None = None


@dataclass(frozen=True)
class RiskSettings:
    """The arguments of `RiskListLearner` that a search needs."""

    weight: float | str
    max_rules: int
    max_conditions: int
    min_captured: int | None


@dataclass(frozen=True)
class BayesianSettings:
    """The arguments of `BayesianFRLLearner` that its search needs."""

    expected_rules: float
    iterations: int
    time_limit: float | None
    random_state: int | None
