"""A learner, which is fitted again in each fold."""

import re

import numpy as np
import pytest
from Orange.classification import Learner, LogisticRegressionLearner, NaiveBayesLearner
from Orange.data import Domain, Table
from Orange.evaluation import AUC
from sklearn.metrics import roc_auc_score

from orangecontrib.frl import (
    BayesianFRLLearner,
    CostSensitiveLearner,
    FRLLearner,
    FRLWarning,
    RiskListLearner,
    SoftFRLLearner,
)
from orangecontrib.frl._list_learner import Stopped
from orangecontrib.frl._validation import folds as splitting
from orangecontrib.frl._validation.validate import run_validation, validate
from tests.tables import make_table, noise_table, quick, rebuilt, summary
from tests.validation.test_fixed_list import figures, flag_table, said

LEARNER = quick(rule_cost="auto", max_rules=3)


def cohort(rows=240, seed=0, patients=None, **columns):
    random = np.random.default_rng(seed)
    x, z = random.normal(size=(2, rows)).round(3)
    texts = None if patients is None else {"patient": [f"p{one}" for one in patients]}
    return make_table({"x": x, "z": z, **columns}, random.logistic(size=rows) < 2 * x, texts=texts)


class Spy(Learner):
    """A rival that notes the rows that it is given."""

    def __init__(self):
        super().__init__()
        self.seen = []

    def __call__(self, data, progress_callback=None):
        self.seen.append(data)
        return NaiveBayesLearner()(data)


def splits_of(data, **arguments):
    spy = Spy()
    result = run_validation(LEARNER, data, compare=spy, **arguments)
    tests = [data[result.results.row_indices[fold]] for fold in result.results.folds]
    return result, list(zip(spy.seen, tests, strict=True))


@pytest.mark.parametrize("kind", [RiskListLearner, FRLLearner, SoftFRLLearner, BayesianFRLLearner])
def test_each_learner_gives_its_own_list_and_expects_less(heart, kind):
    learner = quick(kind)
    result = run_validation(learner, heart, folds=3)
    assert summary(result.model) == summary(learner(heart))
    trained = roc_auc_score(heart.Y, result.model(heart, result.model.Probs)[:, 1])
    assert 0.6 < result.auc.low < result.auc.value < trained
    assert (np.diff(figures(result)[:, [1, 0, 2]]) >= 0).all()
    assert sorted(result.results.row_indices) == list(range(len(heart)))
    assert result.calibration.get_column("Rows").sum() == len(heart)
    assert result.drift is None
    for rule, (low, high) in zip(result.model.rules, result.model.intervals, strict=True):
        assert 0 <= low <= rule.probability <= high <= 1


def test_the_results_are_those_of_lists_that_never_saw_the_rows():
    data = cohort()
    result, splits = splits_of(data)
    lists, results = [LEARNER(train) for train, _ in splits], result.results
    for model, (train, test), fold in zip(lists, splits, results.folds, strict=True):
        assert sorted([*train.ids, *test.ids]) == sorted(data.ids)
        assert np.array_equal(results.probabilities[0, fold], model(test, model.Probs))
        assert np.array_equal(results.predicted[0, fold], model(test))
    line = result.comparison[0]
    assert [line["AUC of the list"], line["AUC"]] == pytest.approx(AUC(results), abs=0.002)
    assert line["Difference"] == pytest.approx(line["AUC"] - line["AUC of the list"])
    changed = np.mean([model(data) != result.model(data) for model in lists])
    assert result.stability.attributes["Decisions changed"] == pytest.approx(changed)
    assert (result.stability[0, "Column"], result.stability[0, "Share of folds"]) == ("x", 1)


def test_a_cost_around_a_learner_counts_and_a_model_at_hand_is_kept():
    data = cohort()
    assert validate(CostSensitiveLearner(LEARNER, 3, "no"), data).model.threshold == 0.25
    model = LEARNER(data)
    result = run_validation(LEARNER, data, fitted=model)
    assert result.model.trace is model.trace
    assert "new rows like these" not in str(model)
    assert np.array_equal(figures(result), figures(validate(LEARNER, data)))
    assert result.auc != validate(LEARNER, data, random_state=1).auc


