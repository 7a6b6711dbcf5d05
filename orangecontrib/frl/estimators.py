"""The learners as scikit-learn estimators, for DataFrames and arrays. See doc/notebooks.md."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
import scipy.sparse as sp
from Orange.data import DiscreteVariable, Domain, Table
from Orange.data.util import get_unique_names
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import (
    check_array,
    check_consistent_length,
    check_is_fitted,
    column_or_1d,
)

from ._checklist import ChecklistLearner
from ._classifier import FRLClassifier
from ._fitting.checklist_settings import DEFAULT_LEVELS, DEFAULT_POINTS
from ._fitting.settings import DEFAULT_CONDITIONS, RULE_COST
from ._frames import table_of, value_name
from ._learners import EFFORT, FRLLearner, Search, SoftFRLLearner
from ._list_learner import RuleListLearner
from ._messages.notices import warn
from ._messages.phrases import quoted
from ._miner import AntecedentMiner
from ._risk_list import RiskListLearner

__all__ = ["ChecklistClassifier", "FallingRuleListClassifier", "RiskListClassifier", "as_table"]


def as_table(X: Any, y: Any = None, sample_weight: Any = None) -> Table:
    """The Orange table that the estimators learn from, for `validate` and for a `model_`."""
    table = table_of(_as_frame(X))
    if y is not None:
        classes, codes = np.unique(_as_labels(y), return_inverse=True)
        check_consistent_length(table.X, codes)
        name = str(y.name or "y") if isinstance(y, pd.Series) else "y"
        values = tuple(map(value_name, classes))
        class_var = DiscreteVariable(get_unique_names(table.domain, name), values)
        domain = Domain(table.domain.attributes, class_var, table.domain.metas)
        table = Table.from_numpy(domain, table.X, codes.astype(float), table.metas)
    if sample_weight is not None:
        table = Table.from_numpy(
            table.domain, table.X, table.Y, table.metas, _as_weights(sample_weight, len(table))
        )
    return table


def _as_frame(X: Any) -> pd.DataFrame:
    if isinstance(X, pd.DataFrame):
        return X
    if isinstance(X, Table):
        raise TypeError("X is an Orange table. Give it to a learner, such as RiskListLearner().")
    cells = X.toarray() if sp.issparse(X) else X
    # NumPy would turn the numbers of a list that also has text into text.
    cells = np.array(cells, object) if isinstance(cells, list | tuple) else np.asarray(cells)
    if cells.ndim != 2 or not cells.size:
        check_array(cells, dtype=None)  # raises, in the words that its users know
    return pd.DataFrame(cells, columns=[f"x{at}" for at in range(cells.shape[1])])


def _as_labels(y: Any) -> np.ndarray:
    labels = column_or_1d(y.to_numpy() if isinstance(y, pd.Series) else y, warn=True)
    if pd.isna(labels).any():
        raise ValueError("Input y contains NaN. Leave out the rows that have no class.")
    check_classification_targets(labels)
    return labels


def _as_weights(sample_weight: Any, rows: int) -> np.ndarray:
    weights = np.array(np.asarray(sample_weight), float)
    if weights.shape not in ((), (rows,)):
        raise ValueError(f"sample_weight has the shape {weights.shape}, and X has {rows} rows.")
    if not (np.isfinite(weights) & (weights >= 0)).all() or not weights.any():
        raise ValueError("sample_weight must be finite, never negative, and not all zero.")
    return weights * np.ones(rows)


class _ListClassifier(ClassifierMixin, BaseEstimator):
    model_: FRLClassifier
    target: Any

    def _keep(self, arguments: dict[str, Any]) -> None:
        for name in arguments.keys() - {"self"}:
            setattr(self, name, arguments[name])

    def _learner(self, **arguments: Any) -> RuleListLearner:
        raise NotImplementedError

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Learn `model_`. X is a DataFrame or an array, and y has two classes."""
        if y is None:
            raise ValueError("A classifier requires y to be passed, but the target y is None.")
        table = as_table(X, y, sample_weight)
        values = table.domain.class_var.values
        if len(values) != 2:
            raise ValueError(
                "Only binary classification is supported. "
                f"y has {len(values)} class{'es' * (len(values) != 1)}: {quoted(values, 10)}."
            )
        if table.has_weights() and np.ptp(table.Y[table.W > 0]) == 0:
            raise ValueError("sample_weight is zero for every row of one class.")
        arguments = self.get_params(deep=False)
        if self.target is not None:
            arguments["target"] = value_name(self.target)
        if isinstance(arguments["random_state"], np.random.RandomState):
            arguments["random_state"] = int(arguments["random_state"].randint(2**31 - 1))
        warn(
            f"Most rows have a text of their own in '{var.name}', so no rule uses it. "
            'To use it, give it the dtype "category".'
            for var in table.domain.metas
            if var.name != arguments.get("groups")
        )
        self.model_ = self._learner(**arguments)(table)
        self.classes_ = np.unique(np.asarray(y))
        columns = _as_frame(X).columns
        self.n_features_in_, self._columns = len(columns), list(map(str, columns))
        self._domain, self._is_named = table.domain, isinstance(X, pd.DataFrame)
        self.__dict__.pop("feature_names_in_", None)
        if self._is_named and all(isinstance(name, str) for name in columns):
            self.feature_names_in_ = np.array(columns, object)
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """For each row, the probability of each of `classes_`."""
        table = self._new_rows(X)
        return self.model_(table, FRLClassifier.Probs)

    def predict(self, X: Any) -> np.ndarray:
        """The target where its probability is above 1 / (1 + weight), and else the other class."""
        table = self._new_rows(X)
        return self.classes_[self.model_(table).astype(int)]

    def _new_rows(self, X: Any) -> Table:
        """Columns go by name where both tables have names, and otherwise by position."""
        check_is_fitted(self)
        frame = _as_frame(X)
        if self._is_named and isinstance(X, pd.DataFrame):
            frame = frame.set_axis(list(map(str, frame.columns)), axis=1)
            needed = [name for name in self._columns if name != getattr(self, "groups", None)]
            if lacking := [name for name in needed if name not in frame.columns]:
                raise ValueError(f"X lacks {quoted(lacking, 10)}, which it had in fit.")
            return table_of(frame[needed], self._domain)
        if frame.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {frame.shape[1]} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input."
            )
        return table_of(frame.set_axis(self._columns, axis=1), self._domain)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.input_tags.allow_nan = tags.input_tags.sparse = tags.input_tags.string = True
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The same for scikit-learn 1.5."""
        return {"binary_only": True, "allow_nan": True, "X_types": ["2darray", "sparse", "string"]}


class RiskListClassifier(_ListClassifier):
    """A few if-then rules, read from the top. The arguments are `RiskListLearner`'s."""

    def __init__(
        self,
        *,
        target: Any = None,
        weight: float | Literal["balanced"] = 1,
        max_rules: int = 6,
        max_conditions: int = DEFAULT_CONDITIONS,
        min_captured: int | None = None,
        smoothing: bool = True,
        keep: str | Sequence[str] = (),
        directions: Mapping[str, Literal["higher", "lower"]] | None = None,
        groups: str | None = None,
        miner: AntecedentMiner | None = None,
        random_state: int | np.random.RandomState | None = 0,
        preprocessors: Any = None,
    ) -> None:
        self._keep(locals())

    def _learner(self, **arguments: Any) -> RuleListLearner:
        return RiskListLearner(**arguments)


