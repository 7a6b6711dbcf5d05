import ast
import pickle
import re
import time
from datetime import UTC, datetime
from threading import Event

import numpy as np
import pytest
from AnyQt.QtCore import QDate, QEvent, QPoint, QPointF, Qt
from AnyQt.QtGui import QMouseEvent
from AnyQt.QtTest import QTest
from AnyQt.QtWidgets import QApplication
from Orange.data import Domain, Table
from sklearn.metrics import roc_auc_score

from orangecontrib.frl import AntecedentMiner, FRLClassifier
from orangecontrib.frl.widgets._editing import searches
from tests.core.test_control import assert_fits_stop
from tests.reference import first_rule, plain_rows
from tests.tables import make_table, mixed_table, printed, quick, summary
from tests.widgets.canvas import cells, choose, click, messages, rendered, report, type_in

RULES = [
    "chest pain = asymptomatic AND major vessels colored ≥ 1",
    "thal = reversable defect",
    "age ≥ 59",
]


@pytest.fixture
def editor(canvas):
    return active_editor(canvas)


def active_editor(canvas):
    editor = canvas.add("Rule List Editor")
    editor.show()
    editor.activateWindow()
    assert QTest.qWaitForWindowActive(editor)
    return editor


@pytest.fixture
def send_model(canvas, editor, heart):
    send = canvas.source(FRLClassifier.from_rules(RULES, heart), editor, "Model")
    canvas.settle()
    return send


@pytest.fixture
def rules(canvas, editor):
    """The rules that the editor sends, which must be those that it shows."""

    def rules():
        sent = printed(canvas.output(editor, "Model"))
        assert cells(editor.view)["Conditions"][:-1] == sent
        return sent

    return rules


def place(editor, row, height=0.5):
    view = editor.view
    return QPoint(200, int(view.rowViewportPosition(row) + height * view.rowHeight(row)))


def select(editor, row):
    QTest.mouseClick(editor.view.viewport(), Qt.LeftButton, pos=place(editor, row))
    editor.view.setFocus()


def without(data, name):
    features = [var for var in data.domain.attributes if var.name != name]
    return data.transform(Domain(features, data.domain.class_var))


def test_edits_by_mouse_and_keys_are_recounted_and_undone_to_the_start(
    canvas, editor, send_model, rules, heart
):
    start, states = canvas.output(editor, "Model"), [rules()]

    def check(*expected):
        assert rules() == list(expected)
        model = editor.model
        index = np.array([first_rule(model, row) for row in plain_rows(heart)])
        assert cells(editor.view)["Positives in training rows"] == [
            f"{heart.Y[index == at].sum():.0f} of {np.sum(index == at)}"
            for at in range(len(model.rules))
        ]
        states.append(rules())

    select(editor, 2)
    type_in(editor.rule_form.pickers[0].number, "60")
    check(*RULES[:2], "age ≥ 60")
    viewport = editor.view.viewport()
    QTest.mousePress(viewport, Qt.LeftButton, pos=place(editor, 2))
    # Qt 5's QTest.mouseMove moves the real pointer, and there is none.
    to = QPointF(place(editor, 0, 0.1))
    move = QMouseEvent(QEvent.MouseMove, to, to, Qt.NoButton, Qt.LeftButton, Qt.NoModifier)
    QApplication.sendEvent(viewport, move)
    QTest.mouseRelease(viewport, Qt.LeftButton, pos=place(editor, 0, 0.1))
    check("age ≥ 60", *RULES[:2])
    assert "rises" in messages(editor)
    click(editor.toolbar.button(editor.toolbar.down))
    check(RULES[0], "age ≥ 60", RULES[1])
    select(editor, 0)
    QTest.keyClick(editor.view, Qt.Key_Delete)
    check("age ≥ 60", RULES[1])
    select(editor, 2)
    type_in(editor.rule_form.text, "gender = male and max HR <= 150")
    check("age ≥ 60", RULES[1], "gender = male AND max HR ≤ 150")
    click(editor.rule_form.pickers[0].remove_button)
    check("age ≥ 60", RULES[1], "max HR ≤ 150")

    editor.view.setFocus()
    for state in states[-2::-1]:
        QTest.keyClick(editor.view, Qt.Key_Z, Qt.ControlModifier)
        assert rules() == state
    assert canvas.output(editor, "Model") is start
    assert not editor.toolbar.undo.isEnabled()
    for state in states[1:]:
        QTest.keyClick(editor.view, Qt.Key_Y, Qt.ControlModifier)
        assert rules() == state


