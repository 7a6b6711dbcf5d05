"""A fit's notices, the gravest first; and the doubts that only show once a list is learned."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from Orange.data import Variable

from .._candidates.constraints import cuts_outside
from .._lists.columns import ColumnReader
from .._lists.conditions import Condition, kind_of
from .._lists.figures import findings_of, trained
from .._lists.outcomes import is_number_column
from .._lists.rules import RuleList
from .._messages.notice_texts import Gravity
from .._messages.notices import Notice, gravest_first, notice
from .._messages.phrases import counted
from .._rows.copies import FEWEST_CELLS, number_rows
from .._rows.independence import Independence
from .._rows.training import TrainingSet, histogram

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
Disguise = Literal["row number", "code", "date", "typed date"]

TOP_CELLS = 1000
#: A word in the name of a date, such as "opened".
DATED = re.compile(r"date|day|datum|time(stamp)?|visit|start|end|due|admission|discharge|\w{3,}ed")
#: The words of a follow-up time's name, as in futime, OS months or days to event.
_UNIT = r"(time|days?|weeks?|months?|years?|yrs?|duration)"
FOLLOW_UP = re.compile(
    rf"(.* )?(follow ?up|fu|surv(ival)?|os|[drp]fs|event|censor\w*|observ\w+) ?{_UNIT}( .*)?"
    rf"|(.* )?(follow ?up|followed)( .*)?|[a-z]?time( {_UNIT})?|{_UNIT} (to|until|at risk)( .*)?"
)
YEAR = re.compile(r"year|yr|jahr")
#: A spreadsheet's days and Unix's seconds, from 1995 to 2037.
SERIAL_DATES = ((35_000, 50_000), (8e8, 2.1e9))
#: Whose code a column may be.
OWNER = (
    r"branch|staff|store|shop|office|agent|clerk|employee|operator|doctor|clinic|hospital|site|ward"
    r"|department|dept|region|district|county|school|team|product|supplier|customer|user"
)
#: These match a name's words, with spaces between. The second kind may also name a count.
CODE_NAME = re.compile(
    rf"(.* )?(({OWNER})?(id|code)|(zip|post|bar)code|zip|plz|sku|icd)|(id|code) (?!.*count).*"
)
CODE_OR_COUNT = re.compile(rf"(.* )?(no|nr|number|key|{OWNER})")
COUNT = re.compile(r"(.* )?(n|num|count|total|of|in|at|to|from|per) .*")


def all_notices(
    training: TrainingSet, rule_list: RuleList, misread: Sequence[Notice]
) -> tuple[Notice, ...]:
    """`misread` are the signs that the file was misread. A column gets one doubt, its gravest."""
    subject = training.independence.subject
    disguised = _disguised(training, rule_list, subject)
    leaks = [one for one in _giving_away(training, rule_list) if one not in (*subject, *disguised)]
    # A stray row or a misspelt class is the cause of an odd target, and of a few missing ones.
    is_spoiled = any(one.gravity == Gravity.SPOILED for one in misread)
    is_stray = is_spoiled and training.unlabelled <= STRAY_ROWS
    return gravest_first(
        [
            *(notice("leak", name) for name in leaks),
            *dependence_notices(training.independence, training.positive),
            *([] if is_spoiled else training.target_notices()),
            *misread,
            *training.outcomes.notices(training.follow_up),
            *_follow_up_notices(training, rule_list),
            *(_disguise_notice(rule_list, *pair) for pair in disguised.items()),
            *_few_rows_notice(training, rule_list),
            *_direction_notices(training, rule_list),
            *cuts_outside(training, rule_list.fit.limits),
            *rule_list.fit.notices,
            *([] if is_stray else training.left_out_notices()),
        ]
    )


def dependence_notices(independence: Independence, positive: np.ndarray) -> Iterator[Notice]:
    subject, copies = independence.subject, independence.copies
    sizes = int(positive.sum()), int((~positive).sum())
    many = [count >= MANY_COPIES * size > 0 for count, size in zip(copies, sizes, strict=True)]
    if subject:
        yield notice("subjects" if len(subject) == 1 else "unnamed_subjects", *subject)
    elif all(many):
        yield notice("copies", rows=sum(sizes), copies=sum(copies))
    elif any(many):
        side = "positives" if many[0] else "negatives"
        yield notice("oversampled", rows=sum(sizes), copies=sum(copies), side=side)


def _giving_away(training: TrainingSet, rule_list: RuleList) -> list[str]:
    """By one of its conditions, by its gaps, or because the whole list needs no other column."""
    if sum(training.totals) < ROWS_FOR_A_LEAK * training.row_units:
        return []
    found, positives, alarms, negatives, _ = findings_of(rule_list, trained(rule_list))
    errors = (positives - found + alarms) / min(positives, negatives)
    kinds = {one.variable: one.kind for one in rule_list.conditions}
    if len(kinds) == 1 and errors <= NEARLY_NONE:
        return list(kinds)
    # The Bayesian prior may spoil a perfect rule on purpose; the others would have used it.
    if errors > 2 * NEARLY_NONE_BY_GAPS and rule_list.fit.method != "bayesian":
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


def _disguise_notice(rule_list: RuleList, name: str, disguise: Disguise) -> Notice:
    if disguise in ("row number", "code"):
        return notice("row_number" if disguise == "row number" else "cut_code", name)
    cuts = (one for one in rule_list.conditions if (one.variable, one.operator) == (name, "within"))
    # The earliest upper cut makes the clearest example.
    example = min(cuts, key=lambda one: math.inf if one.high is None else one.high)
    who = (
        "every row with a later date will"
        if example.high is None
        else "no row with a later date can"
    )
    digits = f" '{name}' holds dates typed as numbers, so its cuts need not be dates."
    return notice(
        "calendar",
        name,
        who=who,
        condition=example.text(),
        digits=digits if disguise == "typed date" else "",
    )


def _few_rows_notice(training: TrainingSet, rule_list: RuleList) -> Iterator[Notice]:
    """The papers' learners do not guard against chance, and take a weight for so many rows."""
    if rule_list.fit.method not in ("frl", "bayesian") or len(rule_list.rules) < 2:
        return
    by_cases, side = training.by_cases(), int(training.totals[0] > training.totals[1])
    fewer = min(training.totals) / training.row_units
    is_weighed_up = training.row_units * len(training.rows) < sum(training.totals) / 2
    if is_weighed_up and by_cases.row_units > HEAVY * training.row_units:
        yield notice("heavy_weights", cases=round(sum(training.totals) / by_cases.row_units))
    elif len(rule_list.rules) > 2 and fewer <= ROWS_FOR_A_CONDITION * len(rule_list.conditions):
        yield notice(
            "few_rows",
            few=counted(round(fewer), ("positive", "negative")[side]),
            rules=len(rule_list.rules) - 1,
        )


