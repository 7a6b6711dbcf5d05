"""Each example workflow runs to its end, and gives the answers of the lesson."""

import re
from pathlib import Path

import numpy as np
import pytest
from AnyQt.QtTest import QTest
from Orange.evaluation import AUC, Recall
from Orange.preprocess import Randomize
from sklearn.metrics import roc_auc_score

from tests.widgets.canvas import cells, choose, enter, messages, rendered, report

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
    viewer, learner = widgets["Rule List Viewer"], widgets["Risk List"]
    held_back, model = viewer.data, viewer.model
    assert "training rows in 5 folds" in rendered(report(viewer))
    ill, index = held_back.Y == 1, model.rule_index(held_back)
    viewer.view.selectRow(0)
    patients = canvas.output(viewer, "Selected Data")
    assert ANSWER[1].startswith(f"{len(patients)} patients, of whom {patients.Y.sum():.0f} are ill")
    assert ANSWER[2].startswith(
        f"{np.mean(index < 2):.1%} of the patients, and {np.mean(index[ill] < 2):.1%}"
    )
    found = [model(rows)[rows.Y == 1].mean() for rows in (held_back, learner.data)]
    assert ANSWER[5].startswith(f"{found[1]:.1%} on the training rows, and {found[0]:.1%}")
    expected, low, high = re.search(r"sensitivity (\S+) \((.*?)–(.*?)\)", str(model)).groups()
    assert ANSWER[6].startswith(f"{expected}, with an interval of {low}–{high},")
    assert float(low) < 100 * found[0] < float(high)
    choose(learner.controls.weight_mode, "A number")
    enter(learner.controls.weight, 5)
    dearer = canvas.output(learner, "Model")
    assert ANSWER[3].startswith(f"Above {dearer.threshold:.1%}")
    counts = [one(held_back)[rows].sum() for rows in (ill, ~ill) for one in (dearer, model)]
    assert list(map(int, re.findall(r"\d+", ANSWER[4]))) == counts


def test_rules_of_shuffled_classes_fail_on_new_rows(canvas, heart):
    sampler, learner = canvas.add("Data Sampler"), canvas.add("FRL")
    canvas.link(sampler, "Data Sample", learner, "Data")
    send, gaps = canvas.source(None, sampler), []
    for seed in (1, 2, 3):
        send(Randomize(Randomize.RandomizeClasses, seed)(heart))
        model = canvas.output(learner, "Model")
        tables = [canvas.output(sampler, name) for name in ("Data Sample", "Remaining Data")]
        gaps.append([model(t)[t.Y == 1].mean() - model(t)[t.Y == 0].mean() for t in tables])
    training, held_back = np.mean(gaps, axis=0)
    assert training > 0.3
    assert abs(held_back) < 0.15  # by chance, the mean of three varies by 0.06


def test_a_score_to_add_up(canvas, run):
    widgets = run(812)
    viewer = widgets["Rule List Viewer"]
    case, shown = viewer.tabs.case, cells(viewer.tabs.case.view)
    lines = list(zip(shown["Column"], shown["If it is"], strict=True))
    man = {"gender": "male", "chest pain": "asymptomatic", "thal": "fixed defect"}
    for answer, signs in ((8, man), (9, man | {"major vessels colored": "1 or more"})):
        case.signs.tick(at for at, (name, text) in enumerate(lines) if signs.get(name, "?") in text)
        points, chance = re.search(r"(\d+ points).* (\S+%)", case.total.text()).groups()
        assert ANSWER[answer].endswith(f"{points}, and {chance}.")
        assert case.total.text().endswith(", flag.") == (answer == 9)
    assert canvas.output(widgets["Rule List Editor"], "Model") is viewer.model
    assert "training rows in 5 folds" in rendered(report(viewer))


