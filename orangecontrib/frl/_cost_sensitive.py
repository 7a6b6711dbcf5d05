"""`CostSensitiveLearner`: any Orange classifier, made to honour the cost of a missed positive."""

import copy
import inspect
import math
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from Orange import base
from Orange.classification import Learner, Model, RandomForestLearner
from Orange.data import Domain, Table
from Orange.modelling import Fitter
from Orange.util import dummy_callback

from ._diagnostics.misreading import check_table
from ._frames import AnyTable, is_frame, rows_for, table_from
from ._list_learner import RuleListLearner, prepare_list
from ._list_learner import with_cost as with_cost
from ._lists.columns import row_weights, with_columns, worded_for
from ._messages.checks import check_target, check_weight
from ._messages.notices import Notice, notice, warn
from ._miner import ProgressCallback
from ._rows.training import TrainingSet, class_problem
from .core.control import Monitor, run_watched

ROWS_TO_CHECK = 300

#: How a learner is made to honour w.
Route = Literal["own", "weights", "threshold"]


def _classifier_of(learner: base.Learner) -> base.Learner:
    return learner.get_learner(Fitter.CLASSIFICATION) if isinstance(learner, Fitter) else learner


def route_for(learner: base.Learner) -> Route:
    """Row weights where they reach the fit and move its decisions, and otherwise the threshold.

    Orange's Tree, Naive Bayes, kNN, CN2 and SVM take a weighted table without complaint but do not
    declare `supports_weights`. A forest does, but its leaves are pure whatever the weights.
    """
    learner = innermost(learner)
    if isinstance(learner, RuleListLearner):
        return "own"
    learner = _classifier_of(learner)
    weighted = learner.supports_weights and not isinstance(learner, RandomForestLearner)
    return "weights" if weighted else "threshold"


def innermost(learner: base.Learner) -> base.Learner:
    """The learner without the costs that were put around it: only the outermost w counts."""
    while isinstance(learner, CostSensitiveLearner):
        learner = learner.base_learner
    return learner


def list_learner_in(learner: object) -> RuleListLearner | None:
    """The learner of lists that this is, or that it hands its cost to."""
    if not isinstance(learner, CostSensitiveLearner):
        return learner if isinstance(learner, RuleListLearner) else None
    if not isinstance(inner := innermost(learner), RuleListLearner):
        return None
    inner = with_cost(inner, learner.weight, learner.target)
    inner.name = learner.name
    return inner


def check_learner(learner: object, name: str) -> None:
    if not isinstance(learner, base.Learner):
        raise ValueError(
            f"{name} must be an Orange learner, such as TreeLearner(); got {learner!r}."
        )


def labelled_rows(training: TrainingSet) -> Table:
    data = training.data
    return data if len(training.rows) == len(data) else data[training.rows]


