import numpy as np
import pytest
from Orange import evaluation
from Orange.classification import Learner, LogisticRegressionLearner, TreeLearner
from Orange.data import Table

from orangecontrib.frl import ChecklistLearner, CostSensitiveLearner, SoftFRLLearner, cost_sweep
from orangecontrib.frl._candidates import mining
from tests.tables import quick, rebuilt


class Broken(Learner):
    def fit(self, X, Y, W=None):
        raise RuntimeError("out of ink")


@pytest.mark.parametrize("weighted", [False, True])
def test_the_points_equal_a_recount_of_separate_fits_on_the_same_splits(heart, weighted):
    data = rebuilt(heart, W=1.0 + np.arange(303) % 3) if weighted else heart
    learners = [
        quick(rule_cost="auto"),
        TreeLearner(),
        LogisticRegressionLearner(solver="liblinear"),
    ]
    learners.append(ChecklistLearner(smoothing=False))
    sampling = evaluation.CrossValidation(k=3)
    sweep = cost_sweep(data, learners, [1, 4.5], "0", sampling)
    pairs = [(learner, weight) for learner in learners for weight in (1, 4.5)]
    alone = sampling(data, [CostSensitiveLearner(*pair, "0") for pair in pairs])
    assert np.array_equal(sweep.results.predicted, alone.predicted)
    assert np.array_equal(sweep.results.row_indices, alone.row_indices)
    assert not sampling.store_data
    weights = data.W[alone.row_indices] if weighted else np.ones(303)
    for point, (learner, weight), said in zip(sweep.points, pairs, alone.predicted, strict=True):
        (tp, fn), (fp, tn) = [
            [weights[(alone.actual == y) & (said == s)].sum() for s in (0, 1)] for y in (0, 1)
        ]
        assert (point["Learner"].value, point["Weight"]) == (learner.name, weight)
        expected = [tp / (tp + fn), fp / (fp + tn), (weight * fn + fp) / weights.sum()]
        assert [point["TPR"], point["FPR"], point["Loss"]] == pytest.approx(expected)


def test_each_split_is_mined_once_and_never_from_its_test_rows(heart, monkeypatch):
    seen, mine = [], mining.mine

    def spy(settings, training, *rest, **more):
        seen.append(set(training.data.ids))
        return mine(settings, training, *rest, **more)

    monkeypatch.setattr(mining, "mine", spy)
    results = cost_sweep(heart, [quick(SoftFRLLearner, rule_cost="auto")], [1, 3, 5]).results
    held_out = [set(heart.ids[results.row_indices[fold]]) for fold in results.folds]
    assert [len(rows) for rows in held_out] == [61] * 5
    assert seen == [set(heart.ids) - rows for rows in held_out]


def test_sizes_are_rules_or_leaves(heart):
    learners = [quick(weight=3), TreeLearner(), LogisticRegressionLearner(solver="liblinear")]
    sweep = cost_sweep(heart, learners, [3], sampling=evaluation.TestOnTrainingData())
    expected = [len(learners[0](heart).rules) - 1, learners[1](heart).leaf_count(), np.nan]
    np.testing.assert_equal(sweep.points.get_column("Size"), expected)


def test_a_failing_learner_is_named_and_the_others_finish(heart):
    with pytest.warns(UserWarning, match="broken failed: out of ink"):
        sweep = cost_sweep(heart, [TreeLearner(), Broken(), TreeLearner()], [1])
    assert sweep.failures == {"broken": "out of ink"}
    assert sweep.results.learner_names == ["tree (1) (w = 1)", "tree (2) (w = 1)"]
    assert len(sweep.points) == len(evaluation.CA(sweep.results)) == 2
    with pytest.warns(UserWarning, match="broken failed"):
        assert len(cost_sweep(heart, [Broken()], [1]).points) == 0


def test_rows_with_no_class_are_left_out(heart):
    data = rebuilt(heart, Y=np.where(np.arange(303) < 3, np.nan, heart.Y))
    with pytest.warns(UserWarning, match="3 rows have no class"):
        sweep = cost_sweep(data, [TreeLearner()])
    assert (len(sweep.results.data), len(sweep.points)) == (300, 10)


def test_a_class_value_with_one_row_does_not_stop_the_sweep():
    with pytest.warns(UserWarning, match="not stratified"):
        sweep = cost_sweep(Table("iris")[49:], [TreeLearner()], [1], "Iris-virginica")
    assert sweep.points[0]["TPR"] > 0.7


def test_the_callback_sees_progress_and_can_stop_a_fit(heart):
    seen = []
    cost_sweep(heart, [quick()], [1, 2], callback=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def stop(_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        cost_sweep(heart, [quick(effort=None)], callback=stop)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"learners": []}, "learners is empty"),
        ({"learners": ["tree"]}, "Orange learner"),
        ({"weights": []}, "weights is empty"),
        ({"weights": [1, 0]}, "weights must be a number above 0"),
        ({"sampling": evaluation.TestOnTestData()}, "sampling must"),
        ({"target": "ill"}, "'0', '1'"),
    ],
)
def test_bad_arguments_are_named(heart, arguments, message):
    with pytest.raises(ValueError, match=message):
        cost_sweep(heart, **{"learners": [TreeLearner()], **arguments})
