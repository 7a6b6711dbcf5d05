"""Boxes of labelled controls, each bound to a setting and each with a tooltip."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from AnyQt.QtCore import QEvent, QObject, QSignalBlocker, Qt
from AnyQt.QtGui import QKeySequence, QPalette
from AnyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.widget import OWWidget
from orangewidget.gui import ControlledCallFront

from ..._lists.spelling import true_value
from ..._rows.training import rarest_value
from .labels import LABELS, tooltip

#: Shown while no data is connected.
NO_TARGET = "(the last one)"
COSTS = {"balanced": "Balanced", "number": "A number"}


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


class Form:
    def __init__(
        self, parent: QWidget, widget: OWWidget, title: str | None, changed: Callable[[], None]
    ) -> None:
        self._widget, self._changed = widget, changed
        self._layout = QFormLayout(fieldGrowthPolicy=QFormLayout.AllNonFixedFieldsGrow)
        self._layout.setLabelAlignment(Qt.AlignLeft)
        self.box = gui.widgetBox(parent, title, orientation=self._layout)

    def number(
        self,
        name: str,
        span: tuple[float, float, float],
        tip: str,
        label: str = "",
        *,
        decimals: int = 0,
        suffix: str = "",
        switch: str = "",
    ) -> QWidget:
        """A spin box over (least, most, step). With `switch`, a check box turns it on."""
        spin = self._decimal(name, span, decimals) if decimals else self._whole(name, span)
        spin.setSuffix(suffix)
        caption = f"{label or LABELS[name]}:"
        if not switch:
            return self.add(caption, spin, tip)
        check = gui.checkBox(None, self._widget, switch, caption, callback=self._changed)
        spin.setEnabled(check.isChecked())
        check.toggled.connect(spin.setEnabled)
        return self.add(check, spin, tip)

    def _whole(self, name: str, span: tuple[float, float, float]) -> QWidget:
        return gui.spin(
            None,
            self._widget,
            name,
            *span,
            callback=self._changed,
            alignment=Qt.AlignRight,
            keyboardTracking=False,
        )

    def _decimal(self, name: str, span: tuple[float, float, float], decimals: int) -> QWidget:
        spin = TrimmedSpinBox(*span, decimals)
        self._bind(name, spin, spin.show_value, spin.valueChanged, float)
        return spin

    def _bind(
        self, name: str, control: QWidget, show: Callable, edited: Any, read: Callable
    ) -> None:
        def store(entered: Any) -> None:
            setattr(self._widget, name, read(entered))
            self._changed()

        show(getattr(self._widget, name))
        edited.connect(store)
        front = ControlledCallFront(control)  # Orange finds `controls` through it
        front.action = show
        self._widget.connect_control(name, front)

    def show_row(self, control: QWidget, shown: bool) -> None:
        for part in (control, self._layout.labelForField(control)):
            part.setVisible(shown)

    def choice(self, name: str, options: Mapping[str, str], tip: str, label: str) -> QComboBox:
        """A combo box whose setting holds the option's key, which outlasts rewording."""
        combo, keys = QComboBox(), list(options)
        combo.addItems(list(options.values()))
        self._bind(
            name,
            combo,
            lambda key: combo.setCurrentIndex(keys.index(key)),
            combo.activated,
            keys.__getitem__,
        )
        return self.add(f"{label}:", combo, tip)

    def names(self, name: str, nothing: str, tip: str, label: str) -> QComboBox:
        """A combo box of users' names. Its setting is empty while it shows `nothing`."""
        combo = gui.comboBox(
            None,
            self._widget,
            name,
            sendSelectedValue=True,
            emptyString=nothing,
            callback=self._changed,
            contentsLength=10,
            searchable=True,
        )
        return self.add(f"{label}:", combo, tip)

    def target(self) -> QComboBox:
        tip = "The class value to look for. Rows with any other value are negative."
        return self.names("target", NO_TARGET, tip, "Target value")

    def seed(self) -> QWidget:
        return self.number("random_state", (0, 2**31 - 1, 1), "The same seed gives the same list.")

    def time_limit(self) -> QWidget:
        tip = (
            "Stop after this long with the best list so far. Results can then differ between runs."
        )
        return self.number(
            "time_limit", (0.1, 86400, 1), tip, decimals=1, suffix=" s", switch="limit_time"
        )

    def check(self, name: str, tip: str, label: str) -> QCheckBox:
        check = gui.checkBox(None, self._widget, name, label, callback=self._changed)
        check.setToolTip(tooltip(tip))
        return self.wide(check)

    def note(self) -> QLabel:
        return self.wide(plain_label())

    def wide(self, control: QWidget) -> QWidget:
        self._layout.addRow(control)
        return control

    def add(self, label: str | QWidget, control: QWidget, tip: str) -> QWidget:
        caption = QLabel(label) if isinstance(label, str) else label
        for part in (caption, control):
            part.setToolTip(tooltip(tip))
        control.setAccessibleName(caption.text().rstrip(":"))
        self._layout.addRow(caption, control)
        return control


