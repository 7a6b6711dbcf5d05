"""Falling rule lists for Orange.

The names exported here are the public interface. Modules are internal and may change.
"""

import sys

from ._bayesian import BayesianFRLLearner
from ._checklist import ChecklistLearner
from ._classifier import FRLClassifier
from ._cost_sensitive import CostSensitiveLearner
from ._learners import FRLLearner, SoftFRLLearner
from ._lists import conditions as _conditions
from ._lists import rules as _rules
from ._miner import AntecedentMiner
from ._risk_list import RiskListLearner
from ._sweep import cost_sweep
from ._validate import validate

__all__ = [
    "AntecedentMiner",
    "BayesianFRLLearner",
    "ChecklistLearner",
    "CostSensitiveLearner",
    "FRLClassifier",
    "FRLLearner",
    "RiskListLearner",
    "SoftFRLLearner",
    "cost_sweep",
    "validate",
]

# Pickles of format 1 that hold bare rules or antecedents name these modules.
sys.modules[f"{__name__}._conditions"] = _conditions
sys.modules[f"{__name__}._rules"] = _rules
