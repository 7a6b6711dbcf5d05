"""What all learners of rule lists share: a fit in two steps, of which only the second needs w."""

import contextlib
import copy
import inspect
import threading
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NoReturn, TypeVar

import numpy as np
from Orange.classification import Learner
from Orange.data import Domain, Instance, Table
from Orange.util import dummy_callback, wrap_callback

from ._candidates import mining
from ._classifier import FRLClassifier, counted_model
from ._diagnostics.cautions import all_notices
from ._diagnostics.misreading import followed_table, signs_of_misreading
from ._frames import AnyTable, table_from
from ._lists.columns import advice_for
from ._lists.outcomes import FollowUp, follow_up_in, with_event_as_class
from ._lists.rules import RuleList
from ._messages.checks import check_target, check_weight
from ._messages.notices import Notice, warn
from ._miner import AntecedentMiner, ProgressCallback, check_miner, settings_of
from ._rows.training import TrainingSet, class_problem
from .core.control import COMPILING as COMPILING
from .core.control import Cancelled, Monitor, run_watched
from .core.control import Stopped as Stopped
from .core.outcome import Trace

Settings = TypeVar("Settings")


@dataclass(frozen=True)
class Prepared:
    """A table made ready for a search. It serves any weight."""

    original: Table
    training: TrainingSet
    #: What the learner's own `_prepare_rows` made.
    rows: Any
    misread: tuple[Notice, ...]


class RuleListLearner(Learner):
    __returns__ = FRLClassifier
    supports_weights = True

    #: The share of the progress bar that preparing takes.
    _PREPARING = 0.2

    #: A learner that chooses its own conditions need not take one.
    miner: AntecedentMiner | None = None
    groups: str | None = None
    follow_up: str | None = None
    horizon: float | None = None
    censored: str | None = None

    def __init__(
        self, name: str, target: str | None, weight: float | str, preprocessors: Any
    ) -> None:
        """A subclass sets its own arguments first, since all are checked here."""
        super().__init__(preprocessors)
        self.name, self.target, self.weight = name, target, weight
        self._check()

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that would make this learner again."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def incompatibility_reason(self, domain: Domain) -> str | None:
        if self.horizon is not None:
            domain = with_event_as_class(Table.from_domain(domain), self.follow_up).domain
        problem = class_problem(domain)
        return None if problem is None else problem.words()

    def __call__(
        self, data: AnyTable, progress_callback: ProgressCallback | None = None, *, y: Any = None
    ) -> FRLClassifier:
        """Learn a list.

        Parameters
        ----------
        data : Table or frame
            The rows to learn from, with a categorical class.
        progress_callback : callable, default=None
            Gets the share that is done and a message. An exception from it stops the fit at once.
        y : str or array, default=None
            With a pandas or polars frame: its class, as the name of a column or as values.

        Returns
        -------
        FRLClassifier
        """
        callback = progress_callback or dummy_callback
        if isinstance(data, Instance):
            data = Table.from_list(data.domain, [data])
        with contextlib.suppress(Stopped):
            callback(0, "Preprocessing...")
        model = prepare_list(self, table_from(data, y), callback)(self.weight)
        with contextlib.suppress(Stopped):
            callback(1)
        warn(model.notices)
        return model

    def fit_storage(self, data: Table) -> FRLClassifier:
        """Learn from a table that is already preprocessed."""
        prepared = self._prepare(data, dummy_callback, preprocess=False)
        return self._fit_prepared(prepared, dummy_callback)

    def fit(
        self, X: Any = None, Y: Any = None, W: Any = None, sample_weight: Any = None
    ) -> NoReturn:
        """scikit-learn's ensembles look for these, and would complain in terms of their own."""
        raise TypeError(
            f"{self.name} learns from an Orange table, as in learner(data), and cannot be the base "
            "of AdaBoost or of another scikit-learn ensemble. Use Tree there."
        )

    predict = predict_proba = __sklearn_clone__ = __sklearn_tags__ = fit

    def _prepare(
        self, data: Table, callback: ProgressCallback, preprocess: bool = True
    ) -> Prepared:
        self._check()
        data = self._checked(data)
        with advice_for(data):
            table = self._preprocessed(data) if preprocess else data
            self._check_size(table)

        def job(monitor: Monitor) -> Prepared:
            training = self._training(table)
            rows = self._prepare_rows(training, monitor)
            return Prepared(data, training, rows, tuple(signs_of_misreading(data, self.groups)))

        return run_watched(job, callback)

    def _fit_prepared(self, prepared: Prepared, callback: ProgressCallback) -> FRLClassifier:
        def job(monitor: Monitor) -> FRLClassifier:
            return self._model(prepared, *self._search(prepared.rows, monitor))

        return run_watched(job, callback)

    def _model(self, prepared: Prepared, found: RuleList, trace: Trace) -> FRLClassifier:
        training = prepared.training
        notices = all_notices(training, found, prepared.misread)
        model = counted_model(found.with_fit(notices=notices), trace, training, prepared.original)
        model._learner = self
        model.name = self.name
        return model

    def _checked(self, data: Table) -> Table:
        return followed_table(data, self.follow_up, self.horizon is not None)

    def _follow_up(self, domain: Domain) -> FollowUp | None:
        return follow_up_in(domain, self.follow_up, self.horizon, self.censored)

    def _preprocessed(self, data: Table) -> Table:
        return self.preprocess(data)

    def _training(self, table: Table) -> TrainingSet:
        return TrainingSet(table, self.target, self.groups, self._follow_up(table.domain))

    def _mining(self) -> mining.MiningSettings:
        return settings_of(self.miner or AntecedentMiner())

    def _check_size(self, data: Table) -> None:
        mining.check_size(self._mining(), len(data), data.domain.attributes)

    def _prepare_rows(self, training: TrainingSet, monitor: Monitor) -> Any:
        raise NotImplementedError

    def _search(self, rows: Any, monitor: Monitor) -> tuple[RuleList, Trace]:
        """Each learner imports its search here, so that Numba loads at the first fit."""
        raise NotImplementedError

    def _settings(self, kind: type[Settings]) -> Settings:
        names = {field.name for field in fields(kind)}  # type: ignore[arg-type]
        return kind(**{name: value for name, value in self.params.items() if name in names})

    def _check(self) -> None:
        check_target(self.target)
        check_weight(self.weight)
        if isinstance(self.miner, AntecedentMiner):
            check_miner(self.miner)
        elif self.miner is not None:
            raise ValueError(f"miner must be an AntecedentMiner, or None; got {self.miner!r}.")


