"""`cost_sweep`: the paper's comparison, which trains every learner at every cost."""

import contextlib
import copy
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from Orange import base
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table
from Orange.data.util import get_unique_names_duplicates
from Orange.evaluation import Results, ShuffleSplit, TestOnTestData, TestOnTrainingData
from Orange.evaluation.testing import Validation

from ._classifier import FRLClassifier
from ._cost_sensitive import (
    CostSensitiveClassifier,
    CostSensitiveLearner,
    check_learner,
    innermost,
    labelled_rows,
    prepare,
)
from ._diagnostics.misreading import check_table, signs_of_misreading
from ._frames import AnyTable, same_kind, table_from
from ._lists.columns import class_codes, row_weights, worded_for
from ._messages.checks import check_weight
from ._messages.notices import Notice, notice, notices_of, warn
from ._miner import ProgressCallback
from ._rows.training import TrainingSet
from .core.control import Interrupted

WEIGHTS = tuple(range(1, 20, 2))


@dataclass(frozen=True)
class Sweep:
    #: One learner for each pair of a learner and a weight that did not fail, learner by learner.
    results: Results
    #: A row for each of those pairs: Learner, Weight, TPR, FPR, Loss and Size.
    points: Table
    #: For the name of each learner that failed, its first error.
    failures: dict[str, str]
    notices: tuple[str, ...]
    #: Of the rows held out. Flagging everyone or no one loses min(w·share, 1 - share).
    positive_share: float
    _notices: tuple[Notice, ...] = field(default=(), repr=False)


def cost_sweep(
    data: AnyTable,
    learners: Iterable[base.Learner],
    weights: Iterable[float] = WEIGHTS,
    target: str | None = None,
    sampling: Validation | None = None,
    callback: Callable[[float], object] | None = None,
    *,
    y: Any = None,
) -> Sweep:
    """Train each learner at each cost on the same splits, and score it on the held-out rows.

    Parameters
    ----------
    data : Table or frame
        Rows with a categorical class.
    learners : iterable of Orange learners
        Their own costs and targets are replaced.
    weights : iterable of float, default=(1, 3, ..., 19)
        The costs of a missed positive.
    target : str, default=None
        The positive class value. None is the last one.
    sampling : Orange validation, default=None
        None is five stratified 80/20 splits.
    callback : callable, default=None
        Gets the share that is done. An exception from it stops the sweep.
    y : str or array, default=None
        With a pandas or polars frame: its class, as the name of a column or as values.

    Returns
    -------
    Sweep
        Its `points` have a row for each learner and cost.

    Examples
    --------
    >>> from Orange.data import Table
    >>> from orangecontrib.frl import FRLLearner, cost_sweep
    >>> len(cost_sweep(Table("titanic"), [FRLLearner()], weights=[1, 3]).points)
    2
    """
    sweep = run_sweep(table_from(data, y), learners, weights, target, sampling, callback)
    warn([*sweep.notices, *(f"{name} failed: {error}" for name, error in sweep.failures.items())])
    return replace(sweep, points=same_kind(sweep.points, data))


def run_sweep(
    data: Table,
    learners: Iterable[base.Learner],
    weights: Iterable[float],
    target: str | None,
    sampling: Validation | None,
    callback: Callable[[float], object] | None,
    show: Callable[[Table, float], object] | None = None,
) -> Sweep:
    """`show` gets the points so far, and their share of positives, after each fit."""
    learners, weights = list(learners), list(weights)
    _check(learners, weights, sampling)
    check_table(data)
    training = TrainingSet(data, target)
    rows = labelled_rows(training)
    names = get_unique_names_duplicates([learner.name for learner in learners])
    progress, cache = _Progress(callback), _SplitCache()
    pairs = [
        _Pair(name, innermost(learner), float(weight), training.target, cache, progress)
        for name, learner in zip(names, learners, strict=True)
        for weight in weights
    ]
    validation = copy.copy(sampling or ShuffleSplit(n_resamples=5, test_size=0.2, random_state=0))
    validation.store_data = True  # Confusion Matrix sends out rows
    found = [*training.notices(), *signs_of_misreading(data)]
    if getattr(validation, "stratified", False) and 1 in np.bincount(training.classes):
        validation.stratified = False
        found.append(notice("unstratified"))
    splits = [] if show is None else validation.get_indices(rows)
    if splits:
        validation.get_indices = lambda _: splits  # without a seed, it would draw others
    fits = iter([(test, pair) for _, test in splits for pair in pairs])

    def fit_done(done: float) -> None:
        test, pair = next(fits, (None, None))
        if pair is not None and show is not None and pair.test(rows[test], training.target_index):
            started = [one for one in pairs if one.confusion.any()]
            show(_points(started), _positive_share(started))
        progress.fit_done(done)

    try:
        results = validation(rows, learners=pairs, callback=fit_done)
    except Interrupted as interruption:
        raise interruption.args[0] from None
    failures: dict[str, str] = {}
    for pair, error in zip(pairs, results.failed, strict=True):
        if error:
            failures.setdefault(pair.name, str(error) or type(error).__name__)
    pairs = _drop_failed(results, pairs)
    notices = tuple(dict.fromkeys(found + [text for pair in pairs for text in pair.notices]))
    weights_held_out, positive = (
        row_weights(rows)[results.row_indices],
        results.actual == training.target_index,
    )
    for pair, predicted in zip(pairs, results.predicted, strict=True):
        pair.confusion = _confusion(positive, predicted == training.target_index, weights_held_out)
    return Sweep(
        results,
        _points(pairs),
        failures,
        worded_for(data, notices),
        _positive_share(pairs),
        notices,
    )


