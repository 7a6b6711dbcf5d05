"""The forms that change a list: the selected rule or sign, and a checklist's levels."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from AnyQt.QtCore import QStringListModel, pyqtSignal
from AnyQt.QtWidgets import (
    QApplication,
    QFrame,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)
from Orange.data import Domain, Table

from ..._lists.conditions import (
    Condition,
    Conditions,
    Sign,
    as_points,
    on_columns,
    with_ranges,
)
from ..._lists.score import MOST_POINTS
from ..._parsing.rules import MAX_CHARACTERS, MAX_CONDITIONS
from .._controls.form import (
    Complaint,
    TrimmedSpinBox,
    button,
    line_edit,
    pass_undo_keys,
    plain_label,
)
from .._controls.labels import in_widget_words, tooltip
from .draft import Draft, Entry
from .edits import Delete, Read, SetLevels, Splice, in_place_of, levels_in, levels_text, whole_list
from .pickers import ConditionPickers, by_ends, first_condition

#: A title and an example for the last row.
NEW = {
    "rule": ("A new rule above the else", "a rule, such as age >= 60 and smoker = yes"),
    "sign": ("A new sign", "a sign and its points, such as age >= 75: 2"),
    "any": ("A first rule or sign", "a rule (age >= 60), or a sign with points (age >= 75: 2)"),
}
STAY, FOLLOW = "They stay when the signs change.", "They are chosen again when the signs change."


class RuleForm(QGroupBox):
    edited = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self._at, self._draft, self._entry = 0, Draft(), Entry(())
        #: A condition for each row of pickers.
        self._rule: tuple[Condition, ...] = ()
        self._data: Table | None = None
        self._columns = QStringListModel(self)
        self.pickers: list[ConditionPickers] = []
        rows, scroll = QWidget(), QScrollArea(widgetResizable=True, frameShape=QFrame.NoFrame)
        self._rows = QVBoxLayout(rows)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setSpacing(2)
        self._rows.addStretch()
        scroll.setWidget(rows)
        tip = "The rule or sign as text. Change it, and press Enter."
        self.text = line_edit("", tip, accessibleName="As text")
        self.text.setMaxLength(MAX_CHARACTERS + 1)  # Qt's own limit would cut a paste in silence
        self.points = TrimmedSpinBox(-MOST_POINTS, MOST_POINTS, 1, 1)
        self.points.setPrefix("Points: ")
        self.points.setToolTip(tooltip("What a row gets for having this sign."))
        self.points.valueChanged.connect(self._set_points)
        for field in (self.text, self.points):
            pass_undo_keys(field)
        self.text.returnPressed.connect(self._read_text)
        self.add_button = button(
            "Add Condition", "Narrow this rule with one more condition.", self._add_condition
        )
        self.complaint = Complaint()
        line, layout = QHBoxLayout(), QVBoxLayout(self)
        line.addWidget(self.text, 1)
        line.addWidget(self.points)
        line.addWidget(self.add_button)
        layout.addWidget(scroll, 1)
        layout.addLayout(line)
        layout.addWidget(self.complaint)

    def show_entry(self, draft: Draft, at: int, data: Table | None) -> None:
        """After the last one, it takes a new entry."""
        entry = next(iter(draft.now.entries[at:]), Entry(()))
        is_same = (draft, at) == (self._draft, self._at) and data is self._data is not None
        self._draft, self._at, self._entry, self._data = draft, at, entry, data
        self.points.show_value(entry.points)
        if is_same:
            return  # what is half typed stays
        kind = draft.form.entry if draft.now.entries or draft.started_as_score else "any"
        title, example = NEW[kind]
        self.setTitle("Sign" if entry.points else f"Rule {at + 1}" if entry.conditions else title)
        self.text.setPlaceholderText(f"Type {example}, and press Enter")
        self.text.setText(str(entry))
        self.text.setCursorPosition(0)
        self.complaint.say()
        self.points.setVisible(bool(entry.points))
        self.add_button.setVisible(kind == "rule")
        self._show_pickers(data)

    def _show_pickers(self, data: Table | None) -> None:
        """A condition on a lost column has none. What has "or" or brackets is changed as text."""
        conditions = tuple(on_columns(self._entry.conditions))
        is_plain = conditions == self._entry.conditions
        rule = self._rule = tuple(end for one in conditions for end in by_ends(one) if is_plain)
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
        rule: Conditions = (*self._rule[:at], *conditions, *self._rule[at + 1 :])
        if self._entry.points:  # two conditions are a sign only as the ends of a range
            joined = tuple(with_ranges(rule))
            rule = joined if len(joined) < 2 else conditions
        self._send(self._entry._replace(conditions=rule))

    def _send(self, entry: Entry) -> None:
        self.edited.emit(Splice(self._at, 1, (entry,)) if entry.conditions else Delete(self._at))

    def _set_points(self, typed: float) -> None:
        """To the nearest half. An arrow steps over 0, which is no sign."""
        points = round(2 * typed) / 2 or math.copysign(1, -self._entry.points)
        self.points.show_value(points)
        self._send(self._entry._replace(points=as_points(points)))

    def _add_condition(self) -> None:
        if self._data is not None:
            used, features = {one.variable for one in self._rule}, self._data.domain.attributes
            variable = next((var for var in features if var.name not in used), features[0])
            self._replace(len(self._rule), first_condition(self._data, variable))

    def _read_text(self) -> None:
        if self.text.text() != str(self._entry):
            self._read(partial(in_place_of, self._at, self.text.text(), self._draft))

    def paste(self) -> None:
        self._read(partial(whole_list, QApplication.clipboard().text()))

    def start_typing(self, letter: str) -> None:
        self.text.setFocus()
        self.text.setText(letter)

    def _read(self, read: Callable[[Domain], Read]) -> None:
        if self._data is None:
            return
        try:
            edit, notices = read(self._data.domain)
        except ValueError as error:
            self.complaint.say(str(error))
        else:
            self.text.setText(str(self._entry))
            self.edited.emit(edit)
            self.complaint.say(*map(in_widget_words, notices))


class LevelsForm(QWidget):
    edited = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.text = line_edit(
            "Such as 6, 4, 2",
            "The least sum of each level. Change them, and press Enter. A red flag may stand among "
            "them, with semicolons: shock = yes; 3; 1.5",
            minimumWidth=180,
        )
        self._signs: Sequence[Sign] = ()
        self._data: Table | None = None
        self.text.returnPressed.connect(self._read_text)
        pass_undo_keys(self.text)
        caption = QLabel("Le&vels start at:")
        caption.setBuddy(self.text)
        self.choose_button = button(
            "Choose A&gain",
            "Take the levels that suit the training rows best, now and whenever the signs change.",
            lambda: self.edited.emit(SetLevels(None)),
        )
        self.state, self.complaint = plain_label(), Complaint()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (caption, self.text, self.choose_button, self.state, self.complaint):
            layout.addWidget(part, int(part in (self.text, self.state, self.complaint)))

    def show_levels(self, draft: Draft, data: Table | None) -> None:
        self._signs, self._data = draft.now.signs, data
        self.setVisible(bool(draft.now.signs))
        self.text.setText(levels_text(draft.now))
        self.text.setCursorPosition(0)
        self.state.setText(STAY if draft.keeps_levels else FOLLOW)
        self._complain()

    def _complain(self, *lines: str) -> None:
        self.complaint.say(*lines)
        self.state.setVisible(not lines)

    def _read_text(self) -> None:
        try:
            edit = levels_in(
                self.text.text(),
                self._signs,
                Domain([]) if self._data is None else self._data.domain,
            )
        except ValueError as error:
            self._complain(str(error))
        else:
            self._complain()
            self.edited.emit(edit)
