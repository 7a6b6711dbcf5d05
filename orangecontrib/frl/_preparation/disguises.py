"""Numeric columns that measure nothing: row numbers, codes, and dates typed as digits."""

import re
from typing import Literal

import numpy as np
from Orange.data import Variable

from .._lists.conditions import kind_of
from .row_numbers import FEWEST_CELLS, number_rows
from .training import TrainingSet

Disguise = Literal["row number", "code", "date", "year"]

TOP_CELLS = 1000
#: A word in the name of a date, such as "opened".
DATED = re.compile(r"date|day|datum|\w{3,}ed", re.IGNORECASE)
#: The last word of a code's name. Those of the second kind may also name a count.
CODE = re.compile(r"id|(zip|post|bar)?code|zip|plz|sku")
CODE_OR_COUNT = re.compile(
    r"no|nr|number|key|branch|staff|store|shop|office|agent|clerk|employee|operator|doctor|clinic"
    r"|hospital|site|ward|department|dept|region|district|county|school|team|product|supplier"
)


def disguise_of(variable: Variable, training: TrainingSet) -> Disguise | None:
    if kind_of(variable) != "number":
        return None
    column = training.data.get_column(variable)
    top = column[training.rows[:TOP_CELLS]]
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", variable.name)
    word = words[-1].lower() if words else ""
    is_dated = any(map(DATED.fullmatch, words))
    is_named = is_dated or word == "year" or CODE.fullmatch(word) or CODE_OR_COUNT.fullmatch(word)
    top = top[np.isfinite(top)]
    # The top rows clear most columns, which spares a large table the sorting.
    if (top % 1).any() or not (is_named or _are_dates(top) or len(np.unique(top)) == len(top)):
        return None
    cells = column[training.rows]
    values, sizes = np.unique(cells[np.isfinite(cells)], return_counts=True)
    if sizes.sum() < FEWEST_CELLS or (values % 1).any() or len(values) < 3:
        return None
    if _are_dates(values) or (is_dated and _are_serial_days(values)):
        return "date"
    if word == "year" and len(words) == 1 and values[0] >= 1900 and values[-1] <= 2100:
        return "year"
    if sizes.max() == 1 and number_rows(variable.name, values):
        return "row number"
    if CODE.fullmatch(word) or (CODE_OR_COUNT.fullmatch(word) and _are_labels(values, sizes)):
        return "code"
    return None


def _are_dates(cells: np.ndarray) -> bool:
    """As 20230115, or as 202301."""
    for months, days in (np.divmod(cells, 100), (cells, np.ones(len(cells)))):
        years, month = np.divmod(months, 100)
        parts = ((years, 1900, 2100), (month, 1, 12), (days, 1, 31))
        if all(((low <= part) & (part <= high)).all() for part, low, high in parts):
            return True
    return False


def _are_serial_days(values: np.ndarray) -> bool:
    """A spreadsheet counts days from 1900. These lie between 1995 and 2037."""
    return bool(values[0] > 35_000 and values[-1] < 50_000)


def _are_labels(values: np.ndarray, sizes: np.ndarray) -> bool:
    """All as long as each other, or about equally common. Counts thin out as they grow."""
    if values[0] >= 100 and len(f"{values[0]:.0f}") == len(f"{values[-1]:.0f}"):
        return True
    is_numbered = values[0] >= 1 and len(values) >= max(5, 0.8 * (values[-1] - values[0]))
    return bool(is_numbered and sizes[-len(sizes) // 4 :].mean() > sizes.mean() / 2)
