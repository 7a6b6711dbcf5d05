import pickle
from itertools import pairwise

import numpy as np
import pytest
from Orange.data import DiscreteVariable, Domain, Table
from scipy.stats import fisher_exact
from sklearn.metrics import roc_auc_score

from benchmarks.quirky_tables import wide
from orangecontrib.frl import AntecedentMiner, FRLClassifier, RiskListLearner
from orangecontrib.frl.core import tuning
from tests.reference import covered, plain_rows
from tests.tables import (
    columns_of,
    fitted,
    make_table,
    mixed_table,
    noise_table,
    printed,
    quick,
    rebuilt,
    states_table,
)


@pytest.fixture(scope="module")
def model(heart):
    return RiskListLearner()(heart)


def held_out_auc(model, data):
    return roc_auc_score(data.Y, model(data, model.Probs)[:, 1])


def test_the_real_proportions_fall_and_the_probabilities_are_shrunken(model):
    proportions = [rule.proportion for rule in model.rules]
    assert (np.diff(proportions) < 0).all()
    assert len(model.rules) <= 7
    assert all(0 < len(rule.conditions) <= 3 for rule in model.rules[:-1])
    assert 139 / 303 < model.rules[0].probability < proportions[0]
    assert 139 / 303 > model.rules[-1].probability > proportions[-1]


@pytest.mark.parametrize("seed", range(3))
def test_no_condition_is_needless(seed):
    data = mixed_table(seed, 400, 0.1)
    rows, left = plain_rows(data), frozenset(range(400))
    for rule in fitted(RiskListLearner(max_conditions=4), data).rules[:-1]:
        captured = left & covered(rule.conditions, rows)
        for dropped in rule.conditions:
            assert left & covered(set(rule.conditions) - {dropped}, rows) != captured
        left -= captured


@pytest.mark.parametrize(("edge", "text"), [(67, "age ≥ 67"), (23, "age ≥ 23")])
def test_a_sharp_class_gets_its_one_rule(edge, text):
    age = np.repeat(np.arange(18, 91), 4)
    assert printed(fitted(RiskListLearner(), make_table({"age": age}, age >= edge))) == [text]


def test_the_top_one_percent_is_captured_exactly():
    amount = 3 * np.arange(1, 1001)
    model = fitted(RiskListLearner(), make_table({"amount": amount}, amount > 2970))
    assert [(rule.positives, rule.negatives) for rule in model.rules] == [(10, 0), (0, 990)]


def test_either_of_two_causes_gives_two_pure_rules():
    a, b, c = np.random.default_rng(0).integers(0, 100, (3, 600))
    model = RiskListLearner()(make_table({"a": a, "b": b, "c": c}, (a >= 80) | (b < 7)))
    assert printed(model) == ["a ≥ 80", "b < 7"]


def test_special_codes_are_set_apart():
    random = np.random.default_rng(0)
    score = np.where(
        random.random(3000) < 0.06, random.choice([-9, -8], 3000), random.integers(300, 850, 3000)
    )
    risk = np.select([score == -9, score == -8, score < 400], [0.9, 0.02, 0.45], 0.03)
    model = RiskListLearner()(make_table({"score": score}, random.random(3000) < risk))
    assert printed(model)[:2] == ["score = -9", "0 ≤ score < 400"]


def test_states_that_share_one_risk_stand_in_one_rule():
    data = states_table()
    assert ((RiskListLearner()(data).rule_index(data) == 0) == (data.X[:, 0] < 15)).all()


@pytest.mark.parametrize(
    ("seed", "rows", "positives"), [(0, 2000, 20), (1, 200, 100), (2, 500, 50)]
)
@pytest.mark.parametrize("smoothing", [True, False])
def test_noise_gives_no_rules_or_a_caution(seed, rows, positives, smoothing):
    assert "better than chance" in str(
        fitted(RiskListLearner(smoothing=smoothing), noise_table(seed, rows, positives))
    )


def test_of_a_wide_table_only_the_supported_column_is_used_and_noise_is_doubted():
    random = np.random.default_rng(0)
    columns = {f"x{at}": random.normal(size=80).round(2) for at in range(400)}
    model = fitted(quick(RiskListLearner), make_table(columns, columns["x321"] > 0))
    assert columns_of(model) == {"x321"}
    assert "better than chance" in str(
        fitted(quick(RiskListLearner), make_table(columns, np.arange(80) < 40))
    )


def test_noise_columns_do_not_ride_along_in_a_wide_table():
    noise, gaps = [], []
    for seed in range(3):
        data = wide(seed, rows=1000)
        model, alone = (
            fitted(RiskListLearner(), part) for part in (data[:200], data[:200, ["g0", "g1", "y"]])
        )
        noise.append(len(columns_of(model) - {"g0", "g1"}))
        gaps.append(held_out_auc(alone, data[200:]) - held_out_auc(model, data[200:]))
    assert np.mean(noise) <= 1
    assert np.mean(gaps) < 0.02


