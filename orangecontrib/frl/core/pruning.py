"""Drop the parts of a list that the rows do not support: rules, conditions, signs and levels."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from . import tuning
from .checklist.levels import best_levels
from .checklist.problem import ChecklistProblem, Signs, changed, sums_of, total
from .checklist.search import ChecklistSearch
from .formulas import log_loss
from .risk_list.insertion import Inserter
from .risk_list.objective import Ranking, RiskProblem, Rules, tableau

Candidate = TypeVar("Candidate")


class Piece(NamedTuple):
    """What a list loses with one of its parts."""

    #: How many conditions were chosen for it; and what chance adds to it through sorted values.
    conditions: int
    sorting: float
    #: Whether two rules become one without it.
    is_step: bool


class Standard(NamedTuple):
    """The log likelihood that a piece must add on the real rows, or else on the smoothed ones."""

    for_a_condition: float
    #: Whatever the smoothed rows say.
    for_a_step: float
    when_smoothed: float

    def rejects(self, piece: Piece, gains: np.ndarray) -> bool:
        real, smoothed = gains
        is_weak = (
            real < max(self.for_a_condition, 0) * piece.conditions and smoothed < self.when_smoothed
        )
        return bool(
            is_weak or 0 < piece.sorting > real or (piece.is_step and real < self.for_a_step)
        )


def least_step_gain(ranking: Ranking, totals: Sequence[int]) -> float:
    """What the real rows must show between two neighbouring rules.

    Synthetic rows follow the trends that the tests of the columns bore out. A step along one of
    those needs less, where the real rows of two rules are too few to show it by themselves.
    """
    if not any(ranking.synthetic):
        return tuning.STEP_GAIN
    fewer = min(np.multiply(totals, ranking.rows))
    return float(np.clip(fewer / tuning.CASES_FOR_A_GAIN, tuning.LEAST_STEP_GAIN, tuning.STEP_GAIN))


def _standard(ranking: Ranking, counts: np.ndarray, tried: int) -> Standard:
    """`counts` is parts × rules × classes for the whole list. So many conditions were `tried`."""
    whole = log_losses(ranking, counts.sum(axis=1, keepdims=True)) - log_losses(ranking, counts)
    share = tuning.SMOOTHED_SHARE * min(1, whole[1] / tuning.CLEAR_LIST)
    return Standard(
        math.log(max(tried, 1)) + tuning.CONDITION_GAIN,
        least_step_gain(ranking, counts[0].sum(axis=0)),
        share * whole[1] if any(ranking.synthetic) else math.inf,
    )


def log_losses(ranking: Ranking, counts: np.ndarray) -> np.ndarray:
    """Of the real rows; and of their blend with the synthetic ones, as if that had as many."""
    real = counts[0] * ranking.rows
    blend = (counts[0] * ranking.real + counts[1] * ranking.synthetic) * real.sum(axis=0)
    return np.array([log_loss(piece.T).sum() for piece in (real, blend)]).round(6)


def _pruned(
    whole: Candidate,
    simpler: Callable[[Candidate], Iterable[tuple[Candidate, Piece]]],
    losses: Callable[[Candidate], np.ndarray],
    standard: Standard,
) -> Candidate:
    """Drop the weakest of the parts that fall short, until none does."""
    while True:
        before, rejected = losses(whole), []
        for candidate, piece in simpler(whole):
            if standard.rejects(piece, gains := losses(candidate) - before):
                rejected.append((gains[1], candidate))
        if not rejected:
            return whole
        whole = min(rejected)[1]


def pruned_rules(
    problem: RiskProblem, rules: Rules, kept: Rules, sorting: np.ndarray, codes: Sequence[int]
) -> Rules:
    """`sorting` is what each condition gains by chance, as its values were sorted by the class.

    `codes` are the conditions that name a special code, such as 998.
    """
    inserter = Inserter(problem)

    def variants(rules: Rules, at: int) -> Iterator[tuple[Rules, Piece]]:
        above, rule, below = rules[:at], rules[at], rules[at + 1 :]
        yield above + below, Piece(len(rule), sorting[list(rule)].sum(), True)
        for one in rule if problem.most_joined > 1 else ():
            rest = tuple(other for other in rule if other != one)
            if rest:
                yield (*above, rest, *below), Piece(1, sorting[one], False)
            # The objective would also take in a code's neighbours, for their few positives.
            for code in codes:
                if (
                    one not in codes
                    and problem.slots[code] == problem.slots[one]
                    and problem.allowed[code]
                ):
                    yield (*above, tuple(sorted((*rest, code))), *below), Piece(0, 0, False)
        if (
            below
            and below[0] not in kept
            and set(problem.slots[list(rule)]) & set(problem.slots[list(below[0])])
        ):
            others = above + below[1:]
            for joined in inserter.best(others, rule, widely=False, at=at)[:1]:
                parted = max(sorting[list(rule)].sum(), sorting[list(below[0])].sum())
                yield joined.into(others), Piece(1, parted, True)

    def simpler(rules: Rules) -> Iterator[tuple[Rules, Piece]]:
        faults = tableau(problem, rules).value.faults
        each = (variants(rules, at) for at, rule in enumerate(rules) if rule not in kept)
        return (one for one in chain(*each) if tableau(problem, one[0]).value.faults <= faults)

    def losses(rules: Rules) -> np.ndarray:
        return log_losses(problem.ranking, tableau(problem, rules).captured)

    standard = _standard(problem.ranking, tableau(problem, rules).captured, len(problem.allowed))
    return _pruned(rules, simpler, losses, standard)


def pruned_signs(
    problem: ChecklistProblem,
    signs: Signs,
    kept: Mapping[int, int | None],
    sorting: np.ndarray,
    codes: Sequence[int],
) -> Signs:
    def simpler(signs: Signs) -> Iterator[tuple[Signs, Piece]]:
        """A sign's points go with it, or to another sign on its column."""
        free = [sign for sign in signs if sign[0] not in kept]
        for condition, points in free:
            fewer, piece = changed(signs, condition, -points), Piece(1, sorting[condition], False)
            yield fewer, piece
            for other, _ in free:
                if other != condition and problem.columns[other] == problem.columns[condition]:
                    yield changed(fewer, other, points), piece
            for code in () if condition in codes else codes:
                if problem.columns[code] == problem.columns[condition] and problem.allowed[code]:
                    yield changed(fewer, code, points), Piece(0, 0, False)

    def by_level(signs: Signs) -> np.ndarray:
        counts = sums_of(problem, signs).counts
        (cuts,) = best_levels(problem.ranking, problem.steps, counts[None]).cuts
        return np.add.reduceat(counts, np.union1d(cuts, [0]), axis=1)

    standard = _standard(problem.ranking, by_level(signs), len(problem.allowed))
    standard = standard._replace(when_smoothed=standard.when_smoothed * tuning.SIGN_SHARE)
    left = _pruned(signs, simpler, lambda one: log_losses(problem.ranking, by_level(one)), standard)
    if left == signs:
        return signs
    # The others had been given points to outweigh those that are gone.
    allowed = np.isin(np.arange(len(problem.allowed)), [condition for condition, _ in left])
    among_them = problem._replace(allowed=allowed, max_points=total(left))
    return ChecklistSearch(among_them, kept, lambda _: None).run(left)
