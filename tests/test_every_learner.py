"""What holds for the other learners as it does for FRL and Soft FRL."""

import copy
import pickle
import time

import numpy as np
import pytest
import scipy.sparse as sp
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table
from Orange.evaluation import AUC, CrossValidation
from Orange.modelling import SklAdaBoostLearner
from threadpoolctl import threadpool_limits

from orangecontrib.frl import (
    BayesianFRLLearner,
    ChecklistLearner,
    FRLClassifier,
    FRLLearner,
    RiskListLearner,
)
from orangecontrib.frl._list_learner import Stopped
from orangecontrib.frl.core.control import Monitor
from tests.core.test_control import assert_fits_stop
from tests.reference import first_rule, plain_rows, reads_true
from tests.tables import (
    columns_of,
    fitted,
    make_table,
    mixed_table,
    printed,
    quick,
    rebuilt,
    summary,
)

pytestmark = pytest.mark.parametrize(
    "learner", [RiskListLearner, ChecklistLearner, BayesianFRLLearner]
)


def test_mixed_columns_with_gaps_give_a_list_that_means_what_it_prints(learner):
    base = mixed_table(rows=600, missing=0.2)
    domain = Domain(
        [*base.domain.attributes, *map(ContinuousVariable, "ab")], base.domain.class_var
    )
    data = Table.from_numpy(
        domain, np.column_stack([base.X, np.full(600, np.nan), np.ones(600)]), base.Y
    )
    model = fitted(quick(learner), data)
    rows = plain_rows(data)
    for row in rows:
        row["points"] = float(
            sum(one.points for one in model.signs if reads_true(one.condition, row))
        )
    index = np.array([first_rule(model, row) for row in rows])
    assert len(model.rules) > 2
    assert [(rule.positives, rule.negatives) for rule in model.rules] == [
        (data.Y[index == at].sum(), (1 - data.Y[index == at]).sum())
        for at in range(len(model.rules))
    ]
    chances = [rule.probability for rule in model.rules]
    assert chances == sorted(chances, reverse=True)
    assert (model.optimal, model.lower_bound) == (False, 0)


def test_the_order_of_rows_columns_and_values_sparsity_and_threads_change_nothing(heart, learner):
    attributes = [
        DiscreteVariable(var.name, var.values[::-1]) if var.is_discrete else var
        for var in heart.domain.attributes[::-1]
    ]
    fit, expected = quick(learner), str(quick(learner)(heart))
    assert str(fit(heart.transform(Domain(attributes, heart.domain.class_var)))) == expected
    assert str(fit(rebuilt(heart, X=sp.csr_matrix(heart.X)))) == expected
    with threadpool_limits(1):
        assert str(fit(heart[np.random.default_rng(0).permutation(303)])) == expected


def test_weights_are_copies_and_removals(heart, learner):
    weights, fit = np.arange(303) % 4, quick(learner)
    copies = heart[np.repeat(np.arange(303), weights)]
    model, twin = fitted(fit, rebuilt(heart, W=weights.astype(float))), fitted(fit, copies)
    assert (model.rules, model.signs, model.intervals) == (twin.rules, twin.signs, twin.intervals)
    assert model.objective == twin.objective


def test_light_weights_give_the_same_rules_with_exact_counts(heart, learner):
    model, plain = quick(learner)(rebuilt(heart, W=np.full(303, 0.37))), quick(learner)(heart)
    assert printed(model) == printed(plain)
    assert [rule.positives for rule in model.rules] == [
        round(rule.positives * 0.37, 10) for rule in plain.rules
    ]
    assert FRLClassifier.from_json(model.to_json()).rules == model.rules


@pytest.mark.parametrize(
    "columns",
    [
        {},
        {"x": [1, 1]},
        {f"x{at}": [0, 1] for at in range(30)},
        {"x": [np.inf, -np.inf]},
        {"x": [np.nan] * 2},
    ],
    ids=["none", "equal", "thirty", "infinite", "blank"],
)
def test_two_rows_give_the_else_and_a_reason(learner, columns):
    model = fitted(quick(learner), make_table(columns, [0, 1]))
    assert summary(model) == [("otherwise", 0.5, 1, 1)]
    assert "The list has no rules. " in str(model)


