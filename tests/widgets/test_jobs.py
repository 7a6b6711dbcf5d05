"""The analyst's and the researcher's jobs, step by step as the user guide has them."""

import re
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from AnyQt.QtWidgets import QApplication, QDialogButtonBox

from orangecontrib.frl.datasets import FOLDER
from orangecontrib.frl.estimators import as_table
from orangecontrib.frl.widgets._editing.wording_dialog import WordingDialog
from tests.widgets.canvas import cells, choose, click, enter, messages, rendered, saving_to

ROOT = Path(__file__).parents[2]


def test_the_analysts_monthly_job(canvas, tmp_path, monkeypatch):
    widgets = canvas.open_example(819)
    viewer, validate = widgets["Rule List Viewer"], widgets["Validate List"]
    path = saving_to(monkeypatch, tmp_path / "calls.xlsx")
    click(viewer.exports.rows_button)
    calls, month = pd.read_excel(path), viewer.data
    gains = viewer.model(month, viewer.model.Probs)[:, 1] * month.get_column("yearly fee") - 60
    assert calls["Expected gain"].tolist() == pytest.approx(np.sort(gains)[::-1][:500])
    assert (calls["Control"] == "yes").sum() == 50
    assert "Do not act on the 50 rows" in messages(viewer)
    earned = calls["Expected gain"][calls["Control"] == "no"].sum()
    assert f"expected to gain {earned:,.0f}" in viewer.acting.gains.caption.text()
    assert validate.pages.verdict.text().startswith("It works as before.")
    assert validate.pages.tabs.currentWidget().part.title == "Does it still work?"

    saved = saving_to(monkeypatch, tmp_path / "list.json")
    viewer.exports.save_as("JSON")
    files = [FOLDER / f"simulated-{name}.csv" for name in ("this-month", "last-quarter")]
    script = [sys.executable, ROOT / "examples" / "monthly_job.py", saved, *files, "calls.csv"]
    script += ["--outcome", "c#left"]
    assert subprocess.check_output(script, cwd=tmp_path).startswith(b"It works as before.")
    assert pd.read_csv(tmp_path / "calls.csv")["customer"].equals(calls["customer"])


def test_a_link_of_the_learner_to_later_rows_is_pointed_out(canvas, heart):
    learner, validate = canvas.add("Risk List"), canvas.add("Validate List")
    canvas.source(heart[:150], learner)
    canvas.source(heart[150:], validate)
    canvas.link(learner, "Learner", validate)
    canvas.settle()
    assert "connect Model to Model" in messages(validate)
    assert "A new list was learned" in validate.pages.heading.text()


def test_the_researchers_score(canvas, tmp_path, monkeypatch):
    widgets = canvas.open_example(818)
    editor, validate, viewer = (
        widgets[name] for name in ("Rule List Editor", "Validate List", "Rule List Viewer")
    )
    signs = [str(sign.condition) for sign in editor.model.signs]
    assert {one for one in signs if "age" in one} == {"age ≥ 65", "age ≥ 75"}
    assert {one.split()[0] for one in signs} == {"age", "creatinine", "diabetes", "smoker"}

    in_use = canvas.add("Rule List Editor")
    canvas.link(widgets["Cohort"], "Data", in_use)
    canvas.settle()
    choose(in_use.controls.follow_up, "years followed")
    enter(in_use.controls.horizon, 5)
    guide = (ROOT / "doc" / "guide-researcher.md").read_text(encoding="utf-8")
    QApplication.clipboard().setText(textwrap.dedent(re.search(r"(?s)```text\n(.*?)```", guide)[1]))
    in_use.toolbar.paste.trigger()
    assert "by years followed = 5" in str(canvas.output(in_use, "Model"))
    canvas.link(in_use, "Model", validate, "Compare With Model")

    editor.toolbar.wording.trigger()
    dialog = editor.findChild(WordingDialog)
    dialog.fields["title"].setText("Ward score")
    dialog.labels["years followed"].setText("Years since entry")
    dialog.fields["noun"].setText("patients")
    dialog.labels["age"].setText("Age (years)")
    dialog.actions_of_rules[0].setText("Refer today")
    dialog.findChild(QDialogButtonBox).accepted.emit()
    canvas.settle()
    difference = f"a difference of {validate.validation.comparison[0].x[2]:.2f}"
    assert difference in guide
    assert cells(viewer.view)["Action"][0] == "Refer today"

    path = saving_to(monkeypatch, tmp_path / "report.html")
    click(validate.save_button)
    report = rendered(path.read_text(encoding="utf-8"))
    for words in ("Ward score", "Calibration slope", "Cut-offs", "Kaplan and Meier", "Methods"):
        assert words in report
    assert "systolic ≥ 160 OR diabetes = yes" in report
    assert "Years since entry: missing" in report
    path = saving_to(monkeypatch, tmp_path / "calculator.html")
    click(viewer.exports.calculator_button)
    page = path.read_text(encoding="utf-8")
    assert all(words in page for words in ("Age (years)", "Refer today", "800 test patients"))
    path = saving_to(monkeypatch, tmp_path / "score.xlsx")
    click(viewer.exports.workbook_button)
    assert openpyxl.load_workbook(path)["Card"]["A1"].value == "Ward score"

    editor.view.selectRow(0)
    editor.toolbar.delete.trigger()
    assert "'Refer today'" in messages(editor)
    editor.toolbar.undo.trigger()
    canvas.settle()
    assert cells(viewer.view)["Action"][0] == "Refer today"


def test_a_follow_up_time_among_the_features_is_taken_in_one_click(canvas):
    frame = pd.read_csv(FOLDER / "simulated-cohort.csv")
    frame = frame.rename(columns={"m#years followed": "years followed"})
    learner = canvas.add("Risk List")
    canvas.source(as_table(frame.iloc[:, :-1], frame.iloc[:, -1]), learner)
    canvas.settle()
    assert "looks like a follow-up time" in messages(learner)
    click(learner.remedy_button)
    model = canvas.output(learner, "Model")
    assert "Kaplan and Meier" in str(model)
    assert not any("years followed" in str(rule) for rule in model.rules)


@pytest.mark.parametrize("name", ["Checklist", "Rule List Editor"])
def test_with_follow_up_the_target_starts_on_the_event_though_it_is_commoner(canvas, name):
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"x": random.normal(size=200), "days": random.uniform(1, 900, 200)})
    widget = canvas.add(name)
    canvas.source(as_table(frame, (random.random(200) < 0.7).astype(int)), widget)
    canvas.settle()
    assert widget.target == "0"
    choose(widget.controls.follow_up, "days")
    assert widget.target == "1"
    choose(widget.controls.target, "0")
    canvas.settle()
    assert widget.target == "0"


def test_rows_without_a_class_are_not_said_to_be_learned_from(canvas):
    widgets = canvas.open_example(819)
    validate = canvas.add("Validate List")
    canvas.link(widgets["Risk List"], "Model", validate)
    canvas.link(widgets["This Month"], "Data", validate)
    canvas.settle()
    assert "The connected list was tested" in validate.pages.heading.text()
