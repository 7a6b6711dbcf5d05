"""A pandas DataFrame as an Orange table.

Orange's `table_from_frame` takes booleans for numbers, sets `string` columns aside, guesses dates
from any text, and types a column by how many rows there are, so that one new row reads differently.
"""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
from Orange.data import (
    ContinuousVariable,
    DiscreteVariable,
    Domain,
    StringVariable,
    Table,
    TimeVariable,
    Variable,
)
from pandas.api import types

from ._lists.columns import FROM_FRAME
from ._lists.conditions import number_text
from ._lists.spelling import DAY, GAPS, PADDING, quantity_in, seconds_in

#: Text with more values than this may be numbers, or names of rows.
FEW_TEXTS = 20
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d.*)?")
#: A leading zero marks a code, and so do more digits than a float holds.
QUANTITY = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d\d?)?")
NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal")

TypedCells = tuple[Variable, np.ndarray]


def table_of(frame: pd.DataFrame, trained: Domain | None = None) -> Table:
    """The columns as features, but for text that names rows. `trained` settles doubtful types."""
    names = pd.Index(map(str, frame.columns), object)
    if names.has_duplicates:
        raise ValueError(f"X has several columns named '{names[names.duplicated()][0]}'.")
    if "" in names:
        raise ValueError(f"Column {names.get_loc('') + 1} of X has no name.")
    columns = [
        _typed(str(name), cells, None if trained is None else trained[str(name)])
        for name, cells in frame.items()
    ]
    features = [column for column in columns if column[0].is_primitive()]
    metas = [column for column in columns if not column[0].is_primitive()]

    def matrix(some: list[TypedCells], dtype: type) -> np.ndarray:
        return np.array([cells for _, cells in some], dtype).reshape(len(some), len(frame)).T

    domain = Domain([var for var, _ in features], None, [var for var, _ in metas])
    return Table.from_numpy(
        domain, matrix(features, float), metas=matrix(metas, object), attributes={FROM_FRAME: True}
    )


def value_name(value: object) -> str:
    """A gap turns a column's 1 into 1.0, which must stay the same value."""
    return number_text(float(value)) if isinstance(value, float | np.floating) else str(value)


def _typed(name: str, cells: pd.Series, trained: Variable | None) -> TypedCells:
    if trained is not None and trained.is_primitive() and cells.isna().all():
        return trained, np.full(len(cells), np.nan)
    kind = types.infer_dtype(cells[cells.notna()] if cells.dtype == object else cells)
    if kind == "categorical":
        return _categories(name, cells.array)
    if kind == "boolean":
        return DiscreteVariable(name, ("False", "True")), _numbers(name, cells)
    if kind in NUMBERS:
        return ContinuousVariable(name), _numbers(name, cells)
    if kind in ("timedelta", "timedelta64"):
        return ContinuousVariable(name), _numbers(name, pd.to_timedelta(cells) / pd.Timedelta("1D"))
    if kind == "period":
        return _dates(name, pd.Series(pd.PeriodIndex(cells).to_timestamp()))
    if kind in ("date", "datetime", "datetime64"):
        return _dates(name, cells)
    if kind == "complex":
        raise ValueError(f"Complex data not supported: the column '{name}' has such numbers.")
    return _text(name, cells, trained)


def _numbers(name: str, cells: pd.Series) -> np.ndarray:
    numbers = cells.to_numpy(float, na_value=np.nan)
    if np.isinf(numbers).any():
        raise ValueError(f"The column '{name}' holds infinity. Replace it by a number or by NaN.")
    return numbers


def _dates(name: str, cells: pd.Series) -> TypedCells:
    if types.is_datetime64_any_dtype(cells):
        moments = cells.dt.tz_convert(None) if cells.dt.tz else cells
        since = moments.to_numpy().astype("datetime64[us]") - np.datetime64(0, "us")
        seconds = since / np.timedelta64(1, "s")
    else:
        # One by one, since `pd.to_datetime` refuses 9999-12-31, which databases put for "never".
        seconds = _read(name, cells, seconds_in, "a date")
    have_time = bool((seconds % DAY > 0).any())
    return TimeVariable(name, have_date=1, have_time=int(have_time)), seconds


def _read(name: str, cells: pd.Series, reader: Callable[[str], float], kind: str) -> np.ndarray:
    def read(cell: object) -> float:
        try:
            return np.nan if str(cell).strip(PADDING) in GAPS else reader(str(cell))
        except ValueError:
            raise ValueError(f"The column '{name}' holds '{cell}', which is not {kind}.") from None

    places, distinct = pd.factorize(cells)
    return np.array([*map(read, distinct), np.nan])[places]


def _categories(name: str, cells: pd.Categorical) -> TypedCells:
    # 1 and "1" become one value.
    places, names = pd.factorize(np.array(list(map(value_name, cells.categories)), object))
    return DiscreteVariable(name, tuple(names)), np.append(places, np.nan)[cells.codes]


def _text(name: str, cells: pd.Series, trained: Variable | None) -> TypedCells:
    texts = cells.astype(object).map(value_name, na_action="ignore")
    texts = texts.mask(texts.isin([""]))
    kind = _kind_of_text(texts.dropna()) if trained is None else type(trained)
    if kind is TimeVariable:
        return _dates(name, texts)
    if kind is ContinuousVariable:
        return ContinuousVariable(name), _read(name, texts, quantity_in, "a number")
    if kind is StringVariable:
        return StringVariable(name), texts.fillna("").to_numpy(object)
    return _categories(name, pd.Categorical(texts))


def _kind_of_text(texts: pd.Series) -> type[Variable]:
    distinct = texts.unique()
    filled = [text for text in distinct if text not in GAPS]
    if filled and all(map(ISO_DATE.fullmatch, filled)):
        return TimeVariable
    if len(distinct) <= FEW_TEXTS:
        return DiscreteVariable
    if all(map(QUANTITY.fullmatch, filled)):
        return ContinuousVariable
    return StringVariable if len(distinct) > len(texts) / 2 else DiscreteVariable
