"""Each remedy is followed to the letter, in Orange's own widgets, until the column is in use."""

import csv
import re

import numpy as np
import openpyxl
import pytest
from AnyQt.QtCore import QItemSelectionModel
from Orange.data import Table
from Orange.widgets.data import owcsvimport
from Orange.widgets.data.owfeatureconstructor import ContinuousDescriptor

from tests.tables import printed, with_class
from tests.widgets.canvas import choose, messages

AMOUNTS = [1000 + 17.25 * at for at in range(240)]


@pytest.fixture
def learner(canvas):
    return canvas.add("FRL")


def saved(path, cells, above=(), encoding="utf-8"):
    """A file whose class is given by the upper half of its column 'net amount'."""
    rows = [*above, ["net amount", "other", "late"]]
    rows += [[cell, at % 7, "yes" if at >= 150 else "no"] for at, cell in enumerate(cells)]
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        with path.open("w", encoding=encoding, newline="") as file:
            csv.writer(file).writerows(rows)
    return path


def notice_for(canvas, learner, data):
    canvas.source(data, learner)
    canvas.settle()
    notice = messages(learner)
    (link,) = canvas.scheme.find_links(sink_node=canvas.node(learner))
    canvas.scheme.remove_link(link)
    return notice


def assert_in_use(canvas, learner, name, condition):
    assert re.fullmatch(f"{name} {condition}", printed(canvas.output(learner, "Model"))[0])
    assert not re.search("Edit Domain|In Formula|meta|garbled|header", messages(learner))


def select(view, name):
    model = view.model()
    (row,) = (at for at in range(model.rowCount()) if model.index(at, 0).data() == name)
    view.selectionModel().setCurrentIndex(model.index(row, 0), QItemSelectionModel.ClearAndSelect)


def edit_domain(canvas, data, name):
    widget = canvas.add("Edit Domain")
    canvas.source(data, widget)
    canvas.settle()
    select(widget.variables_view, name)
    return widget


def retyped(canvas, data, kind):
    widget = edit_domain(canvas, data, "net amount")
    combo = widget._editor.layout().currentWidget().findChild(object, "type-combo")
    choose(combo, kind)
    return widget


