"""A checklist's signs with boxes to tick, and the points that the ticks add up to."""

from collections.abc import Iterable, Sequence
from typing import Any

from AnyQt.QtCore import QModelIndex, Qt, pyqtSignal
from AnyQt.QtGui import QKeyEvent

from .rule_columns import RuleColumn
from .rules_model import STRONG_ROLE, RulesModel
from .rules_view import RulesView
from .sign_columns import SignLine


class SignsModel(RulesModel):
    ticks_changed = pyqtSignal()

    lines: Sequence[SignLine] = ()
    ticked: frozenset[int] = frozenset()

    def set_signs(self, lines: Sequence[SignLine], columns: Sequence[RuleColumn]) -> None:
        self.lines, self.ticked = lines, frozenset()
        boxes = RuleColumn("", "Tick what holds for a case.", [""] * len(lines), kind="label")
        self.set_columns([boxes, *columns] if lines else [])

    def tick(self, rows: Iterable[int]) -> None:
        self.ticked = frozenset(rows)
        if self.lines:
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)
        self.ticks_changed.emit()

    def toggle(self, row: int) -> None:
        name = self.lines[row].condition.variable
        others = {at for at in self.ticked if self.lines[at].condition.variable != name}
        self.tick(others | ({row} - self.ticked))

    @property
    def points(self) -> int:
        return sum(self.lines[at].points for at in self.ticked)

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        if role == Qt.CheckStateRole and index.column() == 0:
            return Qt.Checked if index.row() in self.ticked else Qt.Unchecked
        if role == STRONG_ROLE:
            return index.row() in self.ticked and self.columns[index.column()].kind == "figure"
        return super().data(index, role)


class SignsView(RulesView):
    def __init__(self, model: SignsModel) -> None:
        super().__init__(model)
        self.setSelectionMode(RulesView.NoSelection)
        self.setAccessibleName("Signs")
        for signal in (self.clicked, self.doubleClicked):
            signal.connect(lambda index: model.toggle(index.row()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key_Space and self.currentIndex().isValid():
            self.model().toggle(self.currentIndex().row())
        else:
            super().keyPressEvent(event)
