"""Checklists whose signs people give: read them against a table, and cut their sums into levels."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np
from Orange.data import Domain

from .._formats.parsing import check_size
from .._lists.columns import ColumnReader
from .._lists.conditions import Condition, Sign, at_least, describe, with_ranges
from .._lists.rules import Rule, RuleList, rule_text
from .._lists.signs import MOST_POINTS
from .._messages.checks import check_number
from .._preparation.training import TrainingSet
from .checklist_settings import DEFAULT_LEVELS
from .given_rules import Given, edited_list, read_given
from .risk_objective import with_objective

GivenSigns = str | Mapping[str, int] | Iterable[str | Sign]


def read_signs(signs: GivenSigns, domain: Domain) -> dict[Condition, int | None]:
    """Each condition with its points, or None where the text names none."""
    items = signs.splitlines() if isinstance(signs, str) else signs
    if isinstance(items, bytes) or not isinstance(items, Iterable):
        raise ValueError(f"Signs must be like {{'age >= 75': 2}}; got {type(signs).__name__}.")
    found: dict[Condition, int | None] = {}
    for count, item in enumerate(items):
        check_size(rules=count)
        if isinstance(item, str) and not item.strip():
            continue
        condition, points = _sign(item, domain)
        if isinstance(signs, Mapping):
            points = signs[cast(str, item)]
        if points is not None or isinstance(signs, Mapping):
            _check_points(condition, points)
        both = (found.get(condition) or 0) + int(points or 0)
        found[condition] = both or None
    if (total := sum(points or 1 for points in found.values())) > MOST_POINTS:
        raise ValueError(
            f"The signs have {total:,} points in all, and the limit is {MOST_POINTS:,}."
        )
    return found


def _check_points(condition: Condition, points: object) -> None:
    try:
        check_number(f"The points of '{describe([condition])}'", points, 1, MOST_POINTS, whole=True)
    except ValueError as error:
        raise ValueError(
            f"{error} For a sign that takes points away, give them to its opposite; for halves, "
            "double all points."
        ) from None


def _sign(item: object, domain: Domain) -> tuple[Condition, int | None]:
    if isinstance(item, Sign):
        return item.condition, item.points
    if not isinstance(item, str):
        raise ValueError(f"A sign must be text, or one of a model's signs; got {item!r}.")
    given = read_given(item, domain)
    if given.notices:
        raise ValueError(f"A sign's points follow a colon, as in 'age >= 75: 2'; got '{item}'.")
    if len(given.signs) == 1 and not given.rules:
        return given.signs[0].condition, given.signs[0].points
    conditions = [one for rule in given.rules for one in with_ranges(rule)]
    if len(conditions) != 1 or conditions[0].signs:
        raise ValueError(
            f"A sign is one condition on one column, such as 'age >= 75'; got '{item}'. For "
            "a sign on several columns, first make a column of it with Formula."
        )
    return conditions[0], None


def derived_for(signs: GivenSigns) -> Domain:
    """How to compute the columns that a preprocessor had made for a model's signs."""
    found = {var.name: var for one in signs if isinstance(one, Sign) for var in one.derived}
    return Domain(list(found.values()))


def with_points(signs: Mapping[Condition, int | None]) -> tuple[Sign, ...]:
    return tuple(Sign(condition, points or 1) for condition, points in signs.items())


def read_levels(
    rules: Given, domain: Domain, signs: tuple[Sign, ...]
) -> tuple[list[int], tuple[str, ...]]:
    """The least sum of each rule, from the top, and notices. A model's may be on other signs."""
    items = [rules] if isinstance(rules, str) else rules
    if isinstance(items, bytes) or not isinstance(items, Iterable):
        raise ValueError(f"rules must be like ['points >= 4'], or None; got {rules!r}.")
    texts = (rule_text(item) if isinstance(item, Rule) else item for item in items)
    given = read_given(texts, domain, signs)
    if given.signs != signs:
        raise ValueError("rules must be like ['points >= 4'], and hold no further signs.")
    return sorted({int(rule[0].low or 0) for rule in given.rules}, reverse=True), given.notices


def edited_checklist(
    training: TrainingSet,
    signs: Sequence[Sign],
    cuts: Sequence[int] | None,
    weight: float | str,
    shrinkage: float = 0,
    max_rules: int = DEFAULT_LEVELS,
) -> RuleList:
    """With None for `cuts`, the levels are the best for these rows."""
    signs = tuple(signs)
    is_chosen = cuts is None
    if cuts is None:
        cuts = _best_cuts(training.by_cases(), signs, weight, shrinkage, max_rules) if signs else ()
    levels = [(at_least(cut, signs),) for cut in cuts if signs]
    found = edited_list(training, levels, weight, shrinkage)
    no_levels = "More points do not go with more positives in these rows." * (
        is_chosen and not levels
    )
    return with_objective(replace(found, signs=signs, why_empty=no_levels * bool(signs)))


def _best_cuts(
    training: TrainingSet,
    signs: tuple[Sign, ...],
    weight: float | str,
    shrinkage: float,
    max_rules: int,
) -> list[int]:
    from ..core.checklist.levels import Steps, best_levels  # Numba loads at the first search
    from .risk_problem import plain_ranking

    sums, places = np.unique(
        ColumnReader(training.data).points(signs)[training.rows], return_inverse=True
    )
    counts = np.zeros((1, 2, len(sums), 2), np.int64)
    np.add.at(counts[0, 0], (places, 1 - training.positive), training.weights)
    ranking = plain_ranking(training, weight)
    (cuts,) = best_levels(
        ranking, Steps(max_rules, shrinkage / training.row_weight, 1), counts
    ).cuts
    return sums[cuts[cuts > 0]].tolist()
