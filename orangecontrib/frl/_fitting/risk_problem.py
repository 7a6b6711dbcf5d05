"""Pose the search for a risk list: the blend of rows, the prices and the limits."""

from collections.abc import Collection

import numpy as np

from .._preparation.candidates import ROWS_OF_A_RULE, sure_worth
from .._preparation.risk_rows import Part, RiskRows
from .._preparation.training import TrainingSet
from ..core.risk_list.objective import Ranking, Scale
from ..core.risk_list.problem import RiskProblem
from .judging import MOST_SHRINKAGE
from .risk_objective import price_of
from .settings import RiskSettings

#: Unless told otherwise, a rule must capture this share of all rows or, if that is less, this share
#: of the smaller class.
SHARE_OF_ROWS, SHARE_OF_CLASS = 0.01, 0.25


def pose_problem(
    settings: RiskSettings,
    rows: RiskRows,
    real: Part,
    *,
    smoothed: bool = True,
    without: Collection[str] = (),
) -> RiskProblem:
    """`real` is all the real rows or their sample. `without` names columns that no rule may use."""
    made = rows.made if smoothed else None
    slots: dict[tuple[str, bool], int] = {}
    names = np.array([one.variable for one in rows.conditions], object)
    usable = np.array([one.variable not in without for one in rows.conditions], bool)
    return RiskProblem(
        (real.sets,) if made is None else (real.sets, made.sets),
        ranking_of(settings, rows, real, made),
        np.array([price_of(one) for one in rows.conditions]),
        # On one column, only a lower and an upper cut add anything to each other.
        np.array(
            [
                slots.setdefault((one.variable, one.high is None), len(slots))
                for one in rows.conditions
            ],
            int,
        ),
        usable[real.sets.members].all(axis=1),
        settings.max_conditions if rows.joinable else 1,
        tuple(names == np.array([*columns], object)[:, None] for columns in rows.avoid if columns),
    )


def ranking_of(settings: RiskSettings, rows: RiskRows, real: Part, made: Part | None) -> Ranking:
    """The blend of real and made rows, and the smallest rule."""
    share = 0.0 if made is None else rows.made_share
    added = 0 if made is None else MOST_SHRINKAGE
    return _ranking(rows.training, settings.weight, settings.min_captured, real.totals)._replace(
        real=_scale(real.totals, 1 - share, 1 - share),
        made=_scale((made or real).totals, share, share),
        # Or shrinking would pool two rules. Without made rows the class is sharp or the table
        # large.
        added=Scale(*(added * total / sum(rows.training.totals) for total in rows.training.totals)),
    )


def plain_ranking(training: TrainingSet, weight: float | str) -> Ranking:
    """For counts of all real rows in the units of their weights, with no made rows."""
    return _ranking(training, weight, None, training.totals)


def _ranking(
    training: TrainingSet, weight: float | str, min_captured: int | None, totals: tuple[int, int]
) -> Ranking:
    positives, negatives = (total / training.row_units for total in training.totals)
    sure = sure_worth(training) if min_captured is None else (0.0, 0.0)
    return Ranking(
        miss=float(training.cost_ratio(weight)) * positives / negatives,
        real=_scale(totals, 1.0, 1.0),
        made=_scale(totals, 0.0, 0.0),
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
            SHARE_OF_ROWS * (positives + negatives), SHARE_OF_CLASS * min(positives, negatives)
        )
        return max(ROWS_OF_A_RULE, share)
    # As for FRL: a sum of row weights, but at 1 any row will do.
    return 0 if min_captured == 1 else min_captured / training.row_weight
