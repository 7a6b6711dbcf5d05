import datetime
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from Orange.classification import NaiveBayesLearner
from Orange.data import table_to_frame
from sklearn.feature_selection import RFE
from sklearn.model_selection import cross_val_predict

from orangecontrib import frl
from orangecontrib.frl._rows.subjects import group_labels
from orangecontrib.frl.estimators import (
    ChecklistClassifier,
    FallingRuleListClassifier,
    RiskListClassifier,
    as_table,
)
from tests.exports.running import run_python
from tests.tables import mixed_table, quick, summary

pytestmark = pytest.mark.filterwarnings(
    "ignore:A rule is tied to the calendar", "ignore:On so few rows"
)


def plain_frame(table):
    frame = table_to_frame(table)
    return frame.astype({"colour": object, "y": object, "day": "datetime64[us]"})


KINDS = {
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.convert_dtypes(),
    "arrow": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow").astype(
        {"day": pd.ArrowDtype(pa.date32())}
    ),
    "categories": lambda frame: frame.astype(
        {"colour": pd.CategoricalDtype(["red", "blue", "green"])}
    ),
    "polars": pl.from_pandas,
    "polars categories": lambda frame: pl.from_pandas(frame).cast(
        {"colour": pl.Enum(["red", "green", "blue"]), "y": pl.Categorical, "day": pl.Date}
    ),
}


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=3)
@given(
    seed=st.integers(0, 999),
    order=st.permutations(["colour", "size", "day", "y"]),
    learner=st.sampled_from([frl.RiskListLearner, frl.ChecklistLearner, frl.FRLLearner]),
)
def test_each_kind_of_table_gives_the_same_model_and_answers(kind, seed, order, learner):
    train, test = (mixed_table(seed + at, 300, 0.1) for at in (0, 1))
    learner = quick(learner, target="yes")
    model = learner(train)
    frame = KINDS[kind](plain_frame(train)[order])
    assert summary(learner(frame, y="y")) == summary(model)
    new = KINDS[kind](plain_frame(test)[order[::-1]].assign(extra=np.inf))
    expected = model(test, model.Probs)
    assert np.array_equal(model(new, model.Probs), expected)
    assert np.array_equal(model.predict(new)[1], expected)
    assert model.failed_conditions(new[:1]) == model.failed_conditions(test[0])
    calls, rules = model.ranked(new, limit=40, value=10), model.to_table(new)
    assert type(calls) is type(rules) is type(new)
    assert (
        list(calls["Expected gain"])
        == model.ranked(test, limit=40, value=10).get_column("Expected gain").tolist()
    )
    assert list(calls.columns)[:5] == list(new.columns)
    assert (
        list(rules["Observed positives"])
        == model.to_table(test).get_column("Observed positives").tolist()
    )


@pytest.mark.parametrize("kind", ["pandas", "polars"])
def test_validate_and_the_other_functions_take_frames(kind):
    table = mixed_table(rows=400)
    frame = KINDS[kind](plain_frame(table))
    X, y = frame[["size", "colour", "day"]], frame["y"]
    expected = frl.validate(frl.ChecklistLearner(weight=1), table, folds=2)
    result = frl.validate(ChecklistClassifier(), X, y=y, folds=2, compare=RiskListClassifier())
    assert (result.auc, type(result.comparison)) == (expected.auc, type(frame))
    typed = frl.FRLClassifier.from_rules("size > 60", frame[:200], y="y")
    fixed = [
        frl.validate(typed, *rows, y=given).auc
        for *rows, given in ((frame[200:], None), (X[200:], list(y[200:])))
    ]
    assert fixed == [frl.validate(typed, table[200:]).auc] * 2
    assert len(typed.suggestions(frame, 0, count=1)[0].rules) == 3
    assert len(frl.AntecedentMiner()(X, y=y)) == len(frl.AntecedentMiner()(table))
    assert type(frl.cost_sweep(frame, [NaiveBayesLearner()], [2], y="y").points) is type(frame)
    costed = frl.CostSensitiveLearner(NaiveBayesLearner())
    assert (
        costed(X, y=y)(frame[["day", "colour", "size"]]).tolist() == costed(table)(table).tolist()
    )


