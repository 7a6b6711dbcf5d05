"""`ChecklistLearner`: a score to add up, as a falling rule list on its sum."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from Orange.classification import Learner
from Orange.data import Domain, Table

from ._fitting.checklist_settings import DEFAULT_LEVELS, DEFAULT_POINTS, ChecklistSettings
from ._fitting.given_rules import check_not_raw, fitted_to
from ._fitting.given_signs import derived_for, read_signs
from ._guarded_learner import GuardedLearner
from ._lists.conditions import Conditions, Sign
from ._lists.rules import RuleList
from ._messages.checks import check_number
from ._miner import ProgressCallback
from ._preparation.risk_rows import RiskRows
from ._preparation.training import TrainingSet
from .core.control import Monitor, run_watched
from .core.outcome import Trace

#: The search takes time with the third power of this, and nobody adds up more.
MOST_LEARNED_POINTS = 50


class ChecklistLearner(GuardedLearner):
    """Learns signs that each give whole points, and levels of their sum whose risk falls.

    Parameters
    ----------
    max_points
        The points of all signs together.
    max_rules
        Levels above the lowest.
    keep
        Signs, as text, that the checklist must hold. "age >= 75: 2" fixes the points too, and
        so does a mapping such as {"age >= 75": 2}.
    target, weight, min_captured, smoothing, directions, groups, random_state, preprocessors
        As in `RiskListLearner`.
    """

    _PREPARING = 0.7

    max_points: int
    keep: str | Sequence[str | Sign] | Mapping[str, int]

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        max_points: int = DEFAULT_POINTS,
        max_rules: int = DEFAULT_LEVELS,
        min_captured: int | None = None,
        smoothing: bool = True,
        keep: str | Sequence[str | Sign] | Mapping[str, int] = (),
        directions: Mapping[str, Literal["higher", "lower"]] | None = None,
        groups: str | None = None,
        random_state: int | None = 0,
        preprocessors: Any = None,
    ) -> None:
        self._configure("Checklist", locals())

    @property
    def fitted_parameters(self) -> list[Learner.FittedParameter]:
        return [
            self.FittedParameter("max_points", "Most points", int, 1, 20),
            self.FittedParameter("max_rules", "Most rules", int, 1, 9),
        ]

    def _kept(self, domain: Domain) -> list[Conditions]:
        check_not_raw(derived_for(self.keep).attributes, domain)
        return [(condition,) for condition in read_signs(self.keep, domain)]

    def _prepare_rows(self, training: TrainingSet, monitor: Monitor) -> RiskRows:
        points = sum(one or 1 for one in read_signs(self.keep, training.data.domain).values())
        if points > self.max_points:
            raise ValueError(f"keep has {points} points, and max_points allows {self.max_points}.")
        return self._risk_rows(training, monitor)

    def _search_from(
        self, rows: RiskRows, monitor: Monitor, start: Any, without: Collection[str]
    ) -> tuple[Any, RuleList, Trace]:
        from ._fitting.checklist import fit_checklist

        kept = tuple(read_signs(self.keep, rows.training.data.domain).values())
        settings = replace(self._settings(ChecklistSettings), kept_points=kept)
        return fit_checklist(settings, rows, monitor, start, without)

    def _check(self) -> None:
        super()._check()
        check_number("max_points", self.max_points, 1, MOST_LEARNED_POINTS, whole=True)
        if not isinstance(self.keep, str | Sequence | Mapping) or not all(
            isinstance(one, str | Sign) for one in self.keep
        ):
            raise ValueError(f"keep must be a sequence of signs as text; got {self.keep!r}.")


def suggested_signs(
    learner: ChecklistLearner,
    data: Table,
    signs: Sequence[Sign],
    count: int,
    callback: ProgressCallback | None = None,
) -> list[Sign]:
    """The best further signs by the learner's settings, one for each column."""

    def job(monitor: Monitor) -> list[Sign]:
        from ._fitting.checklist_suggestions import further_signs

        training = learner._training(
            fitted_to(learner._preprocessed(data), (one.condition for one in signs))
        )
        rows = learner._risk_rows(training, monitor, given=[(one.condition,) for one in signs])
        points = tuple(one.points for one in signs)
        return further_signs(
            replace(learner._settings(ChecklistSettings), kept_points=points), rows, monitor
        )[:count]

    return run_watched(job, callback)
