import numpy as np
import pytest
from Orange.classification import NaiveBayesLearner
from Orange.data import Domain, Table

from orangecontrib.frl import AntecedentMiner
from tests.core.test_control import assert_fits_stop
from tests.tables import make_table, quick, rebuilt, summary
from tests.widgets.canvas import choose, enter, messages, report, type_in


@pytest.fixture(params=["FRL", "Soft FRL"])
def widget(request, canvas):
    widget = canvas.add(request.param)
    widget.controls.auto_rule_cost.click()
    enter(widget.controls.effort, 0.01)
    return widget


def test_the_controls_make_the_learner_and_model_of_a_script(canvas, widget, heart):
    assert canvas.output(widget, "Learner").target is None
    canvas.source(heart, widget)
    canvas.settle()
    assert "45.9%" in widget.threshold_label.text()
    controls = widget.controls
    choose(controls.target, "0")
    choose(controls.weight_mode, "A number")
    enter(controls.weight, 4)
    controls.limit_rules.click()
    enter(controls.max_rules, 2)
    enter(controls.min_captured, 20)
    expected = quick(widget.LEARNER, target="0", weight=4, max_rules=2, min_captured=20)
    assert summary(canvas.output(widget, "Model")) == summary(expected(heart))
    assert canvas.output(widget, "Learner").params == expected.params
    assert "20.0%" in widget.threshold_label.text()
    assert not controls.iterations.isVisibleTo(widget)
    choose(controls.search, "Random (Monte-Carlo)")
    enter(controls.iterations, 7)
    assert len(canvas.output(widget, "Model").trace.iterations) == 7
    assert not controls.effort.isVisibleTo(widget)


def test_it_says_whether_the_list_is_proven_and_why_it_has_no_rules(canvas, widget, heart):
    send = canvas.source(heart, widget)
    canvas.settle()
    assert "not proven best" in widget.result_label.text()
    send(Table("titanic"))
    assert "is proven best for its training rows, among" in widget.result_label.text()
    enter(widget.controls.rule_cost, 1)
    assert len(canvas.output(widget, "Model").rules) == 1
    assert "lower “Cost of a rule”" in messages(widget)
    send(None)
    assert canvas.output(widget, "Model") is None
    assert not messages(widget)


def test_it_says_when_it_compiles(canvas, widget, heart, monkeypatch):
    monkeypatch.setattr("orangecontrib.frl.core.control.Compiler.compiling", 1)
    widget.controls.limit_effort.click()
    canvas.source(heart, widget)
    canvas.qtbot.waitUntil(lambda: "Compiling" in messages(widget))
    widget.cancel_button.click()
    assert "Compiling" not in messages(widget)


def test_bad_data_is_explained_and_good_data_clears_that(canvas, widget, heart):
    send = canvas.source(heart, widget)
    for data, message in (
        (heart.transform(Domain(heart.domain.attributes)), "no class"),
        (Table("housing"), "numeric"),
        (heart[:0], "no rows"),
        (heart[heart.Y == 0], "no row has 'diameter narrowing' = '1'"),
        (rebuilt(heart, W=-np.ones(303)), "negative"),
    ):
        send(data)
        assert message in messages(widget)
        assert canvas.output(widget, "Model") is None
    send(make_table({"x": ["A", "a", "b", "b"]}, [1, 1, 0, np.nan]))
    assert "1 row has no class" in messages(widget)
    assert "Edit Domain" in messages(widget)
    send(heart)
    assert not messages(widget)


def test_an_empty_name_gives_the_default_downstream(canvas, widget, heart):
    canvas.source(heart, widget)
    for typed, expected in (("mine", "mine"), ("", widget.name)):
        type_in(widget.name_line_edit, typed)
        assert [canvas.output(widget, out).name for out in ("Learner", "Model")] == [expected] * 2


def test_a_rename_does_not_hide_a_waiting_change(canvas, widget):
    widget.apply_button.checkbox.click()
    enter(widget.controls.extra_rules, 2)
    type_in(widget.name_line_edit, "mine")
    widget.apply_button.button.click()
    assert canvas.output(widget, "Learner").extra_rules == 2


