"""The table of a checklist's signs: a line for each thing that scores, with a box to tick."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from AnyQt.QtCore import QModelIndex, Qt, pyqtSignal
from AnyQt.QtGui import QKeyEvent
from Orange.data import Domain

from ..._lists.columns import ColumnReader
from ..._lists.conditions import Condition, Test, describe, joined, level_in, values_text
from ..._lists.rules import RuleList
from ..._lists.score import band_texts
from ..._lists.wording import labelled
from .rule_cells import STRONG_ROLE, RulesModel
from .rule_columns import RuleColumn, cell_text
from .rules_view import RulesView


class SignLine(NamedTuple):
    """A case meets at most one line of each name."""

    name: str
    condition: Test
    label: str
    points: float
    #: For a red flag, its place among the rules.
    rule: int | None = None


def _others(band: Condition, domain: Domain) -> str:
    """With the values that score nothing left out, "other" would say too little."""
    known = getattr(domain[band.variable], "values", ()) if band.variable in domain else ()
    rest = [value for value in known if value not in band.named_values]
    is_shorter = 0 < len(rest) < len(band.named_values)
    return f"{', '.join(rest)}, or a new value" if is_shorter else values_text(band)


def lines_of(rule_list: RuleList, domain: Domain) -> list[SignLine]:
    lines, shown = [], labelled(rule_list)
    for item, name in zip(
        rule_list.form.card, (one.column for one in shown.form.card), strict=True
    ):
        if item.joined is not None:
            lines.append(SignLine(name, item.joined.condition, "yes", item.joined.points))
            continue
        for (condition, points), text in zip(item.bands, band_texts(item), strict=True):
            label = _others(condition, domain) if condition.negated else text
            lines.append(SignLine(name, condition, label, points))
        missing = Condition(item.column, item.bands[0].condition.kind, "missing")
        lines.append(SignLine(name, missing, "missing", item.missing))
    flags = [
        SignLine(f"Red flag: {describe(shown.antecedents[at])}", joined("and", rule), "yes", 0, at)
        for at, rule in enumerate(rule_list.antecedents)
        if lines and level_in(rule) is None
    ]
    return [line for line in lines if line.points] + flags


def sign_columns(lines: Sequence[SignLine], row: ColumnReader | None = None) -> list[RuleColumn]:
    names = [line.name for line in lines]
    columns = [
        RuleColumn("Column", "What to look up.", names, kind="prose"),
        RuleColumn(
            "If it is",
            "Any other value scores nothing, and so does a missing one unless it has a line.",
            [line.label for line in lines],
            kind="prose",
        ),
        RuleColumn(
            "Points", "Add them up.", [f"{line.points:+g}" if line.points else "" for line in lines]
        ),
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
        name = self.lines[row].name
        others = {at for at in self.ticked if self.lines[at].name != name}
        self.tick(others | ({row} - self.ticked))

    @property
    def points(self) -> float:
        return sum(self.lines[at].points for at in self.ticked)

    @property
    def red_flags(self) -> list[int]:
        """The rules of the red flags that are ticked."""
        return [rule for at in self.ticked if (rule := self.lines[at].rule) is not None]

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
