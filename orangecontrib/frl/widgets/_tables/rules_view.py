"""How the Rule List Viewer's table looks: on screen, as an image, and in a report."""

import math

from AnyQt.QtCore import QModelIndex, QPointF, QRect, QRectF, QSize, Qt
from AnyQt.QtGui import (
    QColor,
    QFontMetricsF,
    QPainter,
    QPalette,
    QPen,
    QPolygonF,
    QResizeEvent,
    QTextLayout,
    QTextOption,
)
from AnyQt.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from .._controls.form import plain_label
from .._controls.labels import escape
from .rules_model import BAR_ROLE, STRONG_ROLE, Bar, Column, RulesModel

MARGIN = 7
#: In lines of text.
BAR_HEIGHT, BAR_WIDTH, PROSE_WIDTH = 0.9, 10, 14
IMAGE_COLUMN_WIDTH = 11
#: Mid-tones, which stand out on light and dark backgrounds alike.
ABOVE_THRESHOLD, BELOW_THRESHOLD = QColor("#E8833A"), QColor("#6FA3CF")


def bar_colour(bar: Bar) -> QColor:
    return ABOVE_THRESHOLD if bar.length > bar.threshold else BELOW_THRESHOLD


class RuleDelegate(QStyledItemDelegate):
    """Draws wrapped plain text, and under it the cell's bar."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        option.font.setBold(bool(index.data(STRONG_ROLE)))
        option.state &= ~QStyle.State_HasFocus

    def _lay_out(
        self, option: QStyleOptionViewItem, index: QModelIndex, width: float
    ) -> QTextLayout:
        styled = QStyleOptionViewItem(option)
        self.initStyleOption(styled, index)
        text = index.data()
        if QFontMetricsF(styled.font).horizontalAdvance(text) > width:
            text = text.replace(" AND ", "\nAND ")  # rather than inside a condition
        layout = QTextLayout(text.replace("\n", "\u2028"), styled.font)
        text_option = QTextOption(styled.displayAlignment)
        text_option.setWrapMode(QTextOption.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(text_option)
        layout.beginLayout()
        top = 0.0
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            line.setPosition(QPointF(0, top))
            top += line.height()
        layout.endLayout()
        return layout

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        column, line = index.model().columns[index.column()], option.fontMetrics.height()
        room = self.parent().columnWidth(index.column()) - 2 * MARGIN if column.is_prose else 1e5
        layout = self._lay_out(option, index, room)
        width = max(layout.lineAt(at).naturalTextWidth() for at in range(layout.lineCount()))
        height = layout.boundingRect().height()
        if column.bars:
            width, height = max(width, BAR_WIDTH * line), height + BAR_HEIGHT * line
        return QSize(math.ceil(width) + 2 * MARGIN + 2, math.ceil(height) + MARGIN + 2)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        selected = bool(option.state & QStyle.State_Selected)
        ink = option.palette.color(QPalette.Text)
        painter.save()
        if selected:  # a tint, under which the bars stay legible; and an edge, for want of colour
            painter.fillRect(option.rect, option.palette.base())
            tint = option.palette.color(QPalette.Active, QPalette.Highlight)
            if index.column() == 0:
                painter.fillRect(QRect(option.rect.topLeft(), QSize(4, option.rect.height())), tint)
            tint.setAlphaF(0.25)
            painter.fillRect(option.rect, tint)
        area = QRectF(option.rect).adjusted(MARGIN, 0, -MARGIN, 0)
        layout, bar = self._lay_out(option, index, area.width()), index.data(BAR_ROLE)
        text_height = layout.boundingRect().height()
        bar_height = BAR_HEIGHT * option.fontMetrics.height() if bar else 0
        top = area.center().y() - (text_height + bar_height) / 2
        painter.setPen(ink)
        layout.draw(painter, QPointF(area.left(), top))
        if bar:
            _paint_bar(
                painter,
                QRectF(area.left(), top + text_height + 1, area.width(), bar_height - 2),
                bar,
                ink,
            )
        painter.restore()


def _paint_bar(painter: QPainter, track: QRectF, bar: Bar, ink: QColor) -> None:
    def at(share: float, down: float = 0) -> QPointF:
        return QPointF(track.left() + share * track.width(), track.center().y() + down)

    half, faint = track.height() / 2, QColor(ink)
    faint.setAlphaF(0.1)
    painter.setRenderHint(QPainter.Antialiasing)
    painter.fillRect(track, faint)
    painter.fillRect(QRectF(at(0, -half), at(bar.length, half)), bar_colour(bar))
    painter.setPen(QPen(ink, 1))
    painter.drawLine(at(bar.low), at(bar.high))
    for end in (bar.low, bar.high):
        painter.drawLine(at(end, -half / 2), at(end, half / 2))
    if bar.own is not None:
        corners = [QPointF(x, y) * half * 0.9 for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))]
        painter.setBrush(QColor(Qt.white if ink.lightness() < 128 else Qt.black))
        painter.drawPolygon(QPolygonF(corners).translated(at(bar.own)))
    painter.setPen(QPen(ink, 1.5, Qt.DotLine))
    painter.drawLine(at(bar.threshold, -half - 1), at(bar.threshold, half + 5))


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
        prose = [at for at, column in enumerate(columns) if column.is_prose]
        spare = self.viewport().width() if width is None else width
        for at in set(range(len(columns))) - set(prose):
            rows = range(self.model().rowCount())
            needed = [self.sizeHintForIndex(self.model().index(row, at)).width() for row in rows]
            self.setColumnWidth(at, max(header.sectionSizeHint(at), *needed))
            spare -= self.columnWidth(at)
        longest = {at: max(map(len, columns[at].texts)) for at in prose}
        for at, letters in longest.items():
            share = spare * letters // sum(longest.values())
            self.setColumnWidth(at, max(share, PROSE_WIDTH * self.fontMetrics().height()))
        for row in range(self.model().rowCount()):
            cells = [self.model().index(row, at) for at in range(len(columns))]
            self.setRowHeight(row, max(self.sizeHintForIndex(cell).height() for cell in cells))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()


class RulesPanel(QWidget):
    """The table, between a heading and the remarks."""

    def __init__(self, model: RulesModel) -> None:
        super().__init__()
        self.heading, self.view, self.remarks = plain_label(), RulesView(model), plain_label()
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        layout = QVBoxLayout(self)
        for part in (self.heading, self.view, self.remarks):
            layout.addWidget(part)

    def picture(self) -> "RulesPanel":
        """A twin that is large enough to show every rule at once, for saving as an image."""
        twin = RulesPanel(self.view.model())
        twin.setAttribute(Qt.WA_DontShowOnScreen)
        twin.heading.setText(self.heading.text())
        twin.remarks.setText(self.remarks.text())
        view, frame = twin.view, 2 * twin.view.frameWidth()
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        view.setVerticalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        least = IMAGE_COLUMN_WIDTH * view.model().columnCount() * self.fontMetrics().height()
        view.fit_columns(max(self.view.viewport().width(), least))
        header = view.horizontalHeader()
        height = header.sizeHint().height() + view.verticalHeader().length()
        view.setFixedSize(header.length() + frame, height + frame)
        margins = twin.layout().contentsMargins()
        width = view.width() + margins.left() + margins.right()
        twin.resize(width, twin.layout().totalHeightForWidth(width))
        twin.layout().activate()
        return twin


def html_table(model: RulesModel) -> str:
    def cell(column: Column, row: int) -> str:
        wrapping = "normal" if column.is_prose else "nowrap"  # Orange's reports never wrap
        return (
            f'<td style="padding: 3px 6px; white-space: {wrapping}">{escape(column.texts[row])}'
            f"{_html_bar(column.bars[row] if column.bars else None)}</td>"
        )

    lines = ["".join(f"<th>{escape(column.title)}</th>" for column in model.columns)]
    lines += ["".join(cell(one, row) for one in model.columns) for row in range(model.rowCount())]
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _html_bar(bar: Bar | None) -> str:
    if bar is None:
        return ""
    part = '<div style="position: absolute; height: 8px; width: {:.1%}; {}"></div>'
    return (
        '<div style="position: relative; height: 8px; width: 120px; background: #eee">'
        + part.format(bar.length, f"background: {bar_colour(bar).name()}")
        + part.format(bar.threshold, "border-right: 2px dotted black")
        + "</div>"
    )
