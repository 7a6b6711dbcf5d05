"""The learners of the papers: Chen and Rudin's FRL and Soft FRL, and Wang and Rudin's."""

from typing import Any, Literal

from Orange.classification import Learner

from ._candidates import mining
from ._candidates.mining import FRLRows, frl_rows
from ._fitting.settings import RULE_COST, BayesianSettings, FRLSettings
from ._list_learner import RuleListLearner
from ._lists.rules import RuleList
from ._messages.checks import check_choice, check_number
from ._miner import AntecedentMiner
from ._rows.training import TrainingSet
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
        mined = mining.mine(self._mining(), training, monitor, until=0.8)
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
    """Learn a list whose positive proportions never rise from top to bottom (Chen and Rudin 2018).

    It minimises (w·FN + FP)/n + C·(number of rules). A call on a table gives an `FRLClassifier`.

    Parameters
    ----------
    target : str, default=None
        The positive class value. None is the last one. All others are negative.
    weight : float or "balanced", default="balanced"
        The cost of a missed positive when a false alarm costs 1. "balanced" is negatives /
        positives. The target is predicted above the probability 1 / (1 + weight).
    rule_cost : float or "auto", default=0.01
        C. More gives a shorter list. "auto" grows with w and shrinks with the number of rows.
    max_rules : int, default=None
        Rules before the else, extra ones included.
    min_captured : int, default=1
        Rows that each rule before the else must capture.
    extra_rules : int, default=0
        Up to this many more rules, which grade the low-risk rows and change no decision.
    search : {"branch-and-bound", "monte-carlo"}, default="branch-and-bound"
        The second is the algorithm of Chen and Rudin.
    effort : float or None, default=0.2
        Branch and bound's budget in work done; 1 is about a second. None runs to a proof.
    time_limit : float, default=None
        Seconds for either search. With it, results can differ between runs.
    iterations, stop_probability, curiosity, random_state
        The Monte-Carlo search's T, stop probability, λ and seed.
    miner : AntecedentMiner, default=None
        None is the default one. Each fit mines its own rows.
    preprocessors : list, default=None
        As in Orange. None is needed.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import FRLLearner
    >>> print(FRLLearner(max_rules=1)(Table("titanic")).rules[0])
    sex = female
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
        self.rule_cost = rule_cost
        self.max_rules = max_rules
        self.min_captured = min_captured
        self.extra_rules = extra_rules
        self.search = search
        self.effort = effort
        self.time_limit = time_limit
        self.iterations = iterations
        self.stop_probability = stop_probability
        self.curiosity = curiosity
        self.random_state = random_state
        self.miner = miner
        super().__init__("FRL", target, weight, preprocessors)


class SoftFRLLearner(PaperLearner):
    """Learn a list whose proportions may rise at a price. Its probabilities still fall.

    Parameters
    ----------
    rise_cost : float, default=0.5
        C₁, the price of a rise from 0 to 1.
    target, weight, rule_cost, max_rules, min_captured, extra_rules, search, effort, time_limit
        As in `FRLLearner`.
    iterations, stop_probability, curiosity, random_state, miner, preprocessors
        As in `FRLLearner`, but with 6,000 iterations.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import SoftFRLLearner
    >>> print(SoftFRLLearner(max_rules=1)(Table("titanic")).rules[0])
    sex = female
    """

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
        self.rise_cost = rise_cost
        self.rule_cost = rule_cost
        self.max_rules = max_rules
        self.min_captured = min_captured
        self.extra_rules = extra_rules
        self.search = search
        self.effort = effort
        self.time_limit = time_limit
        self.iterations = iterations
        self.stop_probability = stop_probability
        self.curiosity = curiosity
        self.random_state = random_state
        self.miner = miner
        super().__init__("Soft FRL", target, weight, preprocessors)


class BayesianFRLLearner(RuleListLearner):
    """Search at random for the most probable falling rule list (Wang and Rudin 2015).

    Parameters
    ----------
    expected_rules : float, default=8
        λ, the mean of the prior on the number of rules.
    iterations : int, default=5000
        The steps of the search.
    time_limit : float, default=None
        A limit on the search, in seconds.
    random_state : int or None, default=0
        The seed of the search.
    target, weight, miner, preprocessors
        As in `FRLLearner`. The weight sets the threshold, and changes no rule.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import BayesianFRLLearner
    >>> model = BayesianFRLLearner()(Table("titanic"))
    >>> model.rules[0].probability > model.rules[-1].probability
    True
    """

    _PREPARING = 0.95

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        expected_rules: float = 8,
        iterations: int = 5000,
        time_limit: float | None = None,
        random_state: int | None = 0,
        miner: AntecedentMiner | None = None,
        preprocessors: Any = None,
    ) -> None:
        self.expected_rules = expected_rules
        self.iterations = iterations
        self.time_limit = time_limit
        self.random_state = random_state
        self.miner = miner
        super().__init__("Bayesian FRL", target, weight, preprocessors)

    @property
    def fitted_parameters(self) -> list[Learner.FittedParameter]:
        return [self.FittedParameter("expected_rules", "Expected rules", int, 1, 12)]

    def _prepare_rows(self, training: TrainingSet, monitor: Monitor) -> Any:
        from ._fitting.bayesian import search

        mined = mining.mine(self._mining(), training, monitor, until=0.3)
        return search(self._settings(BayesianSettings), mined, monitor)

    def _search(self, rows: Any, monitor: Monitor) -> tuple[RuleList, Trace]:
        from ._fitting.bayesian import describe

        return describe(rows, self.weight)

    def _check(self) -> None:
        super()._check()
        check_number("expected_rules", self.expected_rules, 0, 1000, above=True)
        check_number("iterations", self.iterations, 1, whole=True)
        check_number("time_limit", self.time_limit, 0, above=True, also=[None])
        check_number("random_state", self.random_state, 0, whole=True, also=[None])