def test_where_many_columns_of_a_wide_table_matter_many_are_used():
    model = fitted(RiskListLearner(), wide(0, rows=600, columns=300, real=10))
    assert len(columns_of(model) & {f"g{at}" for at in range(10)}) >= 6


def clients(form):
    """Of 6,000, the first 40 always default, and those with a low income often."""
    random, rare = np.random.default_rng(1), np.arange(6000) < 40
    income, age = random.integers(15, 125, (2, 6000))
    flag = {
        "category": np.where(rare, "yes", "no"),
        "number": rare * 1,
        "tail": random.integers(100, size=6000) + 100 * rare,
        "gap": np.where(rare, np.nan, random.integers(100, size=6000)),
    }[form]
    positive = rare | (random.random(6000) < np.where(income < 40, 0.2, 0.07))
    return make_table({"flag": flag, "income": income, "age": age}, positive)


@pytest.mark.parametrize("form", ["category", "number", "tail", "gap"])
def test_a_small_sure_group_comes_first_and_no_rule_says_nothing(form):
    model = RiskListLearner()(clients(form))
    assert (model.rules[0].positives, model.rules[0].negatives) == (40, 0)
    assert printed(model)[1] == "income < 40"
    for pair in pairwise(model.rules):
        assert fisher_exact([[rule.positives, rule.negatives] for rule in pair]).pvalue < 0.05


def test_a_small_sure_group_is_the_first_suggestion():
    data = clients("category")
    best = FRLClassifier.from_rules("income < 40", data).suggestions(data, 0)[0]
    assert printed(best) == ["flag = yes", "income < 40"]


def test_many_risky_towns_make_a_long_set_that_smoothing_does_not_spoil():
    data = states_table(rows=12_000, states=92, risky=31)
    smoothed, plain = (RiskListLearner(smoothing=one)(data[:4000]) for one in (True, False))
    assert held_out_auc(smoothed, data[4000:]) > held_out_auc(plain, data[4000:]) - 0.01
    longest = max(
        (one for rule in smoothed.rules for one in rule.conditions), key=lambda one: len(one.values)
    )
    assert len(longest.values) > 20
    assert " more}" in str(smoothed)
    assert all(f"'{value}'" in smoothed.to_sql() for value in longest.values)


@pytest.mark.parametrize(("name", "new"), [("chest pain", "zzz"), ("thal", "A")])
def test_a_renamed_value_changes_no_rule(heart, model, name, new):
    attributes = [
        DiscreteVariable(name, (var.values[0], new, *var.values[2:])) if var.name == name else var
        for var in heart.domain.attributes
    ]
    renamed = rebuilt(heart, domain=Domain(attributes, heart.domain.class_var))
    assert np.array_equal(RiskListLearner()(renamed).rule_index(renamed), model.rule_index(heart))


def test_the_limits_hold(heart):
    model = RiskListLearner(max_rules=4, max_conditions=1, min_captured=40)(heart)
    assert 1 < len(model.rules) <= 5
    assert all(
        len(rule.conditions) == 1 and rule.positives + rule.negatives >= 40
        for rule in model.rules[:-1]
    )


def test_with_a_miner_only_its_antecedents_are_used(heart):
    miner = AntecedentMiner(cuts=2, min_support=0.3, max_length=3)
    model = quick(RiskListLearner, miner=miner, max_conditions=2)(heart)
    assert len(model.rules) == 4
    assert set(printed(model)) <= {str(one) for one in miner(heart) if len(one.conditions) <= 2}


def test_a_sample_of_a_large_table_leads_to_a_list_that_falls_on_all_rows(monkeypatch):
    data, learner = mixed_table(rows=8000), RiskListLearner(smoothing=False)
    whole = fitted(learner, data)
    monkeypatch.setattr(tuning, "SAMPLE_OF_A_CLASS", 300)
    model = fitted(learner, data)
    assert sum(rule.positives + rule.negatives for rule in model.rules) == 8000
    assert (np.diff([rule.proportion for rule in model.rules]) <= 0).all()
    assert model.objective < 1.05 * whole.objective
    assert (
        fitted(learner, data[np.random.default_rng(0).permutation(8000)]).to_json()
        == model.to_json()
    )


