"""Read a column as the type that a list was learned with. Orange guesses types file by file."""

import numpy as np
from Orange.data import TimeVariable, Variable
from Orange.data.table import DomainTransformationError

from .conditions import Column, kind_of, number_text
from .spelling import MISSING_TEXTS, aligned, number_in


class ColumnError(DomainTransformationError, ValueError):
    """A column that a rule needs is absent or of another type. Orange's widgets show this."""


def values_of(variable: Variable) -> tuple[str, ...]:
    return tuple(variable.values) if variable.is_discrete else ()


def converted(cells: np.ndarray, given: Variable, wanted: Variable) -> Column:
    if given.is_continuous and wanted.is_continuous:
        if given.is_time == wanted.is_time or kind_of(given) == kind_of(wanted):
            return Column(np.ascontiguousarray(cells, float))
    elif wanted.is_discrete:
        codes, names = _as_categories(cells, given)
        names, known = aligned(names, wanted.values), set(wanted.values)
        has_codes = given.is_continuous and any(number_in(value) is not None for value in known)
        if given.is_discrete or has_codes or known.intersection(names):
            return Column(codes, names)
    else:
        codes, names = _as_categories(cells, given)
        numbers = [_number(name, wanted) for name in names]
        if None not in numbers and (names or given.is_discrete):
            return Column(np.array([*numbers, np.nan])[np.nan_to_num(codes, nan=-1).astype(int)])
    raise ColumnError(
        f"The rules need the column '{wanted.name}' to be {_type_name(wanted)}, "
        f"but it is {_type_name(given)}. Change its type with Edit Domain."
    )


def _as_categories(cells: np.ndarray, given: Variable) -> Column:
    if given.is_discrete:
        return Column(np.ascontiguousarray(cells, float), values_of(given))
    if given.is_continuous:
        cells = np.asarray(cells, float)
        known = ~np.isnan(cells)
    else:
        known = np.array(
            [isinstance(cell, str) and cell not in MISSING_TEXTS for cell in cells], bool
        )
    codes = np.full(len(cells), np.nan)
    distinct, codes[known] = np.unique(cells[known], return_inverse=True)
    write = number_text if given.is_continuous else str
    return Column(codes, tuple(map(given.str_val if given.is_time else write, distinct)))


def _number(text: str, wanted: Variable) -> float | None:
    if text in MISSING_TEXTS:
        return np.nan
    if kind_of(wanted) == "number":
        return number_in(text)
    try:
        return None if number_in(text) is not None else float(TimeVariable("_").parse(text))
    except ValueError:
        return None


def _type_name(variable: Variable) -> str:
    if variable.is_discrete:
        return "categorical"
    if variable.is_time:
        return "a date or time"
    return "numeric" if variable.is_continuous else "text"
