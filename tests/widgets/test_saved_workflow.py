import pytest

from tests.exports.test_saved import FOLDERS, expected
from tests.tables import printed
from tests.widgets.canvas import messages, registry

#: The settings of format 3, none of them a default.
SETTINGS = {
    "Risk List": {"max_rules": 3, "directions": {"gender": "higher"}, "check_held_out": False},
    "Checklist": {
        "max_points": 6,
        "max_rules": 4,
        "groups": "cholesterol",
        "weight_mode": "number",
        "weight": 2,
        "check_held_out": False,
    },
    "Rule List Viewer": {"limit_rows": True, "budget": 25, "selection": ["points ≥ 4"]},
    "Validate List": {"groups": "age", "subgroups": ["gender"], "folds": 3, "random_state": 7},
    "FRL": {"limit_rules": True, "max_rules": 2, "check_held_out": True},
    "Soft FRL": {"rise_cost": 0.25, "search": "monte-carlo", "iterations": 30},
    "Bayesian FRL": {"iterations": 100, "expected_rules": 3, "target": "0"},
    "Antecedent Miner": {"max_length": 1, "cuts": 2, "support_percent": 20},
    "Cost-Sensitive Learner": {"weight_mode": "number", "weight": 4},
    "Cost Sweep": {"weights": "1, 4", "sampling": "folds", "repeats": 2},
}


@pytest.mark.parametrize("folder", FOLDERS[:2], ids=lambda folder: folder.name)
def test_a_saved_workflow_opens_with_its_settings_and_predictions(canvas, heart, folder):
    widgets, then = (
        canvas.open((folder / "workflow.ows").read_bytes()),
        expected(folder)["workflow"],
    )
    for title, settings in then["settings"].items():
        assert {name: getattr(widgets[title], name) for name in settings} == settings
    for title, values in then["predictions"].items():
        assert canvas.output(widgets[title], "Model")(heart[:40]).tolist() == values
    assert len(canvas.output(widgets["Rule List Viewer"], "Selected Data")) == then["selected rows"]
    if "ranked rows" in then:
        assert len(canvas.output(widgets["Rule List Viewer"], "Ranked Data")) == then["ranked rows"]
    else:
        matching = canvas.output(widgets["Antecedent Miner"], "Matching Data")
        assert len(matching) == then["matching rows"]
        assert len(canvas.output(widgets["Cost Sweep"], "Points")) == 2


def test_a_workflow_of_all_widgets_opens_with_its_edited_list_and_checklist(canvas):
    widgets = canvas.open((FOLDERS[2] / "workflow.ows").read_bytes())
    ours = {one.name for one in registry().widgets("Falling Rule Lists")}
    assert ours <= {widget.name for widget in widgets.values()}
    assert [title for title, widget in widgets.items() if widget.Error.active] == []
    for title, settings in SETTINGS.items():
        assert {name: getattr(widgets[title], name) for name in settings} == settings

    assert printed(canvas.output(widgets["Edited List"], "Model")) == [
        "chest pain = asymptomatic AND age > 50.5",
        "thal in {reversable defect, fixed defect}",
    ]
    assert "leaves out what you deleted" in messages(widgets["Edited List"])
    editor = widgets["Edited Checklist"]
    score = canvas.output(editor, "Model")
    assert list(map(str, score.signs)) == [
        "chest pain = asymptomatic: 3",
        "55 ≤ age < 70: 1",
        "thal ≠ normal: 2",
    ]
    assert (printed(score), score.weight) == (["points ≥ 4", "points ≥ 2"], 2)
    assert editor.current.keeps_levels

    viewer = widgets["Rule List Viewer"]
    assert len(canvas.output(viewer, "Ranked Data")) == 25
    assert len(canvas.output(viewer, "Selected Data")) == sum(score.points(viewer.data) >= 4) > 0
    assert len(widgets["Validate List"].validation.subgroups) == 2
    assert len(canvas.output(widgets["Cost Sweep"], "Points")) == 2


def test_a_workflow_opens_with_its_cuts_wording_follow_up_money_and_rivals(canvas):
    widgets = canvas.open((FOLDERS[3] / "workflow.ows").read_bytes())
    assert [title for title, widget in widgets.items() if widget.Error.active] == []
    learner = canvas.output(widgets["Risk List"], "Learner")
    assert (learner.max_columns, learner.keep) == (3, ("age",))
    assert (learner.directions, learner.cuts) == ({"age": "higher"}, {"age": ["55", "65"]})
    score = canvas.output(widgets["Typed Score"], "Model")
    assert list(map(str, score.signs)) == ["age ≥ 60 OR gender = male: 1.5", "thal = normal: -1"]
    assert printed(score) == ["ST by exercise ≥ 3", "points ≥ 1.5"]
    assert all(one in str(score) for one in ("Ward score", "Age (years)", "Refer", "max HR = 150"))
    assert widgets["Rule List Viewer"].acting.terms[:4] == (20, "age", 20, 0.25)
    result = widgets["Validate List"].validation
    assert result.comparison.metas[:, 0].tolist() == ["Ward score", "cholesterol"]
    assert len(result.sizes) > 1
