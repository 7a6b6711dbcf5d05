"""The table of a checklist's signs: a line for each thing that scores, with a box to tick."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from AnyQt.QtCore import QModelIndex, Qt, pyqtSignal
from AnyQt.QtGui import QKeyEvent
from Orange.data import Domain

from ..._lists.columns import ColumnReader
from ..._lists.conditions import Condition, Sign, values_text
from ..._lists.score import band_text, score_card
from .rule_cells import STRONG_ROLE, RulesModel
from .rule_columns import RuleColumn, cell_text
from .rules_view import RulesView


class SignLine(NamedTuple):
    """A case meets at most one line of each column."""

    condition: Condition
    label: str
    points: float


def _label(band: Condition, domain: Domain) -> str:
    """With the values that score nothing left out, "other" would say too little."""
    if not band.negated:
        return band_text(band)
    known = getattr(domain[band.variable], "values", ()) if band.variable in domain else ()
    rest = [value for value in known if value not in band.named_values]
    is_shorter = 0 < len(rest) < len(band.named_values)
    return f"{', '.join(rest)}, or a new value" if is_shorter else values_text(band)


def lines_of(signs: Sequence[Sign], domain: Domain) -> list[SignLine]:
    lines = []
    for item in score_card(signs):
        for band in item.bands:
            lines.append(SignLine(band.condition, _label(band.condition, domain), band.points))
        missing = Condition(item.column, item.bands[0].condition.kind, "missing")
        lines.append(SignLine(missing, "missing", item.missing))
    return [line for line in lines if line.points]


def sign_columns(lines: Sequence[SignLine], row: ColumnReader | None = None) -> list[RuleColumn]:
    names = [line.condition.variable for line in lines]
    columns = [
        RuleColumn("Column", "What to look up.", names, kind="prose"),
        RuleColumn(
            "If it is",
            "Any other value scores nothing, and so does a missing one unless it has a line.",
            [line.label for line in lines],
            kind="prose",
        ),
        RuleColumn("Points", "Add them up.", [f"{line.points:+g}" for line in lines]),
    ]
    if row is not None:
        values = [cell_text(row, line.condition) for line in lines]
        columns.append(RuleColumn("This row", "The connected row's value.", values, kind="prose"))
    return columns


class SignsModel(RulesModel):
    ticks_changed = pyqtSignal()

    lines: Sequence[SignLine] = ()
    ticked: frozenset[int] = frozenset()

    def set_signs(self, lines: Sequence[SignLine], columns: Sequence[RuleColumn]) -> None:
        self.lines, self.ticked = lines, frozenset()
        boxes = RuleColumn("", "Tick what holds for a case.", [""] * len(lines), kind="label")
        self.set_columns([boxes, *columns] if lines else [])

    def tick(self, rows: Iterable[int]) -> None:
        self.ticked = frozenset(rows)
        if self.lines:
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)
        self.ticks_changed.emit()

    def toggle(self, row: int) -> None:
        name = self.lines[row].condition.variable
        others = {at for at in self.ticked if self.lines[at].condition.variable != name}
        self.tick(others | ({row} - self.ticked))

    @property
    def points(self) -> float:
        return sum(self.lines[at].points for at in self.ticked)

    def data(self, index: QModelIndex, role: int = Qt.DisplayRole) -> Any:
        if role == Qt.CheckStateRole and index.column() == 0:
            return Qt.Checked if index.row() in self.ticked else Qt.Unchecked
        if role == STRONG_ROLE:
            return index.row() in self.ticked and self.columns[index.column()].kind == "figure"
        return super().data(index, role)


class SignsView(RulesView):
    def __init__(self, model: SignsModel) -> None:
        super().__init__(model)
        self.setSelectionMode(RulesView.NoSelection)
        self.setAccessibleName("Signs")
        for signal in (self.clicked, self.doubleClicked):
            signal.connect(lambda index: model.toggle(index.row()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key_Space and self.currentIndex().isValid():
            self.model().toggle(self.currentIndex().row())
        else:
            super().keyPressEvent(event)
