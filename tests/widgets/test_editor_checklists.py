import ast

import numpy as np
import pytest
from AnyQt.QtCore import Qt
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QApplication
from Orange.data import Domain
from sklearn.metrics import roc_auc_score

from orangecontrib.frl import ChecklistLearner, FRLClassifier
from tests.tables import printed
from tests.widgets.canvas import cells, choose, click, messages, rendered, report, type_in
from tests.widgets.test_editor import active_editor, select


@pytest.fixture
def editor(canvas):
    return active_editor(canvas)


@pytest.fixture
def signs(canvas, editor):
    """The signs that the editor sends. They and the levels must be those that it shows."""

    def signs():
        model = canvas.output(editor, "Model")
        table, sent = cells(editor.view), list(map(str, model.signs))
        shown = zip(table["Sign"][:-1], table["Points"][:-1], strict=True)
        assert [f"{sign}: {int(points)}" for sign, points in shown] == sent
        assert cells(editor.panel.levels)["Conditions"][:-1] == printed(model)
        return sent

    return signs


@pytest.fixture
def learned(canvas, editor, heart):
    model = ChecklistLearner(max_points=6)(heart)
    canvas.source(model, editor, "Model")
    canvas.settle()
    return model


def test_a_published_score_is_typed_in_from_nothing(canvas, editor, signs, heart):
    send = canvas.source(heart, editor)
    canvas.settle()
    for line in ("age >= 60: 2", "gender = male", "max HR < 140: 3"):
        type_in(editor.rule_form.text, line)
    type_in(editor.levels_form.text, "3, 5")
    assert signs() == ["age ≥ 60: 2", "gender = male: 1", "max HR < 140: 3"]
    met = np.array(
        [[row["age"] >= 60, row["gender"] == "male", row["max HR"] < 140] for row in heart]
    )
    assert cells(editor.view)["Rows"][:-1] == list(map(str, met.sum(axis=0)))
    level = np.digitize(met @ [2, 1, 3], [5, 3])
    assert cells(editor.panel.levels)["Positives in training rows"] == [
        f"{heart.Y[level == at].sum():.0f} of {np.sum(level == at)}" for at in range(3)
    ]
    page = rendered(report(editor))
    assert ("max HR < 140" in page, "points ≥ 5" in page, "new sign" in page) == (True, True, False)

    click(editor.levels_form.choose_button)
    best = FRLClassifier.from_signs(editor.model.signs, heart)
    assert printed(editor.model) == printed(best) != ["points ≥ 5", "points ≥ 3"]
    send(heart.transform(Domain(heart.domain.attributes[1:], heart.domain.class_var)))
    assert (editor.model, "'age'" in messages(editor)) == (None, True)
    select(editor, 0)
    click(editor.toolbar.button(editor.toolbar.delete))
    assert signs() == ["gender = male: 1", "max HR < 140: 3"]


def test_signs_are_added_changed_and_dropped_and_all_is_undone(canvas, editor, learned, signs):
    start, form = signs(), editor.rule_form
    assert canvas.output(editor, "Model") is learned
    select(editor, 0)
    type_in(form.points, "4")
    assert signs() == [f"{learned.signs[0].condition}: 4", *start[1:]]
    assert cells(editor.view)["Change"][0] == f"● was +{learned.signs[0].points}"
    click(editor.toolbar.button(editor.toolbar.add))
    type_in(form.text, "40 <= age < 60")
    type_in(form.pickers[1].number, "65")
    assert signs()[0] == "40 ≤ age < 65: 1"
    choose(form.pickers[1].column, "gender")
    assert signs()[0] == "gender = male: 1"
    select(editor, 1)
    QTest.keyClick(editor.view, Qt.Key_Delete)
    assert signs() == ["gender = male: 1", *start[1:]]
    type_in(form.points, "1000")
    assert "1,000 points in all" in messages(editor)
    assert form.points.value() == editor.model.signs[1].points < 1000
    assert ast.literal_eval(repr(editor.edits)) == editor.edits
    while editor.toolbar.undo.isEnabled():
        editor.toolbar.undo.trigger()
    assert canvas.output(editor, "Model") is learned