def _check(learners: list, weights: list, sampling: object) -> None:
    if not learners or not weights:
        raise ValueError(f"{'weights' if learners else 'learners'} is empty: give at least one.")
    for learner in learners:
        check_learner(learner, "Each of learners")
    for weight in weights:
        check_weight(weight, "Each of weights", balanced=False)
    needs_more = isinstance(sampling, TestOnTestData) and not isinstance(
        sampling, TestOnTrainingData
    )
    if needs_more or not isinstance(sampling, Validation | None):
        raise ValueError(
            "sampling must be an Orange validation that splits one table, "
            f"such as CrossValidation(k=5), or None; got {sampling!r}."
        )


class _Progress:
    def __init__(self, callback: Callable[[float], object] | None) -> None:
        self._callback, self._done = callback, 0.0

    def fit_done(self, done: float) -> None:
        self._done = float(done)
        self.during_fit()

    def during_fit(self, *_: object) -> None:
        try:
            if self._callback is not None:
                self._callback(self._done)
        except Exception as error:
            raise Interrupted(error) from None


class _SplitCache:
    """Keeps what does not depend on w, for as long as the learner and the split stay the same."""

    def __init__(self) -> None:
        self._learner = self._rows = self._value = None

    def get(self, learner: base.Learner, rows: Table, make: Callable[[], Any]) -> Any:
        if self._learner is not learner or self._rows is not rows:
            self._learner = self._rows = self._value = None  # free it before making the next
            self._value = make()
            self._learner, self._rows = learner, rows
        return self._value


class _Pair:
    """A learner at one weight, for Orange's validations to call."""

    def __init__(
        self,
        name: str,
        learner: base.Learner,
        weight: float,
        target: str,
        cache: _SplitCache,
        progress: _Progress,
    ) -> None:
        self.name, self.weight = name, weight
        self.learner = CostSensitiveLearner(learner, weight, target)
        self.learner.name = f"{name} (w = {weight:g})"
        self.sizes: list[float] = []
        self.notices: tuple[Notice, ...] = ()
        #: The weight of the held-out rows: negatives and positives, by not flagged and flagged.
        self.confusion = np.zeros((2, 2))
        self._untested: base.Model | None = None
        self._cache, self._target = cache, target
        self._callback: ProgressCallback = progress.during_fit

    def __call__(self, rows: Table) -> base.Model:
        model = self._fit(rows)
        model.name = self.learner.name
        self.sizes.append(model_size(model))
        self.notices, self._untested = notices_of(model), model
        return model

    def test(self, rows: Table, target: int) -> bool:
        """Add the last model's predictions. Orange records a failure, so one here only skips it."""
        model, self._untested = self._untested, None
        with contextlib.suppress(Exception):
            if model is not None:
                self.confusion += _confusion(
                    class_codes(rows) == target, model(rows) == target, row_weights(rows)
                )
                return True
        return False

    def _fit(self, rows: Table) -> base.Model:
        learner, target = self.learner.base_learner, self._target
        fit = self._cache.get(learner, rows, lambda: prepare(learner, rows, target, self._callback))
        return fit(self.weight)


def model_size(model: base.Model) -> float:
    """Rules before the default one, or leaves; NaN for a model that has neither."""
    if isinstance(model, CostSensitiveClassifier):
        model = model.base_model
    if isinstance(model, FRLClassifier):
        return len(model.rules) - 1
    if hasattr(model, "rule_list"):
        return sum(bool(rule.selectors) for rule in model.rule_list)
    if hasattr(model, "leaf_count"):
        return float(model.leaf_count())
    leaves = getattr(getattr(model, "skl_model", None), "get_n_leaves", None)
    return np.nan if leaves is None else float(leaves())


def _drop_failed(results: Results, pairs: Sequence[_Pair]) -> list[_Pair]:
    """Take out the failed pairs, whose predictions Orange leaves undefined. Return the others."""
    kept = [index for index, error in enumerate(results.failed) if not error]
    for name in ("predicted", "probabilities", "train_time", "test_time"):
        setattr(results, name, getattr(results, name)[kept])
    if results.models is not None:
        results.models = results.models[:, kept]
    results.failed = [False] * len(kept)
    results.learners = [pairs[index].learner for index in kept]
    results.learner_names = [learner.name for learner in results.learners]
    return [pairs[index] for index in kept]


def _confusion(positive: np.ndarray, flagged: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return np.bincount(2 * positive + flagged, weights, 4).reshape(2, 2)


def _positive_share(pairs: Sequence[_Pair]) -> float:
    return float(pairs[0].confusion[1].sum() / pairs[0].confusion.sum()) if pairs else np.nan


def _points(pairs: Sequence[_Pair]) -> Table:
    (passed, alarms), (missed, hits) = (
        np.array([pair.confusion for pair in pairs]).reshape(-1, 2, 2).transpose(1, 2, 0)
    )
    positives, negatives = missed + hits, passed + alarms
    costs = np.array([pair.weight for pair in pairs])
    names = list(dict.fromkeys(pair.name for pair in pairs))
    columns = {
        "Weight": costs,
        "TPR": hits / np.where(positives, positives, np.nan),
        "FPR": alarms / np.where(negatives, negatives, np.nan),
        "Loss": (costs * missed + alarms) / (positives + negatives),
        "Size": np.array([np.mean(pair.sizes) for pair in pairs]),
    }
    domain = Domain([DiscreteVariable("Learner", names), *map(ContinuousVariable, columns)])
    codes = [names.index(pair.name) for pair in pairs]
    points = Table.from_numpy(domain, np.column_stack([codes, *columns.values()]))
    points.name = "cost sweep"
    return points
