"""What the search for a risk list is given, and the value of a whole list."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..rows.bitsets import BitSets
from ..rows.counting import weigh_classes
from .formula import RULE_PRICE
from .objective import FAULT, Ranking, accumulate

#: Indices of conditions, in rising order; and the rules before the else.
Conjunction = tuple[int, ...]
Rules = tuple[Conjunction, ...]


class RiskProblem(NamedTuple):
    #: The candidates on the real rows and, if there are any, on the made rows.
    parts: tuple[BitSets, ...]
    ranking: Ranking
    #: For each condition. Two with the same slot cannot stand in one rule.
    prices: np.ndarray
    slots: np.ndarray
    #: For each candidate, whether it may be used.
    allowed: np.ndarray
    #: How many candidates a rule may join. Above 1, candidate i must be condition i.
    most_joined: int
    #: Each is columns × conditions, true for a column's own. No new rule may use all its columns.
    avoided: tuple[np.ndarray, ...] = ()


class Value(NamedTuple):
    """Of two lists, the one with the lower value is better."""

    #: How many rules rise, or capture too few rows.
    faults: int
    objective: float


class Tableau(NamedTuple):
    """A list, counted."""

    #: For each part, the rows that each rule and the else capture.
    cells: list[np.ndarray]
    captured: np.ndarray
    above: np.ndarray
    price: float

    @property
    def value(self) -> Value:
        faults = int(self.above[-1] / FAULT + 0.5)
        return Value(faults, float(self.above[-1]) - FAULT * faults + self.price)


def rule_price(problem: RiskProblem, antecedent: Sequence[int]) -> float:
    return RULE_PRICE + sum(float(problem.prices[condition]) for condition in antecedent)


def tableau(problem: RiskProblem, rules: Rules) -> Tableau:
    captured, cells = np.zeros((2, len(rules) + 1, 2), np.int64), []
    for sets, counts in zip(problem.parts, captured, strict=False):
        rows = np.empty((len(rules) + 1, len(sets.all_rows)), np.uint64)
        rows[-1] = sets.all_rows
        for at, antecedent in enumerate(rules):
            rows[at] = rows[-1] & np.bitwise_and.reduce(sets.conditions[list(antecedent)])
            rows[-1] ^= rows[at]
        weigh_classes(sets, rows, counts)
        cells.append(rows)
    above = np.empty(len(rules) + 2)
    accumulate(problem.ranking, captured, above)
    return Tableau(cells, captured, above, sum(rule_price(problem, rule) for rule in rules))
