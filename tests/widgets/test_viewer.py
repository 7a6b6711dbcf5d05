import csv
import io
import os
import pickle
import sqlite3
from typing import get_args

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from AnyQt.QtCore import Qt
from AnyQt.QtGui import QImage
from AnyQt.QtWidgets import QApplication, QDialog, QDialogButtonBox
from Orange.data import Domain
from Orange.data.sql.table import SqlTable
from orangewidget.io import PngFormat

from orangecontrib.frl import (
    AntecedentMiner,
    FRLClassifier,
    FRLLearner,
    RiskListLearner,
    SoftFRLLearner,
)
from orangecontrib.frl._exports.sql_dialects import DialectName
from orangecontrib.frl._fitting.given import read_given
from orangecontrib.frl._validation.validate import run_validation
from orangecontrib.frl.widgets._viewing.sql_dialog import DATABASES
from orangecontrib.frl.widgets._viewing.take_away import EXPORTS
from tests.reference import plain_rows, reads_true
from tests.tables import AWKWARD, awkward_table, make_table, quick, rebuilt
from tests.widgets.canvas import cells as cells_of
from tests.widgets.canvas import click, enter, messages, rendered, report, saving_to

pytestmark = pytest.mark.filterwarnings("ignore:On so few rows")


@pytest.fixture(scope="module")
def model(heart):
    return quick()(heart)


@pytest.fixture
def viewer(canvas):
    return canvas.add("Rule List Viewer")


def show(canvas, viewer, model, data=None):
    canvas.source(model, viewer, "Model")
    if data is not None:
        canvas.source(data, viewer)
    canvas.settle()
    return cells_of(viewer.tabs.evidence.view)


def groups(counts):
    """A table in which each value of x has the given positives and negatives."""
    cells = [(name, y) for name, both in counts.items() for y in (1, 0) for _ in range(both[1 - y])]
    return make_table({"x": [name for name, _ in cells]}, [y for _, y in cells])


TRAINING = {"a": (9, 1), "b": (7, 3), "c": (2, 18), "d": (2, 18)}


def test_the_figures_of_a_small_list(canvas, viewer):
    model = quick()(groups(TRAINING))
    cells = show(canvas, viewer, model)
    assert cells == {
        "Rule": ["1", "2", "3"],
        "Decision": ["Flag", "Flag", "Don't flag"],
        "": ["IF", "ELSE IF", "ELSE"],
        "Conditions": ["x = a", "x = b", "all other rows"],
        "Probability (95% interval)": [
            f"{chance}%  ({100 * low:.1f}–{100 * high:.1f})"
            for chance, (low, high) in zip((90.0, 70.0, 10.0), model.intervals, strict=True)
        ],
        "Positives in training rows": ["9 of 10", "7 of 10", "4 of 40"],
        "Share of rows": ["16.7%", "16.7%", "66.7%"],
        "If I stop here: rows → positives": ["16.7% → 45.0%", "33.3% → 80.0%", "100.0% → 100.0%"],
    }
    assert list(cells_of(viewer.view)) == list(cells)[:5]
    assert "expect less on new ones" in viewer.tabs.rules.remarks.text()
    assert viewer.tabs.evidence.remarks.text().startswith(
        "On its training rows it finds 16 of 20 positives (80.0%), "
        "with 4 false alarms among 40 negatives"
    )


def test_other_data_stands_beside_and_a_rise_is_marked(canvas, viewer):
    other = groups({"a": (1, 1), "b": (3, 1), "new": (0, 4)})
    cells = show(canvas, viewer, quick()(groups(TRAINING)), other)
    assert cells["Positives in test rows"] == ["1 of 2", "3 of 4", "0 of 4"]
    assert ["rises" in cell for cell in cells["Rate in test rows (95% interval)"]] == [
        False,
        True,
        False,
    ]
    assert "On the test rows it finds 4 of 4 positives" in viewer.tabs.evidence.remarks.text()
    for form in ("Text", "Markdown"):
        viewer.exports.copy_as(form)
        copied = " ".join(QApplication.clipboard().text().replace("\\", "").split())
        assert all(
            " ".join(cell.split()) in copied for cell in cells["Rate in test rows (95% interval)"]
        )
    assert canvas.output(viewer, "Rules").get_column("Still falls").tolist() == [1, 0, 1]


