"""A validation on the screen: the verdict, and below it a page for each part."""

from AnyQt.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from ..._classifier import list_of
from ..._exports.charts import ReportPart
from ..._exports.sentences import title
from ..._messages.notice_texts import Gravity
from ..._messages.notices import notices_of
from ..._validation.result import Validation
from .._canvas import HOW_TO_HOLD_OUT
from .._controls.form import Complaint, plain_label
from .._controls.labels import in_widget_words
from .._plots.chart import ChartPlot
from .._tables.rule_cells import RulesModel
from .._tables.rule_columns import RuleColumn
from .._tables.rules_view import RulesView


def columns_of(part: ReportPart) -> list[RuleColumn]:
    return [
        RuleColumn(title, "", texts, kind="prose" if at < part.words else "figure")
        for at, (title, *texts) in enumerate(zip(*part.table, strict=True))
    ]


class Page(QWidget):
    def __init__(self, part: ReportPart) -> None:
        super().__init__()
        self.part, self.text = part, plain_label()
        self.text.setText("\n".join(part.sentences))
        self.plot = ChartPlot(part.chart) if part.chart else None
        self.rows = RulesModel()
        self.rows.set_columns(columns_of(part))
        self.view = RulesView(self.rows) if part.table[1:] else None
        below, layout = QVBoxLayout() if part.is_stacked else QHBoxLayout(), QVBoxLayout(self)
        for one in (self.plot, self.view):
            if one is not None:
                below.addWidget(one, 1)
        layout.addWidget(self.text)
        layout.addLayout(below, 1)
        layout.addStretch(not below.count())


def _heading(result: Validation) -> str:
    return f"{title(list_of(result.model))}. {_what_was_done(result)}"


def _what_was_done(result: Validation) -> str:
    if result.drift is not None:  # only a list that was learned elsewhere has one
        return "The connected list was tested, as it is, on these rows."
    return "A new list was learned from these rows, and checked by cross-validation."


class Pages(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.heading, self.verdict, self.tabs = plain_label(), plain_label(), QTabWidget()
        font = self.verdict.font()
        font.setBold(True)
        self.verdict.setFont(font)
        self.advice, self.warnings = plain_label(), Complaint()
        self.advice.setText(HOW_TO_HOLD_OUT)
        self.pages: list[Page] = []
        self._open_title = ""
        layout = QVBoxLayout(self)
        layout.addWidget(self.heading)
        layout.addWidget(self.verdict)
        layout.addWidget(self.warnings)
        layout.addWidget(self.advice)
        layout.addWidget(self.tabs, 1)

    def show_result(self, result: Validation | None, verdict: str, warning: str | bool) -> None:
        """A part that the user opened stays open, even after a time with no parts."""
        if self.pages:
            is_chosen = self.tabs.currentIndex() > 0
            self._open_title = self.tabs.currentWidget().part.title if is_chosen else ""
        self.tabs.clear()
        for page in self.pages:
            page.deleteLater()
        found = list_of(result.model) if result else None
        self.heading.setText(_heading(result) if result else "")
        grave = (
            [one for one in notices_of(result) if one.gravity >= Gravity.SERIOUS] if result else []
        )
        self.warnings.say(*map(in_widget_words, filter(None, [warning, *grave])))
        self.advice.setVisible(bool(found and found.performance and found.performance.learned))
        self.verdict.setText(verdict)
        self.pages = list(map(Page, result.parts if result else ()))
        if result and result.notices:  # the status bar has room for a line of them
            self.pages.append(
                Page(ReportPart("Notes", list(map(in_widget_words, notices_of(result)))))
            )
        for page in self.pages:
            self.tabs.addTab(page, page.part.title.replace("&", "&&"))
            if page.part.title == self._open_title:
                self.tabs.setCurrentWidget(page)

    def picture(self) -> QWidget | None:
        page = self.tabs.currentWidget()
        return page and (page.plot or page)
