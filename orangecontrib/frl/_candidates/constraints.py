"""Columns whose values may raise the risk in one direction only.

If every condition on `age` is `age ≥ …`, an older row meets all that a younger one does. It is
captured no later, and the list falls, so its probability is no lower. A category's values count as
higher in their order.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from Orange.data import Domain

from .._lists.conditions import Condition, columns_in, describe
from .._lists.rules import Limits
from .._messages.phrases import nearest

#: A category with more values has no order that anybody has checked.
MOST_ORDERED_VALUES = 100


def follows(condition: Condition, directions: Mapping[str, str], domain: Domain) -> bool:
    """Whether the condition, once true, stays true as its column moves in the risky direction."""
    direction = directions.get(condition.variable)
    if direction is None or condition.operator in ("missing", "known"):
        return True
    if condition.named_values:
        values = getattr(domain[condition.variable], "values", ())
        met = [(value in condition.named_values) != condition.negated for value in values]
        return met == sorted(met, reverse=direction == "lower")
    closed_end = condition.high if direction == "higher" else condition.low
    return condition.operator == "within" and closed_end is None


def check_directions(
    directions: Mapping[str, str], domain: Domain, kept: Iterable[Condition]
) -> None:
    features = {var.name: var for var in domain.attributes}
    for name in directions:
        if name not in features:
            hint = nearest(str(name), features)
            raise ValueError(f"directions names '{name}', which is no feature of the data.{hint}")
        if len(getattr(features[name], "values", ())) > MOST_ORDERED_VALUES:
            raise ValueError(
                f"directions names '{name}', which has over {MOST_ORDERED_VALUES} values. If they "
                "have an order, change its type to Numeric in Edit Domain."
            )
    for condition in (one for one in kept if not follows(one, directions, domain)):
        raise ValueError(
            f"The kept condition '{describe([condition])}' goes against the direction "
            f"'{directions[condition.variable]}' of its column."
        )


def against_directions(
    limits: Limits, conditions: Iterable[Condition], domain: Domain
) -> list[str]:
    """The columns whose directions the conditions go against."""
    directions = dict(limits.directions)
    return sorted({one.variable for one in conditions if not follows(one, directions, domain)})


def limits_within(limits: Limits, conditions: Sequence[Condition], domain: Domain) -> Limits:
    """The limits without what a person's conditions overrule, or the data lacks."""
    features = {var.name for var in domain.attributes} - set(
        against_directions(limits, conditions, domain)
    )
    is_usable = (
        limits.groups and limits.groups in domain and limits.groups not in columns_in(conditions)
    )
    return replace(
        limits,
        groups=limits.groups if is_usable else None,
        directions=tuple(pair for pair in limits.directions if pair[0] in features),
    )
