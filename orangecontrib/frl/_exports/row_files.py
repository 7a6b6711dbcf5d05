"""Rows of data for a spreadsheet: as tab-separated text, as CSV, or as an Excel workbook."""

import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from Orange.data import Variable
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from .._lists.conditions import number_text
from .._messages.phrases import quoted
from .files import replacing

SheetCell = str | float | date | time | None
#: A spreadsheet reads such a text as a number, and shows that number as the same text.
PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,10}|-?(0|[1-9][0-9]{0,4})\.[0-9]{0,3}[1-9]")
ROWS_AT_ONCE = 2000
FORMULA_STARTS = ("=", "+", "-", "@")
#: Digits that a spreadsheet cuts when it takes them for a number.
FRAGILE_DIGITS = re.compile(r"0[0-9]+|[0-9]{12,}")
#: Texts such as 1-5 or 3/4, which it turns into dates.
LIKE_A_DATE = re.compile(r"[0-9]{1,2}[-/][0-9]{1,4}")
#: From here on, it would show 1.2E+11.
LONG_NUMBER = 1e11
#: Excel's limits. The header takes one of the rows.
SHEET_ROWS, SHEET_COLUMNS, CELL_LETTERS = 2**20 - 1, 2**14, 2**15 - 1
#: Spreadsheets disagree on the days before it.
FIRST_DAY = date(1900, 3, 1)
DATE_STYLES = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss"}
#: In letters. A column fits its name and its first filled cells.
WIDEST, MEASURED_ROWS = 70, 500


class SheetColumn(NamedTuple):
    variable: Variable
    #: As Orange holds them.
    cells: np.ndarray
    is_share: bool = False


Sheet = Sequence[SheetColumn]


def rows_of(sheet: Sheet, progress: Callable[[float], object]) -> Iterator[tuple[SheetCell, ...]]:
    count, readers = len(sheet[0].cells), [_reader(column.variable) for column in sheet]
    for start in range(0, count, ROWS_AT_ONCE):
        progress(start / count)
        parts = (column.cells[start : start + ROWS_AT_ONCE].tolist() for column in sheet)
        cells = [
            [None if one is None or one != one or one == "" else read(one) for one in part]
            for read, part in zip(readers, parts, strict=True)
        ]
        yield from zip(*cells, strict=True)


def _reader(variable: Variable) -> Callable[..., SheetCell]:
    if variable.is_discrete:
        are_numbers = all(map(PLAIN_NUMBER.fullmatch, variable.values))
        values: list[SheetCell] = [float(one) if are_numbers else one for one in variable.values]
        return lambda code: values[int(code)]
    if variable.is_time and (variable.have_date or variable.have_time):
        return lambda seconds: _moment(variable, seconds)
    return _number if variable.is_continuous else str


def _number(value: float) -> SheetCell:
    return float(value) if math.isfinite(value) else str(value)


def _moment(variable: Variable, seconds: float) -> SheetCell:
    """By the clock of the column's own zone, as Orange shows it. A spreadsheet knows no zones."""
    try:
        when = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)
        when = when.astimezone(variable.timezone).replace(tzinfo=None)
    except OverflowError:
        return _number(seconds)
    if variable.have_date and variable.have_time:
        return when
    return when.date() if variable.have_date else when.time()


def spreadsheet_text(rows: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(map(spreadsheet_cell, row)) + "\n" for row in rows)


def spreadsheet_cell(text: str) -> str:
    """One cell of tab-separated text, which never starts a formula or spills into another cell."""
    if text.lstrip().startswith((*FORMULA_STARTS, '"')):
        text = f"'{text}"
    return _in_quotes(text) if re.search(r"[\t\r\n]", text) else text


def _in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def save_csv(path: Path, sheet: Sheet, progress: Callable[[float], object]) -> list[str]:
    """Return notices of what a spreadsheet will show wrongly, as CSV has no types."""
    names = [column.variable.name for column in sheet]
    fragile: set[str] = set()
    with replacing(path) as file:
        file.write(_csv_line(names).encode("utf-8-sig"))
        for row in rows_of(sheet, progress):
            file.write(_csv_line(row).encode())
            fragile.update(name for name, cell in zip(names, row, strict=True) if _is_fragile(cell))
    if not fragile:
        return []
    return [
        f"The file holds {quoted(sorted(fragile))} in full, but Excel drops leading zeros, "
        "shortens long numbers and takes texts such as 1-5 for dates when it opens a CSV file. For "
        "Excel, save a workbook."
    ]


