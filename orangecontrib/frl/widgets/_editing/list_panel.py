"""The list that is being edited, with its selected row."""

from AnyQt.QtCore import QItemSelectionModel, pyqtSignal

from .._tables.rules_model import RulesModel
from .._tables.rules_view import RulesPanel, RulesView
from .._tables.selection import select_rows, selected_rows
from .drag_view import DragView
from .edits import Move
from .overview import Overview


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
        self.tables.setStretch(0, 1)
        self.tables.addWidget(self.levels, 2)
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
        self.view.setAccessibleName("Signs" if overview.is_checklist else "Rules")
        self.rules.set_columns(overview.columns)
        self.heading.setText(overview.heading)
        self.remarks.setText("\n".join(overview.remarks))

    def show_overview(self, overview: Overview) -> None:
        self._show(overview)
        self.view.setSelectionMode(DragView.SingleSelection)
        self.position = min(self.position, self.rules.rowCount() - 1)
        select_rows(self.view, [self.position])
        self.view.selectionModel().setCurrentIndex(
            self.rules.index(self.position, 0), QItemSelectionModel.NoUpdate
        )

    def _selection_changed(self) -> None:
        self.position = next(iter(selected_rows(self.view)), self.position)
        self.selected.emit()
