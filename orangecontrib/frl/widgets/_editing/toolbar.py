"""The editor's commands, as buttons and as keys."""

from collections.abc import Callable

from AnyQt.QtCore import Qt, pyqtSignal
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import QAction, QToolBar, QToolButton, QUndoStack, QWidget
from Orange.data import Table

from .._controls.labels import tooltip
from .draft import Entry, Listing
from .edits import Delete, Move, Splice
from .pickers import first_condition


class Toolbar(QToolBar):
    edited = pyqtSignal(object)
    started_over = pyqtSignal()

    def __init__(self, history: QUndoStack, table: QWidget) -> None:
        super().__init__()
        self._listing, self._at = Listing(), 0
        self._blank: Entry | None = None
        self._data: Table | None = None
        self.add = self._command(
            "Add Rule", "Insert a rule above the selected one", self._add, "Ins"
        )
        self.delete = self._command(
            "Delete", "Delete the selected rule", self._delete, "Del", "Backspace"
        )
        # Elsewhere these keys delete letters.
        self.delete.setShortcutContext(Qt.WidgetWithChildrenShortcut)
        table.addAction(self.delete)
        self.up = self._command(
            "Up", "Move the rule up, or drag it", lambda: self._step(-1), "Ctrl+Shift+Up"
        )
        self.down = self._command(
            "Down", "Move the rule down, or drag it", lambda: self._step(1), "Ctrl+Shift+Down"
        )
        self.addSeparator()
        self.undo = self._command(
            "Undo", "Take back the last change", history.undo, QKeySequence.Undo
        )
        self.redo = self._command("Redo", "Make it again", history.redo, "Ctrl+Shift+Z", "Ctrl+Y")
        self.start_over = self._command(
            "Start Over",
            "Go back to the connected model. This too can be undone.",
            self.started_over.emit,
        )
        for action, possible in (
            (self.undo, history.canUndoChanged),
            (self.redo, history.canRedoChanged),
        ):
            action.setEnabled(False)
            possible.connect(action.setEnabled)

    def offer(self, listing: Listing, at: int, data: Table | None) -> None:
        """Enable what can be done to the selected row."""
        self._listing, self._at, self._data, count = listing, at, data, len(listing.entries)
        self.add.setEnabled(data is not None and bool(data.domain.attributes))
        self.delete.setEnabled(at < count)
        self.up.setEnabled(0 < at < count)
        self.down.setEnabled(at < count - 1)

    def offer_nothing(self) -> None:
        self.offer(Listing(), 0, None)

    def button(self, action: QAction) -> QToolButton:
        return self.widgetForAction(action)

    def _command(self, label: str, tip: str, run: Callable[[], object], *keys: object) -> QAction:
        action = QAction(label, self)
        action.setShortcuts(list(dict.fromkeys(map(QKeySequence, keys))))
        key = action.shortcut().toString(QKeySequence.NativeText)
        action.setToolTip(tooltip(f"{tip} ({key})" if key else tip))
        action.triggered.connect(lambda: run())
        self.addAction(action)
        self.button(action).setAutoRaise(False)
        return action

    def _add(self) -> None:
        if self._data is not None:
            self._blank = Entry((first_condition(self._data, self._data.domain.attributes[0]),))
            self.edited.emit(Splice(self._at, 0, (self._blank,)))

    def _delete(self) -> None:
        is_blank = self._listing.entries[self._at] == self._blank  # no one has rejected that
        self.edited.emit(Splice(self._at, 1) if is_blank else Delete(self._at))

    def _step(self, step: int) -> None:
        self.edited.emit(Move(self._at, self._at + step))
