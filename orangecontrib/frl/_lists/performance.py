"""A list's expected performance on new rows, as plain values that travel with it."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .._messages.notices import Notice

#: Where the figures come from: folds or one split of its own rows, their later part, other rows.
Source = Literal["folds", "split", "later", "other"]
MEASURES = ("auc", "sensitivity", "specificity", "ppv", "npv", "brier")


class Estimate(NamedTuple):
    """A figure with its 95% interval. All three are NaN where the rows cannot tell."""

    value: float
    low: float
    high: float

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.value)


UNKNOWN = Estimate(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Performance:
    auc: Estimate
    sensitivity: Estimate
    specificity: Estimate
    ppv: Estimate
    npv: Estimate
    brier: Estimate
    base_rate: float
    source: Source
    #: How many rows were tested, in how many folds, and how many groups they form.
    rows: int
    folds: int
    groups: int
    #: How many of those rows the list had learned from. It should be none. None if it cannot tell.
    learned: int | None = 0
    #: Reasons to doubt these figures, which go wherever they do.
    notices: tuple[Notice, ...] = ()

    @property
    def has_groups(self) -> bool:
        """A few rows that are equal by chance are not worth a word."""
        return self.groups < 0.98 * self.rows
