import re
from pathlib import Path

import pytest
from AnyQt.QtWidgets import QAbstractSpinBox, QCheckBox, QComboBox, QLineEdit
from Orange.canvas.config import Config
from Orange.data import Table
from orangecanvas.application import examples
from orangecanvas.help.manager import get_help_provider_for_distribution
from orangecanvas.resources import icon_loader
from orangecanvas.utils.pkgmeta import get_distribution

from tests.widgets.canvas import EXAMPLES, choose, enter, registry, type_in

SIGNALS = {
    "Antecedent Miner": ({"Data"}, {"Miner", "Antecedents", "Matching Data"}),
    "FRL": ({"Data", "Miner", "Preprocessor"}, {"Learner", "Model"}),
    "Soft FRL": ({"Data", "Miner", "Preprocessor"}, {"Learner", "Model"}),
    "Risk List": ({"Data", "Miner", "Preprocessor"}, {"Learner", "Model"}),
    "Bayesian FRL": ({"Data", "Miner", "Preprocessor"}, {"Learner", "Model"}),
    "Checklist": ({"Data", "Preprocessor"}, {"Learner", "Model"}),
    "Validate List": (
        {"Data", "Learner", "Model", "Compare With", "Compare With Model"},
        {"Model", "Evaluation Results"},
    ),
    "Rule List Viewer": ({"Model", "Data"}, {"Selected Data", "Data", "Rules", "Ranked Data"}),
    "Rule List Editor": ({"Model", "Data", "Test Data"}, {"Model"}),
    "Cost-Sensitive Learner": ({"Data", "Learner"}, {"Learner", "Model"}),
    "Cost Sweep": ({"Data", "Learner"}, {"Evaluation Results", "Points"}),
}
WITH_SETTINGS = [name for name in SIGNALS if not name.startswith(("Rule List", "Validate"))]


def test_orange_discovers_the_widgets_with_icons_help_and_examples(qapp):
    widgets = registry().widgets("Falling Rule Lists")
    assert {
        one.name: ({s.name for s in one.inputs}, {s.name for s in one.outputs}) for one in widgets
    } == SIGNALS
    provider = get_help_provider_for_distribution(get_distribution("Orange3-FRL"))
    for one in widgets:
        assert Path(icon_loader.from_description(one).find(one.icon)).is_file()
        page = Path(provider.search(one).toLocalFile())
        text = page.read_text(encoding="utf-8")
        assert f"<h1>{one.name}</h1>" in text
        assert "<img" in text
        assert all(
            (page.parent / link).is_file() for link in re.findall('(?:src|href)="(.*?)"', text)
        )
    offered = {Path(example.abspath()) for example in examples.workflows(Config())}
    assert offered >= set(EXAMPLES.glob("*.ows")) != set()


def setting_controls(widget):
    kinds = (QAbstractSpinBox, QComboBox, QCheckBox, QLineEdit)
    return [
        control
        for control in widget.controlArea.findChildren(kinds)
        if not isinstance(control.parent(), kinds)
    ]


def shows(control):
    if isinstance(control, QComboBox):
        return control.currentText()
    return control.isChecked() if isinstance(control, QCheckBox) else control.text()


def change(control):
    if isinstance(control, QComboBox):
        choose(control, control.itemText((control.currentIndex() + 1) % control.count()))
    elif isinstance(control, QAbstractSpinBox):
        enter(control, control.value() + control.singleStep())
    elif isinstance(control, QCheckBox):
        control.setChecked(not control.isChecked())
    else:
        type_in(control, control.text() + "1")


@pytest.mark.parametrize("name", WITH_SETTINGS)
def test_every_control_has_a_tooltip_and_enables_apply(canvas, name):
    widget = canvas.add(name)
    canvas.source(Table("titanic"), widget)
    canvas.settle()
    widget.apply_button.checkbox.click()
    assert len(setting_controls(widget)) > 3
    for control in setting_controls(widget):
        assert control.toolTip()
        assert not widget.apply_button.button.isEnabled()
        change(control)
        assert widget.apply_button.button.isEnabled()
        widget.apply_button.button.click()
        canvas.settle()


def test_a_saved_workflow_reopens_with_its_settings_target_and_selections(canvas):
    file = canvas.open_example(810)["File"]
    for name in WITH_SETTINGS:
        if name != "Risk List":
            canvas.link(file, "Data", canvas.add(name))
    canvas.settle()
    widgets = canvas.widgets()
    for name in WITH_SETTINGS:
        for control in setting_controls(widgets[name]):
            if control is not getattr(widgets[name].controls, "method", None):  # needs mlxtend
                change(control)
    choose(widgets["Risk List"].controls.target, "0")  # choosing a follow-up had moved it
    for name in ("FRL", "Soft FRL"):
        enter(widgets[name].controls.iterations, 30)
    enter(widgets["Antecedent Miner"].controls.max_length, 1)
    canvas.settle()
    for name in ("Antecedent Miner", "Rule List Viewer"):
        widgets[name].view.selectRow(1)

    def state(widgets):
        shown = [shows(one) for name in WITH_SETTINGS for one in setting_controls(widgets[name])]
        selected = canvas.output(widgets["Rule List Viewer"], "Selected Data")
        matching = canvas.output(widgets["Antecedent Miner"], "Matching Data")
        return (
            shown,
            widgets["Rule List Viewer"].model.target,
            selected.X.tobytes(),
            matching.X.tobytes(),
        )

    before = state(widgets)
    assert before[1] == "0"
    assert state(canvas.open(canvas.save())) == before