def test_suggested_signs_have_true_figures_and_are_previewed(canvas, editor, learned, signs, heart):
    def auc(model):
        return roc_auc_score(heart.Y, model(heart, 1)[:, 1])

    start, panel = signs(), editor.search_panel
    click(panel.suggest_button)
    canvas.settle()
    offer = {title: texts[0] for title, texts in cells(panel.view).items()}
    panel.view.selectRow(0)
    assert (cells(editor.view)["Change"][0], editor.model) == ("● new", learned)
    assert not editor.levels_form.text.isEnabled()
    click(panel.take_button)
    assert signs() == [f"{offer['Sign']}: {int(offer['Points'])}", *start]
    met = heart.Y[FRLClassifier.from_signs([offer["Sign"]], heart).points(heart) > 0]
    assert [offer[title] for title in ("Rows", "Rate", "Gain")] == [
        str(len(met)),
        f"{met.mean():.1%}",
        f"{auc(editor.model) - auc(learned):+z.3f}",
    ]


def test_a_printed_checklist_is_pasted_with_its_levels(canvas, editor, signs, heart):
    model = ChecklistLearner()(heart)
    canvas.source(FRLClassifier.from_rules(["gender = male"], heart), editor, "Model")
    canvas.settle()
    for text in (str(model), model.to_markdown()):
        QApplication.clipboard().setText(text)
        click(editor.toolbar.button(editor.toolbar.paste))
        assert signs() == list(map(str, model.signs))
        assert (editor.model.rule_index(heart) == model.rule_index(heart)).all()
        editor.toolbar.undo.trigger()
        assert printed(editor.model) == ["gender = male"]


@pytest.mark.parametrize("name", ["Risk List", "Checklist"])
def test_six_rules_and_the_else_show_whole_on_a_laptop(canvas, editor, heart, name):
    editor.resize(1340, 690)
    learner = canvas.add(name)
    canvas.source(heart[::2], learner)
    canvas.source(heart[1::2], editor, "Test Data")
    canvas.link(learner, "Model", editor)
    canvas.settle()
    view = editor.panel.levels if editor.model.signs else editor.view
    assert view.model().rowCount() >= 6
    assert "cross-validation" in editor.panel.remarks.text()
    assert view.verticalHeader().length() <= view.viewport().height()
    assert not view.horizontalScrollBar().maximum()
    assert editor.toolbar.button(editor.toolbar.start_over).isVisible()


def test_a_score_with_or_halves_and_a_red_flag_is_typed_saved_viewed_and_compared(
    canvas, editor, heart
):
    canvas.source(heart, editor)
    canvas.settle()
    typed = {"age >= 65 or max HR < 130": 1.5, "gender = female": -1, "thal != normal": 2}
    for sign, points in typed.items():
        type_in(editor.rule_form.text, f"{sign}: {points}")
    type_in(editor.levels_form.text, "major vessels colored >= 3; 2; 0")
    rules = ["major vessels colored >= 3", "points >= 2", "points >= 0"]
    expected = FRLClassifier.from_signs(typed, heart, rules=rules)
    assert editor.levels_form.text.text() == "major vessels colored ≥ 3; 2; 0"
    opened = canvas.open(canvas.save())
    editor = opened["Rule List Editor"]
    opened["Python Script"].Outputs.data.send(heart)
    assert str(canvas.output(editor, "Model")) == str(expected)

    viewer, check, learner = map(canvas.add, ("Rule List Viewer", "Validate List", "Checklist"))
    canvas.source(heart, check)
    canvas.link(learner, "Learner", check)
    for sink in (viewer, check):
        canvas.link(editor, "Model", sink)
    canvas.settle()
    assert check.validation.comparison.metas[:, 0].tolist() == ["Edited List"]
    case = viewer.tabs.case
    case.signs.toggle(0)
    assert "1.5 points: rule 3" in case.total.text()
    case.signs.toggle(3)
    assert "1.5 points: rule 1" in case.total.text()

    click(editor.levels_form.choose_button)
    assert printed(editor.model)[0] == "major vessels colored ≥ 3"
