import numpy as np
import pytest
from AnyQt.QtCore import Qt
from AnyQt.QtGui import QImage
from AnyQt.QtTest import QTest
from orangewidget.io import PngFormat

from orangecontrib.frl import FRLClassifier
from tests.widgets.canvas import cells, click, rendered, report


@pytest.fixture(scope="module")
def model(heart):
    signs = {"age >= 55": 1, "age >= 60": 1, "chest pain = asymptomatic": 3, "thal != normal": 2}
    return FRLClassifier.from_signs(signs, heart, rules=["points >= 5", "points >= 3"], target="1")


def by_hand(row):
    return {
        "age": int(row["age"] >= 55) + int(row["age"] >= 60),
        "chest pain": 3 * (row["chest pain"] == "asymptomatic"),
        "thal": 2 * (row["thal"].value in ("fixed defect", "reversable defect")),
    }


@pytest.fixture
def viewer(canvas, model):
    widget = canvas.add("Rule List Viewer")
    widget.send_model = canvas.source(model, widget, "Model")
    canvas.settle()
    return widget


def test_ticks_add_up_to_a_rule_by_mouse_and_by_keyboard(viewer, model):
    case = viewer.tabs.case
    signs = cells(case.view)
    assert signs["Column"] == ["age", "age", "chest pain", "thal"]
    assert signs["Points"] == ["+1", "+2", "+3", "+2"]
    assert viewer.rules_model.fired is None
    for row in (0, 2, 1):  # the second age takes the place of the first
        middle = case.view.visualRect(case.signs.index(row, 1)).center()
        QTest.mouseClick(case.view.viewport(), Qt.LeftButton, pos=middle)
    assert f"5 points: rule 1, {model.rules[0].probability:.1%}, flag" in case.total.text()
    QTest.keyClick(case.view, Qt.Key_Space)
    viewer.send_model(model)
    assert ("3 points: rule 2" in case.total.text(), viewer.rules_model.fired) == (True, 1)
    click(case.clear_button)
    assert viewer.rules_model.fired is None


def test_a_connected_row_ticks_its_own_signs(canvas, viewer, heart, model):
    send = canvas.source(heart[:1], viewer)
    for at in (1, 3, 87):  # the last has no thal
        send(heart[[at]])
        points = sum(by_hand(heart[at]).values())
        assert f"The connected row has {points} point" in viewer.tabs.case.total.text()
        assert viewer.rules_model.fired == (points < 5) + (points < 3)
    assert cells(viewer.tabs.case.view)["This row"][-1] == "missing"


def test_ranked_rows_name_the_columns_that_gave_points(canvas, viewer):
    ranked = canvas.output(viewer, "Ranked Data")
    assert (np.diff(ranked.get_column("Points").astype(float)) <= 0).all()
    for row in ranked:
        scored = [f"{name} +{points}" for name, points in by_hand(row).items() if points]
        assert row["Reason"].value == (", ".join(scored) or "no points")
        assert row["Points"] == sum(by_hand(row).values())


def test_the_report_and_the_image_hold_the_signs(viewer, tmp_path):
    assert "asymptomatic\n+3" in rendered(report(viewer))
    picture = viewer.picture
    PngFormat.write(str(tmp_path / "list.png"), picture)
    assert QImage(str(tmp_path / "list.png")).width() > picture.view.width() + 200


def test_the_values_that_are_left_over_are_named(viewer, heart):
    signs = {"thal != normal": 1, "thal = reversable defect": 2}
    viewer.send_model(FRLClassifier.from_signs(signs, heart, rules=["points >= 3"], target="1"))
    labels = cells(viewer.tabs.case.view)["If it is"]
    assert labels == ["reversable defect", "fixed defect, or a new value"]


def test_larger_text_needs_no_scrolling_sideways_on_a_laptop(canvas, viewer, heart):
    viewer.show()
    viewer.resize(1346, 700)
    canvas.source(heart[::2], viewer)
    columns, hidden = range(viewer.rules_model.columnCount()), []
    for button in [viewer.sizes.larger] * 3 + [viewer.sizes.smaller] * 3:
        click(button)
        canvas.settle()
        for view in (viewer.view, viewer.tabs.case.view):
            assert view.horizontalScrollBar().maximum() == 0
        hidden.append(sum(map(viewer.view.isColumnHidden, columns)))
    assert hidden[0] == hidden[-1] == 0
