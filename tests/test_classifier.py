import pickle

import numpy as np
import pytest
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, StringVariable, Table
from Orange.preprocess import Continuize, Discretize, Impute, Normalize
from Orange.projection import PCA

from orangecontrib.frl import AntecedentMiner, FRLClassifier, SoftFRLLearner
from tests.reference import first_rule, plain_rows, reads_true
from tests.tables import make_table, quick, rebuilt, summary

pytestmark = pytest.mark.filterwarnings("ignore:On so few rows", "ignore:So few rows as")


@pytest.fixture(scope="module")
def model(heart):
    return quick(weight=3, extra_rules=1)(heart)


def test_predictions_follow_the_printed_rules_and_the_threshold(heart, model):
    index = [first_rule(model, row) for row in plain_rows(heart)]
    values, probabilities = model(heart, model.ValueProbs)
    assert model.rule_index(heart).tolist() == index
    assert probabilities[:, 1].tolist() == [model.rules[at].probability for at in index]
    assert np.array_equal(values, probabilities[:, 1] > 0.25)
    errors = 3 * np.sum(values < heart.Y) + np.sum(values > heart.Y)
    assert model.loss == pytest.approx(errors / 303)


def test_a_probability_at_the_threshold_is_negative():
    data = make_table({"x": [1] * 4}, [1, 0, 0, 0])
    assert quick(weight=3)(data)(data).tolist() == [0] * 4
    assert quick(weight=3.01)(data)(data).tolist() == [1] * 4


def test_every_kind_of_input_that_orange_allows(heart, model):
    expected = model(heart, model.Probs)
    assert np.array_equal(model(heart.X, model.Probs), expected)
    assert np.array_equal(model(heart[5], model.Probs), expected[5])
    assert np.array_equal(model(heart.X[5], model.Probs), expected[5])
    assert np.array_equal(model([list(heart[5])], model.Probs), expected[5:6])
    assert model(heart[:0]).shape == (0,)
    assert model(heart[:0], model.Probs).shape == (0, 2)


def test_other_columns_their_order_and_no_class_change_nothing(heart, model):
    *first, last = heart.domain.attributes
    other = heart.transform(Domain([ContinuousVariable("extra"), *first[::-1]], None, [last]))
    assert np.array_equal(model(other, model.Probs), model(heart, model.Probs))


def reversed_values(data):
    def flipped(var):
        return DiscreteVariable(var.name, var.values[::-1]) if var.is_discrete else var

    domain = Domain([*map(flipped, data.domain.attributes)], flipped(data.domain.class_var))
    return rebuilt(data.transform(domain))


@pytest.mark.parametrize("preprocessor", [None, Impute(), Continuize(), Discretize(), Normalize()])
def test_values_in_another_order_are_matched_by_name(heart, preprocessor):
    model, other = quick(preprocessors=preprocessor)(heart), reversed_values(heart)
    counts = [rule.positives + rule.negatives for rule in model.rules]
    assert np.bincount(model.rule_index(other)).tolist() == counts
    assert np.array_equal(model(other), 1 - model(heart))
    assert np.array_equal(model(model.data_to_model_domain(other).X), model(heart))


@pytest.mark.filterwarnings("ignore:The column .x. alone", "ignore:A rule names .a.")
def test_an_unseen_value_is_neither_equal_nor_missing():
    column = ["a"] * 9 + [None] * 6 + ["b"] * 9 + ["c"] * 9
    unseen = make_table({"x": ["new", None]}, [0, 0])
    model = quick()(make_table({"x": column}, [1] * 15 + [0] * 18))
    assert [str(model.rules[at]) for at in model.rule_index(unseen)] == [
        "otherwise",
        "x is missing",
    ]
    miner = AntecedentMiner(negations=True)
    model = quick(miner=miner)(make_table({"x": column}, [0] * 15 + [1] * 18))
    assert [str(model.rules[at]) for at in model.rule_index(unseen)] == ["x ≠ a", "otherwise"]


def test_cuts_apply_outside_the_training_range():
    model = quick()(make_table({"x": [1, 2, 8, 9]}, [0, 0, 1, 1]))
    assert str(model.rules[0]) == "x ≥ 5"
    assert model(make_table({"x": [-1e9, 4.999, 5, 1e9]}, [0] * 4)).tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("preprocessor", [None, Impute()])
@pytest.mark.parametrize("stand_in", [None, ContinuousVariable, StringVariable])
def test_a_needed_column_that_is_absent_or_retyped_is_named(heart, preprocessor, stand_in):
    model = quick(preprocessors=preprocessor)(heart)
    assert "chest pain" in str(model)
    others = [var for var in heart.domain.attributes if var.name != "chest pain"]
    data = heart.transform(
        Domain(others, None, [stand_in("chest pain")] if stand_in else [])
    ).copy()
    with data.unlocked():
        data.metas[:] = 2.5  # a column that is all blank would pass for missing values
    with pytest.raises(ValueError, match="'chest pain'"):
        model(data)


