"""The cells of a rule list's table: their Qt model, and how they are drawn."""

import math
import re
from collections.abc import Sequence
from typing import Any

from AnyQt.QtCore import QAbstractTableModel, QModelIndex, QPointF, QRect, QRectF, QSize, Qt
from AnyQt.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPalette,
    QPen,
    QPolygonF,
    QTextCharFormat,
    QTextLayout,
    QTextOption,
)
from AnyQt.QtWidgets import (
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from .._controls.labels import tooltip
from .rule_columns import Bar, RuleColumn

BAR_ROLE = Qt.UserRole + 1
STRONG_ROLE = Qt.UserRole + 2
CELL_MARGIN = 7
#: In lines of text.
BAR_HEIGHT, BAR_WIDTH, FOLDED_BAR_WIDTH = 0.9, 8, 4
BOLD_WORD = "AND "
FOLDS = re.compile(r"  +| (?=→|of |IF$|flag$)")
#: Mid-tones, which stand out on light and dark backgrounds alike.
ABOVE_THRESHOLD, BELOW_THRESHOLD = QColor("#E8833A"), QColor("#6FA3CF")


def _alignment(column: RuleColumn) -> int:
    return int((Qt.AlignRight if column.kind == "figure" else Qt.AlignLeft) | Qt.AlignVCenter)


class RulesModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.set_columns([])

    def set_columns(self, columns: Sequence[RuleColumn], fired: int | None = None) -> None:
        self.beginResetModel()
        self.columns, self.fired = list(columns), fired
        self.endResetModel()

    def set_fired(self, fired: int | None) -> None:
        """Unlike new columns, this keeps the selection."""
        self.fired = fired
        self.layoutChanged.emit()

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.columns[0].texts) if self.columns else 0

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.columns)

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        column, row = self.columns[index.column()], index.row()
        if role in (Qt.DisplayRole, Qt.AccessibleTextRole):
            return column.texts[row]
        if role == Qt.ToolTipRole:
            return tooltip(column.texts[row], column.meaning)
        if role == Qt.TextAlignmentRole:
            return _alignment(column)
        if role == BAR_ROLE and column.bars:
            return column.bars[row]
        if role == STRONG_ROLE:
            # Bold figures would need wider columns, and the table would jump at each tick.
            return column.kind == "keyword" or (row == self.fired and column.kind == "prose")
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.DisplayRole
    ) -> Any:
        if orientation == Qt.Horizontal and role == Qt.DisplayRole:
            return self.columns[section].title
        if orientation == Qt.Horizontal and role == Qt.ToolTipRole:
            return tooltip(self.columns[section].meaning)
        if orientation == Qt.Horizontal and role == Qt.TextAlignmentRole:
            column = self.columns[section]
            return _alignment(column) if column.kind == "prose" else None
        return None


def bar_colour(bar: Bar) -> QColor:
    return ABOVE_THRESHOLD if bar.length > bar.threshold else BELOW_THRESHOLD


def condition_width(part: str, font: QFont) -> float:
    """With the AND before it."""
    bold = QFont(font)
    bold.setBold(True)
    joint = QFontMetricsF(bold).horizontalAdvance(f" {BOLD_WORD}")
    return joint + QFontMetricsF(font).horizontalAdvance(part)


def _conditions_layout(parts: Sequence[str], font: QFont, width: float) -> QTextLayout:
    """As many whole conditions on each line as fit, with a bold AND between them."""
    text, used, marks = parts[0], QFontMetricsF(font).horizontalAdvance(parts[0]), []
    bold = QTextCharFormat()
    bold.setFontWeight(QFont.Bold)
    for part in parts[1:]:
        needed = condition_width(part, font)
        fits = used + needed <= width - 1
        text, used = text + (" " if fits else "\n"), needed + used * fits
        mark = QTextLayout.FormatRange()
        mark.start, mark.length, mark.format = (
            len(text.encode("utf-16-le", "replace")) // 2,
            len(BOLD_WORD),
            bold,
        )
        marks.append(mark)
        text += BOLD_WORD + part
    layout = QTextLayout(text.replace("\n", "\u2028"), font)
    layout.setFormats(marks)
    return layout


