import datetime
import json

import numpy as np
import pytest

from orangecontrib.frl import AntecedentMiner, ChecklistLearner, FRLClassifier, RiskListLearner
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl.estimators import ChecklistClassifier
from tests.tables import columns_of, make_table, mixed_table, notices

both = pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])


def cuts_of(model, name):
    own = (one for one in list_of(model).conditions if one.variable == name)
    return {cut for one in own for cut in (one.low, one.high, one.number)} - {None}


@both
def test_a_cap_takes_the_columns_that_tell_most_together(learner):
    random = np.random.default_rng(0)
    a, b, c = random.normal(size=(3, 2000))
    columns = {"a": a, "twin of a": a + random.normal(0, 0.3, 2000), "b": b, "c": c}
    data = make_table(columns, random.logistic(size=2000) < 2 * a + 1.2 * b + 0.6 * c)
    assert [columns_of(learner(max_columns=cap)(data)) for cap in (1, 2)] == [{"a"}, {"a", "b"}]
    assert columns_of(learner(max_columns=2, keep=["c >= 0"])(data)) == {"a", "c"}


@both
def test_a_kept_column_is_used_even_if_it_tells_little(learner, heart):
    weak = ["fasting blood sugar > 120", "rest SBP"]
    assert not columns_of(learner(max_columns=3)(heart)) & set(weak)
    columns = columns_of(learner(max_columns=3, keep=weak)(heart))
    assert set(weak) < columns
    assert len(columns) == 3


@both
def test_alternatives_and_a_saved_models_suggestions_obey_the_cap_and_the_cuts(learner, heart):
    learner = learner(max_columns=3, cuts={"ST by exercise": [1, 2], "max HR": 150})
    first, *others = learner.alternatives(heart, 3)
    saved = FRLClassifier.from_json(first.to_json())
    changed = saved.suggestions(heart, 1) + saved.suggestions(heart, 0, replace=True)
    assert len(others) > 0 < len(changed)
    for model in (first, *others, *changed):
        assert len(columns_of(model)) <= 3
        assert cuts_of(model, "ST by exercise") <= {1, 2}
        assert cuts_of(model, "max HR") <= {150}


@both
@pytest.mark.filterwarnings("ignore:A rule is tied to the calendar")
def test_a_column_is_cut_only_where_it_is_told_and_where_that_helps(learner):
    cuts = {"size": [30, 59.5], "day": ["2022-01-01", datetime.date(2020, 6, 1)]}
    model = learner(cuts=cuts, target="yes")(mixed_table(rows=3000))
    assert cuts_of(model, "size") == {59.5}
    assert cuts_of(model, "day") == {1640995200}


def test_a_miners_antecedents_obey_the_cuts(heart):
    model = RiskListLearner(miner=AntecedentMiner(), cuts={"ST by exercise": [1.23]})(heart)
    assert not cuts_of(model, "ST by exercise")


def test_a_cut_outside_the_data_gets_a_notice(heart):
    text = notices(ChecklistLearner(cuts={"cholesterol": [6.2, 240]}), heart)
    assert "cut 6.2 lies outside the values of 'cholesterol'" in text
    assert "240" not in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cuts": {"agee": [65]}}, "'agee'.*The nearest is 'age'"),
        ({"cuts": {"thal": [1]}}, "'thal', which is categorical"),
        ({"cuts": {"age": []}}, "for 'age'"),
        ({"cuts": {"age": [np.nan]}}, "'age' needs a number"),
        ({"cuts": [65]}, "cuts must be like"),
        ({"max_columns": 0}, "max_columns must be a whole number"),
        ({"max_columns": 1, "keep": ["age > 60 or gender = male"]}, "2 columns.*'age', 'gender'"),
    ],
)
def test_a_bad_cap_or_cut_is_named(heart, arguments, message):
    with pytest.raises(ValueError, match=message):
        ChecklistLearner(**arguments)(heart)


def test_an_estimator_takes_both(heart):
    estimator = ChecklistClassifier(max_columns=2, cuts={"x0": [55]}).fit(
        heart.X[:, [0, 7, 9]], heart.Y
    )
    assert len(columns_of(estimator.model_)) == 2
    assert cuts_of(estimator.model_, "x0") <= {55}


def test_only_a_model_that_needs_it_is_saved_in_the_newest_format(heart):
    models = (ChecklistLearner(**one)(heart) for one in ({}, {"max_columns": 2}))
    assert [json.loads(one.to_json())["format"] for one in models] == [3, 4]
