"""How a search weighs rows: the blend of real and synthetic ones, and the smallest rule.

This loads Numba.
"""

from .._candidates.proposing import sure_worth
from .._rows.training import TrainingSet
from ..core import tuning
from ..core.risk_list.objective import Ranking, Scale
from .search_rows import Part, SearchRows
from .settings import SearchSettings


def ranking_of(
    settings: SearchSettings, rows: SearchRows, real: Part, synthetic: Part | None
) -> Ranking:
    """The blend of real and synthetic rows, and the smallest rule."""
    share = 0.0 if synthetic is None else rows.synthetic_share
    added = 0 if synthetic is None else tuning.MOST_SHRINKAGE
    return _ranking(
        rows.training, settings.weight, settings.limits.min_captured, real.totals
    )._replace(
        real=_scale(real.totals, 1 - share, 1 - share),
        synthetic=_scale((synthetic or real).totals, share, share),
        # Or shrinking would pool two rules. Without synthetic rows the class is sharp or the table
        # large.
        added=Scale(*(added * total / sum(rows.training.totals) for total in rows.training.totals)),
    )


def plain_ranking(training: TrainingSet, weight: float | str) -> Ranking:
    """For counts of all real rows in the units of their weights, with no synthetic rows."""
    return _ranking(training, weight, None, training.totals)


def _ranking(
    training: TrainingSet, weight: float | str, min_captured: int | None, totals: tuple[int, int]
) -> Ranking:
    positives, negatives = (total / training.row_units for total in training.totals)
    sure = sure_worth(training) if min_captured is None else (0.0, 0.0)
    return Ranking(
        miss=float(training.cost_ratio(weight)) * positives / negatives,
        real=_scale(totals, 1.0, 1.0),
        synthetic=_scale(totals, 0.0, 0.0),
        rows=_scale(totals, positives, negatives),
        # A hair less, as the scales are rounded.
        min_rows=_min_rows(training, min_captured, positives, negatives) * (1 - 1e-9),
        sure=_scale(totals, sure[0] * positives, sure[1] * negatives),
    )


def _scale(totals: tuple[int, int], positives: float, negatives: float) -> Scale:
    return Scale(positives / totals[0], negatives / totals[1])


def _min_rows(
    training: TrainingSet, min_captured: int | None, positives: float, negatives: float
) -> float:
    if min_captured is None:
        share = min(
            tuning.SHARE_OF_ROWS * (positives + negatives),
            tuning.SHARE_OF_CLASS * min(positives, negatives),
        )
        return max(tuning.MIN_RULE_ROWS, share)
    # As for FRL: a sum of row weights, but at 1 any row will do.
    return 0 if min_captured == 1 else min_captured / training.row_weight
