"""What a user says of single columns: the direction of their risk, and where they may be cut.

If every condition on `age` is `age ≥ …`, an older row meets all that a younger one does. It is
captured no later, and the list falls, so its probability is no lower. A category's values count as
higher in their order.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import filterfalse
from typing import Any

import numpy as np
from Orange.data import Domain, Variable

from .._lists.conditions import Condition, bounds, columns_in, compared, cut_text, describe, kind_of
from .._lists.rules import Limits
from .._messages.notices import Notice, notice
from .._messages.phrases import nearest
from .._parsing.conditions import cut_complaint, read_cut
from .._rows.limits import MAX_CUTS
from .._rows.training import TrainingSet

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


def read_cuts(cuts: Mapping[str, Any], domain: Domain) -> tuple[tuple[str, tuple[float, ...]], ...]:
    """Numbers, dates or their texts, as `Limits.cuts` holds them."""
    features, found = {var.name: var for var in domain.attributes} if cuts else {}, []
    for name, given in cuts.items():
        if name not in features:
            hint = nearest(str(name), features)
            raise ValueError(f"cuts names '{name}', which is no feature of the data.{hint}")
        if features[name].is_discrete:
            raise ValueError(f"cuts names '{name}', which is categorical and cannot be cut.")
        each = [given] if isinstance(given, str) or not isinstance(given, Iterable) else [*given]
        if not 0 < len(each) <= MAX_CUTS:
            raise ValueError(f"cuts needs 1 to {MAX_CUTS:,} cuts for '{name}', such as [65, 75].")
        found.append((str(name), tuple(sorted({_cut(one, features[name]) for one in each}))))
    return tuple(sorted(found))


def _cut(given: object, variable: Variable) -> float:
    cut = read_cut(str(given).strip(), kind_of(variable))
    if cut is None:
        raise ValueError(cut_complaint(str(given), variable))
    return cut


def is_cut_at(condition: Condition, cuts: Mapping[str, Sequence[float]]) -> bool:
    if condition.variable not in cuts:
        return True
    return all(
        sign in (">=", "<") and cut in cuts[condition.variable] for sign, cut in bounds(condition)
    )


def at_cuts(training: TrainingSet, cuts: Mapping[str, Sequence[float]]) -> Iterator[Condition]:
    """The two sides of each cut that parts the rows."""
    for name, own in cuts.items():
        for cut in filter(_parts(training, name), own):
            yield from (compared(training.data.domain[name], sign, cut) for sign in (">=", "<"))


def cuts_outside(training: TrainingSet, limits: Limits) -> Iterator[Notice]:
    for name, own in limits.cuts:
        for cut in filterfalse(_parts(training, name), own):
            yield notice(
                "cut_outside", name, cut=cut_text(cut, kind_of(training.data.domain[name]))
            )


def _parts(training: TrainingSet, name: str) -> Callable[[float], bool]:
    cells = training.cells(training.data.domain.index(name))
    lowest, highest = np.fmin.reduce(cells), np.fmax.reduce(cells)
    return lambda cut: lowest < cut <= highest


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
        cuts=tuple(
            pair for pair in limits.cuts if pair[0] in domain and domain[pair[0]].is_continuous
        ),
    )