def test_undo_from_the_keyboard_works_right_after_typing(editor, send_model, rules):
    select(editor, 2)
    for field, text in (
        (editor.rule_form.text, "age > 1"),
        (editor.rule_form.pickers[0].number, "7"),
    ):
        field.setFocus()
        type_in(field, text)
        assert rules() != RULES
        QTest.keyClick(editor.focusWidget(), Qt.Key_Z, Qt.ControlModifier)
        assert rules() == RULES


def test_a_list_is_built_from_nothing_with_the_pickers_of_each_column(canvas, editor, rules):
    canvas.source(mixed_table(), editor)
    assert rules() == []
    click(editor.toolbar.button(editor.toolbar.add))
    first = editor.rule_form.pickers[0]
    choose(first.value, "red")
    assert rules() == ["colour = red"]
    choose(first.sign, "is one of")
    assert rules() == ["colour in {red, blue}"]
    click(editor.rule_form.add_button)
    second = editor.rule_form.pickers[1]
    choose(second.column, "day")
    choose(second.sign, "<")
    second.when.setDate(QDate(2021, 3, 1))
    assert rules() == ["colour in {red, blue} AND day < 2021-03-01"]
    assert editor.model.rules[0].conditions[1].high == datetime(2021, 3, 1, tzinfo=UTC).timestamp()
    choose(second.sign, "is missing")
    assert rules() == ["colour in {red, blue} AND day is missing"]
    assert "captures no rows" in messages(editor)


def test_a_copied_list_is_pasted_whole_or_at_the_selected_row(editor, send_model, rules, heart):
    other = FRLClassifier.from_rules(["gender = male"], heart)
    select(editor, 0)
    for text in (str(other), other.to_markdown()):
        QApplication.clipboard().setText(text)
        QTest.keyClick(editor.view, Qt.Key_V, Qt.ControlModifier)
        assert rules() == ["gender = male"]
        editor.toolbar.undo.trigger()
    select(editor, 3)
    QApplication.clipboard().setText("IF age > 50 THEN 0.9\nELSE IF gender = male THEN 0.5")
    editor.rule_form.text.setFocus()
    QTest.keyClick(editor.rule_form.text, Qt.Key_V, Qt.ControlModifier)
    QTest.keyClick(editor.rule_form.text, Qt.Key_Return)
    assert rules() == [*RULES, "age > 50", "gender = male"]
    assert "counted anew" in editor.rule_form.complaint.text()


def test_a_typing_mistake_is_explained_and_changes_nothing(editor, send_model, rules):
    type_in(editor.rule_form.text, "colesterol > 200")
    assert "'cholesterol'" in editor.rule_form.complaint.text()
    assert (rules(), editor.rule_form.text.text()) == (RULES, "colesterol > 200")


def test_the_score_stands_beside_the_starting_lists_on_test_data_too(
    canvas, editor, send_model, heart
):
    test, start = heart[::2], editor.model
    canvas.source(test, editor, "Test Data")
    canvas.settle()
    select(editor, 0)
    click(editor.toolbar.button(editor.toolbar.delete))
    for line, data in zip(editor.panel.remarks.text().splitlines(), (heart, test), strict=True):
        for model in (editor.model, start):
            assert f"{roc_auc_score(data.Y, model(data, 1)[:, 1]):.3f}" in line
    assert "Test rows" in rendered(report(editor))


def test_edits_are_saved_as_plain_values_and_reopen(canvas):
    editor = canvas.open_example(815)["Rule List Editor"]
    type_in(editor.rule_form.text, "age > 60.5 and thal in {normal, fixed defect}")
    before, saved = summary(canvas.output(editor, "Model")), canvas.save()
    assert ast.literal_eval(repr(editor.edits)) == editor.edits
    assert len(re.findall(b'format="pickle"', saved)) <= 3  # the File widget's, and the contexts
    widgets = canvas.open(saved)
    assert summary(widgets["Rule List Viewer"].model) == before
    assert "has changed" not in messages(widgets["Rule List Editor"])


def test_new_data_recounts_and_nothing_upstream_discards_the_edits(
    canvas, editor, send_model, rules, heart
):
    select(editor, 2)
    type_in(editor.rule_form.text, "age >= 60")
    edited, send_data = rules(), canvas.source(heart[:100], editor)
    assert rules() == edited
    assert sum(rule.positives + rule.negatives for rule in editor.model.rules) == 100

    send_data(without(heart, "thal"))
    assert canvas.output(editor, "Model") is None
    assert "'thal'" in messages(editor)
    assert cells(editor.view)["Conditions"][:-1] == edited
    send_data(heart)
    send_model(None)
    assert rules() == edited

    other = quick()(heart)
    send_model(other)
    assert rules() == edited
    assert "your edits are kept" in messages(editor)
    click(editor.toolbar.button(editor.toolbar.start_over))
    assert rules() == printed(other)
    click(editor.toolbar.button(editor.toolbar.undo))
    assert rules() == edited


