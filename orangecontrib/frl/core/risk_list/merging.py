"""Drop rules that the real rows do not tell from those below them."""

import numpy as np

from ..rows.likelihood import surprise
from .problem import RiskProblem, Rules, tableau

#: A rule stays if it adds this much log likelihood on the real rows for each of its conditions,
#: or on the blend this share of what the whole list adds.
LEAST_GAIN, LEAST_SHARE = 3.0, 0.01


def unexplained(problem: RiskProblem, rules: Rules) -> np.ndarray:
    """Minus the log likelihood of the real rows; and of the blend, as if it had as many."""
    ranking, captured = problem.ranking, tableau(problem, rules).captured
    real = captured[0] * ranking.rows
    blend = (captured[0] * ranking.real + captured[1] * ranking.made) * real.sum(axis=0)
    return np.array([surprise(part.T).sum() for part in (real, blend)]).round(6)


def merged(problem: RiskProblem, rules: Rules, kept: Rules) -> Rules:
    """Where most rows are alike, ranking pays for rules that only sort their luck."""
    least = LEAST_SHARE * (unexplained(problem, ()) - unexplained(problem, rules))[1]
    while True:
        faults, before, needless = tableau(problem, rules).value.faults, unexplained(problem, rules), []
        for at, rule in enumerate(rules):
            shorter = rules[:at] + rules[at + 1 :]
            real, blend = unexplained(problem, shorter) - before
            is_weak = real < LEAST_GAIN * len(rule) and blend < least
            if is_weak and rule not in kept and tableau(problem, shorter).value.faults <= faults:
                needless.append((blend, shorter))
        if not needless:
            return rules
        rules = min(needless)[1]