def move_to_features(canvas, source, learner):
    columns = canvas.add("Select Columns")
    canvas.link(source, "Data", columns)
    canvas.link(columns, "Data", learner)
    canvas.settle()
    assert "is still a meta" in messages(learner)
    for view, button in (
        (columns.meta_attrs_view, columns.move_meta_button),  # to the ignored ones, and on
        (columns.available_attrs_view, columns.move_attr_button),
    ):
        select(view, "net amount")
        canvas.qtbot.waitUntil(button.isEnabled)
        button.click()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "written",
    [
        lambda x: f"${x:,.2f}",
        lambda x: f"{x:,.2f}",
        lambda x: f"{x:.2f}".replace(".", ","),
        lambda x: f"{x:,.2f} €".translate({44: ".", 46: ","}),
        lambda x: f"{x:,.2f}".replace(",", "\u00a0"),
        lambda x: f"{x} kg" if x % 500 > 20 else "n/a",
        lambda x: f"{x}%" if x % 500 > 20 else "",
        lambda x: f"{x // 250 * 250} kg" if x != AMOUNTS[3] else "",
    ],
    ids=["dollars", "thousands", "comma", "euros", "hard space", "unit", "percent", "few"],
)
def test_the_formula_of_a_notice_reads_the_numbers(canvas, learner, tmp_path, suffix, written):
    cells = list(map(written, AMOUNTS))
    data = with_class(Table(str(saved(tmp_path / f"table{suffix}", cells))))
    (expression,) = re.findall(
        r"In Formula.* expression (.*) which", notice_for(canvas, learner, data)
    )
    formula = canvas.add("Formula")
    canvas.source(data, formula)
    canvas.link(formula, "Data", learner)
    canvas.settle()
    formula.addFeature(ContinuousDescriptor("amount", expression, 2))
    formula.apply()
    assert_in_use(canvas, learner, "amount", r"≥ \d+")
    read = learner.data.get_column("amount")
    assert np.isnan(read).tolist() == [cell in ("", "n/a") for cell in cells]
    assert all(written(x) == cell for x, cell in zip(read.tolist(), cells, strict=True) if x > 0)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("cells", "kind", "condition"),
    [
        (["n/a" if at % 9 == 0 else x for at, x in enumerate(AMOUNTS)], "Numeric", r"≥ \d+"),
        (["n/a" if at % 9 == 0 else at // 50 for at in range(240)], "Numeric", "≥ 3"),
        (
            [(np.datetime64("2021-01-13") + at).item().strftime("%d/%m/%Y") for at in range(240)],
            "Time",
            "≥ 2021-0.-..",
        ),
    ],
    ids=["numbers", "few numbers", "dates"],
)
@pytest.mark.filterwarnings("ignore:Parsing dates in")  # pandas, in Edit Domain
def test_a_column_is_retyped_and_moved(canvas, learner, tmp_path, suffix, cells, kind, condition):
    data = with_class(Table(str(saved(tmp_path / f"table{suffix}", cells))))
    notice = notice_for(canvas, learner, data)
    assert re.search(f"Change its type to {kind}.* in Edit Domain", notice)
    widget = retyped(canvas, data, kind)
    widget.commit()
    if "move it to Features in Select Columns" in notice:
        move_to_features(canvas, widget, learner)
    else:
        canvas.link(widget, "Data", learner)
    assert_in_use(canvas, learner, "net amount", condition)


def test_a_column_with_many_values_reaches_risk_list_as_sets(canvas, tmp_path):
    learner, path = canvas.add("Risk List"), tmp_path / "flights.csv"
    lines = [f"D{at % 141:03}x,{at % 7},{'yes' if at % 141 < 5 else 'no'}" for at in range(1410)]
    path.write_text("\n".join(["net amount,other,late", *lines]))
    data = with_class(Table(str(path)))
    assert "141 different values" in notice_for(canvas, learner, data)
    widget = retyped(canvas, data, "Categorical")
    widget.commit()
    move_to_features(canvas, widget, learner)
    assert_in_use(canvas, learner, "net amount", "in {D000x, D001x, D002x, D003x, D004x}")


def test_two_spellings_are_given_one_name(canvas, learner, tmp_path):
    cells = ["low" if at < 150 else "High" if at % 2 else "high" for at in range(240)]
    data = with_class(Table(str(saved(tmp_path / "table.csv", cells))))
    assert "Give them one name in Edit Domain" in notice_for(canvas, learner, data)
    widget = edit_domain(canvas, data, "net amount")
    values = widget._editor.layout().currentWidget().values_model
    values.setData(values.index(data.domain["net amount"].values.index("High")), "high", 2)
    widget.commit()
    canvas.link(widget, "Data", learner)
    assert_in_use(canvas, learner, "net amount", "= high")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_title_row_is_deleted(canvas, learner, tmp_path, suffix):
    path = saved(tmp_path / f"table{suffix}", AMOUNTS, [["Late payments", "", ""], []])
    assert "Delete all above the header" in notice_for(canvas, learner, Table(str(path)))
    canvas.source(with_class(Table(str(saved(path, AMOUNTS)))), learner)
    assert_in_use(canvas, learner, "net amount", r"≥ \d+")


@pytest.mark.parametrize(("value", "encoding"), [("肮脏的", "GB18030"), ("Köln", "UTF-8")])
@pytest.mark.filterwarnings("ignore:Could not infer format")  # pandas, in CSV File Import
def test_an_encoding_is_chosen_in_csv_file_import(canvas, learner, tmp_path, value, encoding):
    path = saved(tmp_path / "table.csv", ["a"] * 150 + [value] * 90, encoding=encoding)
    reader = canvas.add("CSV File Import")

    def read(encoding):
        reader.set_selected_file(str(path), owcsvimport.Options(encoding, csv.excel()))
        return with_class(canvas.output(reader, "Data"))

    assert re.search(f"CSV File Import.*{encoding}", notice_for(canvas, learner, read("latin-1")))
    canvas.source(read(encoding), learner)
    assert_in_use(canvas, learner, "net amount", f"= {value}")
