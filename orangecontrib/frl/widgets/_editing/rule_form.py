"""The selected rule: pickers for each of its conditions, and a line to type it in."""

from functools import partial

from AnyQt.QtCore import QStringListModel, pyqtSignal
from AnyQt.QtWidgets import (
    QFrame,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)
from Orange.data import Table

from ..._formats.parsing import MAX_CONDITIONS, RuleParser
from ..._lists.conditions import Condition, Conditions, describe
from .._controls.form import button, plain_label
from .._controls.labels import tooltip
from .draft import Entry
from .edits import Delete, Splice
from .pickers import ConditionPickers, by_ends, first_condition
from .undo_keys import pass_undo_keys


class RuleForm(QGroupBox):
    edited = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self._at = 0
        self._rule: Conditions = ()
        self._data: Table | None = None
        self._columns = QStringListModel(self)
        self.pickers: list[ConditionPickers] = []
        rows, scroll = QWidget(), QScrollArea(widgetResizable=True, frameShape=QFrame.NoFrame)
        self._rows = QVBoxLayout(rows)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setSpacing(2)
        self._rows.addStretch()
        scroll.setWidget(rows)
        self.text = QLineEdit(
            placeholderText="Type a new rule, such as age >= 60 and smoker = yes, and press Enter"
        )
        self.text.setToolTip(tooltip("The rule as text. Change it, and press Enter."))
        pass_undo_keys(self.text)
        self.text.returnPressed.connect(self._read_text)
        self.add_button = button(
            "Add Condition", "Narrow this rule with one more condition.", self._add_condition
        )
        self.complaint = plain_label()
        self.complaint.setStyleSheet("color: #D55E00")
        line, layout = QHBoxLayout(), QVBoxLayout(self)
        line.addWidget(self.text)
        line.addWidget(self.add_button)
        layout.addWidget(scroll, 1)
        layout.addLayout(line)
        layout.addWidget(self.complaint)

    def show_rule(self, at: int, rule: Conditions, data: Table | None) -> None:
        """With no conditions, it takes a new rule. A condition on a lost column has no pickers."""
        rule = tuple(end for condition in rule for end in by_ends(condition))
        if (at, rule) == (self._at, self._rule) and data is self._data is not None:
            return  # what is half typed stays
        self._at, self._rule, self._data = at, rule, data
        self.setTitle(f"Rule {at + 1}" if rule else "A new rule above the else")
        self.text.setText(describe(rule))
        self.text.setCursorPosition(0)
        self.complaint.hide()
        features = {} if data is None else {var.name: var for var in data.domain.attributes}
        if self._columns.stringList() != list(features):
            self._columns.setStringList(list(features))
        self.add_button.setEnabled(0 < len(rule) < MAX_CONDITIONS and bool(features))
        while len(self.pickers) < len(rule):
            self._add_pickers()
        for at, pickers in enumerate(self.pickers):
            variable = features.get(rule[at].variable) if at < len(rule) else None
            fits = variable is not None and variable.is_discrete == (rule[at].kind == "category")
            pickers.setVisible(fits)
            if fits:
                pickers.show_condition(rule[at], data)

    def _add_pickers(self) -> None:
        pickers, at = ConditionPickers(self._columns), len(self.pickers)
        pickers.changed.connect(partial(self._replace, at))
        pickers.removed.connect(partial(self._replace, at))
        self._rows.insertWidget(at, pickers)
        self.pickers.append(pickers)

    def _replace(self, at: int, *conditions: Condition) -> None:
        rule = (*self._rule[:at], *conditions, *self._rule[at + 1 :])
        self._send([rule])

    def _send(self, rules: list[Conditions]) -> None:
        """None if the last condition went, or several if so many were pasted."""
        entries = tuple(map(Entry, filter(None, rules)))
        is_gone = self._rule and not entries
        self.edited.emit(Delete(self._at) if is_gone else Splice(self._at, 1, entries))

    def _add_condition(self) -> None:
        if self._data is not None:
            used, features = {one.variable for one in self._rule}, self._data.domain.attributes
            variable = next((var for var in features if var.name not in used), features[0])
            self._replace(len(self._rule), first_condition(self._data, variable))

    def _read_text(self) -> None:
        if self._data is None or self.text.text() == describe(self._rule):
            return
        try:
            rules = RuleParser(self._data.domain).rules(self.text.text())
        except ValueError as error:
            self.complaint.setText(str(error))
            self.complaint.show()
        else:
            self._send(rules)
