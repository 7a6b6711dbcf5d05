from statistics import median

import pytest

from orangecontrib.frl import FRLLearner, SoftFRLLearner
from orangecontrib.frl.core.frl import monte_carlo
from tests.core.frl.problems import TINY_TABLES, random_case
from tests.tables import summary

pytestmark = TINY_TABLES


@pytest.mark.parametrize("seed", range(80))
def test_lists_fall_and_their_counts_and_objective_are_right(seed):
    data, learner, brute = random_case(seed, search="monte-carlo", iterations=200)
    model = learner(data)
    counts = [brute.counts(rows) for rows in brute.captures(model)]
    assert [(r.positives, r.negatives) for r in model.rules] == [(*map(float, c),) for c in counts]
    probabilities = [rule.probability for rule in model.rules]
    assert probabilities == sorted(probabilities, reverse=True)
    assert model.objective == pytest.approx(brute.objective_of(model), abs=1e-12)
    assert model.lower_bound - 1e-12 <= brute.best()[0] <= model.objective + 1e-12
    assert len(counts) - 1 <= brute.max_rules
    assert all(sum(count) >= brute.min_captured for count in counts[:-1])
    assert not model.optimal


def test_the_seed_decides_the_list(heart):
    def fit(seed):
        return summary(FRLLearner(search="monte-carlo", iterations=20, random_state=seed)(heart))

    assert fit(1) == fit(1) != fit(2)


def test_the_trace_counts_candidates_and_is_bounded(heart, monkeypatch):
    monkeypatch.setattr(monte_carlo, "MAX_TRACED_ITERATIONS", 50)
    trace = FRLLearner(search="monte-carlo", iterations=200, stop_probability=0)(heart).trace
    assert trace.iterations == tuple(range(0, 200, 4))
    assert trace.candidates[0][0] > trace.candidates[-1][0] > 0


def test_a_time_limit_ends_the_iterations(heart):
    model = FRLLearner(search="monte-carlo", iterations=10**9, time_limit=0.05)(heart)
    assert len(model.rules) > 1


def losses(learner, bank, weight):
    settings = {"weight": weight, "rule_cost": 1e-6, "search": "monte-carlo"}
    return [
        round(learner(random_state=seed, **settings)(bank).loss * len(bank)) for seed in range(10)
    ]


@pytest.mark.parametrize(("weight", "published"), [(1, 4836), (3, 13211), (5, 19591)])
def test_the_best_of_ten_seeds_matches_the_paper(bank, weight, published):
    assert min(losses(FRLLearner, bank, weight)) <= published


@pytest.mark.parametrize(("learner", "limit"), [(FRLLearner, 25790), (SoftFRLLearner, 27100)])
def test_the_median_of_ten_seeds_matches_the_paper_at_weight_7(bank, learner, limit):
    assert median(losses(learner, bank, 7)) <= limit