def _is_fragile(cell: SheetCell) -> bool:
    if isinstance(cell, float):
        return abs(cell) >= LONG_NUMBER and cell.is_integer()
    return isinstance(cell, str) and bool(
        FRAGILE_DIGITS.fullmatch(cell) or LIKE_A_DATE.fullmatch(cell)
    )


def _csv_line(cells: Iterable[SheetCell]) -> str:
    return ",".join(map(_csv_cell, cells)) + "\r\n"


def _csv_cell(cell: SheetCell) -> str:
    if isinstance(cell, str):
        return _in_quotes(f"'{cell}" if cell.lstrip().startswith(FORMULA_STARTS) else cell)
    return "" if cell is None else number_text(cell) if isinstance(cell, float) else str(cell)


def save_workbook(path: Path, sheet: Sheet, progress: Callable[[float], object]) -> None:
    for count, most, what in (
        (len(sheet[0].cells), SHEET_ROWS, "rows"),
        (len(sheet), SHEET_COLUMNS, "columns"),
    ):
        if count > most:
            raise ValueError(
                f"a sheet holds {most:,} {what}, and these are {count:,}. Save fewer, or as CSV."
            )
    with new_workbook(path, in_order=True) as book:
        _fill(book, sheet, progress)


@contextmanager
def new_workbook(path: Path, in_order: bool = False) -> Iterator[Workbook]:
    """Rows that are written `in_order` need not stay in memory."""
    packed = io.BytesIO()
    with replacing(path) as file, TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            with Workbook(
                packed, {"constant_memory": in_order, "tmpdir": scratch, "use_zip64": True}
            ) as book:
                yield book
        except FileCreateError as error:
            raise error.args[0] from None
        file.write(packed.getbuffer())


def _fill(book: Workbook, sheet: Sheet, progress: Callable[[float], object]) -> None:
    page, bold = book.add_worksheet("Rows"), book.add_format({"bold": True})
    styles = {kind: book.add_format({"num_format": code}) for kind, code in DATE_STYLES.items()}
    share, whole = (book.add_format({"num_format": code}) for code in ("0.0%", "0"))
    for at, column in enumerate(sheet):
        write_text(page, 0, at, column.variable.name, bold)
    widths = [len(column.variable.name) + 3 for column in sheet]  # with the filter's button
    measured = [0] * len(sheet)
    for line, row in enumerate(rows_of(sheet, progress), 1):
        for at, cell in enumerate(row):
            if isinstance(cell, float):
                is_long = abs(cell) >= LONG_NUMBER and cell.is_integer()
                page.write_number(
                    line, at, cell, share if sheet[at].is_share else whole if is_long else None
                )
            elif isinstance(cell, str) or (isinstance(cell, date) and _is_too_early(cell)):
                write_text(page, line, at, str(cell))
            elif cell is not None:
                page.write_datetime(line, at, cell, styles[type(cell)])
            if cell is not None and measured[at] < MEASURED_ROWS:
                widths[at], measured[at] = max(widths[at], len(str(cell))), measured[at] + 1
    for at, width in enumerate(widths):
        page.set_column(at, at, min(width + 1, WIDEST))
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet[0].cells), len(sheet) - 1)


def _is_too_early(day: date) -> bool:
    return day.toordinal() < FIRST_DAY.toordinal()


def write_text(page: Worksheet, line: int, at: int, text: str, *style: object) -> None:
    if len(text) > CELL_LETTERS:
        raise ValueError(
            f"a cell holds {CELL_LETTERS:,} letters, and column {at + 1} has a text of "
            f"{len(text):,}. Leave it out with Select Columns, or save as CSV."
        )
    if text.startswith("<r>"):  # whole, XlsxWriter would take it for its own markup
        page.write_rich_string(line, at, text[0], text[1], text[2:], *style)
    else:
        page.write_string(line, at, text, *style)