class TestKeep:
    def test_the_rules_stay_in_their_order_and_others_are_learned_around_them(self, heart):
        keep = ["major vessels colored > 1", "age >= 61 and gender = male"]
        model = RiskListLearner(keep=keep)(heart)
        texts = printed(model)
        assert texts.index("major vessels colored > 1") < texts.index("age ≥ 61 AND gender = male")
        assert model.objective < FRLClassifier.from_rules(keep, heart).objective - 0.1

    def test_rules_that_cannot_fall_stay_and_are_reported(self, heart):
        with pytest.warns(UserWarning, match="rises"):
            model = RiskListLearner(keep=["gender = female", "age >= 60"], max_rules=2)(heart)
        assert printed(model) == ["gender = female", "age ≥ 60"]
        assert model.rules[0].probability == model.rules[1].probability

    def test_they_stay_in_noise_too(self):
        assert printed(fitted(RiskListLearner(keep="v1 < 50"), noise_table()))[-1:] == ["v1 < 50"]

    def test_too_many_or_wrong_ones_are_refused(self, heart):
        with pytest.raises(ValueError, match=r"keep has 2 rules.*max_rules"):
            RiskListLearner(keep=["age > 1", "age > 2"], max_rules=1)(heart)
        with pytest.raises(ValueError, match=r"'agee'.*'age'"):
            RiskListLearner(keep=["agee > 1"])(heart)


class TestDirections:
    @pytest.mark.parametrize("seed", range(6))
    def test_raising_the_column_never_lowers_a_probability(self, seed):
        random = np.random.default_rng(seed)
        x, z = random.normal(size=(2, 400)).round(1)
        x[random.random(400) < 0.1], x[:20] = np.nan, -99
        sign, miner = (1, -1)[seed % 2], AntecedentMiner(class_cuts=True) if seed > 3 else None
        wave = 2 * sign * np.sin(2 * np.nan_to_num(x))
        data = make_table({"x": x, "z": z}, random.logistic(size=400) < wave + z)
        directions = {"x": "higher" if sign > 0 else "lower"}
        model = fitted(RiskListLearner(directions=directions, miner=miner), data)
        assert "x" in columns_of(model)
        for step in (0.1, 0.7, 3, 100):
            moved = rebuilt(data, X=data.X + np.array([sign * step, 0]))
            assert (model(moved, 1)[:, 1] >= model(data, 1)[:, 1]).all()

    @pytest.mark.parametrize(
        ("settings", "message"),
        [
            ({"directions": {"Age": "higher"}}, "'Age'.*nearest is 'age'"),
            ({"directions": {"gender": "higher"}, "keep": ["gender = female"]}, "goes against"),
            ({"directions": {"age": "up"}}, "'higher' or 'lower'"),
            ({"directions": {"age": "higher"}, "keep": ["age < 40"]}, "'age < 40' goes against"),
        ],
    )
    def test_wrong_ones_are_refused(self, heart, settings, message):
        with pytest.raises(ValueError, match=message):
            RiskListLearner(**settings)(heart)


def test_alternatives_start_with_its_own_list_and_differ_in_their_columns(heart, model):
    models = RiskListLearner().alternatives(heart, 4)
    assert models[0].to_json() == model.to_json()
    assert len({columns_of(one) for one in models}) == len(models) == 4
    assert all(columns_of(model) - columns_of(one) for one in models[1:])
    assert max(one.objective for one in models) < model.objective + 0.1


def test_where_no_other_column_will_do_there_is_no_alternative():
    assert (
        len(RiskListLearner(target="yes").alternatives(Table("titanic")[:, ["sex", "survived"]]))
        == 1
    )
    assert len(RiskListLearner().alternatives(noise_table(rows=300))) == 1


def test_values_of_equal_size_and_pure_class_make_a_set():
    code = np.arange(1410) % 141
    data = make_table({"x": [f"v{at:03}" for at in code], "z": np.arange(1410) % 7}, code < 3)
    assert printed(fitted(RiskListLearner(), data)) == ["x in {v000, v001, v002}"]
    too_strict = fitted(RiskListLearner(min_captured=1000, max_conditions=1), data)
    assert all(rule.positives + rule.negatives >= 1000 for rule in too_strict.rules[:-1])
    assert "x in {v000, v001, v002}" not in printed(too_strict)


def test_a_cut_that_only_asks_for_a_known_cell_says_so():
    x, z = np.arange(800) % 2, np.where(np.arange(800) % 5, np.arange(800) % 47, np.nan)
    data = make_table({"x": x, "z": z}, (x == 1) & ~np.isnan(z))
    assert printed(RiskListLearner()(data)) == ["x ≥ 1 AND z is not missing"]


@pytest.mark.parametrize("saved", [False, True])
def test_suggestions_keep_to_the_learners_limits(heart, saved):
    model = RiskListLearner(max_conditions=1, max_rules=2, min_captured=30)(heart)
    found = (pickle.loads(pickle.dumps(model)) if saved else model).suggestions(heart, 0)
    assert found
    for first in (one.rules[0] for one in found):
        assert len(first.conditions) == 1 and first.positives + first.negatives >= 30
