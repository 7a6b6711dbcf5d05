"""Reasons to doubt a list that only show once it is learned."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from Orange.data import Variable

from .._lists.columns import ColumnReader
from .._lists.conditions import Condition, kind_of
from .._lists.figures import score, trained
from .._lists.rules import RuleList
from .._messages.phrases import counted
from .._preparation.training import TrainingSet

#: A list of several rules needs more rows of the smaller class than this for each condition.
ROWS_FOR_A_CONDITION = 5
#: A column gives the class away if it errs on at most this share of the smaller class.
NEARLY_NONE = 0.01
FEWEST_ROWS = 20
IDENTIFIER = re.compile(
    r"(^|[^a-zA-Z])(?i:id|no|nr|index|key|row|serial|unnamed)($|[^a-zA-Z])|[a-z]I[dD]$"
)
#: Among so many pairs of rows that would tie by chance, a measurement would have had a tie.
EXPECTED_TIES = 7


def all_notices(
    training: TrainingSet, rule_list: RuleList, misread: Sequence[str]
) -> tuple[str, ...]:
    """What a fit has to say. `misread` are the signs that the file was misread."""
    return (*training.notices(), *misread, *rule_list.notices, *cautions(training, rule_list))


def cautions(training: TrainingSet, rule_list: RuleList) -> Iterator[str]:
    names = sorted({one.variable for one in rule_list.conditions})
    numbering = [name for name in names if _numbers_rows(training.data.domain[name], training)]
    for name in numbering:
        yield (
            f"A rule uses '{name}', which looks like a row number and would say nothing about new "
            "rows. Make it a meta attribute with Select Columns."
        )
    for name in _giving_away(training, rule_list):
        if name not in numbering:
            yield (
                f"The column '{name}' alone gives the class away. Is it known beforehand? If it is "
                "only filled in after the outcome, leave it out with Select Columns."
            )
    fewer, conditions = min(training.totals) / training.row_units, len(rule_list.conditions)
    # A risk list guards against this itself.
    if (
        rule_list.method != "risk"
        and len(rule_list.rules) > 2
        and fewer <= ROWS_FOR_A_CONDITION * conditions
    ):
        side = "positive" if training.totals[0] <= training.totals[1] else "negative"
        yield (
            f"So few rows as {counted(round(fewer), side)} cannot carry {len(rule_list.rules) - 1} "
            "rules: the list probably fits chance. Allow fewer rules, or use Risk List."
        )


def _giving_away(training: TrainingSet, rule_list: RuleList) -> list[str]:
    """By one of its conditions, or because the whole list needs no other column."""
    if sum(training.totals) < FEWEST_ROWS * training.row_units:
        return []
    reader, allowed = ColumnReader(training.data), NEARLY_NONE * min(training.totals)
    found, positives, alarms, negatives, _ = score(rule_list, trained(rule_list))
    errors = (positives - found + alarms) / min(positives, negatives)
    names = {one.variable for one in rule_list.conditions}
    if len(names) == 1 and errors <= NEARLY_NONE:
        return list(names)
    # The Bayesian prior may spoil a perfect rule on purpose; the others would have used it.
    if errors > 10 * NEARLY_NONE and rule_list.method != "bayesian":
        return []

    def wrong(condition: Condition) -> int:
        differs = reader.satisfying([condition])[training.rows] != training.positive
        return int(min(training.weights[differs].sum(), training.weights[~differs].sum()))

    return sorted({one.variable for one in rule_list.conditions if wrong(one) <= allowed})


def _numbers_rows(variable: Variable, training: TrainingSet) -> bool:
    """Whole numbers without a tie, named like an identifier or too dense to be measured."""
    if kind_of(variable) != "number":
        return False
    cells = training.cells(training.data.domain.index(variable))
    cells = cells[np.isfinite(cells)]
    if len(cells) < FEWEST_ROWS or (cells != np.rint(cells)).any():
        return False
    steps = np.diff(np.sort(cells))
    is_grid = steps.min() == steps.max() > 1
    is_dense = (
        len(cells) / (3 * max(float(np.median(steps)), 1)) >= EXPECTED_TIES or np.median(steps) <= 2
    )
    return bool(
        steps.min() >= 1 and (IDENTIFIER.search(variable.name) or (is_dense and not is_grid))
    )
