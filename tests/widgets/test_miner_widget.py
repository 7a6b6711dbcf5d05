import numpy as np
import pytest
from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QApplication
from Orange.data import Table

from orangecontrib.frl import AntecedentMiner
from tests.tables import awkward_table
from tests.widgets.canvas import choose, enter, messages, report


@pytest.fixture
def widget(canvas):
    return canvas.add("Antecedent Miner")


def column(widget, at):
    model = widget.table_model
    return [model.index(row, at).data() for row in range(model.rowCount())]


def test_the_controls_make_the_miner_and_table_of_a_script(canvas, widget, heart):
    assert repr(canvas.output(widget, "Miner")) == "AntecedentMiner()"
    canvas.source(heart, widget)
    canvas.settle()
    choose(widget.controls.target, "0")
    enter(widget.controls.support_percent, 7)
    choose(widget.controls.numeric, "Ranges")
    enter(widget.controls.cuts, 3)
    widget.controls.negations.click()
    miner = AntecedentMiner(0.07, numeric="intervals", cuts=3, negations=True)
    assert repr(canvas.output(widget, "Miner")) == repr(miner)
    assert np.array_equal(canvas.output(widget, "Antecedents").X, miner(heart, "0").to_table().X)


def test_a_selection_sends_its_rows_and_outlasts_sorting_and_filtering(canvas, widget, heart):
    enter(widget.controls.max_length, 1)
    canvas.source(heart, widget)
    canvas.settle()
    widget.filter_edit.setText("MALE gender")
    assert column(widget, 0) == ["gender = male", "gender = female"]
    widget.view.selectRow(1)
    women = heart.ids[heart.get_column("gender") == 0]
    assert np.array_equal(canvas.output(widget, "Matching Data").ids, women)
    widget.filter_edit.clear()
    widget.view.sortByColumn(1, Qt.AscendingOrder)
    counts = list(map(int, column(widget, 1)))
    assert counts == sorted(counts)
    assert [row.data() for row in widget.view.selectionModel().selectedRows()] == [
        "gender = female"
    ]
    widget.view.clearSelection()
    assert canvas.output(widget, "Matching Data") is None


def test_twenty_thousand_antecedents_can_all_be_selected(canvas, widget, heart):
    enter(widget.controls.max_length, 3)
    enter(widget.controls.max_antecedents, 20_000)
    canvas.source(heart, widget)
    canvas.settle()
    widget.view.selectAll()
    assert len(widget.selection) == 20_000
    assert len(canvas.output(widget, "Matching Data")) > 290
    assert "Raise “Maximum candidates”" in messages(widget)


def test_bad_data_is_explained_and_clears_the_outputs(canvas, widget, heart):
    send = canvas.source(heart, widget)
    send(Table("housing"))
    assert "Select Columns" in messages(widget)
    assert canvas.output(widget, "Antecedents") is None
    send(None)
    assert not messages(widget)


def test_names_stay_text(canvas, widget):
    enter(widget.controls.max_length, 1)
    canvas.source(awkward_table(), widget)
    canvas.settle()
    assert "<b>big" not in report(widget)
    assert "&lt;b&gt;big" in report(widget)
    widget.copy_to_clipboard()
    assert "\n'=1+1 = =1+1\t" in QApplication.clipboard().text()
