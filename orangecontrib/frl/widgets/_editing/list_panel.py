"""The list that is being edited: its selected row, dragging, and its share of the window."""

from AnyQt.QtCore import QEvent, QItemSelectionModel, Qt, pyqtSignal
from AnyQt.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPalette, QPen
from AnyQt.QtWidgets import QApplication, QSplitter, QTableView, QWidget

from .._tables.rule_cells import RulesModel
from .._tables.rules_view import RulesPanel, RulesView, select_rows, selected_rows
from .edits import Move
from .overview import Overview

#: The least and the most of the height that the forms get.
FORMS_SHARE = 0.2, 0.4


class DragView(RulesView):
    """Qt's own drag and drop would change the model; here a move must go through undo."""

    moved = pyqtSignal(int, int)
    #: With the first letter of a new rule, which was typed while the last row was selected.
    typed = pyqtSignal(str)

    def __init__(self, model: RulesModel) -> None:
        super().__init__(model)
        self.setSelectionMode(QTableView.SingleSelection)
        self._held: tuple[int, int] | None = None
        #: The row above which the held rule would land.
        self._gap: int | None = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_last = self.currentIndex().row() == self.model().rowCount() - 1
        if is_last and event.text().strip() and event.text().isprintable():
            self.typed.emit(event.text())
        else:
            super().keyPressEvent(event)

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


class ListPanel(RulesPanel):
    edited = pyqtSignal(object)
    selected = pyqtSignal()

    def __init__(self) -> None:
        self.rules = RulesModel()
        super().__init__(DragView(self.rules))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.levels = RulesView(RulesModel())
        self.levels.setSelectionMode(RulesView.NoSelection)
        self.levels.setAccessibleName("Levels")
        self.tables.setStretch(0, 2)
        self.tables.addWidget(self.levels, 5)
        #: The selected row. The last one takes a new entry.
        self.position = 0
        self.view.selectionModel().selectionChanged.connect(self._selection_changed)
        self.view.moved.connect(lambda source, target: self.edited.emit(Move(source, target)))

    def show_preview(self, overview: Overview, changed_row: int) -> None:
        """It has no selection, so that no edit can be meant for it."""
        self._show(overview)
        self.view.setSelectionMode(DragView.NoSelection)
        self.view.scrollTo(self.rules.index(changed_row, 0))

    def _show(self, overview: Overview) -> None:
        self.levels.setVisible(bool(overview.levels))
        self.levels.model().set_columns(overview.levels)
        self.view.setAccessibleName(f"{overview.entry.title()}s")
        self.rules.set_columns(overview.columns)
        self.heading.setText(overview.heading)
        self.remarks.setText("\n".join(overview.remarks))
        self.updateGeometry()

    def show_overview(self, overview: Overview) -> None:
        self._show(overview)
        self.view.setSelectionMode(DragView.SingleSelection)
        self.position = min(self.position, self.rules.rowCount() - 1)
        select_rows(self.view, [self.position])
        self.view.selectionModel().setCurrentIndex(
            self.rules.index(self.position, 0), QItemSelectionModel.NoUpdate
        )

    def wanted_height(self) -> int:
        """At which every rule shows."""
        tables = (
            one.verticalHeader().length() + one.horizontalHeader().height()
            for one in (self.view, self.levels)
        )
        texts = (one.heightForWidth(self.width()) for one in (self.heading, self.remarks))
        return max(tables) + sum(texts) + 2 * self.fontMetrics().height()

    def _selection_changed(self) -> None:
        self.position = next(iter(selected_rows(self.view)), self.position)
        self.selected.emit()


class Panes(QSplitter):
    """Qt would leave the forms the most height that they ever needed."""

    _is_dragged = False

    def __init__(self, above: ListPanel, forms: QWidget) -> None:
        super().__init__(Qt.Vertical, childrenCollapsible=False)
        self.addWidget(above)
        self.addWidget(forms)
        self.splitterMoved.connect(self._dragged)

    def _dragged(self) -> None:
        self._is_dragged = True

    def event(self, event: QEvent) -> bool:
        is_handled = super().event(event)
        if event.type() in (QEvent.Resize, QEvent.LayoutRequest) and not self._is_dragged:
            least, most = (int(share * self.height()) for share in FORMS_SHARE)
            forms = max(least, min(most, self.height() - self.widget(0).wanted_height()))
            self.setSizes([self.height() - self.handleWidth() - forms, forms])
        return is_handled
