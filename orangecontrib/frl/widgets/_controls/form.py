"""A box of labelled controls, each bound to a setting and each with a tooltip."""

from collections.abc import Callable, Mapping

from AnyQt.QtCore import Qt
from AnyQt.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QWidget
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.widget import OWWidget

from .labels import LABELS, tooltip

#: Shown while no data is connected.
NO_TARGET = "(the last one)"


class Form:
    def __init__(
        self, parent: QWidget, widget: OWWidget, title: str, changed: Callable[[], None]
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
        spin = gui.spin(
            None,
            self._widget,
            name,
            *span,
            spinType=float if decimals else int,
            decimals=decimals or None,
            callback=self._changed,
            alignment=Qt.AlignRight,
            keyboardTracking=False,
            suffix=suffix,
        )
        caption = f"{label or LABELS[name]}:"
        if not switch:
            return self.add(caption, spin, tip)
        check = gui.checkBox(None, self._widget, switch, caption, callback=self._changed)
        spin.setEnabled(check.isChecked())
        check.toggled.connect(spin.setEnabled)
        return self.add(check, spin, tip)

    def choice(self, name: str, options: Mapping[str, str], tip: str, label: str) -> QComboBox:
        """A combo box whose setting holds the option's key, which outlasts rewording."""
        combo, keys = QComboBox(), list(options)
        combo.addItems(list(options.values()))

        def show(key: str) -> None:
            combo.setCurrentIndex(keys.index(key))

        def choose(index: int) -> None:
            setattr(self._widget, name, keys[index])
            self._changed()

        show(getattr(self._widget, name))
        combo.activated.connect(choose)
        self._widget.connect_control(name, show)
        setattr(self._widget.controls, name, combo)
        return self.add(f"{label}:", combo, tip)

    def target(self) -> QComboBox:
        combo = gui.comboBox(
            None,
            self._widget,
            "target",
            sendSelectedValue=True,
            emptyString=NO_TARGET,
            callback=self._changed,
            contentsLength=10,
            searchable=True,
        )
        tip = "The class value to look for. Rows with any other value are negative."
        return self.add("Target value:", combo, tip)

    def check(self, name: str, tip: str, label: str) -> QCheckBox:
        check = gui.checkBox(None, self._widget, name, label, callback=self._changed)
        check.setToolTip(tooltip(tip))
        self._layout.addRow(check)
        return check

    def note(self) -> QLabel:
        label = plain_label()
        self._layout.addRow(label)
        return label

    def add(self, label: str | QWidget, control: QWidget, tip: str) -> QWidget:
        caption = QLabel(label) if isinstance(label, str) else label
        for part in (caption, control):
            part.setToolTip(tooltip(tip))
        self._layout.addRow(caption, control)
        return control


def plain_label() -> QLabel:
    return QLabel(wordWrap=True, textFormat=Qt.PlainText)


def offer_targets(widget: OWWidget, data: Table | None) -> None:
    """Fill the widget's target combo box from the class, and recall the choice made for it."""
    widget.closeContext()
    class_var = None if data is None else data.domain.class_var
    values = class_var.values if class_var is not None and class_var.is_discrete else ()
    combo = widget.controls.target
    combo.clear()
    combo.addItems(values or [NO_TARGET])
    combo.setEnabled(bool(values))
    widget.target = str(values[-1]) if values else ""
    if values:
        widget.openContext(class_var)
