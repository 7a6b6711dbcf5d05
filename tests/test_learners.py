import copy
import json
import re

import numpy as np
import pytest
import scipy.sparse as sp
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table
from Orange.evaluation import AUC, CA, CrossValidation
from Orange.preprocess import Impute

from orangecontrib.frl import AntecedentMiner, FRLLearner, SoftFRLLearner
from tests.tables import make_table, mixed_table, quick, rebuilt, summary

BOTH = pytest.mark.parametrize("learner", [FRLLearner, SoftFRLLearner])
SEARCHES = pytest.mark.parametrize("search", [{}, {"search": "monte-carlo", "iterations": 50}])


@BOTH
@SEARCHES
@pytest.mark.parametrize(
    ("name", "least"), [("heart_disease", 0.7), ("titanic", 0.65), ("iris", 0.6)]
)
@pytest.mark.filterwarnings(
    "ignore:On so few rows", "ignore:So few rows", "ignore:The class 'iris' has 3 values"
)
def test_cross_validation_scores_the_learner(learner, search, name, least):
    results = CrossValidation(k=3)(Table(name), [quick(learner, **search)])
    assert results.failed == [False]
    assert AUC(results)[0] > least
    assert CA(results)[0] > least


def test_mixed_columns_give_a_list_with_dates_and_leave_text_alone():
    with pytest.warns(UserWarning, match="tied to the calendar"):
        model = quick()(mixed_table(rows=1000))
    assert {c.variable for rule in model.rules for c in rule.conditions} == {
        "colour",
        "size",
        "day",
    }
    assert "day ≥ 202" in str(model)
    assert len(model.notices) == 1


def test_no_row_is_dropped_for_a_missing_attribute():
    base = mixed_table(missing=0.2)
    domain = Domain(
        [*base.domain.attributes, *map(ContinuousVariable, "ab")], base.domain.class_var
    )
    X = np.column_stack([base.X, np.full(300, np.nan), np.ones(300)])
    model = quick()(Table.from_numpy(domain, X, base.Y))
    assert sum(rule.positives + rule.negatives for rule in model.rules) == 300
    assert summary(model) == summary(quick()(base))


@pytest.mark.parametrize("preprocessors", [None, [lambda data: data]])
def test_rows_with_no_class_are_left_out_with_a_notice(heart, preprocessors):
    data = rebuilt(heart, Y=np.where(np.arange(303) < 13, np.nan, heart.Y))
    with pytest.warns(UserWarning, match="13 rows have no class"):
        model = quick(preprocessors=preprocessors)(data)
    assert summary(model) == summary(quick()(heart[13:]))
    assert "13 rows" in str(model)


@BOTH
@SEARCHES
class TestTheSameList:
    @pytest.mark.filterwarnings("ignore:.* are copies of others")
    def test_with_every_row_twice(self, heart, learner, search):
        fit = quick(learner, **search)
        doubled = [(text, chance, 2 * p, 2 * q) for text, chance, p, q in summary(fit(heart))]
        assert summary(fit(heart[np.tile(np.arange(303), 2)])) == doubled

    def test_with_rows_shuffled(self, heart, learner, search):
        random, fit = np.random.default_rng(0), quick(learner, extra_rules=2, **search)
        for data in (heart, rebuilt(heart, W=random.random(303))):
            assert fit(data[random.permutation(303)]).to_json() == fit(data).to_json()

    def test_with_columns_and_values_in_another_order(self, heart, learner, search):
        attributes = [
            DiscreteVariable(var.name, var.values[::-1]) if var.is_discrete else var
            for var in heart.domain.attributes[::-1]
        ]
        reordered = heart.transform(Domain(attributes, heart.domain.class_var))
        assert str(quick(learner, **search)(reordered)) == str(quick(learner, **search)(heart))

    @pytest.mark.filterwarnings("ignore:.* are copies of others")
    def test_with_weights_for_copies_and_removals(self, heart, learner, search):
        weights, fit = np.arange(303) % 4, quick(learner, min_captured=9, **search)
        copies = heart[np.repeat(np.arange(303), weights)]
        weighted, copied = (
            json.loads(fit(data).to_json())
            for data in (rebuilt(heart, W=weights.astype(float)), copies)
        )
        copied["fit"]["notices"] = []
        assert weighted == copied

    def test_from_a_sparse_matrix(self, heart, learner, search):
        sparse, fit = rebuilt(heart, X=sp.csr_matrix(heart.X)), quick(learner, **search)
        assert str(fit(sparse)) == str(fit(heart))
        assert np.array_equal(fit(heart).rule_index(sparse), fit(heart).rule_index(heart))


