"""The viewer's tabs: the rules, their gains, and the search."""

from AnyQt.QtCore import pyqtSignal
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from .._controls.form import button
from .._plots.gains import GainsPlot
from .._plots.scene import CaptionedPlots
from .._plots.search import SearchPlots
from .._tables.rules_view import RulesPanel, RulesView
from .case_form import CaseForm
from .viewed import Viewed

#: In percent.
SIZES = range(100, 251, 25)


class ViewerTabs(QTabWidget):
    def __init__(self, view: RulesView) -> None:
        super().__init__()
        self.rules, self.case = RulesPanel(view), CaseForm()
        self.rules.tables.insertWidget(0, self.case, 2)
        self.rules.tables.setStretchFactor(view, 3)
        self.case.scored.connect(self._show_fired)
        self.gains_plot, self.search_plots = GainsPlot(), SearchPlots()
        self.gains, self.search = CaptionedPlots(self.gains_plot), CaptionedPlots(self.search_plots)
        self.addTab(self.rules, "Rules")
        self.addTab(self.gains, "Gains")
        self.addTab(self.search, "How It Was Found")

    def show_list(self, viewed: Viewed | None, instead: str) -> None:
        view = self.rules.view
        self.rules.heading.setText(viewed.heading if viewed else instead)
        self.search_plots.show_model(viewed.model if viewed else None)
        self.search.caption.setText(viewed.search_text if viewed else "")
        view.model().set_columns(viewed.columns if viewed else [])
        self._show_fired(viewed.fired if viewed else None)
        self.case.show_list(viewed)

    def _show_fired(self, fired: int | None) -> None:
        view = self.rules.view
        view.model().set_fired(fired)
        if fired is not None:
            view.scrollTo(view.model().index(fired, 0))

    def show_budget(self, viewed: Viewed | None, budget: int | None) -> None:
        self.rules.remarks.setText("\n".join(viewed.remarks(budget)) if viewed else "")
        self.gains_plot.show_gains(viewed.gains if viewed else None, budget)
        reach = viewed.budget_text(budget) if viewed else ""
        hint = "Check “I can act on” to see how far a budget reaches."
        self.gains.caption.setText(hint if budget is None else reach)

    def set_text_size(self, percent: int) -> None:
        self.rules.set_text_size(percent)
        self.case.set_text_size(percent)
        for part in (self.gains.caption, self.search.caption):
            part.setFont(self.rules.remarks.font())

    @property
    def open_plots(self) -> CaptionedPlots | None:
        tab = self.currentWidget()
        return tab if isinstance(tab, CaptionedPlots) else None

    def picture(self) -> QWidget:
        """The open tab, whole."""
        if self.open_plots:
            return self.open_plots.plots
        return self.rules.picture(self.case.view if self.case.signs.lines else None)


class TextSize(QWidget):
    changed = pyqtSignal(int)

    def __init__(self) -> None:
        super().__init__()
        self._percent = SIZES[0]
        self.smaller = button("A−", "Smaller text (Ctrl+−).", lambda: self._step(-1))
        self.larger = button(
            "A+", "Larger text, as for a projector (Ctrl++).", lambda: self._step(1)
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for one, keys in ((self.smaller, QKeySequence.ZoomOut), (self.larger, QKeySequence.ZoomIn)):
            one.setShortcut(QKeySequence(keys))
            one.setFixedWidth(3 * self.fontMetrics().height())
            layout.addWidget(one)

    def _step(self, steps: int) -> None:
        self.set_percent(self._percent + steps * SIZES.step)

    def set_percent(self, percent: int) -> None:
        self._percent = min(max(percent, SIZES[0]), SIZES[-1])
        self.smaller.setEnabled(self._percent > SIZES[0])
        self.larger.setEnabled(self._percent < SIZES[-1])
        self.changed.emit(self._percent)
