"""A list in words: plain text and Markdown."""

import re
import unicodedata
from collections.abc import Iterable

from ._conditions import describe
from ._rules import Rule, RuleList
from ._wording import count_text, percent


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


def _details(rule_list: RuleList, index: int, rule: Rule) -> list[str]:
    own = [f"own proportion {percent(rule.proportion)}"] * (rule.proportion != rule.probability)
    return own + ["extra rule"] * rule_list.is_extra(index)


def plain_text(rule_list: RuleList) -> str:
    antecedents = [describe(rule.conditions) for rule in rule_list.rules]
    widest = max(map(_width, antecedents))
    lines = [headline(rule_list)]
    for index, (rule, antecedent) in enumerate(zip(rule_list.rules, antecedents, strict=True)):
        counts = f"{count_text(rule.positives)} of {count_text(rule.positives + rule.negatives)}"
        lines.append(
            f"{rule_list.keyword(index):<8}{antecedent}{' ' * (widest - _width(antecedent))}  "
            f"{'THEN' if rule.conditions else '':<4} {percent(rule.probability):>6}  "
            f"({'; '.join([counts, *_details(rule_list, index, rule)])})"
        )
    return "\n".join(lines + remarks(rule_list))


def _width(text: str) -> int:
    """Columns in a terminal, where East Asian letters take two."""
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def markdown(rule_list: RuleList) -> str:
    lines = [
        _escaped(headline(rule_list)),
        "",
        "| | Conditions | Probability | Positives | Negatives |",
        "|---|---|---:|---:|---:|",
    ]
    for index, rule in enumerate(rule_list.rules):
        details = "; ".join(_details(rule_list, index, rule))
        cells = [
            rule_list.keyword(index),
            _escaped(describe(rule.conditions)),
            percent(rule.probability) + (f" ({details})" if details else ""),
            count_text(rule.positives),
            count_text(rule.negatives),
        ]
        lines.append(f"| {' | '.join(cells)} |")
    for remark in remarks(rule_list):
        lines += ["", _escaped(remark)]
    return "\n".join(lines) + "\n"


def _escaped(text: str) -> str:
    """Text that Markdown shows as itself. A `<` before a space, or `_` in a word, marks nothing."""
    text = re.sub(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    text = re.sub(r"<(?! )", "&lt;", text.replace("&", "&amp;"))
    return re.sub(r"\r\n|[\r\n]", "<br>", text)


def spreadsheet_text(rows: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(map(spreadsheet_cell, row)) + "\n" for row in rows)


def spreadsheet_cell(text: str) -> str:
    """One cell of tab-separated text, which never starts a formula or spills into another cell."""
    if text.lstrip().startswith(("=", "+", "-", "@", '"')):
        text = f"'{text}"
    if re.search(r"[\t\r\n]", text):
        text = '"' + text.replace('"', '""') + '"'
    return text