@pytest.mark.parametrize("weight", ["0.37", "0.001"])
def test_fractional_weights_give_exact_counts(heart, weight):
    model = quick()(rebuilt(heart, W=np.full(303, float(weight))))
    expected = [round(rule.positives * float(weight), 10) for rule in quick()(heart).rules]
    assert [rule.positives for rule in model.rules] == expected


def test_equal_rows_with_opposite_classes():
    model = quick()(make_table({"x": [1, 1]}, [0, 1]))
    assert summary(model) == [("otherwise", 0.5, 1, 1)]


@pytest.mark.filterwarnings("ignore:On so few rows")
def test_two_rows_and_thirty_columns_at_length_four():
    data = make_table({f"x{at}": [0, 1] for at in range(30)}, [0, 1])
    model = FRLLearner(miner=AntecedentMiner(max_length=4))(data)
    assert summary(model) == [("x0 ≥ 1", 1, 1, 0), ("otherwise", 0, 0, 1)]


@pytest.mark.filterwarnings("ignore:On so few rows")
def test_a_wide_table_is_screened_and_its_signal_found():
    random = np.random.default_rng(0)
    columns = {f"x{at}": random.normal(size=60).round(2) for at in range(500)}
    model = quick()(make_table(columns, columns["x321"] > 0))
    assert "screened" in str(model)
    assert "x321" in str(model.rules[0])


@pytest.mark.filterwarnings("ignore:On so few rows")
def test_one_value_against_the_rest():
    iris = Table("iris")
    model = quick(target="Iris-versicolor", extra_rules=1)(iris)
    values, probabilities = model(iris, model.ValueProbs)
    assert (model.target, model.weight) == ("Iris-versicolor", 2)
    assert probabilities.sum(axis=1) == pytest.approx(1)
    assert np.array_equal(values == 1, probabilities[:, 1] > model.threshold)
    for index in range(len(model.rules)):
        rows = model.rule_index(iris) == index
        shares = np.bincount(iris.Y[rows].astype(int), minlength=3) / rows.sum()
        assert probabilities[rows][0] == pytest.approx(shares)


@BOTH
def test_params_and_copies_make_the_same_learner(heart, learner):
    original = quick(learner, weight=2, max_rules=2, preprocessors=[Impute()])
    for twin in (learner(**original.params), copy.deepcopy(original)):
        assert summary(twin(heart)) == summary(original(heart))
    assert {one.name for one in original.fitted_parameters} <= set(original.params)
    assert repr(learner(weight=2)) == f"{learner.__name__}(weight=2)"


def test_numpy_numbers_and_names_are_accepted():
    variable = DiscreteVariable(np.str_("x"), tuple(np.array(["a", "b"])))
    data = make_table({variable: [0] * 9 + [1] * 9}, [1] * 9 + [0] * 9)
    settings = {"weight": np.float32(2), "rule_cost": np.float64(0.1), "min_captured": np.int32(5)}
    miner = AntecedentMiner(np.float64(0.2), np.int64(1), negations=np.True_)
    model = quick(miner=miner, **settings)(data)
    exported = {}
    exec(model.to_python(), exported)
    assert exported["probability"]({"x": "a"}) == model.rules[0].probability
    assert copy.deepcopy(model).to_json() == model.to_json()


