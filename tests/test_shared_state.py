"""Fits may run at once, so none may change what the whole process shares, even for a moment."""

import warnings

import pytest
import threadpoolctl

from orangecontrib.frl import ChecklistLearner, RiskListLearner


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
