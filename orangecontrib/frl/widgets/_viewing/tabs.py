"""The viewer's tabs. Each answers one of its reader's questions."""

from AnyQt.QtCore import pyqtSignal
from AnyQt.QtGui import QKeySequence
from AnyQt.QtWidgets import QHBoxLayout, QTabWidget, QWidget

from ..._exports.charts import ReportPart
from .._controls.form import Complaint, button
from .._plots.scene import CaptionedPlots, Plots
from .._plots.search import SearchPlots
from .._tables.rule_cells import RulesModel
from .._tables.rules_view import RulesPanel, RulesView
from .acting import ActingPage
from .case_form import CaseForm
from .report_pages import Page
from .viewed import Viewed

#: In percent.
SIZES = range(100, 251, 25)
#: The list itself is larger than all else by so many percentage points.
LIST_LARGER = 20


class ViewerTabs(QTabWidget):
    def __init__(self, view: RulesView, acting: ActingPage, take_away: QWidget) -> None:
        super().__init__()
        self.rules, self.case, self.warnings = RulesPanel(view), CaseForm(), Complaint()
        self.rules.tables.insertWidget(0, self.case, 2)
        self.rules.tables.setStretchFactor(view, 3)
        self.rules.layout().insertWidget(2, self.case.scale)
        self.rules.layout().insertWidget(1, self.warnings)
        self.case.scored.connect(self._show_fired)
        self.evidence, self.acting = RulesPanel(RulesView(RulesModel())), acting
        self.evidence.view.setSelectionMode(RulesView.NoSelection)
        self.curves: Page | None = None
        self.search_plots = SearchPlots()
        self.search = CaptionedPlots(self.search_plots)
        self.addTab(self.rules, "The List")
        self.addTab(self.evidence, "How Good Is It?")
        self.addTab(acting, "Whom to Act On")
        self.addTab(take_away, "Take It Away")
        self.addTab(self.search, "How It Was Found")

    def show_list(self, viewed: Viewed | None, instead: str) -> None:
        for panel, columns, remarks in (
            (self.rules, viewed.plain_columns if viewed else [], [viewed.lead] if viewed else []),
            (
                self.evidence,
                viewed.figure_columns if viewed else [],
                viewed.remarks() if viewed else [],
            ),
        ):
            panel.heading.setText(viewed.heading if viewed else instead)
            panel.view.model().set_columns(columns)
            panel.remarks.setText("\n".join(remarks))
        self.warnings.say(*(viewed.warnings if viewed else ()))
        self.search_plots.show_model(viewed.model if viewed else None)
        self.search.caption.setText(viewed.search_text if viewed else "")
        self._show_curves(viewed.applied.curves if viewed and viewed.applied else None)
        self._show_fired(viewed.fired if viewed else None)
        self.case.show_list(viewed)

    def _show_curves(self, part: ReportPart | None) -> None:
        was_open = self.currentWidget() is self.curves
        if self.curves is not None:
            self.removeTab(self.indexOf(self.curves))
            self.curves.deleteLater()
        self.curves = None if part is None else Page(part)
        if self.curves is not None:
            self.insertTab(2, self.curves, "Risk over Time")
            if was_open:
                self.setCurrentWidget(self.curves)

    def _show_fired(self, fired: int | None) -> None:
        view = self.rules.view
        view.model().set_fired(fired)
        if fired is not None:
            view.scrollTo(view.model().index(fired, 0))

    def set_text_size(self, percent: int) -> None:
        self.rules.set_text_size(percent + LIST_LARGER)
        self.case.set_text_size(percent + LIST_LARGER)
        self.evidence.set_text_size(percent)
        for part in (self.acting.gains.caption, self.search.caption, self.warnings):
            part.setFont(self.evidence.remarks.font())

    @property
    def open_plots(self) -> tuple[Plots, str] | None:
        """With their caption."""
        tab = self.currentWidget()
        if isinstance(tab, Page) and tab.plot is not None:
            return tab.plot, tab.text.text()
        tab = self.acting.gains if tab is self.acting else tab
        return (tab.plots, tab.caption.text()) if isinstance(tab, CaptionedPlots) else None

    def picture(self) -> QWidget:
        """The open tab, whole."""
        if self.open_plots:
            return self.open_plots[0]
        if self.currentWidget() is self.evidence:
            return self.evidence.picture()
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