def test_figures_on_new_rows_come_first_on_screen_and_in_the_report(canvas, viewer, heart):
    result = run_validation(quick(), heart, folds=2)
    show(canvas, viewer, result.model)
    for text in (viewer.tabs.evidence.remarks.text(), rendered(report(viewer))):
        assert text.index(f"AUC {result.auc.value:.2f}") < text.index("On its training rows")
        assert "expect less" not in text


def test_rows_that_it_learned_from_are_not_called_test_rows(canvas, viewer, heart):
    training, remarks = heart[:200], viewer.tabs.evidence.remarks
    canvas.source(quick()(training), viewer, "Model")
    send = canvas.source(heart, viewer)
    canvas.settle()
    for text in (remarks.text(), messages(viewer)):
        assert "learned from 200 of the 303 rows" in text
        assert "test rows it finds" not in text
    send(training)
    assert "Remaining Data" in messages(viewer)
    assert "expect less" in remarks.text()
    send(heart[200:])
    assert remarks.text().startswith("On the test rows")
    assert "Remaining Data" not in messages(viewer)


def test_a_soft_list_shows_own_proportions(canvas, viewer):
    data = groups({"a": (6, 2), "b": (9, 1), "c": (1, 30)})
    learner = quick(SoftFRLLearner, rise_cost=0, rule_cost=0.001)
    model = learner(data)
    cells = show(canvas, viewer, model)["Probability (95% interval)"]
    assert ["own" in cell for cell in cells] == [r.proportion > r.probability for r in model.rules]
    assert any("own" in cell for cell in cells)


def test_a_single_row_shows_what_fired_and_what_failed(canvas, viewer, heart, model):
    at = int(np.argmax(model.rule_index(heart) == 2))
    cells, row = show(canvas, viewer, model, heart[[at]])["This row"], plain_rows(heart)[at]
    assert cells[2:4] == ["✓ this rule fires", "not reached"]
    for cell, rule in zip(cells[:2], model.rules, strict=False):
        assert all((str(one) in cell) != reads_true(one, row) for one in rule.conditions)
        failed = next(one for one in rule.conditions if not reads_true(one, row))
        assert str(heart[at][failed.variable].value).removesuffix(".0") in cell


@pytest.mark.parametrize("form", ["training", "classless", "sparse", "empty"])
def test_a_selection_sends_the_captured_rows(canvas, viewer, heart, model, form):
    data = {
        "training": None,
        "classless": heart.transform(Domain(heart.domain.attributes)),
        "sparse": rebuilt(heart, X=sp.csr_matrix(heart.X)),
        "empty": heart[:0],
    }[form]
    show(canvas, viewer, model, data)
    viewer.view.selectRow(1)
    rows = heart if data is None else data
    index, annotated = model.rule_index(rows), canvas.output(viewer, "Data")
    selected = canvas.output(viewer, "Selected Data")
    assert ([] if selected is None else list(selected.ids)) == list(rows.ids[index == 1])
    assert np.array_equal(annotated.get_column("Selected"), index == 1)
    assert np.array_equal(annotated.get_column("Rule"), index)
    assert np.array_equal(annotated.get_column("Probability"), model(rows, model.Probs)[:, 1])


def test_data_that_lacks_a_column_is_named_and_the_list_stays(canvas, viewer, model):
    viewer.controls.limit_rows.click()
    cells = show(canvas, viewer, model, groups(TRAINING))
    assert (
        "Acting on" not in viewer.tabs.evidence.remarks.text() + viewer.acting.gains.caption.text()
    )
    assert viewer.acting.plot.plots == []
    assert "which the data lacks" in messages(viewer)
    assert len(cells["Conditions"]) == len(model.rules)
    assert canvas.output(viewer, "Data") is None


@pytest.mark.parametrize("route", ["pickle", "json"])
def test_a_saved_model_is_shown_and_reported_without_data(canvas, viewer, model, route):
    loaded = (
        pickle.loads(pickle.dumps(model))
        if route == "pickle"
        else FRLClassifier.from_json(model.to_json())
    )
    assert show(canvas, viewer, loaded)["Conditions"][0] == str(model.rules[0])
    viewer.view.selectRow(0)
    assert "Connect data" in messages(viewer)
    viewer.tabs.setCurrentIndex(1)
    assert "71 of 78" in report(viewer)


