"""The buttons that take a list away, and the forms in which they copy and save it."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from AnyQt.QtCore import pyqtSignal
from AnyQt.QtWidgets import QApplication, QHBoxLayout, QMenu, QPushButton, QSizePolicy, QWidget
from Orange.data import Table, Value

from ... import FRLClassifier
from ..._classifier import list_of
from ..._exports.files import save_text
from ..._exports.row_files import spreadsheet_text
from ..._exports.text import in_full, markdown_page, plain_table, sign_lines
from ..._lists.applying import export_notices
from ..._lists.conditions import number_text
from .._controls.form import button, plain_label
from .._controls.saving import Saver, waiting
from .._tables.rule_columns import cells_of
from .handout import FILE_KINDS, Handout
from .printing import PagePrinter
from .sql_dialog import Query, SqlDialog
from .viewed import Viewed

UNCHECKED_CARD = (
    "The card has no figures for new rows. For those, take the list from Validate List."
)

TRAINING_ROWS = "The saved rows are those that it learned from. To act on others, connect them."


class Shown(NamedTuple):
    """What the viewer has on screen."""

    model: FRLClassifier
    data: Table | None
    heading: str
    cells: list[list[str]]
    remarks: list[str]
    query: Query


class Export(NamedTuple):
    extension: str
    write: Callable[[Shown], str]
    #: Whether it is for a program, which needs the columns as the list knows them.
    is_code: bool = False


def _text(shown: Shown) -> str:
    tables = [*sign_lines(list_of(shown.model)), plain_table(shown.cells)]
    return "\n".join([shown.heading, *tables, *shown.remarks, *in_full(shown.model.signs), ""])


def _markdown(shown: Shown) -> str:
    return markdown_page(shown.heading, shown.cells, 4, shown.remarks, list_of(shown.model).form)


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


CARD, SQL = "Card, as a web page", "SQL…"
EXPORTS = {
    CARD: Export("html", lambda shown: shown.model.to_html()),
    "Text": Export("txt", _text),
    "Markdown": Export("md", _markdown),
    "Table for a spreadsheet": Export("tsv", _table_text),
    "Python": Export("py", lambda shown: shown.model.to_python(), True),
    "JSON": Export("json", lambda shown: shown.model.to_json(), True),
    SQL: Export("sql", _sql, True),
}


class ExportBar(QWidget):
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
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.rows_button)
        layout.addWidget(self.outcome, 1)
        for one in (self.card_button, self.copy_button, self.save_button):
            layout.addWidget(one)
        self.offer(None, None, [])

    def offer(self, viewed: Viewed | None, budget: int | None, rules: list[int]) -> None:
        self._viewed, self._budget, self._rules = viewed, budget, rules
        self.outcome.clear()
        self.setEnabled(viewed is not None)

    def _text(self, form: str) -> str | None:
        self.started.emit()
        viewed, export = self._viewed, EXPORTS[form]
        if viewed is None:
            return None
        query = self.sql_dialog.ask(self._budget) if form == SQL else Query()
        if query is None:
            return None
        cells, notes = cells_of(viewed.columns), viewed.notes(self._budget)
        shown = Shown(viewed.model, viewed.other_data, viewed.heading, cells, notes, query)
        try:
            text = export.write(shown)
        except ValueError as error:
            self.failed.emit(str(error))
            return None
        if export.is_code:
            self.noticed.emit(list(export_notices(viewed.list, viewed.model.domain)))
        if form == CARD and viewed.list.performance is None:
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
        self._saver.save("Save the list", "rules", kinds, write)

    def print_card(self) -> None:
        if (page := self._text(CARD)) is not None:
            self.printer.print_page(page)

    def save_rows(self) -> None:
        self.started.emit()
        applied = self._viewed.applied if self._viewed else None
        if applied is None:
            self.failed.emit("There are no rows to save. Connect data that the list fits.")
            return
        handout = Handout(applied, self._budget, self._rules)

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
