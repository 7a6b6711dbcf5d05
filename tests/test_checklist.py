import pickle
from itertools import pairwise

import numpy as np
import pytest

from orangecontrib.frl import ChecklistLearner, FRLClassifier, cost_sweep
from orangecontrib.frl._classifier import given_model, list_of
from orangecontrib.frl._fitting.given import GivenList
from orangecontrib.frl._lists.rules import Fit
from orangecontrib.frl.core import tuning
from tests.reference import covered, plain_rows
from tests.tables import make_table, noise_table

SCORE = {
    "age >= 65": 1,
    "chest pain = asymptomatic": 2,
    "120 <= max HR < 150": 1,
    "max HR < 120": 2,
}


@pytest.fixture(scope="module")
def model(heart):
    return ChecklistLearner()(heart)


def written(model):
    return {str(sign.condition): sign.points for sign in model.signs}


def columns(model):
    return {sign.condition.variable for sign in model.signs}


def additive_table(seed, rows, effects):
    random = np.random.default_rng(seed)
    cells = random.normal(size=(len(effects), rows)).round(2)
    positive = effects @ cells + random.logistic(size=rows) > 0
    return make_table({f"x{at}": column for at, column in enumerate(cells)}, positive)


def test_a_row_gets_the_level_of_its_points_and_the_levels_fall(heart, model):
    rows, points = plain_rows(heart), np.zeros(len(heart), int)
    for sign in model.signs:
        points[list(covered((sign.condition,), rows))] += sign.points
    assert (model.points(heart) == points).all()
    cuts = [int(str(rule).removeprefix("points ≥ ")) for rule in model.rules[:-1]]
    assert (model.rule_index(heart) == (points[:, None] < cuts).sum(axis=1)).all()
    assert len(cuts) > 3
    for upper, lower in pairwise(model.rules):
        assert upper.proportion > lower.proportion and upper.probability > lower.probability


def test_it_is_saved_and_its_print_reads_back(heart, model):
    for again in (
        FRLClassifier.from_json(model.to_json()),
        pickle.loads(pickle.dumps(model)),
        FRLClassifier.from_rules(str(model), heart),
        FRLClassifier.from_rules(model.rules, heart),
        FRLClassifier.from_signs(model.signs, heart, rules=model.rules),
    ):
        assert again.signs == model.signs
        assert (again.rule_index(heart) == model.rule_index(heart)).all()


@pytest.mark.parametrize(("points", "rules", "fewest"), [(1, 6, 5), (5, 2, 60), (20, 9, 25)])
def test_the_limits_hold(heart, points, rules, fewest):
    model = ChecklistLearner(max_points=points, max_rules=rules, min_captured=fewest)(heart)
    assert 0 < sum(sign.points for sign in model.signs) <= points
    assert 0 < len(model.rules) - 1 <= rules
    assert min(rule.positives + rule.negatives for rule in model.rules[:-1]) >= fewest


def test_no_levels_allowed_means_no_signs(heart):
    model = ChecklistLearner(max_rules=0)(heart)
    assert (model.signs, len(model.rules)) == ((), 1)
    assert "raise max_rules" in str(model)


@pytest.mark.filterwarnings("ignore:.*gives the class away")
@pytest.mark.parametrize("edge", [20, 67])
def test_a_sharp_class_gets_one_sign_even_if_nearly_all_have_it(edge):
    age = np.repeat(np.arange(18, 91), 4)
    other = np.random.default_rng(0).normal(size=len(age))
    model = ChecklistLearner(target="yes")(make_table({"age": age, "other": other}, age >= edge))
    assert written(model) == {f"age ≥ {edge}": 1}


@pytest.mark.parametrize("seed", range(4))
def test_noise_gives_no_signs_and_the_reason(seed):
    model = ChecklistLearner()(noise_table(seed, 400, 100))
    assert not model.signs and "better than chance" in str(model)


def test_a_small_group_that_is_always_positive_is_at_the_top():
    random = np.random.default_rng(0)
    income, flag = random.integers(20, 120, 6000), np.arange(6000) < 40
    positive = flag | (random.random(6000) < np.where(income < 40, 0.2, 0.06))
    data = make_table({"income": income, "bankrupt": np.where(flag, "yes", "no")}, positive)
    model = ChecklistLearner()(data)
    assert (model.rule_index(data) == 0).tolist() == flag.tolist()


@pytest.mark.parametrize("seed", range(3))
def test_each_column_of_a_sum_scores_in_its_own_direction(seed):
    model = ChecklistLearner()(additive_table(seed, 1500, np.array([1.5, -1, 0.7])))
    assert columns(model) == {"x0", "x1", "x2"}
    assert all(("<" in text) == text.startswith("x1") for text in written(model))


def test_a_risk_at_both_ends_scores_at_both_ends():
    random = np.random.default_rng(0)
    pulse = random.integers(30, 150, 2000)
    positive = random.random(2000) < np.where((pulse < 50) | (pulse >= 120), 0.7, 0.1)
    model = ChecklistLearner()(make_table({"pulse": pulse}, positive))
    low, middle, high = model.points(make_table({"pulse": [40, 80, 140]}, [0, 0, 1]))
    assert middle == 0 < min(low, high)


