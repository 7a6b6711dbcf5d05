"""A dialog that says, for each numeric column, which of its values may raise the risk."""

from collections.abc import Callable, Mapping, Sequence

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from .form import plain_label

CHOICES = {"": "Either way", "higher": "Higher is riskier", "lower": "Lower is riskier"}
MOST_COLUMNS = 500


def directions_text(directions: Mapping[str, str]) -> str:
    return "; ".join(f"{direction} {name} is riskier" for name, direction in directions.items())


class DirectionsDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        columns: Sequence[str],
        directions: Mapping[str, str],
        accept: Callable[[dict[str, str]], None],
    ) -> None:
        super().__init__(parent, windowTitle="Directions")
        self.setAttribute(Qt.WA_DeleteOnClose)
        self.combos: dict[str, QComboBox] = {}
        rows, scroll = QWidget(), QScrollArea(widgetResizable=True)
        form = QFormLayout(rows)
        for name in dict.fromkeys([*columns[:MOST_COLUMNS], *directions]):
            combo = self.combos[name] = QComboBox()
            combo.addItems(list(CHOICES.values()))
            combo.setCurrentIndex(list(CHOICES).index(directions.get(name, "")))
            form.addRow(QLabel(name, textFormat=Qt.PlainText), combo)
        scroll.setWidget(rows)
        explanation = plain_label()
        explanation.setText(
            "With “Higher is riskier”, a higher value can never lower a row's probability."
            if self.combos
            else "Connect data with numeric columns to give them directions."
        )
        buttons = QDialogButtonBox(QDialogButtonBox.Ok | QDialogButtonBox.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: accept(self._chosen()))
        layout = QVBoxLayout(self)
        for part in (explanation, scroll, buttons):
            layout.addWidget(part)
        self.resize(420, 360)

    def _chosen(self) -> dict[str, str]:
        chosen = {name: list(CHOICES)[combo.currentIndex()] for name, combo in self.combos.items()}
        return {name: direction for name, direction in chosen.items() if direction}
