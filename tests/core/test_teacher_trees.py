import numpy as np
import pytest
from sklearn.tree import DecisionTreeRegressor

from orangecontrib.frl.core.teacher_trees import Growth, grow


@pytest.mark.parametrize("seed", range(10))
def test_a_tree_that_tries_every_feature_is_scikit_learns(seed):
    random = np.random.default_rng(seed)
    codes = random.integers(0, [2, 5, 40, 256], (400, 4)).astype(np.uint8)
    target = codes[:, 0] + np.sin(codes[:, 2] / 5) + random.normal(size=400)
    weights, depth = random.integers(0, 3, 400) * 1.0, 1 + seed
    ours = grow(codes, target * weights, weights, Growth(depth, 6, 4, 0.0), random)
    seen = weights > 0
    theirs = DecisionTreeRegressor(max_depth=depth, min_samples_leaf=6)
    theirs.fit(codes[seen], target[seen], weights[seen])
    assert ours(codes[seen]) == pytest.approx(theirs.predict(codes[seen]))
