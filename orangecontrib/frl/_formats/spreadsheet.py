"""Tab-separated text and CSV that are safe to open in a spreadsheet."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from .._lists.conditions import number_text
from .._messages.phrases import quoted
from .files import replacing
from .sheet import Sheet, SheetCell, rows_of

FORMULA_STARTS = ("=", "+", "-", "@")
#: Digits that a spreadsheet cuts when it takes them for a number.
FRAGILE_DIGITS = re.compile(r"0[0-9]+|[0-9]{16,}")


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
            fragile.update(
                name
                for name, cell in zip(names, row, strict=True)
                if isinstance(cell, str) and FRAGILE_DIGITS.fullmatch(cell)
            )
    return [
        f"The file holds {quoted(sorted(fragile))} in full, but Excel drops leading zeros and "
        "digits after the 15th when it opens a CSV file. For Excel, save a workbook."
    ] * bool(fragile)


def _csv_line(cells: Iterable[SheetCell]) -> str:
    return ",".join(map(_csv_cell, cells)) + "\r\n"


def _csv_cell(cell: SheetCell) -> str:
    if isinstance(cell, str):
        return _in_quotes("'" * cell.lstrip().startswith(FORMULA_STARTS) + cell)
    return "" if cell is None else number_text(cell) if isinstance(cell, float) else str(cell)
