"""A fit's notices, the gravest first; and the doubts that only show once a list is learned."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from Orange.data import Domain

from .._lists.columns import ColumnReader
from .._lists.conditions import Condition, describe
from .._lists.figures import score, trained
from .._lists.rules import RuleList
from .._messages.notices import Grave
from .._messages.phrases import counted
from .._preparation.disguises import Disguise, disguise_of
from .._preparation.histogram import histogram
from .._preparation.subjects import subject_columns
from .._preparation.training import TrainingSet

#: A list of several rules needs more rows of the smaller class than this for each condition.
ROWS_FOR_A_CONDITION = 5
#: A column gives the class away if it errs on at most this share of the smaller class. By its gaps
#: it may err on more, as forms are seldom filled in without fail.
NEARLY_NONE, NEARLY_NONE_BY_GAPS = 0.05, 0.15
ROWS_FOR_A_LEAK = 20
#: Among more different numbers, a 0 is as good as a gap.
AMOUNTS = 10
#: Copies are worth a word from this share of a class.
MANY_COPIES = 0.1
#: Weights are worth a word from this many rows to a case.
HEAVY = 10
STRAY_ROWS = 3
#: In standard errors.
CONTRADICTS = 2.5


def all_notices(
    training: TrainingSet, rule_list: RuleList, misread: Sequence[str]
) -> tuple[str, ...]:
    """`misread` are the signs that the file was misread. A column gets one doubt, its gravest."""
    grave = [str(one) for one in misread if isinstance(one, Grave)]
    subject = subject_columns(training)
    disguised = _disguised(training, rule_list, subject)
    leaks = [one for one in _giving_away(training, rule_list) if one not in (*subject, *disguised)]
    return (
        *grave,
        *map(_leak_notice, leaks),
        *([_group_notice(subject)] if subject else _copies_notice(training)),
        # A stray row or a misspelt class is the cause of an odd target.
        *([] if grave else training.target_notices()),
        *_label_notices(disguised),
        *_few_rows_notice(training, rule_list),
        *(one for one in misread if not isinstance(one, Grave)),
        *_calendar_notices(rule_list, disguised),
        *_direction_notices(training, rule_list),
        *rule_list.notices,
        *([] if grave and training.unlabelled <= STRAY_ROWS else training.left_out_notices()),
    )


def suspected_group(rule_list: RuleList, domain: Domain) -> str | None:
    """The column of the domain that the list's notices propose for `groups`."""
    notices = set(rule_list.notices)
    names = (var.name for var in domain.metas + domain.attributes)
    return next((name for name in names if _group_notice([name]) in notices), None)


def _group_notice(names: Sequence[str]) -> str:
    same = " and ".join(f"'{name}'" for name in names)
    remedy = (
        f'Set groups="{names[0]}"'
        if len(names) == 1
        else "Add a column that names the subject, and set it as groups"
    )
    return (
        f"Rows with the same {same} look like repeats of one subject. Counted as separate cases, "
        f"they make luck look like strong rules. {remedy} in Risk List or Checklist."
    )


def _copies_notice(training: TrainingSet) -> Iterator[str]:
    copies, positives = training.cases.copies, int(training.positive.sum())
    sizes = positives, len(training.rows) - positives
    many = [count >= MANY_COPIES * size for count, size in zip(copies, sizes, strict=True)]
    seen = f"Of the {sum(sizes):,} rows, {sum(copies):,} are copies of others"
    if all(many):
        yield (
            f"{seen}. They add no evidence, and a test that splits them flatters any model. Remove "
            "them with Unique."
        )
    elif any(many):
        yield (
            f"{seen}, mostly {'positives' if many[0] else 'negatives'}, as after balancing the "
            "classes. They add no evidence, and distort every probability. Remove them with "
            "Unique: the cost of a missed positive already does the balancing."
        )


def _leak_notice(name: str) -> str:
    return (
        f"The column '{name}' alone gives the class away. Is it known beforehand? If it is only "
        "filled in after the outcome, leave it out with Select Columns."
    )


def _giving_away(training: TrainingSet, rule_list: RuleList) -> list[str]:
    """By one of its conditions, by its gaps, or because the whole list needs no other column."""
    if sum(training.totals) < ROWS_FOR_A_LEAK * training.row_units:
        return []
    found, positives, alarms, negatives, _ = score(rule_list, trained(rule_list))
    errors = (positives - found + alarms) / min(positives, negatives)
    kinds = {one.variable: one.kind for one in rule_list.conditions}
    if len(kinds) == 1 and errors <= NEARLY_NONE:
        return list(kinds)
    # The Bayesian prior may spoil a perfect rule on purpose; the others would have used it.
    if errors > 2 * NEARLY_NONE_BY_GAPS and rule_list.method != "bayesian":
        return []
    reader = ColumnReader(training.data)
    gaps = [Condition(name, kind, "missing") for name, kind in kinds.items()] + [
        Condition(name, kind, "=", number=0.0)
        for name, kind in kinds.items()
        if kind == "number" and len(np.unique(reader.column(name)[0])) > AMOUNTS
    ]

    def gives_away(condition: Condition) -> bool:
        differs = reader.satisfying([condition])[training.rows] != training.positive
        wrong = int(training.weights @ differs)
        allowed = NEARLY_NONE_BY_GAPS if condition in gaps else NEARLY_NONE
        return min(wrong, sum(training.totals) - wrong) <= allowed * min(training.totals)

    return sorted({one.variable for one in filter(gives_away, {*rule_list.conditions, *gaps})})


