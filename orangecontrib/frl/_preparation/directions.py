"""Columns whose values may raise the risk in one direction only.

If every condition on `age` is `age ≥ …`, an older row meets all that a younger one does. It is
captured no later, and the list falls, so its probability is no lower. A category's values count as
higher in their order.
"""

from collections.abc import Iterable, Mapping, Sequence

from Orange.data import Domain

from .._lists.conditions import Condition, describe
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
    directions: Mapping[str, str], domain: Domain, kept: Iterable[Sequence[Condition]]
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
    for condition in (one for rule in kept for one in rule if not follows(one, directions, domain)):
        raise ValueError(
            f"The kept condition '{describe([condition])}' goes against the direction "
            f"'{directions[condition.variable]}' of its column."
        )
