"""The objective of a risk list on its real rows. An edited list is judged by it too."""

import math

import numpy as np

from .._lists.conditions import Condition, on_columns
from .._lists.figures import trained
from .._lists.rules import RuleList
from .._lists.score import way_of
from ..core import tuning
from ..core.formulas import form_price, rule_cost


def price_of(condition: Condition, base: float = tuning.CONDITION_PRICE) -> float:
    count = max(len(condition.values), 1)
    if count > tuning.MAX_SET_VALUES:
        return base + tuning.VALUE_PRICE * tuning.MAX_SET_VALUES * (
            1 + math.log(count / tuning.MAX_SET_VALUES)
        )
    return base + tuning.VALUE_PRICE * (count - 1)


def with_objective(rule_list: RuleList) -> RuleList:
    figures, signs = trained(rule_list), rule_list.form.signs
    miss = rule_list.weight * figures.positives.sum() / figures.negatives.sum()
    p, q = (side / side.sum() for side in (figures.positives, figures.negatives))
    cost = sum(
        rule_cost(miss, *cell) for cell in zip(p, q, np.cumsum(p[::-1])[::-1] - p, strict=True)
    )
    in_signs = [(one, sign.points) for sign in signs for one in sign.condition.on_columns]
    in_rules = on_columns(test for rule in rule_list.antecedents for test in rule)
    shapes = [(one.variable, way_of(one), abs(points)) for one, points in in_signs]
    price = tuning.RULE_PRICE * (len(p) - 1) + form_price(shapes)
    price += sum(price_of(one, tuning.SIGN_PRICE) for one, _ in in_signs) + sum(
        map(price_of, in_rules)
    )
    return rule_list.with_fit(objective=float(cost + price))