def test_the_search_tab_plots_the_trace(canvas, viewer, heart):
    model = FRLLearner(search="monte-carlo", iterations=40)(heart)
    show(canvas, viewer, model)
    progress, candidates = viewer.tabs.search_plots.plots
    best, bound = (tuple(curve.yData) for curve in progress.listDataItems())
    assert (best, bound) == (model.trace.objective, model.trace.lower_bound)
    drawn = np.concatenate([curve.yData for curve in candidates.listDataItems()])
    assert np.nansum(drawn) == sum(map(sum, model.trace.candidates))
    reported = viewer.tabs.search_plots.for_report()
    assert len(reported.plots) == 2
    assert all(plot.geometry().right() <= reported.width() for plot in reported.plots)


def test_the_caption_of_a_search_names_the_end_of_its_curve(canvas, viewer, heart):
    model = quick(RiskListLearner)(heart)
    show(canvas, viewer, model)
    for figure in (model.objective, model.trace.objective[-1]):
        assert f"{figure:.4f}" in viewer.tabs.search.caption.text()


def test_a_link_that_brings_no_model_is_told_from_no_link(canvas, viewer, heart):
    learner, heading = canvas.add("FRL"), viewer.tabs.rules.heading
    canvas.source(heart.transform(Domain(heart.domain.attributes)), learner)
    link = canvas.link(learner, "Model", viewer)
    canvas.settle()
    assert heading.text().startswith("No model has arrived from “FRL”")
    canvas.scheme.remove_link(link)
    canvas.settle()
    assert heading.text().startswith("Connect the model")


def test_names_stay_text(canvas, viewer):
    cells = show(canvas, viewer, quick(effort=0.1)(awkward_table()))["Conditions"]
    assert sorted(cells[:-1]) == sorted(map(str, viewer.model.rules[:-1]))
    assert len(cells) == len(AWKWARD) + 1

    reported = rendered(report(viewer))
    for row, text in enumerate(cells):
        assert text in rendered(viewer.rules_model.index(row, 2).data(Qt.ToolTipRole))
        assert text in reported
    viewer.exports.copy_as("Table for a spreadsheet")
    rows = list(csv.reader(io.StringIO(QApplication.clipboard().text()), delimiter="\t"))
    assert [row[0].split("IF ")[-1] for row in rows[1:-1]] == cells[:-1]


def test_a_long_set_is_drawn_in_short_and_stays_whole_elsewhere(canvas, viewer):
    towns = [f"town {at:02}" for at in range(30)]
    data = groups({town: (3, 1) if at < 20 else (1, 3) for at, town in enumerate(towns)})
    show(canvas, viewer, FRLClassifier.from_rules([f"x in {{{', '.join(towns[:20])}}}"], data))
    assert "town 19" not in viewer.rules_model.columns[2].parts[0][0]
    viewer.copy_to_clipboard()
    tip = viewer.rules_model.index(0, 2).data(Qt.ToolTipRole)
    assert all("town 19" in text for text in (tip, report(viewer), QApplication.clipboard().text()))


@pytest.mark.filterwarnings("ignore:The column 'x' alone")
def test_an_image_holds_all_of_thirty_long_rules(canvas, viewer, tmp_path):
    counts = {f"{'a very long name ' * 9}{at}": (40 - at, 1) for at in range(30)}
    miner = AntecedentMiner(min_support=0)
    rest = {f"rest {at}": (0, 30) for at in range(40)}
    model = quick(rule_cost=0, miner=miner)(groups({**counts, **rest}))
    assert len(show(canvas, viewer, model)[""]) == 31
    PngFormat.write(str(tmp_path / "list.png"), viewer.picture)
    assert QImage(str(tmp_path / "list.png")).height() > 31 * 2 * viewer.fontMetrics().height()


