"""Make rows with incomplete follow-up fit for a search, which knows only two classes."""

import numpy as np
from Orange.data import Table

from .._candidates.binning import Binning, in_order_of
from .._candidates.coding import codes_of
from .._candidates.selection import Selection
from .._rows.training import EVENTS_IN_A_BAND, TrainingSet
from .._smoothing.teacher import Features
from ..core.control import Monitor
from ..core.formulas import logistic_weights

#: The model that ranks the rows has so many columns and bins, and learns from so many rows.
RANKING_COLUMNS, RANKING_BINS, RANKING_ROWS = 8, 16, 20_000
BLOCK_ROWS = 1 << 16


def weighed_by_risk(
    training: TrainingSet, monitor: Monitor, whole_rows: bool = False
) -> TrainingSet:
    """Rows at a high risk have their events earlier, so a year without one says more of them.

    A first weighing ignores that. It serves to rank the rows, and they are then weighed again
    among those of a like rank.
    """
    first = training.weighed(whole_rows=whole_rows)
    if first.unweighed is None or training.positive.sum() < 2 * EVENTS_IN_A_BAND:
        return first
    columns = Selection(first, False, monitor).columns[:RANKING_COLUMNS]
    if not columns:
        return first
    sample = first.independence.distinct[:RANKING_ROWS]
    binnings = [_binning(first, at, sample) for at in columns]
    codes = codes_of(training, binnings, monitor)
    learned = codes[training.rows.searchsorted(first.rows[sample])]
    features = Features(binnings, learned, {})
    positives, cases = (
        np.bincount(first.independence.sets, units)[: len(sample)] / first.row_units
        for units in (first.weights * first.positive, first.weights)
    )
    design = np.column_stack([np.ones(len(sample)), features(learned)])
    slopes = logistic_weights(design, positives, cases, ridge=1.0)[1:].round(4)
    blocks = (codes[start : start + BLOCK_ROWS] for start in range(0, len(codes), BLOCK_ROWS))
    scores = np.concatenate([features(block) @ slopes for block in blocks])
    return training.weighed(scores.round(6), whole_rows)


def _binning(training: TrainingSet, column: int, sample: np.ndarray) -> Binning:
    variable = training.data.domain.attributes[column]
    if variable.is_discrete:
        return Binning(variable, values=tuple(in_order_of(variable.values)))
    (cells,) = training.block(slice(column, column + 1), sample)
    known = np.sort(cells[np.isfinite(cells)])
    return Binning(
        variable, cuts=tuple(np.unique(known[:: len(known) // RANKING_BINS + 1]).tolist())
    )


def weighed_table(training: TrainingSet, monitor: Monitor) -> Table:
    """The same evidence for a learner that knows neither follow-up nor weights."""
    weighed = weighed_by_risk(training, monitor, whole_rows=True)
    rows = weighed.data[weighed.rows]
    weights = weighed.weights * float(weighed.unit) if rows.has_weights() else None
    classes = weighed.classes_at_horizon.astype(float)
    return Table.from_numpy(
        rows.domain, rows.X, classes, rows.metas, weights, rows.attributes, rows.ids
    )
