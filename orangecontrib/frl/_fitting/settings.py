"""The learners' arguments as plain values, which is all that a fit is told of them."""

from dataclasses import dataclass

from .._candidates.mining import MiningSettings
from .._lists.conditions import Conditions
from .._lists.rules import Limits
from .._lists.score import ListForm

RULE_COST = 0.01
#: Half of the searches are over after so many counts of all candidates.
USUAL_STEPS = 40
#: The search takes time with the third power of this, and nobody adds up more.
MOST_LEARNED_POINTS = 50
#: Suggesting signs takes time with the third power of the points: minutes at 900.
MOST_SEARCHED_POINTS = 100
TOO_MANY_POINTS = (
    f"The search takes a checklist of up to {MOST_SEARCHED_POINTS} points in all. "
    "Divide all points by the same number, and round them."
)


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
class SearchSettings:
    """What the search of Risk List or Checklist is told, by a learner, a model or the editor."""

    weight: float | str
    limits: Limits
    #: The form to find, with the signs that it must hold. The search chooses points that are 0.
    form: ListForm
    #: The rules that a list of rules must hold, in this order.
    rules: tuple[Conditions, ...] = ()
    smoothing: bool = True
    seed: int | None = 0
    #: If given, its antecedents are the only candidates.
    mining: MiningSettings | None = None
    #: Sets of columns that no learned rule or sign may use together.
    avoid: tuple[frozenset[str], ...] = ()
    #: Columns that the list must use, in a way that the search chooses.
    columns: tuple[str, ...] = ()

    @property
    def given(self) -> list[Conditions]:
        return self.form.entries(self.rules)


@dataclass(frozen=True)
class BayesianSettings:
    """The arguments of `BayesianFRLLearner` that its search needs."""

    expected_rules: float
    iterations: int
    time_limit: float | None
    random_state: int | None
