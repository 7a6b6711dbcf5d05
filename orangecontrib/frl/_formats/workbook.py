"""Rows as an Excel workbook, in which each cell has its type."""

import io
from collections.abc import Callable
from datetime import date, datetime, time
from pathlib import Path
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from .files import replacing
from .sheet import Sheet, rows_of

#: Excel's limits. The header takes one of the rows.
SHEET_ROWS, SHEET_COLUMNS, CELL_LETTERS = 2**20 - 1, 2**14, 2**15 - 1
#: Spreadsheets disagree on the days before it.
FIRST_DAY = date(1900, 3, 1)
DATE_STYLES = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss"}
#: In letters. A column fits its name and its first rows.
WIDEST, MEASURED_ROWS = 70, 500


def save_workbook(path: Path, sheet: Sheet, progress: Callable[[float], object]) -> None:
    for count, most, what in (
        (len(sheet[0].cells), SHEET_ROWS, "rows"),
        (len(sheet), SHEET_COLUMNS, "columns"),
    ):
        if count > most:
            raise ValueError(
                f"a sheet holds {most:,} {what}, and these are {count:,}. Save fewer, or as CSV."
            )
    packed = io.BytesIO()
    with replacing(path) as file, TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            with Workbook(
                packed, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
            ) as book:
                _fill(book, sheet, progress)
        except FileCreateError as error:
            raise error.args[0] from None
        file.write(packed.getbuffer())


def _fill(book: Workbook, sheet: Sheet, progress: Callable[[float], object]) -> None:
    page, bold = book.add_worksheet("Rows"), book.add_format({"bold": True})
    styles = {kind: book.add_format({"num_format": code}) for kind, code in DATE_STYLES.items()}
    share = book.add_format({"num_format": "0.0%"})
    for at, column in enumerate(sheet):
        _write_text(page, 0, at, column.variable.name, bold)
    widths = [len(column.variable.name) + 3 for column in sheet]  # with the filter's button
    for line, row in enumerate(rows_of(sheet, progress), 1):
        for at, cell in enumerate(row):
            if isinstance(cell, float):
                page.write_number(line, at, cell, share if sheet[at].is_share else None)
            elif isinstance(cell, str) or (isinstance(cell, date) and _is_too_early(cell)):
                _write_text(page, line, at, str(cell))
            elif cell is not None:
                page.write_datetime(line, at, cell, styles[type(cell)])
        if line <= MEASURED_ROWS:
            widths = list(map(max, widths, (len(str(cell)) for cell in row)))
    for at, width in enumerate(widths):
        page.set_column(at, at, min(width + 1, WIDEST))
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet[0].cells), len(sheet) - 1)


def _is_too_early(day: date) -> bool:
    return day.toordinal() < FIRST_DAY.toordinal()


def _write_text(page: Worksheet, line: int, at: int, text: str, *style: object) -> None:
    if len(text) > CELL_LETTERS:
        raise ValueError(
            f"a cell holds {CELL_LETTERS:,} letters, and column {at + 1} has a text of "
            f"{len(text):,}. Leave it out with Select Columns, or save as CSV."
        )
    if text.startswith("<r>"):  # whole, XlsxWriter would take it for its own markup
        page.write_rich_string(line, at, text[0], text[1], text[2:], *style)
    else:
        page.write_string(line, at, text, *style)