class RuleDelegate(QStyledItemDelegate):
    """Draws wrapped plain text, and under it the cell's bar."""

    #: The columns whose figures stand one below the other, to save width.
    folded: frozenset[int] = frozenset()

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        option.font.setBold(bool(index.data(STRONG_ROLE)))
        option.state &= ~QStyle.State_HasFocus

    def _lay_out(
        self, option: QStyleOptionViewItem, index: QModelIndex, width: float
    ) -> QTextLayout:
        styled = QStyleOptionViewItem(option)
        self.initStyleOption(styled, index)
        column, text = index.model().columns[index.column()], index.data()
        if index.column() in self.folded:
            text = FOLDS.sub("\n", text)
        parts = column.parts[index.row()] if column.parts else [text]
        layout = _conditions_layout(parts, styled.font, width)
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
        room = (
            self.parent().columnWidth(index.column()) - 2 * CELL_MARGIN
            if column.kind == "prose"
            else 1e5
        )
        layout = self._lay_out(option, index, room)
        width = max(layout.lineAt(at).naturalTextWidth() for at in range(layout.lineCount()))
        height = layout.boundingRect().height()
        if index.data(Qt.CheckStateRole) is not None:
            width = line
        if column.bars:
            least = FOLDED_BAR_WIDTH if index.column() in self.folded else BAR_WIDTH
            width, height = max(width, least * line), height + BAR_HEIGHT * line
        return QSize(math.ceil(width) + 2 * CELL_MARGIN + 2, math.ceil(height) + CELL_MARGIN)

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
        view = self.parent()
        if index.row() == index.model().fired:
            painter.fillRect(option.rect.adjusted(0, 0, 0, 2 - option.rect.height()), ink)
            painter.fillRect(option.rect.adjusted(0, option.rect.height() - 2, 0, 0), ink)
        if view.hasFocus() and view.currentIndex().row() == index.row():
            painter.setPen(QPen(ink, 1, Qt.DotLine))
            painter.drawLine(option.rect.topLeft(), option.rect.topRight())
            painter.drawLine(option.rect.bottomLeft(), option.rect.bottomRight())
        area = QRectF(option.rect).adjusted(CELL_MARGIN, 0, -CELL_MARGIN, 0)
        layout, bar = self._lay_out(option, index, area.width()), index.data(BAR_ROLE)
        text_height = layout.boundingRect().height()
        bar_height = BAR_HEIGHT * option.fontMetrics.height() if bar else 0
        top = area.center().y() - (text_height + bar_height) / 2
        painter.setPen(ink)
        layout.draw(painter, QPointF(area.left(), top))
        if (state := index.data(Qt.CheckStateRole)) is not None:
            _paint_box(painter, area.center(), 0.8 * text_height, state == Qt.Checked, ink)
        if bar:
            _paint_bar(
                painter,
                QRectF(area.left(), top + text_height + 1, area.width(), bar_height - 2),
                bar,
                ink,
            )
        painter.restore()


def _paint_box(painter: QPainter, centre: QPointF, side: float, ticked: bool, ink: QColor) -> None:
    """The style's own box does not grow with the text, and cannot be seen on a dark table."""
    half = QPointF(side, side) / 2
    painter.setRenderHint(QPainter.Antialiasing)
    painter.setPen(QPen(ink, 1))
    painter.drawRect(QRectF(centre - half, centre + half))
    if ticked:
        painter.setPen(QPen(ink, side / 6))
        corners = [QPointF(x, y) * side for x, y in ((-0.3, 0), (-0.1, 0.25), (0.3, -0.25))]
        painter.drawPolyline(QPolygonF(corners).translated(centre))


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
