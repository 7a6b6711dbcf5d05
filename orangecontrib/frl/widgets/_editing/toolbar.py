"""The editor's commands, as buttons and as keys."""

from collections.abc import Callable
from functools import partial

from AnyQt.QtCore import Qt, pyqtSignal
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import QAction, QToolBar, QToolButton, QUndoStack, QWidget
from Orange.data import Table

from .._controls.labels import tooltip
from .draft import Draft, Entry
from .edits import Delete, Move, Splice
from .pickers import first_condition

OTHER = {"rule": "sign", "sign": "rule"}


class Toolbar(QToolBar):
    edited = pyqtSignal(object)
    pasted = pyqtSignal()
    reworded = pyqtSignal()
    started_over = pyqtSignal()

    def __init__(self, history: QUndoStack, table: QWidget) -> None:
        super().__init__()
        self._draft, self._at = Draft(), 0
        self._blank: Entry | None = None
        self._data: Table | None = None
        self.add = self._command(
            "Add Rule", "Insert one above the selected row", partial(self._add, False), "Ins"
        )
        self.add_other = self._command(
            "Add Sign",
            "A list has if-then rules, or signs whose points add up. Start one of the other kind.",
            partial(self._add, True),
        )
        self.delete = self._command(
            "Delete", "Delete the selected row", self._delete, "Del", "Backspace"
        )
        self.up = self._command(
            "Up", "Move it up, or drag it", lambda: self._step(-1), "Ctrl+Shift+Up"
        )
        self.down = self._command(
            "Down", "Move it down, or drag it", lambda: self._step(1), "Ctrl+Shift+Down"
        )
        self.paste = self._command(
            "Paste",
            "Put a copied list or checklist in the place of this one",
            self.pasted.emit,
            QKeySequence.Paste,
        )
        for action in (self.delete, self.paste):  # elsewhere their keys are for letters
            action.setShortcutContext(Qt.WidgetWithChildrenShortcut)
            table.addAction(action)
        self.wording = self._command(
            "Wording…",
            "Give the list a title, labels for its columns, and an action for each rule",
            self.reworded.emit,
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

    def offer(self, draft: Draft, at: int, data: Table | None) -> None:
        """Enable what can be done to the selected row."""
        self._draft, self._at, self._data, count = draft, at, data, len(draft.now.entries)
        for action, entry in (
            (self.add, draft.form.entry),
            (self.add_other, OTHER[draft.form.entry]),
        ):
            action.setText(f"Add {entry.title()}")
            action.setEnabled(data is not None and bool(data.domain.attributes))
        self.add_other.setVisible(not count)
        self.paste.setEnabled(data is not None)
        self.delete.setEnabled(at < count)
        self.up.setEnabled(0 < at < count)
        self.down.setEnabled(at < count - 1)

    def offer_nothing(self) -> None:
        for action in (
            self.add,
            self.add_other,
            self.delete,
            self.up,
            self.down,
            self.paste,
            self.wording,
        ):
            action.setEnabled(False)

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
        self.button(action).setFocusPolicy(Qt.TabFocus)
        return action

    def _add(self, of_other_kind: bool) -> None:
        if self._data is not None:
            condition = first_condition(self._data, self._data.domain.attributes[0])
            self._blank = Entry((condition,), int(self._draft.is_checklist != of_other_kind))
            self.edited.emit(Splice(self._at, 0, (self._blank,)))

    def _delete(self) -> None:
        is_blank = self._draft.now.entries[self._at] == self._blank  # no one has rejected that
        self.edited.emit(Splice(self._at, 1) if is_blank else Delete(self._at))

    def _step(self, step: int) -> None:
        self.edited.emit(Move(self._at, self._at + step))
