"""A list as plain text and as Markdown."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from .._lists.conditions import (
    Condition,
    Sign,
    columns_in,
    describe,
    name_text,
    on_columns,
    texts_of,
)
from .._lists.figures import trained
from .._lists.rules import RuleList
from .._lists.score import ListForm, choices, score_card, signs_of
from .._lists.wording import labelled
from .._messages.phrases import count_text, percent
from .._messages.printing import width
from .sentences import details, remarks, titles

#: How the lines start that let a list be read back as it was.
IN_FULL, AS_GIVEN = "In full: ", "The signs, as given: "
LABEL, ALWAYS = "Label: ", re.compile("")
LINE = 100


def plain_text(rule_list: RuleList) -> str:
    labels, rule_list = label_lines(rule_list), labelled(rule_list)
    actions = [f"  {text}".rstrip() for text in rule_list.wording.actions] or [""] * len(
        rule_list.rules
    )
    short = _shortened(on_columns(test for rule in rule_list.antecedents for test in rule))
    antecedents = [
        " AND ".join(short.get(text, text) for text in texts_of(rule.conditions))
        for rule in rule_list.rules
    ]
    widest, figures = max(map(width, antecedents)), trained(rule_list)
    lines, notes = [*titles(rule_list), *sign_lines(rule_list)], details(rule_list)
    for index, (rule, antecedent) in enumerate(zip(rule_list.rules, antecedents, strict=True)):
        counts = figures.counts_text(index)
        lines.append(
            f"{rule_list.keyword(index):<8}{antecedent}{' ' * (widest - width(antecedent))}  "
            f"{'THEN' if rule.conditions else '':<4} {percent(rule.probability):>6}  "
            f"({'; '.join([counts, *notes[index]])}){actions[index]}"
        )
    footnotes = [*(_wrapped(IN_FULL + whole) for whole in short), *in_full(rule_list.form.signs)]
    return "\n".join(lines + remarks(rule_list) + labels + footnotes)


def label_lines(rule_list: RuleList) -> list[str]:
    """They let a list with labels be read back, and tell which column of a file is meant."""
    used = columns_in(rule_list.conditions)
    return [
        f"{LABEL}{name_text(label, ALWAYS)} is the column {name_text(name, ALWAYS)}."
        for name, label in rule_list.wording.labels
        if name in used
    ]


def _shortened(conditions: Sequence[Condition]) -> dict[str, str]:
    """The short text of each long set, unless another set would look the same."""
    texts = {one.text(): one.text(short=True) for one in conditions}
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


def form_rows(form: ListForm) -> list[list[str]]:
    """A checklist's form: a keyword, a column, and what its values score."""
    return [
        [
            "ADD",
            item.column if item.joined else name_text(item.column),
            " | ".join(f"{label}: {n}" for label, n in choices(item)),
        ]
        for item in form.card
    ]


def sign_lines(rule_list: RuleList) -> list[str]:
    rows = [[f"{keyword:<6}", *cells] for keyword, *cells in form_rows(rule_list.form)]
    return [rule_list.form.how_to_add, plain_table(rows)] if rows else []


def plainest(signs: Sequence[Sign]) -> list[Sign]:
    """What the form of these signs is read as."""
    return [sign for item in score_card(signs) for sign in signs_of(item)]


def in_full(signs: Sequence[Sign]) -> list[str]:
    """Other signs can make the same form, so any but the plainest are named."""
    texts = (f"{sign.condition.text()}: {sign.points}" for sign in signs)
    return [] if plainest(signs) == list(signs) else [AS_GIVEN + "; ".join(texts)]


def plain_table(rows: Sequence[Sequence[str]]) -> str:
    """Cells in columns, each as wide as its widest."""
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    padded = (
        (cell + " " * (room - width(cell)) for cell, room in zip(row, widths, strict=True))
        for row in rows
    )
    return "\n".join("  ".join(row).rstrip() for row in padded)


def markdown(rule_list: RuleList) -> str:
    labels, rule_list = label_lines(rule_list), labelled(rule_list)
    rows = [["", "Conditions", "Probability", "Positives", "Negatives"]]
    for index, (rule, notes) in enumerate(zip(rule_list.rules, details(rule_list), strict=True)):
        rows.append(
            [
                rule_list.keyword(index),
                describe(rule.conditions),
                percent(rule.probability) + (f" ({'; '.join(notes)})" if notes else ""),
                count_text(rule.positives),
                count_text(rule.negatives),
            ]
        )
    if (figures := trained(rule_list)).unknown is not None:
        counts = ["Positives", *map(figures.counts_text, range(len(rule_list.rules)))]
        rows = [[*row[:3], text] for row, text in zip(rows, counts, strict=True)]
    if rule_list.wording.actions:
        rows = [
            [*row, text]
            for row, text in zip(rows, ["Action", *rule_list.wording.actions], strict=True)
        ]
    return markdown_page(titles(rule_list), rows, 2, remarks(rule_list) + labels, rule_list.form)


def markdown_page(
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    word_columns: int,
    paragraphs: Iterable[str],
    form: ListForm,
) -> str:
    """A table whose first row is its header. The columns after `word_columns` hold figures."""
    blocks = list(map(_escaped, headings))
    if form.signs:
        blocks += [form.how_to_add, _table([["", "Column", "Points"], *form_rows(form)], 3)]
    blocks += [_table(rows, word_columns), *map(_escaped, [*paragraphs, *in_full(form.signs)])]
    return "\n\n".join(blocks) + "\n"


def _table(rows: Sequence[Sequence[str]], word_columns: int) -> str:
    lines = [f"| {' | '.join(map(_escaped, row))} |" for row in rows]
    lines.insert(1, "|" + "---|" * word_columns + "---:|" * (len(rows[0]) - word_columns))
    return "\n".join(lines)


def _escaped(text: str) -> str:
    """Text that Markdown shows as itself. A `<` before a space, or `_` in a word, marks nothing."""
    text = re.sub(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    text = re.sub(r"<(?! )", "&lt;", text.replace("&", "&amp;"))
    return text.replace("\r", "&#13;").replace("\n", "<br>")
