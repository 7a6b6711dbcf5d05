"""The table of a rule list, which the viewer and the editor share."""

import math

from AnyQt.QtCore import Qt
from AnyQt.QtGui import (
    QResizeEvent,
)
from AnyQt.QtWidgets import (
    QApplication,
    QHeaderView,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from .._controls.form import plain_label
from .rule_cells import MARGIN, RuleDelegate, condition_width
from .rules_model import RulesModel

#: In lines of text. Prose is no narrower than the first, nor than its longest condition up to the
#: second.
LEAST_PROSE, LONG_CONDITION = 12, 24
IMAGE_COLUMN_WIDTH = 9


class RulesView(QTableView):
    def __init__(self, model: RulesModel) -> None:
        super().__init__(selectionBehavior=QTableView.SelectRows, showGrid=False)
        self.setAlternatingRowColors(True)
        self.setVerticalScrollMode(QTableView.ScrollPerPixel)
        self.setHorizontalScrollMode(QTableView.ScrollPerPixel)
        self.setItemDelegate(RuleDelegate(self))
        self.setModel(model)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.Fixed)
        model.modelReset.connect(self.fit_columns)
        self.fit_columns()

    def fit_columns(self, width: int | None = None) -> None:
        """Figures get the width that they need; prose shares the rest, and wraps."""
        columns, header = self.model().columns, self.horizontalHeader()
        prose = [at for at, column in enumerate(columns) if column.kind == "prose"]
        spare = self.viewport().width() if width is None else width
        for at in set(range(len(columns))) - set(prose):
            rows = range(self.model().rowCount())
            needed = [self.sizeHintForIndex(self.model().index(row, at)).width() for row in rows]
            self.setColumnWidth(at, max(header.sectionSizeHint(at), *needed))
            spare -= self.columnWidth(at)
        longest = {at: max(map(len, columns[at].texts)) for at in prose}
        for at, letters in longest.items():
            share = spare * letters // sum(longest.values())
            parts = (part for rule in columns[at].parts for part in rule)
            widest = (
                max((condition_width(part, self.font()) for part in parts), default=0) + 2 * MARGIN
            )
            line = self.fontMetrics().height()
            self.setColumnWidth(
                at, max(share, LEAST_PROSE * line, min(math.ceil(widest), LONG_CONDITION * line))
            )
        for row in range(self.model().rowCount()):
            cells = [self.model().index(row, at) for at in range(len(columns))]
            self.setRowHeight(row, max(self.sizeHintForIndex(cell).height() for cell in cells))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()


class RulesPanel(QWidget):
    """The table, between a heading and the remarks."""

    def __init__(self, view: RulesView) -> None:
        super().__init__()
        self.heading, self.view, self.remarks = plain_label(), view, plain_label()
        self.set_text_size(100)
        layout = QVBoxLayout(self)
        for part in (self.heading, self.view, self.remarks):
            layout.addWidget(part)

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

    def picture(self) -> "RulesPanel":
        """A twin that is large enough to show every rule at once, for saving as an image."""
        twin = RulesPanel(RulesView(self.view.model()))
        twin.set_text_size(self._text_size)
        twin.setAttribute(Qt.WA_DontShowOnScreen)
        twin.heading.setText(self.heading.text())
        twin.remarks.setText(self.remarks.text())
        view, frame = twin.view, 2 * twin.view.frameWidth()
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        view.setVerticalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        least = IMAGE_COLUMN_WIDTH * view.model().columnCount() * view.fontMetrics().height()
        view.fit_columns(max(self.view.viewport().width(), least))
        header = view.horizontalHeader()
        height = header.sizeHint().height() + view.verticalHeader().length()
        view.setFixedSize(header.length() + frame, height + frame)
        margins = twin.layout().contentsMargins()
        width = view.width() + margins.left() + margins.right()
        twin.resize(width, twin.layout().totalHeightForWidth(width))
        twin.layout().activate()
        return twin
