"""A list that stays as it is: every figure equals a recount."""

import numpy as np
import pytest
from Orange.classification import NaiveBayesLearner, RandomForestLearner
from Orange.data import Domain, Table
from scipy.stats import binomtest
from sklearn import metrics

from benchmarks.quirky_tables import repeated
from orangecontrib.frl import FRLClassifier
from orangecontrib.frl._classifier import learned_rows
from orangecontrib.frl._validation.validate import run_validation, validate
from tests.tables import make_table, rebuilt
from tests.test_classifier import reversed_values

RULES = ["chest pain = asymptomatic AND ST by exercise >= 1", "thal != normal", "age >= 60"]
MEASURES = ("auc", "sensitivity", "specificity", "ppv", "npv", "brier")


@pytest.fixture(scope="module")
def model(heart):
    return FRLClassifier.from_rules(RULES, heart[::2])


@pytest.fixture(scope="module")
def new(heart):
    return heart[1::2]


def figures(result):
    return np.array([getattr(result, name) for name in MEASURES])


def said(result):
    return " ".join(result.notices)


@pytest.mark.parametrize("weights", [None, [1, 2, 3, 0], [0.37, 1200.5, 800, 31]])
def test_the_figures_equal_a_recount(model, new, weights):
    w = None if weights is None else np.resize(np.array(weights, float), len(new))
    result = run_validation(model, rebuilt(new, W=w))
    y, flagged, chance = new.Y == 1, model(new) == 1, model(new, model.Probs)[:, 1]
    assert figures(result)[:, 0] == pytest.approx(
        [
            metrics.roc_auc_score(y, chance, sample_weight=w),
            metrics.recall_score(y, flagged, sample_weight=w),
            metrics.recall_score(~y, ~flagged, sample_weight=w),
            metrics.precision_score(y, flagged, sample_weight=w),
            metrics.precision_score(~y, ~flagged, sample_weight=w),
            metrics.brier_score_loss(y, chance, sample_weight=w),
        ]
    )
    thresholds = [0, 0.2, model.rules[1].probability, 0.99]
    gains = [np.average((chance >= t) * np.where(y, 1, t / (t - 1)), weights=w) for t in thresholds]
    assert result.net_benefit(thresholds) == pytest.approx(gains)
    positives = np.bincount(model.rule_index(new), y * (1 if w is None else w))
    assert result.calibration.get_column("Positives") == pytest.approx(positives)
    assert (result.stability, result.comparison, result.subgroups) == (None, None, None)


def test_the_order_of_class_values_changes_nothing(model, new):
    result = validate(model, reversed_values(new), compare=NaiveBayesLearner())
    assert figures(result) == pytest.approx(figures(validate(model, new)))
    assert np.array_equal(result.results.predicted[0], 1 - model(new)[result.results.row_indices])
    assert result.comparison[0, "AUC"] > 0.8


def flag_table(found, missed, alarms, passed):
    counts = [found, missed, alarms, passed]
    return make_table({"flag": np.repeat([1, 0, 1, 0], counts)}, np.repeat([1, 1, 0, 0], counts))


def test_the_net_benefit_in_the_tutorial_of_dcurves():
    data = flag_table(24, 81, 91, 554)
    sure = FRLClassifier.from_rules(["flag = 1"], flag_table(9, 0, 0, 9))
    benefit = run_validation(sure, data).net_benefit([0.1, 0.2, 0.3])
    assert benefit == pytest.approx([0.0185185, 0.0016667, -0.02], abs=1e-7)
    everyone = run_validation(FRLClassifier.from_rules([], data), data)
    assert everyone.net_benefit([0.1]) == pytest.approx([0.0444444], abs=1e-7)


def test_wilsons_interval_in_newcombe_1998():
    sure = FRLClassifier.from_rules(["flag = 1"], flag_table(9, 0, 0, 9))
    result = validate(sure, flag_table(81, 182, 0, 50))
    assert result.sensitivity == pytest.approx((81 / 263, 0.2553, 0.3662), abs=5e-5)
    assert result.specificity[1:] == pytest.approx(binomtest(50, 50).proportion_ci(method="wilson"))


def bins(counts):
    x = np.repeat(np.arange(len(counts)), counts)
    return make_table(
        {"x": x},
        np.concatenate([np.linspace(0, 1, n) < 0.6 - at / 20 for at, n in enumerate(counts)]),
    )


def test_the_stability_index_in_the_tutorial_of_optbinning():
    then = bins([565, 803, 807, 729, 1015, 565, 417, 752, 823, 845])
    model = FRLClassifier.from_rules([f"x = {at}" for at in range(9)], then)
    result = validate(model, bins([236, 334, 331, 310, 416, 269, 185, 298, 407, 352]))
    assert result.drift.get_column("Stability index").sum() == pytest.approx(0.004776, abs=1e-6)


