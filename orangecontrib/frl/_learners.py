"""The Orange learners for strictly and softly falling rule lists."""

from typing import Any, Literal

from Orange.classification import Learner

from ._fitting.settings import RULE_COST, FRLSettings
from ._list_learner import RuleListLearner
from ._lists.rules import RuleList
from ._messages.checks import check_choice, check_number
from ._miner import AntecedentMiner
from ._preparation import catalogue
from ._preparation.frl_rows import FRLRows, frl_rows
from ._preparation.training import TrainingSet
from .core.control import Monitor
from .core.outcome import Trace

Search = Literal["branch-and-bound", "monte-carlo"]

EFFORT = 0.2
MAX_COST = 1e9


class PaperLearner(RuleListLearner):
    """What the strict and the soft learner share."""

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

    @property
    def fitted_parameters(self) -> list[Learner.FittedParameter]:
        return [
            # Without a maximum, Parameter Fitter takes the present value, and has one step.
            self.FittedParameter("max_rules", "Most rules", int, 0, 9),
            self.FittedParameter("min_captured", "Fewest rows in a rule", int, 1, 100),
            self.FittedParameter("extra_rules", "Extra rules", int, 0, 6),
        ]

    def _prepare_rows(self, training: TrainingSet, monitor: Monitor) -> FRLRows:
        mined = catalogue.mine(self._mining(), training, monitor, until=0.8)
        return frl_rows(
            mined, self.search == "branch-and-bound" and self.effort is not None, monitor
        )

    def _search(self, rows: FRLRows, monitor: Monitor) -> tuple[RuleList, Trace]:
        from ._fitting.frl import fit_list

        return fit_list(self._settings(FRLSettings), rows, monitor)

    def _check(self) -> None:
        super()._check()
        check_number("rule_cost", self.rule_cost, 0, MAX_COST, also=["auto"])
        if hasattr(self, "rise_cost"):
            check_number("rise_cost", self.rise_cost, 0, MAX_COST)
        check_number("max_rules", self.max_rules, 0, whole=True, also=[None])
        check_number("min_captured", self.min_captured, 1, whole=True)
        check_number("extra_rules", self.extra_rules, 0, whole=True)
        check_choice("search", self.search, ["branch-and-bound", "monte-carlo"])
        check_number("effort", self.effort, 0, above=True, also=[None])
        check_number("time_limit", self.time_limit, 0, above=True, also=[None])
        check_number("iterations", self.iterations, 1, whole=True)
        check_number("stop_probability", self.stop_probability, 0, 1)
        check_number("curiosity", self.curiosity, 0, 1)
        check_number("random_state", self.random_state, 0, whole=True, also=[None])


class FRLLearner(PaperLearner):
    """Learns a list whose positive proportions never rise from top to bottom.

    It minimises (w·FN + FP)/n + C·(number of rules).

    Parameters
    ----------
    target
        The positive class value; None is the last one. All others are negative.
    weight
        w, the cost of a missed positive when a false alarm costs 1. "balanced" is
        negatives / positives. The target is predicted above the probability 1 / (1 + w).
    rule_cost
        C. More gives a shorter list. "auto" grows with w and shrinks with the number of rows.
    max_rules
        Rules before the else, extra ones included.
    min_captured
        Rows that each rule before the else must capture.
    extra_rules
        Up to this many more rules, which grade the low-risk rows and change no decision.
    search
        "branch-and-bound", or "monte-carlo", the algorithm of Chen and Rudin.
    effort
        Branch and bound's budget in work done; 1 is about a second. None runs to a proof.
    time_limit
        Seconds for either search. With it, results can differ between runs.
    iterations, stop_probability, curiosity, random_state
        The Monte-Carlo search's T, stop probability, λ and seed.
    miner
        An `AntecedentMiner`; None is the default one. Each fit mines its own rows.
    preprocessors
        As in Orange.
    """

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        rule_cost: float | Literal["auto"] = RULE_COST,
        max_rules: int | None = None,
        min_captured: int = 1,
        extra_rules: int = 0,
        search: Search = "branch-and-bound",
        effort: float | None = EFFORT,
        time_limit: float | None = None,
        iterations: int = 3000,
        stop_probability: float = 0.01,
        curiosity: float = 0.8,
        random_state: int | None = 0,
        miner: AntecedentMiner | None = None,
        preprocessors: Any = None,
    ) -> None:
        self._configure("FRL", locals())


class SoftFRLLearner(PaperLearner):
    """Learns a list whose proportions may rise at a price. Its probabilities still fall.

    `rise_cost` is C₁, the price of a rise from 0 to 1. The other arguments are `FRLLearner`'s.
    """

    rise_cost: float

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        rule_cost: float | Literal["auto"] = RULE_COST,
        rise_cost: float = 0.5,
        max_rules: int | None = None,
        min_captured: int = 1,
        extra_rules: int = 0,
        search: Search = "branch-and-bound",
        effort: float | None = EFFORT,
        time_limit: float | None = None,
        iterations: int = 6000,
        stop_probability: float = 0.01,
        curiosity: float = 0.8,
        random_state: int | None = 0,
        miner: AntecedentMiner | None = None,
        preprocessors: Any = None,
    ) -> None:
        self._configure("Soft FRL", locals())
