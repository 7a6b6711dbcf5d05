"""Doubts about a list or its data are put into words, by every learner that they concern."""

import io
import warnings

import numpy as np
import pytest
from Orange.classification import MajorityLearner
from Orange.data import DiscreteVariable, Domain, Table
from Orange.data.table import DomainTransformationError
from Orange.preprocess import Normalize
from Orange.preprocess.transformation import Lookup

from orangecontrib.frl import (
    AntecedentMiner,
    BayesianFRLLearner,
    ChecklistLearner,
    CostSensitiveLearner,
    FRLClassifier,
    FRLLearner,
    FRLWarning,
    RiskListLearner,
    SoftFRLLearner,
)
from tests.tables import (
    fitted,
    make_table,
    noise_table,
    notices,
    printed,
    quick,
    rebuilt,
    states_table,
    with_class,
)

every_learner = pytest.mark.parametrize(
    "learner", [RiskListLearner, ChecklistLearner, FRLLearner, SoftFRLLearner, BayesianFRLLearner]
)


def read(path, text):
    path.write_text(text)
    return Table(str(path))


@every_learner
def test_a_row_number_with_gaps_is_doubted(learner):
    ids = np.cumsum(np.random.default_rng(0).integers(1, 40, 300))
    data = make_table({"ID": ids}, np.arange(300) > 200)
    assert "'ID', which looks like a row number" in notices(quick(learner), data)


@every_learner
def test_a_copy_of_the_outcome_is_doubted(learner):
    positive = np.arange(200) % 5 == 0
    columns = {"refund": np.where(positive, "paid", "none"), "x": np.arange(200) % 3}
    text = notices(quick(learner), make_table(columns, positive))
    assert "'refund' alone gives the class away. Is it known beforehand?" in text


@every_learner
def test_a_default_target_that_is_clearly_the_commoner_names_the_other(learner):
    data = make_table({"x": np.arange(200) % 7}, np.arange(200) % 10 > 0)
    assert "the rarer 'no'" in notices(quick(learner), data)
    assert "rarer" not in notices(quick(learner, target="yes"), data)


@every_learner
def test_a_default_target_among_many_values_is_named(learner):
    data = Table("zoo")
    assert "has 7 values, and only the last, 'reptile'" in notices(quick(learner), data)
    assert "only the last" not in notices(quick(learner, target="reptile"), data)


@every_learner
@pytest.mark.parametrize("text", ["a,b,y\n", "a,b,y"])
def test_a_file_with_only_a_header_has_no_rows(learner, tmp_path, text):
    data = read(tmp_path / "empty.csv", text)
    for table in (data, with_class(data), Table.from_domain(Domain([]))):
        with pytest.raises(ValueError, match="has no rows"):
            quick(learner)(table)


def test_a_few_positives_cannot_carry_many_rules():
    assert "So few rows as 20 positives cannot carry" in notices(quick(), noise_table())


def test_a_rule_that_one_row_can_buy_leads_to_auto(heart):
    assert 'Set rule_cost to "auto"' in notices(quick(weight=9), heart)
    assert not notices(quick(weight=9, rule_cost="auto"), heart) + notices(quick(), heart)


@pytest.mark.parametrize("weight", [0.5, 1, 4])
def test_auto_is_the_cost_of_the_manual(heart, weight):
    cost = (3 * max(weight, 1) + 0.004 * min(164, weight * 139)) / 303
    model = quick(weight=weight, rule_cost="auto")(heart)
    assert len(model.rules) > 1
    assert model.objective == pytest.approx(model.loss + cost * (len(model.rules) - 1))


@pytest.mark.parametrize("learner", [FRLLearner, BayesianFRLLearner])
def test_a_column_of_rare_values_is_named_until_it_is_grouped(learner):
    data = states_table()
    assert "'state' are too rare" in notices(quick(learner), data)
    grouped = quick(learner, miner=AntecedentMiner(value_groups=True))(data)
    assert grouped.notices == ()
    assert any("state in {" in rule for rule in printed(grouped))


def test_class_cuts_find_the_edge_that_quantiles_miss():
    age = np.arange(2000) % 73 + 18
    data = make_table({"age": age}, age >= 67)
    assert printed(fitted(quick(), data)) != ["age ≥ 67"]
    assert printed(fitted(quick(miner=AntecedentMiner(class_cuts=True)), data)) == ["age ≥ 67"]


@every_learner
def test_a_renamed_class_is_refused_on_the_raw_table(heart, learner):
    raw = heart.domain.class_var
    renamed = DiscreteVariable(raw.name, ("well", "ill"), compute_value=Lookup(raw, np.arange(2.0)))
    model = quick(learner)(heart.transform(Domain(heart.domain.attributes, renamed)))
    with pytest.raises(DomainTransformationError, match="'well', 'ill'"):
        model(heart, model.Probs)


