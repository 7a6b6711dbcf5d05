"""Read from any table the columns that a list needs, as the types that it was learned with."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, reduce

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from Orange.data import DiscreteVariable, Domain, Table, Variable
from Orange.data.table import DomainTransformationError
from Orange.preprocess.transformation import Identity

from .._messages.notice_texts import FOR_FRAMES, FOR_SCRIPTS
from .._messages.notices import Notice, NoticeError, Term, in_words, notice
from .._messages.phrases import nearest
from .conditions import (
    Column,
    Condition,
    Conditions,
    Sign,
    Test,
    evaluate_all,
    holds,
    kind_of,
    named_values,
    number_text,
)
from .spelling import DAY, aligned, number_in, quantity_in, respelled, seconds_in, time_in

#: The mark, among its `attributes`, of a table that was made from a data frame.
FROM_FRAME = "from a data frame"


class ColumnError(NoticeError, DomainTransformationError):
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
        if given.is_discrete or has_codes or not names or known.intersection(names):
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
        notice("wrong_type", wanted.name, wanted=_type_name(wanted), given=_type_name(given))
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


def row_weights(data: Table) -> np.ndarray:
    weights = np.asarray(data.W, float).ravel() if data.has_weights() else np.ones(len(data))
    bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if len(bad):
        raise ValueError(
            "Row weights (data.W) must be finite numbers of at least 0, never negative; "
            f"row {bad[0] + 1} has the weight {weights[bad[0]]:g}."
        )
    return weights


def class_codes(data: Table) -> np.ndarray:
    return np.asarray(data.Y.toarray() if sp.issparse(data.Y) else data.Y, float).ravel()


class ColumnReader:
    """Reads columns by name, and tests the rows. Levels are tested on the sum of the `signs`.

    Columns that `trained` derived from others are derived again.
    """

    def __init__(
        self, data: Table, trained: Domain | None = None, signs: Sequence[Sign] = ()
    ) -> None:
        self._data = data
        self._trained = data.domain if trained is None else trained
        self._signs = signs
        self._columns: dict[str, Column] = {}

    def column(self, name: str) -> Column:
        if name not in self._columns:
            with advice_for(self._data):
                self._columns[name] = self._read(self._trained[name])
        return self._columns[name]

    def points(self, signs: Iterable[Sign]) -> np.ndarray:
        """For each row, the sum of the signs that it meets."""
        total = np.zeros(len(self._data), np.float32)
        for sign in signs:
            total += sign.condition.evaluate(self) * np.float32(sign.points)
        return total

    @cached_property
    def total(self) -> np.ndarray:
        return self.points(self._signs)

    def condition(self, condition: Condition) -> np.ndarray:
        return holds(condition, self.column(condition.variable))

    def level(self, least: float) -> np.ndarray:
        return self.total >= least

    def all_of(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        return reduce(np.logical_and, parts) if parts else np.ones(len(self._data), bool)

    def any_of(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        return reduce(np.logical_or, parts)

    def satisfying(self, tests: Iterable[Test]) -> np.ndarray:
        return evaluate_all(tests, self)

    def first_satisfied(self, antecedents: Sequence[Conditions]) -> np.ndarray:
        """For each row, the first of the antecedents that it satisfies. The last must be empty."""
        left, passed = np.ones(len(self._data), bool), np.zeros(len(self._data), np.int32)
        for antecedent in antecedents[:-1]:
            left &= ~self.satisfying(antecedent)
            passed += left
        return passed.astype(np.int64)

    def _read(self, wanted: Variable) -> Column:
        domain = self._data.domain
        namesake = domain[wanted.name] if wanted.name in domain else None  # noqa: SIM401  (no get)
        if wanted.compute_value is not None and namesake != wanted:
            lacking = self._lacking_source(wanted)
            if lacking is None:
                cells = np.asarray(self._data.transform(Domain([wanted])).get_column(0), float)
                # Where the sources are unknown, a blank column is the only sign that they lack.
                if sources_of(wanted) or not len(cells) or not np.isnan(cells).all():
                    return Column(cells, values_of(wanted))
            elif namesake is None:
                wanted = lacking
        if namesake is None:
            raise ColumnError(notice("lacks_column", wanted.name))
        return converted(self._data.get_column(namesake), namesake, wanted)

    def _lacking_source(self, variable: Variable) -> Variable | None:
        """Without a source, Orange would fill a derived column with blanks or imputed values."""
        if variable in self._data.domain:
            return None
        if variable.compute_value is None:
            return variable
        return next(filter(None, map(self._lacking_source, sources_of(variable))), None)

    def absent_values(self, conditions: Iterable[Condition]) -> list[Notice]:
        """Notices of values that a rule names and its column does not have."""
        return [
            notice("absent_value", name, value=value)
            for name, values in self._absent(conditions).items()
            for value in values
        ]

    def unmatched_values(self, conditions: Iterable[Condition]) -> list[Notice]:
        """Notices of values that a rule names, where the column has others in their place."""
        return [
            notice("unmatched_value", name, value=max(values), unseen=tuple(sorted(unseen)))
            for name, values in self._absent(conditions).items()
            if values and (unseen := {*self.column(name).values} - {*self._trained[name].values})
        ]

    def _absent(self, conditions: Iterable[Condition]) -> dict[str, list[str]]:
        return {
            name: sorted(set(values) - set(self.column(name).values))
            for name, values in named_values(conditions).items()
        }


def keeps_its_name(variable: Variable) -> bool:
    """Whether it was computed from another column of the same name."""
    is_changed = not isinstance(variable.compute_value, Identity)
    return is_changed and any(source.name == variable.name for source in sources_of(variable))


def with_columns(data: Table, variables: Iterable[Variable]) -> Table:
    """The table with these features, derived or retyped as a prediction would read them."""
    wanted = {var.name: var for var in variables if not _serves_as(data.domain, var)}
    if not wanted:
        return data
    reader = ColumnReader(data, Domain(list(wanted.values())))
    columns = {name: reader.column(name) for name in wanted}
    for name, var in wanted.items():
        if var.is_discrete and var.compute_value is None:
            wanted[name] = DiscreteVariable(name, tuple(dict.fromkeys(columns[name].values)))
    attributes = {var.name: var for var in data.domain.attributes} | wanted
    metas = [var for var in data.domain.metas if var.name not in wanted]
    table = data.transform(Domain(list(attributes.values()), data.domain.class_vars, metas))
    table = (table.to_dense() if table.is_sparse() else table).copy()
    with table.unlocked():
        for name, var in wanted.items():
            cells, values = columns[name]
            if var.is_discrete:
                places = {value: at for at, value in enumerate(var.values)}
                cells = looked_up([places[value] for value in values], cells)
            table.X[:, table.domain.index(name)] = cells
    return table


def _serves_as(domain: Domain, wanted: Variable) -> bool:
    if wanted.name not in domain:
        return False
    theirs = domain[wanted.name]
    if theirs.name in (var.name for var in domain.class_vars):
        raise ColumnError(notice("needs_feature", wanted.name))
    if domain.index(theirs) < 0 or (wanted.compute_value is not None and theirs != wanted):
        return False
    own = values_of(theirs)
    return type(theirs) is type(wanted) and aligned(own, values_of(wanted)) == own


def sources_of(variable: Variable) -> list[Variable]:
    """The columns that a preprocessor, a projection such as PCA, or Formula computes it from."""
    function = variable.compute_value
    projection = getattr(getattr(function, "compute_shared", None), "projection", None)
    found = [
        getattr(function, "variable", None),
        *getattr(getattr(projection, "pre_domain", None), "attributes", ()),
        *(pair[-1] for pair in getattr(function, "args", ()) if isinstance(pair, tuple)),
    ]
    return [source for source in found if isinstance(source, Variable)]


def is_from_frame(data: Table) -> bool:
    return bool(data.attributes.get(FROM_FRAME))


@contextmanager
def advice_for(data: Table) -> Iterator[None]:
    """Within this block, an error's advice suits the kind of table that the user gave."""
    try:
        yield
    except NoticeError as error:
        if is_from_frame(data):
            error.vocabulary = FOR_FRAMES
        raise


def worded_for(data: Table, notices: Iterable[Notice]) -> tuple[str, ...]:
    return in_words(notices, FOR_FRAMES if is_from_frame(data) else FOR_SCRIPTS)


def column_name(argument: str, given: object, domain: Domain) -> str:
    name = given.name if isinstance(given, Variable) else given
    if not isinstance(name, str):
        raise ValueError(f"{argument} must name a column; got {given!r}.")
    if name not in domain:
        hint = nearest(name, (var.name for var in domain.variables + domain.metas))
        raise NoticeError(notice("names_nothing", name, argument=Term(argument), hint=hint))
    return name
