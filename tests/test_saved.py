"""What earlier releases saved must open whole. Never regenerate these files; add a folder."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from Orange.data import Table

from orangecontrib.frl import FRLClassifier

FOLDERS = sorted((Path(__file__).parent / "saved").iterdir())


def expected(folder):
    return json.loads((folder / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_saved_models_predict_as_they_did(folder):
    data = Table(str(folder / "rows.tab"))
    models = {
        "model.json": FRLClassifier.from_json((folder / "model.json").read_bytes()),
        **{path.name: pickle.loads(path.read_bytes()) for path in folder.glob("*.pkcls")},
    }
    assert models.keys() == expected(folder)["models"].keys()
    for name, model in models.items():
        then = expected(folder)["models"][name]
        values, probabilities = model(data, model.ValueProbs)
        assert values.tolist() == then["values"]
        assert probabilities[:, 1] == pytest.approx(then["probabilities"], abs=1e-12)
        assert [str(rule) for rule in getattr(model, "rules", ())] == then["rules"]
    assert models["model.pkcls"].trace.objective[-1] == models["model.json"].objective


def test_a_saved_model_predicts_without_numba():
    program = """
import pickle, sys
from Orange.data import Table
model = pickle.load(open("model.pkcls", "rb"))
print(len(model(Table("rows.tab"))), "numba" in sys.modules)
"""
    output = subprocess.check_output([sys.executable, "-c", program], cwd=FOLDERS[0], text=True)
    assert output.split() == ["40", "False"]
