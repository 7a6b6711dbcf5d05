"""The forms in which the viewer copies and saves a list."""

import math
from collections.abc import Callable
from typing import NamedTuple

from Orange.data import Table, Value

from ... import FRLClassifier
from ..._classifier import list_of
from ..._formats.markdown import markdown_page
from ..._formats.plain import in_full, plain_table, sign_lines
from ..._formats.spreadsheet import spreadsheet_text
from ..._formats.sql_dialects import DialectName
from ..._lists.conditions import number_text


class Query(NamedTuple):
    dialect: DialectName = "standard"
    #: Without one, the SQL is only an expression.
    table: str | None = None
    limit: int | None = None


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
    return markdown_page(shown.heading, shown.cells, 4, shown.remarks, shown.model.signs)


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
