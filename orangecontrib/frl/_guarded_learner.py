"""What the learners that guard against chance share: their rows, limits and directions."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from Orange.data import Domain, Table
from Orange.util import dummy_callback, wrap_callback

from ._classifier import FRLClassifier
from ._fitting.alternatives import alternatives
from ._fitting.given_rules import fitted_to
from ._formats.parsing import MAX_RULES
from ._list_learner import RuleListLearner
from ._lists.conditions import Conditions
from ._lists.rules import RuleList
from ._messages.checks import check_choice, check_number
from ._messages.notices import warn
from ._miner import ProgressCallback
from ._preparation import limits
from ._preparation.cases import with_groups_aside
from ._preparation.catalogue import Catalogue
from ._preparation.directions import check_directions
from ._preparation.risk_rows import RiskRows, risk_rows
from ._preparation.training import TrainingSet
from .core.control import Monitor, run_watched
from .core.outcome import Trace
from .core.rows.bitsets import MAX_LENGTH


class GuardedLearner(RuleListLearner):
    """A subclass adds `_kept` and `_search_from`."""

    _PREPARING = 0.5

    #: The columns of the editor's deleted rules; see `avoid`.
    _avoid: Sequence[Collection[str]] = ()

    max_rules: int
    min_captured: int | None
    smoothing: bool
    directions: Mapping[str, str] | None
    random_state: int | None

    def alternatives(
        self, data: Table, count: int = 5, progress_callback: ProgressCallback | None = None
    ) -> list[FRLClassifier]:
        """Up to `count` models, this learner's own first. The others use other columns."""
        check_number("count", count, 1, 100, whole=True)
        callback = progress_callback or dummy_callback
        prepared = self._prepare(data, wrap_callback(callback, end=self._PREPARING))

        def job(monitor: Monitor) -> list[FRLClassifier]:
            found = alternatives(self._search_from, prepared.rows, count, monitor)
            return [self._model(prepared, *one) for one in found]

        models = run_watched(job, wrap_callback(callback, start=self._PREPARING))
        warn(models[0].notices)
        return models

    def _search(self, rows: RiskRows, monitor: Monitor) -> tuple[RuleList, Trace]:
        monitor.begin("Searching...", 1.0)
        return self._search_from(rows, monitor, None, ())[1:]

    def _search_from(
        self, rows: RiskRows, monitor: Monitor, start: Any, without: Collection[str]
    ) -> tuple[Any, RuleList, Trace]:
        """A `Search` as `alternatives` needs it. It imports its kernels, at the first fit."""
        raise NotImplementedError

    def _kept(self, domain: Domain) -> list[Conditions]:
        """What `keep` names, as the conditions of each of `RiskRows.given`."""
        raise NotImplementedError

    def _preprocessed(self, data: Table) -> Table:
        if self.groups in (self.directions or {}):
            raise ValueError(f"directions names '{self.groups}', which is the column of groups.")
        table = super()._preprocessed(with_groups_aside(data, self.groups))
        kept = [one for rule in self._kept(table.domain) for one in rule]
        if any(one.variable == self.groups for one in kept):
            raise ValueError(f"keep uses '{self.groups}', which is the column of groups.")
        return fitted_to(table, kept)

    def _training(self, table: Table) -> TrainingSet:
        return TrainingSet(table, self.target, self.groups)

    def _check_size(self, data: Table) -> None:
        limits.check_table_size(len(data), len(data.domain.attributes))
        if self.miner is not None:
            super()._check_size(data)

    def _prepare_rows(self, training: TrainingSet, monitor: Monitor) -> RiskRows:
        return self._risk_rows(training, monitor)

    def _risk_rows(
        self,
        training: TrainingSet,
        monitor: Monitor,
        mined: Catalogue | None = None,
        max_conditions: int = MAX_LENGTH,
        given: Sequence[Conditions] | None = None,
    ) -> RiskRows:
        """`given` rules take the place of the kept ones, and need follow no direction."""
        from ._fitting.risk_list import unless_sharp

        kept = self._kept(training.data.domain)
        check_directions(self.directions or {}, training.data.domain, kept)
        rows = risk_rows(
            training,
            monitor,
            given=kept if given is None else given,
            max_conditions=max_conditions,
            smoothing=bool(self.smoothing),
            seed=self.random_state,
            directions=self.directions or {},
            catalogue=mined,
            avoid=self._avoid,
        )
        return unless_sharp(rows, monitor)

    def _check(self) -> None:
        super()._check()
        check_number("max_rules", self.max_rules, 0, MAX_RULES, whole=True)
        check_number("min_captured", self.min_captured, 1, whole=True, also=[None])
        check_choice("smoothing", self.smoothing, [True, False])
        check_number("random_state", self.random_state, 0, whole=True, also=[None])
        if not isinstance(self.groups, str | None):
            raise ValueError(f"groups must be the name of a column, or None; got {self.groups!r}.")
        if not isinstance(self.directions, Mapping | None):
            raise ValueError(
                f"directions must be like {{'age': 'higher'}}, or None; got {self.directions!r}."
            )
        for name, direction in (self.directions or {}).items():
            check_choice(f"directions[{name!r}]", direction, ["higher", "lower"])


def avoid(learner: GuardedLearner, columns: Sequence[Collection[str]]) -> None:
    """Keep learned rules from using any of these sets of columns together."""
    learner._avoid = columns
