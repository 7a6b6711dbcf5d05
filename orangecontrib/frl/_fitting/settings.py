"""The learners' arguments as plain values, which is all that a fit is told of them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FRLSettings:
    """The arguments of `FRLLearner` that a search needs. A strict list has no `rise_cost`."""

    weight: float | str
    rule_cost: float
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
