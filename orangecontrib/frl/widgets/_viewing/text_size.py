"""The buttons that make the text smaller and larger."""

from AnyQt.QtCore import pyqtSignal
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import QHBoxLayout, QWidget

from .._controls.form import button

#: In percent.
SIZES = range(100, 251, 25)


class TextSize(QWidget):
    changed = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self._percent = SIZES[0]
        self.smaller = button("A−", "Smaller text (Ctrl+−).", lambda: self._step(-1))
        self.larger = button(
            "A+", "Larger text, as for a projector (Ctrl++).", lambda: self._step(1)
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for one, keys in ((self.smaller, QKeySequence.ZoomOut), (self.larger, QKeySequence.ZoomIn)):
            one.setShortcut(QKeySequence(keys))
            one.setFixedWidth(3 * self.fontMetrics().height())
            layout.addWidget(one)

    def _step(self, steps: int) -> None:
        self.set_percent(self._percent + steps * SIZES.step)

    def set_percent(self, percent: int) -> None:
        self._percent = min(max(percent, SIZES[0]), SIZES[-1])
        self.smaller.setEnabled(self._percent > SIZES[0])
        self.larger.setEnabled(self._percent < SIZES[-1])
        self.changed.emit(self._percent)
