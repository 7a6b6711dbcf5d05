"""Columns whose values may raise the risk in one direction only.

If every condition on `age` is `age ≥ …`, an older row meets all that a younger one does. It is
captured no later, and the list falls, so its probability is no lower.
"""

from collections.abc import Iterable, Mapping, Sequence

from Orange.data import Domain

from .._lists.conditions import Condition, describe
from .._messages.phrases import nearest


def follows(condition: Condition, directions: Mapping[str, str]) -> bool:
    """Whether the condition, once true, stays true as its column moves in the risky direction."""
    direction = directions.get(condition.variable)
    if direction is None or condition.operator in ("missing", "known"):
        return True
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
        if not features[name].is_continuous:
            raise ValueError(f"directions names '{name}', which is categorical and has no order.")
    for condition in (one for rule in kept for one in rule if not follows(one, directions)):
        raise ValueError(
            f"The kept condition '{describe([condition])}' goes against the direction "
            f"'{directions[condition.variable]}' of its column."
        )
