"""No figure misleads, whatever the weights, copies, groups and times."""

import numpy as np
import pytest
from Orange.classification import NaiveBayesLearner, RandomForestLearner
from Orange.data import ContinuousVariable, DiscreteVariable, Domain

from benchmarks import populations
from orangecontrib.frl import FRLClassifier, RiskListLearner
from orangecontrib.frl._validation.validate import run_validation
from tests.tables import fitted, make_table, rebuilt
from tests.validation.test_fixed_list import RULES, figures, said
from tests.validation.test_learner import LEARNER, cohort, splits_of


def random_case(seed):
    """People with a random class, who come with random weights, copies, visits and times."""
    random = np.random.default_rng(seed)
    people = int(random.integers(30, 120))
    positive = random.permutation(people) < max(people * random.uniform(0.1, 0.5), 6)
    repeats = random.integers(1, 6, people) if seed % 3 else np.ones(people, int)
    person = np.repeat(np.arange(people), repeats)
    cells = random.normal(size=(3, people))[:, person]
    arguments = {}
    if seed % 3 == 2:  # visits, and not copies
        cells, arguments = cells + random.normal(0, 0.05, cells.shape), {"groups": "person"}
    columns = dict(zip("abc", cells.round(3), strict=True))
    if seed % 4 == 0:
        columns["day"], arguments["time"] = random.permutation(people)[person], "day"
    weights = [None, random.integers(1, 3000, people), random.lognormal(size=people)][seed % 5 % 3]
    weights = None if weights is None else weights[person]
    return make_table(
        columns, positive[person], weights, {"person": list(map(str, person))}
    ), arguments


def test_on_a_random_class_nobody_meets_themselves_and_the_interval_holds_a_half():
    held = []
    for seed in range(60):
        data, arguments = random_case(seed)
        result, splits = splits_of(data, **arguments)
        for train, test in splits:
            assert not set(train.metas[:, 0]) & set(test.metas[:, 0]), seed
        held.append(result.auc.low <= 0.5 <= result.auc.high)
    assert np.mean(held) >= 0.9


@pytest.mark.parametrize("heavy", [1, 3])
def test_a_heavy_row_is_never_cut_into_pieces(heavy):
    data = cohort(200)
    weights = np.where(np.cumsum(data.Y) * data.Y <= heavy, 1 + 199 * data.Y, 1)
    result, splits = splits_of(rebuilt(data, W=weights, metas=data.metas))
    assert sorted(result.results.row_indices) == list(range(200))
    assert not any(set(train.ids) & set(test.ids) for train, test in splits)


def test_with_time_the_figures_are_those_of_the_later_rows():
    data, future = populations.drifting("fades", 1500, np.random.default_rng(0))
    result = run_validation(RiskListLearner(max_rules=3), data, time="day")
    truth = run_validation(result.model, future).auc.value
    assert result.auc.low <= truth <= result.auc.high
    assert result.auc.value < run_validation(result.model, data).auc.value - 0.03
    assert "ranks the later rows worse" in said(result)


def test_equal_weights_of_any_size_give_the_same_intervals(heart):
    model, new = FRLClassifier.from_rules(RULES, heart[::2]), heart[1::2]
    heavy = run_validation(model, rebuilt(new, W=np.full(len(new), 1000.0)))
    assert figures(heavy) == pytest.approx(figures(run_validation(model, new)))


def test_a_rival_that_has_seen_the_rows_is_named_and_the_warning_is_on_the_card(heart):
    model = FRLClassifier.from_rules(RULES, heart[::2])
    result = run_validation(model, heart[1::2], compare=RandomForestLearner(random_state=0)(heart))
    assert "random forest" in said(result) and "151" in said(result)
    few = run_validation(model, heart[1:31:2])
    (warning,) = (one for one in few.notices if "intervals" in one)
    for model in (few.model, FRLClassifier.from_json(few.model.to_json())):
        assert warning in model.to_html() and warning in str(model)


def test_a_saved_list_does_not_call_its_own_rows_other_rows(heart):
    saved = FRLClassifier.from_json(LEARNER(heart[:212]).to_json())
    assert "other rows" not in run_validation(saved, heart[:200]).verdict


def test_other_visits_of_the_same_patients_are_not_other_rows():
    data = cohort(240, patients=np.arange(240) // 2)
    model = fitted(RiskListLearner(groups="patient"), data[::2])
    result = run_validation(model, data[1::2])
    assert "'patient'" in said(result) and "other rows" not in result.verdict


@pytest.mark.parametrize("positives", [5, 100])
def test_where_nothing_differs_few_reports_blame_a_site_or_name_a_better_rival(positives):
    verdicts = [populations.verdicts(positives, 0.0, seed) for seed in range(60)]
    assert (np.mean(verdicts, axis=0) <= 0.12).all()


def test_a_real_difference_is_still_found():
    assert np.mean([populations.verdicts(400, 1.0, seed) for seed in range(5)]) >= 0.8


@pytest.mark.parametrize("form", ["numbers", "two targets", "one value"])
def test_the_results_for_other_widgets_have_the_models_class(heart, form):
    model, new = FRLClassifier.from_rules(RULES, heart[::2]), heart[1::2]
    name, features = heart.domain.class_var.name, heart.domain.attributes
    if form == "numbers":
        odd = rebuilt(new, domain=Domain(features, ContinuousVariable(name)))
    elif form == "two targets":
        targets = [heart.domain.class_var, DiscreteVariable("other", ("a", "b"))]
        odd = rebuilt(new, domain=Domain(features, targets), Y=np.column_stack([new.Y, 1 - new.Y]))
    else:
        new = new[new.Y == 1]
        odd = rebuilt(new, domain=Domain(features, DiscreteVariable(name, ("1",))), Y=0 * new.Y)
    result = run_validation(model, odd, compare=NaiveBayesLearner()(heart[::2]))
    assert result.sensitivity == run_validation(model, new).sensitivity
    assert (result.results.actual == new.Y).all()
    assert result.results.probabilities[0] == pytest.approx(model(new, model.Probs))
