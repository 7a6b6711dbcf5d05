"""On small random problems, against a plain recount of all levels and of every single move."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.stats import chi2_contingency

from orangecontrib.frl import ChecklistLearner, FRLClassifier
from orangecontrib.frl._fitting.checklist import checklist_problem
from orangecontrib.frl._fitting.settings import SearchSettings
from orangecontrib.frl._lists.rules import Limits
from orangecontrib.frl._lists.score import Score
from orangecontrib.frl.core import tuning
from orangecontrib.frl.core.checklist.additions import FormRules
from orangecontrib.frl.core.checklist.levels import Steps, best_levels
from orangecontrib.frl.core.checklist.search import ChecklistSearch
from orangecontrib.frl.core.risk_list.objective import Ranking, Scale
from tests.reference import covered, plain_rows
from tests.tables import make_table

pytestmark = pytest.mark.filterwarnings("ignore:.*than chance")


def small_table(seed):
    random = np.random.default_rng(seed)
    rows = int(random.integers(100, 200))
    a, b, c, d = (random.integers(0, size, rows) for size in (2, 3, 4, 2))
    score = 2 * a + random.normal(0, 1, 3)[b] + random.normal(0, 1, 4)[c] + d
    columns = {"a": [*map(str, a)], "b": [*map("xyz".__getitem__, b)], "c": c, "d": d}
    positive = score + random.logistic(size=rows) > score.mean()
    return make_table(columns, positive, random.integers(1, 4, rows) if seed % 2 else None)


def cost(levels, w):
    """`levels` are (positives, negatives) from the top."""

    def parts(counts):
        return (
            sum(min(w * p, q) for p, q in counts),
            sum(w * p * q / (w * p + q) for p, q in counts),
            sum(
                q * (sum(p for p, _ in counts[at + 1 :]) + p / 2)
                for at, (p, q) in enumerate(counts)
            ),
        )

    ratios = np.divide(parts(levels), parts([np.sum(levels, axis=0)]))
    return ratios @ [0.25, 0.25, 0.5] + 0.001 * (len(levels) - 1)


def levels_of(by_sum, cuts):
    return [by_sum[low:high].sum(axis=0) for high, low in pairwise([None, *cuts, 0])]


def is_allowed(levels, fewest, shrinkage, least_gain):
    if any(sum(one) < fewest for one in levels[:-1]) or not sum(levels[-1]):
        return False
    for pair in pairwise(levels):
        if np.sum(pair, axis=0).all() and chi2_contingency(pair, False).statistic < 2 * least_gain:
            return False
    shrunken = levels + shrinkage * np.sum(levels, axis=0) / np.sum(levels)
    return all(
        p * lower_q > lower_p * q for (p, q), (lower_p, lower_q) in pairwise(levels)
    ) and all(p * lower_q > lower_p * q for (p, q), (lower_p, lower_q) in pairwise(shrunken))


def least_cost(real, blend, w, fewest, steps):
    return min(
        cost(levels_of(blend, cuts), w)
        for size in range(steps.max_rules + 1)
        for cuts in combinations(range(len(real) - 1, 0, -1), size)
        if is_allowed(levels_of(real, cuts), fewest, steps.shrinkage, steps.least_gain)
    )


def by_sum(data, signs):
    rows, points = plain_rows(data), np.zeros(len(data), int)
    for condition, each in signs:
        points[list(covered((condition,), rows))] += each
    weights = data.W if data.has_weights() else np.ones(len(data))
    return np.column_stack([np.bincount(points, weights * side) for side in (data.Y, 1 - data.Y)])


@pytest.mark.parametrize("seed", range(60))
def test_the_levels_are_the_best_by_brute_force(seed):
    random = np.random.default_rng(seed)
    sums, w, fewest = int(random.integers(1, 10)), random.choice([0.5, 1, 4]), 1 + seed % 9
    rising = np.linspace([2, 9], [9, 2], sums)
    real = random.poisson(rising * random.choice([0, 1, 1, 3], (sums, 1)))
    real[random.integers(sums)] += 1
    synthetic, share = random.poisson(20 * rising) + 1, random.choice([0, 0.8])
    totals, steps = real.sum(axis=0), Steps(seed % 5, *[(0, 0), (5, 0.7)][seed % 2])
    scales = Scale(*((1 - share) / totals)), Scale(*(share / synthetic.sum(axis=0)))
    ranking = Ranking(w * totals[0] / totals[1], *scales, Scale(1.0, 1.0), float(fewest))
    (found,), (cuts,) = best_levels(ranking, steps, np.array([[real, synthetic]]))
    blend, cuts = (real * scales[0] + synthetic * scales[1]) * totals, cuts[cuts > 0].tolist()
    assert found == pytest.approx(least_cost(real, blend, w, fewest, steps))
    assert found == pytest.approx(cost(levels_of(blend, cuts), w))
    assert is_allowed(levels_of(real, cuts), fewest, steps.shrinkage, steps.least_gain)


@pytest.mark.parametrize("seed", range(6))
def test_given_signs_get_the_best_levels_and_the_objective_is_a_plain_recount(seed):
    data = small_table(seed)
    signs = {"a = 1": 3, "b in {x, y}": 1, "c >= 2": 1, "c < 1": 1, "d >= 1": 2}
    model = FRLClassifier.from_signs(signs, data, weight=2)
    counts = by_sum(data, [(sign.condition, sign.points) for sign in model.signs])
    prices = 5 * 0.0004 + 0.0003 + 4 * 0.0007 + 3 * 0.0001 + 0.002
    least = least_cost(counts, counts, 2, 5, Steps(6, 0, 0))
    assert model.objective == pytest.approx(least + prices)
    levels = [(rule.positives, rule.negatives) for rule in model.rules]
    assert model.objective == pytest.approx(cost(levels, 2) + prices)


@pytest.mark.parametrize("seed", range(8))
def test_no_single_move_improves_the_result(seed):
    data, most = small_table(seed), 3 + seed % 3
    rows = ChecklistLearner(smoothing=False)._prepare(data, lambda *_: None).rows
    problem = checklist_problem(
        SearchSettings(2, Limits(max_rules=3, max_points=most, min_captured=8), Score()),
        rows,
        rows.real,
    )
    search, form = ChecklistSearch(problem, {}, lambda _: None), FormRules(problem)
    found = dict(search.run())

    def value(signs):
        pairs = tuple(sorted(pair for pair in signs.items() if pair[1]))
        counts = by_sum(data, [(rows.conditions[one], points) for one, points in pairs])
        return least_cost(counts, counts, 2, 8, problem.steps) + form.price(pairs)

    def grown(signs):
        pairs = tuple(pair for pair in signs.items() if pair[1])
        for one, price in enumerate(form.extra_prices(pairs)):
            for more in range(1, most - sum(signs.values()) + 1):
                if signs.get(one) or price < math.inf:
                    yield signs | {one: signs.get(one, 0) + more}

    fewer = [found | {one: left} for one, points in found.items() for left in {0, points - 1}]
    moves = [*fewer, *(one for signs in [found, *fewer] for one in grown(signs))]
    assert found and len(moves) > 10
    assert search.value(search.best) == pytest.approx(value(found))
    assert min(map(value, moves)) > value(found) - 1e-9


def prices_beside(text):
    """What each candidate on a fine-grained column would add, once the checklist has this sign."""
    random = np.random.default_rng(0)
    x = random.integers(10, size=2000) * 10
    data = make_table(
        {"x": x, "copy": x + 10 * (random.random(2000) < 0.1)}, random.random(2000) < x / 100
    )
    learner = ChecklistLearner(smoothing=False)
    rows = learner._prepare(data, lambda *_: None).rows
    problem = checklist_problem(learner._search_settings(data.domain), rows, rows.real)
    texts = list(map(str, rows.conditions))
    return dict(zip(texts, FormRules(problem).extra_prices(((texts.index(text), 1),)), strict=True))


def test_a_near_twin_of_a_sign_is_barred_on_any_column():
    barred = {text for text, price in prices_beside("x ≥ 40").items() if price == math.inf}
    assert {"x ≥ 40", "x < 40", "copy ≥ 40"} <= barred
    assert not {"x ≥ 60", "copy ≥ 60"} & barred


def test_a_zigzag_costs_more_than_a_rule_and_a_further_step_less():
    prices = prices_beside("x ≥ 40")
    assert prices["x ≥ 70"] < tuning.RULE_PRICE < prices["x < 70"]
