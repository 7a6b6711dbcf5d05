"""The learners as scikit-learn estimators, for DataFrames and arrays. See doc/notebooks.md."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
import scipy.sparse as sp
from Orange.data import ContinuousVariable, Domain, Table, Variable
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import (
    check_array,
    check_is_fitted,
)

from ._classifier import FRLClassifier, list_of
from ._fitting.settings import RULE_COST
from ._frames import (
    classes_of,
    is_frame,
    labels_of,
    names_of,
    rows_for,
    table_of,
    value_name,
    with_class,
)
from ._list_learner import RuleListLearner
from ._lists.columns import FROM_FRAME
from ._lists.conditions import columns_in
from ._lists.figures import column_shares
from ._lists.rules import Limits
from ._lists.spelling import aligned
from ._messages.phrases import quoted
from ._miner import AntecedentMiner
from ._paper_learners import EFFORT, FRLLearner, Search, SoftFRLLearner
from ._regularised_learners import ChecklistLearner, Cuts, RiskListLearner
from ._rows.limits import check_table_size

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
    table = _features(X)
    if y is not None:
        table = with_class(table, y)
        if np.isnan(table.Y).any():
            raise ValueError("Input y contains NaN. Leave out the rows that have no class.")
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


def _features(X: Any, names: Sequence[str] | None = None, trained: Domain | None = None) -> Table:
    """A frame by its names. Anything else gets `names`, or x0, x1 and so on."""
    if isinstance(X, Table):
        raise TypeError("X is an Orange table. Give it to a learner, such as RiskListLearner().")
    if is_frame(X) and names is None:
        return table_of(X)
    cells = _as_matrix(X)
    check_table_size(*cells.shape)
    names = [f"x{at}" for at in range(cells.shape[1])] if names is None else names
    are_numbers = not is_frame(cells) and cells.dtype.kind in "fiu"
    if are_numbers and not np.isinf(cells.data if sp.issparse(cells) else cells).any():
        domain = Domain(list(map(ContinuousVariable, names)))
        return Table.from_numpy(
            domain, cells.astype(float, copy=False), attributes={FROM_FRAME: True}
        )
    if isinstance(cells, pd.DataFrame):
        return table_of(cells.set_axis(names, axis=1), trained)
    if is_frame(cells):
        return table_of(cells.rename(dict(zip(cells.columns, names, strict=True))), trained)
    return table_of(
        pd.DataFrame(cells.toarray() if sp.issparse(cells) else cells, columns=names), trained
    )


def _as_matrix(X: Any) -> Any:
    if is_frame(X):
        return X
    # NumPy would turn the numbers of a list that also has text into text.
    cells = (
        X
        if sp.issparse(X)
        else np.array(X, object)
        if isinstance(X, list | tuple)
        else np.asarray(X)
    )
    if cells.ndim != 2 or 0 in cells.shape:
        check_array(
            cells, dtype=None, accept_sparse=True
        )  # raises, in the words that its users know
    return sp.csr_matrix(cells) if sp.issparse(cells) else cells


def _class_value(argument: str, given: object, values: Sequence[str]) -> str:
    (name,) = aligned((value_name(given),), tuple(values))
    if name not in values and list(values) == list(map(str, range(len(values)))):
        raise ValueError(
            f"{argument} is {given!r}, but y has only the values {quoted(values)}. Tools such as "
            "cross_val_predict and VotingClassifier recode y as 0, 1 and so on. Inside them, give "
            f"{argument} as its place among the sorted classes, or give y as 0 and 1 yourself."
        )
    return name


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
        labels = labels_of(y)
        table = as_table(X, labels, sample_weight)
        values = table.domain.class_var.values
        if len(values) < 2 or (len(values) > 2 and self.horizon is None):
            raise ValueError(
                "Only binary classification is supported. "
                f"y has {len(values)} {'class' if len(values) == 1 else 'classes'}: "
                f"{quoted(values, 10)}."
            )
        if table.has_weights() and np.ptp(table.Y[table.W > 0]) == 0:
            raise ValueError("sample_weight is zero for every row of one class.")
        self.classes_ = classes_of(labels)[0]
        self.model_ = self._learner_for(values)(table)
        self._columns = names_of(X) if is_frame(X) else [var.name for var in self._in_order(table)]
        self.n_features_in_ = len(self._columns)
        self._domain, self._is_named = table.domain, is_frame(X)
        self.__dict__.pop("feature_names_in_", None)
        if self._is_named and all(isinstance(name, str) for name in X.columns):
            self.feature_names_in_ = np.array(self._columns, object)
        return self

    @staticmethod
    def _in_order(table: Table) -> list[Variable]:
        """Of an array's columns, those of text have become metas."""
        return sorted(
            table.domain.attributes + table.domain.metas, key=lambda var: int(var.name[1:])
        )

    def _learner_for(self, values: Sequence[str]) -> RuleListLearner:
        """For a class with these values."""
        arguments = self.get_params(deep=False)
        for name in ("target", "censored"):
            if arguments.get(name) is not None:
                arguments[name] = _class_value(name, arguments[name], values)
        if isinstance(arguments["random_state"], np.random.RandomState):
            arguments["random_state"] = int(arguments["random_state"].randint(2**31 - 1))
        return self._learner(**arguments)

    @property
    def feature_importances_(self) -> np.ndarray:
        """For each column of X, its share in the list. They add up to 1, unless it has no rules."""
        check_is_fitted(self)
        found = column_shares(list_of(self.model_))
        shares = np.array([found.get(name, 0.0) for name in self._columns])
        return shares / shares.sum() if shares.any() else shares

    def set_params(self, **params: Any) -> Self:
        """As in scikit-learn. `miner__min_support` and the like also reach the default miner."""
        inner = {key[7:]: params.pop(key) for key in list(params) if key.startswith("miner__")}
        if inner:
            miner = params.get("miner", getattr(self, "miner", None)) or AntecedentMiner()
            if unknown := inner.keys() - vars(AntecedentMiner()).keys():
                raise ValueError(f"Invalid parameter {min(unknown)!r} for the miner.")
            params["miner"] = AntecedentMiner(**vars(miner) | inner)
        return super().set_params(**params)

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
        kind = type(self).__name__
        if self._is_named and is_frame(X):
            unused, present = (getattr(self, "groups", None), self.follow_up), set(names_of(X))
            needed = [name for name in self._columns if name not in unused]
            if lacking := [name for name in needed if name not in present]:
                raise ValueError(f"X lacks {quoted(lacking, 10)}, which it had in fit.")
            return rows_for(self.model_, X, columns_in(list_of(self.model_).conditions))
        cells = _as_matrix(X)
        if cells.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {cells.shape[1]} features, but {kind} is expecting {self.n_features_in_} "
                "features as input."
            )
        if hasattr(self, "feature_names_in_"):
            text = f"X does not have valid feature names, but {kind} was fitted with feature names"
            warnings.warn(text, UserWarning, stacklevel=3)
        return _features(cells, self._columns, self._domain)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.input_tags.allow_nan = tags.input_tags.sparse = tags.input_tags.string = True
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The same for scikit-learn 1.5."""
        return {"binary_only": True, "allow_nan": True, "X_types": ["2darray", "sparse", "string"]}


def learner_in(subject: Any, class_values: Sequence[str]) -> Any:
    """The learner of one of these estimators. Anything else stays as it is."""
    return subject._learner_for(class_values) if isinstance(subject, _ListClassifier) else subject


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
