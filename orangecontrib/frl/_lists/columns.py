"""Find the columns that conditions need in any table, and test its rows."""

from collections.abc import Iterable, Sequence

import numpy as np
from Orange.data import DiscreteVariable, Domain, Table, Variable
from Orange.preprocess.transformation import Identity

from .._messages.phrases import quoted
from .conditions import Column, Condition, Sign, holds, named_values
from .retyping import ColumnError, converted, looked_up, values_of
from .spelling import aligned


class ColumnReader:
    """Reads columns by name. Those that `trained` derived from others are derived again."""

    def __init__(self, data: Table, trained: Domain | None = None) -> None:
        self._data = data
        self._trained = data.domain if trained is None else trained
        self._columns: dict[str, Column] = {}
        self._sums: dict[tuple[Sign, ...], np.ndarray] = {}

    def column(self, name: str) -> Column:
        if name not in self._columns:
            self._columns[name] = self._read(self._trained[name])
        return self._columns[name]

    def points(self, signs: tuple[Sign, ...]) -> np.ndarray:
        """For each row, the sum of the signs that it meets."""
        if signs not in self._sums:
            total = np.zeros(len(self._data), np.int32)
            for sign in signs:
                total += self.satisfying([sign.condition]) * np.int32(sign.points)
            self._sums[signs] = total
        return self._sums[signs]

    def tested(self, condition: Condition) -> Column:
        """The cells that a condition tests."""
        if condition.signs:
            return Column(self.points(condition.signs))
        return self.column(condition.variable)

    def satisfying(self, conditions: Iterable[Condition]) -> np.ndarray:
        rows = np.ones(len(self._data), bool)
        for condition in conditions:
            rows &= holds(condition, self.tested(condition))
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
                    return Column(cells, values_of(wanted))
            elif namesake is None:
                wanted = lacking
        if namesake is None:
            raise ColumnError(f"The rules need the column '{wanted.name}', which the data lacks.")
        return converted(self._data.get_column(namesake), namesake, wanted)

    def _lacking_source(self, variable: Variable) -> Variable | None:
        """Without a source, Orange would fill a derived column with blanks or imputed values."""
        if variable in self._data.domain:
            return None
        if variable.compute_value is None:
            return variable
        return next(filter(None, map(self._lacking_source, sources_of(variable))), None)

    def absent_values(self, conditions: Iterable[Condition]) -> list[str]:
        """Notices of values that a rule names and its column does not have."""
        return [
            f"A rule names '{value}', but in this data '{name}' has no such value."
            for name, values in self._absent(conditions).items()
            for value in values
        ]

    def unmatched_values(self, conditions: Iterable[Condition]) -> list[str]:
        """Notices of values that a rule names, where the column has others in their place."""
        return [
            f"A rule names '{max(values)}', but in this data '{name}' has no such value, and has "
            f"{quoted(sorted(unseen), 3)}. If they mean the same, rename them in Edit Domain."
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
        raise ColumnError(f"The rules need '{wanted.name}' as a feature, but it is the class.")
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
