"""Falling rule lists for Orange.

The names exported here are the public interface. Modules are internal and may change.
"""

from ._classifier import FRLClassifier
from ._cost_sensitive import CostSensitiveLearner
from ._learners import FRLLearner, SoftFRLLearner
from ._miner import AntecedentMiner
from ._sweep import cost_sweep

__all__ = [
    "AntecedentMiner",
    "CostSensitiveLearner",
    "FRLClassifier",
    "FRLLearner",
    "SoftFRLLearner",
    "cost_sweep",
]
