"""Held-out accuracy with default settings, beside Orange's rule and tree learners.

python -m benchmarks.accuracy            the comparison (CN2 takes most of the time)
python -m benchmarks.accuracy defaults   what other defaults would give
"""

import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
from Orange.base import Learner
from Orange.classification import CN2Learner, RandomForestLearner, SklTreeLearner, TreeLearner
from Orange.evaluation import CrossValidation
from sklearn.metrics import roc_auc_score

from benchmarks.datasets import TARGETS, load
from benchmarks.report import publish
from orangecontrib.frl import AntecedentMiner, CostSensitiveLearner, FRLLearner, SoftFRLLearner
from orangecontrib.frl._sweep import model_size

SETS = {"heart_disease": "1", **TARGETS}
LEARNERS: dict[str, Callable[[], Learner]] = {
    "FRL": FRLLearner,
    "FRL, 3 extra rules": lambda: FRLLearner(extra_rules=3),
    "Soft FRL": SoftFRLLearner,
    "CN2": CN2Learner,
    "Tree": TreeLearner,
    "CART, 8 leaves": lambda: SklTreeLearner(max_leaf_nodes=8, random_state=0),
    "Random forest": lambda: RandomForestLearner(n_estimators=100, random_state=0),
}
#: On all of the bank data, one fit of CN2 takes many minutes.
CN2_ROWS = 6000
MEASURES = {"AUC": ".3f", "Weighted loss": ".3f", "Size": ".1f", "Fit, seconds": ".2f"}


def score(learner: Learner, name: str, seeds: range = range(1)) -> np.ndarray:
    """The `MEASURES`, as means over five folds for each seed. w is balanced in training."""
    data, target = load(name), SETS[name]
    code, scores = data.domain.class_var.values.index(target), []
    for seed in seeds:
        for train, test in CrossValidation(k=5, random_state=seed).get_indices(data):
            if isinstance(learner, CN2Learner) and len(train) > CN2_ROWS:
                train = np.random.default_rng(0).choice(train, CN2_ROWS, replace=False)
            start = time.perf_counter()
            model = CostSensitiveLearner(learner, target=target)(data[train])
            seconds = time.perf_counter() - start
            values, probabilities = model(data[test], model.ValueProbs)
            positive, said = data.Y[test] == code, values == code
            errors = model.weight * np.sum(positive & ~said) + np.sum(~positive & said)
            auc = roc_auc_score(positive, probabilities[:, code])
            scores.append((auc, errors / len(test), model_size(model), seconds))
    return np.mean(scores, axis=0)


def formatted(values: np.ndarray, formats: list[str]) -> list[str]:
    return ["" if np.isnan(x) else format(x, spec) for x, spec in zip(values, formats, strict=True)]


def compare() -> None:
    scores = {
        label: np.array([score(make(), name) for name in SETS]) for label, make in LEARNERS.items()
    }
    means = [
        [label, *formatted(s.mean(axis=0), [*MEASURES.values()])] for label, s in scores.items()
    ]
    publish("accuracy.md", "means", ["Mean of seven sets", *MEASURES], means)
    sets = [name.split(".")[0] for name in SETS]
    for column, (measure, spec) in enumerate(MEASURES.items()):
        rows = [
            [label, *formatted(s[:, column], [spec] * len(sets))] for label, s in scores.items()
        ]
        publish("accuracy.md", measure, [measure, *sets], rows)


def try_defaults() -> None:
    """One change at a time, on other splits than the comparison's."""
    changes = [
        {},
        *({"rule_cost": cost} for cost in (0.002, 0.005, 0.02)),
        *({"effort": effort} for effort in (0.03, 1)),
        *({"min_captured": rows} for rows in (10, 30)),
        *({"miner": AntecedentMiner(cuts=cuts)} for cuts in (3, 7, 20)),
        *({"miner": AntecedentMiner(min_support=share)} for share in (0.05, 0.2)),
        *({"miner": AntecedentMiner(max_antecedents=most)} for most in (2000, 20000)),
    ]
    rows = []
    for change in changes:
        learner = FRLLearner(extra_rules=3, **change)
        means = np.mean([score(learner, name, range(1, 4)) for name in SETS], axis=0)
        label = ", ".join(f"`{key}={value!r}`" for key, value in change.items()) or "the defaults"
        rows.append([label, *formatted(means, [*MEASURES.values()])[:-1]])
    publish("accuracy.md", "defaults", ["With `extra_rules=3`", *list(MEASURES)[:-1]], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    FRLLearner(effort=0.01, extra_rules=1)(load("heart_disease"))  # compile
    try_defaults() if sys.argv[1:] == ["defaults"] else compare()