def _direction_notices(training: TrainingSet, rule_list: RuleList) -> Iterator[Notice]:
    used = {one.variable for one in rule_list.conditions}
    for name, direction in rule_list.fit.limits.directions:
        sign, other = (1, "lower") if direction == "higher" else (-1, "higher")
        if sign * _trend(training.weighed(), name) < -CONTRADICTS:
            fate = "Few rules can use" if name in used else "No rule uses"
            yield notice("contradicted", name, fate=fate, direction=direction, other=other)


def _follow_up_notices(training: TrainingSet, rule_list: RuleList) -> Iterator[Notice]:
    """An event ends a row's follow-up, so the positives have the shorter times."""
    if training.follow_up or rule_list.fit.method not in ("risk", "checklist"):
        return
    domain = training.data.domain
    between_words = re.compile(r"(?<=[a-z])(?=[A-Z])|[\W_]+")
    for variable in domain.attributes + domain.metas:
        name = between_words.sub(" ", variable.name).lower().strip()
        is_named = FOLLOW_UP.fullmatch(name) and is_number_column(variable)
        if is_named and _trend(training.by_cases(), variable.name) < -CONTRADICTS:
            yield notice("like_follow_up", variable.name)
            return


def _trend(training: TrainingSet, name: str) -> float:
    """By how many standard errors the positives rank above the negatives in a column."""
    found = histogram(training, np.asarray(training.data.get_column(name), float)[training.rows])
    p, q = found.counts / found.row_units
    if not (p.any() and q.any()):
        return 0.0
    rows = p + q
    ranks, share = np.cumsum(rows) - rows / 2 - rows.sum() / 2, p.sum() / rows.sum()
    return float(p @ ranks / math.sqrt(share * (1 - share) * (rows @ ranks**2) + 1e-9))


def disguise_of(variable: Variable, training: TrainingSet) -> Disguise | None:
    if kind_of(variable) != "number":
        return "date" if kind_of(variable) in ("date", "utc") else None
    column = training.data.get_column(variable)
    top = column[training.rows[:TOP_CELLS]]
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", variable.name)]
    name = " ".join(words)
    is_dated, is_year = (any(map(kind.fullmatch, words)) for kind in (DATED, YEAR))
    is_code = CODE_NAME.fullmatch(name)
    may_be_code = CODE_OR_COUNT.fullmatch(name) and not COUNT.fullmatch(name)
    is_named = is_dated or is_year or is_code or may_be_code
    top = top[np.isfinite(top)]
    # The top rows clear most columns, which spares a large table the sorting.
    if (top % 1).any() or not (is_named or _are_dates(top) or len(np.unique(top)) == len(top)):
        return None
    cells = column[training.rows]
    values, sizes = np.unique(cells[np.isfinite(cells)], return_counts=True)
    if sizes.sum() < FEWEST_CELLS or (values % 1).any() or len(values) < 3:
        return None
    is_serial = any(low < values[0] and values[-1] < high for low, high in SERIAL_DATES)
    if _are_dates(values) or (is_dated and is_serial):
        return "typed date"
    if is_year and values[0] >= 1900 and values[-1] <= 2100:
        return "date"
    if sizes.max() == 1 and number_rows(variable.name, values):
        return "row number"
    return "code" if is_code or (may_be_code and _are_labels(values, sizes)) else None


def _are_dates(cells: np.ndarray) -> bool:
    """As 20230115, or as 202301."""
    for months, days in (np.divmod(cells, 100), (cells, np.ones(len(cells)))):
        years, month = np.divmod(months, 100)
        parts = ((years, 1900, 2100), (month, 1, 12), (days, 1, 31))
        if all(((low <= part) & (part <= high)).all() for part, low, high in parts):
            return True
    return False


def _are_labels(values: np.ndarray, sizes: np.ndarray) -> bool:
    """All as long as each other, or about equally common. Counts thin out as they grow."""
    if values[0] >= 100 and len(f"{values[0]:.0f}") == len(f"{values[-1]:.0f}"):
        return True
    places = (values[-1] - values[0]) / np.diff(values).min()
    is_numbered = values[0] >= 1 and len(values) >= max(5, 0.8 * places)
    return bool(is_numbered and sizes[-len(sizes) // 4 :].mean() > sizes.mean() / 2)
