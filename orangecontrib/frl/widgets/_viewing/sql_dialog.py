"""Ask which database the SQL is for, as SQL for another can be wrong without an error."""

from typing import NamedTuple

from AnyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from ..._exports.sql_dialects import DialectName
from .._controls.form import plain_label

DATABASES: dict[DialectName, str] = {
    "duckdb": "DuckDB",
    "mysql": "MySQL or MariaDB",
    "postgresql": "PostgreSQL",
    "spark": "Spark or Databricks",
    "sqlserver": "SQL Server",
    "sqlite": "SQLite",
    "standard": "Another, with standard SQL",
}
EXPRESSION = "You get one expression, for a row's probability. For a whole query, name a table."
QUERY = "You get a whole query: the rows with rule, reason and probability, riskiest first."
QUOTES_CAUTION = (
    "Standard SQL was never run on Oracle, Snowflake or BigQuery. There, leave the table empty and "
    "check the expression: names must match in upper and lower case, Snowflake misreads a "
    "backslash in a value, and BigQuery takes a quoted name for a text without any error."
)


class Query(NamedTuple):
    dialect: DialectName = "standard"
    #: Without one, the SQL is only an expression.
    table: str | None = None
    limit: int | None = None


class SqlDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, windowTitle="SQL")
        self.database = QComboBox(placeholderText="Choose one")
        self.database.addItems(list(DATABASES.values()))
        self.table = QLineEdit(placeholderText="such as crm.customers; may stay empty")
        self.is_limited = QCheckBox("Only the riskiest:")
        self.limit = QSpinBox(minimum=1, maximum=10**9, value=100, suffix=" rows")
        self.note = plain_label()
        self.note.setMinimumSize(self.fontMetrics().averageCharWidth() * 65, 0)
        self.note.setMinimumHeight(7 * self.fontMetrics().lineSpacing())
        self.buttons = QDialogButtonBox(QDialogButtonBox.Ok | QDialogButtonBox.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QFormLayout(self)
        layout.addRow("&Database:", self.database)
        layout.addRow("&Table:", self.table)
        layout.addRow(self.is_limited, self.limit)
        layout.addRow(self.note)
        layout.addRow(self.buttons)
        edits = self.database.currentIndexChanged, self.table.textChanged, self.is_limited.toggled
        for signal in edits:
            signal.connect(self._follow)
        self._follow()

    @property
    def query(self) -> Query | None:
        if self.database.currentIndex() < 0:
            return None
        table = self.table.text().strip() or None
        limit = self.limit.value() if table and self.is_limited.isChecked() else None
        return Query(list(DATABASES)[self.database.currentIndex()], table, limit)

    def _follow(self) -> None:
        query, has_table = self.query, bool(self.table.text().strip())
        self.is_limited.setEnabled(has_table)
        self.limit.setEnabled(has_table and self.is_limited.isChecked())
        self.buttons.button(QDialogButtonBox.Ok).setEnabled(query is not None)
        caution = QUOTES_CAUTION if query and query.dialect == "standard" else ""
        self.note.setText(f"{QUERY if has_table else EXPRESSION} {caution}")

    def ask(self, budget: int | None) -> Query | None:
        if budget is not None:
            self.is_limited.setChecked(True)
            self.limit.setValue(budget)
        return self.query if self.exec() == QDialog.Accepted else None
