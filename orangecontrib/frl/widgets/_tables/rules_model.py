"""The columns of a rule list as a Qt model."""

from collections.abc import Sequence
from typing import Any

from AnyQt.QtCore import QAbstractTableModel, QModelIndex, Qt

from .._controls.labels import tooltip
from .rule_columns import RuleColumn

BAR_ROLE = Qt.UserRole + 1
STRONG_ROLE = Qt.UserRole + 2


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
