import pickle

import numpy as np
import pandas as pd
import pytest
from Orange.classification import NaiveBayesLearner
from Orange.data import ContinuousVariable, DiscreteVariable, Domain, Table
from scipy import stats
from sklearn.metrics import roc_auc_score

from orangecontrib.frl import ChecklistLearner, FRLClassifier, FRLWarning, RiskListLearner, validate
from orangecontrib.frl._lists.outcomes import Outcomes
from orangecontrib.frl._validation.tables import lines_of
from orangecontrib.frl.estimators import ChecklistClassifier, as_table
from tests.tables import columns_of, fitted, make_table, notices, summary

both = pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])
BY_ONE = {"follow_up": "time", "horizon": 1}


def hidden(seed=0, rows=2000):
    """Half of the outcomes are unknown. With the table, each row's true outcome."""
    random = np.random.default_rng(seed)
    age, smoker = random.integers(30, 90, rows), random.integers(2, size=rows)
    event = random.exponential(5 / np.exp(0.05 * (age - 60) + smoker))
    followed = random.uniform(0.1, 1.5, rows)
    columns = {"age": age, "smoker": smoker, "entry": (-5 * followed).round()}
    return make_table(
        columns | {"time": np.minimum(event, followed).round(3)}, event <= followed
    ), event <= 1


def kaplan_meier(data, horizon=1):
    times, is_event = data.get_column("time"), data.Y == 1
    found = stats.ecdf(stats.CensoredData(times[is_event], right=times[~is_event]))
    return float(found.cdf.evaluate(horizon))


@pytest.mark.parametrize(
    ("has_competing", "risk", "error_of_counts", "error_of_weights"),
    [
        (True, 0.376790123457, 0.123530540386, 0.159065319294),
        (False, 0.446913580247, 0.146374383725, 0.177019977126),
    ],
)
def test_the_estimate_and_its_variance_are_those_of_r(
    has_competing, risk, error_of_counts, error_of_weights
):
    """From survfit of R's survival 3.8, with the rows repeated and with weights. Times tie."""
    times = np.array([0, 1, 1, 2, 2, 2, 3, 4, 4, 5, 5, 6, 7, 8])
    status = np.array([0, 1, 0, 1, 2, 0, 1, 2, 0, 1, 0, 1, 0, 2])
    weights = np.array([1, 2, 1, 1, 3, 1, 2, 1, 1, 1, 2, 1, 1, 1])
    is_censored = status == 0 if has_competing else status != 1
    shares = Outcomes(1.0 * (status == 1), times, is_censored, 5).shares(weights)
    assert np.average(shares, weights=weights) == pytest.approx(risk)
    squares = ((shares - risk) / weights.sum()) ** 2
    assert np.sqrt([weights @ squares, weights**2 @ squares]) == pytest.approx(
        [error_of_counts, error_of_weights]
    )


@both
def test_a_list_falls_on_kaplan_and_meiers_estimates_and_leaves_the_year_of_entry_out(learner):
    (data, _), (new, truth) = hidden(), hidden(1, 20_000)
    model = learner(**BY_ONE)(data)
    index = model.rule_index(data)
    risks = [kaplan_meier(data[index == at]) for at in range(len(model.rules))]
    assert [rule.proportion for rule in model.rules] == pytest.approx(risks)
    assert risks == sorted(risks, reverse=True)
    assert columns_of(model) == {"age", "smoker"}
    assert model.threshold == pytest.approx(kaplan_meier(data))
    features = new.transform(Domain(new.domain.attributes[:2]))
    assert model(features, model.Probs)[:, 1].mean() == pytest.approx(truth.mean(), rel=0.1)
    top = data[index == 0]
    seen, unknown = (
        np.sum((side == top.Y) & (top.get_column("time") < 1 + side * 1e-9)) for side in (1, 0)
    )
    assert f"({seen} of {len(top)}, with {unknown} unknown)" in str(model)
    assert "y = yes by time = 1" in str(model).splitlines()[0]
    assert summary(learner(**BY_ONE)(data[::-1])) == summary(model)


@both
def test_with_no_unknown_row_the_list_is_that_of_a_plain_class(learner, heart):
    times = np.where(heart.Y == 1, np.arange(len(heart)) % 5, 5)
    timed = heart.add_column(ContinuousVariable("time"), times)
    assert summary(learner(follow_up="time", horizon=5)(timed)) == summary(learner()(heart))


