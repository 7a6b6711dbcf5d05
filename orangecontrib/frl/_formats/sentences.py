"""What is said above, beside and under the rules, in every format for people."""

from .._lists.rules import Rule, RuleList
from .._messages.phrases import count_text, percent


def headline(rule_list: RuleList) -> str:
    kind = "Softly falling" if rule_list.soft else "Falling"
    return f"{kind} rule list for {rule_list.class_name} = {rule_list.target}"


def decision(rule_list: RuleList) -> str:
    times = count_text(float(f"{rule_list.weight:.3g}"))
    return (
        f"Predicts {rule_list.class_name} = {rule_list.target} "
        f"above {percent(rule_list.threshold)}; "
        f"a missed positive costs {times} times a false alarm."
    )


def certificate(rule_list: RuleList) -> str:
    """One line on whether the list is proven best."""
    scope = f"these {rule_list.antecedents:,} antecedents"
    if rule_list.antecedents == 1:
        scope = "this antecedent"
    if rule_list.screened:
        scope += " (screened from more)"
    if rule_list.limited:
        scope += ", within the limits set"
    subject = "Without its extra rules, this" if rule_list.extra_rules else "This"
    if rule_list.ending == "proof":
        return (
            f"{subject} is the best possible list of {scope}: "
            f"objective {rule_list.objective:.4f}, proven."
        )
    gap = rule_list.objective - rule_list.lower_bound
    memory = " The memory cap ruled out a proof." if rule_list.ending == "memory" else ""
    return (
        f"{subject} is the best list found among {scope}: objective {rule_list.objective:.4f}, "
        f"{gap:.3g} above the lower bound.{memory}"
    )


def caution(rule_list: RuleList) -> str:
    """Why the list has no rules, or predicts worse than its objective says; if either is so."""
    if any(rule.probability <= rule_list.threshold < rule.proportion for rule in rule_list.rules):
        return (
            "A rule is above the threshold by its own proportion, but is held below it so that the "
            f"list falls. The predictions' loss is therefore {rule_list.loss:.4f}: raise rise_cost."
        )
    return rule_list.why_empty and f"The list has no rules. {rule_list.why_empty}"


def remarks(rule_list: RuleList) -> list[str]:
    """What stands under the rules."""
    notes = [f"Note: {note}" for note in (caution(rule_list), *rule_list.notices) if note]
    return [decision(rule_list), certificate(rule_list), *notes]


def details(rule_list: RuleList, index: int, rule: Rule) -> list[str]:
    own = [f"own proportion {percent(rule.proportion)}"] * (rule.proportion != rule.probability)
    return own + ["extra rule"] * rule_list.is_extra(index)
