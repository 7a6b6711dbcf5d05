"""Make a checklist easier to read without changing the order of its training rows."""

from collections.abc import Container, Sequence

from .._lists.columns import ColumnReader
from .._lists.conditions import Sign
from .._lists.signs import Item, by_column, choices, score_card, signs_of
from .._preparation.training import TrainingSet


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
            (item,) = score_card(own)
            bands = (Sign(band.condition, max(band.points - least, 0)) for band in item.bands)
            own = tuple(signs_of(Item(name, tuple(bands), max(item.missing - least, 0))))
            dropped += least
        columns += [own] * bool(own)
    columns.sort(key=_place)
    return tuple(sign for own in columns for sign in own), dropped


def _place(own: Sequence[Sign]) -> tuple[int, str, str]:
    (item,) = score_card(own)
    return -max(points for _, points in choices(item)), item.column.casefold(), item.column
