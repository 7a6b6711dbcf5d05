import numpy as np
import pytest

from orangecontrib.frl import AntecedentMiner, FRLLearner, SoftFRLLearner
from orangecontrib.frl.core.control import Monitor
from orangecontrib.frl.core.frl.branch_and_bound import level, search
from tests.core.frl.problems import TINY_TABLES, core_problem, random_case
from tests.tables import make_table, quick, summary

pytestmark = TINY_TABLES


@pytest.mark.parametrize("seed", range(240))
def test_a_proven_list_is_the_best_and_of_those_the_simplest(seed):
    data, learner, brute = random_case(seed, effort=None)
    model = learner(data)
    size = (len(model.rules) - 1, sum(len(rule.conditions) for rule in model.rules))
    assert model.optimal
    assert (brute.objective_of(model), *size) == brute.best()
    assert model.objective == model.lower_bound == pytest.approx(brute.best()[0], abs=1e-12)


def test_a_search_cut_short_has_a_valid_list_and_bound():
    unproven = 0
    for seed in range(60):
        data, learner, brute = random_case(seed)
        for learner.effort in (1e-9, 1e-4, 5e-4, 1.5e-3):
            model = learner(data)
            assert model.objective == pytest.approx(brute.objective_of(model), abs=1e-12)
            assert max(model.trace.lower_bound) <= brute.best()[0] + 1e-12
            assert not model.optimal or brute.objective_of(model) == brute.best()[0]
            unproven += not model.optimal
    assert unproven > 50


@pytest.mark.parametrize("seed", range(40))
def test_a_proof_does_not_rest_on_fingerprints(seed):
    data, learner, brute = random_case(seed)
    problem, _ = core_problem(learner, data)
    all_collide = problem._replace(sets=problem.sets._replace(salt=problem.sets.salt * 0))
    outcome = search.branch_and_bound(all_collide, Monitor(), effort=None)
    assert outcome.objective == pytest.approx(brute.best()[0], abs=1e-12)


@pytest.mark.parametrize("learner", [FRLLearner, SoftFRLLearner])
def test_dominance_saves_work_and_changes_no_optimum(heart, learner, monkeypatch):
    miner = AntecedentMiner(max_length=1, cuts=1)
    problem, _ = core_problem(learner(miner=miner, rule_cost=0.01), heart)
    pruned = search.branch_and_bound(problem, Monitor(), effort=None)
    monkeypatch.setattr(level, "mark_dominated", lambda *_: None)
    full = search.branch_and_bound(problem, Monitor(), effort=None)
    assert pruned.objective == pytest.approx(full.objective, abs=1e-12)
    assert pruned.expanded < full.expanded


@pytest.mark.parametrize("learner", [FRLLearner, SoftFRLLearner])
def test_threads_change_nothing_in_an_unfinished_search(heart, learner):
    problem, _ = core_problem(learner(rule_cost=0.001), heart)
    outcomes = [
        search.branch_and_bound(problem, Monitor(), effort=0.1, threads=n) for n in (1, 2, 5)
    ]
    assert outcomes[0].ending == "effort"
    assert len({(one.antecedents, one.lower_bound, one.expanded) for one in outcomes}) == 1


def test_more_effort_never_gives_a_worse_list_or_bound(heart):
    models = [FRLLearner(rule_cost=0.001, effort=effort)(heart) for effort in (0.001, 0.01, 0.1)]
    assert [m.objective for m in models] == sorted((m.objective for m in models), reverse=True)
    assert [m.lower_bound for m in models] == sorted(m.lower_bound for m in models)


def test_at_the_memory_cap_the_search_ends_without_a_proof_and_says_so(heart, monkeypatch):
    monkeypatch.setattr(search, "MEMORY_CAP", 200 * search.BYTES_PER_NODE)
    model = FRLLearner(effort=None)(heart)
    assert not model.optimal
    assert len(model.rules) > 2
    assert "memory cap" in str(model)


def test_a_time_limit_ends_a_search_that_would_not_end(heart):
    model = FRLLearner(effort=None, rule_cost=0, time_limit=0.05)(heart)
    assert not model.optimal
    assert "best list found" in str(model)


def test_the_trace_closes_in_on_the_result(heart):
    model = quick()(heart)
    trace = model.trace
    assert (np.diff(trace.seconds) >= 0).all()
    assert (np.diff(trace.objective) <= 0).all()
    assert (np.diff(trace.lower_bound) >= 0).all()
    assert (trace.objective[-1], trace.lower_bound[-1]) == (model.objective, model.lower_bound)


def test_a_soft_list_takes_a_rule_that_a_strict_one_cannot():
    # The rule is worth having, but its 8 of 11 is below the 6 of 8 that it leaves.
    data = make_table({"x": ["a"] * 11 + [None] * 8}, [1] * 8 + [0] * 3 + [1] * 6 + [0] * 2)
    settings = {"weight": 0.35, "rule_cost": 0, "miner": AntecedentMiner(min_support=0.5)}
    assert len(FRLLearner(**settings)(data).rules) == 1
    soft = SoftFRLLearner(rise_cost=0.01, **settings)(data)
    assert summary(soft) == [("x = a", 8 / 11, 8, 3), ("otherwise", 8 / 11, 6, 2)]
    assert soft.rules[1].proportion == 6 / 8
    assert soft.objective == pytest.approx((0.35 * 8 + 2) / 19 + 0.01 * (6 / 8 - 8 / 11))
    assert soft.loss == pytest.approx(0.35 * 14 / 19)


def test_the_best_known_bank_lists_are_met(public, bank):
    for known in public.load_json("bank-optima.json"):
        if known["rise_cost"] not in (None, 0.5):
            continue
        settings = {name: known[name] for name in ("weight", "rule_cost", "max_rules")}
        model = (SoftFRLLearner if known["rise_cost"] else FRLLearner)(effort=2, **settings)(bank)
        found = model.objective * len(bank)
        assert found <= known["objective_times_n"] + 1e-3, known
        assert not known["proven"] or found >= known["objective_times_n"] - 1e-3, known


@pytest.mark.parametrize(("weight", "errors"), [(1, 4836), (3, 13211), (5, 19589), (7, 25292)])
def test_the_bank_optima_are_proven(bank, weight, errors):
    model = FRLLearner(weight=weight, rule_cost=1e-6, effort=None)(bank)
    assert model.optimal
    assert round(model.loss * len(bank)) == errors
