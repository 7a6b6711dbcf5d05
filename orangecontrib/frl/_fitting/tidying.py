"""Make rules easier to read without changing which training rows they capture."""

from collections.abc import Container, Iterator, Sequence

import numpy as np

from .._lists.columns import ColumnReader
from .._lists.conditions import Condition, Conditions, on_values
from .._preparation.training import TrainingSet


def tidied(
    training: TrainingSet,
    antecedents: Sequence[Conditions],
    untouched: Container[int],
    ordered: Container[str],
) -> list[Conditions]:
    """The rules without the conditions and values that the rules above, or each other, imply.

    A run of an `ordered` category's values stays whole.
    """
    reader, result = ColumnReader(training.data), []
    left = np.zeros(len(training.data), bool)
    left[training.rows] = True
    for at, conditions in enumerate(antecedents):
        captured = left & reader.satisfying(conditions)
        if at not in untouched and captured.any():
            conditions = tuple(
                one if one.variable in ordered else _as_met(training, reader, one, captured)
                for one in conditions
            )
        while at not in untouched:
            same = (
                simpler
                for simpler in _simpler(training, conditions, ordered)
                if np.array_equal(left & reader.satisfying(simpler), captured)
            )
            if (shorter := next(same, None)) is None:
                break
            conditions = shorter
        result.append(conditions)
        left &= ~captured
    return result


def _as_met(
    training: TrainingSet, reader: ColumnReader, condition: Condition, captured: np.ndarray
) -> Condition:
    """A set with only those of its values that a captured row has."""
    if condition.operator != "in":
        return condition
    cells, names = reader.column(condition.variable)
    met = {names[int(code)] for code in np.unique(cells[captured])}
    values = [value for value in condition.values if value in met]
    return on_values(training.data.domain[condition.variable], values)


def _simpler(
    training: TrainingSet, conditions: Conditions, ordered: Container[str]
) -> Iterator[Conditions]:
    for at in range(len(conditions) if len(conditions) > 1 else 0):
        yield conditions[:at] + conditions[at + 1 :]
    for at, condition in enumerate(conditions):
        variable = training.data.domain[condition.variable]
        if condition.operator == "within":  # a cut beyond all cells only asks that they be known
            known = Condition(condition.variable, condition.kind, "known")
            yield (*conditions[:at], known, *conditions[at + 1 :])
        can_shrink = condition.negated and condition.variable not in ordered
        for dropped in condition.values * can_shrink:
            values = [value for value in condition.values if value != dropped]
            yield (
                *conditions[:at],
                on_values(variable, values, condition.negated),
                *conditions[at + 1 :],
            )
