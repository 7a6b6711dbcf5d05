"""The best further signs for a checklist. This loads Numba."""

from dataclasses import replace

from .._lists.conditions import Sign
from .._lists.rules import RuleList
from .._preparation.risk_rows import RiskRows, risk_rows
from .._preparation.training import TrainingSet
from ..core.checklist.additions import Adder
from ..core.control import Monitor
from .checklist import as_signs, kept_points, pose_problem
from .checklist_settings import (
    DEFAULT_LEVELS,
    MOST_SEARCHED_POINTS,
    TOO_MANY_POINTS,
    ChecklistSettings,
)
from .given_signs import edited_checklist
from .risk_list import unless_sharp

#: A suggested sign has up to so many points, or as many as the weightiest sign.
SOME_POINTS = 3
#: Enough for ten columns or so, as a column's cuts all look alike.
SIGNS_TRIED = 600


def further_signs(settings: ChecklistSettings, rows: RiskRows, monitor: Monitor) -> list[Sign]:
    """For each column its best sign to add to the given ones, the best first."""
    monitor.begin("Searching...", 1.0)
    given = tuple((one, points or 1) for one, points in kept_points(settings, rows).items())
    points = [points for _, points in given]
    if sum(points) > MOST_SEARCHED_POINTS:
        raise ValueError(TOO_MANY_POINTS)
    roomy = replace(settings, max_points=sum(points) + max([SOME_POINTS, *points]))
    adder = Adder(pose_problem(roomy, rows, rows.sample or rows.real), {one for one, _ in given})
    best: dict[str, Sign] = {}
    for _, signs in adder.best(given, SIGNS_TRIED):
        (sign,) = as_signs(rows, [one for one in signs if one not in given])
        best.setdefault(sign.condition.variable, sign)
    return list(best.values())


def suggest(
    training: TrainingSet,
    start: RuleList,
    position: int,
    in_place: bool,
    count: int,
    monitor: Monitor,
) -> list[RuleList]:
    """The checklists with a new sign at `position` of the signs, and their levels chosen again."""
    before, after = start.signs[:position], start.signs[position + in_place :]
    given = [(sign.condition,) for sign in before + after]
    rows = risk_rows(training, monitor, given=given, directions=dict(start.directions))
    settings = ChecklistSettings(
        start.weight,
        max_rules=max(len(start.rules) - 1, DEFAULT_LEVELS),
        kept_points=tuple(sign.points for sign in before + after),
    )
    signs = further_signs(settings, unless_sharp(rows, monitor), monitor)
    found = (
        edited_checklist(
            training,
            (*before, sign, *after),
            None,
            start.weight,
            start.shrinkage,
            settings.max_rules,
        )
        for sign in [one for one in signs if one not in start.signs][:count]
    )
    promised = (replace(one, directions=start.directions) for one in found)
    return sorted(promised, key=lambda one: one.objective)