def test_rows_that_are_held_out_only_after_an_edit_get_a_caution(canvas, editor, send_model, heart):
    type_in(editor.rule_form.text, "chest pain = asymptomatic")
    assert "flatters" not in messages(editor)
    send_model(FRLClassifier.from_rules(RULES[:1], heart[::2]))
    for text in (messages(editor), str(canvas.output(editor, "Model"))):
        assert re.search("had 303 rows.* now has 152.* flatters", text)
    click(editor.toolbar.button(editor.toolbar.start_over))
    assert not messages(editor)


def test_suggestions_are_a_table_of_true_figures(canvas, editor, send_model, rules, heart):
    def auc():
        return roc_auc_score(heart.Y, editor.model(heart, 1)[:, 1])

    panel, before = editor.search_panel, auc()
    select(editor, 1)
    click(panel.suggest_button)
    canvas.settle()
    table = cells(panel.view)
    assert table["Gain"] == sorted(table["Gain"], key=float, reverse=True)
    panel.view.selectRow(1)
    click(panel.take_button)
    assert rules() == [RULES[0], table["Rule"][1], *RULES[1:]]
    assert cells(editor.view)["Change"] == ["", "● new", "", "", ""]
    captured = heart.Y[[first_rule(editor.model, row) == 1 for row in plain_rows(heart)]]
    assert [table[title][1] for title in ("Rows", "Rate", "Gain")] == [
        str(len(captured)),
        f"{captured.mean():.1%}",
        f"{auc() - before:+.3f}",
    ]


def test_alternatives_are_previewed_and_one_undo_leads_back(canvas, editor, send_model, rules):
    select(editor, 2)
    type_in(editor.rule_form.pickers[0].number, "60")
    own, panel = rules(), editor.search_panel
    panel.browse_button.setFocus()
    click(panel.browse_button)
    canvas.settle()
    previews = []
    for _ in range(2):
        QTest.keyClick(editor.focusWidget(), Qt.Key_Down)
        previews.append(cells(editor.view)["Conditions"][:-1])
        assert printed(canvas.output(editor, "Model")) == own
        assert any(cells(editor.view)["Change"])
        assert not editor.toolbar.delete.isEnabled()
        assert not editor.rule_form.isEnabled()
    assert own != previews[0] != previews[1]
    QTest.keyClick(editor.focusWidget(), Qt.Key_Return)
    assert rules() == previews[1]
    editor.toolbar.undo.trigger()
    assert rules() == own
    click(panel.browse_button)
    canvas.settle()
    panel.view.selectRow(0)
    click(panel.cancel_button)
    assert rules() == own


def test_the_search_learns_the_rest_does_without_a_column_and_offers_alternatives(
    canvas, editor, send_model, rules
):
    panel = editor.search_panel
    click(panel.complete_button)
    assert [rule for rule in rules() if rule in RULES] == RULES != rules()
    (drop,) = (action for action in panel.drop_button.menu().actions() if action.text() == "thal")
    drop.trigger()
    assert len(rules()) > 2
    assert not any("thal" in rule for rule in rules())
    assert "leaves out 'thal'" in messages(editor)
    click(panel.browse_button)
    before = rules()
    panel.view.selectRow(1)
    click(panel.take_button)
    assert rules() != before
    assert not any("thal" in rule for rule in rules())
    panel.drop_button.menu().actions()[-1].trigger()
    assert "leaves out" not in messages(editor)


@pytest.mark.parametrize("action", ["cancel", "edit", "delete"])
def test_an_endless_search_is_stopped(canvas, editor, send_model, rules, monkeypatch, action):
    started, ended = Event(), Event()

    def endless(*arguments):
        started.set()
        try:
            while not ended.wait(0.01):
                arguments[-1](0.5)
        finally:
            ended.set()

    monkeypatch.setattr(searches, "the_rest", endless)
    click(editor.search_panel.complete_button)
    assert started.wait(10)
    {
        "cancel": editor.search_panel.cancel_button.click,
        "edit": editor.toolbar.delete.trigger,
        "delete": lambda: canvas.remove(editor),
    }[action]()
    assert ended.wait(10)
    assert_fits_stop()
    if action != "delete":
        assert rules() == RULES[action == "edit" :]


