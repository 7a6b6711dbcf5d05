"""A list as plain text."""

from collections import Counter
from collections.abc import Sequence

from .._lists.conditions import Condition, Sign, condition_text, name_text, texts_of
from .._lists.rules import RuleList
from .._lists.signs import choices, how_to_add, score_card, signs_of
from .._messages.phrases import count_text, percent
from .._messages.printing import width
from .sentences import details, headline, remarks

#: How the lines start that let a list be read back as it was.
IN_FULL, AS_GIVEN = "In full: ", "The signs, as given: "
LINE = 100


def plain_text(rule_list: RuleList) -> str:
    short = _shortened(rule_list.conditions) if not rule_list.signs else {}
    antecedents = [
        " AND ".join(short.get(text, text) for text in texts_of(rule.conditions))
        for rule in rule_list.rules
    ]
    widest = max(map(width, antecedents))
    lines, notes = [headline(rule_list), *sign_lines(rule_list)], details(rule_list)
    for index, (rule, antecedent) in enumerate(zip(rule_list.rules, antecedents, strict=True)):
        counts = f"{count_text(rule.positives)} of {count_text(rule.positives + rule.negatives)}"
        lines.append(
            f"{rule_list.keyword(index):<8}{antecedent}{' ' * (widest - width(antecedent))}  "
            f"{'THEN' if rule.conditions else '':<4} {percent(rule.probability):>6}  "
            f"({'; '.join([counts, *notes[index]])})"
        )
    footnotes = [*(_wrapped(IN_FULL + whole) for whole in short), *in_full(rule_list.signs)]
    return "\n".join(lines + remarks(rule_list) + footnotes)


def _shortened(conditions: Sequence[Condition]) -> dict[str, str]:
    """The short text of each long set, unless another set would look the same."""
    texts = {condition_text(one): condition_text(one, short=True) for one in conditions}
    counts = Counter(text.replace(" not in {", " in {") for text in texts.values())
    return {
        whole: short
        for whole, short in texts.items()
        if short != whole and counts[short.replace(" not in {", " in {")] == 1
    }


def _wrapped(text: str) -> str:
    """Broken only between values, which a quoted one could hide."""
    start, brace, members = text.rpartition("{")
    first, *others = [members] if '"' in text else members.split(", ")
    lines = [start + brace + first]
    for value in others:
        if len(lines[-1]) + len(value) + 3 > LINE:
            lines[-1] += ","
            lines.append(f"    {value}")
        else:
            lines[-1] += f", {value}"
    return "\n".join(lines)


def form_rows(signs: Sequence[Sign]) -> list[list[str]]:
    """A checklist's form: a keyword, a column, and what its values score."""
    return [
        ["ADD", name_text(item.column), " | ".join(f"{label}: {n}" for label, n in choices(item))]
        for item in score_card(signs)
    ]


def sign_lines(rule_list: RuleList) -> list[str]:
    rows = [[f"{keyword:<6}", *cells] for keyword, *cells in form_rows(rule_list.signs)]
    return [how_to_add(score_card(rule_list.signs)), plain_table(rows)] if rows else []


def plainest(signs: Sequence[Sign]) -> list[Sign]:
    """What the form of these signs is read as."""
    return [sign for item in score_card(signs) for sign in signs_of(item)]


def in_full(signs: Sequence[Sign]) -> list[str]:
    """Other signs can make the same form, so any but the plainest are named."""
    texts = (f"{condition_text(sign.condition)}: {sign.points}" for sign in signs)
    return [] if plainest(signs) == list(signs) else [AS_GIVEN + "; ".join(texts)]


def plain_table(rows: Sequence[Sequence[str]]) -> str:
    """Cells in columns, each as wide as its widest."""
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    padded = (
        (cell + " " * (room - width(cell)) for cell, room in zip(row, widths, strict=True))
        for row in rows
    )
    return "\n".join("  ".join(row).rstrip() for row in padded)
