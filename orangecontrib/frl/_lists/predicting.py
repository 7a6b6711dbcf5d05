"""What a list's rules predict, in the terms of its own class or of another table's."""

from typing import Any

import numpy as np
from Orange.data import DiscreteVariable
from Orange.data.table import DomainTransformationError

from .._messages.notices import warn
from .._messages.phrases import quoted
from .rules import RuleList
from .spelling import aligned


def by_rule(rule_list: RuleList) -> tuple[np.ndarray, np.ndarray]:
    """Each rule's predicted class value, and its probability for every value."""
    target = rule_list.class_values.index(rule_list.target)
    chance = np.array([rule.probability for rule in rule_list.rules])
    others = np.array([rule.class_counts for rule in rule_list.rules], float)
    others[:, target] = 0
    # A rule of a soft list may have captured no negatives, yet have probability left over.
    others[~others.any(axis=1)] = others.sum(axis=0)
    probabilities = (1 - chance[:, None]) * (others / others.sum(axis=1, keepdims=True))
    probabilities[:, target] = chance
    values = np.where(chance > rule_list.threshold, target, others.argmax(axis=1))
    return values.astype(float), probabilities


def class_mappers(
    ours: DiscreteVariable, theirs: DiscreteVariable, target: str
) -> tuple[Any, list[int]]:
    """As Orange's `get_backmappers`, for two classes of one name."""
    if not theirs.values:
        return None, []
    # The names are enough: a model from JSON does not know how its class column was made.
    names = aligned(tuple(theirs.values), tuple(ours.values))
    foreign, lacking = set(names) - set(ours.values), set(ours.values) - set(names)
    if foreign and (lacking or (ours.compute_value is not None and theirs != ours)):
        raise DomainTransformationError(
            f"The class '{ours.name}' has the values {quoted(ours.values)} in the model, but "
            f"{quoted(names)} in the data. Change them alike in Edit Domain, or leave the "
            "class out with Select Columns."
        )
    if target in lacking:
        warn(
            [
                f"In this data '{ours.name}' has no value '{target}', so that cannot be "
                "predicted. Leave the class out with Select Columns."
            ],
            stacklevel=6,
        )
    if names == tuple(ours.values):
        return None, [len(names)]
    codes = np.array([names.index(one) if one in names else np.nan for one in ours.values])
    return [lambda values: codes[np.asarray(values, int)]], [len(names)]
