"""How well groups of rows explain their classes."""

import numpy as np
from scipy.special import xlogy


def surprise(counts: np.ndarray) -> np.ndarray:
    """Minus the log likelihood of groups of (positives, negatives), each at its own proportion."""
    rows = counts[0] + counts[1]
    return xlogy(rows, rows) - xlogy(counts[0], counts[0]) - xlogy(counts[1], counts[1])
