"""The class and the weight of a table's rows."""

import numpy as np
import scipy.sparse as sp
from Orange.data import Table


def row_weights(data: Table) -> np.ndarray:
    weights = np.asarray(data.W, float).ravel() if data.has_weights() else np.ones(len(data))
    bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if len(bad):
        raise ValueError(
            "Row weights (data.W) must be finite numbers of at least 0, never negative; "
            f"row {bad[0] + 1} has the weight {weights[bad[0]]:g}."
        )
    return weights


def class_codes(data: Table) -> np.ndarray:
    return np.asarray(data.Y.toarray() if sp.issparse(data.Y) else data.Y, float).ravel()