@pytest.mark.filterwarnings("ignore:The export expects")
def test_a_model_of_discretized_data_predicts_raw_data(heart):
    discrete = Discretize()(heart)
    model = quick()(discrete)
    assert np.array_equal(model.rule_index(heart), model.rule_index(discrete))
    assert np.array_equal(FRLClassifier.from_json(model.to_json())(discrete), model(discrete))


def test_a_model_of_components_uses_them_or_needs_all_their_sources(heart):
    components = PCA(n_components=3)(heart)(heart)
    model = quick()(components)
    plain = Domain([ContinuousVariable(var.name) for var in components.domain.attributes])
    for data in (heart, Table.from_numpy(plain, components.X)):
        assert np.array_equal(model.rule_index(data), model.rule_index(components))
    with pytest.raises(ValueError, match="'age'"):
        model(heart[:, 1:])


def test_respelled_values_are_pointed_out():
    model = quick()(make_table({"x": [*"aabb"]}, [1, 1, 0, 0]))
    with pytest.warns(UserWarning, match="names 'a'.*'A', 'B'.*Edit Domain"):
        model(make_table({"x": [*"AB"]}, [1, 0]))


def test_failed_conditions_explain_a_row(heart, model):
    row = int(np.argmax(model.rule_index(heart)))
    failed = model.failed_conditions(heart[row])
    assert len(failed) == len(model.rules) - 1
    for rule, conditions in zip(model.rules, failed, strict=False):
        plain = plain_rows(heart)[row]
        assert conditions == tuple(c for c in rule.conditions if not reads_true(c, plain))


def test_the_printed_list_has_each_rule_and_one_certificate(heart):
    proven = quick(SoftFRLLearner, effort=1)(Table("titanic"))
    assert proven.optimal
    assert "the best possible list" in str(proven)
    found = quick()(heart)
    lines = str(found).splitlines()
    assert [line.split()[0] for line in lines[1:-4]] == ["IF"] + ["ELSE"] * (len(found.rules) - 1)
    assert lines[-4].startswith("On its training rows it finds")
    assert f"{found.objective - found.lower_bound:.3g} above the lower bound" in lines[-1]
    assert "best possible" not in str(found)


@pytest.mark.filterwarnings("ignore:Of the .* are copies")
def test_a_pickle_keeps_the_model_and_none_of_the_rows(heart):
    big = heart[np.tile(np.arange(303), 30)]
    model = quick()(big)
    model.instances, model.name = big, "mine"
    saved = pickle.dumps(model)
    loaded = pickle.loads(saved)
    assert len(saved) < 10_000
    assert (summary(loaded), loaded.trace, loaded.name) == (summary(model), model.trace, "mine")
    assert np.array_equal(loaded(heart), model(heart))


def test_the_rules_table_equals_a_recount(heart, model):
    test = heart[::3]
    table, index = model.to_table(test), model.rule_index(test)
    positives = [np.sum((index == at) & (test.Y == 1)) for at in range(len(model.rules))]
    assert table.get_column("Observed positives").tolist() == positives
    reached = np.cumsum([rule.positives for rule in model.rules]) / 139
    assert table.get_column("Positives reached") == pytest.approx(reached)
    assert tuple((row["Interval low"], row["Interval high"]) for row in table) == model.intervals
    assert np.isnan(model.to_table(test[:, :13]).get_column("Observed positives")).all()


def test_rules_and_signs_of_changed_columns_mean_the_same_on_raw_data(heart):
    model = quick(preprocessors=Normalize())(heart)
    again = FRLClassifier.from_rules(model.rules, heart)
    assert np.array_equal(again.rule_index(heart), model.rule_index(heart))
    scaled = FRLClassifier.from_signs({"age >= 0": 2, "max HR < 0": 1}, Normalize()(heart))
    raw = FRLClassifier.from_signs(iter(scaled.signs), heart)
    assert set(raw.points(heart)) == {0, 1, 2, 3}
    assert np.array_equal(raw.points(heart), scaled.points(heart))


def test_a_checklist_reads_back_from_its_print_and_from_its_signs_alone(heart):
    model = FRLClassifier.from_signs({"age >= 55": 1, "thal != normal": 2}, heart)
    for text in (str(model), [str(sign) for sign in model.signs]):
        again = FRLClassifier.from_rules(text, heart)
        assert (again.signs, again.rules) == (model.signs, model.rules)