@pytest.mark.parametrize("time", [None, "day"])
def test_groups_stay_on_one_side_and_no_test_row_is_older(time):
    day = np.where(np.arange(240) < 7, np.nan, np.arange(240) % 17)
    data = cohort(patients=np.arange(240) // 6, day=day)
    result, splits = splits_of(data, groups="patient", time=time)
    assert len(splits) == 5
    for train, test in splits:
        assert not set(train.get_column("patient")) & set(test.get_column("patient"))
        assert not time or train.get_column("day").max() < test.get_column("day").min()
    assert ("'day' is missing in 7 rows" in said(result)) == bool(time)


def test_time_shows_a_list_that_has_aged():
    data = cohort(600, day=np.arange(600))
    data = rebuilt(data, Y=np.where(np.arange(600) < 400, data.Y, 1 - data.Y))
    blind = data.transform(Domain(data.domain[:2], data.domain.class_var, data.domain[2:3]))
    aged, shuffled = (run_validation(LEARNER, blind, time=time).auc for time in ("day", None))
    assert aged.value < 0.5 < shuffled.value


def repeated_visits():
    random = np.random.default_rng(0)
    columns = {f"c{at}": np.repeat(random.integers(0, 99, 80), 5) for at in range(4)}
    columns |= {"patient": np.repeat(np.arange(80), 5), "pulse": random.normal(size=400)}
    return make_table(columns, np.repeat(random.random(80) < 0.4, 5))


def oversampled():
    return noise_table(rows=400, positives=40)[[*range(400), *np.repeat(np.arange(40), 8)]]


@pytest.mark.parametrize("learner", [quick(), quick(RiskListLearner)], ids=["FRL", "Risk List"])
@pytest.mark.parametrize(
    ("make", "groups"), [(repeated_visits, "patient"), (oversampled, None), (noise_table, None)]
)
def test_noise_is_not_said_to_beat_chance(learner, make, groups):
    result = run_validation(learner, make(), groups=groups)
    assert result.auc.low <= 0.5
    assert result.verdict.startswith("The check does not show")
    assert "gains more" not in str(result)
    assert "patient" not in map(str, result.stability.get_column("Column"))


def test_repeated_subjects_stay_together_unasked():
    data = repeated_visits()
    result = run_validation(quick(), data)
    assert "kept rows with the same 'patient' in one fold" in said(result)
    assert result.auc.low <= 0.5
    patients = data.get_column("patient")[result.results.row_indices]
    assert sum(len(set(patients[fold])) for fold in result.results.folds) == 80


def test_equal_rows_of_few_values_are_no_copies_even_as_counts():
    titanic = Table("titanic")
    cells, counts = np.unique(np.column_stack([titanic.X, titanic.Y]), axis=0, return_counts=True)
    counted = Table.from_numpy(titanic.domain, cells[:, :3], cells[:, 3], W=counts.astype(float))
    rows = validate(LEARNER, titanic)
    with pytest.warns(FRLWarning, match="taken for counts of different people"):
        short = validate(LEARNER, counted)
    assert rows.auc.high - rows.auc.low < 0.07
    assert short.auc == pytest.approx(rows.auc, abs=0.015)


@pytest.mark.parametrize(("large", "rows"), [(200, 120), (24, 60)])
def test_a_large_table_is_split_once(monkeypatch, large, rows):
    monkeypatch.setattr(splitting, "LARGE", large)
    monkeypatch.setattr(splitting, "LARGE_CLASS", 5)
    result, [(train, test)] = splits_of(cohort())
    assert len(train) == len(test) == rows
    assert not set(train.ids) & set(test.ids)
    assert f"From {rows} training rows that were set aside," in result.verdict


@pytest.mark.parametrize(
    ("data", "arguments", "message"),
    [
        (cohort(), {"groups": "zz"}, "groups names 'zz', which is no column.*nearest is 'z'"),
        (cohort(), {"time": "zz"}, "time names 'zz', which is no column"),
        (cohort(), {"subgroups": ["x", "zz"]}, "subgroups names 'zz'"),
        (cohort(), {"groups": "y"}, "which is the class"),
        (cohort(), {"folds": 1}, "folds must be"),
        (cohort(), {"compare": [3]}, "compare takes Orange learners"),
        (cohort(patients=[1] * 240), {"time": "patient"}, "no date or number"),
        (cohort(patients=[1] * 240), {"groups": "patient"}, "one group"),
        (noise_table(rows=50, positives=1), {}, "only 1 positive row"),
        (noise_table(rows=50, positives=0), {}, "no positive rows"),
        (make_table({"t": range(40)}, np.arange(40) > 37), {"time": "t"}, "earlier rows are all"),
    ],
)
def test_what_cannot_be_validated_is_refused_clearly(data, arguments, message):
    with pytest.raises(ValueError, match=message):
        validate(LEARNER, data, **arguments)


def test_another_kind_of_learner_belongs_in_compare():
    with pytest.raises(TypeError, match="Give other classifiers to compare"):
        validate(NaiveBayesLearner(), cohort())
    with pytest.raises(TypeError, match=r"write FRLLearner\(\)"):
        validate(FRLLearner, cohort())


def test_one_group_rules_out_nothing_about_a_fixed_list():
    model, data = LEARNER(cohort(seed=1)), cohort(patients=[1] * 240)
    result = run_validation(model, data, groups="patient", compare=model)
    assert "no interval holds" in said(result)
    assert (result.auc[1:], result.comparison[0, "Difference low"]) == ((0, 1), -1)


class Failing(Learner):
    def fit_storage(self, data):
        raise RuntimeError("out of ink")


@pytest.mark.parametrize(
    ("data", "arguments", "message"),
    [
        (noise_table(rows=60, positives=3), {}, "say little.*3 folds instead of 5"),
        (cohort(day=np.ones(240)), {"time": "day"}, "'day' has only one value"),
        (cohort(patients=np.arange(240) // 80), {"groups": "patient"}, "only 3 groups"),
        (cohort(), {"compare": Failing()}, "failing could not be compared: out of ink"),
    ],
)
def test_what_is_doubtful_gets_a_notice_and_the_rest_is_said(data, arguments, message):
    result = run_validation(LEARNER, data, **arguments)
    assert re.search(message, said(result))
    assert 0 <= result.specificity.low <= result.specificity.high <= 1
    assert "nan" not in str(result) + result.to_html()


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_rivals_cope_with_weights_and_a_model_is_taken_as_it_is():
    data = rebuilt(cohort(), W=np.resize([700.5, 1900], 240))
    rivals = [LogisticRegressionLearner(), NaiveBayesLearner(), LEARNER(cohort(seed=1))]
    result = run_validation(LEARNER, data, compare=rivals)
    assert (result.comparison.get_column("AUC") > 0.7).tolist() == [True] * 3
    assert len(set(result.results.learner_names)) == 4


def test_progress_rises_to_the_end_and_an_exception_stops_it():
    seen = []
    validate(LEARNER, cohort(), compare=Spy(), progress_callback=lambda p, _: seen.append(p))
    assert (seen == sorted(seen), seen[0], seen[-1]) == (True, 0, 1)
    for error, message, raised in ((KeyError, "spy", KeyError), (Stopped, "2 of 5", ValueError)):

        def stop(_, text, error=error, message=message):
            if message in text:
                raise error

        with pytest.raises(raised):
            validate(LEARNER, cohort(), compare=Spy(), progress_callback=stop)


def test_a_list_without_rules_is_certain_to_find_nothing():
    result = run_validation(quick(max_rules=0), cohort())
    assert figures(result)[:3].tolist() == [[0.5] * 3, [0] * 3, [1] * 3]
    assert np.isnan(result.ppv).all()
    assert result.npv.value == pytest.approx(1 - cohort().Y.mean())


def test_rules_that_no_fold_bears_out_are_not_said_to_beat_chance():
    data = cohort()
    result = run_validation(quick(max_rules=0), data, fitted=LEARNER(data))
    assert result.auc.low <= 0.5 < result.auc.high


def test_a_learner_whose_lists_never_change_has_the_figures_of_a_fixed_list():
    data = flag_table(60, 30, 40, 170)
    result = validate(LEARNER, data)
    fixed = run_validation(result.model, data)
    ours, theirs = figures(result)[:5], figures(fixed)[:5]
    assert ours[:, 0] == pytest.approx(theirs[:, 0], abs=0.001)
    assert np.ptp(ours, axis=1) == pytest.approx(np.ptp(theirs, axis=1) * 0.85**-0.5, rel=0.03)
