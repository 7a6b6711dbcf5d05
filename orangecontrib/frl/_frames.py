"""The one way in for tables: a pandas or polars frame as an Orange table, and back.

Orange's `table_from_frame` takes booleans for numbers, sets `string` columns aside, guesses dates
from any text, and types a column by how many rows there are, so that one new row reads differently.
"""

import re
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from Orange.base import Model
from Orange.data import (
    ContinuousVariable,
    DiscreteVariable,
    Domain,
    Instance,
    StringVariable,
    Table,
    TimeVariable,
    Variable,
)
from Orange.data.util import get_unique_names
from pandas.api import types
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_consistent_length, column_or_1d

from ._lists.columns import FROM_FRAME, is_from_frame
from ._lists.conditions import number_text
from ._lists.spelling import DAY, GAPS, PADDING, quantity_in, seconds_in
from ._messages.phrases import nearest
from ._rows.limits import check_table_size

#: Text with more values than this may be numbers, or names of rows.
FEW_TEXTS = 20
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d.*)?")
#: A leading zero marks a code, and so do more digits than a float holds.
QUANTITY = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d\d?)?")
NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal")

TypedCells = tuple[Variable, np.ndarray]
#: An Orange table, a pandas frame or a polars frame.
AnyTable: TypeAlias = Any
#: The name of a class that was given without one.
UNNAMED = "y"


def _is_polars(data: object, kind: str = "DataFrame") -> bool:
    """Without importing polars, which is no dependency."""
    return isinstance(data, getattr(sys.modules.get("polars"), kind, ()))


def is_frame(data: object) -> bool:
    return isinstance(data, pd.DataFrame) or _is_polars(data)


def names_of(frame: AnyTable) -> list[str]:
    return list(map(str, frame.columns))


def table_from(data: AnyTable, y: Any = None) -> Table:
    """A table to learn from. With a frame, `y` is its class: a column's name, or the values."""
    if is_frame(data):
        return table_of(data, y=y)
    if y is not None:
        raise ValueError("y goes with a pandas or polars frame. An Orange table has its own class.")
    return _checked(data)


def rows_for(
    model: Model, data: AnyTable, used: Collection[str], y: Any = None, others: bool = False
) -> Table:
    """A table for a model. Of a frame it has the `used` columns, or with `others` all."""
    if isinstance(data, Instance):
        return Table.from_list(data.domain, [data])
    if isinstance(data, pd.Series):
        data = data.to_frame().T
    name = model.domain.class_var.name
    if not is_frame(data):
        table = table_from(data, y)
        theirs = table.domain.class_var
        is_same = (
            is_from_frame(table)
            and theirs
            and UNNAMED in (name, theirs.name)
            and name not in table.domain
        )
        return (
            _with_class(table, theirs.copy(compute_value=None, name=name), table.Y)
            if is_same
            else table
        )
    if others or any(model.domain[one].compute_value for one in used if one in model.domain):
        used = names_of(data)
    if y is None and name in used and name in names_of(data):
        y = name
    return table_of(data, model.original_domain, y, used, name)


def _checked(data: object) -> Table:
    if not isinstance(data, Table):
        hint = " Call its collect() first." if _is_polars(data, "LazyFrame") else ""
        if isinstance(data, np.ndarray):
            hint = " For arrays, use estimators.as_table(X, y)."
        raise TypeError(
            "Expected an Orange Table, or a pandas or polars frame; got "
            f"{type(data).__name__}.{hint}"
        )
    return data