def as_shown(control: QWidget, value: object) -> tuple[str, object]:
    """A control's label and text; but a value that is not the control's own stays as it is."""
    if isinstance(control, QComboBox):
        return control.accessibleName(), value and control.currentText()
    return control.accessibleName(), control.text() if value == control.value() else value


def plain_label() -> QLabel:
    return QLabel(wordWrap=True, textFormat=Qt.PlainText)


def line_edit(example: str, tip: str, **properties: Any) -> QLineEdit:
    """Orange's dark style would show the example in black on black."""
    line = QLineEdit(placeholderText=example, toolTip=tooltip(tip), **properties)
    palette, faint = QPalette(), line.palette().color(QPalette.Active, QPalette.Text)
    faint.setAlphaF(0.6)
    palette.setColor(QPalette.PlaceholderText, faint)
    line.setPalette(palette)
    return line


def offer_targets(widget: OWWidget, data: Table | None) -> None:
    """Start on the earlier choice; or with follow-up on a yes or a 1; or else on the rarest."""
    widget.closeContext()
    class_var = None if data is None else data.domain.class_var
    values = class_var.values if class_var is not None and class_var.is_discrete else ()
    combo = widget.controls.target
    combo.clear()
    combo.addItems(values or [NO_TARGET])
    combo.setEnabled(bool(values))
    event = true_value(values) if getattr(widget, "follow_up", "") else None
    widget.target = (event or rarest_value(data)) if values else ""
    if values:
        widget.openContext(class_var)


def button(label: str, tip: str, action: Callable[[], object] | None = None) -> QPushButton:
    made = QPushButton(label, toolTip=tooltip(tip), autoDefault=False)
    if action is not None:
        made.clicked.connect(lambda: action())
    return made


class CostForm(Form):
    """Bound to the settings `target`, `weight_mode` and `weight`."""

    def __init__(self, parent: QWidget, widget: OWWidget, changed: Callable[[], None]) -> None:
        super().__init__(parent, widget, "What to find", changed)
        self.target()
        self.choice(
            "weight_mode",
            COSTS,
            "How much worse it is to miss a positive than to raise a false alarm. Balanced makes "
            "all positives together count as much as all negatives.",
            "Cost of a missed positive",
        )
        self._number = self.number(
            "weight",
            (0.001, 100_000, 1),
            "One missed positive counts as this many false alarms. More finds more positives.",
            "One miss is as bad as",
            decimals=3,
            suffix=" false alarms",
        )

    @property
    def cost(self) -> float | str:
        return "balanced" if self._widget.weight_mode == "balanced" else self._widget.weight

    def refresh(self) -> None:
        self.show_row(self._number, self._widget.weight_mode == "number")


class Complaint(QLabel):
    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.PlainText, visible=False)
        self.setStyleSheet("border-left: 3px solid #D55E00; padding-left: 4px")

    def say(self, *lines: str) -> None:
        self.setText("\n".join(lines))
        self.setVisible(bool(lines))


class _UndoKeys(QObject):
    def eventFilter(self, field: QWidget, event: QEvent) -> bool:
        if event.type() != QEvent.ShortcutOverride:
            return False
        line = field if isinstance(field, QLineEdit) else field.findChild(QLineEdit)
        return bool(
            (event.matches(QKeySequence.Undo) and not line.isUndoAvailable())
            or (event.matches(QKeySequence.Redo) and not line.isRedoAvailable())
        )


def pass_undo_keys(field: QWidget) -> None:
    """Qt's fields keep these keys, so that a typed change could not be undone from there."""
    field.installEventFilter(_UndoKeys(field))


class Fold(QWidget):
    """Settings that a first fit does not need, behind a button that shows them."""

    def __init__(self, parent: QWidget, is_open: bool) -> None:
        super().__init__()
        self.toggle = QToolButton(text="More settings", checkable=True, autoRaise=True)
        self.toggle.setToolButtonStyle(Qt.ToolButtonTextBesideIcon)
        self.toggle.setToolTip(
            tooltip("Show or hide the settings that a first list does not need.")
        )
        self.toggle.toggled.connect(self._show)
        QVBoxLayout(self).setContentsMargins(0, 0, 0, 0)
        for part in (self.toggle, self):
            parent.layout().addWidget(part)
        self.toggle.setChecked(is_open)
        self._show(is_open)

    def _show(self, is_open: bool) -> None:
        self.toggle.setArrowType(Qt.DownArrow if is_open else Qt.RightArrow)
        self.setVisible(is_open)
