"""What is said above, beside and under the rules, in every format for people."""

import numpy as np

from .._lists.budget import Gains
from .._lists.conditions import describe
from .._lists.figures import Figures, score, trained, wilson
from .._lists.outlook import Estimate, Outlook
from .._lists.probabilities import is_pooled
from .._lists.rules import RuleList
from .._messages.phrases import count_text, counted, percent, span

KINDS = {
    "frl": "Falling rule list",
    "risk": "Risk list",
    "checklist": "Checklist",
    "bayesian": "Bayesian falling rule list",
    "edited": "Edited rule list",
}
SOFT_KIND = "Softly falling rule list"


def headline(rule_list: RuleList) -> str:
    kind = SOFT_KIND if rule_list.soft else KINDS[rule_list.method]
    if rule_list.signs and rule_list.method == "edited":
        kind = "Edited checklist"
    return f"{kind} for {rule_list.class_name} = {rule_list.target}"


def findings(rule_list: RuleList, figures: Figures, where: str, intervals: bool = False) -> str:
    """How many of the positives the list finds, and at how many false alarms."""

    def share(part: float, whole: float) -> str:
        interval = f"; interval {span(*map(float, wilson(part, whole)))}" if intervals else ""
        return f" ({percent(part / whole)}{interval})" if whole else ""

    found, positives, alarms, negatives, _ = score(rule_list, figures)
    return (
        f"On {where} it finds {count_text(found)} of {counted(positives, 'positive')}"
        f"{share(found, positives)}, with {counted(alarms, 'false alarm')} among "
        f"{counted(negatives, 'negative')}{share(alarms, negatives)}."
    )


def new_rows(rule_list: RuleList) -> list[str]:
    """What to expect on new rows, if the list was validated: in counts, and then in measures."""
    outlook = rule_list.outlook
    if outlook is None:
        return []
    lines = [overlap(outlook.learned, outlook.rows, rule_list.method == "edited")]
    if outlook.auc.low <= 0.5:
        lines.append("The check does not show that it ranks new rows any better than chance.")
    base, sensitivity, specificity = outlook.base_rate, outlook.sensitivity, outlook.specificity
    if sensitivity.is_known and specificity.is_known:
        rows = next((size for size in (1000, 10_000, 100_000) if base * size >= 10), 1_000_000)
        positives = round(base * rows)
        alarms = round((rows - positives) * (1 - specificity.value))
        lines.append(
            f"Of {rows:,} {'such rows' if outlook.learned else 'new rows like these'}, about "
            f"{positives:,} are positive. {'It finds' if outlook.learned else 'Expect it to find'} "
            f"{round(positives * sensitivity.value):,} of them, with "
            f"{counted(alarms, 'false alarm')}."
        )
    figures = {
        "sensitivity": estimate_text(sensitivity),
        "specificity": estimate_text(specificity),
        "AUC": "{:.2f} ({:.2f}–{:.2f})".format(*outlook.auc) * outlook.auc.is_known,
    }
    known = ", ".join(f"{name} {text}" for name, text in figures.items() if text)
    lines.append(f"From {source_text(outlook)}, with 95% intervals: {known}.")
    return list(filter(None, lines))


def estimate_text(estimate: Estimate) -> str:
    value, low, high = estimate
    return f"{percent(value)} ({span(low, high)})" if estimate.is_known else ""


def source_text(outlook: Outlook) -> str:
    """Which rows the figures come from."""
    kind = {"later": "later", "other": "tested" if outlook.learned else "other"}
    rows = counted(outlook.rows, f"{kind.get(outlook.source, 'held-out')} row")
    groups = f" of {counted(outlook.groups, 'group')}" * (outlook.groups < outlook.rows)
    parts = "periods" if outlook.source == "later" else "folds"
    return rows + groups + f" in {outlook.folds} {parts}" * (outlook.folds > 1)


def overlap(learned: int, total: int, is_given: bool = False) -> str:
    if not learned:
        return ""
    some = f"all {total:,}" if learned >= total else f"{learned:,} of the {total:,}"
    if is_given:
        return (
            f"Its probabilities were counted on {some} rows that it is tested on here. If its "
            "rules were chosen with those in view, expect less on new ones."
        )
    return f"It learned from {some} rows that it is tested on here, so expect less on new ones."


def trust(rule_list: RuleList) -> str:
    if len(rule_list.rules) == 1 or rule_list.outlook is not None:
        return ""
    if rule_list.method == "edited":
        return "If the rules were chosen with those rows in view, expect less on new ones."
    return "The rules were chosen on those rows, so expect less on new ones."


def verdict(rule_list: RuleList) -> str:
    """Whether the list is proven best, in plain words."""
    if rule_list.ending == "proof":
        return f"It is proven best for its training rows, among lists of {_scope(rule_list)}."
    unproven = "It is the best list found, but not proven best." * (rule_list.method == "frl")
    return early_stop(rule_list) or unproven


def early_stop(rule_list: RuleList) -> str:
    is_stopped = rule_list.ending == "stopped"
    return "The search was stopped early; this is the best list that it had found." * is_stopped


