"""A list as a Markdown table."""

import re

from .._lists.conditions import describe
from .._lists.rules import RuleList
from .._messages.phrases import count_text, percent
from .sentences import details, headline, remarks


def markdown(rule_list: RuleList) -> str:
    lines = [
        _escaped(headline(rule_list)),
        "",
        "| | Conditions | Probability | Positives | Negatives |",
        "|---|---|---:|---:|---:|",
    ]
    for index, rule in enumerate(rule_list.rules):
        notes = "; ".join(details(rule_list, index, rule))
        cells = [
            rule_list.keyword(index),
            _escaped(describe(rule.conditions)),
            percent(rule.probability) + (f" ({notes})" if notes else ""),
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
