"""Let the keys for undo and redo pass through a field that has nothing of its own to undo."""

from AnyQt.QtCore import QEvent, QObject
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import QLineEdit, QWidget


class _UndoKeys(QObject):
    def eventFilter(self, field: QWidget, event: QEvent) -> bool:
        if event.type() != QEvent.ShortcutOverride:
            return False
        line = field if isinstance(field, QLineEdit) else field.findChild(QLineEdit)
        return bool(
            (event.matches(QKeySequence.Undo) and not line.isUndoAvailable())
            or (event.matches(QKeySequence.Redo) and not line.isRedoAvailable())
        )


def pass_undo_keys(field: QWidget) -> None:
    """Qt's fields keep these keys, so that a typed change could not be undone from there."""
    field.installEventFilter(_UndoKeys(field))
