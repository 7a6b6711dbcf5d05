"""Each example workflow runs to its end, and gives the answers of the lesson."""

import re
from pathlib import Path

import numpy as np
import pytest
from Orange.evaluation import AUC, CA, Recall

from tests.widgets.canvas import choose, enter

LESSON = (Path(__file__).parents[2] / "doc" / "lesson.md").read_text(encoding="utf-8")
ANSWER = {
    int(n): text for n, text in re.findall(r"^(\d+)\. (.*)", LESSON.split("## Answers")[1], re.M)
}


@pytest.fixture
def run(canvas):
    def run(number):
        widgets = canvas.open_example(number)
        assert canvas.scheme.annotations
        assert [name for name, widget in widgets.items() if widget.Error.active] == []
        return widgets

    return run


def test_a_first_list(canvas, run):
    widgets = run(810)
    viewer, learner = widgets["Rule List Viewer"], widgets["FRL"]
    rules = canvas.output(viewer, "Rules")
    viewer.view.selectRow(0)
    patients = canvas.output(viewer, "Selected Data")
    assert ANSWER[1].startswith(f"{len(patients)} patients, of whom {patients.Y.sum():.0f} are ill")
    reached = (
        f"{rules[1]['Rows reached']:.0%} of all patients, and {rules[1]['Positives reached']:.0%}"
    )
    assert ANSWER[2].startswith(reached)
    widest = int(np.argmax(rules.get_column("Interval high") - rules.get_column("Interval low")))
    rule = viewer.model.rules[widest]
    assert ANSWER[3].startswith(
        f"Rule {widest + 1}. It captures only {rule.positives + rule.negatives} "
    )
    before = viewer.model.rules[-1].positives
    choose(learner.controls.weight_mode, "A number")
    enter(learner.controls.weight, 5)
    model = canvas.output(learner, "Model")
    assert ANSWER[4].startswith(f"Above {model.threshold:.1%}")
    assert ANSWER[5] == f"{before} before, and {model.rules[-1].positives} after."


def test_mining_and_soft_against_strict(run):
    widgets = run(820)
    table = widgets["Antecedent Miner"].table_model
    assert (
        ANSWER[6] == f"There are {table.rowCount()}, and the highest is {table.index(0, 0).data()}."
    )
    strict, soft = widgets["Strict List"].model, widgets["Soft List"].model
    assert strict.optimal
    assert soft.loss < strict.loss
    (rule,) = (rule for rule in soft.rules if rule.proportion > rule.probability)
    assert ANSWER[8].startswith(
        f"The rule {rule}. Its own {rule.proportion:.1%} is above the {rule.probability:.1%}"
    )


def test_test_and_score(canvas, run):
    widgets = run(830)
    results = canvas.output(widgets["Test and Score"], "Evaluation Results")
    assert widgets["ROC Analysis"].classifier_names == [
        "FRL",
        "FRL with extra rules",
        "Tree",
        "CN2",
    ]
    assert 0.7 < AUC(results)[0] < AUC(results)[1]
    assert CA(results)[0] == CA(results)[1]


def test_cost_sweep(canvas, run):
    widgets = run(840)
    points = canvas.output(widgets["Cost Sweep"], "Points")
    assert len(points) == len(widgets["ROC Analysis"].classifier_names) == 20
    assert len(widgets["Confusion Matrix"].learners) == 20
    assert [len(plot.listDataItems()) for plot in widgets["Cost Sweep"].plots.plots] == [9, 8]
    rates = np.column_stack([points.get_column("TPR"), points.get_column("FPR")]).reshape(4, 5, 2)
    moves = dict(zip(points.domain["Learner"].values, rates[:, -1] - rates[:, 0], strict=True))
    assert (moves["FRL"] > 0.1).all()
    assert min(moves, key=lambda name: moves[name].sum()) == "Tree"


def test_the_same_cost_for_all(canvas, run):
    results = canvas.output(run(850)["Test and Score"], "Evaluation Results")
    assert results.learner_names == ["FRL", "Cost-sensitive Naive Bayes"]
    assert (Recall(results, target=1) > 0.8).all()