def test_a_missing_repeated_or_retyped_column_is_named():
    frame = plain_frame(mixed_table())
    model = frl.FRLClassifier.from_rules("size > 60 and colour = red", frame, y="y")
    for wrong, message in (
        (frame.drop(columns="size"), "need the column 'size'"),
        (pd.concat([frame, frame["size"]], axis=1), "several columns named 'size'"),
        (frame.assign(size="large"), "'size' holds 'large', which is not a number"),
        (frame.assign(colour=1.5), r"'colour' to be categorical.*Change its dtype"),
    ):
        with pytest.raises(ValueError, match=message):
            model(wrong)
    with pytest.raises(ValueError, match="Give it as y"):
        frl.RiskListLearner()(frame)
    blank = pd.DataFrame({"size": [70.0], "colour": [np.nan]})
    assert model.rule_index(blank).tolist() == model.rule_index(as_table(blank)).tolist() == [1]


@pytest.fixture(scope="module")
def rows():
    random = np.random.default_rng(0)
    X = pd.DataFrame(random.integers(0, 50, (400, 4)), columns=list("abcd"))
    return X, random.random(400) < 0.1 + 0.4 * (X["a"] > 35) + 0.3 * (X["c"] > 35)


def test_an_estimator_reads_polars_by_name_and_warns_of_an_array(rows):
    X, y = rows
    estimator = RiskListClassifier().fit(pl.from_pandas(X), pl.Series("ill", y))
    expected = estimator.predict(X)
    assert np.array_equal(estimator.predict(pl.from_pandas(X[list("dcba")])), expected)
    with pytest.warns(UserWarning, match="does not have valid feature names"):
        assert np.array_equal(estimator.predict(X.to_numpy()), expected)


def test_the_class_may_come_in_any_form(rows):
    X, y = rows
    expected = summary(RiskListClassifier().fit(X, y).model_)
    for form, target in ((y.astype(object), None), (y.to_frame("ill"), None), (y, 1)):
        model = RiskListClassifier(target=target).fit(X, form).model_
        assert (summary(model), model.target) == (expected, "True")
    named = RiskListClassifier().fit(X[:200], y[:200].to_frame("ill")).model_
    assert "for ill = True" in str(named)
    assert frl.validate(named, as_table(X[200:], y[200:].to_numpy())).auc.is_known
    with pytest.raises(ValueError, match="recode y as 0, 1"):
        cross_val_predict(
            RiskListClassifier(target="dead"),
            X,
            np.where(y, "dead", "alive"),
            method="predict_proba",
        )


def test_nested_parameters_and_feature_elimination(rows):
    estimator = FallingRuleListClassifier().set_params(miner__min_support=0.2, max_rules=2)
    assert (estimator.miner.min_support, estimator.max_rules) == (0.2, 2)
    X = rows[0]
    y = (X["a"] > 35) | (X["c"] > 40)
    for kind in (RiskListClassifier, ChecklistClassifier):
        kept = RFE(kind(), n_features_to_select=2).fit(X, y).get_feature_names_out()
        assert kept.tolist() == ["a", "c"]


def test_exported_python_reads_durations_and_numbered_columns(rows):
    X = pd.DataFrame({0: pd.to_timedelta(rows[0]["a"], "D"), 1: rows[0]["c"]})
    estimator = RiskListClassifier().fit(X, rows[1])
    records = [
        *X.to_dict("records"),
        {0: np.timedelta64(40, "D"), 1: 0},
        {0: datetime.timedelta(40), 1: 0},
    ]
    found = run_python(estimator.model_.to_python(), records)
    assert found[:400] == estimator.predict_proba(X)[:, 1].tolist()
    assert found[400] == found[401] > 0.3


def test_long_ids_stay_apart_and_take_memory_in_step_with_the_data(rows):
    X, y = rows[0].assign(id=10**18 + np.arange(400) // 2), rows[1]
    assert "of 200 groups" in frl.validate(RiskListClassifier(groups="id"), X, y=y, folds=2).verdict
    many = pd.DataFrame(
        {"a": np.arange(20_000) % 50, "id": ["x" * 3000, *map("p{}".format, range(19_999))]}
    )
    tracemalloc.start()
    group_labels(as_table(many), "id", np.arange(20_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


def test_a_matrix_past_the_limits_is_refused_and_a_sparse_one_stays_sparse(rows):
    for X in (sp.csr_matrix((20_000, 200_000)), np.zeros((4, 100_001))):
        with pytest.raises(ValueError, match="the limit is 100,000"):
            RiskListClassifier().fit(X, np.arange(X.shape[0]) % 2)
    X, y = rows[0].to_numpy(), rows[1]
    assert sp.issparse(as_table(sp.csr_matrix(X), y).X)
    dense, sparse = (RiskListClassifier().fit(one, y).model_ for one in (X, sp.csr_matrix(X)))
    assert summary(dense) == summary(sparse)
