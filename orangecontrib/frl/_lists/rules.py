"""A learned list as plain values: all that printing, exporting and saving need."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from Orange.data import Variable

from .._messages.printing import printable
from ..core.outcome import Ending
from .conditions import Condition, Sign, describe, on_columns
from .outlook import Outlook

#: What chose the rules. "frl" is the paper's objective, strict or soft; "edited" is a person.
Method = Literal["frl", "risk", "checklist", "bayesian", "edited"]


@dataclass(frozen=True)
class Rule:
    """One line of a list. Its counts are of the training rows that it captured."""

    #: Empty for the else.
    conditions: tuple[Condition, ...]
    #: What the rule predicts: see `probabilities.py`.
    probability: float
    #: The share of positives; for a rule that captures no row, its probability.
    proportion: float
    positives: float
    negatives: float
    #: The weight of each class value.
    class_counts: tuple[float, ...]
    #: Its columns that a preprocessor computed, so that it means the same on raw data.
    derived: tuple[Variable, ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        return printable(rule_text(self))


def rule_text(rule: Rule) -> str:
    return describe(rule.conditions) or "otherwise"


class Profile(NamedTuple):
    """What a numeric column looked like in training."""

    name: str
    mean: float
    spread: float


@dataclass(frozen=True)
class RuleList:
    class_name: str
    class_values: tuple[str, ...]
    target: str
    rules: tuple[Rule, ...]
    weight: float
    threshold: float
    loss: float
    method: Method = "frl"
    soft: bool = False
    #: This many rows at the base rate were added to each rule's counts for its probability.
    shrinkage: float = 0
    #: How many of the rules before the else only grade low-risk rows.
    extra_rules: int = 0
    objective: float = 0.0
    lower_bound: float = 0.0
    ending: Ending = "none"
    #: How many antecedents were searched, and whether there were more.
    antecedents: int = 0
    screened: bool = False
    #: Whether `max_rules` or `min_captured` narrowed the search.
    limited: bool = False
    #: Why there is no rule but the else, if there is none.
    why_empty: str = ""
    notices: tuple[str, ...] = ()
    #: A checklist's. Each of its rules is then one condition on their sum.
    signs: tuple[Sign, ...] = ()
    #: Columns, each with "higher" or "lower": the learner's promise, which suggestions keep.
    directions: tuple[tuple[str, str], ...] = ()
    #: The column that said which rows belong together. No rule is to use it.
    groups: str | None = None
    #: How much of a count is one independent case: not 1 with groups, copies or a survey's weights.
    case_weight: float = 1.0
    #: What `validate` found. Whatever counts the rules anew starts without it.
    outlook: Outlook | None = None
    #: Not in JSON, which does not know how a column was computed.
    profiles: tuple[Profile, ...] = ()

    @property
    def antecedents_used(self) -> list[tuple[Condition, ...]]:
        """The conditions of each rule before the else."""
        return [rule.conditions for rule in self.rules[:-1]]

    @property
    def conditions(self) -> list[Condition]:
        """Those that read a column, in the rules or in the signs."""
        return on_columns((one for rule in self.rules for one in rule.conditions), self.signs)

    def is_extra(self, index: int) -> bool:
        return len(self.rules) - 1 - self.extra_rules <= index < len(self.rules) - 1

    def keyword(self, index: int) -> str:
        return keyword(index, len(self.rules))

    def flags(self, index: int) -> bool:
        """Whether the rule's rows are predicted to be the target."""
        return self.rules[index].probability > self.threshold


def keyword(index: int, count: int) -> str:
    if index == count - 1:
        return "ELSE"
    return "ELSE IF" if index else "IF"