def table_of(
    frame: AnyTable,
    trained: Domain | None = None,
    y: Any = None,
    only: Collection[str] | None = None,
    class_name: str | None = None,
) -> Table:
    """The columns as features, but for text that names rows. `trained` settles doubtful types."""
    names, y_name = names_of(frame), y if isinstance(y, str) else None
    wanted = set(names if only is None else only) | {y_name}
    if twice := [name for name, count in Counter(names).items() if count > 1 and name in wanted]:
        raise ValueError(f"X has several columns named '{twice[0]}'.")
    if "" in names and "" in wanted:
        raise ValueError(f"Column {names.index('') + 1} of X has no name.")
    if y_name is not None and y_name not in names:
        raise ValueError(
            f"y names '{y_name}', which is no column of the frame.{nearest(y_name, names)}"
        )
    places = [
        at for at, name in enumerate(names) if name in wanted and name not in (y_name, class_name)
    ]
    check_table_size(len(frame), len(places))
    # Column by column into its place, so that only one of them is ever held twice.
    X, features, metas = np.empty((len(frame), len(places)), order="F"), list[Variable](), []
    for at in places:
        known = trained[names[at]] if trained is not None and names[at] in trained else None
        variable, cells = _typed(names[at], _column(frame, at), known)
        if variable.is_primitive():
            X[:, len(features)] = cells
            features.append(variable)
        else:
            metas.append((variable, cells))
    texts = np.array([cells for _, cells in metas], object).reshape(len(metas), len(frame)).T
    domain = Domain(features, None, [var for var, _ in metas])
    table = Table.from_numpy(
        domain, X[:, : len(features)], metas=texts, attributes={FROM_FRAME: True}
    )
    if y is None:
        return table
    return with_class(
        table, y if y_name is None else _column(frame, names.index(y_name)), class_name
    )


def labels_of(y: Any) -> pd.Series:
    """A class as it may be given: a series, a frame of one column, an array or a list."""
    if is_frame(y) and y.shape[1] == 1:
        return _column(y, 0)
    if _is_polars(y, "Series"):
        return _column(y.to_frame(), 0)
    return y if isinstance(y, pd.Series) else pd.Series(column_or_1d(y, warn=True))


