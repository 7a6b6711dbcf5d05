"""The learners of the accuracy benchmark. Each gives a `Fit` for every cost."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from Orange.classification import CN2Learner, ScoringSheetLearner, TreeLearner
from Orange.data import Table
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.tree import DecisionTreeClassifier

from orangecontrib.frl import (
    BayesianFRLLearner,
    ChecklistLearner,
    FRLLearner,
    RiskListLearner,
    SoftFRLLearner,
)
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl._list_learner import prepare_list, with_cost
from orangecontrib.frl._sweep import model_size

#: CN2 takes minutes for a fit on larger tables.
CN2_ROWS = 800
#: With ten terms, so does Scoring Sheet.
SHEET_ROWS = 5000


class Fit(NamedTuple):
    #: Of the target, for the test rows.
    chances: np.ndarray
    #: Rules or leaves; and conditions, signs, splits or terms.
    size: float = np.nan
    conditions: float = np.nan
    #: Which test rows the first rule captures.
    top: np.ndarray | None = None
    columns: float = np.nan
    #: The processor's time for the fit, over all threads.
    seconds: float = np.nan


#: Takes the training rows, the test rows, the target's code and the costs.
Rival = Callable[[Table, Table, int, Sequence[float]], list[Fit] | None]


def ours(learner) -> Rival:
    """Fitted anew for each cost, on rows that are prepared once."""

    def fit(train, test, target, weights):
        name, fits = train.domain.class_var.values[target], []
        start = time.process_time()
        at_cost = prepare_list(with_cost(learner, 1, name), train)
        for weight in weights:
            model, seconds = at_cost(weight), time.process_time() - start
            used = [one.variable for one in list_of(model).conditions]
            chances, top = model(test, model.Probs)[:, target], model.rule_index(test) == 0
            fits.append(Fit(chances, len(model.rules) - 1, len(used), top, len(set(used)), seconds))
        return fits

    return fit


def oranges(learner, most_rows: float = np.inf) -> Rival:
    def fit(train, test, target, weights):
        if len(train) + len(test) > most_rows:
            return None
        start = time.process_time()
        model, seconds = learner(train), time.process_time() - start
        found = Fit(model(test, model.Probs)[:, target], model_size(model), seconds=seconds)
        if isinstance(learner, ScoringSheetLearner):
            terms = np.array(model.domain.attributes, object)[model.model.coefficients != 0]
            columns = {term.name.partition("=")[0] for term in terms}
            found = found._replace(conditions=len(terms), columns=len(columns))
        return [found] * len(weights)

    return fit


def on_numbers(learn: Callable[[np.ndarray, np.ndarray, np.ndarray], Fit]) -> Rival:
    """Categories become 0/1 columns, and gaps the median with a 0/1 column that marks them."""

    def fit(train, test, target, weights):
        discrete = np.array([var.is_discrete for var in train.domain.attributes])
        coder = ColumnTransformer(
            [
                ("codes", OneHotEncoder(handle_unknown="ignore", sparse_output=False), discrete),
                ("numbers", SimpleImputer(strategy="median", add_indicator=True), ~discrete),
            ]
        ).fit(train.X)
        start = time.process_time()
        found = learn(
            coder.transform(train.X), (target == train.Y).astype(int), coder.transform(test.X)
        )
        return [found._replace(seconds=time.process_time() - start)] * len(weights)

    return fit


def cart(X, y, test) -> Fit:
    tree = DecisionTreeClassifier(max_leaf_nodes=8, class_weight="balanced", random_state=0).fit(
        X, y
    )
    balanced = tree.predict_proba(test) * np.bincount(y)  # back to the true shares of the classes
    return Fit(balanced[:, 1] / balanced.sum(axis=1), tree.get_n_leaves(), tree.get_n_leaves() - 1)


def forest(X, y, test) -> Fit:
    return Fit(
        RandomForestClassifier(min_samples_leaf=3, random_state=0)
        .fit(X, y)
        .predict_proba(test)[:, 1]
    )


def logistic(X, y, test) -> Fit:
    model = make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000)).fit(X, y)
    return Fit(model.predict_proba(test)[:, 1], conditions=X.shape[1])


def figs(X, y, test) -> Fit:
    from imodels import FIGSRegressor

    # Its classifier passes the same sums through a softmax, which spoils them as probabilities.
    model = FIGSRegressor(max_rules=12, random_state=0).fit(X, y.astype(float))
    return Fit(model.predict(test).ravel().clip(0, 1), np.nan, model.complexity_)


def shrunken_tree(X, y, test) -> Fit:
    from imodels import HSTreeClassifierCV

    model = HSTreeClassifierCV(
        DecisionTreeClassifier(max_leaf_nodes=13, random_state=0), max_leaf_nodes=13
    )
    model.fit(X, y)
    leaves = model.estimator_.get_n_leaves()
    return Fit(model.predict_proba(test)[:, 1], leaves, leaves - 1)


RIVALS: dict[str, Rival] = {
    "Checklist": ours(ChecklistLearner()),
    "Risk List": ours(RiskListLearner()),
    "Risk List, no smoothing": ours(RiskListLearner(smoothing=False)),
    "FRL": ours(FRLLearner()),
    "FRL, auto": ours(FRLLearner(rule_cost="auto")),
    "Soft FRL, auto": ours(SoftFRLLearner(rule_cost="auto")),
    "Bayesian FRL": ours(BayesianFRLLearner()),
    "CART": on_numbers(cart),
    "Shrunken tree": on_numbers(shrunken_tree),
    "FIGS": on_numbers(figs),
    "Orange's Tree": oranges(TreeLearner()),
    "CN2": oranges(CN2Learner(), CN2_ROWS),
    "Scoring Sheet": oranges(ScoringSheetLearner()),
    "Scoring Sheet, 10 terms": oranges(ScoringSheetLearner(num_decision_params=10), SHEET_ROWS),
    "Logistic regression": on_numbers(logistic),
    "Random forest": on_numbers(forest),
}
