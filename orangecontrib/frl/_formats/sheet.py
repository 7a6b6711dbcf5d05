"""Orange's columns as the cells of a spreadsheet: text, numbers, dates and blanks."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np
from Orange.data import Variable

SheetCell = str | float | date | time | None
#: A spreadsheet reads such a text as a number, and shows that number as the same text.
PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,10}|-?(0|[1-9][0-9]{0,4})\.[0-9]{0,3}[1-9]")
ROWS_AT_ONCE = 2000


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