class ChecklistClassifier(_ListClassifier):
    """A score to add up. The arguments are `ChecklistLearner`'s."""

    def __init__(
        self,
        *,
        target: Any = None,
        weight: float | Literal["balanced"] = 1,
        max_points: int = DEFAULT_POINTS,
        max_rules: int = DEFAULT_LEVELS,
        min_captured: int | None = None,
        smoothing: bool = True,
        keep: str | Sequence[str] | Mapping[str, int] = (),
        directions: Mapping[str, Literal["higher", "lower"]] | None = None,
        groups: str | None = None,
        random_state: int | np.random.RandomState | None = 0,
        preprocessors: Any = None,
    ) -> None:
        self._keep(locals())

    def _learner(self, **arguments: Any) -> RuleListLearner:
        return ChecklistLearner(**arguments)


class FallingRuleListClassifier(_ListClassifier):
    """The list of Chen and Rudin. The arguments are `FRLLearner`'s.

    With a `rise_cost` the list is soft. `iterations=None` is that learner's own number.
    """

    def __init__(
        self,
        *,
        target: Any = None,
        weight: float | Literal["balanced"] = 1,
        rule_cost: float | Literal["auto"] = RULE_COST,
        rise_cost: float | None = None,
        max_rules: int | None = None,
        min_captured: int = 1,
        extra_rules: int = 0,
        search: Search = "branch-and-bound",
        effort: float | None = EFFORT,
        time_limit: float | None = None,
        iterations: int | None = None,
        stop_probability: float = 0.01,
        curiosity: float = 0.8,
        random_state: int | np.random.RandomState | None = 0,
        miner: AntecedentMiner | None = None,
        preprocessors: Any = None,
    ) -> None:
        self._keep(locals())

    def _learner(self, **arguments: Any) -> RuleListLearner:
        for name in ("rise_cost", "iterations"):
            if arguments[name] is None:
                del arguments[name]
        return (SoftFRLLearner if "rise_cost" in arguments else FRLLearner)(**arguments)
