import pickle

import numpy as np
import pytest
from Orange import classification, modelling
from Orange.data import Table
from Orange.ensembles import SklAdaBoostClassificationLearner

from orangecontrib.frl import CostSensitiveLearner, FRLClassifier
from orangecontrib.frl._cost_sensitive import prepare, route_for
from tests.tables import quick, rebuilt, summary
from tests.test_classifier import reversed_values

pytestmark = pytest.mark.filterwarnings("ignore:On so few rows", "ignore:So few rows as")


ROUTES = [
    (classification.TreeLearner(), "threshold"),
    (modelling.TreeLearner(), "threshold"),
    (classification.RandomForestLearner(random_state=0), "threshold"),
    (modelling.RandomForestLearner(random_state=0), "threshold"),
    (SklAdaBoostClassificationLearner(random_state=0), "weights"),
    (modelling.SklAdaBoostLearner(random_state=0), "weights"),
    (classification.LogisticRegressionLearner(max_iter=2000), "weights"),
    (classification.SklTreeLearner(max_leaf_nodes=8), "weights"),
    (classification.NaiveBayesLearner(), "threshold"),
    (classification.KNNLearner(), "threshold"),
    (classification.CN2Learner(), "threshold"),
]


@pytest.mark.parametrize(("learner", "route"), ROUTES, ids=lambda x: getattr(x, "name", x))
def test_the_weight_moves_the_decisions(heart, learner, route):
    train, test = heart[:200], heart[200:]
    shares = [CostSensitiveLearner(learner, weight)(train)(test).mean() for weight in (0.04, 1, 25)]
    assert route_for(learner) == route
    assert shares[0] <= shares[1] < shares[2]
    # A tree grown in full has few mixed leaves for w to move.
    assert learner.name == "tree" or shares[2] - shares[0] > 0.2


@pytest.mark.parametrize(
    "learner",
    [
        modelling.SklAdaBoostLearner(estimator=modelling.SklTreeLearner()),
        classification.KNNLearner(1),
    ],
)
def test_a_model_that_the_weight_cannot_move_says_so(heart, learner):
    with pytest.warns(UserWarning, match="little effect"):
        CostSensitiveLearner(learner, 9)(heart)
    assert not CostSensitiveLearner(classification.KNNLearner(), 9)(heart).notices


def test_the_threshold_route_decides_at_tau():
    iris, learner = Table("iris"), classification.NaiveBayesLearner()
    model = CostSensitiveLearner(learner, 9, "Iris-versicolor")(iris)
    values, probabilities = model(iris, model.ValueProbs)
    assert np.array_equal(probabilities, learner(iris)(iris, model.Probs))
    assert np.array_equal(values == 1, probabilities[:, 1] > 0.1)
    assert np.array_equal(values[:50] != 1, values[:50] == 0)


def test_the_weights_route_equals_copying_the_positives(heart):
    learner = classification.SklTreeLearner(max_depth=2, min_samples_leaf=1, random_state=0)
    data = classification.SklTreeLearner().preprocess(heart)
    data = rebuilt(data, W=1.0 + np.arange(303) % 2)
    before = data.W.copy()
    copies = data[np.repeat(np.arange(303), (data.W * (1 + 2 * data.Y)).astype(int))]
    expected = learner(rebuilt(copies, W=None))(data, 1)
    assert CostSensitiveLearner(learner, 3)(data)(data, 1) == pytest.approx(expected)
    assert np.array_equal(data.W, before)


@pytest.mark.filterwarnings("ignore:Maximum number of iteration")
def test_the_weights_route_with_many_classes_and_with_preprocessors(heart):
    iris, boosted = Table("iris"), modelling.SklAdaBoostLearner(random_state=0)
    assert (
        np.mean(CostSensitiveLearner(boosted, 19, "Iris-versicolor")(iris)(iris)[50:100] == 1) > 0.9
    )
    learner = modelling.SGDLearner(random_state=0)  # it normalizes, which fails on weighted tables
    shares = [CostSensitiveLearner(learner, weight)(heart)(heart).mean() for weight in (1, 9)]
    assert shares[0] < shares[1]


def test_our_learners_are_given_the_cost_and_are_not_changed(heart):
    learner = quick(weight=1)
    model = CostSensitiveLearner(CostSensitiveLearner(learner, 2), 5, "0")(heart)
    assert isinstance(model, FRLClassifier)
    assert summary(model) == summary(quick(weight=5, target="0")(heart))
    assert (learner.weight, learner.target) == (1, None)


@pytest.mark.parametrize("learner", [classification.NaiveBayesLearner, classification.TreeLearner])
def test_the_model_predicts_any_table_and_pickles_without_rows(heart, learner):
    model = CostSensitiveLearner(learner())(heart)
    model.instances = heart
    assert model.weight == 164 / 139
    assert np.array_equal(model(reversed_values(heart)), 1 - model(heart))
    assert np.array_equal(model(heart.X), model(heart))
    assert model(heart[:0]).shape == (0,)
    assert np.array_equal(pickle.loads(pickle.dumps(model))(heart), model(heart))
    assert heart.X[0].tobytes() not in pickle.dumps(model)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="base_learner must be an Orange learner"):
        CostSensitiveLearner(classification.TreeLearner)
    with pytest.raises(ValueError, match="weight must"):
        CostSensitiveLearner(classification.TreeLearner(), 0)


@pytest.mark.parametrize(
    "learner",
    [quick(), classification.NaiveBayesLearner(), classification.SklTreeLearner(max_depth=2)],
    ids=["own", "threshold", "weights"],
)
def test_one_preparation_serves_every_weight(heart, learner):
    fit = prepare(learner, heart, "0", lambda *_: None)
    for weight in (0.3, 4):
        expected = CostSensitiveLearner(learner, weight, "0")(heart)
        assert (fit(weight)(heart) == expected(heart)).all()
    assert (fit(0.3)(heart) != fit(4)(heart)).any()