def test_a_rules_interval_is_wider_than_if_all_were_known_and_survives_saving():
    data = hidden(rows=600)[0]
    model = FRLClassifier.from_rules("age >= 60", data, **BY_ONE)
    top = data[data.get_column("age") >= 60]
    times, is_event = top.get_column("time"), top.Y == 1
    greenwood = stats.ecdf(
        stats.CensoredData(times[is_event], right=times[~is_event])
    ).cdf.confidence_interval()
    assert model.intervals[0] == pytest.approx(
        [float(one.evaluate(1)) for one in greenwood], abs=0.003
    )
    for copy in (FRLClassifier.from_json(model.to_json()), pickle.loads(pickle.dumps(model))):
        assert (str(copy), copy.intervals) == (str(model), model.intervals)
    assert FRLClassifier.from_rules(str(model), data, **BY_ONE).rules == model.rules
    assert model.to_table(data).get_column("Observed proportion")[0] == pytest.approx(
        kaplan_meier(top)
    )


def test_validate_finds_the_figures_that_the_hidden_outcomes_give():
    (data, _), (new, truth) = hidden(), hidden(1, 20_000)
    learned = validate(ChecklistLearner(**BY_ONE, max_columns=2), data, compare=NaiveBayesLearner())
    model, chances = learned.model, learned.model(new, 1)[:, 1]
    assert learned.auc.low < roc_auc_score(truth, chances) < learned.auc.high
    assert abs(lines_of(learned.comparison)[0]["Difference"].value) < 0.03
    result = validate(model, new, subgroups="smoker", compare="entry")
    assert result.auc.value == pytest.approx(roc_auc_score(truth, chances), abs=0.01)
    assert result.sensitivity.value == pytest.approx(model(new)[truth].mean(), abs=0.02)
    assert result.observed_to_expected.value == pytest.approx(kaplan_meier(new) / chances.mean())
    smokers = new[new.get_column("smoker") == 1]
    assert lines_of(result.subgroups)[1]["Base rate"].value == pytest.approx(kaplan_meier(smokers))
    (curves,) = (part for part in result.parts if part.title == "Risk over time")
    top = new[model.rule_index(new) == 0]
    assert np.interp(1, *curves.chart.series[0][1:3]) == pytest.approx(kaplan_meier(top), abs=0.01)
    assert curves.table[1][-1] == f"{np.sum(top.get_column('time') >= 1):,}"
    assert result.results is None


def test_competing_events_lower_the_risk_and_get_their_own_probability():
    random = np.random.default_rng(0)
    x = random.integers(2, size=6000)
    times = np.array(
        [
            random.uniform(0.1, 2, 6000),
            random.exponential(1 / (0.2 + 0.6 * x)),
            random.exponential(2, 6000),
        ]
    )
    frame = pd.DataFrame({"x": x, "time": times.min(axis=0)})
    y = np.array(["alive", "relapse", "died"])[times.argmin(axis=0)]
    with pytest.raises(ValueError, match=r"'alive', 'died'\. Say with censored"):
        ChecklistClassifier(**BY_ONE).fit(frame, y)
    estimator = ChecklistClassifier(**BY_ONE, censored="alive", target="relapse").fit(frame, y)
    any_event = 1 - np.exp(-1.3)
    expected = [1 - any_event, any_event * 0.5 / 1.3, any_event * 0.8 / 1.3]
    assert estimator.predict_proba(pd.DataFrame({"x": [1]}))[0] == pytest.approx(
        expected, abs=0.025
    )


def test_the_survival_add_ons_marks_need_only_a_horizon():
    data = hidden(rows=800)[0]
    time, event = ContinuousVariable("time"), DiscreteVariable("y", ("no", "yes"))
    time.attributes["_time_to_event_var"], event.attributes["_time_to_event_var"] = "time", "event"
    expected, pair = (
        summary(ChecklistLearner(**BY_ONE)(data)),
        np.column_stack([data.X[:, 3], data.Y]),
    )
    features = data.domain.attributes[:3]
    for table in (
        Table.from_numpy(Domain(features, [time, event]), data.X[:, :3], pair),
        Table.from_numpy(Domain(features, None, [time, event]), data.X[:, :3], metas=pair),
    ):
        model = validate(ChecklistLearner(horizon=1), table, folds=2).model
        assert summary(model) == expected
        assert model(table).tolist() == model(data).tolist()
        with pytest.raises(ValueError, match="horizon"):
            ChecklistLearner()(table)


