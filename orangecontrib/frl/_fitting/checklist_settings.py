"""The arguments of `ChecklistLearner` that a search needs."""

from dataclasses import dataclass

from .settings import RiskSettings

DEFAULT_POINTS, DEFAULT_LEVELS = 12, 6
#: Suggesting signs takes time with the third power of the points: minutes at 900.
MOST_SEARCHED_POINTS = 100
TOO_MANY_POINTS = (
    f"The search takes a checklist of up to {MOST_SEARCHED_POINTS} points in all. "
    "Divide all points by the same number, and round them."
)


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
