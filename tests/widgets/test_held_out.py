"""The learner widgets' check by cross-validation."""

import io
import pickle
from threading import Event

import pytest
from Orange.data import Table

from orangecontrib.frl import RiskListLearner
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl._validation.validate import validate
from orangecontrib.frl.widgets._bases import list_learner as held_out
from orangecontrib.frl.widgets.owrisklist import OWRiskList
from tests.exports.test_saved import FOLDERS
from tests.tables import printed
from tests.widgets.canvas import click, enter, messages, rendered, report, type_in


def checked(canvas, widget):
    canvas.settle()
    canvas.qtbot.waitUntil(lambda: not widget.is_checking, timeout=120_000)
    return canvas.output(widget, "Model")


@pytest.fixture
def gate(monkeypatch):
    """Checks wait until it is set, or until they are cancelled."""
    gate, run = Event(), held_out.run_validation

    def waiting(*arguments, progress_callback, **more):
        while not gate.wait(0.01):
            progress_callback(0)
        return run(*arguments, progress_callback=progress_callback, **more)

    monkeypatch.setattr(held_out, "run_validation", waiting)
    return gate


@pytest.fixture
def titanic():
    return Table("titanic")


def waiting_for_figures(canvas, data):
    widget, editor = canvas.add("Risk List"), canvas.add("Rule List Editor")
    canvas.link(widget, "Model", editor)
    send = canvas.source(data, widget)
    canvas.qtbot.waitUntil(lambda: editor.model is not None, timeout=120_000)
    assert widget.is_checking
    return widget, editor, send


def test_the_list_arrives_first_its_figures_follow_and_an_edit_drops_them(canvas, gate, titanic):
    widget, editor, _ = waiting_for_figures(canvas, titanic)
    first, learners = editor.model, len(canvas.sent[widget, "Learner"])
    assert "Cross-validating" in widget.result_label.text()
    editor.rule_form.text.setText("half a ru")
    gate.set()
    model = checked(canvas, widget)
    assert (printed(model), list_of(first).performance) == (printed(first), None)
    assert list_of(model).performance.auc == validate(RiskListLearner(), titanic).auc
    assert editor.model is model
    assert editor.rule_form.text.text() == "half a ru"
    for text in (widget.result_label.text(), rendered(report(widget)), editor.panel.remarks.text()):
        assert text.lower().index("new rows") < text.lower().index("training rows")

    type_in(editor.rule_form.text, "age = child")
    assert list_of(editor.model).performance is None
    assert "Test Data" in editor.panel.remarks.text()
    for is_on in (False, True):
        widget.controls.check_held_out.click()
        assert (list_of(checked(canvas, widget)).performance is not None) == is_on
    assert len(canvas.sent[widget, "Learner"]) == learners


@pytest.mark.parametrize("action", ["no data", "setting", "cancel", "delete"])
def test_a_check_that_is_overtaken_sends_nothing(canvas, gate, titanic, action):
    widget, editor, send = waiting_for_figures(canvas, titanic)
    task, before = widget.held_out.task, editor.model
    {
        "no data": lambda: send(None),
        "setting": lambda: enter(widget.controls.max_rules, 1),
        "cancel": lambda: click(widget.cancel_button),
        "delete": lambda: canvas.remove(widget),
    }[action]()
    canvas.qtbot.waitUntil(task.future.done)
    gate.set()
    if action == "setting":
        assert len(checked(canvas, widget).rules) == 2
    canvas.settle()
    with_figures = [one for one in canvas.sent[widget, "Model"] if one and list_of(one).performance]
    assert [len(one.rules) for one in with_figures] == [2] * (action == "setting")
    assert (editor.model is before) == (action == "cancel")


def test_a_check_that_fails_leaves_the_list(canvas, titanic, monkeypatch):
    def fail(*_, **__):
        raise ValueError("Too few rows.")

    monkeypatch.setattr(held_out, "run_validation", fail)
    widget = canvas.add("Risk List")
    canvas.source(titanic, widget)
    assert len(checked(canvas, widget).rules) > 1
    assert "could not be cross-validated.\nToo few rows." in messages(widget)


def test_it_is_off_for_the_papers_learners_and_in_old_workflows(canvas):
    assert not any(canvas.add(name).check_held_out for name in ("FRL", "Soft FRL", "Bayesian FRL"))
    widgets = canvas.open((FOLDERS[1] / "workflow.ows").read_bytes())
    assert not widgets["Risk List"].check_held_out


def test_the_defaults_that_an_old_release_stored_do_not_turn_it_off(canvas, monkeypatch):
    handler = OWRiskList.settingsHandler
    for name in ("defaults", "global_contexts"):
        monkeypatch.setattr(handler, name, getattr(handler, name))
    handler.read_defaults_file(
        io.BytesIO(pickle.dumps({"max_rules": 4, "__version__": 1}) + pickle.dumps([]))
    )
    widget = canvas.add("Risk List")
    assert (widget.max_rules, widget.check_held_out) == (4, True)
