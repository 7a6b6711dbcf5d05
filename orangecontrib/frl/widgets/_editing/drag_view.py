"""The table of rules, where a rule can be dragged to another place."""

from AnyQt.QtCore import Qt, pyqtSignal
from AnyQt.QtGui import QMouseEvent, QPainter, QPaintEvent, QPalette, QPen
from AnyQt.QtWidgets import QApplication, QTableView

from .._tables.rules_model import RulesModel
from .._tables.rules_view import RulesView


class DragView(RulesView):
    """Qt's own drag and drop would change the model; here a move must go through undo."""

    moved = pyqtSignal(int, int)

    def __init__(self, model: RulesModel) -> None:
        super().__init__(model)
        self.setSelectionMode(QTableView.SingleSelection)
        self._held: tuple[int, int] | None = None
        #: The row above which the held rule would land.
        self._gap: int | None = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        row = self.rowAt(event.pos().y())
        is_rule = event.button() == Qt.LeftButton and 0 <= row < self.model().rowCount() - 1
        self._held = (row, event.pos().y()) if is_rule and self.selectedIndexes() else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        y = event.pos().y()
        if self._held is None or (
            self._gap is None and abs(y - self._held[1]) < QApplication.startDragDistance()
        ):
            return
        rules = range(self.model().rowCount() - 1)
        self._gap = sum(
            y > self.rowViewportPosition(row) + self.rowHeight(row) / 2 for row in rules
        )
        self.scrollTo(self.model().index(max(0, self._gap - (y < 0)), 0))
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, gap, self._held, self._gap = self._held, self._gap, None, None
        self.viewport().update()
        if held is None or gap is None:
            super().mouseReleaseEvent(event)
        else:
            self.moved.emit(held[0], gap - (gap > held[0]))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._gap is not None:
            painter, y = QPainter(self.viewport()), self.rowViewportPosition(self._gap)
            painter.setPen(QPen(self.palette().color(QPalette.Highlight), 3))
            painter.drawLine(0, y, self.viewport().width(), y)
            painter.end()
