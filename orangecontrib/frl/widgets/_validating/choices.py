"""How to hold rows out. Columns go by their names, so that a workflow holds only plain text."""

from collections.abc import Callable, Sequence
from typing import Any

from AnyQt.QtCore import QModelIndex, QSignalBlocker, Qt, pyqtSignal
from AnyQt.QtGui import QPalette
from AnyQt.QtWidgets import QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.widget import OWWidget

from .._controls.form import Form
from .._controls.labels import tooltip

CAPTIONS = {"groups": "Keep together", "time": "Order in time", "random_state": "Seed"}
NO_COLUMN = {"groups": "(as the learner)", "time": "(none)"}
TIPS = {
    "groups": "The column that says which rows belong together, such as a patient's visits. They "
    "are held out together, and count as one case.",
    "time": "A date or a number: learn from the earlier rows, and test on the later ones.",
}
SUBGROUPS_TIP = "Give the figures for each value of these columns too, to see if it fails someone."


class VisibleBoxes(QStyledItemDelegate):
    """A box's outline is a shade of the window's colour, which is lost on a dark list."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        option.palette.setColor(QPalette.Window, Qt.lightGray)


class ColumnTicks(QListWidget):
    changed = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__(horizontalScrollBarPolicy=Qt.ScrollBarAlwaysOff)
        self.setItemDelegate(VisibleBoxes(self))
        self.itemChanged.connect(lambda: self.changed.emit(self.ticked))

    def offer(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        with QSignalBlocker(self):
            self.clear()
            for name in names:
                item = QListWidgetItem(name, self)
                item.setCheckState(Qt.Checked if name in ticked else Qt.Unchecked)

    @property
    def ticked(self) -> list[str]:
        items = map(self.item, range(self.count()))
        return [item.text() for item in items if item.checkState() == Qt.Checked]


class Choices:
    """The widget's controls, bound to its settings."""

    def __init__(self, widget: OWWidget, changed: Callable[[], None]) -> None:
        self._widget, self._changed, self._is_fixed = widget, changed, False
        form = Form(widget.controlArea, widget, "Rows to hold out", changed)
        for name, nothing in NO_COLUMN.items():
            combo = gui.comboBox(
                None,
                widget,
                name,
                sendSelectedValue=True,
                emptyString=nothing,
                callback=changed,
                contentsLength=12,
                searchable=True,
            )
            combo.addItem(nothing)
            form.add(f"{CAPTIONS[name]}:", combo, TIPS[name])
        form.number("folds", (2, 20, 1), "Each part of the rows is held out once.", "Folds")
        form.number(
            "random_state", (0, 2**31 - 1, 1), "The same seed gives the same folds.", "Seed"
        )
        self.subgroups = ColumnTicks()
        self.subgroups.setToolTip(tooltip(SUBGROUPS_TIP))
        self.subgroups.setAccessibleName("Subgroups")
        self.subgroups.changed.connect(self._subgroups_changed)
        gui.vBox(widget.controlArea, "Tick columns for subgroups").layout().addWidget(
            self.subgroups
        )

    def _subgroups_changed(self, names: list[str]) -> None:
        self._widget.subgroups = names
        self._changed()

    def offer(self, data: Table | None, is_fixed: bool) -> None:
        """A choice outlasts a time with no data, but not data that lacks its column."""
        widget, self._is_fixed = self._widget, is_fixed
        columns = [] if data is None else [*data.domain.metas, *data.domain.attributes]
        for name, fitting in (
            ("groups", columns),
            ("time", [var for var in columns if var.is_continuous]),
        ):
            chosen, combo = getattr(widget, name), getattr(widget.controls, name)
            names = [chosen] * bool(chosen) if data is None else [var.name for var in fitting]
            combo.clear()
            combo.addItems([NO_COLUMN[name], *names])
            setattr(widget, name, chosen if chosen in names else "")
        self.subgroups.offer([var.name for var in columns if var.is_discrete], widget.subgroups)
        if data is not None:
            widget.subgroups = self.subgroups.ticked
        for name in ("time", "folds"):
            getattr(widget.controls, name).setEnabled(not is_fixed)

    def arguments(self) -> dict[str, Any]:
        widget = self._widget
        return {
            "groups": widget.groups or None,
            "time": None if self._is_fixed else widget.time or None,
            "subgroups": list(widget.subgroups),
            "folds": widget.folds,
            "random_state": widget.random_state,
        }

    def report_items(self) -> list[tuple[str, object]]:
        arguments = self.arguments()
        return [(CAPTIONS[name], arguments[name]) for name in ("groups", "time", "random_state")]
