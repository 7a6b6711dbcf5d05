"""A learned list as plain values: all that printing, exporting and saving need."""

from dataclasses import dataclass

from ..core.outcome import Ending
from .conditions import Condition, describe


@dataclass(frozen=True)
class Rule:
    """One line of a list. Its counts are of the training rows that it captured."""

    #: Empty for the else.
    conditions: tuple[Condition, ...]
    #: What the rule predicts: its proportion, or in a soft list the smallest proportion so far.
    probability: float
    proportion: float
    positives: float
    negatives: float
    #: The weight of each class value.
    class_counts: tuple[float, ...]

    def __str__(self) -> str:
        return describe(self.conditions) or "otherwise"


@dataclass(frozen=True)
class RuleList:
    class_name: str
    class_values: tuple[str, ...]
    target: str
    rules: tuple[Rule, ...]
    #: How many of the rules before the else only grade low-risk rows.
    extra_rules: int
    weight: float
    threshold: float
    objective: float
    loss: float
    lower_bound: float
    soft: bool
    ending: Ending
    #: How many antecedents were searched, and whether there were more.
    antecedents: int
    screened: bool
    #: Whether `max_rules` or `min_captured` narrowed the search.
    limited: bool
    #: Why there is no rule but the else, if there is none.
    why_empty: str
    notices: tuple[str, ...]

    @property
    def conditions(self) -> list[Condition]:
        return [condition for rule in self.rules for condition in rule.conditions]

    def is_extra(self, index: int) -> bool:
        return len(self.rules) - 1 - self.extra_rules <= index < len(self.rules) - 1

    def keyword(self, index: int) -> str:
        if index == len(self.rules) - 1:
            return "ELSE"
        return "ELSE IF" if index else "IF"
