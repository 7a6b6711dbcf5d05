"""Drop signs that only sort luck. Where most rows are alike, ranking pays for them."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..risk_list.merging import REAL_GAIN
from ..rows.likelihood import surprise
from .levels import best_levels
from .problem import ChecklistProblem, Signs, changed, sums_of, total
from .search import ChecklistSearch

#: A sign stays if it adds as much log likelihood on the real rows as a rule's condition must, or on
#: the blend this share of what all signs add.
LEAST_SHARE = 0.003
#: Where all signs together add less than this, the rows are too few to speak against a weak one.
ENOUGH_GAIN = 200.0


def pruned(problem: ChecklistProblem, signs: Signs, kept: Mapping[int, int | None]) -> Signs:
    gain = (_unexplained(problem, ()) - _unexplained(problem, signs))[1]
    left = signs
    while gain >= ENOUGH_GAIN:
        before, needless = _unexplained(problem, left), []
        for fewer in _without_one(problem, left, kept):
            real, blend = _unexplained(problem, fewer) - before
            if real < REAL_GAIN and blend < LEAST_SHARE * gain:
                needless.append((blend, fewer))
        if not needless:
            break
        left = min(needless)[1]
    if left == signs:
        return signs
    # The others had been given points to outweigh those.
    allowed = np.isin(np.arange(len(problem.allowed)), [condition for condition, _ in left])
    among_them = problem._replace(allowed=allowed, max_points=total(left))
    return ChecklistSearch(among_them, kept, lambda _: None).run(left)


def _without_one(
    problem: ChecklistProblem, signs: Signs, kept: Mapping[int, int | None]
) -> Iterator[Signs]:
    """Its points go with it, or to another sign on its column."""
    free = [sign for sign in signs if sign[0] not in kept]
    for condition, points in free:
        fewer = changed(signs, condition, -points)
        yield fewer
        for other, _ in free:
            if other != condition and problem.columns[other] == problem.columns[condition]:
                yield changed(fewer, other, points)


def _unexplained(problem: ChecklistProblem, signs: Signs) -> np.ndarray:
    """Minus the log likelihood by levels: of the real rows, and of as many rows of the blend."""
    ranking, counts = problem.ranking, sums_of(problem, signs).counts
    (cuts,) = best_levels(ranking, problem.steps, counts[None]).cuts
    levels = np.add.reduceat(counts, np.union1d(cuts, [0]), axis=1)
    real = levels[0] * ranking.rows
    blend = (levels[0] * ranking.real + levels[1] * ranking.made) * real.sum(axis=0)
    return np.array([surprise(part.T).sum() for part in (real, blend)]).round(6)
