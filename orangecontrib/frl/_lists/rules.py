"""A list as plain values: its rules, its form, and the record of its fit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from Orange.data import Domain, Table, Variable

from .._messages.notice_texts import FOR_FRAMES, FOR_SCRIPTS
from .._messages.notices import Notice, in_words
from .._messages.printing import printable
from ..core.outcome import Ending
from .columns import ColumnReader
from .conditions import Condition, Conditions, Level, Sign, describe
from .outcomes import FollowUp
from .performance import Performance
from .score import ListForm
from .summaries import Summary

#: What chose the rules. "frl" is the paper's objective, strict or soft; "edited" is a person.
Method = Literal["frl", "risk", "checklist", "bayesian", "edited"]


class Followed(NamedTuple):
    """What was really seen of a rule's rows, where its positives are an estimate."""

    events: float
    unknown: float
    #: How many rows with known outcomes would tell as much.
    effective: float
    is_reached: bool


@dataclass(frozen=True)
class Rule:
    """One line of a list. Its counts are of the training rows that it captured."""

    #: Empty for the else.
    conditions: Conditions
    #: What the rule predicts.
    probability: float
    #: The share of positives; for a rule that captures no row, its probability.
    proportion: float
    positives: float
    negatives: float
    #: The weight of each class value.
    class_counts: tuple[float, ...]
    #: Only a model's own `rules` have these two, so that they mean the same apart from it: the
    #: columns that a preprocessor computed, and the signs whose sum a level tests.
    derived: tuple[Variable, ...] = field(default=(), compare=False, repr=False)
    signs: tuple[Sign, ...] = field(default=(), compare=False, repr=False)
    #: None without follow-up.
    followed: Followed | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return printable(rule_text(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # In pickles of format 3, a level is a condition that holds the signs.
        for old in map(vars, self.conditions):
            if old.get("signs"):
                vars(self).update(conditions=(Level(old["low"]),), signs=old["signs"])


def rule_text(rule: Rule) -> str:
    return describe(rule.conditions) or "otherwise"


class Profile(NamedTuple):
    """What a numeric column looked like in training."""

    name: str
    mean: float
    spread: float


@dataclass(frozen=True)
class Limits:
    """What a learner was told, which suggestions and edits keep to. These are the defaults."""

    max_rules: int = 6
    max_conditions: int = 3
    max_points: int = 12
    min_captured: int | None = None
    #: The column that says which rows belong together. No rule is to use it.
    groups: str | None = None
    #: Columns, each with "higher" or "lower".
    directions: tuple[tuple[str, str], ...] = ()
    max_columns: int | None = None
    #: Columns, each with the only places where it may be cut.
    cuts: tuple[tuple[str, tuple[float, ...]], ...] = ()
    follow_up: FollowUp | None = None


@dataclass(frozen=True)
class Fit:
    """What chose a list, and how that went."""

    method: Method
    limits: Limits = Limits()
    soft: bool = False
    #: This many rows at the base rate were added to each rule's counts for its probability.
    shrinkage: float = 0
    #: How many of the rules before the else only grade low-risk rows.
    extra_rules: int = 0
    loss: float = 0.0
    objective: float = 0.0
    lower_bound: float = 0.0
    ending: Ending = "none"
    #: How many antecedents were searched, and whether there were more.
    antecedents: int = 0
    screened: bool = False
    #: Whether `max_rules` or `min_captured` narrowed the search.
    limited: bool = False
    #: Why there is no rule but the else, if there is none.
    why_empty: Notice | None = None
    notices: tuple[Notice, ...] = ()
    #: Whether the rows came from a data frame, whose users need other advice.
    from_frame: bool = False
    #: How much of a count is one independent case: not 1 with groups, copies or a survey's weights.
    case_weight: float = 1.0
    #: Not in JSON, which does not know how a column was computed.
    profiles: tuple[Profile, ...] = ()
    #: The columns that the list uses, in its training rows. JSON has them if it was validated.
    summaries: tuple[Summary, ...] = ()

    def in_words(self, notices: Iterable[Notice]) -> tuple[str, ...]:
        return in_words(notices, FOR_FRAMES if self.from_frame else FOR_SCRIPTS)


@dataclass(frozen=True)
class Wording:
    """The user's own words, for all that a person reads. They change no prediction."""

    title: str = ""
    outcome: str = ""
    #: What the rows are, in the plural.
    noun: str = ""
    #: Columns, each with what to call it.
    labels: tuple[tuple[str, str], ...] = ()
    #: One for each rule, or none.
    actions: tuple[str, ...] = ()
    note: str = ""

    def label(self, column: str) -> str:
        return dict(self.labels).get(column, column)

    def with_noun(self, sentence: str) -> str:
        """One of our own sentences, in which the rows have the user's name for them."""
        if not self.noun:
            return sentence
        capital = self.noun[0].upper() + self.noun[1:]
        return re.sub(
            r"\b[Rr]ows\b(?!')", lambda word: capital if word[0] == "Rows" else self.noun, sentence
        )


@dataclass(frozen=True)
class RuleList:
    class_name: str
    class_values: tuple[str, ...]
    target: str
    weight: float
    threshold: float
    form: ListForm
    rules: tuple[Rule, ...]
    fit: Fit
    #: What `validate` found. Whatever counts the rules anew starts without it.
    performance: Performance | None = None
    wording: Wording = Wording()

    @property
    def follow_up(self) -> FollowUp | None:
        return self.fit.limits.follow_up

    @property
    def subject(self) -> str:
        """What it gives the probability of."""
        by = "" if self.follow_up is None else f" by {self.follow_up}"
        return self.wording.outcome or f"{self.class_name} = {self.target}{by}"

    @property
    def antecedents(self) -> list[Conditions]:
        """The conditions of each rule before the else."""
        return [rule.conditions for rule in self.rules[:-1]]

    @property
    def conditions(self) -> list[Condition]:
        """Those that read a column, in the signs or in the rules."""
        return self.form.conditions_with(self.antecedents)

    @property
    def probabilities(self) -> np.ndarray:
        return np.array([rule.probability for rule in self.rules])

    @property
    def flagged(self) -> np.ndarray:
        """For each rule, whether its rows are predicted to be the target."""
        return self.probabilities > self.threshold

    def with_fit(self, **changes: Any) -> "RuleList":
        return replace(self, fit=replace(self.fit, **changes))

    def reader(self, data: Table, trained: Domain | None = None) -> ColumnReader:
        return ColumnReader(data, trained, self.form.signs)

    def is_extra(self, index: int) -> bool:
        return len(self.rules) - 1 - self.fit.extra_rules <= index < len(self.rules) - 1

    def keyword(self, index: int) -> str:
        return keyword(index, len(self.rules))


def keyword(index: int, count: int) -> str:
    if index == count - 1:
        return "ELSE"
    return "ELSE IF" if index else "IF"