class CostSensitiveClassifier(Model):
    """`base_model`, predicting `target` exactly when its probability is above `threshold`.

    A base model that was trained with weighted rows has no threshold here: it decides for itself.
    """

    def __init__(
        self,
        base_model: base.Model,
        domain: Domain,
        target: str,
        weight: float,
        threshold: float | None,
    ) -> None:
        super().__init__(domain)
        self.base_model = base_model
        self.target = target
        self.weight = weight
        self.threshold = threshold
        self.notices: tuple[str, ...] = ()
        self._notices: tuple[Notice, ...] = ()

    def __call__(self, data: Any, ret: int = Model.Value) -> Any:
        if is_frame(data):
            names = [var.name for var in self.original_domain.attributes]
            data = with_columns(rows_for(self, data, names), self.original_domain.attributes)
        return super().__call__(data, ret)

    def data_to_model_domain(self, data: Table, progress_callback: Any = dummy_callback) -> Table:
        # Orange skips the conversion when only the order of a column's values differs.
        return super().data_to_model_domain(data).transform(self.domain)

    def __getstate__(self) -> dict[str, Any]:
        # Orange's learner widgets, and its trees, attach the training rows as `instances`.
        base_model = copy.copy(self.base_model)
        base_model.instances = None
        return {
            **super().__getstate__(),
            "instances": None,
            "_notices": (),
            "base_model": base_model,
        }

    def predict_storage(self, data: Table) -> tuple[np.ndarray, np.ndarray]:
        if not len(data):
            return np.empty(0), np.empty((0, len(self.domain.class_var.values)))
        values, probabilities = self.base_model(data, Model.ValueProbs)
        if self.threshold is None:
            return values, probabilities
        target = self.domain.class_var.values.index(self.target)
        others = np.where(np.arange(probabilities.shape[1]) == target, -1, probabilities)
        values = np.where(probabilities[:, target] > self.threshold, target, others.argmax(axis=1))
        return values.astype(float), probabilities

    def predict(self, X: Any) -> tuple[np.ndarray, np.ndarray]:
        return self.predict_storage(Table.from_numpy(self.domain, X, np.full(X.shape[0], np.nan)))

    def __str__(self) -> str:
        return f"{self.base_model.name}, where missing {self.target} costs {self.weight:.3g}"


def _certainty_notice(model: CostSensitiveClassifier, training: TrainingSet) -> list[Notice]:
    """Weights hardly move a model that makes no errors, nor a threshold one with no doubts."""
    step = math.ceil(len(training.rows) / ROWS_TO_CHECK)
    values, chances = model(training.data[training.rows[::step]], Model.ValueProbs)
    if model.threshold is None:
        if ((values == training.target_index) == training.positive[::step]).all():
            return [notice("makes_no_errors", model=model.base_model.name)]
    elif np.isin(chances[:, training.target_index], (0, 1)).all():
        return [notice("has_no_doubts", model=model.base_model.name)]
    return []


def _reweighted(rows: Table, weights: np.ndarray | None, ids: np.ndarray | None = None) -> Table:
    return Table.from_numpy(rows.domain, rows.X, rows.Y, rows.metas, weights, ids=ids)


def _with_weighted_rows(
    learner: base.Learner, rows: Table, weights: np.ndarray
) -> tuple[base.Learner, Table]:
    """A copy that gets the weights last of all, as some preprocessors fail on weighted tables."""
    plain = _reweighted(rows, None)

    def weigh(prepared: Table) -> Table:
        if len(prepared) == len(plain):
            return _reweighted(prepared, weights, prepared.ids)
        return _reweighted(prepared, weights[plain.ids.searchsorted(prepared.ids)], prepared.ids)

    changed = copy.copy(_classifier_of(learner))
    changed.preprocessors = (*changed.active_preprocessors, weigh)
    changed.use_default_preprocessors, changed.name = False, learner.name
    return changed, plain


def _fit(learner: base.Learner, rows: Table, callback: ProgressCallback | None) -> base.Model:
    def job(monitor: Monitor | None) -> base.Model:
        try:
            if monitor is None or len(inspect.signature(learner).parameters) < 2:
                return learner(rows)
            return learner(rows, lambda done, *_: monitor.report(done))
        except ValueError as error:
            if not rows.has_weights():
                raise
            raise ValueError(
                f"{learner.name} failed on a table with row weights, which several of Orange's "
                "learners cannot take. Remove the weights, or use another learner. "
                f"It said: {error}"
            ) from error

    # Most learners cannot be stopped in a fit, but the caller need not wait for them.
    return job(None) if callback is None else run_watched(job, callback)


def fit_as_it_is(learner: base.Learner, rows: Table, callback: ProgressCallback) -> base.Model:
    """Any classifier at its own cost. It gets the rows' weights if it can take them."""
    if isinstance(learner, RuleListLearner):
        return prepare_list(learner, rows, callback)(learner.weight)
    if rows.has_weights() and not isinstance(learner, CostSensitiveLearner):
        if _classifier_of(learner).supports_weights:
            weights = row_weights(rows)
            learner, rows = _with_weighted_rows(learner, rows, weights / weights.mean())
        else:
            rows = _reweighted(rows, None)
    return _fit(learner, rows, callback)