def test_kept_signs_stay_and_directions_hold(heart):
    keep = ["fasting blood sugar > 120 = 1: 3", "age >= 60"]
    with pytest.warns(UserWarning, match="No rule uses 'ST by exercise'"):
        model = ChecklistLearner(keep=keep, directions={"ST by exercise": "lower"})(heart)
    points = {sign.condition.variable: sign.points for sign in model.signs}
    assert points["fasting blood sugar > 120"] == 3 and "age ≥ 60" in written(model)
    assert not any(text.startswith("ST by exercise ≥") for text in written(model))
    assert len(model.signs) > 3 and sum(written(model).values()) <= 12
    with pytest.raises(ValueError, match="keep has 4 points, and max_points allows 3"):
        ChecklistLearner(keep=keep, max_points=3)(heart)


def test_alternatives_start_with_its_own_and_differ_in_their_columns(heart, model):
    found = ChecklistLearner().alternatives(heart, 3)
    assert found[0].signs == model.signs
    assert len({frozenset(columns(one)) for one in found}) == 3


def test_signs_from_a_sample_get_levels_that_fall_on_all_rows(monkeypatch):
    monkeypatch.setattr(tuning, "SAMPLE_OF_A_CLASS", 300)
    data = additive_table(0, 8000, np.array([1.0, 1, 1]))
    model = ChecklistLearner()(data)
    assert columns(model) == {"x0", "x1", "x2"}
    assert sum(rule.positives + rule.negatives for rule in model.rules) == 8000
    assert all(upper.proportion > lower.proportion for upper, lower in pairwise(model.rules))


def test_a_sweep_takes_it(heart):
    points = cost_sweep(heart, [ChecklistLearner(max_points=5)], weights=[1, 9]).points
    assert points[0]["TPR"] < points[1]["TPR"]


def test_a_published_score_is_counted_as_typed(heart):
    model = FRLClassifier.from_signs(SCORE, heart, rules=["points >= 2", "points > 3"])
    age, pain, pulse = map(heart.get_column, ["age", "chest pain", "max HR"])
    is_silent = pain == heart.domain["chest pain"].values.index("asymptomatic")
    points = 2 * is_silent + (age >= 65) + (pulse < 150) + (pulse < 120)
    assert (model.points(heart) == points).all()
    assert list(map(str, model.rules)) == ["points ≥ 4", "points ≥ 2", "otherwise"]
    assert model.rules[0].positives == heart.Y[points >= 4].sum()
    assert [sign.points for sign in model.signs] == list(SCORE.values())


def test_signs_that_point_the_wrong_way_keep_their_place_and_get_no_levels(heart):
    model = FRLClassifier.from_signs({"chest pain != asymptomatic": 1}, heart)
    assert len(model.rules) == len(model.signs) == 1
    assert "More points do not go with more positives" in str(model)
    assert FRLClassifier.from_json(model.to_json()).signs == model.signs


def test_suggestions_add_or_replace_one_sign_each_on_another_column(heart):
    model = FRLClassifier.from_signs(SCORE, heart)
    added, replaced = (
        model.suggestions(heart, 4, count=3),
        model.suggestions(heart, 0, replace=True),
    )
    assert all(one.signs[:4] == model.signs for one in added)
    assert len({one.signs[4].condition.variable for one in added}) == 3
    assert all(one.signs[1:] == model.signs[1:] for one in replaced)
    assert max(added[0].objective, replaced[0].objective) < model.objective
    with pytest.raises(ValueError, match="up to 100 points"):
        FRLClassifier.from_signs({"age >= 60": 101}, heart).suggestions(heart, 1)


@pytest.mark.parametrize(
    ("signs", "rules", "message"),
    [
        ({}, None, "empty"),
        (3, None, "Signs must be like"),
        ({"age >= 75": 0}, None, "points of 'age ≥ 75' must be a multiple of a half"),
        ({"age >= 75": 600, "age >= 60": 600}, None, "1,200 points in all"),
        ({"agee >= 75": 1}, None, "The nearest is 'age'"),
        ({"age >= 75": 1}, ["points >= 1 and age >= 3"], "tests only the sum"),
        ({"age >= 75": 1}, ["age >= 3: 1"], "no further signs"),
        (["IF age >= 75 THEN 2"], None, "points follow a colon"),
        ({"age >= 75": 1}, 4, "rules must be like"),
    ],
)
def test_bad_signs_and_levels_are_named(heart, signs, rules, message):
    with pytest.raises(ValueError, match=message):
        FRLClassifier.from_signs(signs, heart, rules=rules)


@pytest.mark.parametrize("arguments", [{"max_points": 0}, {"max_points": 2.5}, {"keep": [3]}])
def test_bad_arguments_are_named(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        ChecklistLearner(**arguments)


def test_a_checklist_with_no_signs_is_offered_signs(heart):
    found = ChecklistLearner(max_rules=0)(heart).suggestions(heart, 0, count=3)
    assert [len(one.signs) for one in found] == [1, 1, 1]


def test_an_edited_checklist_keeps_the_intervals_of_a_learned_one(heart, model):
    own = list_of(model)
    fit = Fit("edited", shrinkage=own.fit.shrinkage)
    edited = given_model(GivenList(own.form, own.antecedents), heart, None, "balanced", fit)
    assert np.allclose(edited.intervals, model.intervals)
