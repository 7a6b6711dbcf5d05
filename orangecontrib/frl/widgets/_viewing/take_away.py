"""The page that takes a list away, and the forms in which they copy and save it."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from AnyQt.QtCore import pyqtSignal
from AnyQt.QtWidgets import (
    QApplication,
    QFormLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QWidget,
)
from Orange.data import Table, Value

from ... import FRLClassifier
from ..._classifier import list_of
from ..._exports.files import save_text
from ..._exports.row_files import spreadsheet_text
from ..._exports.sentences import titles
from ..._exports.text import in_full, label_lines, markdown_page, plain_table, sign_lines
from ..._lists.applying import export_notices
from ..._lists.call_list import CallList
from ..._lists.conditions import number_text
from ..._lists.wording import labelled
from .._controls.form import button, plain_label
from .._controls.saving import Saver, waiting
from .._tables.rule_columns import cells_of
from .handout import FILE_KINDS, Handout
from .printing import PagePrinter
from .sql_dialog import Query, SqlDialog
from .viewed import Viewed

UNCHECKED_CARD = "It has no figures for new rows. For those, take the list from Validate List."

TRAINING_ROWS = "The saved rows are those that it learned from. To act on others, connect them."


class Shown(NamedTuple):
    """What the viewer has on screen."""

    model: FRLClassifier
    data: Table | None
    headings: list[str]
    cells: list[list[str]]
    remarks: list[str]
    query: Query


class Export(NamedTuple):
    extension: str
    write: Callable[[Shown], str]
    #: Whether it is for a program, which needs the columns as the list knows them.
    is_code: bool = False


def _text(shown: Shown) -> str:
    found = labelled(list_of(shown.model))
    tables = [*sign_lines(found), plain_table(shown.cells)]
    return "\n".join([*shown.headings, *tables, *shown.remarks, *in_full(found.form.signs), ""])


def _markdown(shown: Shown) -> str:
    return markdown_page(
        shown.headings, shown.cells, 4, shown.remarks, labelled(list_of(shown.model)).form
    )


def _table_text(shown: Shown) -> str:
    table = shown.model.to_table(shown.data)
    variables = table.domain.metas + table.domain.attributes

    def text(value: Value) -> str:
        if value.variable.is_continuous:
            return "" if math.isnan(value) else number_text(value)
        return str(value)

    rows = [[text(row[var]) for var in variables] for row in table]
    signs = [[f"ADD {sign}"] + [""] * (len(variables) - 1) for sign in shown.model.signs]
    return spreadsheet_text([[var.name for var in variables], *signs, *rows])


def _sql(shown: Shown) -> str:
    dialect, table, limit = shown.query
    return f"{shown.model.to_sql(dialect=dialect, table=table, limit=limit)}\n"


CARD, CALCULATOR, SQL = "Card, as a web page", "Calculator, as a web page", "SQL…"
EXPORTS = {
    CARD: Export("html", lambda shown: shown.model.to_html()),
    CALCULATOR: Export("html", lambda shown: shown.model.to_calculator()),
    "Text": Export("txt", _text),
    "Markdown": Export("md", _markdown),
    "Table for a spreadsheet": Export("tsv", _table_text),
    "Python": Export("py", lambda shown: shown.model.to_python(), True),
    "JSON": Export("json", lambda shown: shown.model.to_json(), True),
    SQL: Export("sql", _sql, True),
}


class TakeAway(QWidget):
    #: Before each export, so that the messages of the last one can go.
    started = pyqtSignal()
    failed = pyqtSignal(str)
    noticed = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__()
        self._saver = Saver(self, self.failed.emit)
        #: Not in the status bar, where any warning would hide it.
        self.outcome = plain_label()
        self.outcome.setSizePolicy(QSizePolicy.Ignored, QSizePolicy.Ignored)
        self.started.connect(self.outcome.clear)
        self.sql_dialog = SqlDialog(self)
        self.copy_button = _menu_button("Copy As", "Copy the list to the clipboard.", self.copy_as)
        self.save_button = _menu_button("Save As", "Save the list in a file.", self.save_as)
        tip = (
            "Save the rows to act on for Excel or as CSV, riskiest first, each with its reason: "
            "as many as you can act on, or else those of the selected rules, or else all."
        )
        self.rows_button = button("Save Rows…", tip, self.save_rows)
        self.printer = PagePrinter(self)
        self.printer.failed.connect(self.failed)
        self.printer.done.connect(self.outcome.setText)
        tip = "Print the list on one page, or into a PDF file, for use without Orange."
        self.card_button = button("Print Card…", tip, self.print_card)
        tip = "Save one web page that works offline."
        self.calculator_button = button("Save Calculator…", tip, partial(self.save_as, CALCULATOR))
        self.workbook_button = button(
            "Save Workbook…", "Save an Excel workbook without macros.", self.save_workbook
        )
        layout = QFormLayout(self, verticalSpacing=18, horizontalSpacing=18)
        for one, purpose in (
            (
                self.card_button,
                "For the wall or a pocket: the list on one page, with its evidence.",
            ),
            (
                self.calculator_button,
                "For a phone or any browser: fill in a case, and see its risk and what to do.",
            ),
            (self.workbook_button, "For Excel: paste rows in, and its formulas score them."),
            (self.copy_button, "For a report or a program: as text, a table, SQL, Python or JSON."),
            (
                self.save_button,
                "The same forms as files. To load the list again on the canvas, use Orange's Save "
                "Model.",
            ),
        ):
            one.setMinimumSize(11 * self.fontMetrics().height(), 2 * self.fontMetrics().height())
            layout.addRow(one, label := plain_label())
            label.setText(purpose)
            label.setMinimumHeight(one.minimumHeight())
        self.offer(None, None, None, [])

    def offer(
        self, viewed: Viewed | None, calls: CallList | None, budget: int | None, rules: list[int]
    ) -> None:
        self._viewed, self._calls, self._budget, self._rules = viewed, calls, budget, rules
        self.outcome.clear()
        for part in (self, self.rows_button):
            part.setEnabled(viewed is not None)

    def _text(self, form: str) -> str | None:
        self.started.emit()
        viewed, export = self._viewed, EXPORTS[form]
        if viewed is None:
            return None
        query = self.sql_dialog.ask(self._budget) if form == SQL else Query()
        if query is None:
            return None
        cells, notes = (
            cells_of(viewed.columns),
            viewed.notes(self._budget) + label_lines(viewed.list),
        )
        shown = Shown(viewed.model, viewed.other_data, titles(viewed.list), cells, notes, query)
        try:
            text = export.write(shown)
        except ValueError as error:
            self.failed.emit(str(error))
            return None
        if export.is_code:
            self.noticed.emit(list(export_notices(viewed.list, viewed.model.domain)))
        if form in (CARD, CALCULATOR) and viewed.list.performance is None:
            self.noticed.emit([UNCHECKED_CARD])
        return text

    def copy_as(self, form: str) -> None:
        if (text := self._text(form)) is not None:
            QApplication.clipboard().setText(text)
            self.outcome.setText("Copied to the clipboard.")

    def save_as(self, form: str) -> None:
        if (text := self._text(form)) is None:
            return

        def write(path: Path) -> None:
            save_text(path, text)
            self.outcome.setText(f"Saved the list in {path.name}.")

        kinds = {EXPORTS[form].extension: form.rstrip("…")}
        self._saver.save(
            "Save the list", "calculator" if form == CALCULATOR else "rules", kinds, write
        )

    def save_workbook(self) -> None:
        def write(path: Path) -> None:
            if self._viewed is not None:
                self._viewed.model.to_workbook(path)
                self.outcome.setText(f"Saved the workbook in {path.name}.")

        self.started.emit()
        self._saver.save("Save the workbook", "score", {"xlsx": FILE_KINDS["xlsx"]}, write)

    def print_card(self) -> None:
        if (page := self._text(CARD)) is not None:
            self.printer.print_page(page)

    def save_rows(self) -> None:
        self.started.emit()
        applied = self._viewed.applied if self._viewed else None
        if applied is None or self._calls is None:
            self.failed.emit("There are no rows to save. Connect data that the list fits.")
            return
        handout = Handout(applied, self._calls, self._rules)

        def write(path: Path) -> None:
            with waiting(self, f"Saving {handout.title}…") as progress:
                notices = handout.save(path, progress)
            self.noticed.emit(notices if applied.is_other_data else [*notices, TRAINING_ROWS])
            self.outcome.setText(f"Saved {handout.title} in {path.name}.")

        self._saver.save(f"Save {handout.title}", "rows", FILE_KINDS, write)


def _menu_button(label: str, tip: str, action: Callable[[str], None]) -> QPushButton:
    made = button(label, tip)
    menu = QMenu(made)
    for form in EXPORTS:
        menu.addAction(form, partial(action, form))
    made.setMenu(menu)
    return made
