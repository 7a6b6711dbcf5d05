"""The table of a rule list, which the viewer and the editor share."""

import math
import re
from collections.abc import Iterable
from itertools import groupby

from AnyQt.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt
from AnyQt.QtGui import (
    QFont,
    QResizeEvent,
)
from AnyQt.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QHeaderView,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from .._controls.form import plain_label
from .rule_cells import CELL_MARGIN, RuleDelegate, RulesModel, condition_width
from .rule_columns import RuleColumn

#: In lines of text. Prose wants the first, or its longest condition up to the second. Where even
#: folded figures leave less, it makes do with the third.
LEAST_PROSE, LONG_CONDITION, TIGHT_PROSE = 12, 24, 6
IMAGE_COLUMN_WIDTH = 9


def text_font(percent: float) -> QFont:
    font = QApplication.font()
    if font.pointSizeF() > 0:
        font.setPointSizeF(font.pointSizeF() * percent / 100)
    else:
        font.setPixelSize(round(font.pixelSize() * percent / 100))
    return font


class RulesView(QTableView):
    def __init__(self, model: RulesModel) -> None:
        super().__init__(selectionBehavior=QTableView.SelectRows, showGrid=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setVerticalScrollMode(QTableView.ScrollPerPixel)
        self.setHorizontalScrollMode(QTableView.ScrollPerPixel)
        self.setItemDelegate(RuleDelegate(self))
        self.setModel(model)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.Fixed)
        model.modelReset.connect(self.fit_columns)
        model.layoutChanged.connect(lambda: self.fit_columns())
        self.fit_columns()

    def fit_columns(self, width: int | None = None) -> None:
        """Figures get the width that they need; prose shares the rest, and wraps."""
        columns, line = self.model().columns, self.fontMetrics().height()
        room = self.viewport().width() if width is None else width
        for at in range(len(columns)):
            self.showColumn(at)  # a hidden title has no size
        prose = self._prose_widths()
        tight = {at: min(wanted, TIGHT_PROSE * line) for at, wanted in prose.items()}
        figures = self._figure_widths(room - sum(prose.values()))
        # Last of all, counts give way from the right, so that the rules need no scrolling.
        counts = [at for at in figures if columns[at].section and not columns[at].bars]
        while counts and sum(figures.values()) + sum(tight.values()) > room:
            figures[counts.pop()] = 0
        spare = max(0, room - sum(figures.values()) - sum(tight.values()))
        widths = figures | {
            at: tight[at] + spare * wanted // sum(prose.values()) for at, wanted in prose.items()
        }
        for at, size in widths.items():
            self.setColumnHidden(at, not size)
            self.setColumnWidth(at, size)
        for row in range(self.model().rowCount()):
            cells = [self.model().index(row, at) for at, size in widths.items() if size]
            self.setRowHeight(row, max(self.sizeHintForIndex(cell).height() for cell in cells))

    def wanted_width(self) -> int:
        frame = 2 * self.frameWidth() + self.verticalScrollBar().sizeHint().width()
        figures = (self._width(at) for at in self._figure_columns())
        return sum(self._prose_widths().values()) + sum(figures) + frame

    def _figure_columns(self) -> list[int]:
        return [at for at, one in enumerate(self.model().columns) if one.kind != "prose"]

    def _prose_widths(self) -> dict[int, int]:
        columns = enumerate(self.model().columns)
        return {at: self._prose_width(one) for at, one in columns if one.kind == "prose"}

    def _prose_width(self, column: RuleColumn) -> int:
        widths = (condition_width(part, self.font()) for rule in column.parts for part in rule)
        widest = math.ceil(max(widths, default=0)) + 2 * CELL_MARGIN
        line = self.fontMetrics().height()
        texts = (column.title, *column.texts)
        whole = max(map(self.fontMetrics().horizontalAdvance, texts)) + 2 * CELL_MARGIN + line
        return min(whole, max(LEAST_PROSE * line, min(widest, LONG_CONDITION * line)))

    def _width(self, at: int, folded: bool = False) -> int:
        delegate, model = self.itemDelegate(), self.model()
        before, delegate.folded = delegate.folded, frozenset([at] if folded else [])
        cells = [self.sizeHintForIndex(model.index(row, at)) for row in range(model.rowCount())]
        delegate.folded = before
        return max(self.horizontalHeader().sectionSizeHint(at), *(size.width() for size in cells))

    def _figure_widths(self, room: int) -> dict[int, int]:
        """Fold those that gain most by it, until they fit."""
        columns = self._figure_columns()
        widths, folded = {at: self._width(at) for at in columns}, []
        if sum(widths.values()) > room:
            narrow = {at: self._width(at, folded=True) for at in columns}
            for at in sorted(columns, key=lambda at: narrow[at] - widths[at]):
                if sum(widths.values()) > room and narrow[at] < widths[at]:
                    widths[at] = narrow[at]
                    folded.append(at)
        self.itemDelegate().folded = frozenset(folded)
        return widths

    def set_text_size(self, percent: int) -> None:
        """Titles grow half as fast, which leaves the room to the rules."""
        self.setFont(text_font(percent))
        self.horizontalHeader().setFont(text_font((100 + percent) / 2))
        self.fit_columns()

    def currentChanged(self, current: QModelIndex, previous: QModelIndex) -> None:
        super().currentChanged(current, previous)
        self.viewport().update()  # the keyboard's place is marked along its whole row

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()

    def fixed_to_whole(self, width: int) -> "RulesView":
        """Grow to show every row at once."""
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self.fit_columns(width)
        header, frame = self.horizontalHeader(), 2 * self.frameWidth()
        height = header.sizeHint().height() + self.verticalHeader().length()
        self.setFixedSize(header.length() + frame, height + frame)
        return self


