"""What is said above, beside and under the rules, in every format for people."""

from collections.abc import Sequence

import numpy as np

from .._lists.conditions import describe
from .._lists.figures import Figures, Gains, findings_of, is_pooled, trained
from .._lists.performance import Estimate, Performance
from .._lists.rules import RuleList
from .._messages.notices import Notice, notice
from .._messages.phrases import count_text, counted, listed, percent, span

KINDS = {
    "frl": "Falling rule list",
    "risk": "Risk list",
    "checklist": "Checklist",
    "bayesian": "Bayesian falling rule list",
    "edited": "Edited {form}",
}
SOFT_KIND = "Softly falling rule list"


def headline(rule_list: RuleList) -> str:
    kind = SOFT_KIND if rule_list.fit.soft else KINDS[rule_list.fit.method]
    return f"{kind.format(form=rule_list.form.name)} for {rule_list.subject}"


def title(rule_list: RuleList) -> str:
    return rule_list.wording.title or headline(rule_list)


def titles(rule_list: RuleList) -> list[str]:
    """The user's title, if there is one, above ours."""
    return list(filter(None, [rule_list.wording.title, headline(rule_list)]))


def findings(
    rule_list: RuleList, figures: Figures, where: str, rates: Sequence[Estimate] = ()
) -> str:
    """How many of the positives the list finds, and at how many false alarms.

    `rates` are its sensitivity and specificity there, if their intervals are to be said.
    """
    found, positives, alarms, negatives, _ = findings_of(rule_list, figures)
    about = "" if figures.unknown is None else "an estimated "
    ends = [(rates[0].low, rates[0].high), (1 - rates[1].high, 1 - rates[1].low)] if rates else []

    def share(part: float, whole: float, at: int) -> str:
        interval = f"; interval {span(*ends[at])}" if ends else ""
        return f" ({percent(part / whole)}{interval})" if whole else ""

    return (
        f"On {rule_list.wording.with_noun(where)} it finds {about}{count_text(found)} of "
        f"{counted(positives, 'positive')}"
        f"{share(found, positives, 0)}, with {counted(alarms, 'false alarm')} among "
        f"{counted(negatives, 'negative')}{share(alarms, negatives, 1)}."
    )


def new_rows(rule_list: RuleList) -> list[str]:
    """What to expect on new rows, if the list was validated: in counts, and then in measures."""
    performance = rule_list.performance
    if performance is None:
        return []
    lines = [overlap(performance.learned, performance.rows, rule_list.fit.method == "edited")]
    if performance.auc.low <= 0.5:
        lines.append("The check does not show that it ranks new rows any better than chance.")
    base, sensitivity, specificity = (
        performance.base_rate,
        performance.sensitivity,
        performance.specificity,
    )
    if sensitivity.is_known and specificity.is_known:
        rows = next((size for size in (1000, 10_000, 100_000) if base * size >= 10), 1_000_000)
        positives = round(base * rows)
        alarms = round((rows - positives) * (1 - specificity.value))
        which, finds = (
            ("such rows", "It finds")
            if performance.learned
            else ("new rows like these", "Expect it to find")
        )
        lines.append(
            f"Of {rows:,} {which}, about {positives:,} are positive. {finds} "
            f"{round(positives * sensitivity.value):,} of them, with "
            f"{counted(alarms, 'false alarm')}."
        )
    figures = {
        "sensitivity": estimate_text(sensitivity),
        "specificity": estimate_text(specificity),
        "AUC": "{:.2f} ({:.2f}–{:.2f})".format(*performance.auc)
        if performance.auc.is_known
        else "",
    }
    known = ", ".join(f"{name} {text}" for name, text in figures.items() if text)
    lines.append(f"From {source_text(performance)}, with 95% intervals: {known}.")
    return list(map(rule_list.wording.with_noun, filter(None, lines)))


def estimate_text(estimate: Estimate) -> str:
    value, low, high = estimate
    return f"{percent(value)} ({span(low, high)})" if estimate.is_known else ""


