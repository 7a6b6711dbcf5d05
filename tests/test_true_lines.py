"""Where the truth is known, a list says that and nothing else."""

import re

import numpy as np
import pytest

from benchmarks import truths
from orangecontrib.frl import ChecklistLearner, RiskListLearner
from orangecontrib.frl.estimators import as_table
from tests.tables import columns_of, fitted, make_table, rebuilt

pytestmark = pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])


def lines(model):
    return [str(sign.condition) for sign in model.signs] or list(map(str, model.rules[:-1]))


def usually(learner, truth, rows, holds):
    """A test at 5% fails on some tables, so most of several must pass."""
    models = [fitted(learner(), truths.simulated(truth, rows, seed)[0]) for seed in range(5)]
    return sum(map(holds, models)) >= 4


def test_one_step_gives_one_rule(learner):
    assert usually(
        learner,
        truths.one_step,
        1000,
        lambda one: lines(one) in (["age ≥ 70"], ["age ≥ 69"], ["age ≥ 71"]),
    )


def test_the_one_risky_code_is_named(learner):
    assert usually(learner, truths.special_code, 1500, lambda one: lines(one) == ["months = 998"])


def test_ten_shops_of_one_risk_are_one_rule(learner):
    assert usually(
        learner,
        truths.set_of_values,
        3000,
        lambda one: [text.count(",") for text in lines(one)] == [9],
    )


def test_two_trends_are_graded_and_noise_stays_out(learner):
    assert usually(
        learner,
        truths.trends,
        1000,
        lambda one: len(one.rules) > 4 and columns_of(one) == {"a", "b"},
    )


def test_two_columns_that_matter_only_together_are_found_by_rules_and_not_faked_by_signs(learner):
    expected = {"a category", "b"} if learner is RiskListLearner else set()
    assert usually(learner, truths.only_together, 600, lambda one: columns_of(one) == expected)


def test_a_kept_line_needs_no_support(learner):
    data = truths.simulated(truths.one_step, 1000, 0)[0]
    assert "noise 0 a ≥ 60" in lines(fitted(learner(keep=["noise 0 a >= 60"]), data))


@pytest.mark.parametrize("form", ["survey", "heavy positives", "copied positives"])
def test_a_few_people_with_heavy_weights_are_never_made_certain(learner, form):
    random = np.random.default_rng(0)
    rows = 26 if form == "survey" else 200
    positive = random.random(rows) < 0.5 if form == "survey" else np.arange(rows) < 3
    data = make_table({f"q{at}": random.integers(1, 6, rows) for at in range(7)}, positive)
    if form == "copied positives":
        data = data[np.repeat(np.arange(rows), np.where(positive, 100, 1))]
    else:
        weights = (
            random.integers(1000, 3000, rows) if form == "survey" else np.where(positive, 100, 1)
        )
        data = rebuilt(data, W=weights * 1.0)
    assert fitted(learner(), data).rules[0].probability < 0.9


@pytest.mark.filterwarnings("ignore:There were too many conditions")
def test_among_very_many_columns_the_two_real_ones_are_found_and_a_kept_one_stays(learner):
    random = np.random.default_rng(0)
    X = random.normal(size=(200, 2500))
    data = as_table(X, X[:, 7] + X[:, 2400] + random.normal(0, 0.5, 200) > 0)
    for keep, expected in (((), {"x7", "x2400"}), (["x1999"], {"x7", "x2400", "x1999"})):
        model = learner(keep=keep, max_columns=len(expected))(data)
        assert set(re.findall(r"x\d+", str(model))) == expected
