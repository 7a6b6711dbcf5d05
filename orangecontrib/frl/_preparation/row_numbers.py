"""Columns that only number the rows."""

import re

import numpy as np
import scipy.sparse as sp
from Orange.data import Table

IDENTIFIER = re.compile(
    r"(^|[^a-zA-Z])(?i:id|no|nr|index|key|row|serial|unnamed)($|[^a-zA-Z])|[a-z]I[dD]$"
)
#: Among so many pairs of rows that would tie by chance, a measurement would have had a tie.
EXPECTED_TIES = 7
#: Fewer cells show too little, and more columns without a tie are measurements.
FEWEST_CELLS, MOST_ROW_NUMBERS = 20, 10
#: A look at so many rows clears most columns, which spares a large table the sorting.
GLANCES = (FEWEST_CELLS, 1000)


def row_numbers(data: Table, rows: np.ndarray) -> list[int]:
    """Their places among the features."""
    if len(rows) < FEWEST_CELLS:
        return []
    matrix = data.X.tocsr() if sp.issparse(data.X) else data.X

    def ordered(part: np.ndarray, columns: np.ndarray) -> np.ndarray:
        cells = matrix[np.ix_(part, columns)]
        return np.sort(cells.toarray() if sp.issparse(cells) else cells, axis=0)

    places = np.arange(matrix.shape[1])
    for count in GLANCES:
        places = places[_are_whole_and_distinct(ordered(rows[:count], places))]
    if len(places) > MOST_ROW_NUMBERS:
        return []
    columns = ordered(rows, places)
    return [
        int(at)
        for at, cells in zip(places, columns.T, strict=True)
        if _are_whole_and_distinct(cells) and number_rows(data.domain[int(at)].name, cells)
    ]


def _are_whole_and_distinct(ordered: np.ndarray) -> np.ndarray:
    is_whole = np.isfinite(ordered) & (ordered == np.rint(ordered))
    return is_whole.all(axis=0) & (ordered[1:] > ordered[:-1]).all(axis=0)


def number_rows(name: str, values: np.ndarray) -> bool:
    """Of whole numbers without a tie: named like an identifier, or too dense to be measured."""
    steps = np.diff(values)
    is_grid, usual = steps.min() == steps.max() > 1, float(np.median(steps))
    is_dense = len(values) / (3 * usual) >= EXPECTED_TIES or usual <= 2
    return bool(IDENTIFIER.search(name) or (is_dense and not is_grid))
