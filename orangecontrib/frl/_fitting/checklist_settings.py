"""The arguments of `ChecklistLearner` that a search needs."""

from dataclasses import dataclass

from .settings import RiskSettings

DEFAULT_POINTS, DEFAULT_LEVELS = 12, 6


@dataclass(frozen=True)
class ChecklistSettings:
    weight: float | str
    max_points: int = DEFAULT_POINTS
    max_rules: int = DEFAULT_LEVELS
    min_captured: int | None = None
    #: For each of `RiskRows.given`; None leaves them to the search.
    kept_points: tuple[int | None, ...] = ()

    @property
    def of_levels(self) -> RiskSettings:
        return RiskSettings(self.weight, self.max_rules, 1, self.min_captured)