class RulesPanel(QWidget):
    """The table, between a heading and the remarks."""

    def __init__(self, view: RulesView) -> None:
        super().__init__()
        self.heading, self.view, self.remarks = plain_label(), view, plain_label()
        self.set_text_size(100)
        #: A checklist's signs go in here, before the rules.
        self.tables = QHBoxLayout()
        self.tables.addWidget(view)
        layout = QVBoxLayout(self)
        layout.addWidget(self.heading)
        layout.addLayout(self.tables, 1)
        layout.addWidget(self.remarks)

    def set_text_size(self, percent: int) -> None:
        self._text_size, font = percent, text_font(percent)
        font.setBold(True)
        self.heading.setFont(font)
        self.view.set_text_size(percent)
        self.remarks.setFont(self.view.horizontalHeader().font())

    def picture(self, signs: RulesView | None = None) -> "RulesPanel":
        """A twin that is large enough to show every rule at once, for saving as an image."""
        twin = RulesPanel(RulesView(self.view.model()))
        twin.set_text_size(self._text_size)
        twin.setAttribute(Qt.WA_DontShowOnScreen)
        twin.heading.setText(self.heading.text())
        twin.remarks.setText(self.remarks.text())
        view, margins = twin.view, twin.layout().contentsMargins()
        least = IMAGE_COLUMN_WIDTH * view.model().columnCount() * view.fontMetrics().height()
        view.fixed_to_whole(max(self.view.viewport().width(), least))
        twin.tables.setAlignment(view, Qt.AlignTop)
        width = view.width() + margins.left() + margins.right()
        if signs is not None:
            beside = type(signs)(signs.model())
            beside.set_text_size(self._text_size)
            twin.tables.insertWidget(
                0, beside.fixed_to_whole(beside.wanted_width()), 0, Qt.AlignTop
            )
            width += beside.width() + twin.layout().spacing()
        twin.resize(width, twin.layout().totalHeightForWidth(width))
        twin.layout().activate()
        return twin


def selected_rows(view: QTableView) -> list[int]:
    ranges = view.selectionModel().selection()
    return sorted({row for part in ranges for row in range(part.top(), part.bottom() + 1)})


def selection_key(text: str) -> str:
    """Workflows of settings version 1 hold "age = ≥ 70" and "history = 1.0" for the same rules."""
    return re.sub(r"(?<=\d)\.0\b|= (?=[<>≤≥] )", "", re.sub(r"≠ (?=[<>≤≥] )", "not ", text))


def select_rows(view: QTableView, rows: Iterable[int]) -> None:
    """Select `rows`, which must be in rising order, without telling the view's listeners."""
    model, selection = view.model(), QItemSelection()
    for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        neighbours = [int(row) for _, row in run]
        last_cell = model.index(neighbours[-1], model.columnCount() - 1)
        selection.select(model.index(neighbours[0], 0), last_cell)
    was_blocked = view.selectionModel().blockSignals(True)
    view.selectionModel().select(selection, QItemSelectionModel.ClearAndSelect)
    view.selectionModel().blockSignals(was_blocked)
    view.viewport().update()
