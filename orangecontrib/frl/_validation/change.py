"""Does it still work? The figures that a list carries, beside those that it has on new rows."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from Orange.data import Table
from scipy import stats

from .._exports.charts import ReportPart
from .._exports.sentences import estimate_text
from .._lists.figures import Z, trained, wilson
from .._lists.performance import Estimate, Performance
from .._lists.rules import RuleList
from .._messages.phrases import quoted
from .drift import Drift
from .measures import Tested, observed_rate
from .tables import table_of_lines

#: An unchanged list is called worse so often, and its rates are called moved so often.
FALSELY_WORSE, FALSELY_MOVED = 0.02, 0.02
#: The rows are too few if they would miss this fall in AUC half of the time, or hold fewer cases
#: of a class.
TELLING_FALL, FEWEST_CASES = 0.1, 10
#: However many rows show it, a smaller change in a figure is not worth acting on.
NEGLIGIBLE = 0.01
NAMES = {
    "auc": "AUC",
    "base_rate": "Observed risk",
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "ppv": "PPV",
    "npv": "NPV",
    "brier": "Brier score",
}
#: For each verdict, its sentence and what to do.
VERDICTS = {
    "same": ("It works as before.", "Go on using it, and check again later."),
    "moved": (
        "It ranks as well as before, but the rates have moved.",
        "Its order still serves. Before you quote its probabilities, count them anew on these "
        "rows: in the Rule List Editor, or with from_rules.",
    ),
    "worse": (
        "It has got worse.",
        "Check that the columns and the outcome are recorded as before. If they are, learn a new "
        "list from recent rows.",
    ),
    "few": (
        "There are too few rows to tell whether it still works.",
        "Check again when more outcomes are known.",
    ),
}


class Compared(NamedTuple):
    name: str
    then: Estimate
    now: Estimate
    has_changed: bool


class Change(NamedTuple):
    #: A key of `VERDICTS`.
    verdict: str
    figures: list[Compared]
    moved_columns: list[str]


def change_of(
    before: RuleList,
    then: Performance,
    now: Performance,
    tested: Tested,
    drifts: Mapping[str, Drift],
) -> Change:
    pairs = {name: (getattr(then, name), getattr(now, name)) for name in NAMES}
    pairs["base_rate"] = _base_rate(before, then), observed_rate(tested).estimate()
    figures = []
    for name, (old, new) in pairs.items():
        # Bonferroni's share of the false alarms, on either side.
        chance = FALSELY_WORSE if name == "auc" else FALSELY_MOVED / 2 / (len(pairs) - 1)
        least = max(
            stats.norm.isf(chance) * _error(old, new),
            NEGLIGIBLE * (1 if name == "auc" else min(1, 10 * old.value)),
        )
        figures.append(Compared(NAMES[name], old, new, bool(abs(new.value - old.value) > least)))
    auc, *rates = figures
    cases = min(tested.cases(tested.outcomes.seen), tested.cases(~tested.outcomes.seen))
    error_now = (now.auc.high - now.auc.low) / (2 * Z)
    if auc.has_changed and auc.now.value < auc.then.value:
        verdict = "worse"
    elif cases < FEWEST_CASES or not stats.norm.isf(FALSELY_WORSE) * error_now < TELLING_FALL:
        verdict = "few"
    else:
        verdict = "moved" if any(one.has_changed for one in rates) else "same"
    moved = sorted(
        (name for name, one in drifts.items() if one.has_changed),
        key=lambda name: -drifts[name].stability_index,
    )
    return Change(verdict, figures, list(map(before.wording.label, moved)))


def _base_rate(rule_list: RuleList, then: Performance) -> Estimate:
    """It was saved without an interval. Unknown outcomes and weights widen it as in training."""
    figures = trained(rule_list)
    known = (
        sum(rule.followed.effective for rule in rule_list.rules if rule.followed)
        or figures.rows.sum()
    )
    cases = then.groups * known / figures.rows.sum()
    if then.source != "other":
        cases = min(cases, known / rule_list.fit.case_weight)
    return Estimate(then.base_rate, *map(float, wilson(then.base_rate * cases, cases)))


def _error(old: Estimate, new: Estimate) -> float:
    """Of the difference, from the sides of the intervals that face each other (Newcombe 1998)."""
    lower, higher = sorted([old, new])
    return math.hypot(lower.high - lower.value, higher.value - higher.low) / Z


def change_table(change: Change) -> Table:
    lines = [
        {"Figure": one.name, "Then": one.then, "Now": one.now, "Changed": one.has_changed}
        for one in change.figures
    ]
    table = table_of_lines("change", lines)
    table.attributes |= {
        "Verdict": VERDICTS[change.verdict][0],
        "Moved columns": change.moved_columns,
    }
    return table


def change_part(change: Change, knows_columns: bool) -> ReportPart:
    def text(name: str, one: Estimate) -> str:
        if not one.is_known:
            return "not known"
        return (
            "{:.3f} ({:.3f}–{:.3f})".format(*one)
            if name in ("AUC", "Brier score")
            else estimate_text(one)
        )

    sentences = list(VERDICTS[change.verdict])
    if change.moved_columns:
        sentences.append(
            f"The values of these columns have moved: {quoted(change.moved_columns, 20)}."
        )
    elif knows_columns:
        sentences.append("None of its columns has moved clearly.")
    rows = [
        [name, "yes" if has_changed else "no", text(name, then), text(name, now)]
        for name, then, now, has_changed in change.figures
    ]
    header = ["Figure", "Changed beyond chance", "Then", "Now"]
    return ReportPart("Does it still work?", sentences, [header, *rows], words=2)
