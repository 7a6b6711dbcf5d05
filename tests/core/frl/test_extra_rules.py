import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from orangecontrib.frl import SoftFRLLearner
from tests.core.frl.problems import TINY_TABLES, random_case
from tests.tables import quick

pytestmark = TINY_TABLES


@pytest.mark.parametrize("seed", range(80))
def test_extra_rules_keep_the_list_falling_and_change_no_decision(seed):
    data, learner, brute = random_case(seed)
    plain = learner(data)
    learner.extra_rules = 2
    graded = learner(data)
    count = len(plain.rules) - 1
    extras = graded.rules[count:-1]
    assert graded.rules[:count] == plain.rules[:count]
    assert len(extras) <= min(2, brute.max_rules - count)
    assert all(rule.positives + rule.negatives >= brute.min_captured for rule in extras)
    assert all(rule.probability == rule.proportion <= graded.threshold for rule in extras)
    assert not extras or graded.rules[-1].proportion <= extras[-1].proportion
    assert np.array_equal(graded(data), plain(data))
    assert (graded.objective, graded.loss) == (plain.objective, plain.loss)


def test_extra_rules_raise_the_auc_and_are_marked(heart):
    models = [quick(SoftFRLLearner, extra_rules=extra)(heart) for extra in (0, 1, 3)]
    areas = [roc_auc_score(heart.Y, model(heart, model.Probs)[:, 1]) for model in models]
    assert areas[0] < areas[1] < areas[2]
    assert str(models[2]).count("; extra rule)") == 3