def test_validating_a_list(run):
    widgets = run(817)
    result = widgets["Validate List"].validation
    assert (len(result.comparison), len(result.subgroups)) == (2, 2)
    assert widgets["Rule List Viewer"].model is result.model
    shown = {
        page.part.title: cells(page.view)
        for page in widgets["Validate List"].pages.pages
        if page.view
    }
    women, men = (text.split()[0] for text in shown["Subgroups"]["Sensitivity"])
    assert ANSWER[13].startswith(f"{women} against {men}")
    used = zip(shown["Stability"]["Column"], shown["Stability"]["Folds that use it"], strict=True)
    assert ANSWER[14].startswith(", ".join(name for name, folds in used if folds == "5 of 5") + ".")


def test_editing_and_acting(canvas, run):
    widgets = run(815)
    editor, viewer = widgets["Rule List Editor"], widgets["Rule List Viewer"]

    def auc():
        model, tables = (
            canvas.output(editor, "Model"),
            (widgets["Risk List"].data, editor.test_data),
        )
        return [f"{roc_auc_score(rows.Y, model(rows, model.Probs)[:, 1]):.3f}" for rows in tables]

    before = auc()
    (drop,) = (a for a in editor.search_panel.drop_button.menu().actions() if a.text() == "thal")
    drop.trigger()
    figures = [figure for pair in zip(before, auc(), strict=True) for figure in pair]
    assert re.findall(r"0\.\d+", ANSWER[10]) == figures
    last = len(editor.model.rules) - 1
    editor.view.selectRow(last)
    QTest.keyClicks(editor.view, "a")
    QTest.keyClicks(editor.rule_form.text, "ge >= 60 and gender = male\r")
    editor.view.moved.emit(last, 0)
    assert re.search(r"Rule 2 .* rises", messages(editor))
    editor.toolbar.start_over.trigger()
    assert len(canvas.output(viewer, "Ranked Data")) == 20
    expected = re.findall(r"about (\d+) positives.* find (\d+)", viewer.acting.gains.caption.text())
    assert ANSWER[12] == "About {}, against {} at random.".format(*expected[0])


def test_mining_and_soft_against_strict(run):
    widgets = run(820)
    table = widgets["Antecedent Miner"].table_model
    assert (
        ANSWER[16]
        == f"There are {table.rowCount()}, and the highest is {table.index(0, 0).data()}."
    )
    strict, soft = widgets["Strict List"].model, widgets["Soft List"].model
    assert strict.optimal
    assert soft.loss < strict.loss
    (rule,) = (rule for rule in soft.rules if rule.proportion > rule.probability)
    assert ANSWER[18].startswith(
        f"The rule {rule}. Its own {rule.proportion:.1%} is above the {rule.probability:.1%}"
    )


def test_test_and_score(canvas, run):
    widgets = run(830)
    results = canvas.output(widgets["Test and Score"], "Evaluation Results")
    names = widgets["ROC Analysis"].classifier_names
    assert names == ["Risk List", "Checklist", "FRL", "Bayesian FRL", "Tree", "CN2"]
    assert ANSWER[15].startswith(names[AUC(results).argmax()])


def test_cost_sweep(canvas, run):
    widgets = run(840)
    points = canvas.output(widgets["Cost Sweep"], "Points")
    assert len(points) == len(widgets["ROC Analysis"].classifier_names) == 20
    assert len(widgets["Confusion Matrix"].learners) == 20
    assert [len(plot.listDataItems()) for plot in widgets["Cost Sweep"].plots.plots] == [9, 9]
    rates = np.column_stack([points.get_column("TPR"), points.get_column("FPR")]).reshape(4, 5, 2)
    moves = dict(zip(points.domain["Learner"].values, rates[:, -1] - rates[:, 0], strict=True))
    assert (moves["Risk List"] > 0.1).all()
    losses = points.get_column("Loss")[:5]
    assert (losses < losses[-1]).tolist() == [True, True, True, True, False]  # the last flags all
    assert min(moves, key=lambda name: moves[name].sum()) == "Tree"


def test_the_same_cost_for_all(canvas, run):
    results = canvas.output(run(850)["Test and Score"], "Evaluation Results")
    assert results.learner_names == ["FRL", "Cost-sensitive Naive Bayes"]
    assert (Recall(results, target=1) > 0.8).all()