def test_each_export_is_copied_and_saved_from_its_menu(
    canvas, viewer, model, tmp_path, monkeypatch
):
    show(canvas, viewer, model)
    path = tmp_path / "list"
    saving_to(monkeypatch, path)
    monkeypatch.setattr(QDialog, "exec", lambda _: QDialog.Accepted)
    viewer.exports.sql_dialog.database.setCurrentText("SQLite")
    copied = {}
    for copy, save in zip(
        viewer.exports.copy_button.menu().actions(),
        viewer.exports.save_button.menu().actions(),
        strict=True,
    ):
        copy.trigger()
        save.trigger()
        copied[copy.text()] = QApplication.clipboard().text()
        saved = path.with_suffix(f".{EXPORTS[copy.text()].extension}")
        assert saved.read_text(encoding="utf-8-sig") == copied[copy.text()]
        saved.unlink()
        assert ("no figures for new rows" in messages(viewer)) == copy.text().startswith(
            ("Card", "Calculator")
        )
    assert copied.keys() == EXPORTS.keys()
    assert copied["JSON"] == model.to_json()
    assert copied["SQL…"].strip() == model.to_sql(dialect="sqlite")
    viewer.copy_to_clipboard()
    assert QApplication.clipboard().text() == copied["Text"]


@pytest.mark.parametrize("kind", ["plain", "awkward", "checklist"])
def test_what_is_copied_reads_back(canvas, viewer, heart, model, kind):
    data = awkward_table() if kind == "awkward" else heart
    if kind == "awkward":
        model = quick(effort=0.1)(data)
    elif kind == "checklist":
        signs = {"age >= 55": 1, "age >= 60": 1, "thal != normal": 2, "thal is missing": 1}
        model = FRLClassifier.from_signs(signs, data, rules=["points >= 3", "points >= 1"])
    canvas.source(model, viewer, "Model")
    send = canvas.source(None, viewer)
    for rows in (None, data[::2], data[-1:]):
        send(rows)
        for form in ("Text", "Markdown", "Table for a spreadsheet"):
            viewer.exports.copy_as(form)
            read = read_given(QApplication.clipboard().text(), data.domain).given
            assert list(read.rules) == [rule.conditions for rule in model.rules[:-1]], form
            assert read.form.signs == model.signs


def test_sql_needs_a_database_and_can_be_a_whole_query(canvas, viewer, monkeypatch):
    def answer(dialog):
        ok = dialog.buttons.button(QDialogButtonBox.Ok)
        assert not ok.isEnabled()
        dialog.database.setCurrentText("SQLite")
        dialog.table.setText("main.my rows")
        click(ok)
        return dialog.result()

    data = groups(TRAINING)[::-1]
    show(canvas, viewer, quick()(data))
    viewer.controls.limit_rows.click()
    enter(viewer.controls.budget, 15)
    monkeypatch.setattr(QDialog, "exec", answer)
    viewer.exports.copy_as("SQL…")
    database = sqlite3.connect(":memory:")
    pd.DataFrame(plain_rows(data)).to_sql("my rows", database, index=False)
    found = pd.read_sql(QApplication.clipboard().text(), database)
    assert found["x"].tolist() == ["a"] * 10 + ["b"] * 5
    assert set(DATABASES) == set(get_args(DialectName))


