"""`BayesianFRLLearner`: the first falling rule lists, and the baseline of Chen and Rudin."""

from typing import Any, Literal

from Orange.classification import Learner

from ._fitting.settings import BayesianSettings
from ._list_learner import RuleListLearner
from ._lists.rules import RuleList
from ._messages.checks import check_number
from ._miner import AntecedentMiner
from ._preparation import catalogue
from ._preparation.training import TrainingSet
from .core.control import Monitor
from .core.outcome import Trace


class BayesianFRLLearner(RuleListLearner):
    """Searches at random for the most probable list, after Wang and Rudin (2015).

    Parameters
    ----------
    target, miner, preprocessors
        As in `FRLLearner`.
    weight
        w. It sets the threshold, and changes no rule.
    expected_rules
        λ, the mean of the prior on the number of rules.
    iterations, time_limit, random_state
        The search's steps, its limit in seconds, and its seed.
    """

    _PREPARING = 0.95

    expected_rules: float
    iterations: int
    time_limit: float | None
    random_state: int | None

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
        self._configure("Bayesian FRL", locals())

    @property
    def fitted_parameters(self) -> list[Learner.FittedParameter]:
        return [self.FittedParameter("expected_rules", "Expected rules", int, 1, 12)]

    def _prepare_rows(self, training: TrainingSet, monitor: Monitor) -> Any:
        from ._fitting.bayesian import search

        mined = catalogue.mine(self._mining(), training, monitor, until=0.3)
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
