"""What the Risk List, Checklist and Bayesian FRL widgets do, and what all learner widgets share."""

import subprocess
import sys

import numpy as np
import pytest
from AnyQt.QtCore import Qt
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QDialogButtonBox,
    QTableView,
)
from Orange.data import Domain, StringVariable

from orangecontrib.frl import BayesianFRLLearner, ChecklistLearner, RiskListLearner, validate
from orangecontrib.frl.widgets._controls.columns import ColumnsDialog
from tests.tables import make_table, summary
from tests.widgets.canvas import choose, click, enter, messages, registry, rendered, report

LEARNERS = ["Risk List", "Checklist", "FRL", "Soft FRL", "Bayesian FRL"]


def test_a_newcomers_widgets_come_before_the_papers_tools():
    widgets = sorted(registry().widgets("Falling Rule Lists"), key=lambda one: one.priority)
    first = ["Risk List", "Checklist", "Rule List Viewer", "Rule List Editor", "Validate List"]
    assert [one.name for one in widgets[:5]] == first


def test_checklist_gives_the_model_of_a_script_with_its_figures(canvas, heart):
    widget = canvas.add("Checklist")
    enter(widget.controls.max_points, 5)
    enter(widget.controls.max_rules, 3)
    canvas.source(heart, widget)
    model = canvas.output(widget, "Model")
    assert str(model) == str(validate(ChecklistLearner(max_points=5, max_rules=3), heart).model)
    assert "Maximum points: 5" in rendered(report(widget))
    assert "new rows" in rendered(report(widget))


def test_risk_list_gives_the_model_of_a_script_with_what_is_said_in_its_dialog(canvas, heart):
    widget = canvas.add("Risk List")
    enter(widget.controls.max_rules, 3)
    send = canvas.source(heart, widget)
    canvas.settle()
    click(widget.columns_button)
    dialog = widget.findChild(ColumnsDialog)
    choose(dialog.lines["max HR"].direction, "Lower is riskier")
    choose(dialog.lines["gender"].direction, "male is riskier")
    choose(dialog.lines["thal"].direction, "Risk grows: normal → reversable defect → fixed defect")
    ok = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.Ok)
    dialog.lines["age"].kept.setChecked(True)
    dialog.lines["age"].cuts.setText("55, 6o")
    click(ok)
    assert "'6o' is not one" in dialog.complaint.text()
    dialog.lines["age"].cuts.setText("55, 65")
    click(ok)
    widget.controls.limit_columns.setChecked(True)
    enter(widget.controls.max_columns, 3)
    directions = {"max HR": "lower", "gender": "higher", "thal": "higher"}
    expected = RiskListLearner(
        max_rules=3, max_columns=3, keep="age", cuts={"age": [55, 65]}, directions=directions
    )(heart)
    assert summary(canvas.output(widget, "Model")) == summary(expected)
    assert "gender: male is riskier" in report(widget)
    send(heart.transform(Domain(heart.domain.attributes[:3], heart.domain.class_var)))
    assert "'max HR', 'thal' does not fit this data" in messages(widget)
    assert widget.directions == directions


def test_bayesian_frl_serves_the_viewer_the_editor_and_the_evaluations(canvas, heart):
    names = ["Bayesian FRL", "Rule List Viewer", "Rule List Editor", "Test and Score", "Cost Sweep"]
    widget, viewer, editor, score, sweep = map(canvas.add, names)
    enter(widget.controls.iterations, 300)
    for sink in (viewer, editor):
        canvas.link(widget, "Model", sink)
    for sink in (score, sweep):
        canvas.link(widget, "Learner", sink)
    for sink in (widget, score, sweep):
        canvas.source(heart, sink)
    expected = summary(BayesianFRLLearner(iterations=300)(heart))
    assert summary(canvas.output(editor, "Model")) == summary(viewer.model) == expected
    assert canvas.output(score, "Evaluation Results").failed == [False]
    assert len(set(canvas.output(sweep, "Points").get_column("Size"))) == 1


@pytest.mark.parametrize(
    "name", [*LEARNERS, "Antecedent Miner", "Cost-Sensitive Learner", "Cost Sweep"]
)
def test_the_target_starts_on_the_rarer_value(canvas, name):
    widget = canvas.add(name)
    canvas.source(make_table({"x": range(100)}, [0] * 10 + [1] * 90), widget)
    canvas.settle()
    assert widget.target == "no"


