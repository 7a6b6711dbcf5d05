"""A list as a Markdown table."""

import re
from collections.abc import Iterable, Sequence

from .._lists.conditions import Sign, describe
from .._lists.rules import RuleList
from .._lists.signs import how_to_add, score_card
from .._messages.phrases import count_text, percent
from .plain import form_rows, in_full
from .sentences import details, headline, remarks


def markdown(rule_list: RuleList) -> str:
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
    return markdown_page(headline(rule_list), rows, 2, remarks(rule_list), rule_list.signs)


def markdown_page(
    heading: str,
    rows: Sequence[Sequence[str]],
    word_columns: int,
    paragraphs: Iterable[str],
    signs: Sequence[Sign] = (),
) -> str:
    """A table whose first row is its header. The columns after `word_columns` hold figures."""
    blocks = [_escaped(heading)]
    if signs:
        form = _table([["", "Column", "Points"], *form_rows(signs)], 3)
        blocks += [how_to_add(score_card(signs)), form]
    blocks += [_table(rows, word_columns), *map(_escaped, [*paragraphs, *in_full(signs)])]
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
