import datetime
import inspect
import pickle
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import make_column_transformer
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils.estimator_checks import check_estimator

from orangecontrib.frl import (
    ChecklistLearner,
    FRLWarning,
    RiskListLearner,
    SoftFRLLearner,
    validate,
)
from orangecontrib.frl.estimators import (
    ChecklistClassifier,
    FallingRuleListClassifier,
    RiskListClassifier,
    as_table,
)

LEARNERS = {
    RiskListClassifier: RiskListLearner,
    ChecklistClassifier: ChecklistLearner,
    FallingRuleListClassifier: SoftFRLLearner,
}
ROWS = 300
SICK = np.random.default_rng(0).random(ROWS) < 0.4
KNOWN = np.arange(ROWS) % 10 > 0
NEW_YEAR = pd.Timestamp("2020-01-01")


@pytest.fixture
def visits():
    random = np.random.default_rng(1)
    X = pd.DataFrame(
        {
            "age": random.integers(20, 90, ROWS),
            "ward": random.choice(["north", "south", "east"], ROWS),
            "smoker": random.random(ROWS) < 0.3,
        }
    )
    risk = (X.age - 60) / 8 + 2 * (X.ward == "east") + X.smoker - 1
    return X, pd.Series(np.where(random.logistic(size=ROWS) < risk, "sick", "fine"), name="state")


# Its tables are a few rows of noise, which draw many notices; and it warns of checks that it skips.
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "estimator",
    [RiskListClassifier(), ChecklistClassifier(), FallingRuleListClassifier(effort=0.01)],
    ids=lambda estimator: type(estimator).__name__,
)
def test_scikit_learns_own_checks_pass(estimator):
    check_estimator(estimator)


@pytest.mark.parametrize("estimator", LEARNERS)
def test_the_arguments_are_the_learners(estimator):
    ours, theirs = (
        {name: one.default for name, one in inspect.signature(kind).parameters.items()}
        for kind in (estimator, LEARNERS[estimator])
    )
    assert ours.keys() == theirs.keys()
    differing = {name for name in ours if ours[name] != theirs[name]}
    assert differing <= {"weight", "rise_cost", "iterations"}


@pytest.mark.filterwarnings("ignore:A rule is tied to the calendar", "ignore:.* almost perfectly")
@pytest.mark.parametrize(
    "dtype, low, high",
    [
        (object, "no", "yes"),
        ("string", "no", "yes"),
        ("category", "no", "yes"),
        ("category", 1, 2),
        ("boolean", False, True),
        (object, False, True),
        ("Int64", 1, 5),
        ("Float64", 0.5, 1.5),
        (object, Decimal("0.5"), Decimal("1.5")),
        ("datetime64[s]", NEW_YEAR, NEW_YEAR + pd.Timedelta(days=9)),
        ("datetime64[ns, UTC]", NEW_YEAR.tz_localize("UTC"), pd.Timestamp("2020-01-01 09:00Z")),
        (object, datetime.date(2020, 1, 1), datetime.date(2021, 1, 1)),
        (object, datetime.date(2020, 1, 1), datetime.date(9999, 12, 31)),
        (object, "2020-01-01", "9999-12-31"),
        (object, "2020-01-01T10:00+02:00", "2020-01-01 09:00:00"),
        ("period[M]", pd.Period("2020-01"), pd.Period("2020-07")),
        ("timedelta64[ns]", pd.Timedelta(days=1), pd.Timedelta(days=3)),
    ],
    ids=str,
)
def test_a_column_of_any_type_with_gaps_needs_no_preparation(dtype, low, high):
    cells = [
        (high if sick else low) if known else None for sick, known in zip(SICK, KNOWN, strict=True)
    ]
    X = pd.DataFrame({"sign": pd.Series(cells, dtype=dtype)})
    estimator = RiskListClassifier(smoothing=False).fit(X, SICK)
    assert (estimator.predict(X) == SICK)[KNOWN].all()
    # One row alone, where pandas guesses the type anew, gets what it got among all.
    for row in (0, SICK[1:].argmax() + 1, SICK[1:].argmin() + 1):
        alone = estimator.predict_proba(pd.DataFrame({"sign": [cells[row]]}))
        assert alone[0].tolist() == estimator.predict_proba(X)[row].tolist()


def test_the_list_names_the_columns_and_counts_their_rows(visits):
    X, y = visits
    estimator = RiskListClassifier(keep=["ward = east AND smoker = True AND age >= 50"]).fit(X, y)
    (rule,) = [rule for rule in estimator.model_.rules if "age ≥ 50" in map(str, rule.conditions)]
    captured = estimator.model_.rule_index(as_table(X)) == estimator.model_.rules.index(rule)
    assert not (captured & ~((X.ward == "east") & X.smoker & (X.age >= 50))).any()
    assert rule.class_counts == ((y[captured] == "fine").sum(), (y[captured] == "sick").sum())
    assert str(estimator.model_).startswith("Risk list for state = sick")
    assert estimator.feature_names_in_.tolist() == ["age", "ward", "smoker"]


