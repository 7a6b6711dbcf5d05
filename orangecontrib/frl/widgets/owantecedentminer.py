"""The Antecedent Miner. NumPy sorts and filters its table, so that 20,000 rows stay quick."""

from typing import Any

import numpy as np
from AnyQt.QtCore import QAbstractTableModel, QModelIndex, QSize, Qt
from AnyQt.QtWidgets import QApplication, QHeaderView, QTableView
from Orange.data import Table
from Orange.widgets import gui
from Orange.widgets.settings import ClassValuesContextHandler, ContextSetting, Setting
from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin, TaskState
from Orange.widgets.utils.sql import check_sql_input
from Orange.widgets.widget import Input, Msg, Output, OWWidget

from .._exports.row_files import spreadsheet_text
from .._messages.notices import notices_of
from .._messages.phrases import count_text, percent
from .._miner import AntecedentMiner, Antecedents
from .._rows import limits
from ._canvas import open_at_full_size, reporter, show_all
from ._controls.form import Form, line_edit, offer_targets, plain_label
from ._controls.labels import LABELS, escape, escaped_items, in_widget_words, tooltip
from ._resources import icon
from ._tables.rules_view import select_rows, selected_rows, selection_key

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
DEFAULT = AntecedentMiner()
NUMERIC = {"thresholds": "Above or below a cut", "intervals": "Ranges"}
METHODS = {"bitset": "Fast (bit sets)", "fpgrowth": "The paper's (FP-growth)"}
REPORTED_ROWS = 30
MOST_LINES = 4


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


def _mine(
    miner: AntecedentMiner, data: Table, target: str | None, state: TaskState
) -> tuple[Antecedents, Table]:
    antecedents = miner(data, target, reporter(state))
    return antecedents, antecedents.to_table()


