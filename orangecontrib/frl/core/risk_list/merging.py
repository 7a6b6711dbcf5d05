"""Drop rules that the real rows do not tell from those below them."""

import numpy as np

from ..rows.likelihood import surprise
from .problem import RiskProblem, Rules, tableau

#: A rule stays if it adds this much log likelihood, or this share of what the whole list adds.
LEAST_GAIN, LEAST_SHARE = 2.0, 0.01


def merged(problem: RiskProblem, rules: Rules, kept: Rules) -> Rules:
    """Where most rows are alike, ranking pays for rules that only sort their luck."""

    def left_over(rules: Rules) -> float:
        ranking = problem.ranking
        shares = (
            tableau(problem, rules).captured * np.array([ranking.real, ranking.made])[:, None]
        ).sum(axis=0)
        rows = tableau(problem, ()).captured[0, 0] * ranking.rows
        return round(float(surprise((shares * rows).T).sum()), 6)

    least = min(LEAST_GAIN, LEAST_SHARE * (left_over(()) - left_over(rules)))
    while True:
        faults = tableau(problem, rules).faults
        shorter = [
            rules[:at] + rules[at + 1 :] for at, rule in enumerate(rules) if rule not in kept
        ]
        best = min(
            (one for one in shorter if tableau(problem, one).faults <= faults),
            key=left_over,
            default=None,
        )
        if best is None or left_over(best) - left_over(rules) >= least:
            return rules
        rules = best
