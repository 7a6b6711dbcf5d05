"""Find the columns that conditions need in any table, and test its rows."""

from collections.abc import Iterable, Sequence

import numpy as np
from Orange.data import Domain, Table, Variable
from Orange.data.table import DomainTransformationError

from .._messages.phrases import quoted
from .conditions import Column, Condition, holds
from .rules import RuleList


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
        if wanted.compute_value is not None and namesake != wanted:
            lacking = self._lacking_source(wanted)
            if lacking is None:
                cells = np.asarray(self._data.transform(Domain([wanted])).get_column(0), float)
                # Where the sources are unknown, a blank column is the only sign that they lack.
                if sources_of(wanted) or not len(cells) or not np.isnan(cells).all():
                    return Column(cells, _values(wanted))
            elif namesake is None:
                wanted = lacking
        if namesake is None:
            raise ColumnError(f"The rules need the column '{wanted.name}', which the data lacks.")
        if _type_name(namesake) != _type_name(wanted):
            raise ColumnError(
                f"The rules need the column '{wanted.name}' to be {_type_name(wanted)}, "
                f"but it is {_type_name(namesake)}. Change its type with Edit Domain."
            )
        cells = np.ascontiguousarray(self._data.get_column(namesake), float)
        return Column(cells, _values(namesake))

    def _lacking_source(self, variable: Variable) -> Variable | None:
        """Without a source, Orange would fill a derived column with blanks or imputed values."""
        if variable in self._data.domain:
            return None
        if variable.compute_value is None:
            return variable
        return next(filter(None, map(self._lacking_source, sources_of(variable))), None)

    def unmatched_values(self, conditions: Iterable[Condition]) -> list[str]:
        """Notices of values that a rule names, where the column has others in their place."""
        notices = {}
        for condition in conditions:
            name, values = condition.variable, self.column(condition.variable).values
            if condition.value is not None and condition.value not in values:
                unseen = sorted(set(values) - set(self._trained[name].values))
                if unseen:
                    notices[name] = (
                        f"A rule names '{condition.value}', but in this data '{name}' has no such "
                        f"value, and has {quoted(unseen, 3)}. If they mean the same, rename them "
                        "in Edit Domain."
                    )
        return list(notices.values())


def apply_list(rule_list: RuleList, trained: Domain, data: Table) -> tuple[np.ndarray, list[str]]:
    """For each row the rule that captures it, and notices of what may be amiss."""
    reader = ColumnReader(data, trained)
    index = reader.first_satisfied([rule.conditions for rule in rule_list.rules])
    return index, reader.unmatched_values(rule_list.conditions)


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


def _values(variable: Variable) -> tuple[str, ...]:
    return tuple(variable.values) if variable.is_discrete else ()


def _type_name(variable: Variable) -> str:
    if variable.is_discrete:
        return "categorical"
    if variable.is_time:
        return "a date or time"
    return "numeric" if variable.is_continuous else "text"
