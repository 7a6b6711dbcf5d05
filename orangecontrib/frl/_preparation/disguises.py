"""Columns whose cuts do not last: row numbers, codes, and dates, also those typed as digits."""

import re
from typing import Literal

import numpy as np
from Orange.data import Variable

from .._lists.conditions import kind_of
from .row_numbers import FEWEST_CELLS, number_rows
from .training import TrainingSet

Disguise = Literal["row number", "code", "date", "typed date"]

TOP_CELLS = 1000
#: A word in the name of a date, such as "opened".
DATED = re.compile(r"date|day|datum|time(stamp)?|visit|start|end|due|admission|discharge|\w{3,}ed")
YEAR = re.compile(r"year|yr|jahr")
#: A spreadsheet's days and Unix's seconds, from 1995 to 2037.
SERIAL_DATES = ((35_000, 50_000), (8e8, 2.1e9))
#: Whose code a column may be.
OWNER = (
    r"branch|staff|store|shop|office|agent|clerk|employee|operator|doctor|clinic|hospital|site|ward"
    r"|department|dept|region|district|county|school|team|product|supplier|customer|user"
)
#: These match a name's words, with spaces between. The second kind may also name a count.
CODE_NAME = re.compile(
    rf"(.* )?(({OWNER})?(id|code)|(zip|post|bar)code|zip|plz|sku|icd)|(id|code) (?!.*count).*"
)
CODE_OR_COUNT = re.compile(rf"(.* )?(no|nr|number|key|{OWNER})")
COUNT = re.compile(r"(.* )?(n|num|count|total|of|in|at|to|from|per) .*")


def disguise_of(variable: Variable, training: TrainingSet) -> Disguise | None:
    if kind_of(variable) != "number":
        return "date" if kind_of(variable) in ("date", "utc") else None
    column = training.data.get_column(variable)
    top = column[training.rows[:TOP_CELLS]]
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", variable.name)]
    name = " ".join(words)
    is_dated, is_year = (any(map(kind.fullmatch, words)) for kind in (DATED, YEAR))
    is_code = CODE_NAME.fullmatch(name)
    may_be_code = CODE_OR_COUNT.fullmatch(name) and not COUNT.fullmatch(name)
    is_named = is_dated or is_year or is_code or may_be_code
    top = top[np.isfinite(top)]
    # The top rows clear most columns, which spares a large table the sorting.
    if (top % 1).any() or not (is_named or _are_dates(top) or len(np.unique(top)) == len(top)):
        return None
    cells = column[training.rows]
    values, sizes = np.unique(cells[np.isfinite(cells)], return_counts=True)
    if sizes.sum() < FEWEST_CELLS or (values % 1).any() or len(values) < 3:
        return None
    is_serial = any(low < values[0] and values[-1] < high for low, high in SERIAL_DATES)
    if _are_dates(values) or (is_dated and is_serial):
        return "typed date"
    if is_year and values[0] >= 1900 and values[-1] <= 2100:
        return "date"
    if sizes.max() == 1 and number_rows(variable.name, values):
        return "row number"
    return "code" if is_code or (may_be_code and _are_labels(values, sizes)) else None


def _are_dates(cells: np.ndarray) -> bool:
    """As 20230115, or as 202301."""
    for months, days in (np.divmod(cells, 100), (cells, np.ones(len(cells)))):
        years, month = np.divmod(months, 100)
        parts = ((years, 1900, 2100), (month, 1, 12), (days, 1, 31))
        if all(((low <= part) & (part <= high)).all() for part, low, high in parts):
            return True
    return False


def _are_labels(values: np.ndarray, sizes: np.ndarray) -> bool:
    """All as long as each other, or about equally common. Counts thin out as they grow."""
    if values[0] >= 100 and len(f"{values[0]:.0f}") == len(f"{values[-1]:.0f}"):
        return True
    places = (values[-1] - values[0]) / np.diff(values).min()
    is_numbered = values[0] >= 1 and len(values) >= max(5, 0.8 * places)
    return bool(is_numbered and sizes[-len(sizes) // 4 :].mean() > sizes.mean() / 2)