class OWAntecedentMiner(OWWidget, ConcurrentWidgetMixin):
    name = "Antecedent Miner"
    description = "Choose and inspect the candidate rules (antecedents) that a list may use."
    icon = icon("antecedent-miner")
    priority = 40
    keywords = "antecedent miner, conditions, support, itemsets, fp-growth"

    class Inputs:
        data = Input("Data", Table)

    class Outputs:
        miner = Output("Miner", AntecedentMiner, dynamic=False)
        antecedents = Output("Antecedents", Table, dynamic=False)
        matching_data = Output("Matching Data", Table, default=True)

    class Error(OWWidget.Error):
        mining_failed = Msg("{}")

    class Warning(OWWidget.Warning):
        data_notices = Msg("{}")
        nothing_found = Msg(f"No antecedent covers enough rows. Lower “{LABELS['min_support']}”.")

    settingsHandler = ClassValuesContextHandler()
    settings_version = 1

    target: str = ContextSetting("")
    support_percent: float = Setting(100 * DEFAULT.min_support)
    max_length: int = Setting(DEFAULT.max_length)
    numeric: str = Setting(DEFAULT.numeric)
    cuts: int = Setting(DEFAULT.cuts)
    negations: bool = Setting(DEFAULT.negations)
    class_cuts: bool = Setting(DEFAULT.class_cuts)
    value_groups: bool = Setting(DEFAULT.value_groups)
    max_antecedents: int = Setting(DEFAULT.max_antecedents)
    method: str = Setting(DEFAULT.method)
    #: By their text, so that a selection outlasts sorting and mining again.
    selection: list[str] = Setting([], schema_only=True)
    auto_apply: bool = Setting(True)

    def __init__(self) -> None:
        OWWidget.__init__(self)
        ConcurrentWidgetMixin.__init__(self)
        self.data: Table | None = None
        self.antecedents: Antecedents | None = None
        self._add_controls()
        self._add_table()
        open_at_full_size(self)
        offer_targets(self, None)
        self.commit.now()

    def _add_controls(self) -> None:
        Form(self.controlArea, self, "What to find", self._settings_changed).target()
        form = Form(self.controlArea, self, "Candidate rules (antecedents)", self._settings_changed)
        tip = "An antecedent must cover this share of the positives, or of the negatives."
        form.number(
            "support_percent", (0, 100, 1), tip, LABELS["min_support"], decimals=2, suffix=" %"
        )
        form.number("max_length", (1, 4, 1), "How many conditions an antecedent may join with AND.")
        tip = "If more have enough support, keep those that separate the classes best."
        form.number("max_antecedents", (1, limits.MAX_ANTECEDENTS, 1000), tip)
        tip = "Both find the same antecedents. FP-growth, the paper's, is slower and needs mlxtend."
        form.choice("method", METHODS, tip, "Method")
        form = Form(self.controlArea, self, "Conditions", self._settings_changed)
        tip = "Conditions such as age ≥ 60; or ranges that do not overlap, as in the paper."
        form.choice("numeric", NUMERIC, tip, "Numeric columns")
        tip = "The most cut points in a numeric or date column. They are round numbers."
        form.number("cuts", (1, limits.MAX_CUTS, 1), tip, "Cut points")
        tip = "Cut also where the class changes, and set special codes such as -9 apart."
        form.check("class_cuts", tip, "Cut where the class changes")
        tip = "Also use conditions such as state in {A, B, C}, for columns with many values."
        form.check("value_groups", tip, LABELS["value_groups"])
        form.check("negations", "Also use conditions such as colour ≠ red.", "Allow ≠")
        gui.rubber(self.controlArea)
        self.apply_button = gui.auto_apply(self.buttonsArea, self, "auto_apply")

    def _add_table(self) -> None:
        tip = "Show only the antecedents with all of these words."
        self.filter_edit = line_edit("Filter...", tip, clearButtonEnabled=True)
        self.table_model = AntecedentModel()
        self.view = QTableView(selectionBehavior=QTableView.SelectRows, showGrid=False)
        self.view.setModel(self.table_model)
        self.view.setAlternatingRowColors(True)
        self.view.setTabKeyNavigation(False)
        self.view.verticalHeader().hide()
        header = self.view.horizontalHeader()
        header.setHighlightSections(False)
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("Proportion") + 22)
        header.setSectionResizeMode(HEADINGS.index("Antecedent"), QHeaderView.Stretch)
        header.setSortIndicator(HEADINGS.index("Proportion"), Qt.DescendingOrder)
        self.view.setSortingEnabled(True)
        self.count_label = plain_label()
        box = gui.vBox(self.mainArea)
        for part in (self.filter_edit, self.view, self.count_label):
            box.layout().addWidget(part)
        self.filter_edit.textChanged.connect(self.table_model.set_filter)
        self.table_model.modelReset.connect(self._show_selection)
        header.sectionResized.connect(self._fit_rows)
        self.view.selectionModel().selectionChanged.connect(self._selection_changed)

    def _fit_rows(self) -> None:
        """All rows get the lines that the longest needs; measuring each would be slow."""
        metrics, longest = (
            self.view.fontMetrics(),
            max(self.table_model.texts, key=len, default=""),
        )
        room = max(1, self.view.columnWidth(0) - 20)
        lines = min(MOST_LINES, 1 + int(1.1 * metrics.horizontalAdvance(longest)) // room)
        self.view.verticalHeader().setDefaultSectionSize(lines * metrics.lineSpacing() + 8)

    def sizeHint(self) -> QSize:
        return QSize(1280, 600)

    @Inputs.data
    @check_sql_input
    def set_data(self, data: Table | None) -> None:
        self.data = data
        offer_targets(self, data)
        self.commit.now()

    def _settings_changed(self) -> None:
        if self.task is not None:
            self.cancel()
            self._publish(None, None)
        self.commit.deferred()

    def _miner(self) -> AntecedentMiner:
        return AntecedentMiner(
            round(self.support_percent / 100, 6),
            self.max_length,
            self.numeric,  # type: ignore[arg-type]
            self.cuts,
            self.negations,
            self.max_antecedents,
            self.method,  # type: ignore[arg-type]
            self.class_cuts,
            self.value_groups,
        )

    @gui.deferred
    def commit(self) -> None:
        self.cancel()
        self.Error.mining_failed.clear()
        miner = self._miner()
        self.Outputs.miner.send(miner)
        self._publish(None, None)
        if self.data is not None:
            self.start(_mine, miner, self.data, self.target or None)

    def on_done(self, result: tuple[Antecedents, Table]) -> None:
        self._publish(*result)

    def on_exception(self, error: Exception) -> None:
        self.Error.mining_failed(in_widget_words(error))

    def on_partial_result(self, _: object) -> None:
        """Mining has none."""

    def _publish(self, antecedents: Antecedents | None, table: Table | None) -> None:
        self.antecedents = antecedents
        show_all(self.Warning.data_notices, () if antecedents is None else notices_of(antecedents))
        self.Warning.nothing_found(shown=antecedents is not None and not antecedents)
        self.table_model.set_table(table)
        self._fit_rows()
        self.Outputs.antecedents.send(table)
        self._send_matching()

    def _show_selection(self) -> None:
        model, chosen = self.table_model, set(map(selection_key, self.selection))
        texts = model.texts[model.shown]
        select_rows(
            self.view,
            (row for row, text in enumerate(texts) if chosen and selection_key(text) in chosen),
        )
        part = f"{len(texts):,} of " if len(texts) < len(model.texts) else ""
        self.count_label.setText(
            "Connect data to see its antecedents. The Miner output works without it."
            if self.data is None
            else f"{part}{len(model.texts):,} antecedents. Select some to send the rows that match."
        )

    def _selection_changed(self) -> None:
        model = self.table_model
        self.selection = model.texts[model.shown[selected_rows(self.view)]].tolist()
        self._send_matching()

    def _send_matching(self) -> None:
        chosen = set(map(selection_key, self.selection))
        indices = [
            at
            for at, text in enumerate(self.table_model.texts)
            if chosen and selection_key(text) in chosen
        ]
        matching = None
        if indices and self.antecedents and self.data is not None:
            matching = self.data[self.antecedents.matching(self.data, indices)]
        self.Outputs.matching_data.send(matching)

    def _cells(self, rows: list[int] | range) -> list[list[str]]:
        return [
            HEADINGS,
            *([self.table_model.cell_text(row, name) for name in HEADINGS] for row in rows),
        ]

    def copy_to_clipboard(self) -> None:
        rows = selected_rows(self.view) or range(self.table_model.rowCount())
        QApplication.clipboard().setText(spreadsheet_text(self._cells(rows)))

    def send_report(self) -> None:
        items = [
            ("Target value", self.target or None),
            (LABELS["min_support"], f"{self.support_percent:g}%"),
            (LABELS["max_length"], self.max_length),
            ("Numeric columns", f"{NUMERIC[self.numeric]}, at most {self.cuts} cut points"),
            ("Allow ≠", "yes" if self.negations else "no"),
            ("Cut where the class changes", "yes" if self.class_cuts else None),
            (LABELS["value_groups"], "yes" if self.value_groups else None),
            ("Filter", self.filter_edit.text() or None),
            ("Antecedents", None if self.antecedents is None else len(self.antecedents)),
        ]
        self.report_items(escaped_items(items))
        if self.antecedents:
            rows = range(min(self.table_model.rowCount(), REPORTED_ROWS))
            cells = [
                [escape(row[0]).replace(" AND ", " <br>AND "), *map(escape, row[1:3] + row[-1:])]
                for row in self._cells(rows)
            ]
            shown = f"The first {len(rows)} of {self.table_model.rowCount():,} in the table"
            self.report_table(shown, cells, header_rows=1)

    def onDeleteWidget(self) -> None:
        self.shutdown()
        super().onDeleteWidget()
