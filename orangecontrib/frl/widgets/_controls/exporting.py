"""The forms in which the viewer copies and saves a list."""

import contextlib
import math
import os
import secrets
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from AnyQt.QtWidgets import QFileDialog, QMenu, QMessageBox, QPushButton, QWidget
from Orange.data import Table, Value

from ... import FRLClassifier
from ..._formats.markdown import markdown_page
from ..._formats.plain import plain_table
from ..._formats.spreadsheet import spreadsheet_text
from ..._formats.sql_dialects import DialectName
from ..._lists.conditions import number_text
from .form import button
from .labels import tooltip


class Shown(NamedTuple):
    """What the viewer has on screen."""

    model: FRLClassifier
    data: Table | None
    heading: str
    cells: list[list[str]]
    remarks: list[str]


class Export(NamedTuple):
    extension: str
    write: Callable[[Shown], str]
    #: Whether it is for a program, which needs the columns as the list knows them.
    is_code: bool = False


def _text(shown: Shown) -> str:
    return "\n".join([shown.heading, plain_table(shown.cells), *shown.remarks, ""])


def _markdown(shown: Shown) -> str:
    return markdown_page(shown.heading, shown.cells, 4, shown.remarks)


def _table_text(shown: Shown) -> str:
    table = shown.model.to_table(shown.data)
    variables = table.domain.metas + table.domain.attributes

    def text(value: Value) -> str:
        if value.variable.is_continuous:
            return "" if math.isnan(value) else number_text(value)
        return str(value)

    rows = [[text(row[var]) for var in variables] for row in table]
    return spreadsheet_text([[var.name for var in variables], *rows])


def _sql(dialect: DialectName) -> Export:
    return Export("sql", lambda shown: f"{shown.model.to_sql(dialect=dialect)}\n", True)


EXPORTS = {
    "Text": Export("txt", _text),
    "Markdown": Export("md", _markdown),
    "Table for a spreadsheet": Export("tsv", _table_text),
    "Python": Export("py", lambda shown: shown.model.to_python(), True),
    "JSON": Export("json", lambda shown: shown.model.to_json(), True),
    "SQL": _sql("standard"),
    "SQL for SQLite": _sql("sqlite"),
    "SQL for PostgreSQL": _sql("postgresql"),
    "SQL for DuckDB": _sql("duckdb"),
    "SQL for MySQL or MariaDB": _sql("mysql"),
    "SQL for SQL Server": _sql("sqlserver"),
}


def export_button(label: str, tip: str, action: Callable[[str], None]) -> QPushButton:
    made = button(label, tip)
    menu = QMenu(made)
    for form in EXPORTS:
        menu.addAction(form, partial(action, form))
    made.setMenu(menu)
    return made


def ask_for_path(parent: QWidget, form: str, folder: Path) -> Path | None:
    """Not every file dialog adds the extension, or then warns of a file that has it."""
    extension = EXPORTS[form].extension
    suggestion = str(folder / f"rules.{extension}")
    name, _ = QFileDialog.getSaveFileName(parent, f"Save as {form}", suggestion, f"*.{extension}")
    if not name or Path(name).suffix[1:].isalpha():
        return Path(name) if name else None
    path = Path(f"{name.rstrip('.')}.{extension}")
    question = tooltip(f"{path.name} already exists. Replace it?")
    if path.exists() and QMessageBox.question(parent, "Save As", question) != QMessageBox.Yes:
        return None
    return path


def save_text(path: Path, text: str) -> None:
    """Write beside the file and then swap, so that a failure leaves the old file whole."""
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    # Without a byte-order mark, Excel takes a table for the local code page.
    encoding = "utf-8-sig" if target.suffix == ".tsv" else "utf-8"
    try:
        with draft.open("x", encoding=encoding, newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