def source_text(performance: Performance) -> str:
    """Which rows the figures come from."""
    kind = {"later": "later row", "other": "row" if performance.learned else "test row"}
    text = counted(performance.rows, kind.get(performance.source, "training row"))
    if performance.has_groups:
        text += f" of {counted(performance.groups, 'group')}"
    if performance.folds > 1:
        text += f" in {performance.folds} {'periods' if performance.source == 'later' else 'folds'}"
    if performance.source == "split":
        return f"{text} that were set aside"
    return text if performance.source in kind else f"cross-validation on {text}"


def overlap(learned: int | None, total: int, is_given: bool = False) -> str:
    if learned is None:
        return (
            "A saved list cannot tell whether it learned from any of these rows. Make sure that "
            "it did not."
        )
    if not learned:
        return ""
    some = f"all {total:,}" if learned >= total else f"{learned:,} of the {total:,}"
    if is_given:
        return (
            f"Its probabilities were counted on {some} rows that it is tested on here. If its "
            "rules were chosen with those in view, expect less on new ones."
        )
    return f"It learned from {some} rows that it is tested on here, so expect less on new ones."


def trust(rule_list: RuleList, which: str = "those") -> str:
    if len(rule_list.rules) == 1 or rule_list.performance is not None:
        return ""
    rows = rule_list.wording.noun or "rows"
    if rule_list.fit.method == "edited":
        return f"If the rules were chosen with {which} {rows} in view, expect less on new ones."
    return f"The rules were chosen on {which} {rows}, so expect less on new ones."


def verdict(rule_list: RuleList) -> str:
    """Whether the list is proven best, in plain words."""
    if rule_list.fit.ending == "proof":
        return f"It is proven best for its training rows, among lists of {_scope(rule_list)}."
    if rule_list.fit.method == "frl" and not early_stop(rule_list):
        return "It is the best list found, but not proven best."
    return early_stop(rule_list)


def early_stop(rule_list: RuleList) -> str:
    if rule_list.fit.ending == "stopped":
        return "The search was stopped early; this is the best list that it had found."
    return ""


def _scope(rule_list: RuleList) -> str:
    text = f"the {counted(rule_list.fit.antecedents, 'mined antecedent')}"
    if rule_list.fit.screened:
        text += " (screened from more)"
    return f"{text}, within the limits set" if rule_list.fit.limited else text


def decision(rule_list: RuleList) -> str:
    times = count_text(float(f"{rule_list.weight:.3g}"))
    cost = "as much as" if times == "1" else f"{times} times"
    return (
        f"Predicts {rule_list.subject} "
        f"above {percent(rule_list.threshold)}; "
        f"a missed positive costs {cost} a false alarm."
    )


def certificate(rule_list: RuleList) -> str:
    """The figures of the search, for those who want them."""
    objective = f"objective {rule_list.fit.objective:.4f}"
    if rule_list.fit.method == "edited":
        return "No search chose this list, so it has no proof and no bound."
    if rule_list.fit.method in ("risk", "checklist"):
        return (
            f"A local search over {counted(rule_list.fit.antecedents, 'candidate')} reached the "
            f"{objective}, where no rules give 1. It has no proof and no bound."
        )
    if rule_list.fit.method == "bayesian":
        return (
            f"A random search among {_scope(rule_list)} reached the {objective}, which is -F / n. "
            "It has no proof and no bound."
        )
    subject = "Without its extra rules, this" if rule_list.fit.extra_rules else "This"
    if rule_list.fit.ending == "proof":
        return f"{subject} is the best possible list of {_scope(rule_list)}: {objective}, proven."
    gap = rule_list.fit.objective - rule_list.fit.lower_bound
    memory = " The memory cap ruled out a proof." if rule_list.fit.ending == "memory" else ""
    return (
        f"{subject} is the best list found among {_scope(rule_list)}: {objective}, "
        f"{gap:.3g} above the lower bound.{memory}"
    )


def shrinking(rule_list: RuleList) -> str:
    if rule_list.fit.shrinkage > 0 and len(rule_list.rules) > 1:
        return "Probabilities are drawn a little towards the overall rate, to allow for luck."
    return ""


