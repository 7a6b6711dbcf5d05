import threading

import numpy as np
import pytest
from AnyQt.QtCore import Qt
from AnyQt.QtGui import QImage
from Orange.classification import NaiveBayesLearner
from Orange.data import Domain
from orangewidget.io import PngFormat
from sklearn.metrics import confusion_matrix, roc_auc_score

from orangecontrib.frl import ChecklistLearner, FRLLearner
from orangecontrib.frl._validation.validate import run_validation
from tests.tables import awkward_table, make_table, quick
from tests.widgets.canvas import cells, choose, click, enter, rendered, report, saving_to

pytestmark = pytest.mark.filterwarnings("ignore:On so few rows")


@pytest.fixture
def widget(canvas):
    made = canvas.add("Validate List")
    enter(made.controls.folds, 2)
    return made


def connect(canvas, widget, subject, data):
    canvas.source(subject, widget, "Learner" if isinstance(subject, FRLLearner) else "Model")
    send = canvas.source(data, widget)
    canvas.settle()
    return send


def pages(widget):
    return {page.part.title: page for page in widget.pages.pages}


def tick(widget, name):
    (item,) = widget.choices.subgroups.findItems(name, Qt.MatchExactly)
    item.setCheckState(Qt.Checked)


def test_a_learner_gives_what_a_script_gives(canvas, widget, heart, tmp_path, monkeypatch):
    canvas.link(canvas.add("Naive Bayes"), "Learner", widget, "Compare With")
    connect(canvas, widget, quick(), heart)
    widget.pages.tabs.setCurrentIndex(1)
    tick(widget, "gender")
    model = canvas.output(widget, "Model")
    script = run_validation(
        quick(), heart, folds=2, subgroups=["gender"], compare=[NaiveBayesLearner()]
    )
    assert str(model) == str(script.model)
    assert widget.pages.verdict.text() == script.verdict
    assert list(pages(widget)) == [part.title for part in script.parts] + ["Notes"] * bool(
        script.notices
    )
    assert f"{script.auc.value:.3f}" in cells(pages(widget)["Summary"].view)["Expect"]
    assert cells(pages(widget)["Comparison"].view)["Model"] == ["Naive Bayes"]
    assert cells(pages(widget)["Subgroups"].view)["Rows"] == ["97", "206"]
    curve = pages(widget)["Decision curve"].plot.plots[0].listDataItems()[0]
    assert np.allclose(curve.yData, script.net_benefit(curve.xData))
    assert widget.pages.tabs.currentIndex() == 1

    PngFormat.write(str(tmp_path / "plot.png"), widget.picture)
    assert not QImage(str(tmp_path / "plot.png")).isNull()
    assert report(widget).count("<img") + report(widget).count("<svg") == 2
    saving_to(monkeypatch, tmp_path / "report")
    click(widget.save_button)
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == widget.validation.to_html()


def test_oranges_evaluation_widgets_take_the_results(canvas, widget, heart):
    roc, matrix = canvas.add("ROC Analysis"), canvas.add("Confusion Matrix")
    for sink in (roc, matrix):
        canvas.link(widget, "Evaluation Results", sink)
    model, held_out = quick()(heart[:150]), heart[150:]
    connect(canvas, widget, model, held_out)
    assert not any([*one.Error.active, *one.Warning.active] for one in (roc, matrix))
    points = roc.curve_data(1, 0).merged.points
    area = np.sum(np.diff(points.fpr) * (points.tpr[1:] + points.tpr[:-1]) / 2)
    assert area == pytest.approx(roc_auc_score(held_out.Y, model(held_out, model.Probs)[:, 1]))
    shown = [[int(matrix.tablemodel.index(row, at).data()) for at in (2, 3)] for row in (2, 3)]
    assert shown == confusion_matrix(held_out.Y, model(held_out)).tolist()
    matrix.select_wrong()
    wrong = held_out.ids[model(held_out) != held_out.Y]
    assert sorted(canvas.output(matrix, "Selected Data").ids) == sorted(wrong)


def test_rows_with_no_class_still_show_the_drift(canvas, widget, heart):
    connect(canvas, widget, quick()(heart[:150]), heart[150:].transform(Domain(heart.domain[:13])))
    assert list(pages(widget)) == ["Drift", "Notes"]
    assert canvas.output(widget, "Evaluation Results") is None


def test_chosen_columns_are_used_until_the_data_lacks_them(canvas, widget, heart):
    rows = np.arange(120)
    visits = make_table({"x": rows % 7, "day": rows, "patient": rows // 3}, rows % 7 > 3)
    send = connect(canvas, widget, quick(), visits)
    choose(widget.controls.groups, "patient")
    assert "of 40 groups" in str(canvas.output(widget, "Model"))
    choose(widget.controls.time, "day")
    send(None)
    send(visits)
    assert "later rows" in str(canvas.output(widget, "Model"))
    send(heart)
    assert (widget.groups, widget.time) == ("", "")
    send(heart[heart.Y == 1])
    assert widget.Error.cannot_validate.is_shown()
    assert canvas.output(widget, "Model") is None
    assert not widget.save_button.isEnabled()


def test_a_list_without_new_rows_is_told_how_to_get_some(canvas, widget, heart):
    canvas.source(quick()(heart[:150]), widget, "Model")
    canvas.settle()
    assert "Remaining Data" in widget.pages.verdict.text()
    send = canvas.source(heart, widget)
    canvas.settle()
    assert widget.pages.advice.isVisibleTo(widget)
    assert "150 of the 303 rows" in pages(widget)["Notes"].text.text()
    send(heart[150:])
    assert not widget.pages.advice.isVisibleTo(widget)


def test_names_stay_text(canvas, widget):
    connect(canvas, widget, quick(effort=0.1)(awkward_table()), awkward_table())
    tick(widget, "<b>big</b>")
    canvas.settle()
    assert "<b>big</b>: <b>big</b>" in rendered(report(widget))


class Endless(NaiveBayesLearner):
    started, ended = threading.Event(), threading.Event()

    def __call__(self, data, progress_callback=None):
        self.started.set()
        try:
            while not self.ended.wait(0.01):
                progress_callback(0)
        finally:
            self.ended.set()


def test_cancel_stops_the_work_and_leaves_no_output(canvas, qtbot, widget, heart):
    connect(canvas, widget, quick(), heart)
    assert canvas.output(widget, "Model") is not None
    canvas.source(Endless(), widget, "Compare With")
    qtbot.waitUntil(Endless.started.is_set, timeout=60_000)
    click(widget.cancel_button)
    assert Endless.ended.wait(30)
    assert canvas.output(widget, "Model") is None
    assert widget.apply_button.button.isEnabled()


def test_a_column_and_a_model_are_rivals_and_the_columns_are_counted(canvas, heart):
    widget, tree = canvas.add("Validate List"), canvas.add("Tree")
    canvas.source(heart[::2], tree)
    canvas.link(tree, "Model", widget, "Compare With Model")
    canvas.source(ChecklistLearner(max_points=3), widget, "Learner")
    canvas.source(heart[1::2], widget)
    canvas.settle()
    choose(widget.controls.score, "age")
    widget.controls.sizes.setChecked(True)
    canvas.settle()
    assert widget.validation.comparison.metas[:, 0].tolist() == ["Tree", "age"]
    (page,) = (one for one in widget.pages.pages if one.part.title == "Columns")
    assert (
        page.plot.chart.series[0].y.tolist() == widget.validation.sizes.get_column("AUC").tolist()
    )