@pytest.mark.parametrize(
    ("now", "has_changed"),
    [
        ([300, 100, 100], True),
        ([300, 200, 0], True),
        ([6, 2, 2], False),
        ([4000, 3000, 3000], False),
    ],
)
def test_drift_must_be_both_beyond_chance_and_large(now, has_changed):
    model = FRLClassifier.from_rules(["x = 0", "x = 1"], bins([1000, 1000, 1000]))
    result = run_validation(model, bins(now)[:, :1])
    assert ("population has changed" in said(result)) == has_changed
    assert "only the drift can be told" in said(result)
    assert np.isnan(figures(result)).all()
    assert (result.results, result.calibration) == (None, None)
    assert [part.title for part in result.parts] == ["Drift"]


def test_an_interval_counts_groups_and_copies_once(model, new):
    once = figures(validate(model, new))
    copies = new[np.repeat(np.arange(len(new)), 4)]
    with pytest.warns(UserWarning, match="604 rows are copies of 151"):
        assert figures(validate(model, copies)) == pytest.approx(once, abs=0.01)
    heavy = run_validation(model, rebuilt(new, W=np.full(len(new), 1500.0)))
    assert figures(heavy) == pytest.approx(once)


def test_a_table_of_counts_is_as_its_rows():
    model = FRLClassifier.from_rules(["flag = 1"], flag_table(9, 1, 1, 9))
    counts = rebuilt(flag_table(1, 1, 1, 1), W=np.array([24.0, 81, 91, 554]))
    rows = flag_table(24, 81, 91, 554)
    assert figures(run_validation(model, counts)) == pytest.approx(
        figures(run_validation(model, rows))
    )


def test_subgroups_equal_a_recount_or_say_too_few(model, new):
    table = validate(model, new, subgroups=["gender", "rest ECG", "age"]).subgroups
    lines = {(str(row["Column"]), str(row["Value"])): row for row in table}
    men = new[new.get_column("gender") == 1]
    assert lines["gender", "male"]["Sensitivity"] == pytest.approx(model(men)[men.Y == 1].mean())
    assert lines["gender", "male"]["PPV"] == pytest.approx(men.Y[model(men) == 1].mean())
    few = lines["rest ECG", "ST-T abnormal"]
    assert (np.isnan(few["Base rate"]), few["Note"]) == (True, "too few rows")
    ages = [float(row["Rows"]) for key, row in lines.items() if key[0] == "age"]
    assert (len(ages), sum(ages)) == (4, len(new))


def test_with_one_class_what_can_be_said_is_said(model, new):
    sick = new[new.Y == 1]
    result = run_validation(model, sick, subgroups="gender", compare=NaiveBayesLearner())
    assert "no negative rows" in said(result)
    assert "No learner could be compared" in said(result)
    assert result.sensitivity.value == pytest.approx(model(sick).mean())
    assert np.isnan([*result.auc, *result.specificity]).all()
    assert "nan" not in str(result) + result.to_html()
    assert str(FRLClassifier.from_json(result.model.to_json())) == str(result.model)


def test_its_own_rows_are_not_passed_off_as_new(heart, model):
    with pytest.warns(UserWarning, match="on 152 of the 303 rows.*edited cannot be cross-val"):
        result = validate(model, heart)
    assert result.verdict.startswith("Its probabilities were counted on 152 of the 303 rows")
    assert "new rows like these" not in str(result.model)


@pytest.mark.filterwarnings("ignore:Rule 2 .* captures no rows")
def test_an_edited_list_brings_its_own_doubts(heart, new):
    edited = FRLClassifier.from_rules(["age >= 60", "age >= 70"], heart[::2])
    assert "captures no rows" in said(run_validation(edited, new))


def test_a_model_knows_its_rows_by_ids_cells_or_counts(heart, model, new):
    again = Table("heart_disease")
    assert learned_rows(model, new) == learned_rows(model, again[1::2]) == 0
    assert (
        learned_rows(model, again[:100]) == learned_rows(model, reversed_values(heart[:100])) == 50
    )
    saved = FRLClassifier.from_json(model.to_json())
    assert (learned_rows(saved, again[::2]), learned_rows(saved, new)) == (152, None)


def test_rows_that_are_equal_by_chance_are_not_its_own():
    titanic = Table("titanic")
    model = FRLClassifier.from_rules(["sex = female"], titanic[::2])
    again = rebuilt(titanic)
    assert (learned_rows(model, again[1::2]), learned_rows(model, again[::2])) == (0, 1101)


def test_a_column_that_the_list_needs_is_named(model, new):
    with pytest.raises(ValueError, match="'thal'"):
        validate(model, new.transform(Domain(new.domain.attributes[:-1], new.domain.class_var)))
    with pytest.raises(ValueError, match="no rows"):
        validate(model, new[:0])
    with pytest.raises(ValueError, match="thresholds must be"):
        validate(model, new).net_benefit([0.5, 1])


@pytest.mark.filterwarnings("ignore:.*rises")
def test_a_rival_of_a_typed_list_does_not_meet_a_subject_on_both_sides_of_a_fold():
    data = repeated(0)
    model = FRLClassifier.from_rules("age >= 60", data)
    with pytest.warns(UserWarning) as caught:
        result = validate(model, data, compare=[RandomForestLearner(random_state=0)])
    assert any("same 'patient' in one fold" in str(one.message) for one in caught)
    assert result.comparison[0]["AUC"] < 0.7