@pytest.mark.parametrize("name", LEARNERS[2:])
def test_a_long_search_can_be_stopped_and_kept(canvas, heart, name):
    widget = canvas.add(name)
    if name == "Bayesian FRL":
        enter(widget.controls.iterations, 10**8)
    else:
        widget.controls.auto_rule_cost.click()
        enter(widget.controls.rule_cost, 0)
        widget.controls.limit_effort.click()
    canvas.source(heart, widget)
    canvas.qtbot.waitUntil(lambda: widget.statusMessage() == "Searching...", timeout=120_000)
    canvas.qtbot.wait(300)
    click(widget.stop_button)
    assert len(canvas.output(widget, "Model").rules) > 1
    assert "stopped early" in widget.result_label.text()


def test_a_link_to_calibrated_learner_warns_of_its_threshold(canvas):
    widget, calibrated = canvas.add("FRL"), canvas.add("Calibrated Learner")
    canvas.settle()
    link = canvas.link(widget, "Learner", calibrated, "Base Learner")
    assert "can flag every row" in messages(widget)
    canvas.scheme.remove_link(link)
    assert not messages(widget)


@pytest.mark.parametrize("name", ["FRL", "Soft FRL"])
def test_a_new_widget_chooses_the_cost_of_a_rule_and_a_saved_one_keeps_its_number(canvas, name):
    widget = canvas.add(name)
    assert canvas.output(widget, "Learner").rule_cost == "auto"
    for item in ("Cost of a rule: auto", "Method: Thorough", "Search for about: 0.2 s"):
        assert item in rendered(report(widget))
    old = {"rule_cost": 0.03}
    widget.migrate_settings(old, 1)
    assert old == {"rule_cost": 0.03, "auto_rule_cost": False}


def test_an_error_stands_whole_in_the_window(canvas, heart):
    widget = canvas.add("Risk List")
    canvas.source(heart.transform(Domain(heart.domain.attributes)), widget)
    canvas.settle()
    assert widget.result_label.text().split() == messages(widget).split() != []


@pytest.mark.parametrize("name", [*LEARNERS, "Antecedent Miner", "Cost Sweep", "Rule List Editor"])
def test_the_tab_key_reaches_every_control(canvas, name):
    widget = canvas.add(name)
    canvas.source(make_table({"x": range(100)}, [0] * 50 + [1] * 50), widget)
    canvas.settle()
    if name == "Rule List Editor":
        widget.toolbar.add.trigger()
    widget.show()
    widget.activateWindow()
    assert QTest.qWaitForWindowActive(widget)
    reached = set()
    for _ in range(60):
        QTest.keyClick(widget.focusWidget() or widget, Qt.Key_Tab)
        reached.add(widget.focusWidget())
    kinds = (QAbstractButton, QAbstractSpinBox, QComboBox, QTableView)
    controls = [*widget.controlArea.findChildren(kinds), *widget.buttonsArea.findChildren(kinds)]
    assert {one for one in controls if one.isVisible() and one.isEnabled()} <= reached


def test_quitting_during_the_warm_up_is_quiet():
    script = (
        "from AnyQt.QtWidgets import QApplication;"
        "from orangecontrib.frl.widgets.owrisklist import OWRiskList;"
        "application = QApplication([]); widget = OWRiskList()"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ended.returncode, "Traceback" in ended.stderr) == (0, False), ended.stderr


def visits(name):
    """Five rows for each of 80 patients, whose class is noise."""
    random = np.random.default_rng(0)
    own = {f"x{at}": random.normal(size=80).repeat(5) for at in range(4)}
    cells = {key: values + random.normal(scale=0.01, size=400) for key, values in own.items()}
    table = make_table(cells, random.integers(2, size=80).repeat(5))
    names = [f"P{at // 5}" for at in range(400)]
    return table.add_column(StringVariable(name), names, to_metas=True)


@pytest.mark.filterwarnings("ignore:Rows with the same", "ignore:.*chance")
@pytest.mark.parametrize("name", LEARNERS[:2])
def test_a_suspected_group_is_taken_in_one_click(canvas, heart, name):
    widget, column = canvas.add(name), 'max_rules & "id"'
    send = canvas.source(visits(column), widget)
    canvas.settle()
    assert f"Choose '{column}' under “Patient or customer ID”" in messages(widget)
    assert "any better than chance" in widget.result_label.text()
    assert widget.remedy_button.isVisibleTo(widget)
    click(widget.remedy_button)
    assert canvas.output(widget, "Learner").groups == widget.controls.groups.currentText() == column
    assert len(widget.model.rules) == 1
    assert not widget.remedy_button.isVisibleTo(widget)
    assert f"Patient or customer ID: {column}" in rendered(report(widget))
    send(heart)
    assert "each row counts as a case of its own" in messages(widget)
    assert (widget.groups, widget.learner.groups) == (column, None)
    choose(widget.controls.groups, "(no column)")
    assert (widget.groups, messages(widget)) == ("", "")
