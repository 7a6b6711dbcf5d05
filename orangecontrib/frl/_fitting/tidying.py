"""Make rules and signs easier to read, without changing what they do to the training rows."""

from collections.abc import Container, Iterator, Sequence

import numpy as np
from Orange.data import Variable

from .._lists.columns import ColumnReader
from .._lists.conditions import Condition, Conditions, Sign, as_points, on_columns, on_values
from .._lists.score import FEW_VALUES, Band, CardLine, by_line, choices, score_card, signs_of
from .._rows.training import TrainingSet

Conjunction = tuple[Condition, ...]


def tidied_rules(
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
    for at, tests in enumerate(antecedents):
        captured, conditions = left & reader.satisfying(tests), tuple(on_columns(tests))
        if at not in untouched and conditions == tests:
            tests = _shortest(training, reader, conditions, left, ordered)
        result.append(tests)
        left &= ~captured
    return result


def _shortest(
    training: TrainingSet,
    reader: ColumnReader,
    conditions: Conjunction,
    left: np.ndarray,
    ordered: Container[str],
) -> Conjunction:
    captured = left & reader.satisfying(conditions)
    if captured.any():
        conditions = tuple(
            one if one.variable in ordered else _as_met(training, reader, one, captured)
            for one in conditions
        )
    while True:
        same = (
            simpler
            for simpler in _simpler(training, conditions, ordered)
            if np.array_equal(left & reader.satisfying(simpler), captured)
        )
        if (shorter := next(same, None)) is None:
            return conditions
        conditions = shorter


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
    training: TrainingSet, conditions: Conjunction, ordered: Container[str]
) -> Iterator[Conjunction]:
    for at in range(len(conditions) if len(conditions) > 1 else 0):
        yield conditions[:at] + conditions[at + 1 :]
    for at, condition in enumerate(conditions):
        variable = training.data.domain[condition.variable]
        if condition.operator == "within":  # a cut beyond all cells only asks that they be known
            known = Condition(condition.variable, condition.kind, "known")
            yield (*conditions[:at], known, *conditions[at + 1 :])
        can_shrink = condition.negated and condition.variable not in ordered
        for dropped in condition.values if can_shrink else ():
            values = [value for value in condition.values if value != dropped]
            yield (
                *conditions[:at],
                on_values(variable, values, condition.negated),
                *conditions[at + 1 :],
            )


def tidied_signs(
    training: TrainingSet, signs: Sequence[Sign], untouched: Container[str]
) -> tuple[tuple[Sign, ...], float]:
    """Each column's signs as steps up from 0, the weightiest column first; and the points dropped.

    Points that a column gives to every row say nothing.
    """
    reader, columns, dropped = ColumnReader(training.data), [], 0.0
    for name, own in by_line(signs).items():
        if name not in untouched:
            least = as_points(reader.points(own)[training.rows].min())
            own = _plainest(training, reader, own, least)
            dropped += least
        if own:
            columns.append(own)
    columns.sort(key=_place)
    return tuple(sign for own in columns for sign in own), dropped


def _plainest(
    training: TrainingSet, reader: ColumnReader, own: Sequence[Sign], least: float
) -> tuple[Sign, ...]:
    (item,) = score_card(own)
    bands = [Band(band.condition, max(band.points - least, 0)) for band in item.bands]
    variable = training.data.domain[item.column]
    if variable.is_discrete:
        bands = _naming_what_scores(variable, bands)
    else:
        # A band with no row, as beyond a special code, goes with the nearest that has some.
        seen = [
            at
            for at, one in enumerate(bands)
            if reader.satisfying([one.condition])[training.rows].any()
        ]
        bands = [
            Band(
                band.condition,
                bands[min(seen, key=lambda other: abs(other - at), default=at)].points,
            )
            for at, band in enumerate(bands)
        ]
    return tuple(signs_of(CardLine(item.column, tuple(bands), max(item.missing - least, 0))))


def _naming_what_scores(variable: Variable, bands: list[Band]) -> list[Band]:
    """Where "other" scores and stands for few values, they are named."""
    *named, other = bands
    rest = [value for value in variable.values if value not in other.condition.named_values]
    if not (named and other.points and 0 < len(rest) <= FEW_VALUES):
        return bands
    unseen = Band(on_values(variable, variable.values, negated=True), 0)
    return [*named, Band(on_values(variable, rest), other.points), unseen]


def _place(own: Sequence[Sign]) -> tuple[float, str, str]:
    (item,) = score_card(own)
    return -max(points for _, points in choices(item)), item.column.casefold(), item.column
