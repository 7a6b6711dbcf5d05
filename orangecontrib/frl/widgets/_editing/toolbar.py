"""The editor's commands, as buttons and as keys."""

from collections.abc import Callable

from AnyQt.QtCore import Qt
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import QAction, QToolBar, QToolButton, QWidget

from .._controls.labels import tooltip


class Toolbar(QToolBar):
    def command(
        self,
        label: str,
        tip: str,
        run: Callable[[], object],
        *keys: object,
        within: QWidget | None = None,
    ) -> QAction:
        """Its keys work in the whole window, or only while `within` has the focus."""
        action = QAction(label, self)
        action.setShortcuts(list(dict.fromkeys(map(QKeySequence, keys))))
        key = action.shortcut().toString(QKeySequence.NativeText)
        action.setToolTip(tooltip(f"{tip} ({key})" if key else tip))
        action.triggered.connect(lambda: run())
        if within is not None:
            action.setShortcutContext(Qt.WidgetShortcut)
            within.addAction(action)
        self.addAction(action)
        self.button(action).setAutoRaise(False)
        return action

    def button(self, action: QAction) -> QToolButton:
        return self.widgetForAction(action)