def classes_of(labels: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The distinct labels in rising order, and each row's place among them, or NaN."""
    places, distinct = pd.factorize(labels)
    distinct = np.asarray(distinct)
    if types.infer_dtype(distinct) in ("boolean", "integer", "floating"):
        distinct = np.array(distinct.tolist())
    if len(distinct):
        check_classification_targets(distinct if distinct.dtype.kind in "fO" else distinct[:1])
    classes, order = np.unique(distinct, return_inverse=True)
    return classes, np.append(order, np.nan)[places]


def with_class(table: Table, y: Any, name: str | None = None) -> Table:
    labels = labels_of(y)
    check_consistent_length(table.X, labels)
    classes, codes = classes_of(labels)
    name = get_unique_names(table.domain, name or str(labels.name or UNNAMED))
    return _with_class(table, DiscreteVariable(name, tuple(map(value_name, classes))), codes)


def _with_class(table: Table, class_var: Variable, codes: np.ndarray) -> Table:
    domain = Domain(table.domain.attributes, class_var, table.domain.metas)
    weights = table.W if table.has_weights() else None
    return Table.from_numpy(
        domain, table.X, codes, table.metas, weights, table.attributes, table.ids
    )


def _column(frame: AnyTable, at: int) -> pd.Series:
    if isinstance(frame, pd.DataFrame):
        cells = frame.iloc[:, at]
        if isinstance(cells.dtype, pd.ArrowDtype):
            return cells.array.__arrow_array__().to_pandas(date_as_object=False).rename(cells.name)
        return cells
    pl, cells = sys.modules["polars"], frame.to_series(at)
    if cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
        return pd.Series(
            (cells.cast(pl.Float64) if cells.dtype.is_decimal() else cells).to_numpy(),
            name=cells.name,
        )
    values = (
        cells.dtype.categories
        if cells.dtype == pl.Enum
        else cells.drop_nulls().unique().cast(pl.String).sort()
    )
    codes = cells.cast(pl.Enum(values)).to_physical().cast(pl.Int64).fill_null(-1).to_numpy()
    found = pd.Series(pd.Categorical.from_codes(codes, values.to_list()), name=cells.name)
    found.attrs["is text"] = cells.dtype == pl.String
    return found


def same_kind(table: Table | None, given: AnyTable) -> AnyTable:
    """One of our tables of results, as the kind of table that it was worked out from."""
    if table is None or not is_frame(given):
        return table
    variables = table.domain.metas + table.domain.variables
    columns = {var.name: _plain(var, table.get_column(var)) for var in variables}
    if _is_polars(given):
        return type(given)(columns, nan_to_null=True)
    frame = pd.DataFrame(columns)
    frame.attrs |= table.attributes
    return frame


def rows_with(frame: AnyTable, places: np.ndarray, added: Sequence[TypedCells]) -> AnyTable:
    """Some of a frame's own rows, with more columns."""
    names = get_unique_names(names_of(frame), [var.name for var, _ in added], equal_numbers=False)
    columns = {name: _plain(*pair) for name, pair in zip(names, added, strict=True)}
    if _is_polars(frame):
        return frame[places].hstack(type(frame)(columns))
    return frame.iloc[places].assign(**columns)


def _plain(variable: Variable, cells: np.ndarray) -> Any:
    if variable.is_continuous:
        return np.asarray(cells, float)
    if variable.is_discrete:
        cells = np.array([*variable.values, None], object)[
            np.nan_to_num(np.asarray(cells, float), nan=-1).astype(int)
        ]
    return cells.tolist()


def value_name(value: object) -> str:
    """A gap turns a column's 1 into 1.0, which must stay the same value."""
    return number_text(float(value)) if isinstance(value, float | np.floating) else str(value)


def _typed(name: str, cells: pd.Series, trained: Variable | None) -> TypedCells:
    if (
        trained is not None
        and trained.is_primitive()
        and cells[:1].isna().all()
        and cells.isna().all()
    ):
        return trained, np.full(len(cells), np.nan)
    kind = types.infer_dtype(cells)
    if cells.dtype == object and kind.startswith("mixed"):  # as pandas.NaT among numbers makes it
        kind = types.infer_dtype(cells[cells.notna()])
    if kind == "categorical" and not cells.attrs.get("is text"):
        return _categories(name, cells.cat.codes.to_numpy(), cells.cat.categories)
    if kind == "boolean":
        return DiscreteVariable(name, ("False", "True")), _numbers(name, cells)
    if kind in NUMBERS and not (kind == "integer" and _are_long_codes(cells, trained)):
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


def _are_long_codes(cells: pd.Series, trained: Variable | None) -> bool:
    """Whole numbers that differ, but would not as floats."""
    if trained is not None:
        return not trained.is_continuous and cells.abs().max() >= 2**53
    return (
        cells.notna().any()
        and cells.abs().max() >= 2**53
        and cells.nunique() > cells.dropna().astype(float).nunique()
    )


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


def _categories(name: str, codes: np.ndarray, values: Iterable[object]) -> TypedCells:
    # 1 and "1" become one value.
    places, names = pd.factorize(np.array(list(map(value_name, values)), object))
    return DiscreteVariable(name, tuple(names)), np.append(places, np.nan)[codes]


def _text(name: str, cells: pd.Series, trained: Variable | None) -> TypedCells:
    """Each distinct text is looked at once."""
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError:  # lists, say
        codes, distinct = pd.factorize(cells.map(value_name, na_action="ignore"))
    texts = pd.Series([value_name(one) or None for one in distinct], dtype=object)
    known = np.append(texts.notna(), False)[codes].sum()
    kind = _kind_of_text(texts.dropna().unique(), known) if trained is None else type(trained)
    if kind is StringVariable:
        return StringVariable(name), np.append(texts.fillna("").to_numpy(object), "")[codes]
    if kind is TimeVariable:
        variable, numbers = _dates(name, texts)
    elif kind is ContinuousVariable:
        variable, numbers = ContinuousVariable(name), _read(name, texts, quantity_in, "a number")
    else:
        variable, numbers = _categories(name, *pd.factorize(texts, sort=True))
    return variable, np.append(numbers, np.nan)[codes]


def _kind_of_text(distinct: np.ndarray, cells: int) -> type[Variable]:
    filled = [text for text in distinct if text not in GAPS]
    if filled and all(map(ISO_DATE.fullmatch, filled)):
        return TimeVariable
    if len(distinct) <= FEW_TEXTS:
        return DiscreteVariable
    if all(map(QUANTITY.fullmatch, filled)):
        return ContinuousVariable
    return StringVariable if len(distinct) > cells / 2 else DiscreteVariable