def test_new_rows_go_by_name_and_a_missing_column_is_named(visits):
    X, y = visits
    estimator = pickle.loads(pickle.dumps(ChecklistClassifier().fit(X, y)))
    shuffled = X[["smoker", "ward", "age"]].assign(other=1)
    assert (estimator.predict_proba(shuffled) == estimator.predict_proba(X)).all()
    with pytest.warns(UserWarning, match="feature names"):
        assert (estimator.predict(X.to_numpy()) == estimator.predict(X)).all()
    with pytest.raises(ValueError, match="lacks 'ward'"):
        estimator.predict(X.drop(columns="ward"))


def test_numbers_written_as_text_are_numbers_unless_they_look_like_codes(visits):
    X, y = visits
    written = X.astype(str)
    estimator = RiskListClassifier(smoothing=False).fit(written, y)
    assert estimator.model_.rules == RiskListClassifier(smoothing=False).fit(X, y).model_.rules
    assert as_table(written.assign(age="0" + written.age)).domain["age"].is_discrete
    with pytest.warns(FRLWarning, match="300 of these 300 rows lack a value of 'age'"):
        gaps = [estimator.predict_proba(written.assign(age=gap)) for gap in ("?", None)]
    assert (gaps[0] == gaps[1]).all()
    with pytest.raises(ValueError, match="'age' holds 'n/a', which is not a number"):
        estimator.predict(written.assign(age="n/a"))


def test_an_orange_table_is_refused_since_its_class_would_be_a_feature(heart):
    with pytest.raises(TypeError, match="Give it to a learner"):
        RiskListClassifier().fit(heart, heart.Y)


def test_target_and_weight_move_the_decision(visits):
    X, y = visits
    estimator = RiskListClassifier(target=0, weight=4).fit(X, (y == "sick").astype(int))
    assert ((estimator.predict(X) == 0) == (estimator.predict_proba(X)[:, 0] > 0.2)).all()


def test_text_that_names_the_rows_is_left_out_and_can_keep_them_together(visits):
    X, y = visits
    X = X.assign(patient=[f"p{row * 2 // 3}" for row in range(ROWS)])
    with pytest.warns(UserWarning, match="text of their own in 'patient'"):
        RiskListClassifier().fit(X, y)
    estimator = RiskListClassifier(groups="patient").fit(X, y)
    assert estimator.score(X.drop(columns="patient"), y) > 0.75


@pytest.mark.parametrize(
    "change, words",
    [
        (lambda X: X.assign(age=X.age / 0), "'age' holds infinity"),
        (lambda X: X.set_axis(["a", "b", "a"], axis=1), "several columns named 'a'"),
        (lambda X: X.set_axis(["a", "", "b"], axis=1), "Column 2 of X has no name"),
        (lambda X: X.assign(seen="2020-02-31"), "'seen' holds '2020-02-31', which is not a date"),
    ],
)
def test_a_bad_column_is_named(visits, change, words):
    with pytest.raises(ValueError, match=words):
        RiskListClassifier().fit(change(visits[0]), visits[1])


def test_a_rise_cost_makes_the_list_soft(visits):
    names = [
        FallingRuleListClassifier(rise_cost=cost, effort=0.01).fit(*visits).model_.name
        for cost in (None, 0.5)
    ]
    assert names == ["FRL", "Soft FRL"]


def test_a_model_is_validated_on_a_frame(visits):
    X, y = visits
    estimator = ChecklistClassifier().fit(X[:150], y[:150])
    checked = validate(estimator.model_, as_table(X[150:], y[150:]))
    flagged, sick = estimator.predict(X[150:]) == "sick", y[150:] == "sick"
    assert checked.sensitivity.value == pytest.approx(flagged[sick].mean())


def test_pipelines_and_searches_give_the_same_in_two_processes(visits):
    encoder = make_column_transformer((OneHotEncoder(), ["ward"]), remainder="passthrough")
    pipeline = make_pipeline(encoder, RiskListClassifier(smoothing=False))
    grid = {"risklistclassifier__max_rules": [0, 6]}
    search = GridSearchCV(pipeline, grid, scoring="roc_auc", cv=2, n_jobs=2).fit(*visits)
    scores = cross_val_score(pipeline, *visits, scoring="roc_auc", cv=2, n_jobs=2)
    assert search.cv_results_["mean_test_score"].tolist() == [0.5, scores.mean()]
    assert scores.tolist() == cross_val_score(pipeline, *visits, scoring="roc_auc", cv=2).tolist()
    assert scores.min() > 0.75


WITHOUT_QT = """
import sys
sys.modules.update(dict.fromkeys(["AnyQt", "PyQt5", "PyQt6", "pyqtgraph"]))
from orangecontrib.frl.estimators import RiskListClassifier
print(RiskListClassifier().fit([[0], [1]] * 50, [0, 1] * 50).predict([[1], [0]]))
"""


def test_no_qt_is_needed():
    command = [sys.executable, "-W", "ignore", "-c", WITHOUT_QT]
    assert subprocess.check_output(command, text=True).strip() == "[1 0]"
