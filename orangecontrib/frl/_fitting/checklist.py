"""Search prepared rows for a checklist, and describe it. This loads Numba."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from .._lists.conditions import Level, Sign, as_points, columns_in, red_flags
from .._lists.rules import Fit, RuleList
from .._lists.score import Score, by_line, way_of
from ..core import tuning
from ..core.checklist.additions import Adder
from ..core.checklist.levels import Steps, best_levels
from ..core.checklist.problem import ChecklistProblem, Signs, sums_of
from ..core.checklist.search import ChecklistSearch
from ..core.control import Monitor, Stopped
from ..core.outcome import Ending, Timeline, Trace
from ..core.pruning import least_step_gain, pruned_signs
from .given import GivenList
from .judging import judged
from .objective import price_of
from .ranking import ranking_of
from .search_rows import Part, SearchRows, sorting_gains
from .settings import MOST_SEARCHED_POINTS, TOO_MANY_POINTS, USUAL_STEPS, SearchSettings
from .tidying import tidied_signs

#: A suggested sign has up to so many points, or as many as the weightiest sign.
SUGGESTED_POINTS = 3
#: Enough for ten columns or so, as a column's cuts all look alike.
SIGNS_TRIED = 600


def search(
    settings: SearchSettings,
    rows: SearchRows,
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

    problem = checklist_problem(settings, rows, rows.sample or rows.real, without)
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
    best = pruned_signs(problem, running.best, kept, sorting_gains(rows), rows.codes)
    timeline.record(running.value(best), 0.0, always=True)
    return best, _describe(settings, rows, best, ending), timeline.trace()


def kept_points(settings: SearchSettings, rows: SearchRows) -> dict[int, int | None]:
    """The search counts in whole steps, which are halves where a kept sign has one."""
    pairs = zip(rows.given, settings.form.signs, strict=True)
    return {one: int(abs(sign.points) / settings.form.step) or None for (one,), sign in pairs}


def checklist_problem(
    settings: SearchSettings, rows: SearchRows, real: Part, without: Collection[str] = ()
) -> ChecklistProblem:
    """`real` is all the real rows or their sample."""
    names = [one.variable for one in rows.conditions]
    barred, numbers = (
        {*without, *(name for one in settings.avoid for name in one)},
        dict[str, int](),
    )
    ranking = ranking_of(settings, rows, real, rows.synthetic)
    return ChecklistProblem(
        parts=tuple(part.sets for part in (real, rows.synthetic) if part is not None),
        ranking=ranking,
        steps=Steps(
            settings.limits.max_rules, tuning.LEVEL_SHRINKAGE, least_step_gain(ranking, real.totals)
        ),
        max_points=int(settings.limits.max_points / settings.form.step),
        prices=np.array([price_of(one, tuning.SIGN_PRICE) for one in rows.conditions]),
        columns=np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64),
        ways=np.array(list(map(way_of, rows.conditions)), np.int64),
        allowed=np.array(
            [rows.can_learn and name not in barred for name in names[: len(real.sets.members)]],
            bool,
        ),
    )


def _describe(settings: SearchSettings, rows: SearchRows, found: Signs, ending: Ending) -> RuleList:
    problem, form = checklist_problem(settings, rows, rows.real), settings.form
    counts = sums_of(problem, found).counts
    (cuts,) = best_levels(problem.ranking, problem.steps, counts[None]).cuts
    signs, dropped = tidied_signs(
        rows.training, as_signs(settings, rows, found), by_line(form.signs)
    )
    lowest = sum(min(sign.points, 0) for sign in form.signs) - dropped
    levels = red_flags(settings.rules)
    levels += [(Level(as_points(lowest + cut * form.step)),) for cut in cuts.tolist() if cut]
    fit = Fit("checklist", settings.limits, ending=ending)
    return judged(settings, rows, Score(signs), levels, fit, tuning.LEVEL_SHRINKAGE)


def as_signs(
    settings: SearchSettings, rows: SearchRows, found: Sequence[tuple[int, int]]
) -> list[Sign]:
    form = settings.form
    typed = {one: sign.points for (one,), sign in zip(rows.given, form.signs, strict=True)}
    return [
        Sign(rows.tests[one], typed.get(one) or as_points(steps * form.step))
        for one, steps in found
    ]


def suggest(
    settings: SearchSettings,
    rows: SearchRows,
    position: int,
    in_place: bool,
    without: Collection[str],
    monitor: Monitor,
) -> Iterator[GivenList]:
    """The given signs with the best new one of each column, the best first."""
    old, step = settings.form.signs, settings.form.step
    before, after = old[:position], old[position + in_place :]
    pairs = [(one, points or 1) for one, points in kept_points(settings, rows).items()]
    given = tuple(pairs[:position] + pairs[position + in_place :])
    points = [points for _, points in given]
    if sum(points) > MOST_SEARCHED_POINTS:
        raise ValueError(TOO_MANY_POINTS)
    limits = replace(
        settings.limits,
        max_rules=max(settings.limits.max_rules, 1),
        max_points=math.ceil(
            step * sum(points) + max(SUGGESTED_POINTS, step * max(points, default=0))
        ),
    )
    problem = checklist_problem(
        replace(settings, limits=limits), rows, rows.sample or rows.real, without
    )
    columns: set[str] = set()
    for _, signs in Adder(problem, {one for one, _ in given}).best(given, SIGNS_TRIED):
        (sign,) = as_signs(settings, rows, [one for one in signs if one not in given])
        (column,) = columns_in([sign.condition])
        if column not in columns and sign not in old:
            yield GivenList(Score((*before, sign, *after)), None, red_flags(settings.rules))
        columns.add(column)
