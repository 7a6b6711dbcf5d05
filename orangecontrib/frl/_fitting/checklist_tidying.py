"""Make a checklist easier to read without changing the order of its training rows."""

from collections.abc import Container, Sequence

from Orange.data import Variable

from .._lists.columns import ColumnReader
from .._lists.conditions import Sign, on_values
from .._lists.signs import FormItem, by_column, choices, score_card, signs_of
from .._preparation.training import TrainingSet

FEW_VALUES = 5


def tidied(
    training: TrainingSet, signs: Sequence[Sign], untouched: Container[str]
) -> tuple[tuple[Sign, ...], int]:
    """Each column's signs as steps up from 0, the weightiest column first; and the points dropped.

    Points that a column gives to every row say nothing.
    """
    reader, columns, dropped = ColumnReader(training.data), [], 0
    for name, own in by_column(signs).items():
        if name not in untouched:
            least = int(reader.points(own)[training.rows].min())
            own = _plainest(training, reader, own, least)
            dropped += least
        columns += [own] * bool(own)
    columns.sort(key=_place)
    return tuple(sign for own in columns for sign in own), dropped


def _plainest(
    training: TrainingSet, reader: ColumnReader, own: Sequence[Sign], least: int
) -> tuple[Sign, ...]:
    (item,) = score_card(own)
    bands = [Sign(band.condition, max(band.points - least, 0)) for band in item.bands]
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
            Sign(
                band.condition,
                bands[min(seen, key=lambda other: abs(other - at), default=at)].points,
            )
            for at, band in enumerate(bands)
        ]
    return tuple(signs_of(FormItem(item.column, tuple(bands), max(item.missing - least, 0))))


def _naming_what_scores(variable: Variable, bands: list[Sign]) -> list[Sign]:
    """Where "other" scores and stands for few values, they are named."""
    *named, other = bands
    rest = [value for value in variable.values if value not in other.condition.named_values]
    if not (named and other.points and 0 < len(rest) <= FEW_VALUES):
        return bands
    unseen = Sign(on_values(variable, variable.values, negated=True), 0)
    return [*named, Sign(on_values(variable, rest), other.points), unseen]


def _place(own: Sequence[Sign]) -> tuple[int, str, str]:
    (item,) = score_card(own)
    return -max(points for _, points in choices(item)), item.column.casefold(), item.column
