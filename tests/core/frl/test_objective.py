"""Each bound and each rule that bars a child, against brute force over all completions."""

import math

import numpy as np
import pytest
from numba import njit

from orangecontrib.frl.core.frl import objective as formulas
from orangecontrib.frl.core.frl import problem as problems
from orangecontrib.frl.core.frl.objective import evaluate_children, new_children, prefix_values
from orangecontrib.frl.core.rows.counting import new_tally, not_captured, recount
from tests.core.frl.problems import TINY_TABLES, core_problem, random_case
from tests.reference import covered

pytestmark = TINY_TABLES

# Only compiled code may call these.
forced_errors = njit(lambda problem, rows: problems.forced_errors(problem, rows))
append = njit(lambda prefix, p, q, loss: formulas.append(prefix, p, q, loss))
may_append = njit(lambda objective, prefix, p, q: formulas.may_append(objective, prefix, p, q))


@pytest.mark.parametrize("seed", range(80))
def test_along_random_prefixes_no_bound_exceeds_the_best_completion(seed):
    data, learner, brute = random_case(seed)
    problem, conditions = core_problem(learner, data)
    sets, objective, scale = problem.sets, problem.objective, problem.objective.scale
    covers = [covered(one, brute.rows) for one in conditions]
    tally, random = new_tally(sets), np.random.default_rng(seed)
    children = new_children(tally)
    assert problem.least_errors == forced_errors(problem, sets.all_rows)
    for _ in range(4):
        prefix, rows, left, cost, ceiling = problem.root, sets.all_rows, brute.everything, 0, 1
        while True:
            room = brute.max_rules - prefix.rules
            best = brute.completion(left, ceiling, room)
            closed, bound = prefix_values(objective, prefix)
            assert closed / scale == pytest.approx(cost + brute.step(left, ceiling)[0])
            assert min(closed, bound) / scale <= cost + best[0] + 1e-12
            assert forced_errors(problem, rows) / scale <= best[0] + 1e-12
            if not room:
                break
            recount(sets, tally, rows)
            evaluate_children(objective, prefix, tally, children)
            counts = list(zip(tally.positives, tally.negatives, strict=True))
            allowed = [
                at
                for at in range(len(covers))
                if children.closed[at] < math.inf and may_append(objective, prefix, *counts[at])
            ]
            # The children that are barred must not be needed for the best completion.
            options = [brute.step(left, ceiling)[0]]
            for at in allowed:
                step, lowered = brute.step(left & covers[at], ceiling)
                rest = brute.completion(left - covers[at], lowered, room - 1)[0]
                options.append(step + brute.rule_cost + rest)
                child_bound = min(children.closed[at], children.bound[at]) / scale
                assert child_bound <= cost + options[-1] + 1e-12
            assert min(options) == best[0]
            if not allowed:
                break
            at = int(random.choice(allowed))
            step, ceiling = brute.step(left & covers[at], ceiling)
            cost, left = cost + step + brute.rule_cost, left - covers[at]
            prefix = append(prefix, *counts[at], children.loss[at])
            rows = not_captured(sets, at, rows)