def _scope(rule_list: RuleList) -> str:
    return (
        f"the {counted(rule_list.antecedents, 'mined antecedent')}"
        + " (screened from more)" * rule_list.screened
        + ", within the limits set" * rule_list.limited
    )


def decision(rule_list: RuleList) -> str:
    times = count_text(float(f"{rule_list.weight:.3g}"))
    return (
        f"Predicts {rule_list.class_name} = {rule_list.target} "
        f"above {percent(rule_list.threshold)}; "
        f"a missed positive costs {times} times a false alarm."
    )


def certificate(rule_list: RuleList) -> str:
    """The figures of the search, for those who want them."""
    objective = f"objective {rule_list.objective:.4f}"
    if rule_list.method == "edited":
        return "No search chose this list, so it has no proof and no bound."
    if rule_list.method in ("risk", "checklist"):
        return (
            f"A local search over {counted(rule_list.antecedents, 'candidate')} reached the "
            f"{objective}, where no rules give 1. It has no proof and no bound."
        )
    if rule_list.method == "bayesian":
        return (
            f"A random search among {_scope(rule_list)} reached the {objective}, which is -F / n. "
            "It has no proof and no bound."
        )
    subject = "Without its extra rules, this" if rule_list.extra_rules else "This"
    if rule_list.ending == "proof":
        return f"{subject} is the best possible list of {_scope(rule_list)}: {objective}, proven."
    gap = rule_list.objective - rule_list.lower_bound
    memory = " The memory cap ruled out a proof." if rule_list.ending == "memory" else ""
    return (
        f"{subject} is the best list found among {_scope(rule_list)}: {objective}, "
        f"{gap:.3g} above the lower bound.{memory}"
    )


def shrinking(rule_list: RuleList) -> str:
    is_shrunken = rule_list.shrinkage > 0 and len(rule_list.rules) > 1
    return (
        "Probabilities are drawn a little towards the overall rate, to allow for luck."
        * is_shrunken
    )


def irregularities(rule_list: RuleList) -> list[str]:
    """Which rules capture nothing, and which rise."""
    figures = trained(rule_list)

    def name(index: int) -> str:
        text = describe(rule_list.rules[index].conditions, short=True)
        return f"Rule {index + 1} ({text})" if text else "The else"

    return [
        f"{name(at)} captures no rows." for at in np.flatnonzero(figures.rows == 0).tolist()
    ] + [
        f"{name(at)} rises: its {percent(figures.proportion[at])} is above the rule before it. "
        "Their probabilities are pooled, so that the list still falls."
        for at in np.flatnonzero(figures.rises).tolist()
    ]


def caution(rule_list: RuleList) -> str:
    """Why the list has no rules, or predicts worse than its objective says; if either is so."""
    held_down = (one.probability <= rule_list.threshold < one.proportion for one in rule_list.rules)
    if rule_list.soft and any(held_down):
        return (
            "A rule is above the threshold by its own proportion, but is held below it so that the "
            f"list falls. The predictions' loss is therefore {rule_list.loss:.4f}: raise rise_cost."
        )
    return rule_list.why_empty and f"The list has no rules. {rule_list.why_empty}"


def remarks(rule_list: RuleList) -> list[str]:
    """What stands under the rules: plain words first."""
    how = (
        "validate(model, other_rows)" if rule_list.method == "edited" else "validate(learner, data)"
    )
    lines = [
        *new_rows(rule_list),
        findings(rule_list, trained(rule_list), "its training rows"),
        trust(rule_list) and f"{trust(rule_list)} {how} says how much.",
        decision(rule_list),
        shrinking(rule_list),
        f"Search: {certificate(rule_list)}" if rule_list.method == "frl" else "",
        *(f"Note: {note}" for note in (caution(rule_list), *rule_list.notices) if note),
    ]
    return list(filter(None, lines))


def details(rule_list: RuleList) -> list[list[str]]:
    """For each rule, what there is to say beside its counts."""
    return [
        [f"own proportion {percent(rule.proportion)}"]
        * (rule_list.soft and rule.proportion != rule.probability)
        + ["pooled"] * pooled
        + ["extra rule"] * rule_list.is_extra(index)
        for index, (rule, pooled) in enumerate(
            zip(rule_list.rules, is_pooled(rule_list), strict=True)
        )
    ]


def budget_text(found: Gains, budget: int) -> str:
    total = found.rows.sum()
    if not total:
        return ""
    budget, (last, rows) = min(budget, total), found.reach(budget)
    part = (
        "all"
        if rows == found.rows[last]
        else f"{count_text(rows)} of the {count_text(found.rows[last])} rows"
    )
    expected = round(found.within(budget, found.expected))
    at_random = round(found.expected.sum() * budget / total)
    seen = (
        ""
        if found.observed is None
        else (
            f" Going by their true classes, about {round(found.within(budget, found.observed)):,}."
        )
    )
    return (
        f"Acting on {count_text(budget)} of these {counted(total, 'row')} reaches down to {part} "
        f"of rule {last + 1}. Expect about {counted(expected, 'positive')}, where picking at "
        f"random would find {at_random:,}.{seen}"
    )
