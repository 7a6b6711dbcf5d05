"""Read a column as the type that a list was learned with. Orange guesses types file by file."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike
from Orange.data import Variable
from Orange.data.table import DomainTransformationError

from .conditions import Column, kind_of, number_text
from .spelling import DAY, number_in, quantity_in, respelled, seconds_in, time_in


class ColumnError(DomainTransformationError, ValueError):
    """A column that a rule needs is absent or of another type. Orange's widgets show this."""


def values_of(variable: Variable) -> tuple[str, ...]:
    return tuple(variable.values) if variable.is_discrete else ()


def converted(cells: np.ndarray, given: Variable, wanted: Variable) -> Column:
    are_numbers = given.is_continuous and wanted.is_continuous
    if kind_of(wanted) == "time" and kind_of(given) in ("date", "utc"):
        return Column(np.asarray(cells, float) % DAY)
    if are_numbers and (given.is_time == wanted.is_time or kind_of(given) == kind_of(wanted)):
        return Column(np.ascontiguousarray(cells, float))
    if wanted.is_discrete:
        codes, names = _as_categories(cells, given, wanted.values)
        known = set(wanted.values)
        has_codes = given.is_continuous and any(number_in(value) is not None for value in known)
        if given.is_discrete or has_codes or known.intersection(names):
            return Column(codes, names)
    elif not given.is_time:
        codes, names = _as_categories(cells, given)
        read = {"number": quantity_in, "time": time_in}.get(kind_of(wanted), seconds_in)
        # As a time of day, 1800 is no year.
        is_clear = kind_of(wanted) != "time" or all(number_in(name) is None for name in names)
        with suppress(ValueError):
            if is_clear and (names or given.is_discrete):
                return Column(looked_up(list(map(read, names)), codes))
    raise ColumnError(
        f"The rules need the column '{wanted.name}' to be {_type_name(wanted)}, "
        f"but it is {_type_name(given)}. Change its type with Edit Domain."
    )


def _as_categories(cells: np.ndarray, given: Variable, known: tuple[str, ...] = ()) -> Column:
    if given.is_discrete:
        codes, texts = np.ascontiguousarray(cells, float), values_of(given)
    else:
        cells = np.asarray(cells, float if given.is_continuous else object)
        filled = (cells != None) & (cells == cells)  # noqa: E711  (for each cell)
        codes = np.full(len(cells), np.nan)
        distinct, codes[filled] = np.unique(
            cells[filled] if given.is_continuous else np.frompyfunc(str, 1, 1)(cells[filled]),
            return_inverse=True,
        )
        write = number_text if given.is_continuous else str
        texts = tuple(map(given.str_val if given.is_time else write, distinct))
    values = respelled(texts, known)
    if None in values:
        is_value = np.array([value is not None for value in values])
        codes = looked_up(np.where(is_value, is_value.cumsum() - 1, np.nan), codes)
    return Column(codes, tuple(value for value in values if value is not None))


def looked_up(numbers: ArrayLike, codes: np.ndarray) -> np.ndarray:
    return np.append(numbers, np.nan)[np.nan_to_num(codes, nan=-1).astype(int)]


def _type_name(variable: Variable) -> str:
    if variable.is_discrete:
        return "categorical"
    if variable.is_time:
        return "a date or time"
    return "numeric" if variable.is_continuous else "text"
