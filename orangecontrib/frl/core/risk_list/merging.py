"""Drop rules and conditions that the real rows do not tell from the list without them."""

from collections.abc import Iterator

import numpy as np

from ..rows.likelihood import surprise
from .problem import RiskProblem, Rules, tableau

#: A part stays if it adds this much log likelihood on the real rows for each of its conditions,
#: or on the blend this share of what the whole list adds.
REAL_GAIN, BLEND_SHARE = 3.0, 0.01
#: Where the whole list adds less, even faint parts pay on held-out rows, and the share shrinks.
CLEAR_LIST = 200
#: Whatever the blend says, a rule must add this much, and more with every so many cases.
SOME_GAIN, CASES_FOR_MORE = 0.25, 300


def unexplained(problem: RiskProblem, rules: Rules) -> np.ndarray:
    """Minus the log likelihood of the real rows; and of the blend, as if it had as many."""
    ranking, captured = problem.ranking, tableau(problem, rules).captured
    real = captured[0] * ranking.rows
    blend = (captured[0] * ranking.real + captured[1] * ranking.made) * real.sum(axis=0)
    return np.array([surprise(part.T).sum() for part in (real, blend)]).round(6)


def merged(problem: RiskProblem, rules: Rules, kept: Rules, luck: np.ndarray) -> Rules:
    """Where most rows are alike, ranking pays for rules that only sort their luck.

    `luck` is what each condition gains by chance, having been fitted to the class itself.
    """
    whole = (unexplained(problem, ()) - unexplained(problem, rules))[1]
    least = BLEND_SHARE * whole * min(1, whole / CLEAR_LIST)
    fewer = (tableau(problem, ()).captured[0, 0] * problem.ranking.rows).min()
    some = np.clip(fewer / CASES_FOR_MORE, SOME_GAIN, REAL_GAIN)
    while True:
        faults, before = tableau(problem, rules).value.faults, unexplained(problem, rules)
        needless = []
        for shorter, dropped in _shorter(problem, rules, kept):
            real, blend = unexplained(problem, shorter) - before
            is_weak = real < REAL_GAIN * len(dropped) and blend < least
            is_idle = len(shorter) < len(rules) and real < max(some, luck[list(dropped)].sum())
            if (is_weak or is_idle) and tableau(problem, shorter).value.faults <= faults:
                needless.append((blend, shorter))
        if not needless:
            return rules
        rules = min(needless)[1]


def _shorter(
    problem: RiskProblem, rules: Rules, kept: Rules
) -> Iterator[tuple[Rules, tuple[int, ...]]]:
    """The list less a rule, or less one of the conditions that the search joined; and that part."""
    for at, rule in enumerate(rules):
        if rule not in kept:
            yield rules[:at] + rules[at + 1 :], rule
            for one in rule if problem.most_joined > 1 and len(rule) > 1 else ():
                rest = tuple(other for other in rule if other != one)
                yield (*rules[:at], rest, *rules[at + 1 :]), (one,)
