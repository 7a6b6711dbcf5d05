"""Compile or load a search's kernels before its clock starts."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ..control import Monitor
from ..rows.bitsets import build_bit_sets, padded
from ..rows.layout import lay_out
from .problem import Problem, make_problem


def warm_up(search: Callable[[Problem, Monitor], object], monitor: Monitor) -> None:
    """Run the search on a toy problem that is just hard enough to call every kernel."""
    rows = np.arange(64)
    codes = ((rows[:, None] >> np.arange(6)) & 1).astype(np.uint8)
    layout = lay_out(codes, codes.sum(axis=1) > 3, np.ones_like(rows))
    conditions = np.array([layout.pack(column[layout.examples] > 0) for column in codes.T])
    sets = build_bit_sets(layout, conditions, padded(np.arange(6)[:, None]), monitor)
    search(make_problem(layout, sets, Fraction(9), 0.0), monitor)