def test_a_table_that_would_be_normalized_twice_is_warned_of(heart, tmp_path):
    normal = Normalize()(heart)
    model = FRLClassifier.from_rules("max HR < 0", normal)
    normal.save(str(tmp_path / "normal.tab"))
    with pytest.warns(UserWarning, match="'max HR' seems to be normalized"):
        model(Table(str(tmp_path / "normal.tab")))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.array_equal(model(heart), model(normal))


@pytest.mark.parametrize(
    ("trained", "rule", "new", "expected"),
    [
        ("0 1 2 5", "x >= 1", "0 1 1", [1, 0, 0]),
        ("0 1", "x = 1", "1.0 0.0 1.0", [0, 1, 0]),
        ("0 1 ?", "x = 1", "1 0", [0, 1]),
        ("0 1", "x = 1", "0 1 7 2.5", [1, 0, 1, 1]),
    ],
)
def test_a_column_that_orange_typed_otherwise_is_still_read(tmp_path, trained, rule, new, expected):
    lines = [f"{cell},{label}" for cell in trained.split() for label in ("no", "yes")]
    data = with_class(read(tmp_path / "train.csv", "\n".join(["x,y", *lines])))
    other = read(tmp_path / "new.csv", "\n".join(["x,z", *(f"{cell},a" for cell in new.split())]))
    assert FRLClassifier.from_rules(rule, data).rule_index(other).tolist() == expected


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_list_prints_where_its_signs_cannot(heart, monkeypatch, encoding):
    model, stream = FRLClassifier.from_rules("age >= 60", heart), io.BytesIO()
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(stream, encoding))
    print(model, flush=True)
    assert b"age >= 60" in stream.getvalue()


def test_a_base_learner_that_fails_on_weights_has_them_named(heart):
    class Fussy(MajorityLearner):
        def fit_storage(self, data):
            raise ValueError

    data = rebuilt(heart, W=1.0 + np.arange(303) % 3)
    assert len(CostSensitiveLearner(MajorityLearner(), 3)(data)(heart)) == 303
    with pytest.raises(ValueError, match="failed on a table with row weights"):
        CostSensitiveLearner(Fussy(), 3)(data)


def test_gaps_far_commoner_than_in_training_are_counted(heart):
    model, blank = ChecklistLearner()(heart), heart.copy()
    with blank.unlocked():
        blank.X[:150, [heart.domain.index("thal"), heart.domain.index("chest pain")]] = np.nan
    with pytest.warns(FRLWarning, match=r"15\d of these 303 rows lack .*'chest pain'.*'thal'"):
        model(blank)


def test_dummy_columns_are_no_subjects():
    random = np.random.default_rng(0)
    sector = random.choice(list("abcdefgh"), 2000)
    columns = {"sector": sector, "x": random.normal(size=2000).round(2)}
    columns |= {"contacts": random.poisson(1, 2000), "is_a": sector == "a", "is_b": sector == "b"}
    data = make_table(columns, random.logistic(size=2000) < columns["x"])
    assert notices(RiskListLearner(smoothing=False), data) == ""


@pytest.mark.parametrize(
    "cells",
    [
        [f"0{1700 + at % 60}" for at in range(599)] + ["01752-4603"],
        [f"remark {at}" for at in range(120)] + ["NA"] * 480,
    ],
    ids=["postal codes", "remarks"],
)
def test_codes_and_remarks_get_no_advice_to_change_their_type(cells):
    x = np.arange(600) % 50
    data = make_table({"x": x}, x > 30, texts={"text": cells})
    assert "Edit Domain" not in notices(RiskListLearner(smoothing=False), data)


def test_rare_levels_can_be_told_apart():
    level = np.repeat([0, 1, 2], 2)
    data = make_table({"level": level}, [1, 0] * 3, [2, 99_998, 10, 99_990, 40, 99_960])
    text = str(FRLClassifier.from_rules(["level >= 2", "level >= 1"], data))
    assert all(chance in text for chance in (" 0.040%", " 0.010%", " 0.0020%"))


def test_the_message_of_a_rise_names_what_was_pooled():
    group = ["a"] * 15 + ["b"] + ["c"] * 52
    data = make_table({"g": group}, [1, 1] + [0] * 14 + [1] + [0] * 51)
    with pytest.warns(FRLWarning, match="rule 1 and rule 2|rule 2 and the else"):
        model = FRLClassifier.from_rules(["g = a", "g = b"], data)
    first, second, last = (rule.probability for rule in model.rules)
    assert ("rule 1 and rule 2" in " ".join(model.notices)) == (first == second)
    assert ("rule 2 and the else" in " ".join(model.notices)) == (second == last)
