"""What earlier releases saved must open whole. Never regenerate these files; add a folder."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from Orange.data import Table, table_to_frame

from orangecontrib.frl import FRLClassifier

FOLDERS = sorted((Path(__file__).parents[1] / "saved").iterdir())


def expected(folder):
    return json.loads((folder / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_saved_models_predict_as_they_did(folder):
    data = Table(str(folder / "rows.tab"))
    models = {
        **{
            path.name: FRLClassifier.from_json(path.read_bytes())
            for path in folder.glob("*.json")
            if path.name != "expected.json"
        },
        **{path.name: pickle.loads(path.read_bytes()) for path in folder.glob("*.pkcls")},
    }
    assert models.keys() == expected(folder)["models"].keys()
    for name, model in models.items():
        then = expected(folder)["models"][name]
        values, probabilities = model(data, model.ValueProbs)
        assert values.tolist() == then["values"]
        assert probabilities[:, 1] == pytest.approx(then["probabilities"], abs=1e-12)
        assert [str(rule) for rule in getattr(model, "rules", ())] == then["rules"]
        twin = models.get(name.replace(".pkcls", ".json"), model)
        assert str(model) == str(twin)
    paper = "model" if "model.json" in models else "frl"
    assert models[f"{paper}.pkcls"].trace.objective[-1] == models[f"{paper}.json"].objective


def test_a_saved_model_predicts_without_numba():
    program = """
import pickle, sys
from Orange.data import Table
model = pickle.load(open("model.pkcls", "rb"))
print(len(model(Table("rows.tab"))), "numba" in sys.modules)
"""
    output = subprocess.check_output([sys.executable, "-c", program], cwd=FOLDERS[0], text=True)
    assert output.split() == ["40", "False"]


@pytest.mark.filterwarnings("ignore:On so few rows")
def test_pickled_learners_and_miners_of_format_1_fit_as_they_did(heart):
    saved = pickle.loads((FOLDERS[0] / "learners.pickle").read_bytes())
    last_rules = {name: str(saved[name](heart).rules[-2]) for name in ("FRL", "Soft FRL", "cost")}
    assert last_rules == {
        "FRL": "exerc ind ang = 1 AND slope peak exc ST ≠ upsloping",
        "Soft FRL": "exerc ind ang = 1 AND ST by exercise ≥ 1.5",
        "cost": "age ≥ 45 AND gender = male",
    }
    assert len(saved["miner"](heart)) == 2159
    assert str(saved["rules"][1]) == "gender = male AND major vessels colored ≥ 1"
    assert len(saved["antecedents"].to_table()) == 28


def test_pickled_learners_of_format_2_keep_their_arguments(heart):
    saved = pickle.loads((FOLDERS[1] / "learners.pickle").read_bytes())
    assert saved["risk"].directions == {"max HR": "lower"}
    assert "age ≥ 60" in map(str, saved["risk"](heart).rules)
    assert (saved["auto"].rule_cost, saved["auto"].miner.value_groups) == ("auto", True)
    assert saved["bayesian"].expected_rules == 3
    assert all(len(learner(heart).rules) > 1 for learner in saved.values())


def test_models_of_format_3_keep_their_signs_and_their_figures_for_new_rows():
    data = Table(str(FOLDERS[2] / "rows.tab"))
    for name, then in expected(FOLDERS[2])["added"].items():
        model = pickle.loads((FOLDERS[2] / f"{name}.pkcls").read_bytes())
        assert model.points(data).tolist() == then["points"]
        document = json.loads((FOLDERS[2] / f"{name}.json").read_bytes())
        assert document["format"] == 3
        assert all(figure in str(model) for figure in then["figures"])


def test_pickled_learners_and_estimators_of_format_3_keep_their_arguments(heart):
    saved = pickle.loads((FOLDERS[2] / "learners.pickle").read_bytes())
    assert saved["risk"].groups == "cholesterol"
    assert "age ≥ 60" in (str(sign.condition) for sign in saved["checklist"](heart).signs)
    rows = table_to_frame(Table(str(FOLDERS[2] / "rows.tab")))
    assert saved["estimator"].predict_proba(rows)[:, 1] == pytest.approx(
        expected(FOLDERS[2])["estimator"]
    )


def test_models_of_format_4_keep_their_words_limits_and_follow_up():
    folder = FOLDERS[3]
    data, models = Table(str(folder / "rows.tab")), {}
    for name, then in expected(folder)["added"].items():
        models[name] = model = pickle.loads((folder / f"{name}.pkcls").read_bytes())
        assert model.points(data).tolist() == then["points"]
        assert np.array(model.intervals) == pytest.approx(np.array(then["intervals"]))
        assert json.loads((folder / f"{name}.json").read_bytes())["format"] == 4
    for words in ("Ward score", "Age (years)", "Refer", "patients", "Kaplan and Meier", "5 folds"):
        assert words in str(models["checklist"])
    saved = pickle.loads((folder / "learners.pickle").read_bytes())
    learner = saved["checklist"]
    assert (learner.max_columns, learner.cuts, learner.horizon) == (4, {"age": [65, 75]}, 5)
    chances = saved["estimator"].predict_proba(table_to_frame(data))[:, 1]
    assert chances == pytest.approx(expected(folder)["estimator"])
