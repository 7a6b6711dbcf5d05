"""Falling rule lists for Orange.

The names exported here are the public interface. Modules are internal and may change.
"""

import sys

from Orange.data.table import dataset_dirs

from . import datasets
from ._classifier import FRLClassifier
from ._cost_sensitive import CostSensitiveLearner
from ._messages.notices import FRLWarning
from ._miner import AntecedentMiner
from ._paper_learners import BayesianFRLLearner, FRLLearner, SoftFRLLearner
from ._regularised_learners import ChecklistLearner, RiskListLearner
from ._sweep import cost_sweep
from ._validation.validate import validate

__all__ = [
    "AntecedentMiner",
    "BayesianFRLLearner",
    "ChecklistLearner",
    "CostSensitiveLearner",
    "FRLClassifier",
    "FRLLearner",
    "FRLWarning",
    "RiskListLearner",
    "SoftFRLLearner",
    "cost_sweep",
    "validate",
]

dataset_dirs.append(str(datasets.FOLDER))

# Pickles of earlier releases name modules that have since moved.
for _then, _now in {
    "_conditions": "_lists.conditions",
    "_rules": "_lists.rules",
    "_learners": "_paper_learners",
    "_bayesian": "_paper_learners",
    "_risk_list": "_regularised_learners",
    "_checklist": "_regularised_learners",
}.items():
    sys.modules[f"{__name__}.{_then}"] = sys.modules[f"{__name__}.{_now}"]
