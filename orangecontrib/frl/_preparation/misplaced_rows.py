"""Rows of a file that are no cases: a title above the header, or units and descriptions below."""

import re
from collections import Counter

import numpy as np
from Orange.data import ContinuousVariable, Table, Variable

from .._lists.rows import class_codes
from .._lists.spelling import NUMBER
from .._messages.phrases import quoted
from .cell_texts import DATE, NEARLY_ALL, nearly_all, texts_in
from .remedies import LOOSE_NUMBER

HEADER_ROWS, TOP_ROWS, COLUMNS_LOOKED_AT = 10, 200, 50
DEFAULT_NAME = re.compile(r"Feature \d+")
DELIMITED = re.compile(r".*[,;|\t].*", re.DOTALL)


def misplaced_rows(data: Table) -> str | None:
    return _title_notice(data) or _stray_notice(data)


def _title_notice(data: Table) -> str | None:
    columns = data.domain.variables + data.domain.metas
    unnamed = [  # isinstance, as is_continuous takes six times as long over a wide table
        var
        for var in columns
        if not isinstance(var, ContinuousVariable) and DEFAULT_NAME.fullmatch(var.name)
    ][:COLUMNS_LOOKED_AT]
    remedy = "Delete all above the header in the file, and reload it."
    if unnamed:
        found = [_header_cells(texts_in(var, data)) for var in unnamed]
        for row in range(HEADER_ROWS):
            names = [cells[row] for cells in found if row in cells]
            if len(names) >= max(min(2, len(unnamed)), len(unnamed) / 2):
                return (
                    f"Columns such as '{unnamed[0].name}' hold what looks like a header "
                    f"({quoted(names, 3)}): there is probably a title row above it. {remedy}"
                )
    if 0 < len(columns) <= 2 and all(_holds_lines(var) for var in columns):
        return (
            f"The whole file was read as text, under the name '{columns[0].name}': its separator "
            f"was not recognised, or there is a title row above the header. {remedy}"
        )
    return None


def _holds_lines(variable: Variable) -> bool:
    """Orange makes categories of a short file's lines."""
    is_lines = variable.is_discrete and nearly_all(DELIMITED, Counter(variable.values))
    return bool(variable.is_string or is_lines)


def _header_cells(cells: list[str]) -> dict[int, str]:
    """The top cells that stand out: one-off words above numbers, dates or repeated values."""
    counts = Counter(filter(None, cells))
    odd = {
        text
        for text, count in counts.items()
        if count == 1 and not (LOOSE_NUMBER.fullmatch(text) or DATE.fullmatch(text))
    }
    if len(odd) > (1 - NEARLY_ALL) * counts.total():
        return {}
    return {row: cell for row, cell in enumerate(cells[:HEADER_ROWS]) if cell in odd}


def _stray_notice(data: Table) -> str | None:
    found = {row: words for row in _odd_rows(data) if (words := _stray_words(data, row))}
    if not found:
        return None
    numbers, words = " and ".join(f"{row + 1:,}" for row in found), next(iter(found.values()))
    rows, them = (f"Rows {numbers}", "them") if len(found) > 1 else (f"Row {numbers}", "it")
    return (
        f"{rows} under the header can hardly be data, with words such as {quoted(words[:3])}: "
        f"units, descriptions or a second header? They turn columns of numbers into text. Delete "
        f"{them} in the file, and reload it."
    )


def _odd_rows(data: Table) -> list[int]:
    """The first few rows whose class is missing, or hardly ever seen."""
    class_var = data.domain.class_var
    if class_var is None or not class_var.is_discrete:
        return list(range(min(3, len(data))))
    classes = np.nan_to_num(class_codes(data), nan=len(class_var.values)).astype(int)
    is_odd = np.bincount(classes, minlength=len(class_var.values) + 1) <= 2
    is_odd |= [*(value == class_var.name for value in class_var.values), True]
    return list(map(int, np.flatnonzero(is_odd[classes])[:3]))


def _stray_words(data: Table, row: int) -> list[str]:
    """Of a row without a number: its words above numbers, or else above values that repeat."""
    columns = (*data.domain.class_vars, *data.domain.metas, *data.domain.attributes)[
        :COLUMNS_LOOKED_AT
    ]
    if len(data) < HEADER_ROWS or any(
        var.is_continuous and not np.isnan(data[row, var]) for var in columns
    ):
        return []
    top = data[[row, *(at for at in range(min(TOP_ROWS, len(data))) if at != row)]]
    texts = [texts_in(var, top) for var in columns if not var.is_continuous]
    if any(NUMBER.fullmatch(cells[0]) for cells in texts):
        return []
    odd = [(cells[0], Counter(filter(None, cells))) for cells in texts if 0 in _header_cells(cells)]
    above_numbers = any(nearly_all(LOOSE_NUMBER, cells) for _, cells in odd)
    is_stray = above_numbers or len(odd) >= max(2, len(texts) / 2)
    return sorted(dict(odd), key=lambda word: len(word) < 2) * is_stray
