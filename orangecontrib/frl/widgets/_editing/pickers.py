"""One condition as pickers that suit its column."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np
from AnyQt.QtCore import QDate, QDateTime, QSignalBlocker, QStringListModel, Qt, QTime, pyqtSignal
from AnyQt.QtWidgets import (
    QComboBox,
    QDateTimeEdit,
    QHBoxLayout,
    QMenu,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QWidget,
)
from Orange.data import Table, Variable

from ..._lists.conditions import (
    EPOCH,
    SIGNS,
    Condition,
    bounds,
    compared,
    kind_of,
    moment,
    on_values,
)
from .._controls.form import TrimmedSpinBox, button, pass_undo_keys
from .._controls.labels import tooltip

ON_GAPS = {"missing": "is missing", "known": "is not missing"}
ON_NUMBERS = {sign: SIGNS[sign] for sign in (">=", ">", "<", "<=", "==", "!=")} | ON_GAPS
ON_CATEGORIES = {"=": "=", "≠": "≠", "in": "is one of", "not in": "is none of"} | ON_GAPS
#: A menu of more values would be of no use; the others can be typed.
MOST_IN_A_MENU = 300


def first_condition(data: Table, variable: Variable) -> Condition:
    """Something to start from: the commonest value, or a round number near the median."""
    cells = np.asarray(data.get_column(variable), float)
    cells = cells[np.isfinite(cells)]
    if not len(cells):
        return Condition(str(variable.name), kind_of(variable), "missing")
    if variable.is_discrete:
        return on_values(variable, [variable.values[np.bincount(cells.astype(int)).argmax()]])
    middle, unit = float(np.median(cells)), 60 if kind_of(variable) == "time" else 86400
    return compared(
        variable,
        ">=",
        float(f"{middle:.2g}") if kind_of(variable) == "number" else middle // unit * unit,
    )


def by_ends(condition: Condition) -> list[Condition]:
    """A range as its two ends, since a row of pickers shows one cut."""
    if condition.low is None or condition.high is None:
        return [condition]
    return [
        replace(condition, high=None, high_included=False),
        replace(condition, low=None, low_excluded=False),
    ]


class ConditionPickers(QWidget):
    changed = pyqtSignal(object)
    removed = pyqtSignal()

    def __init__(self, columns: QStringListModel) -> None:
        super().__init__()
        self.column, self.sign, self.value = (
            _combo(tip) for tip in ("The column.", "The test.", "The value.")
        )
        self.column.setModel(columns)
        self.sign.setMinimumContentsLength(9)
        self.values = button("", "The values.")
        self.values.setMenu(QMenu(self.values))
        self.number = TrimmedSpinBox(-1e18, 1e18, 1, 15)
        self.when = QDateTimeEdit(keyboardTracking=False, calendarPopup=True)
        self.when.setTimeSpec(Qt.UTC)  # local time lacks an hour each spring
        self.when.setMinimumDate(QDate(100, 1, 1))
        for field in (self.number, self.when):
            pass_undo_keys(field)
        self.remove_button = QToolButton(
            text="✕", toolTip=tooltip("Remove this condition."), autoRaise=True
        )
        self._operands = QStackedWidget()
        for one in (self.value, self.values, self.number, self.when, QWidget()):
            self._operands.addWidget(one)
        self._operands.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Fixed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part, stretch in (
            (self.column, 4),
            (self.sign, 0),
            (self._operands, 4),
            (self.remove_button, 0),
        ):
            layout.addWidget(part, stretch)
        self.column.activated.connect(self._column_picked)
        self.sign.activated.connect(self._sign_picked)
        self.value.activated.connect(lambda at: self._send_values([self._variable.values[at]]))
        self.values.menu().triggered.connect(self._value_toggled)
        self.number.valueChanged.connect(self._send_cut)
        self.when.dateTimeChanged.connect(self._moment_picked)
        self.remove_button.clicked.connect(self.removed)

    def show_condition(self, condition: Condition, data: Table) -> None:
        self._condition, self._data = condition, data
        self._variable = variable = data.domain[condition.variable]
        self._signs = ON_CATEGORIES if variable.is_discrete else ON_NUMBERS
        sign, cut = next(iter(bounds(condition)), (condition.operator, 0.0))
        self.column.setCurrentIndex(data.domain.index(variable))
        _fill(self.sign, list(self._signs.values()))
        self.sign.setCurrentIndex(list(self._signs).index(sign))
        if sign in ON_GAPS:
            self._operands.setCurrentIndex(self._operands.count() - 1)
        else:
            self._operands.setCurrentWidget(
                self._show_values() if variable.is_discrete else self._show_cut(cut)
            )

    def _show_values(self) -> QWidget:
        condition, known = self._condition, self._variable.values
        if condition.value is not None:
            _fill(self.value, list(known))
            self.value.setCurrentIndex(
                known.index(condition.value) if condition.value in known else -1
            )
            return self.value
        menu, offered = (
            self.values.menu(),
            list(dict.fromkeys([*known[:MOST_IN_A_MENU], *condition.values])),
        )
        if [action.data() for action in menu.actions()] != offered:
            menu.clear()
            for value in offered:
                action = menu.addAction(value.replace("&", "&&"))
                action.setData(value)
                action.setCheckable(True)
        for action in menu.actions():
            action.setChecked(action.data() in condition.values)
        self.values.setText(", ".join(condition.values).replace("&", "&&"))
        return self.values

    def _show_cut(self, cut: float) -> QWidget:
        kind, when = self._condition.kind, moment(cut)
        if kind == "number" or when is None:
            cells = np.asarray(self._data.get_column(self._variable), float)[:10_000]
            spread = np.std(cells[np.isfinite(cells)]) if np.isfinite(cells).any() else 0
            step = 10.0 ** math.floor(math.log10(spread / 3)) if 0 < spread < math.inf else 1
            self.number.setSingleStep(
                step if (cells[np.isfinite(cells)] % 1).any() else max(step, 1)
            )
            self.number.show_value(cut)
            return self.number
        has_time = self._variable.have_time or when.time() != EPOCH.time()
        with QSignalBlocker(self.when):
            # A format of the time alone pins the editor to its date.
            self.when.setDisplayFormat("yyyy-MM-dd HH:mm:ss")
            self.when.setDateRange(QDate(100, 1, 1), QDate(9999, 12, 31))
            self.when.setDateTime(
                QDateTime(
                    QDate(when.year, when.month, when.day),
                    QTime(when.hour, when.minute, when.second),
                    Qt.UTC,
                )
            )
            day = "yyyy-MM-dd HH:mm:ss" if has_time else "yyyy-MM-dd"
            self.when.setDisplayFormat("HH:mm:ss" if kind == "time" else day)
        return self.when

    def _sign(self) -> str:
        return list(self._signs)[self.sign.currentIndex()]

    def _column_picked(self, at: int) -> None:
        if self._data.domain[at] != self._variable:
            self.changed.emit(first_condition(self._data, self._data.domain[at]))

    def _sign_picked(self) -> None:
        sign, condition, variable = self._sign(), self._condition, self._variable
        if condition.operator in ON_GAPS:
            condition = first_condition(self._data, variable)
        if sign in ON_GAPS:
            self.changed.emit(
                Condition(
                    condition.variable, condition.kind, "missing" if sign == "missing" else "known"
                )
            )
        elif variable.is_discrete:
            # A set of one value would be a plain = again, so it starts with two.
            count = 2 if sign.endswith("in") else 1
            values = list(dict.fromkeys([*condition.named_values, *variable.values[:2]]))
            self._send_values(values[: max(count, len(condition.values) * (count - 1))])
        else:
            self._send_cut(next((cut for _, cut in bounds(condition)), 0.0))

    def _value_toggled(self) -> None:
        actions = self.values.menu().actions()
        self._send_values([action.data() for action in actions if action.isChecked()])

    def _moment_picked(self) -> None:
        date, time = self.when.date(), self.when.time()
        when = datetime(
            date.year(), date.month(), date.day(), time.hour(), time.minute(), time.second()
        )
        self._send_cut((when - EPOCH).total_seconds())

    def _send_values(self, values: list[str]) -> None:
        if values:
            self.changed.emit(on_values(self._variable, values, self._sign() in ("≠", "not in")))

    def _send_cut(self, cut: float) -> None:
        self.changed.emit(compared(self._variable, self._sign(), cut))


def _combo(tip: str) -> QComboBox:
    combo = QComboBox(toolTip=tooltip(tip), minimumContentsLength=8)
    combo.setSizeAdjustPolicy(QComboBox.AdjustToMinimumContentsLengthWithIcon)
    return combo


def _fill(combo: QComboBox, texts: list[str]) -> None:
    if [combo.itemText(at) for at in range(combo.count())] != texts:
        combo.clear()
        combo.addItems(texts)
