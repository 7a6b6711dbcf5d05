"""Read and set which whole rows of a table view are selected."""

import re
from collections.abc import Iterable
from itertools import groupby

from AnyQt.QtCore import QItemSelection, QItemSelectionModel
from AnyQt.QtWidgets import QTableView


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
