"""Seeded small problems, as a learner and as brute force see them."""

import numpy as np
import pytest

from orangecontrib.frl import AntecedentMiner, FRLLearner, SoftFRLLearner
from orangecontrib.frl._fitting.frl import pose_problem
from orangecontrib.frl._fitting.settings import FRLSettings
from tests.reference import BruteForce
from tests.tables import tiny_table

#: Tables that brute force can solve are too small to learn from, and the learners say so.
TINY_TABLES = pytest.mark.filterwarnings("ignore:So few rows", "ignore:The target is the last")


def random_case(seed, **search):
    """Every fourth seed is strict or soft, and weighted or not."""
    random = np.random.default_rng([seed, 1])

    def pick(*choices):
        return choices[random.integers(len(choices))]

    soft, data = seed % 2, tiny_table(seed, weighted=seed % 4 > 1)
    miner = AntecedentMiner(min_support=pick(0.1, 0.25, 0.4), max_length=pick(1, 2, 2))
    settings = {
        "weight": pick(0.5, 1, 2, 3, 7, "balanced"),
        "rule_cost": pick(0, 1e-6, 0.005, 0.025),
        "min_captured": pick(1, 1, 2, 4),
        "max_rules": pick(None, None, 1, 2, 3),
    }
    if soft:
        settings["rise_cost"] = pick(0, 0.01, 0.1, 0.5, 5)
    learner = (SoftFRLLearner if soft else FRLLearner)(miner=miner, **settings, **search)
    return data, learner, BruteForce(data, miner(data), **settings)


def core_problem(learner, data):
    """The problem that the learner would search, and the conditions of each of its antecedents."""
    mined = learner._prepare(data, lambda *_: None).rows
    problem = pose_problem(learner._settings(FRLSettings), mined.catalogue, mined.sets)
    conditions = [[*map(mined.catalogue.condition, row)] for row in mined.sets.members]
    return problem, conditions
