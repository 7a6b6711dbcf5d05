"""What each device of Risk List and Checklist gains, for doc/accuracy.md.

python -m benchmarks.ablation
"""

import sys
import warnings
from unittest import mock

import numpy as np
from sklearn.metrics import roc_auc_score

from benchmarks.accuracy import PAGE, by_table, relative_loss
from benchmarks.datasets import TABLES, load
from benchmarks.report import publish
from orangecontrib.frl import ChecklistLearner, RiskListLearner
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl.core import tuning

#: For each device, the constants that turn it off.
SHARED = {
    "Tests of the columns": {"FALSE_DISCOVERIES": 1e9},
    "Tests of the parts": {
        "CONDITION_GAIN": -1e9,
        "STEP_GAIN": 0,
        "LEAST_STEP_GAIN": 0,
        "SORTING_GAIN": 0,
    },
    "Smoothing": {"SMOOTHED_BELOW": 0},
    "The teacher's forest": {"FOREST_VOTE": 0},
    "The teacher's boosting": {"BOOSTING_VOTE": 0},
    "The teacher's logistic regression": {"LOGISTIC_VOTE": 0},
    "Synthetic rows that mix neighbours": {"BORROWED": 0},
    "No smoothing of a sharp class": {"SHARP_PRICE": 1e9},
    "Cuts where the class changes": {"CLASS_CUTS": False},
    "Sets of values": {"VALUE_SETS": False},
    "Runs of steps": {"MAX_STEPS": 0},
    "Small groups that are sure": {"SURE_GAIN": 1e9},
}
OWN = {
    RiskListLearner: {
        "Shrinkage": {"LEAST_SHRINKAGE": 0, "MOST_SHRINKAGE": 0},
    },
    ChecklistLearner: {
        "No near twins": {"TWINS": 0},
        "Finer points": {"SPARE_POINTS": 1000},
        "A price for a zigzag": {"TURN_PRICE": 0},
        "Shrinkage": {"LEVEL_SHRINKAGE": 0},
    },
}


def measure(learner: type, constants: dict, name: str, train: np.ndarray, test: np.ndarray) -> list:
    warnings.simplefilter("ignore")
    data = load(name)
    target = data.domain.class_var.values.index(TABLES[name])
    with mock.patch.dict(vars(tuning), constants):
        model = learner(target=TABLES[name])(data[train])
    chances, positive = model(data[test], model.Probs)[:, target], data.Y[test] == target
    return [
        roc_auc_score(positive, chances),
        relative_loss(chances, positive, model.weight),
        np.mean((chances - positive) ** 2) / positive.var(),
        len(list_of(model).conditions),
    ]


def gain(differences: np.ndarray, digits: int) -> str:
    error = differences.std(ddof=1) / np.sqrt(len(differences))
    return f"{differences.mean():+z.{digits}f} ± {error:.{digits}f}"


def main(chosen: list[str]) -> None:
    rows = []
    for learner, own in OWN.items():
        whole = by_table(measure, learner, {})
        for device, constants in (SHARED | own).items():
            if not chosen or device in chosen:
                change = (by_table(measure, learner, constants) - whole).T
                rows.append([learner().name, device, *map(gain, change, (4, 4, 4, 1))])
                print(*rows[-1], sep=" | ", flush=True)
    if not chosen:
        header = ["Learner", "Without", "AUC", "Loss", "Relative Brier score", "Conditions"]
        publish(PAGE, "ablation", header, rows)


if __name__ == "__main__":
    main(sys.argv[1:])
