"""The forms in which the viewer copies and saves a list."""

import contextlib
import math
import os
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from Orange.data import Table, Value

from ... import FRLClassifier
from ..._formats.spreadsheet import spreadsheet_text
from ..._lists.conditions import number_text


class Export(NamedTuple):
    extension: str
    write: Callable[[FRLClassifier, Table | None], str]


def _table_text(model: FRLClassifier, data: Table | None) -> str:
    table = model.to_table(data)
    variables = table.domain.metas + table.domain.attributes

    def text(value: Value) -> str:
        if value.variable.is_continuous:
            return "" if math.isnan(value) else number_text(value)
        return str(value)

    rows = [[text(row[var]) for var in variables] for row in table]
    return spreadsheet_text([[var.name for var in variables], *rows])


EXPORTS = {
    "Text": Export("txt", lambda model, _: f"{model}\n"),
    "Markdown": Export("md", lambda model, _: model.to_markdown()),
    "Table for a spreadsheet": Export("tsv", _table_text),
    "SQL": Export("sql", lambda model, _: f"{model.to_sql()}\n"),
    "Python": Export("py", lambda model, _: model.to_python()),
    "JSON": Export("json", lambda model, _: model.to_json()),
}


def save_text(path: str, text: str) -> None:
    """Write beside the file and then swap, so that a failure leaves the old file whole."""
    target = Path(path).resolve()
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
