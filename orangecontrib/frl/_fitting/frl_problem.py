"""Pose the paper's problem, on all rows or on a sample of them."""

import math
from fractions import Fraction

from .._preparation.catalogue import Catalogue
from .._preparation.training import TrainingSet
from ..core.frl.problem import Problem, make_problem
from ..core.rows.bitsets import BitSets
from ..core.rows.layout import Layout
from .settings import FRLSettings

AUTO_MISTAKES, AUTO_SHARE = 3, 0.004


def rule_cost_of(settings: FRLSettings, training: TrainingSet) -> float:
    """C. With "auto", a rule must save three of the dearer mistakes and a little of the loss."""
    if settings.rule_cost != "auto":
        return float(settings.rule_cost)
    weight = float(training.cost_ratio(settings.weight))
    positives, negatives = (total / training.row_units for total in training.totals)
    saving = AUTO_MISTAKES * max(weight, 1) + AUTO_SHARE * min(negatives, weight * positives)
    return saving / (positives + negatives)


def pose_problem(
    settings: FRLSettings, catalogue: Catalogue, sets: BitSets, sample: Layout | None = None
) -> Problem:
    training, layout = catalogue.training, catalogue.layout
    weight, costs = training.cost_ratio(settings.weight), 1.0
    # At 1, any row will do, however light: weights that sum to 1 must not forbid every rule.
    needed = (0 if settings.min_captured == 1 else int(settings.min_captured)) / (
        training.unit * layout.unit
    )
    if sample is not None:
        # A row of the sample stands for so many positives, or negatives.
        positives, negatives = map(Fraction, layout.totals, sample.totals)
        weight = (weight * positives / negatives).limit_denominator(10**9) or weight
        costs = float(sum(layout.totals) / (sum(sample.totals) * negatives))
        needed, layout = needed / max(positives, negatives), sample
    return make_problem(
        layout,
        sets,
        weight,
        costs * rule_cost_of(settings, training),
        None if settings.rise_cost is None else costs * float(settings.rise_cost),
        max(1, math.ceil(needed)),
        None if settings.max_rules is None else int(settings.max_rules),
    )
