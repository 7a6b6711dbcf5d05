"""The table of a rule list, which the viewer and the editor share."""

import math

from AnyQt.QtCore import QModelIndex, Qt
from AnyQt.QtGui import (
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
from .rule_cells import MARGIN, RuleDelegate, condition_width
from .rule_columns import Column
from .rules_model import RulesModel

#: In lines of text. Prose wants the first, or its longest condition up to the second. Where even
#: folded figures leave less, it makes do with the third.
LEAST_PROSE, LONG_CONDITION, TIGHT_PROSE = 12, 24, 6
IMAGE_COLUMN_WIDTH = 9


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
        prose = {
            at: self._prose_width(one) for at, one in enumerate(columns) if one.kind == "prose"
        }
        figures = [at for at in range(len(columns)) if at not in prose]
        spare = room - self._fit_figures(figures, room - sum(prose.values()))
        for at, wanted in prose.items():
            share = spare * wanted // sum(prose.values())
            self.setColumnWidth(at, max(share, min(wanted, TIGHT_PROSE * line)))
        for row in range(self.model().rowCount()):
            cells = [self.model().index(row, at) for at in range(len(columns))]
            self.setRowHeight(row, max(self.sizeHintForIndex(cell).height() for cell in cells))

    def _prose_width(self, column: Column) -> int:
        widths = (condition_width(part, self.font()) for rule in column.parts for part in rule)
        widest, line = math.ceil(max(widths, default=0)) + 2 * MARGIN, self.fontMetrics().height()
        texts = (column.title, *column.texts)
        whole = max(map(self.fontMetrics().horizontalAdvance, texts)) + 2 * MARGIN + line
        return min(whole, max(LEAST_PROSE * line, min(widest, LONG_CONDITION * line)))

    def _fit_figures(self, columns: list[int], room: int) -> int:
        """Fold those that gain most by it, until they fit. Return their width."""
        delegate, rows = self.itemDelegate(), range(self.model().rowCount())

        def needed(at: int, folded: bool) -> int:
            delegate.folded = frozenset([at] * folded)
            cells = (self.sizeHintForIndex(self.model().index(row, at)).width() for row in rows)
            return max(self.horizontalHeader().sectionSizeHint(at), *cells)

        widths, folded = {at: needed(at, False) for at in columns}, []
        if sum(widths.values()) > room:
            narrow = {at: needed(at, True) for at in columns}
            for at in sorted(columns, key=lambda at: narrow[at] - widths[at]):
                if sum(widths.values()) > room and narrow[at] < widths[at]:
                    widths[at] = narrow[at]
                    folded.append(at)
        delegate.folded = frozenset(folded)
        for at, width in widths.items():
            self.setColumnWidth(at, width)
        return sum(widths.values())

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
        self._text_size, font = percent, QApplication.font()
        if font.pointSizeF() > 0:
            font.setPointSizeF(font.pointSizeF() * percent / 100)
        else:
            font.setPixelSize(font.pixelSize() * percent // 100)
        for part in (self.view, self.view.horizontalHeader(), self.remarks):
            part.setFont(font)
        font.setBold(True)
        self.heading.setFont(font)
        self.view.fit_columns()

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
            beside.setFont(view.font())
            twin.tables.insertWidget(0, beside.fixed_to_whole(least // 2), 0, Qt.AlignTop)
            width += beside.width() + twin.layout().spacing()
        twin.resize(width, twin.layout().totalHeightForWidth(width))
        twin.layout().activate()
        return twin