class CostSensitiveLearner(Learner):
    """Make any Orange classifier count a missed positive as so many false alarms.

    Parameters
    ----------
    base_learner : Orange learner
        A learner of this add-on is simply given the other two, and its own model comes back.
    weight, target
        As in `FRLLearner`.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import CostSensitiveLearner
    >>> from Orange.classification import NaiveBayesLearner
    >>> CostSensitiveLearner(NaiveBayesLearner(), weight=3)(Table("titanic")).threshold
    0.25
    """

    __returns__ = base.Model
    supports_weights = True

    def __init__(
        self,
        base_learner: base.Learner,
        weight: float | Literal["balanced"] = "balanced",
        target: str | None = None,
    ) -> None:
        super().__init__()
        self.base_learner = base_learner
        self.weight = weight
        self.target = target
        self._check()
        self.name = f"Cost-sensitive {innermost(base_learner).name}"

    @property
    def params(self) -> dict[str, Any]:
        return {"base_learner": self.base_learner, "weight": self.weight, "target": self.target}

    def incompatibility_reason(self, domain: Domain) -> str | None:
        problem = class_problem(domain)
        return problem.words() if problem else self.base_learner.incompatibility_reason(domain)

    def __call__(
        self, data: AnyTable, progress_callback: ProgressCallback | None = None, *, y: Any = None
    ) -> base.Model:
        self._check()
        data = table_from(data, y)
        if (learner := list_learner_in(self)) is not None:
            model = learner(data, progress_callback)
        else:
            check_table(data)
            training = TrainingSet(data, self.target)
            model = self._wrap(self._fit_base(training, progress_callback), training)
            warn(model.notices)
        model.name = self.name
        return model

    def fit_storage(self, data: Table) -> base.Model:
        return self(data)

    def _fit_base(self, training: TrainingSet, callback: ProgressCallback | None) -> base.Model:
        learner, rows = innermost(self.base_learner), labelled_rows(training)
        if route_for(learner) == "weights":
            weight = float(training.cost_ratio(self.weight))
            weights = row_weights(rows) * np.where(training.positive, weight, 1.0)
            learner, rows = _with_weighted_rows(learner, rows, weights)
        return _fit(learner, rows, callback)

    def _wrap(self, base_model: base.Model, training: TrainingSet) -> CostSensitiveClassifier:
        weight = training.cost_ratio(self.weight)
        weighted = route_for(self.base_learner) == "weights"
        threshold = None if weighted else float(1 / (1 + weight))
        model = CostSensitiveClassifier(
            base_model, training.data.domain, training.target, float(weight), threshold
        )
        model.name, model.original_data = self.name, training.data
        model.used_vals = [np.unique(training.classes)]
        model._notices = (*training.notices(), *_certainty_notice(model, training))
        model.notices = worded_for(training.data, model._notices)
        return model

    def _check(self) -> None:
        check_learner(self.base_learner, "base_learner")
        check_weight(self.weight)
        check_target(self.target)


def prepare(
    learner: base.Learner, rows: Table, target: str, callback: ProgressCallback
) -> Callable[[float], base.Model]:
    """`prepare_list` for any classifier: a function from w to a model that honours it."""
    learner = innermost(learner)
    if isinstance(learner, RuleListLearner):
        return prepare_list(with_cost(learner, learner.weight, target), rows, callback)
    training = TrainingSet(rows, target)
    is_shared = route_for(learner) == "threshold"
    shared = _fit(learner, labelled_rows(training), callback) if is_shared else None

    def fit(weight: float) -> base.Model:
        costed = CostSensitiveLearner(learner, weight, target)
        return costed._wrap(shared if is_shared else costed._fit_base(training, callback), training)

    return fit
