"""The search that starts on a sample, here with limits low enough for small tables to take it."""

import numpy as np
import pytest

from orangecontrib.frl import FRLLearner, RiskListLearner, SoftFRLLearner
from orangecontrib.frl._candidates import mining as frl_rows
from orangecontrib.frl._fitting import frl
from tests.core.frl.problems import TINY_TABLES, random_case
from tests.tables import mixed_table, quick

pytestmark = [TINY_TABLES, pytest.mark.filterwarnings("ignore:A rule is tied to the calendar")]


@pytest.fixture
def sampling(monkeypatch):
    def start(rows, pool):
        for name, value in (("MANY_ROWS", 0), ("MANY_BITS", 0), ("FRL_SAMPLE", rows)):
            monkeypatch.setattr(frl_rows, name, value)
        monkeypatch.setattr(frl, "POOL", pool)

    return start


@pytest.mark.parametrize("seed", range(60))
def test_the_counts_the_bound_and_a_proof_speak_of_all_rows_and_antecedents(sampling, seed):
    sampling(4, 1)
    data, learner, reference = random_case(seed, effort=0.01)
    model, best = learner(data), float(reference.best()[0])
    assert model.objective == pytest.approx(float(reference.objective_of(model)))
    assert model.lower_bound <= best + 1e-12
    assert not model.optimal or model.objective == pytest.approx(best)


@pytest.mark.parametrize("learner", [FRLLearner, SoftFRLLearner])
def test_it_comes_near_the_search_of_all_rows_in_any_order(sampling, learner):
    data, fit = (
        mixed_table(rows=20_000, missing=0.05),
        quick(learner, extra_rules=2, min_captured=50),
    )
    whole = fit(data)
    sampling(1000, 100)
    model = fit(data)
    assert fit._prepare(data, lambda *_: None).rows.is_sample
    assert model.objective < 1.005 * whole.objective
    assert fit(data[np.random.default_rng(0).permutation(len(data))]).to_json() == model.to_json()


def test_a_search_for_a_proof_never_samples(sampling, heart):
    sampling(10, 1)
    assert FRLLearner(effort=None, max_rules=1)(heart).optimal


def test_columns_prepared_side_by_side_give_the_same_lists(monkeypatch):
    data = mixed_table(rows=1500, missing=0.1)
    learners = [FRLLearner(effort=0.01), RiskListLearner(max_rules=2, smoothing=False)]
    expected = [learner(data).to_json() for learner in learners]
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    monkeypatch.setattr("orangecontrib.frl.core.control.THREADED_FROM", 0)
    monkeypatch.setattr("orangecontrib.frl._candidates.binning.MANY_CELLS", 64)
    assert [learner(data).to_json() for learner in learners] == expected