def test_times_of_zero_ties_at_the_horizon_and_a_rule_that_nobody_outlasts():
    columns = {"x": [1, 1, 1, 1, 0, 0, 0, 0], "time": [0, 0, 1, 3, 5, 5, 5, 9]}
    data = make_table(columns, [1, 0, 1, 0, 1, 0, 0, 1])
    model = fitted(
        lambda rows: FRLClassifier.from_rules("x = 1", rows, follow_up="time", horizon=5), data
    )
    assert [rule.proportion for rule in model.rules] == [1 - 3 / 4 * 1 / 2, 1 / 4]
    assert model.intervals[0][1] == 1
    assert "Rule 1 (x = 1) has no row that was followed up to the horizon" in model.notices[-1]
    assert "Only 4 of the 8 rows were followed up to the horizon" in model.notices[0]


def test_a_column_that_looks_like_follow_up_and_a_row_without_a_time_get_notices():
    data = hidden(rows=800)[0]
    assert 'Set follow_up="time" and a horizon' in notices(ChecklistLearner(), data)
    with data.unlocked():
        data.X[:7, 3] = np.nan
    assert "7 rows without a value of 'time'" in notices(ChecklistLearner(**BY_ONE), data)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"follow_up": "time"}, "needs a horizon"),
        ({"horizon": 1}, "needs follow_up"),
        ({"follow_up": "time", "horizon": 0}, "horizon must be a number above 0"),
        ({"follow_up": "tme", "horizon": 1}, "The nearest is 'time'"),
        ({"follow_up": "entry", "horizon": 1}, "cannot be negative, but row"),
        ({"follow_up": "y", "horizon": 1}, "is the class"),
        ({"follow_up": "time", "horizon": 1826}, "No row was followed up to the horizon"),
        (BY_ONE | {"censored": "alive"}, "not a value of 'y'"),
        (BY_ONE | {"censored": "yes"}, "both the target"),
        (BY_ONE | {"keep": "time < 1"}, "No rule may use 'time'"),
    ],
)
def test_bad_follow_up_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        ChecklistLearner(**arguments)(hidden(rows=100)[0])


def test_weights_groups_a_cap_and_cuts_go_together_with_follow_up():
    data = hidden()[0].add_column(ContinuousVariable("patient"), np.arange(2000) // 2)
    data = Table.from_numpy(data.domain, data.X, data.Y, W=1.0 + np.arange(2000) % 3)
    model = ChecklistLearner(**BY_ONE, groups="patient", max_columns=1, cuts={"age": [65]})(data)
    assert list(map(str, model.signs)) == ["age ≥ 65: 1"]
    old = data[data.get_column("age") >= 65]
    repeated = old[np.repeat(np.arange(len(old)), old.W.astype(int))]
    assert model.rules[0].proportion == pytest.approx(kaplan_meier(repeated))


@pytest.mark.filterwarnings("ignore:The population has changed")
def test_a_checklist_from_rotterdam_reports_the_observed_risk_of_gbsg(public):
    rotterdam, gbsg = (
        pd.read_csv(public.folder() / "cohorts" / f"{name}.csv.gz")
        for name in ("rotterdam", "gbsg")
    )
    rotterdam["rfstime"] = rotterdam["rtime"].where(rotterdam["recur"] == 1, rotterdam["dtime"])
    rotterdam["status"] = rotterdam["recur"] | rotterdam["death"]
    shared = ["age", "meno", "grade", "nodes", "pgr", "er", "hormon", "rfstime"]
    tables = [as_table(one[shared], one["status"]) for one in (rotterdam, gbsg)]
    model = ChecklistLearner(follow_up="rfstime", horizon=1826)(tables[0])
    assert "The observed risk in these rows is 50.8%." in str(validate(model, tables[1]))


def test_a_target_that_means_no_event_is_pointed_out_in_the_list_and_in_a_rival():
    cohort, times = Table("simulated-cohort"), {"follow_up": "years followed", "horizon": 5}
    ours = FRLClassifier.from_rules("age >= 70", cohort, **times)
    with pytest.warns(FRLWarning, match="The event is taken to be 'died' = 'no'"):
        theirs = FRLClassifier.from_rules("age < 70", cohort, target="no", **times)
    with pytest.warns(FRLWarning, match="Other gives the probability of died = no .* not fair"):
        validate(
            ours, Table("simulated-other-cohort"), compare=[theirs.with_wording(title="Other")]
        )
