"""A table with a line for each column: whether it is kept, its direction, and its cuts."""

import re
from collections.abc import Callable
from typing import NamedTuple

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)
from Orange.data import Domain, Table, Variable

from ..._candidates.constraints import MOST_ORDERED_VALUES, read_cuts
from ..._messages.phrases import listed
from .form import Complaint, line_edit, plain_label
from .labels import tooltip

CHOICES = {"": "Either way", "higher": "Higher is riskier", "lower": "Lower is riskier"}
MOST_LISTED = 500
EXPLANATION = (
    "The list always uses a column that you keep. With “Higher is riskier”, a higher value can "
    "never lower a row's probability. Categories go by the order of their values, which Edit "
    "Domain can change. With cuts such as 65, 75, a column is cut nowhere else."
)


class Knowledge(NamedTuple):
    """What a user says of the columns, by their names."""

    kept: list[str]
    directions: dict[str, str]
    #: As they were typed.
    cuts: dict[str, list[str]]

    def usable(self, data: Table | None) -> "Knowledge":
        """Without data, Test and Score may still bring the columns."""
        if data is None:
            return self
        features, ordered = {var.name: var for var in data.domain.attributes}, directable(data)
        return Knowledge(
            [name for name in self.kept if name in features],
            {name: way for name, way in self.directions.items() if name in ordered},
            {
                name: own
                for name, own in self.cuts.items()
                if name in ordered and ordered[name].is_continuous
            },
        )

    def texts(self, data: Table | None) -> dict[str, str]:
        """For each column that it names, what it says."""
        found, ordered = {}, directable(data)
        for name in dict.fromkeys([*self.kept, *self.directions, *self.cuts]):
            parts = ["kept"] if name in self.kept else []
            if name in self.directions:
                parts.append(_choice(ordered.get(name), self.directions[name]))
            if name in self.cuts:
                parts.append(f"cut at {listed(self.cuts[name])}")
            found[name] = f"{name}: {', '.join(parts)}"
        return found


def directable(data: Table | None) -> dict[str, Variable]:
    features = () if data is None else data.domain.attributes
    return {
        var.name: var
        for var in features
        if var.is_continuous or 2 <= len(var.values) <= MOST_ORDERED_VALUES
    }


def _choice(variable: Variable | None, direction: str) -> str:
    """A category's values are named, as “higher” says nothing of them."""
    values = getattr(variable, "values", ())[:: -1 if direction == "lower" else 1]
    if not direction or not values:
        return CHOICES[direction]
    if len(values) == 2:
        return f"{values[1]} is riskier"
    steps = values if len(values) <= 4 else (*values[:2], "…", values[-1])
    return f"Risk grows: {' → '.join(steps)}"


class ColumnLine(NamedTuple):
    kept: QCheckBox
    direction: QComboBox
    cuts: QLineEdit


class ColumnsDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        data: Table | None,
        known: Knowledge,
        take: Callable[[Knowledge], None],
    ) -> None:
        super().__init__(parent, windowTitle="Columns")
        self.setAttribute(Qt.WA_DeleteOnClose)
        self._features = {} if data is None else {var.name: var for var in data.domain.attributes}
        self._ordered, self._take = directable(data), take
        names = dict.fromkeys([*list(self._features)[:MOST_LISTED], *known.texts(data)])
        self.lines = {name: self._line(name, known) for name in names}
        rows, scroll = QWidget(), QScrollArea(widgetResizable=True)
        grid = QGridLayout(rows)
        for at, title in enumerate(("Column", "Keep", "Direction", "Cut only at")):
            grid.addWidget(QLabel(f"<b>{title}</b>"), 0, at)
        for row, (name, line) in enumerate(self.lines.items(), 1):
            for at, cell in enumerate((QLabel(name, textFormat=Qt.PlainText), *line)):
                grid.addWidget(cell, row, at)
        grid.setRowStretch(len(names) + 1, 1)
        scroll.setWidget(rows)
        explanation, self.complaint = plain_label(), Complaint()
        explanation.setText(EXPLANATION if names else "Connect data to see its columns.")
        buttons = QDialogButtonBox(QDialogButtonBox.Ok | QDialogButtonBox.Cancel)
        buttons.accepted.connect(self._confirm)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for part in (explanation, scroll, self.complaint, buttons):
            layout.addWidget(part)
        self.resize(760, 520)

    def _line(self, name: str, known: Knowledge) -> ColumnLine:
        variable = self._features.get(name)
        kept = QCheckBox(accessibleName=f"Keep {name}", checked=name in known.kept)
        combo = QComboBox(accessibleName=f"Direction of {name}", minimumContentsLength=24)
        combo.setSizeAdjustPolicy(QComboBox.AdjustToMinimumContentsLengthWithIcon)
        combo.addItems([_choice(self._ordered.get(name), direction) for direction in CHOICES])
        combo.setCurrentIndex(list(CHOICES).index(known.directions.get(name, "")))
        combo.setEnabled(name in self._ordered or name in known.directions)
        if values := getattr(variable, "values", ()):
            combo.setToolTip(tooltip(f"The order of its values: {', '.join(values[:20])}."))
        tip = "Cuts with commas between them, such as 65, 75."
        cuts = line_edit("" if values else "anywhere", tip, accessibleName=f"Cuts of {name}")
        cuts.setText(", ".join(known.cuts.get(name, ())))
        cuts.setEnabled(not values or name in known.cuts)
        return ColumnLine(kept, combo, cuts)

    def _confirm(self) -> None:
        known = Knowledge([], {}, {})
        for name, (kept, direction, cuts) in self.lines.items():
            if kept.isChecked():
                known.kept.append(name)
            if direction.currentIndex():
                known.directions[name] = list(CHOICES)[direction.currentIndex()]
            # With no space after it, a comma may be a decimal one.
            if typed := list(filter(None, re.split(r"\s*(?:;|,\s|,$)\s*", cuts.text().strip()))):
                known.cuts[name] = typed
        try:
            present = {name: own for name, own in known.cuts.items() if name in self._features}
            read_cuts(present, Domain([self._features[name] for name in present]))
        except ValueError as error:
            self.complaint.say(str(error))
        else:
            self.accept()
            self._take(known)
