"""Reasons to doubt a validation."""

from collections.abc import Iterator

from .._formats.sentences import overlap
from .._lists.rules import RuleList
from .._messages.phrases import counted
from .cohort import Cohort
from .splitting import rarer_class

#: With fewer cases of a class, the intervals span most of what is possible.
FEW = 20
KEPT = (
    "What is kept was the same in every fold. If it was chosen with these rows in view, expect "
    "less than these figures."
)


def of_own_rows(rule_list: RuleList, learned: int, total: int) -> Iterator[str]:
    if learned and rule_list.method == "edited":
        yield (
            f"{overlap(learned, total, is_given=True)} A list that a person edited cannot be "
            "cross-validated: give it other rows, unless it is a score from elsewhere."
        )
    elif learned:
        yield f"{overlap(learned, total)} Give it other rows, or validate its learner."


def of_classes(rule_list: RuleList, labelled: int, total: int) -> Iterator[str]:
    if not labelled:
        yield (
            f"No row has a value of the list's class, '{rule_list.class_name}', so only the drift "
            "can be told. If the data has it, make it the target in Select Columns."
        )
    elif labelled < total:
        yield f"{counted(total - labelled, 'row')} without a class could not be scored."


def of_rows(cohort: Cohort, has_groups: bool) -> Iterator[str]:
    if cohort.group_count == 1 < len(cohort):
        yield "All rows are of one group, which says nothing of others: no interval holds."
    elif not has_groups and cohort.group_count < 0.9 * len(cohort):
        yield (
            f"The {len(cohort):,} rows are copies of {cohort.group_count:,}. Copies were kept "
            "together, and count once in the intervals."
        )
    rarer, few = rarer_class(cohort.positive, cohort.groups)
    if not rarer.any():
        lacking = "negative" if cohort.positive.any() else "positive"
        yield f"There are no {lacking} rows, so some figures cannot be told."
    elif rarer.sum() < FEW:
        yield f"With only {few}, these figures say little: mind the intervals."
