"""`RiskListLearner`: a falling rule list that is chosen to hold on new rows."""

from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from typing import Any, Literal

from Orange.classification import Learner
from Orange.data import Domain, Table

from ._fitting.given_rules import fitted_to, read_rules
from ._fitting.settings import DEFAULT_CONDITIONS, RiskSettings
from ._guarded_learner import GuardedLearner
from ._lists.conditions import Conditions
from ._lists.rules import Rule, RuleList
from ._messages.checks import check_number
from ._miner import AntecedentMiner, ProgressCallback
from ._preparation import catalogue
from ._preparation.risk_rows import RiskRows
from ._preparation.training import TrainingSet
from .core.control import Monitor, run_watched
from .core.outcome import Trace


class RiskListLearner(GuardedLearner):
    """Learns a short falling list that ranks new rows well, and needs no setting.

    Parameters
    ----------
    target, weight, preprocessors
        As in `FRLLearner`.
    max_rules
        Rules before the else.
    max_conditions
        Conditions in a rule, 1 to 4.
    min_captured
        Rows that each rule must capture. None is 1% of the rows, fewer where a class is very
        rare, and at least 5.
    smoothing
        Whether to choose the rules on smoothed rows.
    keep
        Rules, as text, that the list must hold in this order. The rest is learned around them.
    directions
        As in `{"age": "higher"}`: only higher, or "lower", values of a column may raise the risk.
        A category's values count as higher in their order.
    groups
        The column, feature or meta, that says which rows belong together, such as a patient's
        visits. Evidence then counts the groups, and no rule uses the column.
    miner
        An `AntecedentMiner`, whose antecedents alone are then used. None chooses the conditions.
    random_state
        The seed of the smoothing.
    """

    max_conditions: int
    keep: str | Sequence[str | Rule]

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        max_rules: int = 6,
        max_conditions: int = DEFAULT_CONDITIONS,
        min_captured: int | None = None,
        smoothing: bool = True,
        keep: str | Sequence[str | Rule] = (),
        directions: Mapping[str, Literal["higher", "lower"]] | None = None,
        groups: str | None = None,
        miner: AntecedentMiner | None = None,
        random_state: int | None = 0,
        preprocessors: Any = None,
    ) -> None:
        self._configure("Risk List", locals())

    @property
    def fitted_parameters(self) -> list[Learner.FittedParameter]:
        return [
            self.FittedParameter("max_rules", "Most rules", int, 1, 9),
            self.FittedParameter("max_conditions", "Most conditions in a rule", int, 1, 4),
        ]

    def _kept(self, domain: Domain) -> list[Conditions]:
        return read_rules(self.keep, domain) if self.keep else []  # a wide domain is slow to index

    def _prepare_rows(self, training: TrainingSet, monitor: Monitor) -> RiskRows:
        if (kept := len(self._kept(training.data.domain))) > self.max_rules:
            raise ValueError(f"keep has {kept} rules, and max_rules allows {self.max_rules}.")
        return self._risk_rows(
            training, monitor, self._mined(training, monitor), self.max_conditions
        )

    def _mined(self, training: TrainingSet, monitor: Monitor) -> catalogue.Catalogue | None:
        return self.miner and catalogue.mine(self._mining(), training.by_cases(), monitor, 0.3)

    def _search_from(
        self, rows: RiskRows, monitor: Monitor, start: Any, without: Collection[str]
    ) -> tuple[Any, RuleList, Trace]:
        from ._fitting.risk_list import fit_list

        return fit_list(self._settings(RiskSettings), rows, monitor, start, without)

    def _check(self) -> None:
        super()._check()
        check_number("max_conditions", self.max_conditions, 1, 4, whole=True)
        if not isinstance(self.keep, str | Sequence) or not all(
            isinstance(one, str | Rule) for one in self.keep
        ):
            raise ValueError(f"keep must be a sequence of rules as text; got {self.keep!r}.")


def suggested_rules(
    learner: RiskListLearner,
    data: Table,
    rules: Sequence[Conditions],
    position: int,
    replace: bool,
    count: int,
    callback: ProgressCallback | None = None,
) -> list[list[Conditions]]:
    """As a model's `suggestions`, but by the learner's settings, and as rules alone."""

    def job(monitor: Monitor) -> list[list[Conditions]]:
        from ._fitting.suggestions import changed_lists

        table = fitted_to(learner._preprocessed(data), (one for rule in rules for one in rule))
        training = learner._training(table)
        mined = learner._mined(training, monitor)
        rows = learner._risk_rows(training, monitor, mined, learner.max_conditions, given=rules)
        settings = learner._settings(RiskSettings)
        return list(islice(changed_lists(settings, rows, position, replace, monitor), count))

    return run_watched(job, callback)
