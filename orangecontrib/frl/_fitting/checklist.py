"""Search prepared rows for a checklist, and describe it. This loads Numba."""

from collections.abc import Collection, Sequence
from typing import cast

import numpy as np

from .._lists.conditions import Sign, at_least
from .._lists.rules import RuleList
from .._lists.signs import way_of
from .._preparation.risk_rows import Part, RiskRows
from ..core.checklist.levels import Steps, best_levels
from ..core.checklist.prices import SIGN_PRICE
from ..core.checklist.problem import ChecklistProblem, Signs, sums_of
from ..core.checklist.pruning import pruned
from ..core.checklist.search import ChecklistSearch
from ..core.control import Monitor, Stopped
from ..core.outcome import Ending, Timeline, Trace
from .checklist_settings import ChecklistSettings
from .checklist_tidying import tidied
from .judging import judged
from .risk_objective import price_of, with_objective
from .risk_problem import ranking_of

#: Rows at the base rate that are added to each level for its probability.
SHRINKAGE = 5
#: The least ratio of neighbouring levels' odds. Closer ones only sort luck, and invite padding.
GAP = 1.3
#: Half of the searches are over after so many counts of all candidates.
USUAL_STEPS = 40


def fit_checklist(
    settings: ChecklistSettings,
    rows: RiskRows,
    monitor: Monitor,
    start: Signs | None = None,
    without: Collection[str] = (),
) -> tuple[Signs, RuleList, Trace]:
    """`without` names columns that no learned sign may use."""
    timeline, ending = Timeline(1.0, None), cast(Ending, "settled")
    kept = kept_points(settings, rows)

    def report(best: float) -> None:
        timeline.record(best, 0.0)
        monitor.report(running.steps / (running.steps + USUAL_STEPS))
        monitor.check_stop()

    problem = pose_problem(settings, rows, rows.sample or rows.real, without)
    running = ChecklistSearch(problem, kept, report)
    if start is not None:
        start = tuple(
            one
            for one in start
            if one[0] in kept or rows.conditions[one[0]].variable not in without
        )
    try:
        running.run(start)
    except Stopped:
        ending = "stopped"
    best = pruned(problem, running.best, kept)
    timeline.record(running.value(best), 0.0, always=True)
    return best, _describe(settings, rows, best, ending), timeline.trace()


def kept_points(settings: ChecklistSettings, rows: RiskRows) -> dict[int, int | None]:
    return {one: points for (one,), points in zip(rows.given, settings.kept_points, strict=True)}


def pose_problem(
    settings: ChecklistSettings, rows: RiskRows, real: Part, without: Collection[str] = ()
) -> ChecklistProblem:
    """`real` is all the real rows or their sample."""
    names = [one.variable for one in rows.conditions]
    barred, numbers = {*without, *(name for one in rows.avoid for name in one)}, dict[str, int]()
    return ChecklistProblem(
        parts=tuple(part.sets for part in (real, rows.made) if part is not None),
        ranking=ranking_of(settings.of_levels, rows, real, rows.made),
        steps=Steps(settings.max_rules, SHRINKAGE, GAP),
        max_points=settings.max_points,
        prices=np.array([price_of(one, SIGN_PRICE) for one in rows.conditions]),
        columns=np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64),
        ways=np.array(list(map(way_of, rows.conditions)), np.int64),
        allowed=np.array(
            [rows.can_learn and name not in barred for name in names[: len(real.sets.members)]],
            bool,
        ),
    )


def _describe(
    settings: ChecklistSettings, rows: RiskRows, found: Signs, ending: Ending
) -> RuleList:
    problem, kept = pose_problem(settings, rows, rows.real), kept_points(settings, rows)
    counts = sums_of(problem, found).counts
    (cuts,) = best_levels(problem.ranking, problem.steps, counts[None]).cuts
    signs, dropped = tidied(
        rows.training, as_signs(rows, found), {rows.conditions[one].variable for one in kept}
    )
    levels = [(at_least(cut - dropped, signs),) for cut in cuts.tolist() if cut]
    has_learned = len(found) > len(kept)
    return with_objective(
        judged(
            settings.of_levels,
            rows,
            levels,
            has_learned,
            ending,
            "checklist",
            SHRINKAGE,
            signs=signs,
        )
    )


def as_signs(rows: RiskRows, found: Sequence[tuple[int, int]]) -> list[Sign]:
    return [Sign(rows.conditions[one], points) for one, points in found]
