"""The dialog in which a person gives a list their own words."""

from collections.abc import Callable

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ..._classifier import FRLClassifier, list_of
from ..._exports.card import rule_rows
from ..._lists.conditions import columns_in
from ..._lists.rules import RuleList
from ..._lists.wording import reworded
from .._controls.form import Complaint, line_edit, plain_label
from .._tables.rule_columns import OTHERS

#: For each part of a `Wording`, its label and an example.
FIELDS = {
    "title": ("Title", "Ward score for five-year risk"),
    "outcome": ("It gives the probability of", "death within five years"),
    "noun": ("The rows are", "patients"),
    "note": ("Note", "Not for children."),
}


class WordingDialog(QDialog):
    def __init__(
        self, parent: QWidget, model: FRLClassifier, take: Callable[[RuleList], None]
    ) -> None:
        super().__init__(parent, windowTitle="Wording")
        self.setAttribute(Qt.WA_DeleteOnClose)
        self._model, self._take = model, take
        found, rows, scroll = list_of(model), QWidget(), QScrollArea(widgetResizable=True)
        self._form, wording = QFormLayout(rows), found.wording
        self.fields = {
            name: self._line(*texts, getattr(wording, name)) for name, texts in FIELDS.items()
        }
        self._form.addRow(QLabel("<b>What to call each column, with its unit</b>"))
        times = [found.follow_up.column] if found.follow_up else []
        self.labels = {
            name: self._line(name, "", dict(wording.labels).get(name, ""))
            for name in [*columns_in(found.conditions), *times]
        }
        self._form.addRow(QLabel("<b>What to do for each rule</b>"))
        rules = zip(rule_rows(found)[1:], wording.actions or [""] * len(found.rules), strict=True)
        self.actions_of_rules = [
            self._line(f"{row[1] or OTHERS} ({row[2]})", "", text) for row, text in rules
        ]
        scroll.setWidget(rows)
        self.complaint, buttons = (
            Complaint(),
            QDialogButtonBox(QDialogButtonBox.Ok | QDialogButtonBox.Cancel),
        )
        buttons.accepted.connect(self._confirm)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for part in (scroll, self.complaint, buttons):
            layout.addWidget(part)
        self.resize(760, 620)

    def _line(self, label: str, example: str, text: str) -> QLineEdit:
        line, caption = (
            line_edit(example and f"such as: {example}", label, accessibleName=label),
            plain_label(),
        )
        line.setText(text)
        caption.setText(label)
        caption.setFixedWidth(18 * self.fontMetrics().height())
        self._form.addRow(caption, line)
        return line

    def _confirm(self) -> None:
        found = list_of(self._model)
        try:
            worded = reworded(
                found,
                self._model.domain,
                labels={name: line.text() for name, line in self.labels.items()},
                actions=[line.text() for line in self.actions_of_rules],
                **{name: line.text() for name, line in self.fields.items()},
            )
        except ValueError as error:
            self.complaint.say(str(error))
        else:
            self.accept()
            self._take(worded)
