"""The viewer's page on whom to act on: a budget, money and a control group, beside their curve."""

from collections.abc import Callable

from AnyQt.QtWidgets import QHBoxLayout, QWidget
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.widget import OWWidget

from ..._lists.call_list import CallList, Terms
from ..._lists.outcomes import is_number_column
from .._controls.form import Form
from .._plots.gains import GainsPlot
from .._plots.scene import CaptionedPlots
from .viewed import Viewed

SAME_VALUE = "(the same for all)"


class ActingPage(QWidget):
    """Its controls are bound to the viewer's settings."""

    def __init__(self, widget: OWWidget, save_rows: QWidget, changed: Callable[[], None]) -> None:
        super().__init__()
        self._widget, self.plot = widget, GainsPlot()
        self.gains, left = CaptionedPlots(self.plot), gui.vBox(None)
        form = Form(left, widget, "How many?", changed)
        tip = "How many rows you can call, visit or test. Save Rows and Ranked Data end there."
        form.number(
            "budget", (1, 10**9, 10), tip, "I can act on", suffix=" rows", switch="limit_rows"
        )
        tip = (
            "Mark this share of the list at random, and leave it alone. It later shows what acting "
            "changed."
        )
        form.number("control", (0, 100, 5), tip, "Control group", suffix=" %")
        form = self._money = Form(left, widget, "What is it worth?", changed)
        form.check(
            "counts_money",
            "Order the rows by what acting on them is expected to gain.",
            "Rank by expected gain",
        )
        tip = "The numeric column that says what reaching each row is worth, if it is a positive."
        form.names("value_column", SAME_VALUE, tip, "Value from")
        tip = "What reaching one positive is worth. This is your own assumption."
        form.number("value", (0, 1e9, 10), tip, "Value of a positive", decimals=2)
        form.number(
            "cost", (0, 1e9, 1), "What it costs to act on one row.", "Cost of acting", decimals=2
        )
        left.layout().addWidget(save_rows)
        gui.rubber(left)
        layout = QHBoxLayout(self)
        layout.addWidget(left)
        layout.addWidget(self.gains, 1)

    def offer_columns(self, rows: Table | None) -> None:
        """A column that the data lacks stays chosen, and the page says so."""
        widget, combo = self._widget, self._widget.controls.value_column
        columns = () if rows is None else rows.domain.metas + rows.domain.attributes
        names = dict.fromkeys(
            [*(var.name for var in columns if is_number_column(var)), widget.value_column]
        )
        combo.clear()
        combo.addItems([SAME_VALUE, *filter(None, names)])
        widget.value_column = widget.value_column

    @property
    def terms(self) -> Terms:
        widget = self._widget
        terms = Terms(widget.budget if widget.limit_rows else None, control=widget.control / 100)
        if not widget.counts_money:
            return terms
        return terms._replace(value=widget.value_column or widget.value, cost=widget.cost)

    def show_calls(self, viewed: Viewed | None, calls: CallList | None, problem: str) -> None:
        widget, budget = self._widget, self.terms.limit
        for name in ("value_column", "value", "cost"):
            is_used = widget.counts_money and not (name == "value" and widget.value_column)
            self._money.show_row(getattr(widget.controls, name), is_used)
        self.plot.show_gains(
            viewed.gains if viewed and not problem else None, budget, calls.gains if calls else None
        )
        if viewed is None or problem:
            caption = problem
        elif widget.counts_money:
            caption = " ".join(calls.sentences()) if calls else "Connect the rows to choose from."
        else:
            caption = (
                viewed.budget_text(budget)
                if budget
                else "Check “I can act on” to see how far a budget reaches."
            )
        self.gains.caption.setText(caption)
