"""A column's cells as the texts that the file held."""

import re
from collections import Counter

import numpy as np
from Orange.data import Table, Variable

#: A column is "nearly all" of a kind from this share of its filled cells.
NEARLY_ALL = 0.8

MONTH = r"(jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
DATE = re.compile(
    rf"(\d{{1,2}}[-/.] ?\d{{1,2}}[-/.] ?(\d\d){{1,2}}|\d{{4}}[-/.]\d{{1,2}}[-/.]\d{{1,2}}"
    rf"|\d{{1,2}}\.?[- ]{MONTH}[- ]\d{{2,4}}|{MONTH} \d{{1,2}},? \d{{4}})([ T,]+\d{{1,2}}:\d\d.*)?",
    re.IGNORECASE,
)


def texts_in(variable: Variable, data: Table) -> list[str]:
    cells = data.get_column(variable)
    if variable.is_discrete:
        return ["" if np.isnan(code) else variable.values[int(code)] for code in cells]
    return [cell.strip() if isinstance(cell, str) else "" for cell in cells]


def nearly_all(pattern: re.Pattern, cells: Counter[str]) -> bool:
    misses_left = (1 - NEARLY_ALL) * cells.total()
    for text, count in cells.items():
        misses_left -= count * (pattern.fullmatch(text) is None)
        if misses_left < -1e-9:
            return False
    return bool(cells)