def test_a_different_value_in_each_row_gives_no_rule(learner):
    x = np.arange(3000) % 10
    data = make_table({"name": [f"n{at}" for at in range(3000)], "x": x}, x > 6)
    assert columns_of(fitted(quick(learner), data)) == {"x"}


def test_one_value_against_the_rest_and_rows_without_a_class(learner):
    iris = Table("iris")
    with pytest.warns(UserWarning, match="3 rows have no class"):
        model = quick(learner, target="Iris-versicolor")(
            rebuilt(iris, Y=np.where(np.arange(150) < 3, np.nan, iris.Y))
        )
    values, chances = model(iris, model.ValueProbs)
    assert chances.sum(axis=1) == pytest.approx(1)
    assert np.mean((values == 1) == (iris.Y == 1)) > 0.9


def test_it_is_scored_copied_saved_and_exported(heart, learner):
    original = quick(learner, weight=2)
    assert AUC(CrossValidation(k=3)(heart, [original]))[0] > 0.75
    model = original(heart)
    for twin in (
        learner(**original.params),
        copy.deepcopy(original),
        pickle.loads(pickle.dumps(original)),
    ):
        assert twin.params == original.params
    for loaded in (pickle.loads(pickle.dumps(model)), FRLClassifier.from_json(model.to_json())):
        assert (str(loaded), loaded.objective, loaded.name) == (
            str(model),
            model.objective,
            original.name,
        )
        assert np.array_equal(loaded(heart, 1), model(heart, 1))
    assert f'"format": {3 if model.signs else 2}' in model.to_json()


def test_progress_rises_and_an_exception_stops_the_fit(heart, learner):
    shares = []
    quick(learner)(heart, lambda done, *_: shares.append(done))
    assert (shares[0], shares[-1], shares) == (0, 1, sorted(shares))

    def interrupt(done, *_):
        if done > 0:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        quick(learner)(heart, interrupt)
    assert_fits_stop()


def test_a_stopped_search_keeps_a_list_and_says_so(heart, learner, monkeypatch):
    def begin_and_wait(monitor, status, until, begin=Monitor.begin):
        """A short search could end before the callback first hears of it."""
        begin(monitor, status, until)
        while status == "Searching..." and not (monitor.stopped or monitor.cancelled):
            time.sleep(0.005)

    monkeypatch.setattr(Monitor, "begin", begin_and_wait)

    def stop(_, status=""):
        if status == "Searching...":
            raise Stopped

    endless = {"iterations": 10**12} if learner is BayesianFRLLearner else {"max_rules": 30}
    model = learner(**endless)(heart, stop)
    assert '"stopped"' in model.to_json()
    assert sum(rule.positives for rule in model.rules) == 139


def test_as_the_base_of_adaboost_it_says_why_not(heart, learner):
    for base in (learner(), FRLLearner()):
        with pytest.raises(TypeError, match=f"{base.name} .* cannot be the base of AdaBoost"):
            SklAdaBoostLearner(estimator=base)(heart)


def test_bad_arguments_are_named(learner):
    wrong = {
        "max_points": 0,
        "max_rules": -1,
        "max_conditions": 5,
        "min_captured": 0,
        "smoothing": "no",
        "keep": 3,
        "directions": ["age"],
        "groups": 1,
        "max_columns": 0,
        "cuts": [65],
        "follow_up": 1,
        "horizon": -1,
        "censored": 1,
        "expected_rules": 0,
        "iterations": 0,
        "time_limit": np.nan,
        "weight": 0,
        "random_state": -1,
        "miner": "x",
        "target": 1,
    }
    for name in learner().params.keys() - {"preprocessors"}:
        with pytest.raises(ValueError, match=f"^{name} must"):
            learner(**{name: wrong[name]})