def _disguised(
    training: TrainingSet, rule_list: RuleList, subject: Sequence[str]
) -> dict[str, Disguise]:
    """The columns whose cuts will not mean on new rows what they meant here."""
    names = {one.variable for one in rule_list.conditions if one.operator == "within"}
    return {
        name: disguise
        for name in sorted(names - {*subject})
        if (disguise := disguise_of(training.data.domain[name], training))
    }


def _label_notices(disguised: Mapping[str, Disguise]) -> Iterator[str]:
    for name, disguise in disguised.items():
        if disguise == "row number":
            yield (
                f"A rule uses '{name}', which looks like a row number and would say nothing about "
                "new rows. Make it a meta attribute with Select Columns."
            )
        elif disguise == "code":
            yield (
                f"A rule cuts '{name}' like a quantity, but it looks like a code, whose order "
                "means nothing. Change its type to Categorical in Edit Domain, or make it a meta."
            )


def _calendar_notices(rule_list: RuleList, disguised: Mapping[str, Disguise]) -> Iterator[str]:
    for name, disguise in disguised.items():
        if disguise in ("date", "typed date"):
            own = (one for one in rule_list.conditions if one.variable == name)
            # The earliest upper cut makes the clearest example.
            cuts = (one for one in own if one.operator == "within")
            example = min(cuts, key=lambda one: math.inf if one.high is None else one.high)
            yield _calendar_notice(example, disguise == "typed date")


def _calendar_notice(condition: Condition, is_digits: bool) -> str:
    name = condition.variable
    digits = f" '{name}' holds dates typed as numbers, so its cuts need not be dates." * is_digits
    who = (
        "every row with a later date will"
        if condition.high is None
        else "no row with a later date can"
    )
    return (
        f"A rule is tied to the calendar, and expires: {who} meet '{describe([condition])}'."
        f"{digits} Use a length of time instead, such as the days from '{name}' to the decision, "
        "made with Formula."
    )


def _few_rows_notice(training: TrainingSet, rule_list: RuleList) -> Iterator[str]:
    """The papers' learners do not guard against chance, and take a weight for so many rows."""
    if rule_list.method not in ("frl", "bayesian") or len(rule_list.rules) < 2:
        return
    by_cases, side = training.by_cases(), int(training.totals[0] > training.totals[1])
    fewer = min(training.totals) / training.row_units
    is_weighed_up = training.row_units * len(training.rows) < sum(training.totals) / 2
    if is_weighed_up and by_cases.row_units > HEAVY * training.row_units:
        cases = counted(round(sum(training.totals) / by_cases.row_units), "row")
        yield (
            f"The weights make the data look far larger than the {cases} that it is worth, so "
            "these rules may fit chance. Use Risk List, which goes by the rows that were really "
            "seen."
        )
    elif len(rule_list.rules) > 2 and fewer <= ROWS_FOR_A_CONDITION * len(rule_list.conditions):
        yield (
            f"So few rows as {counted(round(fewer), ('positive', 'negative')[side])} cannot carry "
            f"{len(rule_list.rules) - 1} rules: the list probably fits chance. Allow fewer rules, "
            "or use Risk List."
        )


def _direction_notices(training: TrainingSet, rule_list: RuleList) -> Iterator[str]:
    used = {one.variable for one in rule_list.conditions}
    for name, direction in rule_list.directions:
        sign, other = (1, "lower") if direction == "higher" else (-1, "higher")
        if sign * _trend(training.by_cases(), name) < -CONTRADICTS:
            fate = "Few rules can use" if name in used else "No rule uses"
            yield (
                f"{fate} '{name}': its direction says that {direction} values are riskier, but in "
                f"these rows {other} ones are. Check how the column is coded and which class is "
                "the target, or change its direction."
            )


def _trend(training: TrainingSet, name: str) -> float:
    """By how many standard errors the positives rank above the negatives in a column."""
    found = histogram(training, training.cells(training.data.domain.index(name)))
    p, q = found.counts / found.row_units
    if not (p.any() and q.any()):
        return 0.0
    rows = p + q
    ranks, share = np.cumsum(rows) - rows / 2 - rows.sum() / 2, p.sum() / rows.sum()
    return float(p @ ranks / math.sqrt(share * (1 - share) * (rows @ ranks**2) + 1e-9))