@pytest.mark.parametrize("action", ["data", "no data", "setting", "waiting", "cancel", "delete"])
def test_an_endless_fit_is_stopped_and_leaves_no_stale_output(canvas, widget, heart, action):
    send = canvas.source(heart, widget)
    canvas.settle()
    enter(widget.controls.rule_cost, 0)
    widget.controls.limit_effort.click()
    canvas.qtbot.waitUntil(lambda: widget.progressBarValue > 20, timeout=60_000)
    if action == "waiting":
        widget.apply_button.checkbox.click()
    {
        "data": lambda: send(Table("titanic")),
        "no data": lambda: send(None),
        "setting": widget.controls.limit_effort.click,
        "waiting": widget.controls.limit_effort.click,
        "cancel": widget.cancel_button.click,
        "delete": lambda: canvas.remove(widget),
    }[action]()
    canvas.settle()
    assert_fits_stop()
    if action in ("data", "setting"):
        expected = canvas.output(widget, "Learner")(widget.data)
        assert summary(canvas.output(widget, "Model")) == summary(expected)
    elif action != "delete":
        assert canvas.output(widget, "Model") is None


def test_a_miner_widget_with_no_data_sets_the_learners_miner(canvas, widget, heart):
    miner = canvas.add("Antecedent Miner")
    enter(miner.controls.max_length, 1)
    canvas.link(miner, "Miner", widget)
    canvas.source(heart, widget)
    expected = quick(widget.LEARNER, miner=AntecedentMiner(max_length=1))(heart)
    assert summary(canvas.output(widget, "Model")) == summary(expected)


def test_both_learners_work_in_oranges_own_widgets(canvas, widget, heart, tmp_path):
    names = ["Test and Score", "ROC Analysis", "Confusion Matrix", "Predictions", "Save Model"]
    score, roc, matrix, predictions, save = map(canvas.add, names)
    load, viewer = canvas.add("Load Model"), canvas.add("Rule List Viewer")
    for sink in (widget, score, predictions):
        canvas.source(heart, sink)
    canvas.link(widget, "Learner", score)
    canvas.link(widget, "Model", save)
    canvas.link(load, "Model", predictions, "Predictors")
    canvas.link(load, "Model", viewer)
    for sink in (roc, matrix):
        canvas.link(score, "Evaluation Results", sink)
    model = canvas.output(widget, "Model")
    save.filename = str(tmp_path / "list.pkcls")
    save.do_save()
    load.add_path(save.filename)
    load.open_file()
    assert np.array_equal(
        canvas.output(predictions, "Evaluation Results").predicted[0], model(heart)
    )
    assert viewer.rules_model.rowCount() == len(model.rules)
    assert roc.classifier_names == matrix.learners == [widget.name]
    assert not any(one.Error.active for one in canvas.widgets().values())


def test_parameter_fitter_tries_the_number_of_rules(canvas, widget):
    fitter = canvas.add("Parameter Fitter")
    canvas.link(widget, "Learner", fitter)
    canvas.source(Table("titanic"), fitter)
    canvas.settle()
    assert fitter.steps[:3] == (0, 1, 2)
    assert all(one.max - one.min > 5 for one in widget.learner.fitted_parameters)
    assert not fitter.Error.active


@pytest.mark.filterwarnings("ignore:On so few rows and at this weight")
def test_the_cost_sensitive_learner_widget(canvas, heart):
    widget, viewer = canvas.add("Cost-Sensitive Learner"), canvas.add("Rule List Viewer")
    assert [signal.name for signal in canvas.node(widget).input_channels()] == ["Data", "Learner"]
    canvas.link(widget, "Model", viewer)
    canvas.source(heart, widget)
    assert canvas.output(widget, "Learner") is None
    send = canvas.source(NaiveBayesLearner(), widget, "Learner")
    choose(widget.controls.weight_mode, "A number")
    enter(widget.controls.weight, 9)
    chances = NaiveBayesLearner()(heart)(heart, 1)[:, 1]
    model = canvas.output(widget, "Model")
    assert np.array_equal(model(heart), chances > 0.1)
    assert model.name == "Cost-sensitive naive bayes"
    assert "threshold" in report(widget)
    send(quick())
    assert viewer.model.weight == 9
    send(None)
    assert canvas.output(widget, "Model") is None
