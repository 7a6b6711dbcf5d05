"""A score's scale from points to risk, with a marker for the case that is ticked."""

from AnyQt.QtCore import QPointF, QRectF, QSize, Qt
from AnyQt.QtGui import QPainter, QPaintEvent, QPalette, QPolygonF
from AnyQt.QtWidgets import QSizePolicy, QWidget

from ..._lists.conditions import level_in
from ..._lists.rules import RuleList
from ..._lists.score import choices
from ..._messages.phrases import percent
from .._tables.rule_cells import ABOVE_THRESHOLD, BELOW_THRESHOLD


class PointsScale(QWidget):
    def __init__(self) -> None:
        super().__init__(accessibleName="Scale from points to risk")
        self.setSizePolicy(QSizePolicy.Expanding, QSizePolicy.Fixed)
        self._list: RuleList | None = None
        self.points: float | None = None

    def show_points(self, rule_list: RuleList | None, points: float | None) -> None:
        self._list, self.points = rule_list, points
        self.setVisible(bool(rule_list and rule_list.form.signs))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(200, round(3.6 * self.fontMetrics().height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._list is None:
            return
        found, line, ink = (
            self._list,
            self.fontMetrics().height(),
            self.palette().color(QPalette.Text),
        )
        lowest = sum(min(0, *(points for _, points in choices(item))) for item in found.form.card)
        end = (
            sum(max(0, *(points for _, points in choices(item))) for item in found.form.card)
            + found.form.step
        )

        def across(points: float) -> float:
            return (points - lowest) / (end - lowest) * (self.width() - 1)

        painter, above = QPainter(self), end
        painter.setRenderHint(QPainter.Antialiasing)
        for at, rule in enumerate(found.rules):
            if (
                least := level_in(rule.conditions) if rule.conditions else lowest
            ) is None or least >= above:
                continue
            box = QRectF(across(least), 0.9 * line, across(above) - across(least) - 2, 1.5 * line)
            painter.fillRect(box, ABOVE_THRESHOLD if found.flagged[at] else BELOW_THRESHOLD)
            for text, place, colour, side in (
                (percent(rule.probability), box, Qt.black, Qt.AlignCenter),
                (
                    f"{least:g}" if rule.conditions else f"{least:g} points",
                    box.translated(0, 1.5 * line),
                    ink,
                    Qt.AlignLeft,
                ),
            ):
                painter.setPen(colour)
                if self.fontMetrics().horizontalAdvance(text) <= box.width():
                    painter.drawText(place, side, text)
            above = least
        if self.points is not None:
            x, half = across(self.points + found.form.step / 2), 0.5 * line
            painter.setPen(ink)
            painter.setBrush(ink)
            painter.drawPolygon(
                QPolygonF([QPointF(x - half, 0), QPointF(x + half, 0), QPointF(x, 0.8 * line)])
            )
        painter.end()
