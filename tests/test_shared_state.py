"""Fits may run at once, so none may change what the whole process shares, even for a moment."""

import gc
import warnings

import pytest
import threadpoolctl

from orangecontrib.frl import ChecklistLearner, RiskListLearner
from orangecontrib.frl.core import jit


@pytest.mark.parametrize("learner", [RiskListLearner, ChecklistLearner])
def test_a_fit_leaves_warning_filters_and_thread_limits_alone(heart, monkeypatch, learner):
    rules = learner()(heart).rules  # Numba changes the filters while it compiles
    with monkeypatch.context() as patch:
        for name in ("catch_warnings", "simplefilter", "filterwarnings"):
            patch.delattr(warnings, name)
        patch.delattr(threadpoolctl.OpenMPController, "set_num_threads")
        patch.delattr(threadpoolctl.OpenBLASController, "set_num_threads")
        again = learner()(heart)
    assert again.rules == rules


def test_compiling_leaves_the_garbage_collector_alone(monkeypatch):
    calls = []
    for name in ("disable", "enable", "freeze", "set_threshold"):
        monkeypatch.setattr(gc, name, lambda *_, name=name: calls.append(name))
    namespace = {"__name__": f"{jit.__package__}.example"}  # as one of our own kernels
    exec("def double(x): return 2 * x", namespace)
    assert jit.kernel(namespace["double"])(21) == 42
    assert calls == []
