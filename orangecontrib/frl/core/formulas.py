"""The objective of Risk List and Checklist, and the log likelihood. They need no Numba."""

from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np
from scipy.special import expit, xlogy

from . import tuning


def rule_cost(miss: float, p: float, q: float, positives_below: float) -> float:
    """All counts are shares of their class, and `miss` is w·P / Q.

    Each part is divided by its value for the list with no rules.
    """
    missed = miss * p
    return (
        tuning.LOSS / min(miss, 1.0) * min(missed, q)
        + tuning.SMOOTH_LOSS * (miss + 1) / miss * missed * q / (missed + q + 1e-300)
        + tuning.WRONG_PAIRS * q * (2 * positives_below + p)
    )


def form_price(signs: Sequence[tuple[Hashable, int, float]]) -> float:
    """Each sign is its column, its way and its points."""
    ways = Counter((column, way) for column, way, _ in signs)
    return tuning.POINT_PRICE * sum(points - 1 for _, _, points in signs) + sum(
        tuning.COLUMN_PRICE + tuning.TURN_PRICE * min(ways[column, 1], ways[column, -1])
        for column in dict.fromkeys(column for column, _ in ways)
    )


def log_loss(counts: np.ndarray) -> np.ndarray:
    """Minus the log likelihood of groups of (positives, negatives), each at its own proportion."""
    rows = counts[0] + counts[1]
    return xlogy(rows, rows) - xlogy(counts[0], counts[0]) - xlogy(counts[1], counts[1])


def logistic_weights(
    design: np.ndarray, positives: np.ndarray, cases: np.ndarray, ridge: float
) -> np.ndarray:
    """Ridge logistic regression, whose first column is the constant.

    By Newton's method, which ends at the same weights on every machine.
    """
    penalty = np.append(1e-9, np.full(design.shape[1] - 1, ridge))
    weights = np.zeros(len(penalty))
    for _ in range(30):
        fitted = expit(design @ weights)
        scaled = design * np.sqrt(cases * fitted * (1 - fitted))[:, None]
        slope = (positives - cases * fitted) @ design - penalty * weights
        weights += (step := np.linalg.solve(scaled.T @ scaled + np.diag(penalty), slope))
        if np.abs(step).max() < 1e-4:
            break
    return weights
