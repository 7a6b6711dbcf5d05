"""The objective of a risk list on its real rows. An edited list is judged by it too."""

import math
from dataclasses import replace

import numpy as np

from .._lists.conditions import Condition
from .._lists.figures import trained
from .._lists.rules import RuleList
from .._lists.signs import way_of
from .._preparation.value_groups import MOST_VALUES
from ..core.checklist.prices import SIGN_PRICE, form_price
from ..core.risk_list.formula import RULE_PRICE, rule_cost

CONDITION_PRICE = 0.0007
#: For each value of a set after its first. A long set is looked up, and grows dearer more slowly.
VALUE_PRICE = 0.0003


def price_of(condition: Condition, base: float = CONDITION_PRICE) -> float:
    count = max(len(condition.values), 1)
    if count > MOST_VALUES:
        return base + VALUE_PRICE * MOST_VALUES * (1 + math.log(count / MOST_VALUES))
    return base + VALUE_PRICE * (count - 1)


def with_objective(rule_list: RuleList) -> RuleList:
    figures = trained(rule_list)
    miss = rule_list.weight * figures.positives.sum() / figures.negatives.sum()
    p, q = (side / side.sum() for side in (figures.positives, figures.negatives))
    cost = sum(
        rule_cost(miss, *cell) for cell in zip(p, q, np.cumsum(p[::-1])[::-1] - p, strict=True)
    )
    base = SIGN_PRICE if rule_list.signs else CONDITION_PRICE
    form = [(one.condition.variable, way_of(one.condition), one.points) for one in rule_list.signs]
    price = RULE_PRICE * (len(p) - 1) + form_price(form)
    price += sum(price_of(one, base) for one in rule_list.conditions)
    return replace(rule_list, objective=float(cost + price))
