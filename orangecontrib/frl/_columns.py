"""Find the columns that conditions need in any table, and test its rows."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from Orange.data import Domain, Table, Variable
from Orange.data.table import DomainTransformationError

from ._conditions import Column, Condition, holds


class ColumnError(DomainTransformationError, ValueError):
    """A column that a rule needs is absent or of another type. Orange's widgets show this."""


class ColumnReader:
    """Reads columns by name. Those that `trained` derived from others are derived again."""

    def __init__(self, data: Table, trained: Domain | None = None) -> None:
        self._data = data
        self._trained = data.domain if trained is None else trained
        self._columns: dict[str, Column] = {}

    def column(self, name: str) -> Column:
        if name not in self._columns:
            self._columns[name] = self._read(self._trained[name])
        return self._columns[name]

    def satisfying(self, conditions: Iterable[Condition]) -> np.ndarray:
        rows = np.ones(len(self._data), bool)
        for condition in conditions:
            rows &= holds(condition, self.column(condition.variable))
        return rows

    def first_satisfied(self, antecedents: Sequence[Sequence[Condition]]) -> np.ndarray:
        """For each row, the first of the antecedents that it satisfies. The last must be empty."""
        index = np.empty(len(self._data), np.int64)
        for position in reversed(range(len(antecedents))):
            index[self.satisfying(antecedents[position])] = position
        return index

    def _read(self, wanted: Variable) -> Column:
        domain = self._data.domain
        namesake = domain[wanted.name] if wanted.name in domain else None  # noqa: SIM401  (no get)
        if wanted.compute_value is not None and namesake != wanted and self._can_derive(wanted):
            cells = self._data.transform(Domain([wanted])).get_column(0)
            return Column(np.asarray(cells, float), _values(wanted))
        if namesake is None:
            raise ColumnError(f"The rules need the column '{wanted.name}', which the data lacks.")
        if _type_name(namesake) != _type_name(wanted):
            raise ColumnError(
                f"The rules need the column '{wanted.name}' to be {_type_name(wanted)}, "
                f"but it is {_type_name(namesake)}. Change its type with Edit Domain."
            )
        cells = np.ascontiguousarray(self._data.get_column(namesake), float)
        return Column(cells, _values(namesake))

    def _can_derive(self, wanted: Variable) -> bool:
        """Without its source, Orange would fill a derived column with blanks or imputed values."""
        *_, origin = lineage = list(_lineage(wanted))
        if any(source in self._data.domain for source in lineage[1:]):
            return True
        if origin.compute_value is None:
            return False
        # Made from several columns, as by PCA or Formula: all that shows is whether it works.
        sample = self._data.transform(Domain([wanted])).get_column(0)
        return not len(sample) or not np.isnan(sample).all()


def _lineage(variable: Variable) -> Iterator[Variable]:
    while isinstance(variable, Variable):
        yield variable
        variable = getattr(variable.compute_value, "variable", None)


def _values(variable: Variable) -> tuple[str, ...]:
    return tuple(variable.values) if variable.is_discrete else ()


def _type_name(variable: Variable) -> str:
    if variable.is_discrete:
        return "categorical"
    if variable.is_time:
        return "a date or time"
    return "numeric" if variable.is_continuous else "text"