def test_its_model_claims_no_proof_and_works_downstream(canvas, editor, heart, tmp_path):
    proven = quick(max_rules=2, effort=None)(heart)
    predictions, save = canvas.add("Predictions"), canvas.add("Save Model")
    canvas.source(proven, editor, "Model")
    canvas.source(heart, predictions)
    canvas.link(editor, "Model", predictions, "Predictors")
    canvas.link(editor, "Model", save)
    canvas.settle()
    type_in(editor.rule_form.text, "age > 60")
    model = canvas.output(editor, "Model")
    assert (proven.optimal, model.optimal) == (True, False)
    assert (canvas.output(predictions, "Evaluation Results").predicted[0] == model(heart)).all()
    save.filename = str(tmp_path / "list.pkcls")
    save.do_save()
    for loaded in (
        pickle.loads((tmp_path / "list.pkcls").read_bytes()),
        FRLClassifier.from_json(model.to_json()),
    ):
        assert summary(loaded) == summary(model)


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows cannot change a process's zone")
def test_the_date_picker_knows_no_summer_time(canvas, editor, rules, monkeypatch):
    canvas.source(mixed_table(), editor)
    canvas.settle()
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
            time.tzset()
            type_in(editor.rule_form.text, "day < 2021-03-28 02:30:00")  # no such hour there
            editor.view.selectRow(0)
            when = editor.rule_form.pickers[0].when
            assert when.text() == "2021-03-28 02:30:00"
            when.setDate(QDate(2022, 3, 27))
            assert rules() == ["day < 2022-03-27 02:30:00"]
    finally:
        time.tzset()


def test_both_ends_of_a_range_have_pickers(canvas, editor, rules):
    data = make_table({"x": [*range(100)] * 2}, [40 <= x < 60 for x in range(100)] * 2)
    model = quick(rule_cost="auto", miner=AntecedentMiner(numeric="intervals", max_length=1))(data)
    (both,) = model.rules[0].conditions
    assert None not in (both.low, both.high)
    canvas.source(model, editor, "Model")
    canvas.settle()
    type_in(editor.rule_form.pickers[0].number, "-1")
    assert rules()[0] == f"-1 ≤ x < {both.high:g}"


@pytest.mark.parametrize("large", ["Data", "Test Data"])
def test_a_large_sql_table_gets_oranges_message(editor, send_model, heart, large, monkeypatch):
    class Huge(Table):
        def approx_len(self):
            return 10**9

    monkeypatch.setattr("Orange.widgets.utils.sql.SqlTable", Huge)
    table = Huge.from_numpy(heart.domain, heart.X, heart.Y)
    editor.set_data(table if large == "Data" else heart)
    editor.set_test_data(table if large == "Test Data" else heart)
    editor.handleNewSignals()
    assert "Download" in messages(editor)
    assert (editor.model is None) == (large == "Data")
    editor.set_data(heart)
    editor.set_test_data(None)
    editor.handleNewSignals()
    assert "Download" not in messages(editor)


@pytest.mark.parametrize("is_loaded", [False, True])
def test_rows_on_the_wrong_input_are_named(canvas, editor, heart, is_loaded):
    train, test = heart[::2], heart[1::2]
    model = FRLClassifier.from_rules(RULES[:2], train)
    model = pickle.loads(pickle.dumps(model)) if is_loaded else model
    canvas.source(model, editor, "Model")
    send = canvas.source(test, editor)
    canvas.settle()
    assert "connect them to Test Data" in messages(editor)
    assert editor.panel.heading.text().endswith("counted anew on Data")
    send(train)
    assert (editor.model is model, messages(editor)) == (True, "")
    send_test = canvas.source(test, editor, "Test Data")
    canvas.settle()
    assert not messages(editor)
    send_test(train if is_loaded else heart)
    assert re.search("Test Data: It learned from .*152", messages(editor))


def test_a_changed_rule_names_its_own_start_after_a_like_one_is_deleted(canvas, editor, heart):
    canvas.source(
        FRLClassifier.from_rules(["max HR < 126", "max HR < 142"], heart), editor, "Model"
    )
    canvas.settle()
    select(editor, 0)
    type_in(editor.rule_form.text, "max HR < 110")
    select(editor, 1)
    editor.toolbar.delete.trigger()
    assert "126" in cells(editor.view)["Change"][0]
