"""A dialog that says, for each column, which of its values may raise the risk."""

from collections.abc import Callable, Mapping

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
from Orange.data import Table, Variable

from ..._candidates.constraints import MOST_ORDERED_VALUES
from .form import plain_label
from .labels import tooltip

CHOICES = {"": "Either way", "higher": "Higher is riskier", "lower": "Lower is riskier"}
MOST_LISTED = 500


def directable(data: Table | None) -> dict[str, Variable]:
    features = () if data is None else data.domain.attributes
    return {
        var.name: var
        for var in features
        if var.is_continuous or 2 <= len(var.values) <= MOST_ORDERED_VALUES
    }


def directions_text(directions: Mapping[str, str], columns: Mapping[str, Variable]) -> str:
    return "; ".join(
        f"{name}: {_choice(columns.get(name), way)}" for name, way in directions.items()
    )


def _choice(variable: Variable | None, direction: str) -> str:
    """A category's values are named, as “higher” says nothing of them."""
    values = getattr(variable, "values", ())[:: -1 if direction == "lower" else 1]
    if not direction or not values:
        return CHOICES[direction]
    if len(values) == 2:
        return f"{values[1]} is riskier"
    steps = values if len(values) <= 4 else (*values[:2], "…", values[-1])
    return f"Risk grows: {' → '.join(steps)}"


class DirectionsDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        columns: Mapping[str, Variable],
        directions: Mapping[str, str],
        accept: Callable[[dict[str, str]], None],
    ) -> None:
        super().__init__(parent, windowTitle="Directions")
        self.setAttribute(Qt.WA_DeleteOnClose)
        self.combos: dict[str, QComboBox] = {}
        rows, scroll = QWidget(), QScrollArea(widgetResizable=True)
        form = QFormLayout(rows)
        for name in dict.fromkeys([*list(columns)[:MOST_LISTED], *directions]):
            combo = self.combos[name] = QComboBox(accessibleName=name, minimumContentsLength=24)
            combo.setSizeAdjustPolicy(QComboBox.AdjustToMinimumContentsLengthWithIcon)
            combo.addItems([_choice(columns.get(name), direction) for direction in CHOICES])
            if values := getattr(columns.get(name), "values", ()):
                combo.setToolTip(tooltip(f"The order of its values: {', '.join(values)}."))
            combo.setCurrentIndex(list(CHOICES).index(directions.get(name, "")))
            form.addRow(QLabel(name, textFormat=Qt.PlainText), combo)
        scroll.setWidget(rows)
        explanation = plain_label()
        explanation.setText(
            "With “Higher is riskier”, a higher value can never lower a row's probability. "
            "Categories go by the order of their values, which Edit Domain can change."
            if self.combos
            else "Connect data to give its columns directions."
        )
        buttons = QDialogButtonBox(QDialogButtonBox.Ok | QDialogButtonBox.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: accept(self._chosen()))
        layout = QVBoxLayout(self)
        for part in (explanation, scroll, buttons):
            layout.addWidget(part)
        self.resize(640, 420)

    def _chosen(self) -> dict[str, str]:
        chosen = {name: list(CHOICES)[combo.currentIndex()] for name, combo in self.combos.items()}
        return {name: direction for name, direction in chosen.items() if direction}
