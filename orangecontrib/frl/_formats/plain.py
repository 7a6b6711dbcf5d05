"""A list as plain text."""

import unicodedata
from collections.abc import Sequence

from .._lists.conditions import describe
from .._lists.rules import RuleList
from .._lists.signs import choices, how_to_add, score_card
from .._messages.phrases import count_text, percent
from .sentences import details, headline, remarks


def plain_text(rule_list: RuleList) -> str:
    antecedents = [describe(rule.conditions) for rule in rule_list.rules]
    widest = max(map(_width, antecedents))
    lines, notes = [headline(rule_list), *_signs(rule_list)], details(rule_list)
    for index, (rule, antecedent) in enumerate(zip(rule_list.rules, antecedents, strict=True)):
        counts = f"{count_text(rule.positives)} of {count_text(rule.positives + rule.negatives)}"
        lines.append(
            f"{rule_list.keyword(index):<8}{antecedent}{' ' * (widest - _width(antecedent))}  "
            f"{'THEN' if rule.conditions else '':<4} {percent(rule.probability):>6}  "
            f"({'; '.join([counts, *notes[index]])})"
        )
    return "\n".join(lines + remarks(rule_list))


def _signs(rule_list: RuleList) -> list[str]:
    card = score_card(rule_list.signs)
    rows = [
        ["ADD   ", item.column, " | ".join(f"{label}: {points}" for label, points in choices(item))]
        for item in card
    ]
    return [how_to_add(card), plain_table(rows)] if card else []


def _width(text: str) -> int:
    """Columns in a terminal, where East Asian letters take two."""
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def plain_table(rows: Sequence[Sequence[str]]) -> str:
    """Cells in columns, each as wide as its widest."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    padded = (
        (cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
        for row in rows
    )
    return "\n".join("  ".join(row).rstrip() for row in padded)
