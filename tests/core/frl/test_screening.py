"""The screen against a full evaluation of every pair of counts that a child could have."""

import math
from fractions import Fraction

import numpy as np
from numba import njit

from orangecontrib.frl.core.frl.branch_and_bound.beam import OPTIMISM, is_promising
from orangecontrib.frl.core.frl.branch_and_bound.screening import BANDS, Stakes, screen
from orangecontrib.frl.core.frl.objective import Prefix, child_values, make_objective
from orangecontrib.frl.core.rows.counting import Tally


@njit(error_model="numpy")
def compare(objective, prefix, tally, stakes, allowances, passed, matters):
    for at in range(len(matters)):
        p, q = tally.positives[at], tally.negatives[at]
        loss, ceiling, closed, bound = child_values(objective, prefix, p, q)
        stored = is_promising(objective, loss, float(prefix.positives - p), ceiling, stakes.cutoffs)
        wanted = stored or bound < stakes.floor
        matters[at] = closed <= stakes.best or (bound <= stakes.best and wanted)
    return screen(objective, prefix, tally, stakes, allowances, passed)


def test_every_child_that_matters_passes_and_most_others_do_not():
    random, needless, others = np.random.default_rng(0), 0, 0
    for _ in range(1500):
        positives, negatives = random.integers(1, 150, 2).tolist()
        weight = Fraction(*random.integers(1, 9, 2).tolist())
        rise = random.choice([None, None, 0.0, 0.01, 0.5])
        objective = make_objective(150, 150, weight, random.choice([0, 0.01]), rise, 1, 3)
        pure = int(random.integers(rise is None, 11))
        loss = float(random.integers(20))
        prefix = Prefix(int(random.integers(3)), loss, positives, negatives, pure, 10)
        # Whole numbers, so that some children tie with what is at stake.
        most = 1.2 * min(objective.miss * positives, objective.alarm * negatives)
        best, floor, *cutoffs = (loss + np.rint(random.uniform(0, most, 6))).tolist()
        if random.random() < 0.2:
            cutoffs = [math.inf] * len(OPTIMISM)
        stakes = Stakes(best, tuple(cutoffs), random.choice([floor, math.inf, -math.inf]))
        p, q = np.indices((positives + 1, negatives + 1)).reshape(2, -1)[:, 1:].copy()
        passed, matters = np.empty_like(p), np.empty(len(p), bool)
        tally, allowances = Tally(p, p, q, p, p, p), np.empty(BANDS, np.int64)
        count = compare(objective, prefix, tally, stakes, allowances, passed, matters)
        assert matters[passed[:count]].sum() == matters.sum()
        needless, others = needless + count - matters.sum(), others + (~matters).sum()
    assert needless < others / 2