def estimator_name(rule_list: RuleList) -> str:
    has_competing = (
        rule_list.follow_up and rule_list.follow_up.censored and len(rule_list.class_values) > 2
    )
    return "Aalen and Johansen" if has_competing else "Kaplan and Meier"


def estimating(rule_list: RuleList) -> str:
    figures = trained(rule_list)
    if figures.unknown is None:
        return ""
    rows = rule_list.wording.with_noun(counted(figures.rows.sum(), "training row"))
    return (
        f"{count_text(figures.unknown.sum())} of its {rows} "
        f"were last seen before the horizon, so their outcome is unknown. The risks are "
        f"estimated by the method of {estimator_name(rule_list)}."
    )


def irregularities(rule_list: RuleList) -> list[Notice]:
    """Which rules capture nothing, which rise, and which are pooled for that."""
    figures, last = trained(rule_list), len(rule_list.rules) - 1

    def name(index: int) -> str:
        text = describe(rule_list.rules[index].conditions, short=True)
        return f"Rule {index + 1} ({text})" if text else "The else"

    def remedy(index: int) -> Notice:
        chances = np.where(is_pooled(rule_list), rule_list.probabilities, np.nan)
        pools = [np.flatnonzero(chances == one) for one in np.unique(chances[~np.isnan(chances)])]
        pool = next((one for one in pools if index in one), pools[-1] if pools else np.arange(0))
        names = ["the else" if at == last else f"rule {at + 1}" for at in pool]
        return notice("pooled", rules=listed(names)) if names else notice("falls_anyway")

    empty, rising = (np.flatnonzero(one).tolist() for one in (figures.rows == 0, figures.rises))
    lost = (
        at
        for at, rule in enumerate(rule_list.rules)
        if rule.followed and not rule.followed.is_reached
    )
    return [
        *(notice("captures_nothing", rule=name(at)) for at in empty),
        *(notice("not_reached", rule=name(at)) for at in lost),
        *(
            notice("rises", rule=name(at), share=float(figures.proportion[at]), remedy=remedy(at))
            for at in rising
        ),
    ]


def cautions(rule_list: RuleList) -> list[Notice]:
    """Why the list has no rules, or predicts worse than its objective says; if either is so."""
    fit = rule_list.fit
    held_down = (one.probability <= rule_list.threshold < one.proportion for one in rule_list.rules)
    if fit.soft and any(held_down):
        return [notice("held_down", loss=fit.loss)]
    return [notice("no_rules", reason=fit.why_empty)] if fit.why_empty else []


def all_notes(rule_list: RuleList) -> list[Notice]:
    """Of the fit, and of the validation whose figures the list carries."""
    of_figures = rule_list.performance.notices if rule_list.performance else ()
    return [*cautions(rule_list), *rule_list.fit.notices, *of_figures]


def notes(rule_list: RuleList) -> tuple[str, ...]:
    return rule_list.fit.in_words(all_notes(rule_list))


def remarks(rule_list: RuleList) -> list[str]:
    """What stands under the rules: plain words first."""
    how = (
        "validate(model, other_rows)"
        if rule_list.fit.method == "edited"
        else "validate(learner, data)"
    )
    lines = [
        rule_list.wording.note,
        *new_rows(rule_list),
        findings(rule_list, trained(rule_list), "its training rows"),
        trust(rule_list) and f"{trust(rule_list)} {how} says how much.",
        estimating(rule_list),
        decision(rule_list),
        shrinking(rule_list),
        f"Search: {certificate(rule_list)}" if rule_list.fit.method == "frl" else "",
        *(f"Note: {note}" for note in notes(rule_list)),
    ]
    return list(filter(None, lines))


def details(rule_list: RuleList) -> list[list[str]]:
    """For each rule, what there is to say beside its counts."""
    found: list[list[str]] = [[] for _ in rule_list.rules]
    for at, (rule, pooled) in enumerate(zip(rule_list.rules, is_pooled(rule_list), strict=True)):
        if rule_list.fit.soft and rule.proportion != rule.probability:
            found[at].append(f"own proportion {percent(rule.proportion)}")
        if pooled:
            found[at].append("pooled")
        if rule_list.is_extra(at):
            found[at].append("extra rule")
    return found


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
