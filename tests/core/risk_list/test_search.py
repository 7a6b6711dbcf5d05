"""On small random problems, against a plain recount of every list one move away."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest

from orangecontrib.frl import RiskListLearner
from orangecontrib.frl._fitting.risk_list import risk_problem
from orangecontrib.frl.core.risk_list.insertion import Inserter
from orangecontrib.frl.core.risk_list.objective import tableau
from orangecontrib.frl.core.risk_list.search import RiskSearch
from tests.reference import covered, plain_rows
from tests.tables import make_table


def small_table(seed):
    random = np.random.default_rng(seed)
    rows = int(random.integers(60, 150))
    a, b, c = (random.integers(0, size, rows) for size in (2, 3, 3))
    chance = random.choice([0.03, 0.3, 0.7, 0.97], (2, 3, 3))[a, b, c] / 2 + a / 2
    columns = {"a": [*map(str, a)], "b": [*map("xyz".__getitem__, b)], "c": c}
    return make_table(
        columns, random.random(rows) < chance, random.integers(1, 4, rows) if seed % 2 else None
    )


class Recount:
    def __init__(self, data, weight, min_captured):
        self.rows, self.weight, self.min_captured = plain_rows(data), weight, min_captured
        weights = data.W if data.has_weights() else np.ones(len(data))
        self.sides, self.covers = (weights * data.Y, weights * (1 - data.Y)), {}

    def counts(self, antecedents):
        left = frozenset(range(len(self.rows)))
        for conditions in [*antecedents, ()]:
            if conditions not in self.covers:
                self.covers[conditions] = covered(conditions, self.rows)
            captured = left & self.covers[conditions]
            left -= captured
            yield tuple(float(side[list(captured)].sum()) for side in self.sides)

    def parts(self, counts):
        w = self.weight
        return (
            sum(min(w * p, q) for p, q in counts),
            sum(w * p * q / (w * p + q) for p, q in counts),
            sum(
                q * (sum(later for later, _ in counts[at + 1 :]) + p / 2)
                for at, (p, q) in enumerate(counts)
            ),
        )

    def objective(self, antecedents):
        counts = list(self.counts(antecedents))
        if any(p + q < self.min_captured for p, q in counts[:-1]) or not sum(counts[-1]):
            return math.inf
        if any(q and p * lower_q <= lower_p * q for (p, q), (lower_p, lower_q) in pairwise(counts)):
            return math.inf
        shares = np.divide(self.parts(counts), self.parts(list(self.counts([]))))
        values = [max(len(one.values), 1) for rule in antecedents for one in rule]
        return (
            shares @ [0.25, 0.25, 0.5]
            + 0.001 * len(antecedents)
            + sum(0.0007 + 0.0003 * (count - 1) for count in values)
        )


def case(seed, smoothing=False):
    settings = {
        "weight": (0.5, 1, 3)[seed % 3],
        "max_rules": 2 + seed % 3,
        "min_captured": (1, 8)[seed % 2],
    }
    data, learner = small_table(seed), RiskListLearner(smoothing=smoothing, **settings)
    rows = learner._prepare(data, lambda *_: None).rows
    problem = risk_problem(learner._search_settings(data.domain), rows, rows.real)
    return data, learner, rows, problem, Recount(data, learner.weight, learner.min_captured)


def all_antecedents(problem):
    for size in (1, 2, 3):
        for members in combinations(range(len(problem.allowed)), size):
            if len(set(problem.slots[list(members)])) == size:
                yield members


@pytest.mark.parametrize("seed", range(12))
def test_the_objective_equals_a_recount_and_no_single_move_improves_the_list(seed):
    data, learner, rows, problem, recount = case(seed)

    def value(rules):
        return recount.objective([tuple(rows.conditions[at] for at in rule) for rule in rules])

    search = RiskSearch(problem, (), learner.max_rules, lambda _: None)
    found = search.run()
    assert found
    assert search.value(found) == (0, pytest.approx(value(found)))
    shorter = [found[:at] + found[at + 1 :] for at in range(len(found))]
    bases = shorter + [found] * (len(found) < learner.max_rules)
    moves = [
        (*base[:at], new, *base[at:])
        for base in bases
        for at in range(len(base) + 1)
        for new in all_antecedents(problem)
    ]
    assert min(map(value, shorter + moves)) > value(found) - 1e-9
    model = learner(data)
    assert model.objective == pytest.approx(
        recount.objective([rule.conditions for rule in model.rules[:-1]])
    )


@pytest.mark.parametrize("seed", range(3))
def test_on_smoothed_rows_each_insertion_has_the_value_of_its_whole_list(seed):
    *_, rows, problem, _ = case(seed, smoothing=True)
    base = RiskSearch(problem, (), 2, lambda _: None).run()
    found = Inserter(problem).best(base, each=3)
    assert 0 < rows.synthetic_share < 1
    assert len(found) > 5
    for one in found:
        assert tableau(problem, one.into(base)).value == (0, pytest.approx(one.value))
