"""The Antecedent Miner's table: sorted and filtered with NumPy, so that 20,000 rows stay quick."""

from typing import Any

import numpy as np
from AnyQt.QtCore import QAbstractTableModel, QModelIndex, Qt
from Orange.data import Table

from ..._messages.phrases import count_text, percent
from .._controls.labels import tooltip

#: The columns of `Antecedents.to_table()` that are shown: how each is written, and what it means.
COLUMNS = {
    "Antecedent": (str, "Conditions that must all hold."),
    "Positives": (count_text, "The positive rows that it covers."),
    "Negatives": (count_text, "The negative rows that it covers."),
    "Positive support": (percent, "The share of all positives that it covers."),
    "Negative support": (percent, "The share of all negatives that it covers."),
    "Proportion": (percent, "The share of positives among the rows that it covers."),
}
HEADINGS = list(COLUMNS)


class AntecedentModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self._sorting = (HEADINGS.index("Proportion"), Qt.DescendingOrder)
        self._filter = ""
        self.set_table(None)

    def set_table(self, table: Table | None) -> None:
        self._columns = {
            name: np.empty(0) if table is None else table.get_column(name) for name in HEADINGS
        }
        self.texts: Any = self._columns["Antecedent"]
        self._folded = [str(text).casefold() for text in self.texts]
        self._arrange()

    def set_filter(self, text: str) -> None:
        self._filter = text
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.AscendingOrder) -> None:
        self._sorting = (column, order)
        self._arrange()

    def _arrange(self) -> None:
        self.beginResetModel()
        column, order = self._sorting
        ranks = np.unique(self._columns[HEADINGS[column]], return_inverse=True)[1]
        # Ties go to more positives, then to the simpler one, which comes first in the table.
        direction = -1 if order == Qt.DescendingOrder else 1
        rows = np.lexsort((-self._columns["Positives"], direction * ranks))
        for word in self._filter.casefold().split():
            rows = rows[np.array([word in self._folded[row] for row in rows], bool)]
        #: For each row of the view, its row in the table.
        self.shown = rows
        self.endResetModel()

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.shown)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(HEADINGS)

    def cell_text(self, row: int, name: str) -> str:
        return COLUMNS[name][0](self._columns[name][self.shown[row]])  # type: ignore[operator]

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        name = HEADINGS[index.column()]
        if role == Qt.DisplayRole:
            return self.cell_text(index.row(), name)
        if role == Qt.ToolTipRole:
            return tooltip(self.cell_text(index.row(), "Antecedent"))
        if role == Qt.TextAlignmentRole and name != "Antecedent":
            return int(Qt.AlignRight | Qt.AlignVCenter)
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.DisplayRole
    ) -> Any:
        if orientation == Qt.Horizontal and role == Qt.DisplayRole:
            return HEADINGS[section].replace(" ", "\n")
        if orientation == Qt.Horizontal and role == Qt.ToolTipRole:
            return tooltip(COLUMNS[HEADINGS[section]][1])
        return None
