"""A spin box that shows 5 as 5, and 0.01 as 0.01."""

import numpy as np
from AnyQt.QtCore import QSignalBlocker, Qt
from AnyQt.QtWidgets import QDoubleSpinBox


class TrimmedSpinBox(QDoubleSpinBox):
    def __init__(self, least: float, most: float, step: float, decimals: int) -> None:
        super().__init__(alignment=Qt.AlignRight, keyboardTracking=False)
        self.setDecimals(decimals)
        self.setRange(least, most)
        self.setSingleStep(step)

    def textFromValue(self, value: float) -> str:
        text = np.format_float_positional(value, self.decimals(), trim="-")
        return text.replace(".", self.locale().decimalPoint())

    def show_value(self, value: float) -> None:
        """Without telling the listeners."""
        with QSignalBlocker(self):
            self.setValue(value)