def test_a_failed_save_leaves_the_old_file_whole(canvas, viewer, model, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    show(canvas, viewer, model)
    path = tmp_path / "list.json"
    path.write_text("old")
    saving_to(monkeypatch, path)
    monkeypatch.setattr(os, "fsync", disk_full)
    viewer.exports.save_as("JSON")
    assert "No space left" in messages(viewer)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_ranked_data_is_cut_at_the_budget(canvas, viewer):
    data = groups(TRAINING)[::-1]
    show(canvas, viewer, quick()(data))
    ranked = canvas.output(viewer, "Ranked Data")
    assert sorted(ranked.ids) == sorted(data.ids)
    assert ranked.get_column("Probability").tolist() == [0.9] * 10 + [0.7] * 10 + [0.1] * 40
    viewer.controls.limit_rows.click()
    enter(viewer.controls.budget, 15)
    cut = canvas.output(viewer, "Ranked Data")
    assert [row["x"].value for row in cut] == ["a"] * 10 + ["b"] * 5
    assert cut.get_column("Rule").tolist() == [0] * 10 + [1] * 5
    assert (
        "5 of the 10 rows of rule 2. Expect about 12 positives"
        in viewer.acting.gains.caption.text()
    )


@pytest.mark.parametrize("sparse", [False, True])
def test_save_rows_takes_the_budget_or_else_the_selected_rules(
    canvas, viewer, tmp_path, monkeypatch, sparse
):
    data = groups(TRAINING)[::-1]
    model = quick()(data)
    show(canvas, viewer, model, rebuilt(data, X=sp.csr_matrix(data.X)) if sparse else None)
    saving_to(monkeypatch, tmp_path / "rows", "CSV (*.csv)")
    outcome = viewer.exports.outcome.text

    def saved():
        click(viewer.exports.rows_button)
        rows = pd.read_csv(tmp_path / "rows.csv")
        (tmp_path / "rows.csv").unlink()
        assert [data[at - 1]["x"].value for at in rows["Row in data"]] == rows["x"].tolist()
        return rows

    assert list(saved()) == ["Rank", "Row in data", "Probability", "Rule", "Reason", "x", "y"]
    assert f"Saved all 60 {'rows' if sparse else 'training rows'} in rows.csv" in outcome()
    assert ("that it learned from" in messages(viewer)) != sparse
    viewer.view.selectRow(1)
    assert saved()["Rank"].tolist() == list(range(11, 21))
    viewer.controls.limit_rows.click()
    enter(viewer.controls.budget, 15)
    assert saved()["Reason"].tolist() == ["x = a"] * 10 + ["x = b"] * 5
    saving_to(monkeypatch, tmp_path / "no such folder" / "rows.xlsx")
    click(viewer.exports.rows_button)
    assert messages(viewer).count("Could not save rows.xlsx") == 1
    assert outcome() == ""


def test_larger_text_wraps_on_a_laptop(canvas, viewer, heart, model):
    viewer.show()
    viewer.resize(1346, 700)
    show(canvas, viewer, model, heart[::2])
    before = viewer.view.fontMetrics().height()
    for _ in range(3):
        click(viewer.sizes.larger)
        canvas.settle()
        assert viewer.view.horizontalScrollBar().maximum() == 0
    assert viewer.view.fontMetrics().height() > 1.5 * before
    assert viewer.width() <= 1366


def test_three_long_conditions_with_other_data_fit_a_small_screen(canvas, viewer):
    names = [f"number of visits to the clinic in year {at}" for at in range(3)]
    data = make_table({name: range(100) for name in names}, np.arange(100) > 40)
    rules = [" and ".join(f"{name} > {cut}" for name in names) for cut in (80, 60, 30)]
    viewer.show()
    viewer.resize(viewer.sizeHint())  # the screen of these tests is smaller
    show(canvas, viewer, FRLClassifier.from_rules(rules, data), data[::2])
    assert viewer.width() <= 1366
    assert viewer.height() <= 730
    assert viewer.view.horizontalScrollBar().maximum() == 0


class LargeSqlTable(SqlTable):
    name, domain = "large", Domain([])

    def __init__(self):
        pass

    def __len__(self):
        return 20_000

    def get_nan_frequency_attribute(self):
        return 0

    approx_len, get_nan_frequency_class = __len__, get_nan_frequency_attribute


@pytest.mark.parametrize("name", ["Rule List Viewer", "Rule List Editor", "Cost Sweep"])
def test_a_large_sql_table_keeps_oranges_error_and_gives_no_output(canvas, model, name):
    widget, table = canvas.add(name), LargeSqlTable()
    if name == "Cost Sweep":
        canvas.source(quick(), widget, "Learner")
    else:
        canvas.source(model, widget, "Model")
    canvas.settle()
    widget.set_data(table)
    widget.handleNewSignals()
    assert "Download" in messages(widget)
    for output in canvas.node(widget).output_channels():
        assert canvas.output(widget, output.name) is None


def test_the_viewers_intervals_are_those_of_validate_whatever_the_weights(canvas, viewer, heart):
    model, heavy = quick()(heart[::2]), rebuilt(heart[1::2], W=np.full(151, 1000.0))
    show(canvas, viewer, model, heavy)
    _, low, high = run_validation(model, heart[1::2]).sensitivity
    assert f"{100 * low:.1f}–{100 * high:.1f}" in viewer.tabs.evidence.remarks.text()


def test_larger_text_leaves_its_button_under_the_pointer(canvas, viewer, model, qtbot):
    show(canvas, viewer, model)
    viewer.show()
    qtbot.wait(50)
    button = viewer.sizes.larger
    place = button.mapToGlobal(button.rect().center())
    for percent in (125, 150):
        click(button)
        qtbot.wait(50)
        assert viewer.text_size == percent
        assert button.rect().contains(button.mapFromGlobal(place))
