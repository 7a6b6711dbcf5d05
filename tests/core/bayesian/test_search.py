import math
from itertools import permutations

import numpy as np
import pytest

from orangecontrib.frl import AntecedentMiner, BayesianFRLLearner, cost_sweep
from orangecontrib.frl._fitting import bayesian
from orangecontrib.frl.core.bayesian import Prior, log_posterior
from tests.reference import covered, plain_rows
from tests.tables import make_table, printed

MAMMOGRAPHIC = [(196, 230), (50, 64), (27, 39), (97, 153), (25, 63), (12, 46), (38, 366)]


@pytest.mark.parametrize(("rules", "expected"), [(6, -486.9207), (5, -485.1116)])
def test_the_published_list_has_its_known_value(rules, expected):
    cells = np.array([*MAMMOGRAPHIC[:rules], np.sum(MAMMOGRAPHIC[rules:], axis=0)])
    counts = np.column_stack([cells[:, 0], cells[:, 1] - cells[:, 0]])
    assert log_posterior(Prior(8.0, 43, 1.0), counts) == pytest.approx(expected, abs=1e-4)


def plain_value(counts, m, expected_rules):
    held = [min(max(a / n, 0.01), 0.99) for a, n in counts]
    odds = [max(held[at:]) / (1 - max(held[at:])) for at in range(len(held))]
    length, ratios = len(counts) - 1, [odds[-1], *np.divide(odds[:-1], odds[1:])]
    return (
        sum(a * math.log(v) - n * math.log(1 + v) for (a, n), v in zip(counts, odds, strict=True))
        + math.log(expected_rules**length * math.exp(-expected_rules) / math.factorial(length))
        - math.log(math.perm(m, length))
        + sum(math.log(0.1) - 0.1 * x for x in ratios)
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_search_reaches_the_maximum_of_brute_force(seed):
    random = np.random.default_rng(seed)
    cells = random.integers(0, 2, (3, 200))
    positive = random.random(200) < random.uniform(0, 1, (2, 2, 2))[tuple(cells)] / 2 + cells[0] / 3
    weights = random.integers(1, 4, 200) if seed % 2 else np.ones(200)
    data, miner = (
        make_table(dict(zip("abc", cells, strict=True)), positive, weights),
        AntecedentMiner(max_length=1),
    )
    covers = [covered(one.conditions, plain_rows(data)) for one in miner(data)]
    values = []
    for chosen in (one for length in range(4) for one in permutations(covers, length)):
        left, counts = frozenset(range(200)), []
        for cover in (*chosen, left):
            rows, left = list(left & cover), left - cover
            counts.append(((weights * positive)[rows].sum(), weights[rows].sum()))
        if all(n for _, n in counts):
            values.append(plain_value(counts, len(covers), 2 + seed))
    model = BayesianFRLLearner(miner=miner, expected_rules=2 + seed, random_state=seed)(data)
    assert -model.objective * weights.sum() == pytest.approx(max(values))
    assert model.trace.objective[-1] == model.objective


def test_the_bank_data_reaches_the_value_of_a_plain_transcription(bank):
    models = [BayesianFRLLearner(iterations=6000, random_state=seed)(bank) for seed in range(5)]
    assert np.median([-model.objective * len(bank) for model in models]) >= -14240
    assert len({model.objective for model in models}) > 1


def test_the_cost_changes_no_rule_and_a_sweep_searches_once_a_split(heart, monkeypatch):
    cheap, dear = (BayesianFRLLearner(weight=weight)(heart) for weight in (1, 9))
    assert (printed(cheap), dear.threshold) == (printed(dear), 0.1)
    calls, walk = [], bayesian.random_walk
    monkeypatch.setattr(bayesian, "random_walk", lambda *a, **k: calls.append(1) or walk(*a, **k))
    assert len(cost_sweep(heart, [BayesianFRLLearner(iterations=100)]).points) == 10
    assert len(calls) == 5


def test_a_time_limit_ends_an_endless_search(heart):
    assert '"time"' in BayesianFRLLearner(iterations=10**12, time_limit=0.05)(heart).to_json()