def with_cost(learner: RuleListLearner, weight: float | str, target: str | None) -> RuleListLearner:
    changed = copy.copy(learner)
    changed.weight, changed.target = weight, target
    return changed


def prepare_list(
    learner: RuleListLearner, data: Table, callback: ProgressCallback = dummy_callback
) -> Callable[[float | str], FRLClassifier]:
    """Prepare once and fit often: a function from w to the model. Notices stay in the model."""
    prepared = learner._prepare(data, wrap_callback(callback, end=learner._PREPARING))
    searching = wrap_callback(callback, start=learner._PREPARING)
    return lambda w: with_cost(learner, w, learner.target)._fit_prepared(prepared, searching)


_ready: set[tuple[type, object]] = set()


def get_ready(learner: RuleListLearner) -> None:
    """Start to compile what this learner needs, and only that, so that its first fit waits less."""
    search = {name: value for name, value in learner.params.items() if name == "search"}
    key = (type(learner), search.get("search"))
    if key not in _ready:
        _ready.add(key)
        fresh = type(learner)(**search)
        threading.Thread(target=_warm_up, args=(fresh,), name="frl-compile").start()


def _warm_up(learner: RuleListLearner) -> None:
    def stop_at_exit(*_: object) -> None:
        if not threading.main_thread().is_alive():
            raise Cancelled

    cells = (np.arange(256)[:, None] >> np.arange(6)) % 2.0
    toy = Table.from_numpy(None, cells, (cells.sum(axis=1) > 3).astype(int))
    # Much is refused to a process that is quitting. Any other fault shows in the first real fit.
    with contextlib.suppress(Exception):
        prepare_list(learner, toy, stop_at_exit)(learner.weight)