class TestClearMessages:
    def test_the_class(self, heart):
        attributes = heart.domain.attributes
        for domain, which in (
            (Domain(attributes), "no class"),
            (Domain(attributes[1:], attributes[0]), "numeric"),
            (Domain(attributes[3:], attributes[1:3]), "several class"),
        ):
            for function in (FRLLearner(), AntecedentMiner()):
                with pytest.raises(ValueError, match=f"{which}.*Select Columns"):
                    function(heart.transform(domain))

    @pytest.mark.parametrize(
        ("classes", "which"),
        [([], "no rows"), ([np.nan], "no rows"), ([0, 0], "no positive"), ([1, 1], "no negative")],
    )
    def test_the_rows(self, classes, which):
        with pytest.raises(ValueError, match=f"{which}.*'yes'"):
            FRLLearner()(make_table({"x": [1.0] * len(classes)}, classes))

    def test_the_target(self):
        with pytest.raises(ValueError, match=r"'Yes'.*'no', 'yes'"):
            FRLLearner(target="Yes")(mixed_table())

    @pytest.mark.parametrize(
        ("maker", "name", "bad", "span"),
        [
            (FRLLearner, "weight", [0, -1, np.nan, np.inf, "auto", None, True], "above 0"),
            (FRLLearner, "weight", [1e300], "to 1e"),
            (FRLLearner, "rule_cost", [-1, np.nan], "from 0"),
            (SoftFRLLearner, "rise_cost", [-1, np.nan, None], "from 0"),
            (FRLLearner, "max_rules", [-1, 1.5], "at least 0"),
            (FRLLearner, "min_captured", [0, 0.5], "at least 1"),
            (FRLLearner, "extra_rules", [-1], "at least 0"),
            (FRLLearner, "search", ["bnb", None], "monte-carlo"),
            (FRLLearner, "effort", [0, np.nan], "above 0"),
            (FRLLearner, "time_limit", [0, np.nan], "above 0"),
            (FRLLearner, "iterations", [0], "at least 1"),
            (FRLLearner, "stop_probability", [2], "from 0 to 1"),
            (FRLLearner, "curiosity", [-0.1], "from 0 to 1"),
            (FRLLearner, "random_state", [-1, "a"], "at least 0"),
            (FRLLearner, "miner", ["bitset"], "AntecedentMiner"),
            (FRLLearner, "target", [1], "name"),
            (AntecedentMiner, "min_support", [1.5, np.nan], "from 0 to 1"),
            (AntecedentMiner, "max_length", [0, 5], "from 1 to 4"),
            (AntecedentMiner, "numeric", ["bins"], "intervals"),
            (AntecedentMiner, "cuts", [0, 1001], "from 1 to 1000"),
            (AntecedentMiner, "negations", ["no"], "True"),
            (AntecedentMiner, "max_antecedents", [0], "at least 1"),
            (AntecedentMiner, "method", ["apriori"], "fpgrowth"),
        ],
    )
    def test_the_arguments(self, heart, maker, name, bad, span):
        for value in bad:
            with pytest.raises(ValueError, match=f"^{name} must .*{span}"):
                maker(**{name: value})
            changed_later = maker()
            setattr(changed_later, name, value)
            with pytest.raises(ValueError, match=f"^{name} must"):
                changed_later(heart)

    @pytest.mark.parametrize("weight", [-1, np.nan, np.inf])
    def test_a_row_weight(self, weight):
        with pytest.raises(ValueError, match=r"weights.*at least 0.*row 2"):
            FRLLearner()(make_table({"x": [1, 2]}, [0, 1], [1, weight]))

    def test_something_that_is_not_a_table(self):
        with pytest.raises(TypeError, match="as_table"):
            FRLLearner()(np.zeros((2, 2)))

    @SEARCHES
    @pytest.mark.parametrize(
        ("settings", "reason"),
        [
            ({"miner": AntecedentMiner(min_support=1)}, "enough support.*min_support"),
            ({"rule_cost": 1}, "pays for its cost.*rule_cost"),
            ({"min_captured": 99}, "min_captured"),
            ({"max_rules": 0}, "max_rules"),
        ],
    )
    def test_a_list_with_only_the_else(self, search, settings, reason):
        model = quick(**settings, **search)(
            make_table({"x": [*"abababab"]}, [0, 1, 0, 1, 0, 1, 1, 0])
        )
        assert summary(model) == [("otherwise", 0.5, 4, 4)]
        assert re.search(reason, str(model))

    def test_no_features(self):
        assert "no features" in str(quick()(make_table({}, [0, 1])))
