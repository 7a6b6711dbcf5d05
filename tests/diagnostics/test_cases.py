"""Visits of one patient, copies of one row and a survey's weights are no further evidence."""

import numpy as np
import pytest
from Orange.data import Table

from benchmarks.quirky_tables import copied, plain, repeated, weighted
from orangecontrib.frl import (
    BayesianFRLLearner,
    ChecklistLearner,
    FRLLearner,
    RiskListLearner,
    SoftFRLLearner,
)
from tests.tables import columns_of, fitted, make_table, notices, quick

GUARDED, PAPERS = (
    [RiskListLearner, ChecklistLearner],
    [FRLLearner, SoftFRLLearner, BayesianFRLLearner],
)
guarded = pytest.mark.parametrize("learner", GUARDED)
every_learner = pytest.mark.parametrize("learner", GUARDED + PAPERS)


def columns_in(data):
    return {var.name: data.get_column(var) for var in data.domain.attributes}


def with_patient_as(form, name):
    columns, positive = columns_in(data := repeated(0)), data.Y
    who = columns.pop("patient")
    names = [f"P{one:.0f}" for one in who]
    if form == "text":
        return make_table(columns, positive, texts={name: names})
    return make_table(columns | {name: who if form == "number" else names}, positive)


class TestSubjects:
    @every_learner
    def test_the_notice_names_the_column_and_groups_and_stands_alone(self, learner):
        (notice,) = fitted(quick(learner), repeated(0)).notices
        assert "Rows with the same 'patient'" in notice
        assert 'Set groups="patient"' in notice

    @pytest.mark.parametrize("form", ["number", "category", "text"])
    @pytest.mark.parametrize("name", ["patient", "Fall"])
    def test_it_is_found_and_taken_in_any_form_and_by_any_name(self, form, name):
        data = with_patient_as(form, name)
        assert f'groups="{name}"' in notices(quick(), data)
        assert "better than chance" in str(fitted(RiskListLearner(groups=name), data))

    @pytest.mark.parametrize(("patients", "visits"), [(150, 2), (6, 50)])
    def test_pairs_and_a_few_long_series_are_found(self, patients, visits):
        assert "'patient' look like" in notices(quick(), repeated(0, 0, patients, visits))

    def test_without_their_column_two_others_show_them(self):
        columns = columns_in(data := repeated(0))
        del columns["patient"]
        columns["income"] = columns["income"] // 3
        assert "Add a column that names the subject" in notices(
            quick(), make_table(columns, data.Y)
        )

    @pytest.mark.parametrize(("name", "values"), [("town", 30), ("household", 7)])
    def test_a_column_that_merely_matters_is_no_subject(self, name, values):
        random = np.random.default_rng(0)
        column, x = random.integers(values, size=1500), random.integers(50, size=1500)
        positive = random.random(1500) < np.where(column % 3, 0.1, 0.5)
        assert notices(quick(RiskListLearner), make_table({name: column, "x": x}, positive)) == ""

    @pytest.mark.parametrize("name", ["iris", "brown-selected"])
    def test_rows_that_are_merely_similar_are_none(self, name):
        data = Table(name)
        for target in data.domain.class_var.values:
            assert "subject" not in notices(quick(target=target, max_rules=1), data)

    @guarded
    @pytest.mark.parametrize("seed", range(3))
    def test_with_groups_noise_is_doubted_and_a_signal_is_found(self, learner, seed):
        assert "better than chance" in str(fitted(learner(groups="patient"), repeated(seed)))
        model = learner(groups="patient")(repeated(seed, signal=4))
        assert "age" in columns_of(model)
        assert "patient" not in columns_of(model)

    def test_the_smallest_rule_and_the_intervals_go_by_groups(self):
        data = repeated(0, signal=4, visits=20)
        model = RiskListLearner(groups="patient")(data)
        index, who = model.rule_index(data), data.get_column("patient")
        assert all(len(set(who[index == at])) >= 5 for at in range(len(model.rules) - 1))
        assert min(high - low for low, high in model.intervals) > 0.1

    @pytest.mark.parametrize(
        ("settings", "message"),
        [
            ({"groups": "Patient"}, "no column.*nearest is 'patient'"),
            ({"groups": "y"}, "which is the class"),
            ({"groups": "age", "directions": {"age": "higher"}}, "the column of groups"),
            ({"groups": 3}, "must be the name of a column"),
        ],
    )
    def test_wrong_groups_are_refused(self, settings, message):
        with pytest.raises(ValueError, match=message):
            RiskListLearner(**settings)(repeated(0))


class TestCopies:
    @every_learner
    def test_balanced_classes_are_named(self, learner):
        first = fitted(quick(learner), copied(0)).notices[0]
        assert first.startswith("Of the 720 rows, 320 are copies of others, mostly positives")

    @guarded
    def test_they_are_no_evidence_and_hide_no_signal(self, learner):
        assert "better than chance" in str(fitted(learner(), copied(0)))
        assert "age" in columns_of(fitted(learner(), copied(0, signal=3)))

    def test_they_are_found_though_numbered_afterwards(self):
        data, ids = copied(0), np.random.default_rng(0).permutation(720)
        model = fitted(RiskListLearner(), make_table(columns_in(data) | {"id": ids}, data.Y))
        assert "320 are copies" in model.notices[0]
        assert "better than chance" in str(model)

    def test_a_table_that_was_pasted_twice_is_named(self):
        assert "400 are copies of others. " in notices(quick(), plain(0)[np.arange(800) % 400])

    @every_learner
    def test_rows_that_are_equal_for_lack_of_values_are_none(self, learner):
        assert quick(learner)(Table("titanic")).notices == ()


class TestWeights:
    @guarded
    def test_a_survey_of_noise_is_doubted(self, learner):
        assert "better than chance" in str(fitted(learner(), weighted(0)))

    @guarded
    def test_counts_stay_weighted_while_rules_and_intervals_go_by_the_rows_seen(self, learner):
        model = learner()(data := weighted(0, signal=3))
        assert sum(rule.positives for rule in model.rules) == data.W @ data.Y
        assert np.bincount(model.rule_index(data))[:-1].min() >= 5
        assert min(high - low for low, high in model.intervals) > 0.03
        assert model.rules[0].probability < 0.95

    @pytest.mark.parametrize("learner", PAPERS)
    def test_the_papers_learners_say_that_they_take_weights_for_rows(self, learner):
        assert "The weights make the data look far larger" in notices(quick(learner), weighted(0))

    def test_respondents_who_answer_alike_are_no_copies(self):
        for seed in range(8):
            random = np.random.default_rng(seed)
            answers = {f"q{at}": random.integers(5, size=400) for at in range(4)}
            data = make_table(answers, random.random(400) < 0.3, random.integers(500, 3000, 400))
            assert "copies" not in notices(quick(), data)

    def test_a_table_of_counts_is_worth_all_its_rows(self):
        titanic = Table("titanic")
        rows, counts = np.unique(
            np.column_stack([titanic.X, titanic.Y]), axis=0, return_counts=True
        )
        counted = Table.from_numpy(titanic.domain, rows[:, :-1], rows[:, -1], W=counts * 1.0)
        assert RiskListLearner()(counted).to_json() == RiskListLearner()(titanic).to_json()
