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

from ._classifier import FRLClassifier
from ._fitting.settings import RULE_COST
from ._frames import table_of, value_name
from ._list_learner import RuleListLearner
from ._lists.rules import Limits
from ._messages.phrases import quoted
from ._miner import AntecedentMiner
from ._paper_learners import EFFORT, FRLLearner, Search, SoftFRLLearner
from ._regularised_learners import ChecklistLearner, Cuts, RiskListLearner

__all__ = ["ChecklistClassifier", "FallingRuleListClassifier", "RiskListClassifier", "as_table"]


def as_table(X: Any, y: Any = None, sample_weight: Any = None) -> Table:
    """Make the Orange table that the estimators learn from.

    Parameters
    ----------
    X : DataFrame or array
        The features.
    y : array, default=None
        The class of each row.
    sample_weight : array, default=None
        The weight of each row.

    Returns
    -------
    Table

    Examples
    --------
    >>> from orangecontrib.frl.estimators import as_table
    >>> as_table([[30], [70]], ["no", "yes"]).domain.class_var.values
    ('no', 'yes')
    """
    table = table_of(_as_frame(X))
    if y is not None:
        classes, codes = np.unique(_as_labels(y), return_inverse=True)
        check_consistent_length(table.X, codes)
        name = str(y.name or "y") if isinstance(y, pd.Series) else "y"
        values = tuple(map(value_name, classes))
        class_var = DiscreteVariable(get_unique_names(table.domain, name), values)
        domain = Domain(table.domain.attributes, class_var, table.domain.metas)
        table = Table.from_numpy(
            domain, table.X, codes.astype(float), table.metas, attributes=table.attributes
        )
    if sample_weight is not None:
        table = Table.from_numpy(
            table.domain,
            table.X,
            table.Y,
            table.metas,
            _as_weights(sample_weight, len(table)),
            table.attributes,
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
    #: For estimators that were pickled before these arguments existed.
    max_columns: int | None = None
    cuts: Cuts | None = None
    follow_up: str | None = None
    horizon: float | None = None
    censored: Any = None

    def _learner(self, **arguments: Any) -> RuleListLearner:
        raise NotImplementedError

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Learn `model_`. X is a DataFrame or an array, and y has two classes."""
        if y is None:
            raise ValueError("A classifier requires y to be passed, but the target y is None.")
        table = as_table(X, y, sample_weight)
        values = table.domain.class_var.values
        if len(values) < 2 or (len(values) > 2 and self.horizon is None):
            raise ValueError(
                "Only binary classification is supported. "
                f"y has {len(values)} {'class' if len(values) == 1 else 'classes'}: "
                f"{quoted(values, 10)}."
            )
        if table.has_weights() and np.ptp(table.Y[table.W > 0]) == 0:
            raise ValueError("sample_weight is zero for every row of one class.")
        arguments = self.get_params(deep=False)
        for name in ("target", "censored"):
            if arguments.get(name) is not None:
                arguments[name] = value_name(arguments[name])
        if isinstance(arguments["random_state"], np.random.RandomState):
            arguments["random_state"] = int(arguments["random_state"].randint(2**31 - 1))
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
            unused = getattr(self, "groups", None), self.follow_up
            needed = [name for name in self._columns if name not in unused]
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
    """A few if-then rules, read from the top.

    Parameters
    ----------
    target : label, default=None
        The positive class. None is the last of `classes_`.
    weight : float or "balanced", default=1
        The cost of a missed positive. At 1, `predict` gives the likelier class.
    **others
        As in `RiskListLearner`.

    Attributes
    ----------
    model_ : FRLClassifier
        The list, which prints and exports.
    classes_ : ndarray
        The two classes.

    Examples
    --------
    >>> import pandas as pd
    >>> from orangecontrib.frl.estimators import RiskListClassifier
    >>> X = pd.DataFrame({"age": [30, 70] * 100, "smoker": [True] * 200})
    >>> y = [0, 1] * 70 + [1, 0] * 30
    >>> RiskListClassifier().fit(X, y).predict(X[:2]).tolist()
    [0, 1]
    """

    def __init__(
        self,
        *,
        target: Any = None,
        weight: float | Literal["balanced"] = 1,
        max_rules: int = Limits.max_rules,
        max_conditions: int = Limits.max_conditions,
        max_columns: int | None = None,
        cuts: Cuts | None = None,
        min_captured: int | None = None,
        smoothing: bool = True,
        keep: str | Sequence[str] = (),
        directions: Mapping[str, Literal["higher", "lower"]] | None = None,
        groups: str | None = None,
        follow_up: str | None = None,
        horizon: float | None = None,
        censored: Any = None,
        miner: AntecedentMiner | None = None,
        random_state: int | np.random.RandomState | None = 0,
        preprocessors: Any = None,
    ) -> None:
        self.target = target
        self.weight = weight
        self.max_rules = max_rules
        self.max_conditions = max_conditions
        self.max_columns = max_columns
        self.cuts = cuts
        self.min_captured = min_captured
        self.smoothing = smoothing
        self.keep = keep
        self.directions = directions
        self.groups = groups
        self.follow_up = follow_up
        self.horizon = horizon
        self.censored = censored
        self.miner = miner
        self.random_state = random_state
        self.preprocessors = preprocessors

    def _learner(self, **arguments: Any) -> RuleListLearner:
        return RiskListLearner(**arguments)


class ChecklistClassifier(_ListClassifier):
    """A score to add up.

    Parameters
    ----------
    target : label, default=None
        The positive class. None is the last of `classes_`.
    weight : float or "balanced", default=1
        The cost of a missed positive. At 1, `predict` gives the likelier class.
    **others
        As in `ChecklistLearner`.

    Attributes
    ----------
    model_ : FRLClassifier
        The list, which prints and exports.
    classes_ : ndarray
        The two classes.

    Examples
    --------
    >>> import pandas as pd
    >>> from orangecontrib.frl.estimators import ChecklistClassifier
    >>> X = pd.DataFrame({"age": [30, 70] * 100, "smoker": [True] * 200})
    >>> y = [0, 1] * 70 + [1, 0] * 30
    >>> ChecklistClassifier().fit(X, y).predict(X[:2]).tolist()
    [0, 1]
    """

    def __init__(
        self,
        *,
        target: Any = None,
        weight: float | Literal["balanced"] = 1,
        max_points: int = Limits.max_points,
        max_rules: int = Limits.max_rules,
        max_columns: int | None = None,
        cuts: Cuts | None = None,
        min_captured: int | None = None,
        smoothing: bool = True,
        keep: str | Sequence[str] | Mapping[str, int] = (),
        directions: Mapping[str, Literal["higher", "lower"]] | None = None,
        groups: str | None = None,
        follow_up: str | None = None,
        horizon: float | None = None,
        censored: Any = None,
        random_state: int | np.random.RandomState | None = 0,
        preprocessors: Any = None,
    ) -> None:
        self.target = target
        self.weight = weight
        self.max_points = max_points
        self.max_rules = max_rules
        self.max_columns = max_columns
        self.cuts = cuts
        self.min_captured = min_captured
        self.smoothing = smoothing
        self.keep = keep
        self.directions = directions
        self.groups = groups
        self.follow_up = follow_up
        self.horizon = horizon
        self.censored = censored
        self.random_state = random_state
        self.preprocessors = preprocessors

    def _learner(self, **arguments: Any) -> RuleListLearner:
        return ChecklistLearner(**arguments)


class FallingRuleListClassifier(_ListClassifier):
    """The falling rule list of Chen and Rudin.

    Parameters
    ----------
    target : label, default=None
        The positive class. None is the last of `classes_`.
    weight : float or "balanced", default=1
        The cost of a missed positive. At 1, `predict` gives the likelier class.
    rise_cost : float, default=None
        With it, the list is soft.
    **others
        As in `FRLLearner`. `iterations=None` is that learner's own number.

    Attributes
    ----------
    model_ : FRLClassifier
        The list, which prints and exports.
    classes_ : ndarray
        The two classes.

    Examples
    --------
    >>> import pandas as pd
    >>> from orangecontrib.frl.estimators import FallingRuleListClassifier
    >>> X = pd.DataFrame({"age": [30, 70] * 100, "smoker": [True] * 200})
    >>> y = [0, 1] * 70 + [1, 0] * 30
    >>> FallingRuleListClassifier().fit(X, y).predict(X[:2]).tolist()
    [0, 1]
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
        self.target = target
        self.weight = weight
        self.rule_cost = rule_cost
        self.rise_cost = rise_cost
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
        self.preprocessors = preprocessors

    def _learner(self, **arguments: Any) -> RuleListLearner:
        for name in ("rise_cost", "iterations"):
            if arguments[name] is None:
                del arguments[name]
        return (SoftFRLLearner if "rise_cost" in arguments else FRLLearner)(**arguments)
